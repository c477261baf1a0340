"""Tries an answer on the input, and saves it in dispatch.toml if it works."""

from collections.abc import Mapping, Sequence
from functools import partial

from dispatch.columns import IGNORE, Schema
from dispatch.errors import DispatchError, FieldsError
from dispatch.io.cells.coordinates import find_position
from dispatch.io.cells.text import CellError, parse_text
from dispatch.io.headings.doubts import Answer
from dispatch.io.headings.matching.contents import may_hold, mostly
from dispatch.io.headings.table import Table
from dispatch.settings import load_settings
from dispatch.settings.editing import Edit, edited_text, save_text, with_answers, with_setting
from dispatch.settings.sources import SETTINGS_FILE
from dispatch.settings.values import READING
from dispatch.text.wording import quoted
from dispatch.workflows.checking.questions import (
    Question,
    SettingAnswer,
    column_question,
    written_headings,
)
from dispatch.workflows.checking.reading import CheckResult, check_input
from dispatch.workflows.context import Context, workflow


class UnfitAnswerError(DispatchError):
    """An answer does not settle its question. Another may."""


@workflow
def save_answer(
    context: Context, before: CheckResult, question: Question, answer: Answer | SettingAnswer
) -> tuple[Context, CheckResult]:
    """Save an answer, and return the context that has it and the input as it is now read.

    Raises `UnfitAnswerError`, and saves nothing, if the answer does not work.
    """
    table, file = question.table, context.folder / SETTINGS_FILE
    if isinstance(answer, SettingAnswer):
        edit: Edit = partial(with_setting, name=answer.name, value=answer.value)
    else:
        edit = _for_layout(table, [answer])
    trial = with_saved_answers(context, edited_text(file, edit))
    try:
        after = check_input(trial)
    except DispatchError as error:
        raise UnfitAnswerError(error.message) from error
    if isinstance(answer, SettingAnswer):
        if getattr(trial.settings, answer.name) != answer.value:
            raise UnfitAnswerError("A flag or a variable overrides {name}.", name=answer.name)
        _check_setting(answer, before, after)
    else:
        _check_answer(answer, question, before, after)
    save_text(file, edited_text(file, edit))  # anew, as a large input takes a while to read
    return trial, after


@workflow
def save_columns(
    context: Context, before: CheckResult, table: Table, schema: Schema, meanings: Mapping[str, str]
) -> None:
    """Save what several headings mean, so that two can trade their columns.

    If any answer does not work, none is saved, and a `FieldsError` says why for each heading.
    """
    answers = [Answer("columns", heading, column) for heading, column in meanings.items()]
    file, edit = context.folder / SETTINGS_FILE, _for_layout(table, answers)
    after, problems = check_input(with_saved_answers(context, edited_text(file, edit))), {}
    for answer in answers:
        try:
            question = column_question(table, schema, answer.text, context.settings)
            _check_answer(answer, question, before, after)
        except UnfitAnswerError as error:
            problems[answer.text] = error.message
    if problems:
        raise FieldsError(problems)
    save_text(file, edited_text(file, edit))


@workflow
def ignore_table(context: Context, table: Table) -> tuple[Context, CheckResult]:
    """Save that a layout holds nothing for a plan, and return what `save_answer` does."""
    answers = [Answer("columns", each, IGNORE) for each in table.header.headings if each]
    text = edited_text(file := context.folder / SETTINGS_FILE, _for_layout(table, answers))
    context = with_saved_answers(context, text)
    save_text(file, text)
    return context, check_input(context)


def with_saved_answers(context: Context, text: str | None = None) -> Context:
    """Return the context with the settings of reading that dispatch.toml, or this text, now has."""
    saved = load_settings({}, context.folder, text=text)
    names = (name for name in READING if name not in context.overridden)
    return context.with_settings(**{name: getattr(saved, name) for name in names})


def _for_layout(table: Table, answers: Sequence[Answer]) -> Edit:
    headings, sheet = written_headings(table), table.sheet.label
    return partial(with_answers, headings=headings, answers=answers, sheet=sheet)


def _check_setting(answer: SettingAnswer, before: CheckResult, after: CheckResult) -> None:
    if answer.name == "base":
        places = after.input.places
        try:
            is_known = places.lists(places.find(answer.value)) or find_position(answer.value)
        except CellError as error:
            raise UnfitAnswerError(error.message) from None
        if not is_known:
            code = "There is no table of places to find {name} in; give its coordinates."
            raise UnfitAnswerError(code, name=quoted(answer.value))
        return
    orders = {_position(table): each.order for table, each in after.input.date_orders.items()}
    for table, each in before.input.date_orders.items():
        if each.order and orders.get(_position(table)) != each.order:
            code = "The dates in {sheet} would no longer be read {order}; write them as 2027-03-04."
            raise UnfitAnswerError(code, sheet=table.sheet.label, order=each.order)


def _check_answer(
    answer: Answer, question: Question, before: CheckResult, after: CheckResult
) -> None:
    old, kind = question.table, question.table.header.schema
    tables = (each for each in after.input.discovery.tables if _position(each) == _position(old))
    table, is_column = next(tables, None), answer.section == "columns" and answer.meaning != IGNORE
    if is_column and (not table or table.header.missing):
        _check_samples(old, answer)
    if not table or table.header.schema is not kind:
        if old.header.columns or (table and not table.header.missing):
            raise UnfitAnswerError("The table would no longer be read as {kind}.", kind=kind.name)
        return  # too few of its headings are named yet
    earlier = {doubt.problem for _, doubt in before.input.doubts}
    for doubt in (doubt for each, doubt in after.input.doubts if each is table):
        if doubt.problem == question.problem:
            raise UnfitAnswerError("That leaves the question open.")
        is_tie = doubt.stops and any(each.text == answer.text for each in doubt.answers)
        if is_column and is_tie and doubt.problem not in earlier:
            raise UnfitAnswerError(doubt.problem)
    if is_column:
        header = table.header
        taken = (header.headings[header.columns[k]] for k in header.keys.get(answer.meaning, ()))
        if answer.text not in taken:
            raise _cannot_be_read(answer)
        _check_cells(table, answer.meaning, after)


def _check_samples(table: Table, answer: Answer) -> None:
    """Refuse cells of the wrong kind, in a table whose rows cannot be read yet."""
    schema = table.header.schema
    cells = table.sample(table.header.headings.index(answer.text))
    is_plain = schema.kinds[answer.meaning] != "custom" or answer.meaning == "date"
    if is_plain and cells and not mostly(partial(may_hold, answer.meaning, schema), cells):
        raise _cannot_be_read(answer)


def _cannot_be_read(answer: Answer) -> UnfitAnswerError:
    code = "The cells under {heading} cannot be read as {column}."
    return UnfitAnswerError(code, heading=quoted(answer.text), column=answer.meaning)


def _check_cells(table: Table, column: str, after: CheckResult) -> None:
    """Refuse a column that rejects most of its rows. A place may just be missing from its table."""
    if column in table.header.schema.by_kind.get("place", ()):
        return
    where = table.sheet.file, table.sheet.name, column
    filled = {n for n, cells in table.rows.items() if parse_text(table.cell(cells, column))}
    rejected = [
        each
        for each in after.findings.rejected
        if (each.file, each.sheet, each.column) == where and each.row in filled
    ]
    if 2 * len(rejected) > len(filled):
        code = "Most of its rows would be rejected, such as row {row}: {cause}"
        raise UnfitAnswerError(code, row=rejected[0].row, cause=rejected[0].message)


def _position(table: Table) -> tuple[str, int]:
    return table.sheet.label, table.header_row
