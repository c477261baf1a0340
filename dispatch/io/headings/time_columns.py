"""Handles times that share a column with the date or the return, or have AM and PM beside them."""

import dataclasses
import datetime

from dispatch.columns import TIMES
from dispatch.io.cells.dates import split_datetime
from dispatch.io.cells.text import parse_text, words
from dispatch.io.cells.times import is_range
from dispatch.io.files.cell_values import is_blank
from dispatch.io.files.sheet import cell_at
from dispatch.io.headings.table import Table
from dispatch.io.headings.vocabulary import is_plain_time
from dispatch.text.message import tr
from dispatch.text.wording import quoted


def match_date_to_departure(table: Table) -> None:
    """Use the departure's column for the date too, if it holds both, as forms often do."""
    header = table.header
    if "date" not in header.missing:
        return
    # Of its stand-ins, take the fuller; or else the pickup, as an arrival may be on the next day.
    times = ["depart"] if "depart" in header.columns else ["not_before", "arrive_by"]
    dated = [column for column in times if _has_dates(table, column)]
    if timed := min(dated, key=lambda column: _count_empty(table, column), default=None):
        columns = {"date": header.columns[timed]} | header.columns
        table.header = dataclasses.replace(header, columns=columns)


def merge_am_pm(table: Table) -> None:
    """Move each column that holds only AM and PM into the column of times before it."""
    columns, headings = table.header.columns, list(table.header.headings)
    after_times = {columns[name] + 1 for name in TIMES if name in columns}
    for index in after_times - set(columns.values()):
        filled = [cells for cells in table.rows.values() if not is_blank(cell_at(cells, index))]
        if filled and all("".join(words(cells[index])) in ("am", "pm") for cells in filled):
            for cells in filled:
                if not is_blank(time := cells[index - 1]):
                    cells[index - 1] = f"{parse_text(time)} {cells[index]}"
                cells[index] = None
            headings[index : index + 1] = [""]
    table.header = dataclasses.replace(table.header, headings=headings)


def match_return_to_ranges(table: Table) -> None:
    """Use the departure's column for the return too, if it holds ranges under a plain Time.

    Under a heading such as Pickup time, a range may instead be the window for leaving.
    """
    header = table.header
    if is_plain_time(header.heading("depart")) and _has_unread_ranges(table):
        columns = header.columns | {"return": header.columns["depart"]}
        table.header = dataclasses.replace(header, columns=columns)


def note_ranges(table: Table) -> str:
    """Return a note on how the ranges among a table's departures were read, if it has any."""
    names = {"sheet": table.sheet.label, "heading": quoted(table.header.heading("depart"))}
    if table.header.has_ranges:
        return tr("In {sheet}, a range under {heading} is the departure and the return.", **names)
    if _has_unread_ranges(table):
        return tr(
            "In {sheet}, {heading} holds ranges. If they are the departure and the return, "
            "say so under [columns] in dispatch.toml: depart = {heading} and return = {heading}.",
            **names,
        )
    return ""


def _has_dates(table: Table, column: str) -> bool:
    moments = map(split_datetime, table.values(column))
    return any(date and time != datetime.time() for date, time in moments)


def _count_empty(table: Table, column: str) -> int:
    return sum(is_blank(table.cell(cells, column)) for cells in table.rows.values())


def _has_unread_ranges(table: Table) -> bool:
    return "return" not in table.header.columns and any(map(is_range, table.values("depart")))
