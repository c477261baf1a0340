"""The requests of all tables, by date. A date's rows are parsed only when it is asked for."""

import datetime
from collections.abc import Iterator
from operator import eq
from typing import NamedTuple

from dispatch.io.cells.text import Cell, CellError, is_blank
from dispatch.io.sheets.dissertation import ANY_DATE
from dispatch.io.sheets.limits import MAX_REQUESTS_A_DAY
from dispatch.io.tables.date_order import decide_orders
from dispatch.io.tables.fields import RecordError, parse_fields
from dispatch.io.tables.findings import Findings
from dispatch.io.tables.ids import with_unique_ids
from dispatch.io.tables.outliers import warn_of_outliers
from dispatch.io.tables.places import Places
from dispatch.io.tables.shifted import check_not_shifted
from dispatch.io.tables.table import Row, Table
from dispatch.io.tables.trips import Habits, is_cancelled, to_request
from dispatch.language import trn
from dispatch.model import Request

_FEWEST_DITTOS = 2


class Booked(NamedTuple):
    requests: dict[Request, Row]
    cancelled: list[Row]
    findings: Findings


class Diary:
    def __init__(self, tables: list[Table], places: Places, locale: str | None) -> None:
        self.findings = Findings()  # those that hold for every date
        self.orders = decide_orders(tables, locale)
        self.undated: list[Row] = []  # of the dissertation's files, which hold for any date
        self._places = places
        self._habits: dict[Table, Habits] = {}
        self._rows: dict[datetime.date, list[Row]] = {}
        for table, decision in self.orders.items():
            self._habits[table] = Habits(decision.order, table.sheet.epoch, table.time_forms)
            if decision.warning:
                self.findings.note(decision.warning)
            if decision.error:
                self.findings.errors.append(decision.error)
            else:
                self._file_by_date(table)

    @property
    def dates(self) -> list[datetime.date]:
        return sorted(self._rows)

    def on(self, date: datetime.date, *, with_undated: bool = True) -> Booked:
        rows = self._rows.get(date, []) + (self.undated if with_undated else [])
        standing: list[Row] = []
        cancelled: list[Row] = []
        for row in rows:
            (cancelled if _surely_cancelled(row) else standing).append(row)
        findings = Findings()
        if len(standing) > MAX_REQUESTS_A_DAY:
            limit = f"the most for one day is {MAX_REQUESTS_A_DAY:,}"
            findings.errors.append(f"{date} has {len(standing):,} requests; {limit}.")
            return Booked({}, [], findings)
        requests = with_unique_ids(self.parse(standing, date, findings), findings)
        ends = {place: None for each in requests for place in (each.origin, each.destination)}
        unlisted = [place for place in ends if not self._places.lists(place)]
        findings.note(*warn_of_outliers(unlisted, self._places.listed))
        return Booked(requests, cancelled, findings)

    def parse(
        self, rows: list[Row], date: datetime.date, findings: Findings
    ) -> Iterator[tuple[Request, Row]]:
        for row in rows:
            record = row.record
            with findings.rejecting(row):
                check_not_shifted(row)
                is_cancelled(record)  # raises if the status cannot be read
                request = to_request(record, date, self._places, self._habits[row.table])
                findings.note_valueless_text(row, record)
                yield request, row

    def _file_by_date(self, table: Table) -> None:
        known: dict[Cell, datetime.date] = {}
        for number, cell in self._date_cells(table).items():
            row = Row(table, number)
            if cell is ANY_DATE:
                self.undated.append(row)
            elif cell in known:
                self._rows[known[cell]].append(row)
            elif not _surely_cancelled(row) or _is_date(cell, self._habits[table]):
                with self.findings.rejecting(row):
                    parsers = {"date": self._habits[table].date}
                    known[cell] = parse_fields({"date": cell}, parsers, parsers)["date"]
                    self._rows.setdefault(known[cell], []).append(row)

    def _date_cells(self, table: Table) -> dict[int, Cell]:
        """Saved as CSV, a date merged over its day's rows is left on the first alone."""
        own = {number: table.cell(cells, "date") for number, cells in table.rows.items()}
        empty = sum(map(is_blank, own.values()))
        if empty < _FEWEST_DITTOS:
            return own
        captions = {
            number: table.cell(cells, "date") for number, cells in table.passed_over.items()
        }
        written = [cell for cell in own.values() if not is_blank(cell)]
        if any(map(eq, written, written[1:])):  # so each row is meant to have its own
            return own
        above: Cell = None
        for number, cell in sorted((own | captions).items()):
            if not is_blank(cell):
                above = cell if number in own or _is_date(cell, self._habits[table]) else None
            elif number in own:
                own[number] = above
        if filled := empty - sum(map(is_blank, own.values())):
            self.findings.note(
                trn(
                    "In {sheet}, {count} row took the date written above.",
                    "In {sheet}, {count} rows took the date written above.",
                    filled,
                    sheet=table.sheet.label,
                )
            )
        return own


def _is_date(cell: Cell, habits: Habits) -> bool:
    try:
        habits.date(cell)
    except CellError:
        return False
    return True


def _surely_cancelled(row: Row) -> bool:
    try:
        return is_cancelled(row.record)
    except RecordError:
        return False
