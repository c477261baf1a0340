"""Matches the columns whose heading, such as Shift or Cargo, their cells must confirm."""

import dataclasses
import re

from dispatch.columns import COUNTED_NEEDS, FEATURE_LISTS, REQUESTS, VEHICLES, tick_column
from dispatch.io.cells.features import feature_in_heading
from dispatch.io.cells.numbers import parse_boarding_length
from dispatch.io.cells.parties import parse_riders
from dispatch.io.cells.text import Cell, can_parse, folded
from dispatch.io.cells.times import TIME_RANGE, range_text
from dispatch.io.cells.vehicle_limits import parse_places
from dispatch.io.cells.vehicle_status import parse_vehicle_status
from dispatch.io.cells.yes_no import is_null, says_no, says_yes
from dispatch.io.files.sheet import cell_at
from dispatch.io.headings.journey_column import has_shared_values, holds_journeys
from dispatch.io.headings.table import Table
from dispatch.io.headings.vocabulary import HeadingMatch, Vocabulary
from dispatch.text.message import Message
from dispatch.text.wording import quoted

_CLOCK_TIME = re.compile(r"\d\d?[:h]\d\d\b.*")
_SEPARATE_ENDS = {
    "shift": ("shift_start", "shift_end"),
    "break_window": ("break_from", "break_until"),
}


def match_ambiguous_columns(table: Table, vocabulary: Vocabulary) -> None:
    """Add such columns to a table's header, from the headings that no other column has taken."""
    columns, headings = _settle_id(table, vocabulary), table.header.headings
    clashes: list[str] = []
    for index, heading in enumerate(headings):
        if index not in columns.values() and not vocabulary.ignores(heading):
            meanings = _meanings(table, index, vocabulary)
            for column in sorted(meanings, key=columns.__contains__)[:1]:
                first = columns.setdefault(column, index)
                if column == "shift" and first != index and _values(table, index):
                    clashes.append(_describe_two_shifts(headings[first], heading))
    clashes += table.header.clashes
    table.header = dataclasses.replace(table.header, columns=columns, clashes=clashes)


def _settle_id(table: Table, vocabulary: Vocabulary) -> dict[str, int]:
    """Return the header's columns, without Journey as the id if trips of one date share a value."""
    header, columns = table.header, dict(table.header.columns)
    if "id" not in columns or "journey" not in vocabulary.matches(
        header.heading("id"), header.schema
    ):
        return columns
    if has_shared_values(table, columns["id"]):
        for index, heading in enumerate(header.headings):
            if index not in columns.values() and "id" in vocabulary.matches(heading, header.schema):
                return columns | {"id": index}
        del columns["id"]
    return columns


def _describe_two_shifts(one: str, other: str) -> Message:
    return Message(
        "has hours under both {one} and {other}; put them in one column, "
        "as 08:00-12:00, 13:00-17:00, or list one under ignore in [columns] of dispatch.toml.",
        {"one": quoted(one), "other": quoted(other)},
    )


def _meanings(table: Table, index: int, vocabulary: Vocabulary) -> list[str]:
    """Return the columns that the heading at `index` and the cells under it both fit."""
    schema, heading = table.header.schema, table.header.headings[index]
    found = [
        column
        for column, match in vocabulary.matches(heading, schema).items()
        if column in schema.by_contents
        and table.header.columns.keys().isdisjoint(_SEPARATE_ENDS.get(column, ()))
        and (match.configured or _cells_confirm(column, match, table, index))
    ]
    feature = feature_in_heading(heading) if schema in FEATURE_LISTS else None
    if schema is REQUESTS and (count := COUNTED_NEEDS.get(feature or "")):
        found += [count] * any(can_parse(parse_riders, cell) for cell in _values(table, index))
    # In Portuguese, Cargo is a job title.
    if feature and all(map(_is_yes_or_no, _values(table, index))):
        found.append(tick_column(FEATURE_LISTS[schema], feature))
    elif schema is VEHICLES and (counted := f"{feature}_places") in schema.names:
        # Only now, so that a column of just 0 and 1 says who has the feature, and gives no count.
        found += [counted] * any(can_parse(parse_places, cell) for cell in _values(table, index))
    return found


def _cells_confirm(column: str, match: HeadingMatch, table: Table, index: int) -> bool:
    """Return whether the cells suit the column that their heading suggests.

    Shift may as well hold "morning", Available a list of days, and State a province.
    """
    if not (cells := _values(table, index)):
        return True
    if column == "journey":
        return holds_journeys(table, index, match)
    if column in ("return_to", "return_vehicle"):  # Vehicle return may be when it is back
        return not all(_CLOCK_TIME.fullmatch(folded(cell)) for cell in cells)
    if column == "boarding_minutes" and not match.strong:
        return all(can_parse(parse_boarding_length, cell) for cell in cells)
    if column == "shift":
        return any(isinstance(cell, str) and TIME_RANGE.search(range_text(cell)) for cell in cells)
    if column == "status" and not match.strong:
        return any(can_parse(parse_vehicle_status, cell) for cell in cells)
    return column not in ("available", "split", "will_call") or any(map(_is_yes_or_no, cells))


def _values(table: Table, index: int) -> set[Cell]:
    cells = {cell_at(row, index) for row in table.rows.values()}
    return {cell for cell in cells if not is_null(cell)}


def _is_yes_or_no(cell: Cell) -> bool:
    return says_yes(cell) or says_no(cell)
