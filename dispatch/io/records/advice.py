"""Tries a line of settings on a few rows of a table, so that only advice that works is given."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from dispatch.columns import REQUESTS, VEHICLES
from dispatch.io.cells.text import Cell
from dispatch.io.cells.yes_no import is_null
from dispatch.io.files.sheet import cell_at
from dispatch.io.headings.converted import as_written
from dispatch.io.headings.date_order import DateOrderChoice, choose_date_orders
from dispatch.io.headings.doubts import Answer, Doubt
from dispatch.io.headings.layout import find_tables
from dispatch.io.headings.table import Table
from dispatch.io.records.findings import Findings
from dispatch.io.records.fleet.outages import Outages
from dispatch.io.records.fleet.vehicle_rows import read_vehicles
from dispatch.io.records.places.known import Places
from dispatch.io.records.requests_by_date import RequestsByDate
from dispatch.io.records.vehicle_lookup import VehicleLookup

_ROWS_TRIED = 20
_DOUBTS_TRIED = 12  # of one table; the rest are only told how to ignore their column
_SOME_DATE = datetime.date(2000, 1, 3)  # for rows that give none


@dataclass(frozen=True)
class AdviceTrial:
    """A table, with what is needed to read it again under other settings."""

    table: Table
    places: Places
    fleet: VehicleLookup
    date_order: DateOrderChoice

    def with_working_answers(self, doubts: Iterator[Doubt]) -> Iterator[Doubt]:
        """Yield the doubts about unused columns, each with its best answer and then "ignore"."""
        for number, doubt in enumerate(doubts):
            *offered, ignore = doubt.answers
            working = self._working(offered, ignore) if number < _DOUBTS_TRIED else []
            yield doubt._replace(answers=(*working[:1], ignore, *working[1:]))

    def _working(self, offered: list[Answer], ignore: Answer) -> list[Answer]:
        if not offered or not (before := self._read_with(ignore)):
            return []
        old_faults = self._faults(before)
        return [answer for answer in offered if self._works(answer, before, old_faults)]

    def _works(self, answer: Answer, before: Table, old_faults: set[str]) -> bool:
        """Return whether the heading is then read, with no new fault.

        It may displace another heading only if that mends a fault.
        """
        after = self._read_with(answer)
        if not after or answer.text in after.header.unused.values():
            return False
        displaces = not after.header.unused.keys() <= before.header.unused.keys()
        is_harmless = not displaces or answer.meaning == "date"  # the other is then of the booking
        faults = self._faults(after)
        return faults <= old_faults if is_harmless else faults < old_faults

    def _read_with(self, answer: Answer) -> Table | None:
        """Return the first rows that have a cell under that heading, if they make a table."""
        table, columns = self.table, self.table.options.columns
        index = table.header.headings.index(answer.text)
        filled = (cells for cells in table.rows.values() if not is_null(cell_at(cells, index)))
        rows: list[list[Cell]] = [[*table.header.headings], *islice(filled, _ROWS_TRIED)]
        grid = {number: list(map(as_written, cells)) for number, cells in enumerate(rows, 1)}
        named = {**columns, answer.meaning: [*columns.get(answer.meaning, ()), answer.text]}
        options = replace(table.options, columns=named, layouts=())
        found = find_tables([replace(table.sheet, rows=grid)], options)
        whole = (
            t for t in found if t.header.schema is table.header.schema and not t.header.missing
        )
        return next(whole, None)

    def _faults(self, table: Table) -> set[str]:
        found, places = Findings(), Places()
        places.fall_back_on(self.places)  # so that the input's count of unknown places stays right
        orders = {table: self.date_order}
        if not self.date_order.order:
            orders = choose_date_orders([table], table.options.locale)
        if table.header.schema is REQUESTS:
            requests = RequestsByDate(orders, places, self.fleet, table.options)
            dates = requests.dates or [_SOME_DATE]
            found.extend(requests.findings, *(requests.on(date).findings for date in dates))
        elif table.header.schema is VEHICLES:
            found = read_vehicles([table], places, orders)[1]
        else:
            found = Outages(orders, ()).findings
        rejections = (f"{each.row} {each.message}" for each in found.rejected)
        return {*rejections, *found.errors, *(doubt.problem for doubt in table.doubts)}
