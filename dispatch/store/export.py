"""The store's requests, vehicles, places and outages as a workbook that imports back."""

import datetime
import re

from openpyxl import Workbook
from sqlmodel import func, select

from dispatch.clock import minutes_of
from dispatch.columns import OUTAGES, PLACES, REQUESTS, TIMES, VEHICLES
from dispatch.errors import DispatchError
from dispatch.io.cells.numbers import write_priority
from dispatch.io.cells.text import Cell
from dispatch.io.files.limits import MAX_ROWS
from dispatch.io.headings.table import Table
from dispatch.io.reports.workbook import sheet_writer
from dispatch.io.reports.workbook.sheet_writer import Time, Value
from dispatch.store.connection import Store
from dispatch.store.reading import requests_within, stored_table
from dispatch.text.habits import STANDARD, use_habits

_PLAIN_TIME = re.compile(r"[0-4]\d:[0-5]\d", re.ASCII)


@use_habits(STANDARD)
def export_workbook(
    store: Store, first: datetime.date, last: datetime.date
) -> tuple[bytes, dict[str, int]]:
    """Return the workbook, and how many rows each table has. Bad rows go out as they are."""
    period = requests_within(first, last)
    with store.reading() as session:
        count = session.exec(select(func.count()).where(period)).one()
    if count > MAX_ROWS:
        raise DispatchError(
            "A workbook of more than {most:,} requests would not import back; "
            "export a period, with --from and --to.",
            most=MAX_ROWS,
        )
    book, counts = sheet_writer.new_book(), {}
    for schema, conditions in ((REQUESTS, [period]), (VEHICLES, []), (PLACES, []), (OUTAGES, [])):
        table = stored_table(store, schema, *conditions)
        if table.rows or schema is not OUTAGES:
            _add_table(book, table)
            counts[schema.name] = len(table.rows)
    return sheet_writer.workbook_bytes(book), counts


def _add_table(book: Workbook, table: Table) -> None:
    columns = {c: at for c, at in table.header.columns.items() if c in table.header.schema.names}
    rows = [[_value(c, cells[at]) for c, at in columns.items()] for cells in table.rows.values()]
    sheet_writer.add_table(book, table.header.schema.name.capitalize(), list(columns), rows)


def _value(column: str, cell: Cell) -> Value:
    if column in TIMES and isinstance(cell, str) and _PLAIN_TIME.fullmatch(cell):
        return Time(minutes_of(cell))
    if column == "priority":
        cell = write_priority(cell)
    if isinstance(cell, bool):
        return "yes" if cell else "no" if column in REQUESTS.by_kind["yes_no_or_unset"] else None
    return cell if isinstance(cell, int | float | datetime.date | None) else str(cell)
