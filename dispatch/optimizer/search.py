"""The way in: a problem and options give routes."""

import functools
import os
from functools import partial

import numpy as np

from dispatch.optimizer.breeding import found
from dispatch.optimizer.budget import Budget
from dispatch.optimizer.compiling import announcing
from dispatch.optimizer.crew import Crew
from dispatch.optimizer.evolution import affordable_founders, evolve
from dispatch.optimizer.fitting import Fitter
from dispatch.optimizer.options import Monitor, Result, SearchOptions
from dispatch.optimizer.problem import Job, Problem, Stop, Vehicle
from dispatch.optimizer.splitting import search_in_parts
from dispatch.optimizer.tables import pack
from dispatch.optimizer.tours import Individual
from dispatch.optimizer.worker import Random, Worker

_SPLIT_FROM_JOBS = 300
_LAST_OFFERS = 1_000_000  # of a job to a vehicle, which bounds the time past the limit


def solve(problem: Problem, options: SearchOptions, monitor: Monitor) -> Result:
    """The problem has at least one job and one vehicle."""
    with announcing(monitor.on_compile):
        _load_kernels()
    return _solve(problem, options, monitor)


@functools.cache
def _load_kernels() -> None:
    """A tiny search calls every kernel, before the clock starts."""
    job = Job(Stop(0), Stop(0), load=1, penalty=1)
    problem = Problem([job], [Vehicle(0, 0, 1)], np.ones((1, 1), "f4"), np.ones((1, 1), "i4"))
    _solve(problem, SearchOptions(iterations=1, threads=1), Monitor())
    Fitter(problem, [[]]).fit([job])


def _solve(problem: Problem, options: SearchOptions, monitor: Monitor) -> Result:
    budget = Budget(options, len(problem.jobs), monitor.stop)
    crew = Crew(pack(problem), options, options.threads or _cores(), budget, monitor)
    try:
        best = _search(crew) if len(crew.stops) else crew.first
        best = crew.result(crew.submit(partial(_complete, crew, best)))
    finally:
        crew.dismiss()
    routes: list[list[int]] = [[] for _ in problem.vehicles]
    for vehicle, stop in best.calls[["vehicle", "stop"]].tolist():
        routes[vehicle].append(stop)
    return Result(
        routes=routes,
        threads=crew.threads,
        iterations=crew.steps,
        seconds=budget.seconds,
        interrupted=monitor.stop.is_set(),
    )


def _search(crew: Crew) -> Individual:
    if crew.scope.jobs.sum() >= _SPLIT_FROM_JOBS and affordable_founders(crew) < crew.threads:
        return search_in_parts(crew)
    if "population" in crew.without:
        efforts = [crew.budget.share(1 / crew.threads, crew.threads) for _ in range(crew.threads)]
        futures = [crew.submit(partial(found, crew, effort)) for effort in efforts]
        return min((crew.result(future).plan for future in futures), key=lambda plan: plan.cost)
    return evolve(crew)


def _complete(crew: Crew, plan: Individual, worker: Worker, random: Random) -> Individual:
    """Make requests whole, and offer those left out to every vehicle at their true penalty."""
    worker.load(plan.calls, crew.scope, random)
    plan = worker.finish()
    worker.serve_rest(random, _LAST_OFFERS // max(int((~plan.served).sum()), 1))
    return min(plan, worker.finish(), key=lambda plan: plan.cost)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
