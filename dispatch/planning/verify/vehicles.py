"""Checks each vehicle's driving times, load, hours, break and outages."""

import math
from collections.abc import Collection, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from dispatch.clock import clock
from dispatch.model import (
    END_OF_PLAN,
    Flag,
    FlagKind,
    Halt,
    Place,
    Plan,
    Request,
    Route,
    Stop,
    Vehicle,
)
from dispatch.planning.verify.exact_drives import ExactDrives
from dispatch.planning.verify.finding import Finding


class _Stay(NamedTuple):
    """A stay is a period in which the vehicle stands still."""

    kind: str  # that of a halt, "stop", or "end" for an end place
    place: Place
    start: float
    end: float
    is_empty: bool


def vehicle_findings(plan: Plan, drives: ExactDrives) -> Iterator[Finding]:
    """Yield the broken rules that concern vehicles."""
    for route in plan.routes:
        faults = [
            *_driving_faults(route, drives),
            *_load_faults(route),
            *_end_faults(route, drives),
        ]
        found = [*map(Finding, faults), *_hours_findings(route)]
        if route.vehicle.pause or route.vehicle.outages:
            stays = list(_stays(route, drives))
            found += [*_break_findings(route, stays), *_outage_findings(route, stays)]
        yield from (Finding(f"{route.vehicle.id}: {message}", flag) for message, flag in found)


def _driving_faults(route: Route, drives: ExactDrives) -> Iterator[str]:
    if not route.stops and not route.settled:
        yield "has a route without stops"
    if route.leaves_base < route.vehicle.shift_start:
        yield "leaves its base before its shift"
    times = [route.leaves_base, *(each.time for each in route.entries), route.back_at_base]
    stays = [0, *(each.minutes for each in route.entries)]
    gaps = list(zip(pairwise(route.places), pairwise(times), stays, strict=False))
    # Settled drives were timed with an earlier plan's travel figures, so they are not checked.
    settled = len(gaps) if 0 < route.settled == len(route.entries) else route.settled
    for (here, there), (time, due), minutes in gaps[settled:]:
        if drives.arrival(here, there, time + minutes) > due:
            yield f"cannot reach {there.name} by {clock(due)}"


def _load_faults(route: Route) -> Iterator[str]:
    aboard: dict[str, Stop] = {}
    for stop in route.stops:
        request = stop.party
        if stop.action == "dropoff":
            if not aboard.pop(stop.leg_id, None):
                yield f"{request.id} {stop.leg} is dropped off without being aboard"
            continue
        aboard[stop.leg_id] = stop
        parties = [each.party for each in aboard.values()]
        yield from (
            f"{fault} at {clock(stop.time)}" for fault in _overloads(route.vehicle, parties)
        )
        if len(parties) > 1 and any(each.alone for each in parties):
            yield f"is shared at {clock(stop.time)} with a party that must ride alone"
        if len({each.share_group.casefold() for each in parties}) > 1:
            yield f"mixes groups that may not share at {clock(stop.time)}"
        if lacking := set(request.needs) - set(route.vehicle.features):
            yield f"lacks {', '.join(sorted(lacking))} for {request.id}"
    for stop in aboard.values():
        yield f"{stop.request.id} {stop.leg} is never dropped off"


def _overloads(vehicle: Vehicle, parties: Collection[Request]) -> Iterator[str]:
    seats, seated = vehicle.seats, sum(each.passengers for each in parties)
    if vehicle.wheelchair_places is not None:
        wheelchairs = sum(each.wheelchairs for each in parties)
        seats, seated = seats - wheelchairs * vehicle.seats_per_wheelchair, seated - wheelchairs
        if wheelchairs > vehicle.wheelchair_places:
            yield "has more wheelchairs than places"
    if vehicle.stretcher_places is not None:
        stretchers = sum(each.stretchers for each in parties)
        seated -= stretchers
        if stretchers > vehicle.stretcher_places:
            yield "has more stretchers than places"
    if seated > seats:
        yield "has more passengers than seats"


def _end_faults(route: Route, drives: ExactDrives) -> Iterator[str]:
    """Check that only an outage late in the shift keeps a vehicle from its end place."""
    vehicle = route.vehicle
    if route.ends_at_base and vehicle.end_place and route.settled < len(route.entries):
        drive = drives.slowest(vehicle.base, vehicle.end_place, 0, END_OF_PLAN)
        needed = 2 * drive + vehicle.pause.minutes if vehicle.pause else drive
        if not any(each.end + needed >= vehicle.shift_end for each in vehicle.outages):
            yield f"does not end its day at {vehicle.end_place.name}"


def _hours_findings(route: Route) -> Iterator[Finding]:
    vehicle, back = route.vehicle, route.back_at_base
    if back > vehicle.shift_end:
        flag = _flag("overtime", route, back, back - vehicle.shift_end)
        yield Finding("is back at its base after its shift", flag)
    if vehicle.longest_day and (over := back - route.leaves_base - vehicle.longest_day) > 0:
        yield Finding("works more than its longest day", _flag("overtime", route, back, over))


def _stays(route: Route, drives: ExactDrives) -> Iterator[_Stay]:
    base, entries, aboard = route.vehicle.base, route.entries, 0
    yield _Stay("base", base, -math.inf, route.leaves_base, True)
    ahead = [*((each.place, each.time) for each in entries[1:]), (route.end, route.back_at_base)]
    for entry, (place, due) in zip(entries, ahead, strict=False):
        if isinstance(entry, Stop):
            aboard += 1 if entry.action == "pickup" else -1
        leaves: float = drives.departure(entry.place, place, due)
        if route.ends_in_breakdown and entry is entries[-1]:
            leaves = math.inf
        kind = entry.kind if isinstance(entry, Halt) else "stop"
        free_from = entry.time + (entry.minutes if isinstance(entry, Stop) else 0)
        yield _Stay(kind, entry.place, free_from, leaves, not aboard)
    if not route.ends_in_breakdown:
        yield _Stay(
            "base" if route.end == base else "end", route.end, route.back_at_base, math.inf, True
        )


def _break_findings(route: Route, stays: list[_Stay]) -> Iterator[Finding]:
    """Check the driver's break. Time at the base, or beside a broken vehicle, counts as one."""
    if not (pause := route.vehicle.pause):
        return
    if any(stay.kind == "break" and not stay.is_empty for stay in stays):
        yield Finding("takes its break with people aboard")
    rests = (stay for stay in stays if stay.kind in ("break", "base", "end", "breakdown"))
    periods = ((max(stay.start, pause.earliest), stay.end) for stay in rests if stay.is_empty)
    start = int(next((at for at, end in periods if at + pause.minutes <= end), route.back_at_base))
    if (late := start + pause.minutes - pause.latest) > 0:
        yield Finding("has no break within its window", _flag("late_break", route, start, late))


def _outage_findings(route: Route, stays: list[_Stay]) -> Iterator[Finding]:
    base, is_over = route.vehicle.base, route.settled >= len(route.entries)
    # A vehicle that has broken down, or has finished at its end place, stays where it is.
    parked = [(stay.start, stay.end) for stay in stays if stay.kind in ("breakdown", "base")]
    if stays[-1].kind == "end":
        parked.append((max(stays[-1].start, 0 if is_over else route.vehicle.shift_end), math.inf))
    for is_home, together in groupby(stays, lambda stay: stay.is_empty and stay.place == base):
        run = list(together)
        parked += [(run[0].start, run[-1].end)] * is_home
    for outage in route.vehicle.outages:
        arrives = min((at for at, end in parked if end >= outage.end), default=route.back_at_base)
        if arrives > outage.start:
            flag = _flag("late_for_outage", route, int(arrives), int(arrives - outage.start))
            yield Finding(f"is at work while out of service from {clock(outage.start)}", flag)


def _flag(kind: FlagKind, route: Route, time: int, minutes: int) -> Flag:
    return Flag(kind=kind, vehicle=route.vehicle.id, time=time, minutes=minutes)
