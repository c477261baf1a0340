"""Reads the whole input, from which any date's `Day` is taken."""

import datetime
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from dispatch.columns import OUTAGES, PLACES, REQUESTS, SCHEMAS, VEHICLES, Schema
from dispatch.errors import DispatchError
from dispatch.io.cells.addresses import house_number
from dispatch.io.cells.text import can_parse
from dispatch.io.headings.date_order import DateOrderChoice, choose_date_orders
from dispatch.io.headings.discovery import Discovery, discover_tables
from dispatch.io.headings.doubts import Doubt
from dispatch.io.headings.matching.lacking_columns import doubt_lacking
from dispatch.io.headings.matching.unused_columns import doubt_unused_columns
from dispatch.io.headings.options import DEFAULT_OPTIONS, ReadingOptions
from dispatch.io.headings.table import Table
from dispatch.io.headings.table_notes import about_sheet, notes_on
from dispatch.io.records.advice import AdviceTrial
from dispatch.io.records.findings import Findings
from dispatch.io.records.fleet.on_date import fleet_on, note_not_in_service
from dispatch.io.records.fleet.outages import Outages
from dispatch.io.records.fleet.service_columns import read_fleet_outages
from dispatch.io.records.fleet.vehicle_rows import (
    describe_empty_fleet,
    fleet_date_orders,
    read_vehicles,
)
from dispatch.io.records.places.doubts import doubt_addresses, note_places
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.precision import note_precision
from dispatch.io.records.places.rows import read_places
from dispatch.io.records.request_doubts import doubt_requests
from dispatch.io.records.requests_by_date import RequestsByDate
from dispatch.io.records.stray_separators import warn_if_all_shifted
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.model import Day, Vehicle
from dispatch.text.message import Message, join_texts, tr
from dispatch.text.wording import listed, quoted
from dispatch.travel.addresses.geocoder import Geocoder

_LIKELY_A_TABLE = 3  # required columns


def read_files(
    paths: Sequence[Path],
    options: ReadingOptions = DEFAULT_OPTIONS,
    geocoder: Geocoder | None = None,
) -> "Input":
    """Read the files and folders at these paths.

    It raises only for a file that cannot be opened. All else is kept in the input's findings.
    """
    return Input(discover_tables(paths, options), options, geocoder=geocoder)


class Input:
    """The requests, vehicles, places and outages of all the tables that were found.

    An input that `adds_to` a store's places may lack any of the tables, and may name those places.
    With a `geocoder`, it looks up what it has no coordinates for.

    Attributes:
        discovery: The tables that it was read from.
        places: Its places.
        vehicles: Its vehicles, each with its first row.
        outages: Its outages.
        date_orders: The order of the dates in each table that has any.
        stored_plates: The plates of a store's vehicles, by id. If it is set before anything is
            asked of the input, rows may name those vehicles too.
        stored_fleet: Likewise the readable ones among them, for their features and their base.
        given_elsewhere: The kinds of table that other files of the same import have.
    """

    def __init__(
        self,
        found: Discovery,
        options: ReadingOptions = DEFAULT_OPTIONS,
        adds_to: Places | None = None,
        geocoder: Geocoder | None = None,
    ) -> None:
        self.discovery, self._is_partial, self._options = found, adds_to is not None, options
        locale = options.locale
        self.stored_plates: dict[str, str] = {}
        self.stored_fleet: Collection[Vehicle] = ()
        self.given_elsewhere: Collection[Schema] = ()
        self.places, of_places = read_places(found.complete(PLACES), adds_to, geocoder)
        fleets = found.complete(VEHICLES)
        fleet_orders = fleet_date_orders(found, locale)
        self.vehicles, of_vehicles = read_vehicles(fleets, self.places, fleet_orders)
        if fleets and not self.vehicles and not self._is_partial:
            of_vehicles.errors.append(describe_empty_fleet(fleets[0], of_vehicles, of_places))
        dated = [*found.complete(REQUESTS), *found.complete(OUTAGES)]
        self.date_orders = choose_date_orders(dated, locale) | fleet_orders
        of_fleet = read_fleet_outages(fleet_orders, of_vehicles)
        self.outages = Outages(self._date_orders_of(found.complete(OUTAGES)), of_fleet)
        self._row_findings = of_vehicles, self.outages.findings, of_places

    @cached_property
    def vehicle_lookup(self) -> VehicleLookup:
        """The vehicles that its rows may name."""
        fleet = {each.id: each for each in (*self.stored_fleet, *self.vehicles)}.values()
        bases = {each.base for each in fleet}
        if self._options.base and can_parse(self.places.find, self._options.base):
            bases = {self.places.find(self._options.base)}
        return VehicleLookup(
            (self.stored_plates | {each.id: each.plate for each in fleet}).items(),
            (feature for each in fleet for feature in each.features),
            bases.pop() if len(bases) == 1 else None,
        )

    @cached_property
    def requests_by_date(self) -> RequestsByDate:
        """Its requests."""
        orders = self._date_orders_of(self.discovery.complete(REQUESTS))
        return RequestsByDate(orders, self.places, self.vehicle_lookup, self._options)

    @cached_property
    def doubts(self) -> list[tuple[Table, Doubt]]:
        """What is unclear about its tables, each with lines of settings that can stand together."""
        found = [(t, doubt) for t in self.discovery.tables for doubt in self._doubts_about(t)]
        named, doubts = set(self._options.columns), []
        for table, doubt in found:
            answers = tuple(each._replace(by_text=each.meaning in named) for each in doubt.answers)
            named.update(each.meaning for each in answers[:2])
            doubts.append((table, doubt._replace(answers=answers)))
        return doubts

    def _doubts_about(self, table: Table) -> Iterator[Doubt]:
        header = table.header
        if header.missing:
            if _looks_intended(table) or not self.discovery.complete(header.schema):
                doubt = doubt_lacking(table)
                yield doubt._replace(problem=about_sheet(table, doubt.problem))
        elif header.schema in SCHEMAS and table.header_row:  # a stored table has no such row
            yield from table.doubts
            order = self.date_orders.get(table, DateOrderChoice())
            trial = AdviceTrial(table, self.places, self.vehicle_lookup, order)
            yield from trial.with_working_answers(doubt_unused_columns(table, self.places.knows))
            if header.schema is REQUESTS:
                yield from doubt_requests(table, self.vehicle_lookup)
                yield from doubt_addresses(table, self.places)

    @property
    def findings(self) -> Findings:
        """The findings that hold for every date.

        Ask for them after the dates' requests, as one of those may need a table of places.
        """
        # First, as reading the requests shows whether a table of places is needed.
        of_requests = self.requests_by_date.findings
        found = Findings()
        for schema in SCHEMAS:
            self._check_tables(schema, found)
        for doubt in (doubt for table, doubt in self.doubts if not table.header.missing):
            (found.errors.append if doubt.stops else found.alert)(doubt.message)
        found.alert(*self._alerts_on_files())
        if self.discovery.skipped:
            names = listed(self.discovery.skipped, separator="; ")
            found.note(tr("Passed over, as no table's headings were found: {names}.", names=names))
        found.extend(of_requests, *self._row_findings)
        return found

    def day(self, date: datetime.date) -> Day:
        """Return a date's `Day`, or raise its first error. Other dates' mistakes do not count."""
        booked = self.requests_by_date.on(date)
        findings = booked.findings
        if not booked.requests and not booked.cancelled and not findings.rejected:
            findings.note(self._note_empty_day(date))
        periods, of_outages = self.outages.resolve(self.vehicle_lookup, date, self.vehicles)
        findings.extend(self.findings, of_outages)
        findings.note(*note_not_in_service(date, self.vehicles, booked.requests))
        if findings.errors:
            raise DispatchError(findings.errors[0])
        day = Day(
            date=date,
            requests=tuple(booked.requests),
            vehicles=fleet_on(date, self.vehicles, (period for period, _ in periods)),
            cancelled=len(booked.cancelled),
            rejected=tuple(findings.rejected),
            notes=tuple(findings.notes),
            alerts=tuple(findings.alerts),
        )
        if self.places.looked_up:
            return replace(day, notes=(*day.notes, *note_precision(day.places)))
        return day

    def _alerts_on_files(self) -> list[str]:
        """Return those on files that gave nothing, unless an error says just what one lacks."""
        found = self.discovery
        lacking = [each for each in SCHEMAS if not found.complete(each) and self._needs(each)]
        in_errors = {table.sheet.file for each in lacking for table in found.incomplete(each)[:1]}
        return [alert for file, alert in found.alerts.items() if file not in in_errors]

    def _date_orders_of(self, tables: list[Table]) -> dict[Table, DateOrderChoice]:
        return {table: self.date_orders[table] for table in tables}

    def _check_tables(self, schema: Schema, found: Findings) -> None:
        complete, incomplete = self.discovery.complete(schema), self.discovery.incomplete(schema)
        if not complete and self._needs(schema):
            found.errors.append(self._describe_no_table(schema, incomplete))
            return
        for table in complete:
            found.note(*notes_on(table), *warn_if_all_shifted(table))
            if schema is REQUESTS:
                found.note(*note_places(table, self.places, self.vehicle_lookup))
        for table in incomplete:
            lack = doubt_lacking(table).problem
            # Beside complete tables it may be a summary, or a week of requests that would be lost.
            if _looks_intended(table):
                message = tr("No row of this table was read, as it {lack}", lack=lack)
                column = table.header.missing[0]
                found.rejected.append(table.rejection(table.header_row, column, message))
            else:
                sheet = table.sheet.label
                found.note(tr("{sheet} was passed over: it {lack}", sheet=sheet, lack=lack))

    def _needs(self, schema: Schema) -> bool:
        """Return whether it is an error to have no complete table of this kind."""
        if schema is PLACES and self.places.first_unresolved:
            return True
        if not self._is_partial:
            return schema in (REQUESTS, VEHICLES)
        if schema in self.given_elsewhere:
            return False
        if not self.given_elsewhere and not any(map(self.discovery.complete, SCHEMAS)):
            has_any = any(map(self.discovery.incomplete, SCHEMAS))
            return bool(self.discovery.incomplete(schema)) or not has_any
        return schema is REQUESTS and any(map(_looks_intended, self.discovery.incomplete(schema)))

    def _describe_no_table(self, schema: Schema, incomplete: list[Table]) -> str:
        if incomplete:
            return about_sheet(incomplete[0], doubt_lacking(incomplete[0]).problem)
        skipped = listed(self.discovery.skipped, separator="; ")
        values = {"place": quoted(self.places.first_unresolved), "sheets": skipped}
        purpose = Message(", to find {place} in", values) if schema is PLACES else ""
        hint = Message(" No headings were found in {sheets}; name them under [columns].", values)
        error = Message(
            "The input has no table of {table}{purpose}: it needs the columns {columns}.",
            {"table": schema.name, "purpose": purpose, "columns": ", ".join(schema.required)},
        )
        lookup = Message(" Or set travel to an .osm.pbf file, to have addresses looked up.")
        is_address = schema is PLACES and house_number(self.places.first_unresolved or "")
        return join_texts([error, *[hint] * bool(skipped), *[lookup] * bool(is_address)])

    def _note_empty_day(self, date: datetime.date) -> str:
        """Note that a date has no requests, which usually means a typo or last month's file."""
        dates, extent = self.requests_by_date.dates, ""
        if dates and not self.requests_by_date.series:
            extent = tr("; the input runs from {first} to {last}", first=dates[0], last=dates[-1])
        return join_texts([tr("There are no requests for {date}", date=date), extent, "."])


def _looks_intended(incomplete: Table) -> bool:
    """Return whether a table that lacks required columns was meant to be read."""
    is_close = incomplete.header.required_found >= _LIKELY_A_TABLE
    return bool(incomplete.rows) and (is_close or incomplete.header.schema is OUTAGES)
