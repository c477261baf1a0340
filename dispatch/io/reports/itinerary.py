"""Views of a plan's routes: visits to places, the time between them, and each party's rides."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, zip_longest
from typing import Literal, NamedTuple

from dispatch.io.reports.wall_clock import minutes_between, time_after
from dispatch.model import ClockChange, Halt, LegKind, Place, Plan, Request, Route, Stop, Vehicle


@dataclass(frozen=True, kw_only=True)
class PlaceVisit:
    """One line of a run sheet: the stops made at one place and time, a halt, its start or its end.

    Attributes:
        number: Counts the route's visits that have stops, from 1. None for the others.
        aboard: The pickups of the parties that are in the vehicle when it leaves.
        wait: The minutes until the vehicle moves on, of which the first `boarding` are for getting
            on or off.
        path_index: Which of the route's `paths` leads here. None if no drive does.
        stays_on: Whether the vehicle does not leave when `wait` is over, as when a halt at the
            same place comes next.
        is_at_base: Whether the vehicle then stands empty at its own base.
        awaits_call: Whether the next drive is only to fetch an open return.
        leaves_again: Of a halt at the base between two trips, the time at which the stay ends.
        no_shows: Of a "call" halt, the parties that were not there.
        was_not_ready: Of a "call" halt, whether a party there has since been put off.
    """

    number: int | None = None
    time: int
    place: Place
    dropoffs: tuple[Stop, ...] = ()
    pickups: tuple[Stop, ...] = ()
    aboard: tuple[Stop, ...] = ()
    wait: int = 0
    boarding: int = 0
    path_index: int | None = None
    halt: Halt | None = None
    stays_on: bool = False
    is_at_base: bool = False
    awaits_call: bool = False
    leaves_again: int | None = None
    no_shows: tuple[Request, ...] = ()
    was_not_ready: bool = False
    clock_change: ClockChange | None = None

    @property
    def passengers(self) -> int:
        """The number of people in the vehicle when it leaves."""
        return sum(stop.passengers for stop in self.aboard)

    @property
    def departure(self) -> int:
        """The time at which the wait is over."""
        return self.time_after(self.wait)

    @property
    def waiting(self) -> int:
        """The minutes of the wait that are left once everybody has got on or off."""
        return self.wait - self.boarding

    @property
    def is_unconfirmed(self) -> bool:
        """Whether it is made only for open returns."""
        stops = *self.dropoffs, *self.pickups
        return bool(stops) and all(stop.is_unconfirmed for stop in stops)

    def time_after(self, minutes: int) -> int:
        """Return what the clock shows so many minutes into the visit."""
        return time_after(self.time, minutes, self.clock_change)


class TimeSegment(NamedTuple):
    """A period in which a vehicle does one thing."""

    start: int
    end: int
    kind: Literal["carrying", "empty", "waiting", "resting", "boarding"]
    visit_index: int  # of the visit that it belongs to or drives away from


class TimeTotals(NamedTuple):
    """The sums of some routes' figures of the same names."""

    minutes_out: int
    rider_minutes: int


class ServedLeg(NamedTuple):
    """A party's ride from a pickup to a drop-off, and the vehicle that sets it down."""

    vehicle: Vehicle
    pickup: Stop
    dropoff: Stop
    earlier_vehicles: tuple[Vehicle, ...] = ()  # that carried it until they broke down

    @property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """Every vehicle that carries the party, in order."""
        return *self.earlier_vehicles, self.vehicle


ServedRequests = dict[str, dict[LegKind, list[ServedLeg]]]  # a ride for each part of the party


def planned_visits(route: Route, plan: Plan) -> list[PlaceVisit]:
    """Return the visits of one of a plan's routes, with the no-shows that have been reported."""
    visits = [
        replace(each, was_not_ready=True) if _is_put_off(each, plan) else each
        for each in route_visits(route, plan.day.clock_change)
    ]
    for no_show in plan.overrules.no_shows:
        calls = [
            index
            for index, visit in enumerate(visits)
            if visit.halt and visit.halt.kind == "call"
            if (route.vehicle.id, visit.time) == (no_show.vehicle, no_show.time)
        ]
        if calls:  # several parties that were due together may have a halt each
            index = min(calls, key=lambda each: len(visits[each].no_shows))
            visits[index] = replace(
                visits[index], no_shows=(*visits[index].no_shows, no_show.request)
            )
    return visits


def _is_put_off(visit: PlaceVisit, plan: Plan) -> bool:
    """Return whether it is a "call" halt at a place where a party is ready only later."""
    if not (plan.revision and visit.halt and visit.halt.kind == "call"):
        return False
    ready = [(each.request, each.leg, each.time) for each in plan.revision.overrules.ready]
    ready += [(id, "return", time) for id, time in plan.revision.called_in]
    requests = {each.id: each for each in plan.day.requests}
    return any(t > visit.time and requests[id].ends(leg)[0] == visit.place for id, leg, t in ready)


def route_visits(route: Route, clock_change: ClockChange | None = None) -> list[PlaceVisit]:
    """Return a route's visits, from leaving the base to reaching its end or breaking down.

    Each stay at the base between two trips begins with one "base" halt, whether the route has none
    there or several.
    """
    start, *rest = _visits_as_planned(route, clock_change)
    runs = [list(run) for _, run in groupby(rest, _is_parked)]
    visits = [start]
    for run, following in zip_longest(runs, runs[1:]):
        if not _is_parked(run[0]):
            visits += run
        elif following and not _is_breakdown(following[0], at=run[0].place):
            visits += _base_stay(run)
        else:  # it ends its day there, or breaks down
            visits += (replace(each, stays_on=True) for each in run)
    for index, (visit, after) in enumerate(pairwise(visits)):
        if after.is_unconfirmed and after.pickups and after.place != visit.place:
            visits[index] = replace(visit, awaits_call=True)
    return visits


def _is_parked(visit: PlaceVisit) -> bool:
    return visit.is_at_base and (not visit.halt or visit.halt.kind in ("base", "break"))


def _is_breakdown(visit: PlaceVisit, at: Place) -> bool:
    return visit.place == at and visit.halt is not None and visit.halt.kind == "breakdown"


def _base_stay(run: list[PlaceVisit]) -> list[PlaceVisit]:
    """Return consecutive visits at the base as any drop-off, a "base" halt, and any break."""
    first, leaves = run[0], run[-1].departure
    stops = [each for each in run if not each.halt]
    arrives = stops[-1].time_after(stops[-1].boarding) if stops else first.time
    if stops and leaves == arrives:
        return stops
    breaks = [each for each in run if each.halt and each.halt.kind == "break"]
    home = PlaceVisit(
        time=arrives,
        place=first.place,
        path_index=None if stops else first.path_index,
        halt=Halt(kind="base", time=arrives, place=first.place),
        is_at_base=True,
        clock_change=first.clock_change,
    )
    halts = [home, *(replace(each, path_index=None) for each in breaks)]
    ends = [*(each.time for each in breaks), leaves]
    waits = (
        minutes_between(h.time, end, h.clock_change) for h, end in zip(halts, ends, strict=True)
    )
    return [
        *stops[:-1],
        *(replace(each, wait=each.boarding, stays_on=True) for each in stops[-1:]),
        *(
            replace(each, wait=wait, stays_on=each is not halts[-1], leaves_again=leaves)
            for each, wait in zip(halts, waits, strict=True)
        ),
    ]


def _visits_as_planned(route: Route, clock_change: ClockChange | None) -> list[PlaceVisit]:
    base = route.vehicle.base
    visits = [PlaceVisit(time=route.leaves_base, place=base)]
    aboard: dict[str, Stop] = {}
    path_index = number = 0
    for _, group in groupby(route.entries, _visit_key):
        entries = list(group)
        stops, last = [each for each in entries if isinstance(each, Stop)], entries[-1]
        for stop in stops:
            if stop.action == "pickup":
                aboard[stop.leg_id] = stop
            else:
                del aboard[stop.leg_id]
        if stops:
            number += 1
        before = visits[-1]
        if last.place == before.place and (not stops or before.wait == before.boarding > 0):
            visits[-1] = replace(before, stays_on=True)
        visit = PlaceVisit(
            number=number if stops else None,
            time=last.time,
            place=last.place,
            dropoffs=tuple(stop for stop in stops if stop.action == "dropoff"),
            pickups=tuple(stop for stop in stops if stop.action == "pickup"),
            aboard=tuple(aboard.values()),
            wait=last.wait,
            boarding=min(stops[-1].minutes, last.wait) if stops else 0,
            path_index=path_index,
            halt=last if isinstance(last, Halt) else None,
            is_at_base=last.place == base and not aboard,
            clock_change=clock_change,
        )
        visits.append(visit)
        path_index += len(entries)
    end = PlaceVisit(
        time=route.back_at_base,
        place=route.end,
        path_index=path_index,
        is_at_base=route.end == base,
    )
    return visits if route.ends_in_breakdown else [*visits, end]


def time_segments(visits: list[PlaceVisit]) -> Iterator[TimeSegment]:
    """Yield the boarding, breaks, waits and drives of a route, but for those of no length."""
    for index, (visit, following) in enumerate(pairwise(visits)):
        waits_from = visit.time_after(visit.halt.minutes if visit.halt else visit.boarding)
        leaves = visit.departure
        segments = (
            TimeSegment(visit.time, waits_from, "resting" if visit.halt else "boarding", index),
            TimeSegment(waits_from, leaves, "waiting", index),
            TimeSegment(leaves, following.time, "carrying" if visit.aboard else "empty", index),
        )
        yield from (each for each in segments if each.start < each.end)


def roadside_waits(route: Route, change: ClockChange | None) -> Iterator[tuple[int, Place]]:
    """Yield the minutes and place of each wait away from the base that no party has asked for."""
    visits = route_visits(route, change)
    for start, end, kind, index in time_segments(visits):
        if kind == "waiting" and not visits[index].is_at_base:
            boarding = next((each.pickups for each in visits[index + 1 :] if each.number), ())
            if not any(stop.request.wait and stop.leg == "return" for stop in boarding):
                yield minutes_between(start, end, change), visits[index].place


def time_totals(routes: Sequence[Route]) -> TimeTotals | None:
    """Return the routes' time out and aboard, or None if their plan was saved without it."""
    if any(route.minutes_out is None for route in routes):
        return None
    out = sum(route.minutes_out or 0 for route in routes)
    return TimeTotals(out, sum(route.rider_minutes or 0 for route in routes))


def vehicles_used(plan: Plan) -> int:
    """Return the number of vehicles that have a route, however many turns they work."""
    return len({route.vehicle.id for route in plan.routes})


def pair_stops(route: Route) -> Iterator[tuple[int, int]]:
    """Yield the indices in `route.stops` of each pickup and its drop-off, in drop-off order."""
    pickups: dict[str, int] = {}
    for index, stop in enumerate(route.stops):
        if stop.action == "pickup":
            pickups[stop.leg_id] = index
        elif stop.leg_id in pickups:
            yield pickups.pop(stop.leg_id), index


def plan_rides(plan: Plan) -> list[ServedLeg]:
    """Return every ride in one vehicle, in pickup order. Only a breakdown gives a leg several."""
    rides = (
        ServedLeg(route.vehicle, route.stops[pickup], route.stops[dropoff])
        for route in plan.routes
        for pickup, dropoff in pair_stops(route)
    )
    return sorted(rides, key=lambda ride: (ride.pickup.time, ride.pickup.is_transfer))


def served_legs(plan: Plan) -> ServedRequests:
    """Return the legs of each served request by its id, the outbound leg first.

    The rides of a leg that changed vehicles are joined, from the first pickup to the last drop-off.
    """
    unserved = {entry.request.id for entry in plan.unserved}
    joined: dict[tuple[LegKind, int, str], ServedLeg] = {}
    for ride in plan_rides(plan):
        stop = ride.pickup
        key = stop.leg, stop.part.number if stop.part else 0, stop.request.id
        if earlier := joined.get(key):
            ride = ride._replace(pickup=earlier.pickup, earlier_vehicles=earlier.vehicles)
        joined[key] = ride
    served: ServedRequests = {}
    for (leg, _, id), ride in sorted(joined.items()):
        if id not in unserved:
            served.setdefault(id, {}).setdefault(leg, []).append(ride)
    return served


def _visit_key(entry: Stop | Halt) -> object:
    """Return what the entries of one visit have in common. A halt is a visit of its own."""
    return entry if isinstance(entry, Halt) else (entry.time, entry.place)
