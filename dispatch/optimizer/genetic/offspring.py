"""These are the four ways to make a new solution. Each is one task for the worker pool."""

import time

import numpy as np

from dispatch.optimizer.budget import TaskLimit
from dispatch.optimizer.genetic.crossover import exchange_routes, join_at_time
from dispatch.optimizer.genetic.population import Parent, successors
from dispatch.optimizer.kernel.arrays import Ints
from dispatch.optimizer.kernel.data import pickup_of
from dispatch.optimizer.kernel.individual import NO_VISITS, Individual, evaluate
from dispatch.optimizer.kernel.neighbours import remoteness
from dispatch.optimizer.options import REPORT_EVERY
from dispatch.optimizer.parallel.pool import WorkerPool
from dispatch.optimizer.sisr.cooling import CoolingSchedule, EjectingSchedule, RunReport
from dispatch.optimizer.sisr.worker import Worker
from dispatch.optimizer.tuning import ANNEALING, GENETIC, SERVING


def initial_solution(pool: WorkerPool, worker: Worker, limit: TaskLimit) -> Individual:
    """Build a solution greedily, or take the problem's own, and anneal the whole of it."""
    worker.load(NO_VISITS if pool.from_scratch else pool.first_solution.visits, pool.scope)
    worker.insert_unserved()
    return _improve(pool, worker, pool.stops, pool.full_cooling(), limit)


def mutate(pool: WorkerPool, worker: Worker, parent: Individual, limit: TaskLimit) -> Individual:
    """Re-anneal one neighbourhood, in place and time, of a parent. A hotter one is smaller."""
    random, low = worker.random, GENETIC.min_mutation_temperature
    temperature = low * (GENETIC.max_mutation_temperature / low) ** random.random()
    count = int(GENETIC.mutation_stops * low / temperature * random.uniform(0.5, 1.5))
    seeds = _stops_near(pool, random.choice(pool.stops), count)
    worker.load(parent.visits, pool.scope)
    return _improve(pool, worker, seeds, pool.cooling(temperature), limit)


def eject(pool: WorkerPool, worker: Worker, parent: Individual, limit: TaskLimit) -> Individual:
    """Re-anneal the few stops around an unserved job, so hot that distance hardly counts."""
    job = worker.random.choice(np.flatnonzero(pool.scope.jobs & ~parent.served))
    seeds = _stops_near(pool, pickup_of(job), SERVING.ejection_stops)
    worker.load(parent.visits, pool.scope)
    return _improve(pool, worker, seeds, EjectingSchedule(pool.data, pool.scales), limit)


def cross(
    pool: WorkerPool, worker: Worker, mother: Parent, father: Parent, limit: TaskLimit
) -> Individual:
    """Cross two parents, and anneal the child only around the arcs that neither parent has."""
    visits, other, random = mother.individual.visits, father.individual.visits, worker.random
    if len(visits) and len(other):
        by_time = random.random() < GENETIC.time_crossover_rate
        crossover = join_at_time if by_time else exchange_routes
        visits = crossover(pool.data, pool.neighbours.speed, visits, other, random)
    worker.load(visits, pool.scope)
    worker.insert_unserved()
    child = successors(pool.data, worker.current())
    is_new = ((child != mother.successors) & (child != father.successors))[pool.stops]
    seeds = np.intersect1d(pool.neighbours.stops["index"][pool.stops[is_new], :3], pool.stops)
    cooling = pool.cooling(GENETIC.crossover_temperature)
    return _improve(pool, worker, seeds if len(seeds) else pool.stops, cooling, limit)


def _stops_near(pool: WorkerPool, stop: int, count: int) -> Ints:
    distances = remoteness(pool.data, pool.neighbours.speed, stop, pool.stops)
    return pool.stops[np.argsort(distances, kind="stable")[:count]]


def _improve(
    pool: WorkerPool, worker: Worker, seeds: Ints, cooling: CoolingSchedule, limit: TaskLimit
) -> Individual:
    """Anneal the worker's solution around the seed stops, one slice at a time."""
    started, done, longest = time.perf_counter(), 0, ANNEALING.max_slice_steps
    shown_at = started
    steps = int(max(ANNEALING.min_slice_steps, min(longest, limit.steps / ANNEALING.min_slices)))
    report = RunReport(worker.unserved(), worker.has_served_all())
    while done < limit.steps and not pool.budget.is_over:
        steps = int(min(steps, limit.steps - done))
        elapsed = (time.perf_counter() - started) / limit.seconds
        if elapsed >= 1:
            break
        level = cooling.advance(max((done + steps) / limit.steps, elapsed), report)
        if level.is_restart:
            worker.load(worker.best().visits, pool.scope)
        climb = worker.anneal(seeds, steps, level)
        has_served_all = report.has_served_all or worker.has_served_all()
        report = RunReport(worker.unserved(), has_served_all, steps, climb)
        if done == 0:
            worker.forget_best()  # or a mutant would often be its parent again
        pool.record(steps)
        if (now := time.perf_counter()) - shown_at > REPORT_EVERY:
            pool.record(0, evaluate(pool.data, worker.current()))
            shown_at = now
        done += steps
    return worker.finish()
