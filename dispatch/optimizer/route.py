"""One vehicle's route, and the exact test of whether it can be driven.

A route is a row of visits from the vehicle's start to its end. In a scheduled route `earliest`
and `latest` are the least and the greatest valid timetable: windows, travel and spans are
difference constraints, so both exist if any valid timetable does. A pause is left out of them.
"""

import math

from dispatch.optimizer.bounds import VALID, pull_latest, push_earliest
from dispatch.optimizer.compiling import inline, rarely, subroutine, wide
from dispatch.optimizer.hours import cost_of_hours, is_at_work
from dispatch.optimizer.problem import NO_LIMIT
from dispatch.optimizer.tables import ALONE, Record, Records, Tables, record

VISIT = record(
    stop="u4",
    place="u4",
    service="i4",
    earliest="i4",
    latest="i4",
    load="i4",  # riders aboard on leaving
    gap="i4",  # service here, plus the drive to the next visit
    distance="f4",  # to the next visit
)
ROUTE = record(
    cost="f8",  # zero without jobs
    distance="f8",
    size="i8",  # visits, with the start and the end
    cargo="i8",
    busy="i8",  # the sum of the gaps
)
EMPTY = 2  # the size of a route without jobs


@inline
def schedule(tables: Tables, vehicle: int, route: Record, visits: Records, scratch: Records) -> int:
    """Work out everything from `route.size` and the visits' stops, which are already linked.

    Returns `VALID`, or else the position of a visit at which seats or time run out.
    """
    spec, last = tables.vehicles[vehicle], route.size - 1
    load = cargo = busy = 0
    distance = 0.0
    for position in range(last + 1):
        visit = visits[position]
        stop = tables.stops[visit.stop]
        visit.earliest, visit.latest = stop.opens, stop.closes
        load += stop.boarding
        cargo += stop.cargo
        if rarely(load + cargo > spec.seats) and load != ALONE:
            return position
        visit.load = load
        distance += visit.distance
        busy += visit.gap
    route.cargo, route.busy, route.distance = cargo, busy, distance
    route.cost = 0.0
    if route.size == EMPTY:
        return VALID
    route.cost = spec.fixed_cost + spec.distance_cost * distance
    trouble = push_earliest(tables.stops, visits, 1, last, last)
    if trouble == VALID:
        pull_latest(tables.stops, visits, last - 1, 0)
        if rarely(spec.has_hours):
            return _add_hours(tables, wide(vehicle), route, visits, scratch)
    return trouble


@subroutine
def _add_hours(
    tables: Tables, vehicle: int, route: Record, visits: Records, scratch: Records
) -> int:
    """Complete the cost of a route that is otherwise valid. Returns what `schedule` does."""
    spec, whole = tables.vehicles[vehicle], visits[: route.size]
    route.cost = route.cost * is_at_work(tables, whole)
    route.cost += cost_of_hours(tables, vehicle, whole, scratch)
    if route.cost < math.inf:
        return VALID
    position = 1
    while position < route.size - 1 and (
        not spec.pause or visits[position].latest < spec.pause_opens
    ):
        position += 1
    return position


@inline
def splice(
    tables: Tables, visits: Records, size: int, job: int, first: int, second: int, into: Records
) -> bool:
    """Write the route with a job's stops after positions `first` and `second`.

    `into` may be `visits` itself. Returns whether the times can be kept; seats are left to the
    caller, and `latest` to `complete_splice`.
    """
    added = 1 + tables.jobs[job].paired
    boarding = tables.stops[2 * job].boarding
    for position in range(size - 1, second, -1):
        into[position + added] = visits[position]
    for position in range(second, first, -1):
        into[position + 1] = visits[position]
        into[position + 1].load += boarding
    for position in range(first + 1):
        into[position] = visits[position]
    for end in range(added):
        position = second + 2 if end else first + 1
        visit, stop = into[position], tables.stops[2 * job + end]
        start_visit(tables, visit, 2 * job + end)
        visit.load = into[position - 1].load + stop.boarding
    for end in range(added):
        position = second + 2 if end else first + 1
        link(tables, into[position - 1], into[position])
        link(tables, into[position], into[position + 1])
    last = size + added - 1
    return push_earliest(tables.stops, into, first + 1, second + added + 1, last) == VALID


@inline
def keeps_time(
    tables: Tables, visits: Records, size: int, job: int, first: int, second: int, trial: Records
) -> bool:
    """Whether `splice` would succeed.

    No ride spans a point where the vehicle is empty, so the route beyond the nearest such points
    is summed up by the times there. A limit on the route's duration spans everything.
    """
    low, high = 0, size - 1
    if tables.stops[visits[0].stop].span == NO_LIMIT:
        low, high = first, second
        while visits[low].load:
            low -= 1
        while visits[high].load:
            high += 1
        high += 1
    return splice(tables, visits[low:], high + 1 - low, job, first - low, second - low, trial)


@inline
def complete_splice(
    tables: Tables,
    vehicle: int,
    route: Record,
    visits: Records,
    job: int,
    first: int,
    second: int,
    scratch: Records,
) -> None:
    """Bring the rest of a route up to date after a valid `splice` into itself."""
    added = 1 + tables.jobs[job].paired
    route.size += added
    route.cargo += tables.stops[2 * job].cargo
    distance, busy = 0.0, 0
    for position in range(route.size - 1):
        distance += visits[position].distance
        busy += visits[position].gap
    spec = tables.vehicles[vehicle]
    route.distance, route.busy = distance, busy
    route.cost = spec.fixed_cost + spec.distance_cost * distance
    pull_latest(tables.stops, visits, second + added, first)
    if rarely(spec.has_hours):
        _add_hours(tables, wide(vehicle), route, visits, scratch)


@inline
def start_visit(tables: Tables, visit: Record, index: int) -> None:
    stop = tables.stops[index]
    visit.stop, visit.place, visit.service = index, stop.place, stop.service
    visit.gap, visit.distance = 0, 0
    visit.earliest, visit.latest = stop.opens, stop.closes


@inline
def link(tables: Tables, visit: Record, following: Record) -> None:
    arc = tables.arcs[visit.place, following.place]
    visit.gap, visit.distance = visit.service + arc.duration, arc.distance
