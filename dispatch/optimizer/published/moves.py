"""These moves change the working solution. The papers' operators are built from them.

A change stays provisional until `commit_step` or `rollback_step`.
"""

import math
from typing import NamedTuple

from dispatch.optimizer.compiling import inline, int64, kernel, macro, subroutine
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel import solution as solutions
from dispatch.optimizer.kernel.arrays import Ints, Mask
from dispatch.optimizer.kernel.data import OUTAGE, ProblemData, is_dropoff, job_of, pickup_of
from dispatch.optimizer.kernel.groups import group_penalty, next_in_group
from dispatch.optimizer.kernel.insertion import find_insertion, reset_cheapest
from dispatch.optimizer.kernel.insertion_time import timetable_cost_with
from dispatch.optimizer.kernel.rng import RngState, randrange
from dispatch.optimizer.kernel.route import is_feasible_insertion
from dispatch.optimizer.kernel.rules import DEPOT_VISITS, fits, is_idle
from dispatch.optimizer.kernel.solution import UNSERVED, Solution
from dispatch.optimizer.kernel.workspace import Workspace, repair_route

NO_VEHICLE = -1


class RunState(NamedTuple):
    """A published algorithm passes these arrays to its kernels.

    Attributes:
        in_scope: Whether some vehicle could serve each job, and each other job of its group.
        scratch: Two spare rows, each with room for every job.
    """

    data: ProblemData
    solution: Solution
    work: Workspace
    in_scope: Mask
    scratch: Ints


@inline
def solution_cost(state: RunState) -> float:
    """Return the cost of the routes plus the penalties, as last committed."""
    return float(state.solution.totals[0].route_cost + state.solution.totals[0].penalty)


@subroutine
def commit_step(state: RunState) -> None:
    """Accept the provisional changes."""
    solutions.commit(state.data, state.solution)


@subroutine
def rollback_step(state: RunState) -> None:
    """Undo the provisional changes."""
    solutions.rollback(state.solution)


@subroutine
def try_vehicle(state: RunState, job: int, vehicle: int) -> None:
    """Update the cheapest insertion so far if this vehicle can take the job for less."""
    find_insertion(state.data, state.solution, state.work, job, vehicle, 0.0)


@macro
def try_idle_vehicles(state: RunState, job: int) -> None:
    """Call `try_vehicle` on one idle vehicle of each kind."""
    for kind in range(len(state.solution.kinds)):
        vehicle = solutions.idle_vehicle(state.solution, kind)
        if vehicle >= 0:
            try_vehicle(state, job, vehicle)


@subroutine
def insert_cheapest(state: RunState, job: int) -> bool:
    """Apply the cheapest insertion found, and return whether there was one."""
    if state.work.cheapest[0].vehicle == NO_VEHICLE:
        return False
    sets.add(state.solution.pending, job)
    solutions.insert(state.data, state.solution, job, state.work.cheapest[0])
    solutions.settle_costs(state.data, state.solution)
    return True


@macro
def insert_in(state: RunState, job: int, vehicle: int, limit: float) -> bool:
    """Insert a job at its cheapest position in a vehicle. Return False unless below `limit`."""
    reset_cheapest(state.work.cheapest[0], limit)
    try_vehicle(state, job, vehicle)
    return insert_cheapest(state, job)


@subroutine
def insert_anywhere(state: RunState, job: int, avoid: int, limit: float) -> bool:
    """Do as `insert_in` over the idle vehicles, and those in use other than `avoid`."""
    reset_cheapest(state.work.cheapest[0], limit)
    for vehicle in range(len(state.solution.routes)):
        if vehicle != avoid and not is_idle(state.solution.routes[vehicle]):
            try_vehicle(state, job, vehicle)
    try_idle_vehicles(state, job)
    return insert_cheapest(state, job)


@subroutine
def append(state: RunState, job: int, vehicle: int) -> bool:
    """Put a job at the end of a route if it fits there, and return whether it did."""
    data, solution, insertion = state.data, state.solution, state.work.cheapest[0]
    spec, route, visits = data.vehicles[vehicle], solution.routes[vehicle], solution.visits[vehicle]
    last = route.size - DEPOT_VISITS
    insertion.vehicle, insertion.first, insertion.second = vehicle, last, last
    is_feasible = (
        data.allowed[job, spec.kind]
        and fits(spec.seats, cargo=route.cargo + data.stops[pickup_of(job)].cargo)
        and route.size + 2 <= len(visits)
        and is_feasible_insertion(data, spec, route, visits, job, last, last, solution.trial)
    )
    if is_feasible and spec.needs_timetable:
        is_feasible = timetable_cost_with(data, solution, job, vehicle, last, last, 0.0) < math.inf
    return is_feasible and insert_cheapest(state, job)


@subroutine
def remove(state: RunState, jobs: Ints, vehicle: int) -> bool:
    """Take jobs out of a route. Return False if others had to go too, to keep it valid."""
    for job in jobs:
        solutions.unassign(state.solution, job)
    repair_route(state.data, state.solution, state.work, vehicle)
    is_intact = sets.size(state.work.queue) == 0
    sets.clear(state.work.queue)
    return is_intact


@macro
def route_jobs(state: RunState, vehicle: int, into: Ints) -> Ints:
    """Return a route's jobs in the order of their first stops, as a slice of `into`."""
    count = 0
    for visit in state.solution.visits[vehicle, 1 : state.solution.routes[vehicle].size - 1]:
        if not is_dropoff(visit.stop):
            into[count] = job_of(visit.stop)
            count += 1
    return into[:count]


@macro
def unserved_jobs(state: RunState, into: Ints) -> Ints:
    """Return the jobs in scope that are in no route, as a slice of `into`."""
    count = 0
    for job in range(len(state.in_scope)):
        if state.solution.vehicle_of[job] == UNSERVED:
            into[count] = job
            count += 1
    return into[:count]


@subroutine
def shuffle(items: Ints, rng: RngState) -> None:
    """Put the items in a random order, in place."""
    for index in range(len(items) - 1, 0, -1):
        other = randrange(rng, index + 1)
        items[index], items[other] = items[other], items[index]


@kernel
def force_outages(state: RunState, outages: Ints) -> None:
    """Put each unserved outage in its vehicle, removing the jobs nearest in time until it fits."""
    for outage in outages:
        if state.solution.vehicle_of[outage] == UNSERVED:
            _force_outage(state, outage)


@inline
def _force_outage(state: RunState, outage: int) -> None:
    data, vehicle = state.data, int64(state.data.jobs[outage].assigned_vehicle)
    while not insert_in(state, outage, vehicle, math.inf):
        jobs, nearest, least = route_jobs(state, vehicle, state.scratch[0]), -1, math.inf
        for index, job in enumerate(jobs):
            gap = abs(data.stops[pickup_of(job)].closes - data.stops[pickup_of(outage)].closes)
            if data.jobs[job].occupancy != OUTAGE and gap < least:
                nearest, least = index, gap
        if nearest < 0:
            return
        remove(state, jobs[nearest : nearest + 1], vehicle)


@kernel
def complete_requests(state: RunState, by_penalty: Ints) -> None:
    """Complete or drop each partly served group, then insert the unserved ones that are worth it.

    `by_penalty` holds the jobs in scope, highest penalty first.
    """
    vehicle_of = state.solution.vehicle_of
    for job in by_penalty:
        if vehicle_of[job] == UNSERVED and _is_partly_served(state, job):
            insert_anywhere(state, job, int64(NO_VEHICLE), math.inf)
    is_stable = False
    while not is_stable:
        is_stable = True
        for index, job in enumerate(by_penalty):
            if vehicle_of[job] >= 0 and _is_partly_served(state, job):
                is_stable &= remove(state, by_penalty[index : index + 1], int64(vehicle_of[job]))
    commit_step(state)
    for job in by_penalty:
        if vehicle_of[job] == UNSERVED:
            if _insert_group(state, job):
                commit_step(state)
            else:
                rollback_step(state)


@inline
def _is_partly_served(state: RunState, job: int) -> bool:
    """Return whether a job's group has some jobs in routes, and some not."""
    vehicle_of, other = state.solution.vehicle_of, next_in_group(state.data.jobs, job)
    while other != job and (vehicle_of[other] < 0) == (vehicle_of[job] < 0):
        other = next_in_group(state.data.jobs, other)
    return other != job


@macro
def _insert_group(state: RunState, job: int) -> bool:
    """Insert an unserved group, from this job on. Return whether all fit, for less than it pays."""
    limit, member = group_penalty(state.data.jobs, job), job
    while insert_anywhere(state, member, int64(NO_VEHICLE), limit):
        limit, member = limit - state.work.cheapest[0].cost, next_in_group(state.data.jobs, member)
        if member == job:
            return True
    return False
