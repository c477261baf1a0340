"""A request's or a vehicle's constraints, and a route's halts, in words."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from dispatch.clock import MINUTES_PER_DAY, report_clock
from dispatch.io.reports.itinerary import PlaceVisit
from dispatch.io.reports.text.phrases import format_duration
from dispatch.model import Halt, Outage, Place, Plan, Request, Vehicle
from dispatch.text.language import local_number
from dispatch.text.message import tr


def request_constraints(request: Request, boarding_at: Place | None = None) -> str:
    """Return a request's constraints on one line, or an empty text if it has none.

    Where the party boards for its return, those that bear only on the way out are left out.
    """
    if boarding_at == request.destination != request.origin:
        request = replace(request, arrive_by=None, not_before=None, wait=False)
    return " · ".join(_request_constraints(request))


def vehicle_constraints(vehicle: Vehicle) -> str:
    """Return a vehicle's features, break, longest day, outages and recent km on one line."""
    return " · ".join(_vehicle_constraints(vehicle))


def unavailable_vehicles(plan: Plan) -> list[tuple[str, str]]:
    """Return the id of each vehicle that is out of service during its shift, with when and why."""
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
        "cargo": tr("cargo"),
        "four-wheel drive": tr("four-wheel drive"),
        "child seat": tr("child seat"),
        "air conditioning": tr("air conditioning"),
    }
    return ", ".join(names.get(each, each) for each in features)


def _request_constraints(request: Request) -> Iterator[str]:
    if request.is_essential:
        yield tr("essential")
    if request.not_before is not None:
        yield tr("pickup not before {time}", time=report_clock(request.not_before))
    if request.arrive_by is not None:
        yield tr("arrive by {time}", time=report_clock(request.arrive_by))
    if request.needs:
        yield tr("needs {features}", features=describe_features(request.needs))
    if request.vehicle:
        yield tr("pinned to {id}", id=request.vehicle)
    if request.wait and request.return_at is not None:
        yield tr("the vehicle waits")
    if request.alone:
        yield tr("rides alone")


def _vehicle_constraints(vehicle: Vehicle) -> Iterator[str]:
    if vehicle.features:
        yield describe_features(vehicle.features)
    if pause := vehicle.pause:
        yield tr(
            "break of {length} between {start} and {end}",
            length=format_duration(pause.minutes),
            start=report_clock(pause.earliest),
            end=report_clock(pause.latest),
        )
    if vehicle.longest_day:
        yield tr("longest day {length}", length=format_duration(vehicle.longest_day))
    yield from _describe_outages(vehicle, vehicle.outages)
    if vehicle.recent_km:
        yield tr("{km} km lately", km=local_number(vehicle.recent_km))


def _describe_outages(vehicle: Vehicle, outages: Iterable[Outage]) -> Iterator[str]:
    for outage in outages:
        if outage.start < vehicle.shift_end and outage.end > vehicle.shift_start:
            period = _outage_period(outage, max(vehicle.shift_end, MINUTES_PER_DAY))
            reason = tr("broken down") if outage.cause == "breakdown" else outage.reason
            yield f"{period} ({reason})" if reason else period


def _outage_period(outage: Outage, end_of_day: int) -> str:
    start, end = report_clock(outage.start), report_clock(outage.end)
    if outage.cause == "day_off":
        return tr("does not work on this weekday")
    if outage.end >= end_of_day:
        all_day = tr("out of service all day")
        return tr("out of service from {start}", start=start) if outage.start else all_day
    if not outage.start:
        return tr("out of service until {end}", end=end)
    return tr("out of service from {start} to {end}", start=start, end=end)
