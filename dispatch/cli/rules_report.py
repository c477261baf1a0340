"""The optional rules of vehicles and requests, as `dispatch check` understood them."""

from collections.abc import Iterable

from dispatch.clock import MINUTES_PER_DAY, clock
from dispatch.io.cells.text import parse_text
from dispatch.io.cells.weekdays import write_week, write_weekdays
from dispatch.io.records.hours import week_of
from dispatch.io.records.outages import OutagePeriod
from dispatch.io.records.repeats import Series
from dispatch.io.reports.text.records import outage_span
from dispatch.model import Request, Vehicle
from dispatch.text.wording import first_lines, listed, quoted


def describe_vehicles(vehicles: Iterable[Vehicle]) -> list[str]:
    """Return a line for each vehicle that has hours, features or a cost per hour of its own."""
    return first_lines([f"{each.id}: {rules}" for each in vehicles if (rules := _hours_of(each))])


def describe_requests(requests: Iterable[Request]) -> list[str]:
    """Return a line for each request that has rules of its own."""
    return first_lines([f"{r.date} {r.id}: {rules}" for r in requests if (rules := _rules_of(r))])


def describe_outages(outages: Iterable[OutagePeriod]) -> list[str]:
    """Return a line for each outage, with its times written out."""
    lines = []
    for outage in outages:
        (first, start), (last, end) = outage.begins, outage.ends
        when = outage_span(first, clock(start or 0), last, clock(end or MINUTES_PER_DAY))
        why = f", {quoted(outage.reason)}" if outage.reason else ""
        lines.append(f"{outage.vehicle}: {when}{why}")
    return first_lines(lines)


def describe_series(all_series: Iterable[Series]) -> list[str]:
    """Return a line for each repeating request, with its dates and its rules."""
    lines = []
    for series in all_series:
        if request := series.request:
            repeat = series.repeat
            until = f"until {repeat.until}" if repeat.until else "with no end"
            skipped = listed([str(date) for date in repeat.skipped])
            parts = [
                f"{series.start}, then {write_weekdays(repeat.weekdays)} {until}",
                skipped and f"except {skipped}",
                _rules_of(request),
            ]
            trip = f"{clock(request.asked_time)} to {request.destination.name}"
            lines.append(f"{request.id}, {trip}: {'; '.join(filter(None, parts))}")
    return first_lines(lines)


def _rules_of(request: Request) -> str:
    parts = [
        "essential" if request.is_essential else "",
        "" if request.not_before is None else f"not before {clock(request.not_before)}",
        "" if request.arrive_by is None else f"arrives by {clock(request.arrive_by)}",
        f"needs {', '.join(request.needs)}" if request.needs else "",
        f"only in {request.vehicle}" if request.vehicle else "",
        "the vehicle waits" if request.wait else "",
        "alone" if request.alone else "",
    ]
    return "; ".join(filter(None, parts))


def _hours_of(vehicle: Vehicle) -> str:
    pause, hourly = vehicle.pause, vehicle.cost_per_hour
    window = pause and f"{clock(pause.earliest)}-{clock(pause.latest)}"
    parts = [
        f"works {write_week(week_of(vehicle))}" if vehicle.week else "",
        f"a break of {pause.minutes} min within {window}" if pause else "",
        f"at most {clock(vehicle.longest_day)} a day" if vehicle.longest_day else "",
        f"has {', '.join(vehicle.features)}" if vehicle.features else "",
        "" if hourly is None else f"costs {parse_text(hourly)} an hour",
    ]
    return "; ".join(filter(None, parts))
