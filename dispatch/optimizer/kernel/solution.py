"""The working solution is changed in steps, each of which is then committed or rolled back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import inline, unlikely
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.arrays import Record, Records, padded_zeros, record_type
from dispatch.optimizer.kernel.data import ProblemData, job_of, pickup_of
from dispatch.optimizer.kernel.groups import group_penalty, next_in_group
from dispatch.optimizer.kernel.route import ROUTE, VISIT, add_time_costs, link, schedule, splice
from dispatch.optimizer.kernel.rules import DEPOT_VISITS, is_idle, route_cost
from dispatch.optimizer.kernel.time_bounds import pull_latest
from dispatch.optimizer.kernel.time_cost import TOUR_START
from dispatch.optimizer.kernel.time_labels import LabelCache, mark_changed, new_cache
from dispatch.optimizer.kernel.timetable import SpareRows
from dispatch.optimizer.tuning import KERNEL

UNSERVED = -1
OUT_OF_SCOPE = -2  # in a part of the problem that this thread may not change

_TOTALS = record_type(route_cost="f8", penalty="f8", idle_count="i8")
_KIND = record_type(first="i4", idle_count="i4")


class Solution(NamedTuple):
    """A solution is held in these arrays while kernels change it.

    `unserved`, `idle`, `kinds` and `totals` describe it as last committed. The rest is current.

    Attributes:
        visits: Each route's visits, indexed [vehicle, position].
        routes: Each route's size and sums.
        vehicle_of: Each job's vehicle, or `UNSERVED`, or `OUT_OF_SCOPE`.
        idle: The vehicles without jobs, grouped by kind.
        kinds: Each kind's idle vehicles are `idle[first : first + idle_count]`.
        totals: One record of sums over the whole solution.
        pending: The jobs that this step took out, or tries to bring in.
        changed: The vehicles whose routes this step changed.
        old_visits, old_routes: Those routes as they were before the step.
        labels: The routes' time labels, which are found when they are first needed.
        trial: A spare row of visits, for trying a change.
        spare: Spare rows for pricing a route.
    """

    visits: Records
    routes: Records
    vehicle_of: NDArray[np.int32]
    unserved: sets.IndexSet
    idle: NDArray[np.int32]
    kinds: Records
    totals: Records
    pending: sets.IndexSet
    changed: sets.IndexSet
    old_visits: Records
    old_routes: Records
    labels: LabelCache
    trial: Records
    spare: SpareRows


def new_solution(data: ProblemData) -> Solution:
    """Allocate a solution's arrays, which `load_solution` must fill before use."""
    jobs, vehicles = len(data.jobs), len(data.vehicles)
    max_stops = max(KERNEL.stops_per_route, KERNEL.stops_in_all // vehicles)
    width = min(2 * jobs, max_stops) + DEPOT_VISITS
    counts = np.bincount(data.vehicles["kind"])
    kinds = padded_zeros(len(counts), _KIND)
    kinds["first"] = np.cumsum(counts) - counts
    return Solution(
        visits=np.zeros((vehicles, width), VISIT),
        routes=padded_zeros(vehicles, ROUTE),
        vehicle_of=padded_zeros(jobs, np.int32),
        unserved=sets.new_set(jobs),
        idle=padded_zeros(vehicles, np.int32),
        kinds=kinds,
        totals=padded_zeros(1, _TOTALS),
        pending=sets.new_set(jobs),
        changed=sets.new_set(vehicles),
        old_visits=np.zeros((vehicles, width), VISIT),
        old_routes=padded_zeros(vehicles, ROUTE),
        labels=new_cache(vehicles, width),
        trial=padded_zeros(width, VISIT),
        spare=SpareRows(padded_zeros(width, VISIT), padded_zeros(width, TOUR_START)),
    )


@inline
def copy_route(
    vehicle: int, routes: Records, visits: Records, to_routes: Records, to_visits: Records
) -> None:
    """Copy one vehicle's route and its visits from one pair of arrays to another."""
    to_routes[vehicle] = routes[vehicle]
    for position in range(routes[vehicle].size):
        to_visits[vehicle, position] = visits[vehicle, position]


@inline
def back_up(solution: Solution, vehicle: int) -> None:
    """Save a route for `rollback`, once in a step. Call this before changing the route."""
    mark_changed(solution.labels, vehicle)
    if sets.add(solution.changed, vehicle):
        routes, visits = solution.routes, solution.visits
        copy_route(vehicle, routes, visits, solution.old_routes, solution.old_visits)


@inline
def insert(data: ProblemData, solution: Solution, job: int, insertion: Record) -> None:
    """Insert a job at the valid `vehicle`, `first` and `second` that `insertion` names.

    Where time has a price, the route takes the insertion's estimated `cost`, until `settle_costs`.
    """
    vehicle, first, second = insertion.vehicle, insertion.first, insertion.second
    back_up(solution, vehicle)
    spec, route, visits = data.vehicles[vehicle], solution.routes[vehicle], solution.visits[vehicle]
    splice(data, visits, route.size, job, first, second, visits)
    added, old_cost = 1 + data.jobs[job].is_ride, route.cost
    route.size += added
    route.cargo += data.stops[pickup_of(job)].cargo
    distance, busy_time = 0.0, 0
    for position in range(route.size - 1):
        distance += visits[position].distance
        busy_time += visits[position].time_to_next
    route.distance, route.busy_time, route.cost = distance, busy_time, route_cost(spec, distance)
    pull_latest(data.stops, visits, second + added, first)
    if unlikely(spec.needs_timetable):
        add_time_costs(data, vehicle, route, visits, solution.spare)
    elif spec.prices_time:
        route.cost = old_cost + insertion.cost
    solution.vehicle_of[job] = vehicle


@inline
def settle_costs(data: ProblemData, solution: Solution) -> float:
    """Make the costs of this step's routes exact, and return what that adds to them."""
    correction = 0.0
    for index in range(sets.size(solution.changed)):
        vehicle = sets.member(solution.changed, index)
        spec, route = data.vehicles[vehicle], solution.routes[vehicle]
        if spec.prices_time and not (spec.needs_timetable or is_idle(route)):
            estimate, route.cost = route.cost, route_cost(spec, route.distance)
            add_time_costs(data, vehicle, route, solution.visits[vehicle], solution.spare)
            correction += route.cost - estimate
    return correction


@inline
def unassign(solution: Solution, job: int) -> None:
    """Mark a job as out of its route. `drop_unassigned` then takes its stops away."""
    sets.add(solution.pending, job)
    solution.vehicle_of[job] = UNSERVED


@inline
def drop_unassigned(data: ProblemData, solution: Solution, vehicle: int) -> int:
    """Remove the stops of unassigned jobs from a route, and return what `schedule` says of it."""
    back_up(solution, vehicle)
    route, visits = solution.routes[vehicle], solution.visits[vehicle]
    size, after_gap = 1, False
    for position in range(1, route.size):
        is_end = position == route.size - 1
        stays = is_end or solution.vehicle_of[job_of(visits[position].stop)] == vehicle
        visits[size] = visits[position]
        if stays & after_gap:
            link(data, visits[size - 1], visits[size])
        size, after_gap = size + stays, not stays
    route.size = size
    return schedule(data, vehicle, route, visits, solution.spare)


@inline
def assign_jobs(solution: Solution, vehicle: int) -> None:
    """Record a vehicle in `vehicle_of` for every job in its route."""
    for position in range(1, solution.routes[vehicle].size - 1):
        solution.vehicle_of[job_of(solution.visits[vehicle, position].stop)] = vehicle


@inline
def cost_change(solution: Solution) -> float:
    """Return what this step has added to the cost of the routes, without penalties."""
    change = 0.0
    for index in range(sets.size(solution.changed)):
        vehicle = sets.member(solution.changed, index)
        change += solution.routes[vehicle].cost - solution.old_routes[vehicle].cost
    return change


@inline
def commit(data: ProblemData, solution: Solution) -> None:
    """Accept this step, and bring the totals, unserved jobs and idle vehicles up to date."""
    totals = solution.totals[0]
    totals.route_cost += cost_change(solution)
    for index in range(sets.size(solution.pending)):
        job = sets.member(solution.pending, index)
        if solution.vehicle_of[job] == UNSERVED:
            if sets.add(solution.unserved, job):
                totals.penalty += marginal_penalty(data, solution, job)
        elif sets.contains(solution.unserved, job):
            sets.discard(solution.unserved, job)
            totals.penalty -= marginal_penalty(data, solution, job)
    if sets.size(solution.unserved) == 0:
        totals.penalty = 0.0  # sheds the rounding errors of large penalties
    for index in range(sets.size(solution.changed)):
        vehicle = sets.member(solution.changed, index)
        if is_idle(solution.routes[vehicle]) != is_idle(solution.old_routes[vehicle]):
            toggle_idle(data, solution, vehicle)
    sets.clear(solution.pending)
    sets.clear(solution.changed)


@inline
def marginal_penalty(data: ProblemData, solution: Solution, job: int) -> float:
    """Return the penalty that a job adds by going unserved. The first of a group pays for all."""
    other = next_in_group(data.jobs, job)
    while other != job:
        if sets.contains(solution.unserved, other):
            return 0.0
        other = next_in_group(data.jobs, other)
    return group_penalty(data.jobs, job)


@inline
def next_unserved(data: ProblemData, solution: Solution, job: int) -> int:
    """Return the next job round a job's group that is unserved, or else the job itself."""
    other = next_in_group(data.jobs, job)
    while other != job and solution.vehicle_of[other] != UNSERVED:
        other = next_in_group(data.jobs, other)
    return other


@inline
def rollback(solution: Solution) -> None:
    """Undo this step."""
    for index in range(sets.size(solution.pending)):
        solution.vehicle_of[sets.member(solution.pending, index)] = UNSERVED
    routes, visits = solution.routes, solution.visits
    for index in range(sets.size(solution.changed)):
        vehicle = sets.member(solution.changed, index)
        copy_route(vehicle, solution.old_routes, solution.old_visits, routes, visits)
        assign_jobs(solution, vehicle)
        mark_changed(solution.labels, vehicle)
    sets.clear(solution.pending)
    sets.clear(solution.changed)


@inline
def toggle_idle(data: ProblemData, solution: Solution, vehicle: int) -> None:
    """Add a vehicle that has just become idle to `idle`, or remove one that has just got a job."""
    kind = solution.kinds[data.vehicles[vehicle].kind]
    top, change = kind.first + kind.idle_count, 1 if is_idle(solution.routes[vehicle]) else -1
    if change > 0:
        solution.idle[top] = vehicle
    else:
        slot = top - 1
        while solution.idle[slot] != vehicle:
            slot -= 1
        solution.idle[slot] = solution.idle[top - 1]
    kind.idle_count += change
    solution.totals[0].idle_count += change


@inline
def idle_vehicle(solution: Solution, kind: int) -> int:
    """Return a vehicle of this kind that was idle before this step and still is, or -1."""
    first = solution.kinds[kind].first
    for slot in range(first + solution.kinds[kind].idle_count - 1, first - 1, -1):
        if is_idle(solution.routes[solution.idle[slot]]):
            return int(solution.idle[slot])
    return -1
