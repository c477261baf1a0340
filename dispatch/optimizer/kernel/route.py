"""These functions build one vehicle's route, and test exactly whether it can be driven.

A route is a row of visits from the vehicle's start to its end. In a scheduled route `earliest`
and `latest` are the least and the greatest valid timetable: windows, travel and spans are
difference constraints, so both exist if any valid timetable does. They leave out the break.
"""

import math

from dispatch.optimizer.compiling import inline, int64, subroutine, unlikely
from dispatch.optimizer.kernel.arrays import Record, Records, record_type
from dispatch.optimizer.kernel.data import ProblemData, pickup_of
from dispatch.optimizer.kernel.limits import first_misfit
from dispatch.optimizer.kernel.rules import VALID, fits, is_empty, is_idle, route_cost
from dispatch.optimizer.kernel.time_bounds import pull_latest, push_earliest
from dispatch.optimizer.kernel.time_cost import rider_time_cost, vehicle_time_cost
from dispatch.optimizer.kernel.timetable import (
    OUTAGE,
    SpareRows,
    driven,
    has_work,
    last_work,
    timetable_cost,
)
from dispatch.optimizer.problem import NO_LIMIT

VISIT = record_type(
    stop="u4",
    place="u4",
    service="i4",
    earliest="i4",
    latest="i4",
    load="i4",  # riders aboard on leaving
    time_to_next="i4",  # service here, plus the drive to the next visit
    distance="f4",  # to the next visit
)
ROUTE = record_type(
    cost="f8",  # zero without jobs
    distance="f8",
    size="i8",  # visits, with the start and the end
    cargo="i8",
    busy_time="i8",  # service and driving, without waiting
)


@inline
def schedule(
    data: ProblemData, vehicle: int, route: Record, visits: Records, spare: SpareRows
) -> int:
    """Work out a route's loads, times and cost from `route.size` and its linked visits.

    Return `VALID`, or else the position of a visit at which room, range or time runs out.
    """
    spec, last = data.vehicles[vehicle], route.size - 1
    load = cargo = busy_time = 0
    distance = 0.0
    for position in range(last + 1):
        visit = visits[position]
        stop = data.stops[visit.stop]
        visit.earliest, visit.latest = stop.opens, stop.closes
        load += stop.boarding
        cargo += stop.cargo
        if unlikely(not fits(spec.seats, boarding=load, cargo=cargo)):
            return position
        visit.load = load
        distance += visit.distance
        busy_time += visit.time_to_next
    route.cargo, route.busy_time, route.distance = cargo, busy_time, distance
    route.cost = 0.0
    if is_idle(route):
        return VALID
    if unlikely(spec.has_limits):
        failure = first_misfit(data.jobs, spec, visits[: route.size])
        if failure == VALID and distance > spec.max_distance:
            failure = last_work(data, visits[: route.size])  # `VALID` if there are only outages
        if failure != VALID:
            return failure
    route.cost = route_cost(spec, distance)
    failure = push_earliest(data.stops, visits, 1, last, last)
    if failure == VALID:
        pull_latest(data.stops, visits, last - 1, 0)
        return add_time_costs(data, vehicle, route, visits, spare)
    return failure


@inline
def add_time_costs(
    data: ProblemData, vehicle: int, route: Record, visits: Records, spare: SpareRows
) -> int:
    """Add the costs of time and fees to a route that is otherwise valid. Return as `schedule`."""
    spec = data.vehicles[vehicle]
    if unlikely(spec.needs_timetable):
        return _add_timetable_cost(data, int64(vehicle), route, visits, spare)
    if unlikely(spec.prices_time):
        route.cost += rider_time_cost(data.stops, spec, visits[: route.size])
        route.cost += vehicle_time_cost(
            data.stops, data.arcs, spec, visits[: route.size], spare.tours
        )
    return VALID


@subroutine
def _add_timetable_cost(
    data: ProblemData, vehicle: int, route: Record, visits: Records, spare: SpareRows
) -> int:
    """Do as `add_time_costs`, for a vehicle that `needs_timetable`.

    Without a valid timetable, the failure is put at the first visit that could follow the break.
    """
    spec, position = data.vehicles[vehicle], 1
    if not has_work(data, visits[: route.size]):
        route.cost = 0.0
    route.cost += timetable_cost(data, vehicle, visits[: route.size], spare)
    if route.cost < math.inf:
        return VALID
    while position < route.size - 1 and (
        not spec.break_length or visits[position].latest < spec.break_opens
    ):
        position += 1
    return position


@inline
def splice(
    data: ProblemData, visits: Records, size: int, job: int, first: int, second: int, into: Records
) -> bool:
    """Write a route into `into`, with a job's stops after the positions `first` and `second`.

    Return whether the times can be kept. Seats and `latest` are left to the caller. `into` may be
    `visits` itself.
    """
    added, pickup = 1 + data.jobs[job].is_ride, pickup_of(job)
    boarding = data.stops[pickup].boarding
    for position in range(size - 1, second, -1):
        into[position + added] = visits[position]
    for position in range(second, first, -1):
        into[position + 1] = visits[position]
        into[position + 1].load += boarding
    for position in range(first + 1):
        into[position] = visits[position]
    for end in range(added):
        position = second + 2 if end else first + 1
        init_visit(data, into[position], pickup + end)
        into[position].load = into[position - 1].load + data.stops[pickup + end].boarding
    for end in range(added):
        position = second + 2 if end else first + 1
        link(data, into[position - 1], into[position])
        link(data, into[position], into[position + 1])
    last = size + added - 1
    return push_earliest(data.stops, into, first + 1, second + added + 1, last) == VALID


@inline
def is_feasible_insertion(
    data: ProblemData,
    spec: Record,
    route: Record,
    visits: Records,
    job: int,
    first: int,
    second: int,
    trial: Records,
) -> bool:
    """Return whether `splice` would succeed and keep the limits, trying it on the row `trial`.

    No ride spans a point where the vehicle is empty, so the route beyond the nearest such points
    is summed up by the times there. A limit on the route's duration spans everything.
    """
    low, high = 0, route.size - 1
    if data.stops[visits[0].stop].max_span == NO_LIMIT:
        low, high = first, second
        while not is_empty(visits[low]):
            low -= 1
        while not is_empty(visits[high]):
            high += 1
        high += 1
    if not splice(data, visits[low:], high + 1 - low, job, first - low, second - low, trial):
        return False
    if unlikely(spec.has_limits):
        new = trial[: high + 2 - low + data.jobs[job].is_ride]
        if route.distance - driven(visits[low : high + 1]) + driven(new) > spec.max_distance:
            return data.jobs[job].occupancy == OUTAGE and not has_work(data, visits[: route.size])
        return first_misfit(data.jobs, spec, new) == VALID
    return True


@inline
def init_visit(data: ProblemData, visit: Record, stop: int) -> None:
    """Make a record an unlinked visit to a stop, with the stop's whole time window."""
    spec = data.stops[stop]
    visit.stop, visit.place, visit.service = stop, spec.place, spec.service
    visit.time_to_next, visit.distance = 0, 0
    visit.earliest, visit.latest = spec.opens, spec.closes


@inline
def link(data: ProblemData, visit: Record, following: Record) -> None:
    """Record on a visit the time and the distance to the one that follows it."""
    arc = data.arcs[visit.place, following.place]
    visit.time_to_next, visit.distance = visit.service + arc.duration, arc.distance
