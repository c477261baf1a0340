"""Ruin and recreate under simulated annealing: the step that improves every plan."""

import math

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer import sets
from dispatch.optimizer.chance import below, uniform
from dispatch.optimizer.compiling import inline, kernel, wide
from dispatch.optimizer.nearness import Nearness
from dispatch.optimizer.recreate import recreate, sort_queue
from dispatch.optimizer.ruin import enqueue, position_of, ruin_around
from dispatch.optimizer.solution import UNSERVED, Solution, driving_change, keep, undo
from dispatch.optimizer.tables import Tables
from dispatch.optimizer.tails import swap_tails
from dispatch.optimizer.workspace import Best, Workspace

_PLAIN_SWAPS = 2  # before each step; they are cheap, and pass work between vehicles for free
_SWAP_IN_RUINS = 0.5
_SWAP_IN_RUINS_BUDGET = 10  # in temperatures, since recreating may win the cost back
_SWAP_WITH_ANY = 0.3
_SWAP_WHOLE_DAY = 0.1
_START_AT_UNSERVED = 0.25
_SPARES = 8


@kernel
def anneal(
    tables: Tables,
    near: Nearness,
    solution: Solution,
    work: Workspace,
    best: Best,
    steps: int,
    temperature: float,
) -> None:
    """Steps are judged at the search's prices for the unserved, and `best` at the true ones."""
    for _ in range(steps):
        for swaps_left in range(_PLAIN_SWAPS * work.policy[0].swaps_tails, -1, -1):
            budget = -temperature * math.log(1 - uniform(work.dice))
            if swaps_left:
                valid = _swap_alone(tables, near, solution, work, budget)
                accepted = valid and driving_change(solution) < budget
            else:
                valid = _ruin(tables, near, solution, work, temperature)
                sort_queue(tables, near, work)
                accepted = valid and recreate(tables, near, solution, work, budget, wide(_SPARES))
            if accepted:
                _accept(tables, solution, best)
            else:
                sets.clear(work.queue)
                undo(solution)


@kernel
def serve_greedily(
    tables: Tables,
    near: Nearness,
    solution: Solution,
    work: Workspace,
    best: Best,
    jobs: NDArray[np.int64],
    spares: int,
) -> None:
    """Insert those of the jobs that are unserved and fit, and make the result the best so far."""
    for job in jobs[::-1]:
        if solution.vehicle_of[job] == UNSERVED:
            enqueue(solution, work, job)
    recreate(tables, near, solution, work, math.inf, spares)
    keep(tables, solution)
    for index in range(sets.size(work.fleet)):
        sets.add(best.stale, sets.member(work.fleet, index))
    _remember(solution, best)


@inline
def _ruin(
    tables: Tables, near: Nearness, solution: Solution, work: Workspace, temperature: float
) -> bool:
    seed, second_seed = _any_seed(work), -1
    unserved = sets.size(solution.unserved)
    if unserved and uniform(work.dice) < _START_AT_UNSERVED:
        job = sets.member(solution.unserved, below(work.dice, unserved))
        seed, mate = 2 * job, tables.jobs[job].mate
        if mate >= 0 and solution.vehicle_of[mate] == UNSERVED:
            second_seed = 2 * mate
    gap = -1
    for centre in (seed, second_seed):
        if centre >= 0:
            position = ruin_around(tables, near, solution, work, centre)
            gap = position if gap < 0 else gap

    ruined = sets.size(solution.touched)
    if ruined == 0 or not work.policy[0].swaps_tails or uniform(work.dice) >= _SWAP_IN_RUINS:
        return True
    one = sets.member(solution.touched, 0)
    other = sets.member(solution.touched, 1 + below(work.dice, ruined - 1)) if ruined > 1 else one
    return _swap(tables, solution, work, one, other, gap, _SWAP_IN_RUINS_BUDGET * temperature)


@inline
def _swap_alone(
    tables: Tables, near: Nearness, solution: Solution, work: Workspace, budget: float
) -> bool:
    seed = _any_seed(work)
    one = wide(solution.vehicle_of[seed >> 1])
    if one < 0:
        return False
    rank = int(uniform(work.dice) ** 2 * near.stops.shape[1])
    other = wide(solution.vehicle_of[near.stops[seed, rank].index >> 1])
    around = position_of(solution, one, seed) - below(work.dice, 2)
    return _swap(tables, solution, work, one, other, around, budget)


@inline
def _swap(
    tables: Tables,
    solution: Solution,
    work: Workspace,
    one: int,
    other: int,
    around: int,
    budget: float,
) -> bool:
    if other < 0 or other == one or uniform(work.dice) < _SWAP_WITH_ANY:
        other = sets.member(work.fleet, below(work.dice, sets.size(work.fleet)))
    if uniform(work.dice) < _SWAP_WHOLE_DAY:
        around = 0
    return one == other or swap_tails(tables, solution, one, other, around, budget, work.dice)


@inline
def _any_seed(work: Workspace) -> int:
    return sets.member(work.seeds, below(work.dice, sets.size(work.seeds)))


@inline
def _accept(tables: Tables, solution: Solution, best: Best) -> None:
    for index in range(sets.size(solution.touched)):
        sets.add(best.stale, sets.member(solution.touched, index))
    keep(tables, solution)
    now, record = solution.totals[0], best.totals[0]
    if (now.penalty - record.penalty) + (now.driving - record.driving) < 0:
        _remember(solution, best)


@inline
def _remember(solution: Solution, best: Best) -> None:
    best.totals[0] = solution.totals[0]
    for index in range(sets.size(best.stale)):
        vehicle = sets.member(best.stale, index)
        best.routes[vehicle] = solution.routes[vehicle]
        for position in range(solution.routes[vehicle].size):
            best.visits[vehicle, position] = solution.visits[vehicle, position]
    sets.clear(best.stale)
