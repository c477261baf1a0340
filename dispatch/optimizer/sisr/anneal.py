"""Simulated annealing accepts or rejects each ruin and recreate, and each tail swap."""

import math

from dispatch.optimizer.compiling import inline, int64, kernel, macro
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.arrays import Ints
from dispatch.optimizer.kernel.data import ProblemData, job_of, pickup_of
from dispatch.optimizer.kernel.rng import RngState, randrange, uniform
from dispatch.optimizer.kernel.solution import (
    UNSERVED,
    Solution,
    commit,
    copy_route,
    cost_change,
    next_unserved,
    rollback,
)
from dispatch.optimizer.kernel.workspace import enqueue
from dispatch.optimizer.sisr.recreate import recreate, sort_queue
from dispatch.optimizer.sisr.ruin import position_of, remove_adjacent_strings
from dispatch.optimizer.sisr.state import BestSolution, SearchState
from dispatch.optimizer.sisr.tail_swap import swap_tails
from dispatch.optimizer.tuning import SISR


@kernel
def anneal(state: SearchState, best: BestSolution, steps: int, temperature: float) -> float:
    """Take some steps at one temperature. Each is a few tail swaps, then a ruin and recreate.

    A change is judged at the search's prices for unserved jobs, and `best` at their true penalties.
    Return how far the accepted ruins and recreates have raised the cost of the routes, in all.
    """
    data, _, solution, work = state
    swaps, climb = SISR.swaps_per_step if work.policy[0].swaps_tails else 0, 0.0
    fallbacks = SISR.fallback_vehicles * (sets.size(work.fleet) <= SISR.max_fallback_fleet)
    for _step in range(steps):
        for swaps_left in range(swaps, -1, -1):
            threshold = -temperature * math.log(1 - uniform(work.rng))
            if swaps_left:
                valid = _swap_near_seed(state, threshold)
                accepted = valid and cost_change(solution) < threshold
            else:
                valid = _ruin(state, temperature)
                sort_queue(state)
                accepted = valid and recreate(state, threshold, fallbacks)
                # A greater rise was paid for by serving a job.
                climb += max(min(cost_change(solution), threshold), 0.0) * accepted
            if accepted:
                _accept(data, solution, best)
            else:
                sets.clear(work.queue)
                rollback(solution)
    return climb


@kernel
def insert_greedily(state: SearchState, best: BestSolution, jobs: Ints, fallbacks: int) -> None:
    """Insert those of the jobs that are unserved and fit, and make the result the best so far."""
    data, _, solution, work = state
    for job in jobs[::-1]:
        if solution.vehicle_of[job] == UNSERVED:
            enqueue(solution, work, job)
    recreate(state, math.inf, fallbacks)
    commit(data, solution)
    for index in range(sets.size(work.fleet)):
        sets.add(best.stale, sets.member(work.fleet, index))
    _save_best(solution, best)


@macro
def _ruin(state: SearchState, temperature: float) -> bool:
    """Remove strings around a random seed, and maybe swap tails. Return whether all is valid."""
    data, _, solution, work = state
    seed, second_seed = _random_member(work.seeds, work.rng), -1
    if sets.size(solution.unserved) and uniform(work.rng) < SISR.unserved_seed_rate:
        job = _random_member(solution.unserved, work.rng)
        seed, other = pickup_of(job), next_unserved(data, solution, job)
        if other != job:
            second_seed = pickup_of(other)
    gap = int64(-1)
    for centre in (seed, second_seed):
        if centre >= 0:
            position = remove_adjacent_strings(state, centre)
            gap = position if gap < 0 else gap

    ruined = sets.size(solution.changed)
    if ruined == 0 or not work.policy[0].swaps_tails or uniform(work.rng) >= SISR.ruined_swap_rate:
        return True
    one = other = sets.member(solution.changed, int64(0))
    if ruined > 1:
        other = sets.member(solution.changed, 1 + randrange(work.rng, ruined - 1))
    return _swap(state, one, other, gap, SISR.ruined_swap_threshold * temperature)


@macro
def _swap_near_seed(state: SearchState, threshold: float) -> bool:
    """Swap tails between the routes of a random seed and of one of its neighbours."""
    _, neighbours, solution, work = state
    seed = _random_member(work.seeds, work.rng)
    one = int64(solution.vehicle_of[job_of(seed)])
    if one < 0:
        return False
    rank = int(uniform(work.rng) ** 2 * neighbours.stops.shape[1])
    other = int64(solution.vehicle_of[job_of(neighbours.stops[seed, rank].index)])
    around = position_of(solution, one, seed) - randrange(work.rng, int64(2))
    if uniform(work.rng) < SISR.whole_route_rate:
        around = 0
    return _swap(state, one, other, around, threshold)


@macro
def _swap(state: SearchState, one: int, other: int, around: int, threshold: float) -> bool:
    """Call `swap_tails`, sometimes with a random second vehicle."""
    data, _, solution, work = state
    if other < 0 or other == one or uniform(work.rng) < SISR.any_partner_rate:
        other = _random_member(work.fleet, work.rng)
    return one == other or swap_tails(data, solution, one, other, around, threshold, work.rng)


@inline
def _random_member(items: sets.IndexSet, rng: RngState) -> int:
    return sets.member(items, randrange(rng, sets.size(items)))


@inline
def _accept(data: ProblemData, solution: Solution, best: BestSolution) -> None:
    for index in range(sets.size(solution.changed)):
        sets.add(best.stale, sets.member(solution.changed, index))
    commit(data, solution)
    now, least = solution.totals[0], best.totals[0]
    if (now.penalty - least.penalty) + (now.route_cost - least.route_cost) < 0:
        _save_best(solution, best)


@inline
def _save_best(solution: Solution, best: BestSolution) -> None:
    best.totals[0] = solution.totals[0]
    for index in range(sets.size(best.stale)):
        vehicle = sets.member(best.stale, index)
        copy_route(vehicle, solution.routes, solution.visits, best.routes, best.visits)
    sets.clear(best.stale)
