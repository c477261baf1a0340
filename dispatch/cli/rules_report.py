"""The optional rules of vehicles and requests, as `dispatch check` understood them."""

from collections.abc import Iterable, Iterator

from dispatch.clock import MINUTES_PER_DAY, clock
from dispatch.io.cells.text import parse_text
from dispatch.io.cells.weekdays import write_week, write_weekdays
from dispatch.io.records.hours import week_of
from dispatch.io.records.outages import OutagePeriod
from dispatch.io.records.repeats import Series
from dispatch.io.reports.text.records import outage_span
from dispatch.model import Request, Turn, Vehicle
from dispatch.text.wording import counted, first_lines, listed, quoted


def describe_vehicles(vehicles: Iterable[Vehicle]) -> list[str]:
    """Return a line for each vehicle that has hours, features, limits or costs of its own."""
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
        *_party_rules(request),
        *_return_rules(request),
    ]
    return "; ".join(filter(None, parts))


def _party_rules(request: Request) -> list[str]:
    splits = {True: "may be split", False: "stays together", None: ""}
    return [
        counted(request.wheelchairs, "wheelchair") if request.wheelchairs > 1 else "",
        counted(request.stretchers, "stretcher") if request.stretchers > 1 else "",
        f"boards in {request.boarding_minutes} min" if request.boarding_minutes else "",
        f"rides at most {request.max_ride} min" if request.max_ride else "",
        f"a leg of the journey {quoted(request.journey)}" if request.journey else "",
        f"shares only with {quoted(request.share_group)}" if request.share_group else "",
        splits[request.split],
    ]


def _return_rules(request: Request) -> list[str]:
    estimate = "" if request.return_at is None else f", at about {clock(request.return_at)}"
    pin = request.pin("return")
    return [
        f"will ring for the return{estimate}" if request.will_call else "",
        f"returns to {request.return_to.name}" if request.return_to else "",
        f"returns in {pin or 'any vehicle'}" if pin != request.vehicle else "",
    ]


def _hours_of(vehicle: Vehicle) -> str:
    hourly = vehicle.cost_per_hour
    parts = [
        f"works {write_week(week_of(vehicle))}" if vehicle.week else "",
        *([] if vehicle.turns else _limits_of(vehicle)),
        *map(_describe_turn, vehicle.turns),
        f"has {', '.join(vehicle.features)}" if vehicle.features else "",
        "" if hourly is None else f"costs {parse_text(hourly)} an hour",
        *_places_of(vehicle),
        f"ends its day at {vehicle.end_place.name}" if vehicle.end_place else "",
        "" if vehicle.max_km is None else f"at most {parse_text(vehicle.max_km)} km a day",
        f"in service from {vehicle.in_service_from}" if vehicle.in_service_from else "",
        f"in service until {vehicle.in_service_until}" if vehicle.in_service_until else "",
    ]
    return "; ".join(filter(None, parts))


def _limits_of(shift: Vehicle | Turn) -> Iterator[str]:
    if pause := shift.pause:
        yield f"a break of {pause.minutes} min within {clock(pause.earliest)}-{clock(pause.latest)}"
    if shift.longest_day:
        yield f"at most {clock(shift.longest_day)} a day"


def _describe_turn(turn: Turn) -> str:
    days = write_weekdays(turn.weekdays) if turn.weekdays else ""
    hours = f"{clock(turn.start)}-{clock(turn.end)}"
    who = f"{turn.driver} drives" if turn.driver else "a turn"
    return ", ".join([" ".join(filter(None, [who, days, hours])), *_limits_of(turn)])


def _places_of(vehicle: Vehicle) -> Iterator[str]:
    if vehicle.wheelchair_places:
        folded = vehicle.seats_per_wheelchair
        folding = f", each folding {counted(folded, 'seat')} away" if folded else ""
        yield counted(vehicle.wheelchair_places, "wheelchair place") + folding
    if vehicle.stretcher_places:
        yield counted(vehicle.stretcher_places, "stretcher place")
