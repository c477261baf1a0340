"""`solve` is the optimizer's entry point: it chooses an algorithm, runs it, and returns routes."""

import dataclasses
import functools
import os

import numpy as np

from dispatch.optimizer.budget import Budget
from dispatch.optimizer.compiling import announcing
from dispatch.optimizer.fitting import TrialInserter
from dispatch.optimizer.genetic.algorithm import genetic_search, initial_population
from dispatch.optimizer.kernel.data import pack
from dispatch.optimizer.kernel.individual import Individual, by_cost, flatten, unflatten
from dispatch.optimizer.kernel.neighbours import find_neighbours
from dispatch.optimizer.options import Monitor, SearchOptions, SearchResult
from dispatch.optimizer.parallel.pool import WorkerPool
from dispatch.optimizer.parallel.splitting import is_worth_splitting
from dispatch.optimizer.problem import Job, Problem, StopSpec, VehicleSpec
from dispatch.optimizer.published import search as published
from dispatch.optimizer.published.run import AlgorithmRun
from dispatch.optimizer.sisr.worker import Worker
from dispatch.optimizer.tie_breaking import break_ties, tie_break_share
from dispatch.optimizer.tuning import SEARCH


def solve(problem: Problem, options: SearchOptions, monitor: Monitor) -> SearchResult:
    """Search for the cheapest routes. The problem must have at least one job and one vehicle."""
    is_first_use = False

    def on_compile() -> None:
        nonlocal is_first_use
        is_first_use = True
        monitor.on_compile()

    with announcing(on_compile):
        _load_kernels(options.algorithm, with_stds=_is_seeded_by_stds(problem))
        if is_first_use:  # compile what other days need too, so that the user waits only once
            _load_kernels(options.algorithm, with_stds=True)
            _load_trial_kernel()
    return _solve(problem, options, monitor)


@functools.cache
def _load_kernels(algorithm: str, with_stds: bool) -> None:
    """Run a tiny search, which compiles or loads every kernel before the clock starts."""
    problem = dataclasses.replace(_tiny_problem(), starts=() if with_stds else ([[], []],))
    options = SearchOptions(iterations=1, threads=1)
    if algorithm in published.WARM_UP_OPTIONS:
        options = SearchOptions(algorithm=algorithm, options=published.WARM_UP_OPTIONS[algorithm])
    _solve(problem, options, Monitor())


def _load_trial_kernel() -> None:
    ride = Job(StopSpec(0), StopSpec(0), load=1, penalty=1)
    inserter = TrialInserter(dataclasses.replace(_tiny_problem(), jobs=[ride]), [[], []])
    inserter.fit([ride], np.ones((1, 3), np.bool_))


def _tiny_problem() -> Problem:
    matrix = np.abs(np.arange(6) - np.arange(6)[:, None])
    jobs = [Job(StopSpec(place), None, load=1, penalty=100) for place in (1, 5, 2, 4, 3, 1, 5, 2)]
    fleet = [VehicleSpec(0, 0, seats) for seats in (4, 5)]  # `stds` crosses only unlike vehicles
    return Problem(jobs, fleet, matrix.astype("f4"), matrix.astype("i4"))


def _solve(problem: Problem, options: SearchOptions, monitor: Monitor) -> SearchResult:
    budget = Budget(options, len(problem.jobs), monitor.stop)
    data, stages = pack(problem), []
    if options.algorithm == "hybrid":
        starts = [flatten(routes) for routes in problem.starts]
        pool = WorkerPool(data, options, options.threads or _cores(), budget, monitor, starts)
        best = _hybrid(pool, options.seed, problem)
        threads, steps = pool.threads, pool.steps
    else:
        run = AlgorithmRun(data, find_neighbours(data), problem.positions, options, budget, monitor)
        published.search(run, options.algorithm, options.options)
        best, threads, steps, stages = run.best, 1, run.steps, run.stages
    return SearchResult(
        routes=unflatten(best.visits, len(problem.vehicles)),
        threads=threads,
        iterations=steps,
        seconds=budget.seconds,
        interrupted=monitor.stop.is_set(),
        stages=tuple(stages),
    )


def _hybrid(pool: WorkerPool, seed: int, problem: Problem) -> Individual:
    """Run the default algorithm, and return nothing worse than the solutions that it began with."""
    try:
        seed_solutions = [_stds_solution(pool, seed)] if _is_seeded_by_stds(problem) else []
        has_ties = problem.rider_cost is not None and len(pool.stops)
        with pool.budget.holding_back(tie_break_share(pool) if has_ties else 0) as limit:
            best = _search(pool, seed_solutions) if len(pool.stops) else pool.first_solution
        best = min(best, *seed_solutions, pool.first_solution, key=by_cost)
        if has_ties:
            best = pool.result(pool.submit(break_ties, best, limit))
        return pool.result(pool.submit(_complete, best))
    finally:
        pool.shut_down()


def _is_seeded_by_stds(problem: Problem) -> bool:
    """Return whether the hybrid first runs the dissertation's method, so as never to be worse."""
    return len(problem.jobs) * len(problem.vehicles) <= SEARCH.stds_max_size and not problem.starts


def _stds_solution(pool: WorkerPool, seed: int) -> Individual:
    options = SearchOptions(seed=seed)
    run = AlgorithmRun(pool.data, pool.neighbours, None, options, pool.budget, Monitor())
    published.search(run, "stds", {})
    return run.best


def _search(pool: WorkerPool, seed_solutions: list[Individual]) -> Individual:
    """Run the genetic algorithm, or for an ablation only its annealing."""
    if "population" in pool.without:
        size = 1 if is_worth_splitting(pool) else pool.threads
        return min(initial_population(pool, size, share=1), key=by_cost)
    return genetic_search(pool, seed_solutions)


def _complete(pool: WorkerPool, worker: Worker, individual: Individual) -> Individual:
    """Drop partly served groups, and try the unserved jobs in every vehicle at their penalty."""
    worker.load(individual.visits, pool.scope)
    individual = worker.finish()
    worker.insert_unserved(SEARCH.final_attempts // max(int((~individual.served).sum()), 1))
    return min(individual, worker.finish(), key=by_cost)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
