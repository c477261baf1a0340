"""Reads all dates of the spreadsheets, to find every problem before any day is planned."""

import dataclasses
import datetime
from collections.abc import Collection
from typing import NamedTuple

from dispatch.errors import DispatchError
from dispatch.identity.questions import questions_about
from dispatch.io.headings.discovery import discover_tables
from dispatch.io.headings.table import Table
from dispatch.io.records.findings import Findings
from dispatch.io.records.fleet.outages import OutagePeriod
from dispatch.io.records.places.precision import note_precision
from dispatch.io.records.reader import Input
from dispatch.io.records.requests_by_date import DayBookings
from dispatch.model import Place, Request, Vehicle
from dispatch.same_trip import fields_with_effect
from dispatch.text.message import Message
from dispatch.text.wording import did_you_mean, first_lines, quoted
from dispatch.workflows.checking.stored import StoredNames, stored_names
from dispatch.workflows.checking.unknown_tables import unknown_tables
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.days import input_paths
from dispatch.workflows.maps import open_extract, open_geocoder

# The optional rules of a trip, such as a deadline or a need, with the values that mean none.
_NO_RULE = {
    each.name: each.default
    for each in dataclasses.fields(Request)
    if each.name in fields_with_effect("trip", "return")
    and each.name != "return_at"
    and each.default is not dataclasses.MISSING
}


class DateCounts(NamedTuple):
    """How many requests and passengers a date has, and how many of its rows are left out."""

    requests: int
    passengers: int
    cancelled: int
    rejected: int


class CheckResult(NamedTuple):
    """How the input was understood.

    Attributes:
        input: Its tables, vehicles, places and series.
        counts: Each date's counts, or None if it has too many rows. Undated rows are under None.
        with_rules: The dated requests that have rules of their own, and belong to no series.
        outages: Every time out of service.
        findings: The notes, rejected rows and errors of all dates.
        questions: The likely duplicates, and the people in two places at once.
        unknown_tables: What seem to be tables, on the sheets where the reader found none.
        stored: The places and vehicles of the store, if the input was read beside one.
    """

    input: Input
    counts: dict[datetime.date | None, DateCounts | None]
    with_rules: list[Request]
    outages: list[OutagePeriod]
    findings: Findings
    questions: list[str]
    unknown_tables: list[Table]
    stored: StoredNames | None


@workflow
def check_input(context: Context) -> CheckResult:
    """Read the spreadsheets that the settings name, all together. Nothing is changed."""
    findings = Findings()
    input, stored = _read(context, findings)
    by_date = input.requests_by_date
    repeating = {series.row for series in by_date.series}
    counts: dict[datetime.date | None, DateCounts | None] = {}
    with_rules: list[Request] = []
    questions: list[str] = []
    for date in by_date.dates:  # one at a time, as years of parsed requests take much memory
        booked = by_date.on(date, with_undated=False)
        counts[date] = _count(booked)
        findings.extend(booked.findings)
        questions += [f"{date}: {each}" for each in questions_about(booked.requests)]
        singles = (request for request, row in booked.requests.items() if row not in repeating)
        with_rules += filter(_has_rules, singles)
    if by_date.undated:
        counts[None] = _count(booked := by_date.on(datetime.date.min))
        findings.extend(booked.findings)
    outages, of_outages = input.outages.resolve(input.vehicle_lookup, fleet=input.vehicles)
    findings.extend(*(each.findings for each in by_date.series), input.findings, of_outages)
    findings.rejected = list(dict.fromkeys(findings.rejected))  # a series has many dates
    requests = [*with_rules, *(each.request for each in by_date.series if each.request)]
    findings.note(*_unmet_needs(requests, [*input.vehicles, *input.stored_fleet]))
    if stored and not stored.plates and not input.vehicles and not findings.errors:
        findings.errors.append(Message("Neither the input nor the store has any vehicles."))
    findings.note(*note_precision(input.places.looked_up))
    if context.settings.travel_is_extract:
        _check_extract(
            context, [each.base for each in (*input.vehicles, *input.stored_fleet)], findings
        )
    periods = [outage for outage, _ in outages]
    unknown = unknown_tables(input.discovery)
    return CheckResult(input, counts, with_rules, periods, findings, questions, unknown, stored)


def _read(context: Context, findings: Findings) -> tuple[Input, StoredNames | None]:
    options = context.settings.reading_options
    found = discover_tables(input_paths(context.settings), options)
    try:
        stored = stored_names(context)
    except DispatchError as error:
        code = "The input was checked without the store's places and vehicles. {cause}"
        findings.note(Message(code, {"cause": error.message}))
        stored = None
    input = Input(found, options, stored.places if stored else None, open_geocoder(context))
    if stored:
        input.stored_plates, input.stored_fleet = stored.plates, stored.fleet
    return input, stored


def _check_extract(context: Context, bases: list[Place], findings: Findings) -> None:
    """Add what would stop a plan on the extract, even if no address has needed it."""
    from dispatch.travel.extract.programs import OsrmPrograms

    try:
        open_extract(context).check_covers(bases)
        OsrmPrograms.find()
    except DispatchError as error:
        findings.errors.append(error.message)


def _count(booked: DayBookings) -> DateCounts | None:
    if booked.findings.errors:
        return None
    passengers = sum(request.passengers for request in booked.requests)
    left_out = len(booked.cancelled), len(booked.findings.rejected)
    return DateCounts(len(booked.requests), passengers, *left_out)


def _has_rules(request: Request) -> bool:
    return request.is_essential or not _NO_RULE.items() <= vars(request).items()


def _unmet_needs(requests: list[Request], vehicles: Collection[Vehicle]) -> list[str]:
    features = {feature for vehicle in vehicles for feature in vehicle.features}
    needs = {need for request in requests for need in request.needs} if vehicles else set()
    unmet = (
        {"need": quoted(n), "hint": did_you_mean(n, features)} for n in sorted(needs - features)
    )
    return first_lines([Message("No vehicle has {need}{hint}", values) for values in unmet])
