"""The threads share each run of annealing on a large problem, by decomposition.

Each short round takes some hours of the day, and divides the vehicles by where they then are.
"""

import math
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.kernel.arrays import Ints, Records
from dispatch.optimizer.kernel.data import job_of
from dispatch.optimizer.kernel.individual import Individual, by_cost, evaluate, route_starts
from dispatch.optimizer.parallel.pool import WorkerPool
from dispatch.optimizer.sisr.cooling import AnnealingLevel, RunReport
from dispatch.optimizer.sisr.worker import Scope, Worker
from dispatch.optimizer.tuning import SPLITTING


class Subproblem(NamedTuple):
    """One thread gets these routes for a round, and may take `steps` around the `seeds`."""

    visits: Records
    scope: Scope
    seeds: Ints
    steps: int


def is_worth_splitting(pool: WorkerPool) -> bool:
    """Return whether the threads should anneal one solution together, and not one each."""
    has_two_parts = len(pool.data.vehicles) >= 2 * SPLITTING.routes_per_subproblem
    return has_two_parts and bool(pool.scope.jobs.sum() >= SPLITTING.min_jobs)


def split_annealing(pool: WorkerPool, until: float) -> Individual:
    """Split the first solution, anneal the parts side by side and join them, round after round.

    It ends when the share `until` of the budget is used.
    """
    budget, cooling, began = pool.budget, pool.full_cooling(), pool.budget.used
    steps = (until - began) * budget.expected_steps(pool.threads) / SPLITTING.min_rounds
    steps = math.ceil(min(steps, max(SPLITTING.round_steps, len(pool.stops) // 5)))
    current = best = pool.first_solution
    taken, climb = 0, 0.0
    while (used := budget.used) < until:
        report = RunReport(~current.served, pool.serves_all(best), taken, climb)
        level = cooling.advance((used - began) / (until - began), report)
        current = best if level.is_restart else current
        parts, round_over = list(_split(pool, current.visits, steps)), threading.Event()
        futures = [pool.submit(_anneal, part, level, round_over) for part in parts]
        visits, counts, climbs = zip(*map(pool.result, futures), strict=True)
        current = evaluate(pool.data, np.concatenate(visits))
        best, taken, climb = min(best, current, key=by_cost), sum(counts), sum(climbs)
        pool.record(0, best)
    return best


def _anneal(
    pool: WorkerPool, worker: Worker, part: Subproblem, level: AnnealingLevel, over: threading.Event
) -> tuple[Records, int, float]:
    """Anneal one subproblem for a round, and return its visits, the steps taken and their climb.

    The seeds are taken in order of place, so that steps find in the cache what the last ones read.
    Unless steps are counted, the first thread to finish sets `over`, so that none waits.
    """
    worker.load(part.visits, part.scope)
    by_place = part.seeds[np.argsort(pool.data.stops["place"][part.seeds], kind="stable")]
    seeds, steps = np.roll(by_place, worker.random.integers(len(by_place) + 1)), part.steps
    climb = 0.0
    while steps and not over.is_set() and not pool.budget.is_over:
        taken = min(steps, SPLITTING.slice_steps)
        first, last = (len(seeds) * left // part.steps for left in (steps - taken, steps))
        climb += worker.anneal(seeds[first : last + 1], taken, level)
        pool.record(taken)
        steps -= taken
        if not steps and pool.budget.step_limit == math.inf:
            over.set()
    return worker.current(), part.steps - steps, climb


def _split(pool: WorkerPool, visits: Records, steps: int) -> Iterator[Subproblem]:
    """Divide the routes into strips with about as many seeds each, and reserve their steps.

    Idle vehicles and unserved jobs are given out at random.
    """
    data, random, starts = pool.data, pool.random, route_starts(visits)
    count = max(1, min(pool.threads, len(starts) // SPLITTING.routes_per_subproblem))
    if "splitting" in pool.without:
        count = 1
    seeds = _time_slice(pool, visits, count * max(SPLITTING.round_stops, len(pool.stops) // 25))

    # Without coordinates, being nearer to one place than to another gives an axis.
    here, there = data.stops["place"][random.choice(seeds, 2)]
    axis = data.arcs["distance"][here] - data.arcs["distance"][there]
    is_seed = np.zeros(len(data.stops), np.bool_)
    is_seed[seeds] = True
    owner = random.integers(count, size=len(data.vehicles))
    if len(visits):
        weights = is_seed[visits["stop"]] + 1e-3
        sizes = np.add.reduceat(weights, starts)
        order = np.argsort(np.add.reduceat(weights * axis[visits["place"]], starts) / sizes)
        shares = (np.cumsum(sizes[order]) - sizes[order] / 2) / sizes.sum()
        owner[visits["vehicle"][starts[order]]] = shares * count

    job_owner = random.integers(count, size=len(data.jobs))[data.jobs["first_in_group"]]
    job_owner[job_of(visits["stop"])] = owner[visits["vehicle"]]
    for index in np.unique(owner):
        scope = Scope(np.flatnonzero(owner == index), pool.scope.jobs & (job_owner == index))
        own_seeds = seeds[scope.jobs[job_of(seeds)]]
        own_steps = int(pool.budget.reserve(steps if len(own_seeds) else 0))
        yield Subproblem(visits[owner[visits["vehicle"]] == index], scope, own_seeds, own_steps)


def _time_slice(pool: WorkerPool, visits: Records, count: int) -> Ints:
    """Return so many stops in a row by time. The day wraps round, so all are equally likely."""
    times = pool.data.stops["opens"].copy()
    times[visits["stop"]] = visits["earliest"]
    by_time = pool.stops[np.argsort(times[pool.stops])]
    return np.roll(by_time, pool.random.integers(len(by_time)))[:count]
