"""A request's or a vehicle's constraints, and a route's halts, in words."""

from collections.abc import Iterable, Iterator

from dispatch.clock import MINUTES_PER_DAY, report_clock
from dispatch.io.reports.itinerary import PlaceVisit
from dispatch.io.reports.text.phrases import format_duration, format_range
from dispatch.model import (
    STRETCHER,
    WHEELCHAIR,
    Halt,
    LegKind,
    Outage,
    Plan,
    Request,
    Route,
    Vehicle,
)
from dispatch.text.habits import local_distance
from dispatch.text.message import tr


def request_constraints(request: Request, boarding_for: LegKind | None = None) -> str:
    """Return a request's constraints on one line, or an empty text if it has none.

    Where the party boards for a leg, only those are given that bear on that ride and that a run
    sheet does not show in another way.
    """
    parts = _ride_constraints(request, boarding_for)
    return " · ".join(parts if boarding_for else [*parts, *_booking_constraints(request)])


def vehicle_constraints(vehicle: Vehicle) -> str:
    """Return a vehicle's features, hours, limits, outages and recent mileage on one line."""
    return " · ".join(_vehicle_constraints(vehicle))


def unavailable_vehicles(plan: Plan) -> list[tuple[str, str]]:
    """Return the id of each vehicle that is not free for all of its shift, with when and why."""
    outages = (
        (each.id, "; ".join(_describe_outages(each, each.outages))) for each in plan.day.vehicles
    )
    return [(id, text) for id, text in outages if text]


def describe_halt(halt: Halt) -> str:
    """Return a halt's label on a run sheet."""
    return {
        "break": tr("Break, {length}", length=format_duration(halt.minutes)),
        "base": tr("Back to base"),
        "call": tr("Pickup called off"),
        "breakdown": tr("Broken down"),
    }[halt.kind]


def describe_route_end(visit: PlaceVisit, route: Route) -> str:
    """Return the label of a run sheet's first or last line."""
    if visit.path_index is None:
        return tr("Leave base")
    return tr("Back at base") if route.end == route.vehicle.base else tr("Day ends")


def outages_during(visit: PlaceVisit, vehicle: Vehicle) -> str:
    """Return the outages that a return to the base is spent in, or else an empty text."""
    if visit.leaves_again is None or not visit.halt or visit.halt.kind != "base":
        return ""
    start, end = visit.time, visit.leaves_again
    during = (each for each in vehicle.outages if each.start < end and each.end > start)
    return "; ".join(_describe_outages(vehicle, during))


def describe_features(features: tuple[str, ...]) -> str:
    """Return a list of features, translating the usual ones, which the reader names in English."""
    names = {
        "wheelchair": tr("wheelchair"),
        "stretcher": tr("stretcher"),
        "cargo": tr("cargo"),
        "four-wheel drive": tr("four-wheel drive"),
        "child seat": tr("child seat"),
        "air conditioning": tr("air conditioning"),
    }
    return ", ".join(names.get(each, each) for each in features)


def _ride_constraints(request: Request, leg: LegKind | None) -> Iterator[str]:
    goes_out = leg != "return"
    if request.is_essential:
        yield tr("essential")
    if goes_out and request.not_before is not None:
        yield tr("pickup not before {time}", time=report_clock(request.not_before))
    if goes_out and request.arrive_by is not None:
        yield tr("arrive by {time}", time=report_clock(request.arrive_by))
    if needs := _describe_needs(request):
        yield tr("needs {features}", features=needs)
    if pin := request.pin(leg or "outbound"):
        yield tr("pinned to {id}", id=pin)
    if goes_out and request.wait and request.return_at is not None:
        yield tr("the vehicle waits")
    yield from _sharing_constraints(request)
    if request.return_to and request.return_to != request.origin:
        yield tr("returns to {place}", place=request.return_to.name)


def _sharing_constraints(request: Request) -> Iterator[str]:
    if request.alone:
        yield tr("rides alone")
    if request.share_group:
        yield tr("shares only with {group}", group=request.share_group)
    if request.max_ride:
        yield tr("rides at most {length}", length=format_duration(request.max_ride))


def _booking_constraints(request: Request) -> Iterator[str]:
    if (pin := request.pin("return")) != request.vehicle:
        yield tr("return pinned to {id}", id=pin) if pin else tr("return in any vehicle")
    if request.will_call:
        yield tr("will ring for the return")
    if request.boarding_minutes:
        yield tr("boarding {length}", length=format_duration(request.boarding_minutes))
    if request.split:
        yield tr("may be split")


def _describe_needs(request: Request) -> str:
    counts = {WHEELCHAIR: request.wheelchairs, STRETCHER: request.stretchers}
    return ", ".join(
        describe_features((need,)) + (f" ({counts[need]})" if counts.get(need, 1) > 1 else "")
        for need in request.needs
    )


def _vehicle_constraints(vehicle: Vehicle) -> Iterator[str]:
    if vehicle.turn:
        start, end = report_clock(vehicle.shift_start), report_clock(vehicle.shift_end)
        yield tr("turn from {start} to {end}", start=start, end=end)
    counted = {WHEELCHAIR: vehicle.wheelchair_places, STRETCHER: vehicle.stretcher_places}
    if features := tuple(each for each in vehicle.features if not counted.get(each)):
        yield describe_features(features)
    if pause := vehicle.pause:
        yield tr(
            "break of {length} between {start} and {end}",
            length=format_duration(pause.minutes),
            start=report_clock(pause.earliest),
            end=report_clock(pause.latest),
        )
    if vehicle.longest_day:
        yield tr("longest day {length}", length=format_duration(vehicle.longest_day))
    if vehicle.max_km is not None:
        yield tr("range {distance} a day", distance=format_range(vehicle.max_km))
    yield from _describe_outages(vehicle, vehicle.outages)
    if vehicle.recent_km:
        yield tr("{distance} lately", distance=local_distance(vehicle.recent_km, 0))


def _describe_outages(vehicle: Vehicle, outages: Iterable[Outage]) -> Iterator[str]:
    for outage in sorted(outages, key=lambda each: each.start):
        if outage.start < vehicle.shift_end and outage.end > vehicle.shift_start:
            period = _outage_period(outage, max(vehicle.shift_end, MINUTES_PER_DAY))
            reason = tr("broken down") if outage.cause == "breakdown" else outage.reason
            yield f"{period} ({reason})" if reason else period


def _outage_period(outage: Outage, end_of_day: int) -> str:
    start, end = report_clock(outage.start), report_clock(outage.end)
    if outage.cause == "day_off":
        return tr("does not work on this weekday")
    if outage.cause == "shift_gap":
        return tr("split shift, off duty from {start} to {end}", start=start, end=end)
    if outage.cause == "still_out":
        return tr("still out from last night until {end}", end=end)
    state = tr("driver away") if outage.cause == "driver_away" else tr("out of service")
    if outage.end >= end_of_day:
        all_day = tr("{state} all day", state=state)
        return tr("{state} from {start}", state=state, start=start) if outage.start else all_day
    if not outage.start:
        return tr("{state} until {end}", state=state, end=end)
    return tr("{state} from {start} to {end}", state=state, start=start, end=end)
