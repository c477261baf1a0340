"""Joins each duty's history and its newly timed stops into a route."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from dispatch.model import Halt, Place, Route, Stop
from dispatch.planning.drives import Drives
from dispatch.planning.duties import Duty, Entry, is_idle_halt
from dispatch.planning.timetable import BaseVisit, BreakVisit, Schedule, timetable
from dispatch.planning.workload import Sequences, Visit, Workload


def timed_routes(work: Workload, sequences: Sequences) -> tuple[Route, ...]:
    """Return a timed route for each duty that has stops to make or has already left its base."""
    routes = []
    for duty, sequence in zip(work.duties, sequences, strict=True):
        visits = list(work.visits(sequence))
        if any(isinstance(each, Visit) for each in visits) or _must_drive_home(duty):
            schedule, back = timetable(duty, visits, work.rules, work.drives)
            routes.append(_continued(duty, schedule, back, work.drives))
        elif duty.history:
            routes.append(_finished(duty, work.drives))
    return tuple(routes)


def _finished(duty: Duty, drives: Drives) -> Route:
    """Return the route of a duty that has nothing more to do.

    Its last halt at the base is implied, and so left out, unless it follows a breakdown.
    """
    *earlier, last = duty.history
    if not duty.is_broken:
        duty = replace(duty, end_place=last.place)
    if (
        isinstance(last, Halt)
        and last.kind == "break"
        and earlier
        and earlier[-1].place == last.place
    ):
        *earlier, last = earlier  # the rest of the day is free
    if not is_idle_halt(last):  # it has stopped at its base for something else
        rest = last.minutes
        return _route(duty, [*earlier, replace(last, wait=rest)], last.time + rest, drives)
    shorter = _route(duty, earlier or [last], last.time, drives)
    keeps_last_halt = duty.is_broken or shorter.ends_in_breakdown
    return _route(duty, [*earlier, last], last.time, drives) if keeps_last_halt else shorter


def _must_drive_home(duty: Duty) -> bool:
    if duty.is_broken:
        return duty.hours.start < duty.until
    is_home = duty.is_idle and duty.start_place == duty.vehicle.end_place
    return duty.start_place != duty.end_place and bool(duty.history) and not is_home


def _continued(duty: Duty, schedule: Schedule, back: int, drives: Drives) -> Route:
    """Return the route that continues the duty's history with the schedule, with its waits."""
    entries = [*duty.history, *_as_entries(schedule)]
    if duty.is_broken and not schedule:  # without this halt it would end at the breakdown
        entries.append(Halt(kind="base", time=back, place=duty.end_place))
    entries = with_waits(entries, len(duty.history), (duty.end_place, back), drives)
    return _route(duty, entries, back, drives)


def with_waits(
    entries: Sequence[Entry], settled: int, end: tuple[Place, int], drives: Drives
) -> list[Entry]:
    """Return the entries, each left just in time for the next, from the last `settled` one on."""
    result, ahead = list(entries), [*((entry.place, entry.time) for entry in entries[1:]), end]
    for position in range(max(settled - 1, 0), len(entries)):
        entry, (place, due) = entries[position], ahead[position]
        moves_on = due - drives.arriving(entry.place, place, due)
        result[position] = replace(entry, wait=moves_on - entry.time)
    return result


def stops_and_halts(entries: Sequence[Entry]) -> tuple[tuple[Stop, ...], tuple[Halt, ...]]:
    """Return the entries as a route holds them."""
    stops: list[Stop] = []
    halts: list[Halt] = []
    for entry in entries:
        if isinstance(entry, Stop):
            stops.append(entry)
        else:
            halts.append(replace(entry, after=len(stops)))
    return tuple(stops), tuple(halts)


def _as_entries(schedule: Schedule) -> Iterator[Entry]:
    for visit, time in schedule:
        if isinstance(visit, Visit):
            yield Stop(
                time=time,
                place=visit.place,
                action=visit.action,
                request=visit.leg.request,
                leg=visit.leg.kind,
                is_transfer=visit.leg.is_transfer and visit.action == "pickup",
                minutes=visit.leg.boarding,
                part=visit.leg.part,
            )
        elif isinstance(visit, BreakVisit):
            yield Halt(kind="break", time=time, place=visit.place, minutes=visit.pause.minutes)
        elif isinstance(visit, BaseVisit) or visit.is_start:
            yield Halt(kind="base", time=time, place=visit.place)


def _route(duty: Duty, entries: Sequence[Entry], back: int, drives: Drives) -> Route:
    stops, halts = stops_and_halts(entries)
    leaves = entries[0].time - drives.arriving(duty.vehicle.base, entries[0].place, entries[0].time)
    route = Route(
        vehicle=duty.vehicle,
        stops=stops,
        halts=halts,
        leaves_base=leaves if duty.left_base is None else duty.left_base,
        back_at_base=back,
        distance_km=0,
        settled=min(len(duty.history), len(entries)),
        ends_at_base=duty.vehicle.end_place not in (None, duty.end_place),
    )
    km = sum(drives.travel.between(*ends).km for ends in pairwise(route.places))
    out, extra = _minutes_out(route, drives), _rider_minutes(route, drives)
    return replace(route, distance_km=km, minutes_out=out, rider_minutes=extra)


def _minutes_out(route: Route, drives: Drives) -> int:
    """Return the minutes from each entry to the next, less breaks and waits empty at the base.

    An empty vehicle that drives to or from its base is taken to do its waiting there. Getting off
    is not waiting.
    """
    times = [route.leaves_base, *(each.time for each in route.entries), route.back_at_base]
    gaps = zip([None, *route.entries], pairwise(route.places), pairwise(times), strict=False)
    total = aboard = 0
    for entry, (here, there), (time, due) in gaps:
        if isinstance(entry, Stop):
            aboard += 1 if entry.action == "pickup" else -1
        if not aboard and route.vehicle.base in (here, there):
            total += drives.arriving(here, there, due)
            total += entry.minutes if isinstance(entry, Stop) else 0
        else:
            total += due - time - (entry.minutes if isinstance(entry, Halt) else 0)
    return total


def _rider_minutes(route: Route, drives: Drives) -> int:
    pickups: dict[str, Stop] = {}
    total = 0
    for stop in route.stops:
        if stop.action == "pickup":
            pickups[stop.leg_id] = stop
        else:
            pickup = pickups[stop.leg_id]
            sets_off = pickup.time + pickup.minutes
            direct = drives.leaving(pickup.place, stop.place, sets_off)
            total += stop.passengers * max(stop.time - sets_off - direct, 0)
    return total
