"""Groups the requests of all tables by date. A date's rows are parsed only when it is asked for."""

import dataclasses
import datetime
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dispatch.columns import REQUESTS
from dispatch.io.cells.repeats import says_repeat
from dispatch.io.cells.request_status import says_row_cancelled
from dispatch.io.cells.text import Cell, can_parse
from dispatch.io.files.dissertation import ANY_DATE
from dispatch.io.files.limits import MAX_REQUESTS_A_DAY
from dispatch.io.headings.date_order import DateOrderChoice
from dispatch.io.headings.formats import Formats
from dispatch.io.headings.options import ReadingOptions
from dispatch.io.headings.table import Row, Table, rows_of
from dispatch.io.records.fields import RecordError, parse_fields
from dispatch.io.records.fill_down import filled_down_dates
from dispatch.io.records.findings import Findings
from dispatch.io.records.ids import with_unique_ids
from dispatch.io.records.other_tables import doubt_cancelled_elsewhere, doubt_planned_twice
from dispatch.io.records.parties.contradictions import doubt_email
from dispatch.io.records.parties.journeys import broken_journeys, only_whole_journeys
from dispatch.io.records.parties.legs import as_open_leg, with_legs_paired, without_cancelled_ways
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.outliers import warn_of_outliers
from dispatch.io.records.repeats import Series, occurrences, to_repeat
from dispatch.io.records.requests import RequestReader, check_status
from dispatch.io.records.stray_separators import check_not_shifted
from dispatch.io.records.vehicle_lookup import VehicleLookup, names_no_known_vehicle
from dispatch.model import Request
from dispatch.text.message import Message, tr


class DayBookings(NamedTuple):
    """One date's requests with their rows, its cancelled rows, and what to report of them."""

    requests: dict[Request, Row]
    cancelled: list[Row]
    findings: Findings


class RequestsByDate:
    """The rows of all tables of requests, by date.

    Attributes:
        findings: What to report on every date.
        undated: The rows of the dissertation's files, which hold for any date.
        series: The requests that repeat.
        broken_journeys: The journeys that no date may have, each with the label of a rejected row
            that may be on any.
    """

    def __init__(
        self,
        orders: Mapping[Table, DateOrderChoice],
        places: Places,
        vehicle_lookup: VehicleLookup,
        options: ReadingOptions,
    ) -> None:
        self.findings = Findings()
        self.undated: list[Row] = []
        self.series: list[Series] = []
        self._places, self._open_days = places, options.open_days
        self._with_refused = options.with_refused
        self._readers: dict[Table, RequestReader] = {}
        self._formats: dict[Table, Formats] = {}
        self._statuses = {
            table: table.header.keys.keys() & ("status", "cancelled", "outcome") for table in orders
        }
        self._ignored = {
            table: [
                column
                for column in REQUESTS.by_kind["vehicle"]
                if names_no_known_vehicle(table, column, vehicle_lookup, self.findings)
            ]
            for table in orders
        }
        # Without the series. Only their numbers are kept, as a `Row` for each takes much memory.
        self._numbers: dict[datetime.date, dict[Table, list[int]]] = {}
        for table, choice in orders.items():
            self._formats[table] = formats = Formats.of_table(table, choice.order)
            self._readers[table] = RequestReader(table.header, places, formats, vehicle_lookup)
            self.findings.note(choice.warning)
            if choice.error:
                self.findings.errors.append(choice.error)
            else:
                self._group_by_date(table)
        if any("repeat" in table.header.columns for table in orders):
            for date in self.dates:
                self._extract_series(date)
        with_journeys = [table for table in orders if "journey" in table.header.columns]
        self.broken_journeys = broken_journeys(rows_of(with_journeys), self.findings.rejected)

    @property
    def dates(self) -> list[datetime.date]:
        """The dates that rows give, without the further dates of those that repeat."""
        return sorted(self._numbers)

    def dates_between(
        self, first: datetime.date, last: datetime.date, also: datetime.date = datetime.date.min
    ) -> list[datetime.date]:
        """Return the dates from `first` to `last` that have a row or a repeat.

        `also` is the last date of any rows that were not read.
        """
        dates = {date for date, rows in self._numbers.items() if rows and first <= date <= last}
        latest = max([also, *self._numbers])
        for series in self.series:
            dates.update(filter(self._open_days.__contains__, series.dates(first, last, latest)))
        return sorted(dates)

    def count(self, date: datetime.date) -> int:
        """Return how many of a date's rows and repeats are not cancelled, readable or not."""
        rows = self._rows_on(date)
        due = occurrences(self.series, date, _by_id(rows), self._open_days, Findings())[0]
        return len(due) + sum(not self._is_left_out(row) for row in rows)

    def on(
        self, date: datetime.date, *, with_undated: bool = True, with_repeats: bool = True
    ) -> DayBookings:
        """Parse and return a date's requests, each with an id of its own, and journeys whole."""
        booked = self.each_on(date, with_undated=with_undated, with_repeats=with_repeats)
        if not any(request.journey for request in booked.requests):
            return booked
        rows = [*self._rows_on(date), *(series.row for series in self.series)]
        broken = self.broken_journeys | broken_journeys(rows, booked.findings.rejected)
        whole = only_whole_journeys(booked.requests, broken, booked.findings)
        return booked._replace(requests=whole)

    def each_on(
        self, date: datetime.date, *, with_undated: bool = True, with_repeats: bool = True
    ) -> DayBookings:
        """Return what `on` does, with each row judged apart from the others of its journey."""
        rows = self._rows_on(date) + (self.undated if with_undated else [])
        findings = Findings()
        due: list[Series] = []
        active: list[Row] = []
        cancelled: list[Row] = []
        if with_repeats and self.series:
            due, cancelled = occurrences(self.series, date, _by_id(rows), self._open_days, findings)
        for row in rows:
            (cancelled if self._is_left_out(row) else active).append(row)
        if (count := len(due) + len(active)) > MAX_REQUESTS_A_DAY:
            code = "{date} has {requests:,} requests; the most for one day is {limit:,}."
            values = {"date": date, "requests": count, "limit": MAX_REQUESTS_A_DAY}
            findings.errors.append(Message(code, values))
            return DayBookings({}, [], findings)
        requests = {
            dataclasses.replace(each.request, date=date, repeat=None): each.row
            for each in due
            if each.request
        }
        read = self.parse(active, date, findings)
        if cancelled:
            read = without_cancelled_ways(read, cancelled, lambda row: self._as_asked(row, date))
        requests |= with_unique_ids(read, findings)
        if len(self._readers) > 1:
            findings.alert(*doubt_planned_twice(requests.values()))
            booked = [*(each.row for each in due if each.request), *active]
            if cancelled and len({row.table for row in (*booked, *cancelled)}) > 1:
                findings.alert(*doubt_cancelled_elsewhere(booked, cancelled, findings.rejected))
        # By identity first, as a place is slow to hash.
        ends = {id(end): end for r in requests for end in (r.origin, r.destination, r.return_to)}
        unlisted = dict.fromkeys(p for p in ends.values() if p and not self._places.lists(p))
        findings.note(*warn_of_outliers(list(unlisted), self._places.listed))
        return DayBookings(requests, cancelled, findings)

    def parse(
        self, rows: list[Row], date: datetime.date, findings: Findings
    ) -> list[tuple[Request, Row]]:
        """Return each readable row's request with the row, and reject the others in `findings`."""
        read, may_have_legs = [], False
        for row in rows:
            record = row.record
            for column in self._ignored[row.table]:
                del record[column]
            open_leg = as_open_leg(record)
            may_have_legs = (
                may_have_legs or bool(open_leg) or "round_trip" in record or "will_call" in record
            )
            try:
                check_not_shifted(row)
                check_status(record)
                request = self._readers[row.table].read(open_leg or record, date)
            except RecordError as error:
                findings.reject(row, error)
                continue
            findings.note_errors_in_text(row, record)
            if request.email and (doubt := doubt_email(request.email)):
                where = {"row": row.label, "heading": row.table.header.heading("email")}
                findings.note(tr("{row}, column {heading}: {cause}", **where, cause=doubt))
            read.append((request, row))
        return with_legs_paired(read, findings) if may_have_legs else read

    def _as_asked(self, row: Row, date: datetime.date) -> Request | None:
        """Return the request of a cancelled row, if it can be read."""
        record = row.record | dict.fromkeys(REQUESTS.by_kind["vehicle"])
        try:
            return self._readers[row.table].read(as_open_leg(record) or record, date)
        except RecordError:
            return None

    def _rows_on(self, date: datetime.date) -> list[Row]:
        by_table = self._numbers.get(date, {}).items()
        return [Row(table, number) for table, numbers in by_table for number in numbers]

    def _is_left_out(self, row: Row) -> bool:
        columns = self._statuses[row.table]
        return bool(columns) and says_row_cancelled(
            {column: row.cell(column) for column in columns}, with_refused=self._with_refused
        )

    def _extract_series(self, date: datetime.date) -> None:
        """Move a date's repeating rows to `series`.

        They are parsed at once, as each must have the same id on all its dates.
        """
        found: dict[Row, Series] = {}
        rows, self._numbers[date] = self._rows_on(date), {}
        for row in rows:
            if not says_repeat(row.cell("repeat")):
                self._numbers[date].setdefault(row.table, []).append(row.number)
                continue
            is_cancelled = self._is_left_out(row)
            with (Findings() if is_cancelled else self.findings).rejecting(row):
                if repeat := to_repeat(row.record, date, self._formats[row.table]):
                    found[row] = Series(
                        row=row, start=date, repeat=repeat, id=row.id, is_cancelled=is_cancelled
                    )
        active = [each for each in found.values() if not each.is_cancelled]
        read = [pair for each in active for pair in self.parse([each.row], date, each.findings)]
        for request, row in with_unique_ids(read, self.findings).items():
            found[row].request, found[row].id = request, request.id
        for each in found.values():
            each.note_closed_weekdays(self._open_days)
            if each.request or each.is_cancelled or each.findings.rejected:  # or else it is a copy
                self.series.append(each)

    def _group_by_date(self, table: Table) -> None:
        parse = self._formats[table].date
        known: dict[Cell, list[int]] = {}  # the numbers of the rows on each cell's date
        for number, cell in filled_down_dates(table, self._formats[table], self.findings).items():
            if cell is ANY_DATE:
                self.undated.append(Row(table, number))
            elif cell in known:
                known[cell].append(number)
            elif not self._is_left_out(row := Row(table, number)) or can_parse(parse, cell):
                with self.findings.rejecting(row):
                    date = parse_fields({"date": cell}, {"date": parse}, ["date"])["date"]
                    known[cell] = self._numbers.setdefault(date, {}).setdefault(table, [])
                    known[cell].append(number)


def _by_id(rows: Iterable[Row]) -> dict[str, Row]:
    return {id: row for row in rows if (id := row.id)}
