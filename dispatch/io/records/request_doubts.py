"""Finds what the cells of a table of requests leave in doubt, as an unknown status does."""

import contextlib
from collections.abc import Iterator

from dispatch.columns import BOOKED, CANCELLED, COUNTED_NEEDS, IGNORE
from dispatch.io.cells.features import mentions_mobility, parse_needs
from dispatch.io.cells.parties import count_listed_names, count_names
from dispatch.io.cells.request_status import Status, parse_status
from dispatch.io.cells.text import CellError, can_parse, parse_text, phrase
from dispatch.io.headings.doubts import Answer, Doubt
from dispatch.io.headings.matching.contents import is_yes_or_no
from dispatch.io.headings.table import Table
from dispatch.io.headings.vocabulary import has_term
from dispatch.io.records.requests import has_free_text_needs
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.text.message import tr
from dispatch.text.wording import listed, quoted

_MOST_UNKNOWN = 5  # with an alert each; a column with more is hardly of statuses or codes
_WORDS_IN_A_CODE = 2


def doubt_requests(table: Table, fleet: VehicleLookup) -> Iterator[Doubt]:
    """Yield the doubts about a table's statuses and needs, and about what it is taken to say."""
    header = table.header
    for key in header.keys.get("status", ()):
        yield from _doubt_statuses(table, header.columns[key], is_approval=":" in key)
    for key in (*header.keys.get("mobility", ()), *header.keys.get("needs", ())):
        is_free_text = key.startswith("mobility") or has_free_text_needs(header)
        if is_free_text and ":" not in key:
            yield from _doubt_needs(table, header.columns[key], fleet)
    if header.keys.keys().isdisjoint(("mobility", "needs", *COUNTED_NEEDS.values())):
        yield from _doubt_notes(table)
    if "passengers" in header.assumed and "passengers" not in header.keys:
        names = table.values("names").items()
        several = (
            row for cell, row in names if count_names(cell) > max(count_listed_names(cell), 1)
        )
        if row := next(several, None):
            yield Doubt(
                tr(
                    "{sheet}, row {row} may name more people than are planned. "
                    "Part the names with semicolons, or add a column Passengers.",
                    sheet=table.sheet.label,
                    row=row,
                )
            )
    if "origin" in header.assumed and not fleet.base:
        problem = tr(
            '{sheet} lacks the column "origin", and the fleet has no one base for its trips to '
            'start at. Add the column, or name the place at the top of dispatch.toml: base = "..."',
            sheet=table.sheet.label,
        )
        yield Doubt(problem, stops=True)


def _doubt_statuses(table: Table, index: int, *, is_approval: bool) -> Iterator[Doubt]:
    heading = table.header.headings[index]
    names = {"sheet": table.sheet.label, "heading": quoted(heading)}
    read = {
        parse_text(c): parse_status(c) for c in table.cells_at(index) if can_parse(parse_status, c)
    }
    unknown = [
        text
        for text, status in read.items()
        if status is Status.UNKNOWN and not (is_approval and is_yes_or_no(text))
    ]
    if len(unknown) > _MOST_UNKNOWN:
        problem = tr(
            "In {sheet}, {heading} has unknown statuses, whose rows are planned: {statuses}.",
            statuses=listed(list(map(quoted, unknown))),
            **names,
        )
        yield Doubt(
            problem,
            (
                Answer("statuses", unknown[0], CANCELLED),
                Answer("statuses", unknown[0], BOOKED),
                Answer("columns", heading, IGNORE),
            ),
        )
        unknown = []
    for text in [*unknown, *(each for each, status in read.items() if status is Status.UNAPPROVED)]:
        if text in unknown:
            problem = tr(
                "In {sheet}, the status {status} is not known, and its rows are planned.",
                status=quoted(text),
                **names,
            )
        else:
            problem = tr(
                "In {sheet}, rows with the status {status} await approval, and are not planned.",
                status=quoted(text),
                **names,
            )
        meanings = (CANCELLED, BOOKED) if text in unknown else (BOOKED, CANCELLED)
        yield Doubt(problem, tuple(Answer("statuses", text, each) for each in meanings))


def _doubt_needs(table: Table, index: int, fleet: VehicleLookup) -> Iterator[Doubt]:
    """Doubt each unknown word. A column with many is free text, and is settled as a whole."""
    heading = table.header.headings[index]
    names = {"sheet": table.sheet.label, "heading": quoted(heading)}
    unknown: dict[str, str] = {}
    for cell in table.cells_at(index):
        with contextlib.suppress(CellError):
            needs = parse_needs(cell, fleet.features, is_free_text=True)
            unknown |= {phrase(each): each for each in needs.unknown}
    is_named = any(table.vocabulary.names(heading, each) for each in ("mobility", "needs"))
    codes = [each for each in unknown.values() if len(each.split()) <= _WORDS_IN_A_CODE]
    if len(codes) > _MOST_UNKNOWN or (is_named and has_term(heading, "notes")):
        codes = []
    for code in codes:
        problem = tr(
            "In {sheet}, {word} under {heading} is not known, so its riders may be sent any "
            "vehicle. It may mean wheelchair, stretcher or ambulatory, or a feature that a "
            "vehicle should list.",
            word=quoted(code),
            **names,
        )
        meanings = ("wheelchair", "ambulatory", "stretcher")
        yield Doubt(problem, tuple(Answer("mobility", code, each) for each in meanings))
    if not is_named and (others := [each for each in unknown.values() if each not in codes]):
        problem = tr(
            "In {sheet}, {heading} has words that are no vehicle's feature, and so are only passed "
            "on to the driver: {words}. If a vehicle must have one, add it to that one's features.",
            words=listed(list(map(quoted, others))),
            **names,
        )
        yield Doubt(problem, (Answer("columns", heading, "mobility"),))


def _doubt_notes(table: Table) -> Iterator[Doubt]:
    """Doubt notes that speak of a wheelchair, as the table has no other way to ask for one."""
    for index in (table.header.columns[key] for key in table.header.keys.get("notes", ())):
        heading = table.header.headings[index]
        if table.vocabulary.names(heading, "notes"):
            continue
        if cell := next(filter(mentions_mobility, table.cells_at(index)), None):
            problem = tr(
                "In {sheet}, {heading} says {cell}, but is only passed on to the driver, so that "
                "rider may be sent any vehicle.",
                sheet=table.sheet.label,
                heading=quoted(heading),
                cell=quoted(cell),
            )
            yield Doubt(
                problem, tuple(Answer("columns", heading, c) for c in ("mobility", "notes"))
            )
