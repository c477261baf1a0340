"""This repair is our addition to `coevolution`, whose routes may be too long to keep every job.

It makes room for an unserved job by ejecting its neighbours. Each job counts how often it has been
left out, and the easier ones give way, as in guided ejection search (Nagata and Bräysy, 2009).
"""

import math

from dispatch.optimizer.compiling import int64, kernel, subroutine
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.arrays import Floats, Records
from dispatch.optimizer.kernel.data import job_of, pickup_of
from dispatch.optimizer.kernel.rng import randrange, uniform
from dispatch.optimizer.kernel.solution import cost_change
from dispatch.optimizer.published import moves
from dispatch.optimizer.published.moves import NO_VEHICLE, RunState
from dispatch.optimizer.published.run import AlgorithmRun

_MOST_EJECTED, _SHORTENINGS = 15, 3
_ROUTE_RATE = 0.1  # how often a neighbour takes its whole route with it
_SLICE_ATTEMPTS = 100  # between looks at the clock


def serve_the_rest(run: AlgorithmRun, attempts: int) -> None:
    """Try so many times to bring an unserved job into the best solution, until none is left."""
    run.load(run.best.visits)
    weights = run.data.jobs["penalty"].copy()
    _eject(run.state, run.neighbours.stops, weights, 0)  # compiles it, even if nobody is left out
    while attempts and not run.best.served[run.jobs].all() and run.should_continue():
        count = min(attempts, _SLICE_ATTEMPTS)
        _eject(run.state, run.neighbours.stops, weights, count)
        attempts, visits = attempts - count, run.save()
        run.submit()
        run.load(visits)  # with the partly served groups that were dropped


@kernel
def _eject(state: RunState, neighbours: Records, weights: Floats, attempts: int) -> None:
    solution, rng = state.solution, state.work.rng
    for _ in range(attempts):
        if sets.size(solution.unserved) == 0:
            return
        wanted = sets.member(solution.unserved, randrange(rng, sets.size(solution.unserved)))
        weights[wanted] += state.data.jobs[wanted].penalty
        ejected = _make_room(state, neighbours[pickup_of(wanted)])
        is_in = moves.insert_anywhere(state, wanted, int64(NO_VEHICLE), math.inf)
        _settle(state, is_in and _reinsert(state, ejected, weights) < weights[wanted])
        # Ejections lengthen the routes, which would soon leave no room at all.
        for _ in range(_SHORTENINGS):
            nearby = neighbours[pickup_of(wanted), randrange(rng, neighbours.shape[1])]
            ejected = _make_room(state, neighbours[nearby.index])
            _settle(state, _reinsert(state, ejected, weights) == 0 and cost_change(solution) < 0)


@subroutine
def _settle(state: RunState, is_kept: bool) -> None:
    if is_kept:
        moves.commit_step(state)
    else:
        moves.rollback_step(state)


@subroutine
def _reinsert(state: RunState, count: int, weights: Floats) -> float:
    """Insert the first so many pending jobs in a random order. Return the weight of those left."""
    jobs, left_out = state.scratch[0, :count], 0.0
    for index in range(count):
        jobs[index] = sets.member(state.solution.pending, index)
    moves.shuffle(jobs, state.work.rng)
    for job in jobs:
        if not moves.insert_anywhere(state, job, int64(NO_VEHICLE), math.inf):
            left_out += weights[job]
    return left_out


@subroutine
def _make_room(state: RunState, nearby: Records) -> int:
    """Take out the jobs of some of the nearest stops, and now and then all of a nearby route.

    Return how many jobs are out.
    """
    rng, vehicle_of, jobs = state.work.rng, state.solution.vehicle_of, state.scratch[0]
    for rank in range(min(2 + randrange(rng, int64(_MOST_EJECTED)), len(nearby))):
        jobs[0] = job_of(int64(nearby[rank].index))
        vehicle = int64(vehicle_of[jobs[0]])
        if vehicle >= 0:
            count = len(moves.route_jobs(state, vehicle, jobs)) if uniform(rng) < _ROUTE_RATE else 1
            moves.remove(state, jobs[:count], vehicle)
    return sets.size(state.solution.pending)
