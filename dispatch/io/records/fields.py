"""Parses a record's cells together, so that all its mistakes are reported at once."""

import contextlib
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from typing import Any

from dispatch.columns import FREE_TEXT, Kind, Schema
from dispatch.errors import FieldsError
from dispatch.io.cells.text import Cell, CellError, check_not_an_error, parse_text
from dispatch.io.cells.yes_no import is_null
from dispatch.io.files.cell_values import ErrorValue, is_blank
from dispatch.io.files.limits import MAX_NAME_CHARACTERS
from dispatch.text.message import Message, tr

Record = Mapping[str, Cell]
Parsers = Mapping[str, Callable[[Cell], object]]
ParsersByKind = Mapping[Kind, Callable[[Cell], object]]

_NAMES = {"id", "name", "plate"}  # the columns that records are looked up by
_LEFT_OUT = object()


class RecordError(ValueError):
    """A record cannot be read. `problems` says why, by column."""

    def __init__(self, problems: dict[str, Message]) -> None:
        super().__init__(problems)
        self.problems = problems


def empty_cell() -> Message:
    """Return the problem with a required cell that is empty."""
    return tr("The cell is empty.")


def column_parsers(schema: Schema, by_kind: ParsersByKind) -> Parsers:
    """Return a parser for each of the schema's columns of these kinds, in the kinds' order."""
    return {name: parse for kind, parse in by_kind.items() for name in schema.by_kind[kind]}


def parse_fields(record: Record, parsers: Parsers, required: Collection[str]) -> dict[str, Any]:
    """Return the parsed cells by column, or raise a `RecordError` with all their problems.

    An optional cell without a value is left out, and so takes its default.
    """
    return parse_checked(record, checked(parsers, required))


def checked(parsers: Parsers, required: Collection[str]) -> dict[str, Callable[[Cell], object]]:
    """Return parsers that also see to errors and to empty cells, for `parse_checked`."""
    return {name: partial(_parse, name, parse, name in required) for name, parse in parsers.items()}


def parse_checked(record: Record, parsers: Parsers) -> dict[str, Any]:
    """Do as `parse_fields` does, with parsers that are `checked` once for many records."""
    values, problems = {}, {}
    for column, parse in parsers.items():
        try:
            if (value := parse(record.get(column))) is not _LEFT_OUT:
                values[column] = value
        except CellError as error:
            problems[column] = error.message
    if problems:
        raise RecordError(problems)
    return values


def _parse(column: str, parse: Callable[[Cell], object], is_required: bool, cell: Cell) -> object:
    if isinstance(cell, ErrorValue) and column not in FREE_TEXT:
        raise CellError(cell.cause)
    if column in _NAMES and len(parse_text(cell)) > MAX_NAME_CHARACTERS:
        raise CellError(
            tr("An id or a name may have {limit} characters at most.", limit=MAX_NAME_CHARACTERS)
        )
    if is_required and is_blank(cell):
        raise CellError(empty_cell())
    if not is_required and is_null(cell):
        return _LEFT_OUT
    try:
        return parse(cell)
    except CellError:
        check_not_an_error(cell)
        raise


@contextlib.contextmanager
def naming_flags() -> Iterator[None]:
    """Turn a `RecordError` into a `FieldsError`, which names flags in place of columns."""
    try:
        yield
    except RecordError as error:
        problems = {column: _of_a_flag(each) for column, each in error.problems.items()}
        raise FieldsError(problems) from None


def _of_a_flag(problem: Message) -> Message:
    if problem.code.startswith("The cell is empty"):
        code = problem.code.replace("The cell is empty", "It is missing")  # a flag is no cell
        return Message(code, problem.values)
    return problem
