"""Tables and questions as the review shows them."""

import hashlib
import json
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from dispatch.columns import (
    CANCELLED,
    IGNORE,
    OUTAGES,
    PLACES,
    REQUESTS,
    VEHICLES,
    Schema,
    column_of,
)
from dispatch.io.files.sheet import column_letter
from dispatch.io.headings.doubts import Answer
from dispatch.io.headings.table import Table
from dispatch.settings import Settings
from dispatch.text.message import tr
from dispatch.text.wording import quoted
from dispatch.web.wording import column_label
from dispatch.workflows.checking.meanings import usual_columns
from dispatch.workflows.checking.questions import (
    Question,
    SettingAnswer,
    columns_by_index,
    open_questions,
    sample_values,
)
from dispatch.workflows.checking.reading import CheckResult

_MOST_BUTTONS = 4


class ShownHeading(NamedTuple):
    """A heading, the columns that it was taken for, and some of its cells."""

    letter: str
    text: str
    columns: list[str]
    samples: list[str]


class ShownTable(NamedTuple):
    """A table. Its `kind` is None if it was not recognised."""

    token: str
    table: Table
    kind: Schema | None
    headings: list[ShownHeading]


class ShownQuestion(NamedTuple):
    """A question with its answers' labels.

    Attributes:
        buttons, listed: The choices by their position; a few have a button each.
        others: The columns or headings that may be named instead.
    """

    token: str
    question: Question
    about: ShownTable
    buttons: dict[str, str]
    listed: dict[str, str]
    others: dict[str, str]


def kind_names() -> dict[Schema, str]:
    """Return what the desk calls each kind of table."""
    return {
        REQUESTS: tr("Trips"),
        VEHICLES: tr("Vehicles"),
        PLACES: tr("Places"),
        OUTAGES: tr("Leave and outages"),
    }


def shown_tables(check: CheckResult) -> list[ShownTable]:
    """Return the tables that were found, and then those that were not recognised."""
    return [_show_table(each) for each in (*check.input.discovery.tables, *check.unknown_tables)]


def shown_questions(check: CheckResult, settings: Settings) -> list[ShownQuestion]:
    """Return the open questions, each once though several files have its layout."""
    found: dict[Hashable, Question] = {}
    for each in open_questions(check, settings):
        found.setdefault(each.key, each)
    return [_show_question(each) for each in found.values()]


def column_options(schema: Schema) -> dict[str, str]:
    """Return the label of each column of a kind of table, the usual ones first."""
    names = [*usual_columns(schema), *sorted(schema.names, key=column_label)]
    return {each: column_label(each) for each in names}


def _show_table(table: Table) -> ShownTable:
    header, taken = table.header, columns_by_index(table)
    headings = [
        ShownHeading(
            column_letter(at),
            text,
            list(dict.fromkeys(map(column_of, taken.get(at, ())))),
            sample_values(table, at, 3),
        )
        for at, text in enumerate(header.headings)
        if text
    ]
    token = _token([table.sheet.label, table.header_row, header.headings])
    return ShownTable(token, table, header.schema if header.columns else None, headings)


def _show_question(question: Question) -> ShownQuestion:
    about, header = _show_table(question.table), question.table.header
    ignoring_last = sorted(enumerate(question.choices), key=lambda each: _ignores(each[1]))
    labels = {str(at): _describe(question, each) for at, each in ignoring_last}
    others: dict[str, str] = {}
    if question.topic == "columns" and question.is_about_heading:
        others = column_options(header.schema)
    elif question.topic == "columns":
        others = {each: each for each in header.headings if each}
    # An answer is sent as its position, so the token changes with the choices.
    token = _token([about.token, question.topic, question.choices])
    if question.topic == "base" or len(labels) > _MOST_BUTTONS:
        return ShownQuestion(token, question, about, {}, labels, others)
    return ShownQuestion(token, question, about, labels, {}, others)


def _ignores(choice: Answer | SettingAnswer) -> bool:
    return isinstance(choice, Answer) and choice.meaning == IGNORE


def _describe(question: Question, choice: Answer | SettingAnswer) -> str:
    if isinstance(choice, SettingAnswer):
        if choice.name == "base":
            return choice.value
        if choice.value == "en-US":
            return tr("Month first: 04/03 is 3 April")
        return tr("Day first: 04/03 is 4 March")
    text = quoted(choice.text)
    if choice.section == "statuses":
        if choice.meaning == CANCELLED:
            return tr("{text} means cancelled", text=text)
        return tr("{text} means booked", text=text)
    if choice.section == "mobility":
        return {
            "wheelchair": tr("{text} needs a wheelchair place", text=text),
            "stretcher": tr("{text} needs a stretcher place", text=text),
        }.get(choice.meaning, tr("{text} can ride in any vehicle", text=text))
    if choice.meaning == IGNORE:
        return tr("Leave {text} out", text=text)
    if question.is_about_heading:
        return column_label(choice.meaning)
    return tr("Read {text} as: {meaning}", text=text, meaning=column_label(choice.meaning))


def _token(parts: Iterable[object]) -> str:
    return hashlib.sha256(json.dumps(list(parts)).encode()).hexdigest()[:20]
