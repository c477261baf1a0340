"""Turns what is unclear about the input into questions, each with the answers to choose from."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Literal, NamedTuple

from dispatch.columns import IGNORE, REQUESTS, Schema
from dispatch.errors import DispatchError
from dispatch.io.cells.text import folded, parse_text
from dispatch.io.cells.yes_no import is_null
from dispatch.io.files.sheet import cell_at
from dispatch.io.headings.converted import as_written
from dispatch.io.headings.doubts import Answer, Doubt
from dispatch.io.headings.options import heading_key, heading_keys
from dispatch.io.headings.table import Table
from dispatch.settings import Settings
from dispatch.settings.reading import MEANINGS
from dispatch.text.message import Message
from dispatch.text.wording import did_you_mean, quoted
from dispatch.workflows.checking.meanings import usual_columns
from dispatch.workflows.checking.reading import CheckResult

_MOST_PLACES = 15


class SettingAnswer(NamedTuple):
    """A setting that holds for the whole office."""

    name: Literal["locale", "base"]
    value: str


@dataclass(frozen=True, kw_only=True)
class Question:
    """Something unclear about one table.

    Attributes:
        topic: What it is about. "table" asks which kind of table it is, and `column_question` then
            goes through its headings.
        problem: What is unclear, in sentences that name the sheet.
        choices: The answers to offer, the likeliest first.
        headings: Those whose cells help to decide.
    """

    topic: Literal["columns", "statuses", "mobility", "locale", "base", "table"]
    table: Table
    problem: str
    choices: tuple[Answer | SettingAnswer, ...] = ()
    headings: tuple[str, ...] = ()

    @property
    def key(self) -> Hashable:
        """What it is known by when the input is read again, or another file has the layout."""
        if self.topic in ("locale", "base"):
            return self.topic
        return self.topic, heading_keys(self.table.header.headings), frozenset(self.choices)

    @property
    def is_about_heading(self) -> bool:
        """Whether it asks what one heading means, rather than which heading holds a column."""
        return len(self.headings) == 1 and len(self.choices) > 1

    def typed(self, text: str) -> Answer | SettingAnswer:
        """Return the answer that names a place, a column or a heading, or else raise."""
        if self.topic == "base":
            return SettingAnswer("base", text)
        if self.topic != "columns":
            raise DispatchError("{text} is not one of the choices.", text=quoted(text))
        header, key = self.table.header, heading_key(text)
        meanings = [each.meaning for each in self.choices if isinstance(each, Answer)]
        as_heading = {
            each: Answer("columns", each, meanings[0]) for each in header.headings if each
        }
        as_column = {
            each: Answer("columns", self.headings[0], each) for each in header.schema.names
        }
        named = as_column if self.is_about_heading else as_heading
        for name, answer in named.items():
            if heading_key(name) == key:
                return answer
        code = "{text} is not one of the headings{hint}"
        if self.is_about_heading:
            code = "{text} is not a column of {kind}{hint} The columns are: {names}."
        values = {"hint": did_you_mean(text, named), "names": ", ".join(named)}
        raise DispatchError(code, text=quoted(text), kind=header.schema.name, **values)


def open_questions(result: CheckResult, settings: Settings) -> Iterator[Question]:
    """Yield what can be asked, beginning with what keeps a table from being read at all."""
    input = result.input
    for table in result.unknown_tables:
        if _unnamed(table, settings):
            code = "No table was recognised in {sheet}, whose headings seem to be in row {row}."
            yield _about_table(table, code)
    for table, doubt in sorted(input.doubts, key=lambda each: not each[1].stops):
        if doubt.answers:
            yield _about_doubt(table, doubt)
    for table in input.discovery.tables:
        if table.header.missing == ["base"]:
            code = (
                "{sheet} has no column for the base. Where do its vehicles start and end the day?"
            )
            yield _about_base(table, code, result)
        elif "origin" in table.header.assumed and input.vehicles and not input.vehicle_lookup.base:
            code = "{sheet} has no column of origins. Where do all its trips start?"
            yield _about_base(table, code, result)
    for table in input.discovery.tables:
        if table.header.missing and table.rows and _unnamed(table, settings):
            yield _about_table(table, "{sheet} cannot be read as {kind}, as it lacks {missing}.")
    for table, order in input.date_orders.items():
        if order.error:
            yield _about_dates(table, settings)


def column_question(table: Table, schema: Schema, heading: str, settings: Settings) -> Question:
    """Return the question of what one heading means in a table of this kind."""
    layout = settings.reading_options.layout_of(written_headings(table))
    is_same_kind = table.header.schema is schema
    columns = table.header.keys if is_same_kind else {}
    taken = {*columns, *(layout.columns if layout else ())}
    meanings = [*(each for each in usual_columns(schema) if each not in taken), IGNORE]
    return Question(
        topic="columns",
        table=replace(table, header=replace(table.header, schema=schema, columns={})),
        problem=Message("What is {heading}?", {"heading": quoted(heading)}),
        choices=tuple(Answer("columns", heading, each) for each in meanings),
        headings=(heading,),
    )


def headings_to_name(table: Table, schema: Schema, settings: Settings) -> list[str]:
    """Return the headings that have no meaning yet, if the table is of this kind."""
    if table.header.schema is not schema:
        table = replace(table, header=replace(table.header, columns={}))
    return _unnamed(table, settings)


def written_headings(table: Table) -> list[str]:
    """Return a table's headings, with any that the reader has dropped, such as AM/PM."""
    row = table.sheet.rows[table.header_row]
    return [own or parse_text(cell) for own, cell in zip_longest(table.header.headings, row)]


def columns_by_index(table: Table) -> dict[int, list[str]]:
    """Return the columns that each heading was taken for, by its position."""
    taken: dict[int, list[str]] = {}
    for key, index in table.header.columns.items():
        taken.setdefault(index, []).append(key.rstrip(" 0123456789"))  # a second status is one too
    return taken


def sample_values(table: Table, index: int, most: int = 4) -> list[str]:
    """Return the first few different values in a column of the table, as the sheet has them."""
    found: dict[str, None] = {}
    for cells in table.rows.values():
        if not is_null(cell := as_written(cell_at(cells, index))):
            found[parse_text(cell).removesuffix(" 00:00:00")] = None
            if len(found) == most:
                break
    return list(found)


def _unnamed(table: Table, settings: Settings) -> list[str]:
    columns = settings.reading_options.for_headings(written_headings(table)).columns
    schema, is_known = table.header.schema, bool(table.header.columns)
    own = (
        texts for name, texts in columns.items() if not is_known or name in (*schema.names, IGNORE)
    )
    named = heading_keys(each for texts in own for each in texts)
    return [
        each
        for each in dict.fromkeys(table.header.unused.values())
        if heading_key(each) not in named
    ]


def _about_table(table: Table, code: str) -> Question:
    header = table.header
    values = {"sheet": table.sheet.label, "row": table.header_row, "kind": header.schema.name}
    problem = Message(code, values | {"missing": ", ".join(header.missing)})
    headings = tuple(filter(None, header.headings))
    return Question(topic="table", table=table, problem=problem, headings=headings)


def _about_doubt(table: Table, doubt: Doubt) -> Question:
    first = doubt.answers[0]
    texts = tuple(dict.fromkeys(each.text for each in doubt.answers))
    others = [IGNORE] * (len(texts) == 1 and not table.header.missing)
    if first.section != "columns":
        others = list(MEANINGS[first.section])
    answers = (*doubt.answers, *(first._replace(meaning=each) for each in others))
    # A table that lacks a column has a problem which goes on to say what to type into the file.
    values = {"sheet": table.sheet.label, "column": first.meaning}
    lack = Message("{sheet} has no column that is known to hold {column}. Which does?", values)
    return Question(
        topic=first.section,
        table=table,
        problem=lack if table.header.missing else doubt.problem,
        choices=tuple(dict.fromkeys(each._replace(by_text=False) for each in answers)),
        headings=texts if first.section == "columns" else _headings_over(table, texts),
    )


def _headings_over(table: Table, statuses: tuple[str, ...]) -> tuple[str, ...]:
    """Return the headings of the columns that are read, and that hold one of these statuses."""
    wanted, header = set(map(folded, statuses)), table.header
    indices = (header.columns[key] for key in header.keys.get("status", ()))
    holding = (at for at in indices if not wanted.isdisjoint(map(folded, table.cells_at(at))))
    return tuple(header.headings[at] for at in holding)


def _about_base(table: Table, code: str, result: CheckResult) -> Question:
    """Offer the known places, those that most trips start from first."""
    starts = Counter(
        folded(each.cell(cells, "origin"))
        for each in result.input.discovery.complete(REQUESTS)
        for cells in each.rows.values()
    )
    places = [*result.input.places.listed, *(result.stored.places.listed if result.stored else ())]
    names = sorted(dict.fromkeys(p.name for p in places), key=lambda name: -starts[folded(name)])
    return Question(
        topic="base",
        table=table,
        problem=Message(code, {"sheet": table.sheet.label}),
        choices=tuple(SettingAnswer("base", name) for name in names[:_MOST_PLACES]),
    )


def _about_dates(table: Table, settings: Settings) -> Question:
    day_first = "pt-BR" if settings.language == "pt-BR" else "en-GB"
    code = (
        "The dates in {sheet} may be day first or month first. "
        "The answer holds for every table whose dates do not show which."
    )
    return Question(
        topic="locale",
        table=table,
        problem=Message(code, {"sheet": table.sheet.label}),
        choices=(SettingAnswer("locale", day_first), SettingAnswer("locale", "en-US")),
        headings=(table.header.heading("date"),) * ("date" in table.header.keys),
    )
