"""The rows that a file gives an import, over all its dates."""

import dataclasses
import datetime
import shlex
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from dispatch import columns
from dispatch.columns import (
    BOOKED,
    CANCELLED,
    FIRST_DATE,
    LAST_DATE,
    PLACE_COLUMNS,
    REQUESTS,
    Schema,
)
from dispatch.errors import DispatchError
from dispatch.io.headings.table import Row
from dispatch.io.headings.table_notes import note_any_date
from dispatch.io.records.findings import Findings
from dispatch.io.records.ids import generated_id, unused_id
from dispatch.io.records.parties.journeys import journey_of
from dispatch.io.records.reader import Input
from dispatch.io.records.repeats import Series
from dispatch.model import Place, RejectedRow, Request
from dispatch.store import rows as stored
from dispatch.store.column_types import storable
from dispatch.store.imports.alerts import FileAlert
from dispatch.store.rejections import Rejection
from dispatch.store.rows import Values, repeats_on, to_cells, write_dates
from dispatch.text.message import tr

Key = tuple[datetime.date, str]  # a request's date and id

# Marks among a row's cells, which are no columns.
IN_FLEET = "in_fleet"  # of an outage that a table of vehicles gave
FOR_FIRST_DATE = "for_first_date"  # of a request that replaces the first date of a series
UNDATED = "undated"  # of a request whose date was given to the import, as its table has none

_ONLY_IN_AN_EXPORT = {"origin_latitude", "destination_latitude", "status", "outcome", "except"}


class SheetRow(NamedTuple):
    """A place, a vehicle or an outage, with the full path of its file."""

    cells: Values
    source: str


class RequestRow(NamedTuple):
    """A request, with the id that it gets if another has its own."""

    cells: Values
    spare_id: str


def source_of(path: Path) -> str:
    """Return what the store calls a file."""
    return storable(str(path.resolve()))


class ImportBatch:
    """The records of one file with requests, or of several without, as `to_cells` gives them.

    Attributes:
        paths, source: The full paths of its files, and the first of them.
        dates: The dates that its rows of requests give, in order.
        cancelled_keys: The requests that it cancels, even where the rest cannot be read.
        notes: What the reader has to say, by date or under None.
        alerts: Its doubts, each with its file and its dates.
        given_date: The date of the rows that have none, if one was given.
        has_undated: Whether there are such rows.
    """

    def __init__(self, input: Input, given_date: datetime.date | None = None) -> None:
        self._input, self.given_date = input, given_date
        self._paths = {file: source_of(path) for file, path in input.discovery.paths.items()}
        self.paths = list(self._paths.values())
        self.source = self.paths[0]
        self.requests: list[RequestRow] = []
        self.cancelled_keys: set[Key] = set()
        self.rejections: list[Rejection] = []
        self.notes: dict[datetime.date | None, list[str]] = {}
        self.alerts: list[FileAlert] = []
        self._alerts: list[tuple[datetime.date | None, str]] = []
        self._unread_ids: set[str] = set()
        self._unread_dates: set[datetime.date | None] = set()  # where no id says which row it was
        self._replaced: set[Key] = set()
        self.has_unread_vehicles = self.has_unread_outages = False

        self._undated = set(input.requests_by_date.undated)
        self.has_undated = bool(self._undated)
        self.dates = sorted({*input.requests_by_date.dates, *self._date_of_undated()})
        starting: dict[datetime.date, list[Series]] = {}
        for series in input.requests_by_date.series:
            starting.setdefault(series.start, []).append(series)
        for date in self.dates:
            self._add_date(date, starting.get(date, []))
        self.first_series_date = min(starting, default=datetime.date.max)
        if starting:
            self._skip_replaced_dates()
        self._add_outages()
        self._add_findings(self._without_notes_on_any_date(input.findings), None)
        self._add_places_and_vehicles()
        self._place_alerts()

    @property
    def rejected(self) -> list[RejectedRow]:
        """All the rows that could not be read."""
        return [*(each.row for each in self.rejections), *self.unknown_vehicles]

    @property
    def last_date(self) -> datetime.date | None:
        """The last date that any of its requests may be for, or None if it has none."""
        ends = [each.repeat.until for each in self._input.requests_by_date.series]
        ends += [None] if None in self._unread_dates else []
        return max([*self.dates, *(end or datetime.date.max for end in ends)], default=None)

    @property
    def is_export(self) -> bool:
        """Whether `dispatch export` wrote it, so that its ids are a store's."""
        tables = self._input.discovery.complete(REQUESTS)
        return any(each.header.columns.keys() >= _ONLY_IN_AN_EXPORT for each in tables)

    @property
    def typed_places(self) -> list[Place]:
        """The addresses that were looked up for its rows as they now stand."""
        rows = (cells for cells, _ in (*self.requests, *self.vehicles))
        named = {cells.get(column) for cells in rows for column in PLACE_COLUMNS}
        return [each for each in self._input.places.typed.found.values() if each.name in named]

    def sources(self, schema: Schema) -> set[str]:
        """Return the files that have a table of this kind."""
        return {self._paths[table.sheet.file] for table in self._input.discovery.complete(schema)}

    def may_be_rejected(self, date: datetime.date, id: str) -> bool:
        """Return whether a stored request may be among the rows that could not be read."""
        return id in self._unread_ids or not self._unread_dates.isdisjoint([date, None])

    def _date_of_undated(self) -> list[datetime.date]:
        """Return the date of the rows that have none, or nothing if there are no such rows."""
        if not (rows := self._input.requests_by_date.undated):
            return []
        sheet = rows[0].table.sheet
        if not self.given_date:
            raise DispatchError(
                "{sheet} has no dates. Say which day it is for: dispatch import {file} --date DATE",
                sheet=sheet.label,
                file=shlex.quote(str(self._input.discovery.paths[sheet.file])),
            )
        note = tr(
            "{sheet} has no dates, and was imported for {date}.",
            sheet=sheet.label,
            date=self.given_date,
        )
        self.notes[self.given_date] = [note]
        return [self.given_date]

    def _without_notes_on_any_date(self, findings: Findings) -> Findings:
        """Drop the reader's note that rows hold for any date, as an import gives them one."""
        for table in {row.table for row in self._undated}:
            findings.notes.pop(note_any_date(table), None)
        return findings

    def _add_date(self, date: datetime.date, starting: list[Series]) -> None:
        requests_by_date = self._input.requests_by_date
        booked = requests_by_date.on(date, with_undated=date == self.given_date, with_repeats=False)
        if not FIRST_DATE <= date <= LAST_DATE:
            problem = tr(
                "{cell} is not between {low} and {high}.", cell=date, low=FIRST_DATE, high=LAST_DATE
            )
            rows = [*booked.requests.values(), *(each.row for each in starting)]
            booked.findings.rejected += [r.table.rejection(r.number, "date", problem) for r in rows]
            return self._add_findings(booked.findings, None)
        self._add_findings(booked.findings, date)
        taken, copies = {request.id for request in booked.requests}, Counter[str]()
        self.cancelled_keys |= {(date, row.id) for row in booked.cancelled if row.id not in taken}

        series = [each.request for each in starting if each.request]
        ids = {request.id for request in series}
        for request, row in booked.requests.items():
            if request.id in ids:
                self._add_requests([self._apart_from_its_series(request, taken)], BOOKED)
                self.requests[-1].cells[FOR_FIRST_DATE] = True
            else:
                self._add_requests([request], BOOKED)
            self._mark_if_undated(row)
        self._add_requests(series, BOOKED)
        taken |= ids

        cancelled_series = [each.row for each in starting if each.is_cancelled]
        self.cancelled_keys |= {(date, row.id) for row in cancelled_series if row.id not in taken}
        for request, row in requests_by_date.parse(
            [*cancelled_series, *booked.cancelled], date, Findings()
        ):
            if request.id not in taken:  # or else it was booked again on another row
                id = request.id or unused_id(request, taken, copies)
                taken.add(id)
                self._add_requests([dataclasses.replace(request, id=id)], CANCELLED)
                self._mark_if_undated(row)
        for each in starting:
            self._add_findings(each.findings, None)

    def _mark_if_undated(self, row: Row) -> None:
        """Mark the request that was added last, which is that row's."""
        if row in self._undated:
            self.requests[-1].cells[UNDATED] = True

    def _place_alerts(self) -> None:
        """Give each alert its file and dates. One about the fleet outlasts the file's requests."""
        input, requests = self._input, self._input.discovery.complete(REQUESTS)
        of_others = (doubt.message for table, doubt in input.doubts if table not in requests)
        lasting = {*input.discovery.alerts.values(), *of_others}
        span = min(self.dates, default=None), self.last_date
        for date, text in self._alerts:
            # Each names its file. The longest name wins, as data.csv holds a.csv.
            file = max((each for each in self._paths if each in text), key=len, default="")
            first, last = (date, date) if date else (None, None) if text in lasting else span
            self.alerts.append(FileAlert(self._paths.get(file, self.source), text, first, last))

    def _apart_from_its_series(self, request: Request, taken: set[str]) -> Request:
        """Give a new id to a row that replaces a series' first date, as the two share a key."""
        self._replaced.add((request.date, request.id))
        id = unused_id(request, taken, Counter())
        taken.add(id)
        return dataclasses.replace(request, id=id)

    def _skip_replaced_dates(self) -> None:
        """Make each series skip the dates that a row cancels, or replaces under another id."""
        kept = {(cells["date"], cells["id"]) for cells, _ in self.requests if "repeat" not in cells}
        by_id: dict[str, list[datetime.date]] = {}
        for date, id in (self.cancelled_keys | self._replaced) - kept:
            by_id.setdefault(id, []).append(date)
        for cells, _ in self.requests:
            if "repeat" in cells and cells["status"] == BOOKED:
                dates = [date for date in by_id.get(cells["id"], ()) if repeats_on(cells, date)]
                if dates:
                    own = stored.listed_dates(cells.get("except_dates"))
                    cells["except_dates"] = write_dates([*own, *dates])

    def _add_outages(self) -> None:
        """Add the outages. One of an unknown vehicle is kept, and rejected on its own dates."""
        periods, findings = self._input.outages.resolve(self._input.vehicle_lookup)
        self.outages: list[SheetRow] = []
        for period, row in periods:
            cells = to_cells(columns.OUTAGES, stored.outage_values(period))
            mark = {IN_FLEET: True} if row.table.header.schema is columns.VEHICLES else {}
            self.outages.append(SheetRow(cells | mark, self._source(row)))
        self.unknown_vehicles = findings.rejected

    def _add_places_and_vehicles(self) -> None:
        places, source = self._input.places, min(self.sources(columns.PLACES), default="")
        self.places = [
            SheetRow(to_cells(columns.PLACES, stored.place_values(place, places)), source)
            for place in places.listed
        ]
        self.corrected_places = places.corrected_by(places.given) if self.places else []
        self.vehicles = [
            SheetRow(
                to_cells(columns.VEHICLES, stored.vehicle_values(each, places)), self._source(row)
            )
            for each, row in self._input.vehicles.items()
        ]

    def _add_requests(self, requests: Iterable[Request], status: str) -> None:
        for request in requests:
            cells = to_cells(REQUESTS, stored.request_values(request, self._input.places))
            self.requests.append(RequestRow(cells | {"status": status}, generated_id(request)))

    def _add_findings(self, findings: Findings, date: datetime.date | None) -> None:
        if findings.errors:
            raise DispatchError(findings.errors[0])
        self.notes.setdefault(date, []).extend(findings.notes)
        self._alerts += [(date, text) for text in findings.alerts]
        for rejected in findings.rejected:
            row = self._note_unread(rejected, date)
            journey = journey_of(row) if row else ""
            self.rejections.append(Rejection(self._paths[rejected.file], date, rejected, journey))

    def _note_unread(self, rejected: RejectedRow, date: datetime.date | None) -> Row | None:
        """Note what may be missing because of a rejected row. Return it, if it is a request's."""
        request = None
        for table in self._input.discovery.tables:
            if (table.sheet.file, table.sheet.name) != (rejected.file, rejected.sheet):
                continue
            is_record = rejected.row in table.rows
            if not is_record and rejected.row != table.header_row:
                continue
            if table.header.schema is columns.VEHICLES:
                self.has_unread_vehicles = True
            elif table.header.schema is columns.OUTAGES:
                self.has_unread_outages = True
            elif table.header.schema is REQUESTS:
                request = Row(table, rejected.row) if is_record else None
                if request and (id := request.id):
                    self._unread_ids.add(id)
                else:
                    self._unread_dates.add(date)
        return request

    def _source(self, row: Row) -> str:
        return self._paths[row.table.sheet.file]
