"""A plan being worked on. Changes form a step, which is then kept or undone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer import sets
from dispatch.optimizer.compiling import inline
from dispatch.optimizer.route import EMPTY, ROUTE, VISIT, complete_splice, link, schedule, splice
from dispatch.optimizer.sets import IndexSet, new_set, private_zeros
from dispatch.optimizer.tables import Records, Tables, record

UNSERVED = -1
ELSEWHERE = -2  # in a part of the day that another thread has

TOTALS = record(driving="f8", penalty="f8", idle="i8")
KIND = record(first="i4", idle="i4")  # its idle vehicles are `idle[first : first + idle]`

_VISITS_IN_ALL = 500_000
_VISITS_A_ROUTE = 256


class Solution(NamedTuple):
    """`unserved`, `idle` and `totals` describe the plan as last kept; the rest is current."""

    visits: Records  # [vehicle, position]
    routes: Records
    vehicle_of: NDArray[np.int32]
    unserved: IndexSet
    idle: NDArray[np.int32]
    kinds: Records
    totals: Records
    pending: IndexSet  # the jobs that this step took out, or tries to bring in
    touched: IndexSet  # the vehicles that this step changed, saved below as they were
    saved_visits: Records
    saved_routes: Records
    trial: Records  # a spare row of visits
    scratch: Records  # and another


def route_width(tables: Tables) -> int:
    """The most visits that a route may have. It bounds memory when the fleet is large."""
    share = max(_VISITS_A_ROUTE, _VISITS_IN_ALL // len(tables.vehicles))
    return min(2 * len(tables.jobs), share) + EMPTY


def new_solution(tables: Tables) -> Solution:
    jobs, vehicles, width = len(tables.jobs), len(tables.vehicles), route_width(tables)
    fleet = np.bincount(tables.vehicles["kind"])
    kinds = private_zeros(len(fleet), KIND)
    kinds["first"] = np.cumsum(fleet) - fleet
    return Solution(
        visits=np.zeros((vehicles, width), VISIT),
        routes=private_zeros(vehicles, ROUTE),
        vehicle_of=private_zeros(jobs, np.int32),
        unserved=new_set(jobs),
        idle=private_zeros(vehicles, np.int32),
        kinds=kinds,
        totals=private_zeros(1, TOTALS),
        pending=new_set(jobs),
        touched=new_set(vehicles),
        saved_visits=np.zeros((vehicles, width), VISIT),
        saved_routes=private_zeros(vehicles, ROUTE),
        trial=private_zeros(width, VISIT),
        scratch=private_zeros(width, VISIT),
    )


@inline
def touch(solution: Solution, vehicle: int) -> None:
    """Call before changing a route."""
    if sets.add(solution.touched, vehicle):
        solution.saved_routes[vehicle] = solution.routes[vehicle]
        for position in range(solution.routes[vehicle].size):
            solution.saved_visits[vehicle, position] = solution.visits[vehicle, position]


@inline
def insert(
    tables: Tables, solution: Solution, job: int, vehicle: int, first: int, second: int
) -> None:
    """Make an insertion that is known to be valid."""
    touch(solution, vehicle)
    route, visits = solution.routes[vehicle], solution.visits[vehicle]
    splice(tables, visits, route.size, job, first, second, visits)
    complete_splice(tables, vehicle, route, visits, job, first, second, solution.scratch)
    solution.vehicle_of[job] = vehicle


@inline
def release(solution: Solution, job: int) -> None:
    """Mark a job as out of its route. `close_gaps` then takes its stops away."""
    sets.add(solution.pending, job)
    solution.vehicle_of[job] = UNSERVED


@inline
def close_gaps(tables: Tables, solution: Solution, vehicle: int) -> int:
    """Drop released jobs from a route, and `schedule` it."""
    touch(solution, vehicle)
    route, visits = solution.routes[vehicle], solution.visits[vehicle]
    size, after_gap = 1, False
    for position in range(1, route.size):
        stays = position == route.size - 1 or (
            solution.vehicle_of[visits[position].stop >> 1] == vehicle
        )
        visits[size] = visits[position]
        if stays & after_gap:
            link(tables, visits[size - 1], visits[size])
        size, after_gap = size + stays, not stays
    route.size = size
    return schedule(tables, vehicle, route, visits, solution.scratch)


@inline
def claim_jobs(solution: Solution, vehicle: int) -> None:
    for position in range(1, solution.routes[vehicle].size - 1):
        solution.vehicle_of[solution.visits[vehicle, position].stop >> 1] = vehicle


@inline
def driving_change(solution: Solution) -> float:
    change = 0.0
    for index in range(sets.size(solution.touched)):
        vehicle = sets.member(solution.touched, index)
        change += solution.routes[vehicle].cost - solution.saved_routes[vehicle].cost
    return change


@inline
def keep(tables: Tables, solution: Solution) -> None:
    totals = solution.totals[0]
    totals.driving += driving_change(solution)
    for index in range(sets.size(solution.pending)):
        job = sets.member(solution.pending, index)
        if solution.vehicle_of[job] == UNSERVED:
            if sets.add(solution.unserved, job):
                totals.penalty += penalty_at_stake(tables, solution, job)
        elif sets.contains(solution.unserved, job):
            sets.discard(solution.unserved, job)
            totals.penalty -= penalty_at_stake(tables, solution, job)
    if sets.size(solution.unserved) == 0:
        totals.penalty = 0.0  # sheds the rounding errors of large penalties
    for index in range(sets.size(solution.touched)):
        vehicle = sets.member(solution.touched, index)
        is_idle = solution.routes[vehicle].size == EMPTY
        if is_idle != (solution.saved_routes[vehicle].size == EMPTY):
            set_idle(tables, solution, vehicle, is_idle)
    sets.clear(solution.pending)
    sets.clear(solution.touched)


@inline
def penalty_at_stake(tables: Tables, solution: Solution, job: int) -> float:
    """The first of two mates to go unserved costs the penalties of both."""
    mate = tables.jobs[job].mate
    if mate < 0:
        return float(tables.jobs[job].penalty)
    if sets.contains(solution.unserved, mate):
        return 0.0
    return float(tables.jobs[job].penalty + tables.jobs[mate].penalty)


@inline
def undo(solution: Solution) -> None:
    for index in range(sets.size(solution.pending)):
        solution.vehicle_of[sets.member(solution.pending, index)] = UNSERVED
    for index in range(sets.size(solution.touched)):
        vehicle = sets.member(solution.touched, index)
        solution.routes[vehicle] = solution.saved_routes[vehicle]
        for position in range(solution.routes[vehicle].size):
            solution.visits[vehicle, position] = solution.saved_visits[vehicle, position]
        claim_jobs(solution, vehicle)
    sets.clear(solution.pending)
    sets.clear(solution.touched)


@inline
def set_idle(tables: Tables, solution: Solution, vehicle: int, is_idle: bool) -> None:
    kind = solution.kinds[tables.vehicles[vehicle].kind]
    solution.totals[0].idle += 1 if is_idle else -1
    top = kind.first + kind.idle
    if is_idle:
        solution.idle[top] = vehicle
        kind.idle += 1
        return
    slot = top - 1
    while solution.idle[slot] != vehicle:
        slot -= 1
    solution.idle[slot] = solution.idle[top - 1]
    kind.idle -= 1


@inline
def idle_vehicle(solution: Solution, kind: int) -> int:
    """One that this step has not put to work either, or -1."""
    first = solution.kinds[kind].first
    for slot in range(first + solution.kinds[kind].idle - 1, first - 1, -1):
        if solution.routes[solution.idle[slot]].size == EMPTY:
            return int(solution.idle[slot])
    return -1
