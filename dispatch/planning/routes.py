"""Joins each duty's history and its newly timed stops into a route."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from dispatch.model import Halt, Route, Stop
from dispatch.planning.duties import Duty, Entry, is_idle_halt
from dispatch.planning.timetable import BaseVisit, BreakVisit, Schedule, timetable
from dispatch.planning.workload import Sequences, Visit, Workload
from dispatch.travel.source import Travel


def timed_routes(work: Workload, sequences: Sequences) -> tuple[Route, ...]:
    """Return a timed route for each duty that has stops to make or has already left its base."""
    routes = []
    for duty, sequence in zip(work.duties, sequences, strict=True):
        visits = list(work.visits(sequence))
        if any(isinstance(each, Visit) for each in visits) or _must_return_to_base(duty):
            schedule, back = timetable(duty, visits, work.rules, work.travel)
            routes.append(_continued(duty, schedule, back, work.travel))
        elif duty.history:
            routes.append(_finished(duty, work.travel))
    return tuple(routes)


def _finished(duty: Duty, travel: Travel) -> Route:
    """Return the route of a duty that has nothing more to do.

    Its last halt at the base is implied, and so left out, unless it follows a breakdown.
    """
    *earlier, last = duty.history
    if (
        isinstance(last, Halt)
        and last.kind == "break"
        and earlier
        and earlier[-1].place == last.place
    ):
        *earlier, last = earlier  # the rest of the day is free
    if not is_idle_halt(last):  # it has stopped at its base for something else
        rest = last.minutes if isinstance(last, Halt) else 0
        return _route(duty, [*earlier, replace(last, wait=rest)], last.time + rest, travel)
    shorter = _route(duty, earlier or [last], last.time, travel)
    keeps_last_halt = duty.is_broken or shorter.ends_in_breakdown
    return _route(duty, [*earlier, last], last.time, travel) if keeps_last_halt else shorter


def _must_return_to_base(duty: Duty) -> bool:
    if duty.is_broken:
        return duty.hours.start < duty.until
    return duty.start_place != duty.vehicle.base


def _continued(duty: Duty, schedule: Schedule, back: int, travel: Travel) -> Route:
    """Return the route that continues the duty's history with the schedule, with its waits."""
    entries = [*duty.history, *_as_entries(schedule)]
    if duty.is_broken and not schedule:  # without this halt it would end at the breakdown
        entries.append(Halt(kind="base", time=back, place=duty.vehicle.base))
    ahead = [*((entry.place, entry.time) for entry in entries[1:]), (duty.vehicle.base, back)]
    for position in range(max(len(duty.history) - 1, 0), len(entries)):
        entry, (place, due) = entries[position], ahead[position]
        moves_on = due - travel.between(entry.place, place).minutes
        entries[position] = replace(entry, wait=moves_on - entry.time)
    return _route(duty, entries, back, travel)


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
            )
        elif isinstance(visit, BreakVisit):
            yield Halt(kind="break", time=time, place=visit.place, minutes=visit.pause.minutes)
        elif isinstance(visit, BaseVisit) or visit.is_start:
            yield Halt(kind="base", time=time, place=visit.place)


def _route(duty: Duty, entries: Sequence[Entry], back: int, travel: Travel) -> Route:
    stops: list[Stop] = []
    halts: list[Halt] = []
    for entry in entries:
        if isinstance(entry, Stop):
            stops.append(entry)
        else:
            halts.append(replace(entry, after=len(stops)))
    leaves = entries[0].time - travel.between(duty.vehicle.base, entries[0].place).minutes
    route = Route(
        vehicle=duty.vehicle,
        stops=tuple(stops),
        halts=tuple(halts),
        leaves_base=leaves if duty.left_base is None else duty.left_base,
        back_at_base=back,
        distance_km=0,
        settled=min(len(duty.history), len(entries)),
    )
    km = sum(travel.between(*ends).km for ends in pairwise(route.places))
    out, extra = _minutes_out(route, travel), _rider_minutes(route, travel)
    return replace(route, distance_km=km, minutes_out=out, rider_minutes=extra)


def _minutes_out(route: Route, travel: Travel) -> int:
    """Return the minutes from each entry to the next, less breaks and waits empty at the base.

    An empty vehicle that drives to or from its base is taken to do its waiting there.
    """
    times = [route.leaves_base, *(each.time for each in route.entries), route.back_at_base]
    drives = zip([None, *route.entries], pairwise(route.places), pairwise(times), strict=False)
    total = aboard = 0
    for entry, (here, there), (time, due) in drives:
        if isinstance(entry, Stop):
            aboard += 1 if entry.action == "pickup" else -1
        if not aboard and route.vehicle.base in (here, there):
            total += travel.between(here, there).minutes
        else:
            total += due - time - (entry.minutes if isinstance(entry, Halt) else 0)
    return total


def _rider_minutes(route: Route, travel: Travel) -> int:
    pickups: dict[str, Stop] = {}
    total = 0
    for stop in route.stops:
        if stop.action == "pickup":
            pickups[stop.leg_id] = stop
        else:
            pickup = pickups[stop.leg_id]
            direct = travel.between(pickup.place, stop.place).minutes
            total += stop.passengers * max(stop.time - pickup.time - direct, 0)
    return total
