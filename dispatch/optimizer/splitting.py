"""One deep search of a large day, which the threads share out in short rounds.

Each round takes some hours of the day, and deals the vehicles out by where they then are.
"""

import math
import threading
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.cooling import HOT, Cooling
from dispatch.optimizer.crew import Crew
from dispatch.optimizer.tables import Records
from dispatch.optimizer.tours import Individual, appraise, route_starts
from dispatch.optimizer.worker import Climate, Indices, Random, Scope, Worker

_SLICE = 75
_ROUND_STEPS = 1500  # a thread; more on a huge day, where dealing takes longer
_FEWEST_ROUNDS = 30
_ROUND_STOPS = 300  # a thread
_ROUTES_A_PART = 10


class Part(NamedTuple):
    calls: Records
    scope: Scope
    seeds: Indices


def search_in_parts(crew: Crew) -> Individual:
    budget, cooling = crew.budget, Cooling(crew.scales, HOT, crew.from_scratch)
    steps = max(_ROUND_STEPS, len(crew.stops) // 5)
    steps = math.ceil(min(steps, budget.expected_steps(crew.threads) / _FEWEST_ROUNDS))
    plan = best = crew.first
    while budget.used < 1:
        parts, bell = list(_deal(crew, plan.calls)), threading.Event()
        grants = [int(budget.grant(steps if len(part.seeds) else 0)) for part in parts]
        climate = cooling.climate(budget.used, ~plan.served)
        futures = [
            crew.submit(partial(_anneal, crew, part, grant, climate, bell))
            for part, grant in zip(parts, grants, strict=True)
        ]
        plan = appraise(crew.tables, np.concatenate([crew.result(future) for future in futures]))
        best = plan if plan.cost < best.cost else best
        crew.note(0, best)
    return best


def _anneal(
    crew: Crew,
    part: Part,
    steps: int,
    climate: Climate,
    bell: threading.Event,
    worker: Worker,
    random: Random,
) -> Records:
    """Unless steps are counted, the first thread to finish ends the round, so that none waits."""
    worker.load(part.calls, part.scope, random)
    while steps and not bell.is_set() and not crew.budget.is_over:
        taken = min(steps, _SLICE)
        worker.anneal(part.seeds, taken, climate)
        crew.note(taken)
        steps -= taken
        if not steps and crew.budget.step_limit == math.inf:
            bell.set()
    return worker.current()


def _deal(crew: Crew, calls: Records) -> Iterator[Part]:
    tables, random, starts = crew.tables, crew.random, route_starts(calls)
    count = max(1, min(crew.threads, len(starts) // _ROUTES_A_PART))
    if "splitting" in crew.without:
        count = 1
    seeds = _some_hours(crew, calls, count * max(_ROUND_STOPS, len(crew.stops) // 25))

    # Without coordinates, being nearer to one place than to another gives a direction.
    here, there = tables.stops["place"][random.choice(seeds, 2)]
    bearing = tables.arcs["distance"][here] - tables.arcs["distance"][there]
    is_seed = np.zeros(len(tables.stops), np.bool_)
    is_seed[seeds] = True
    owner = random.integers(count, size=len(tables.vehicles))
    if len(calls):
        weights = is_seed[calls["stop"]] + 1e-3
        sizes = np.add.reduceat(weights, starts)
        order = np.argsort(np.add.reduceat(weights * bearing[calls["place"]], starts) / sizes)
        shares = (np.cumsum(sizes[order]) - sizes[order] / 2) / sizes.sum()
        owner[calls["vehicle"][starts[order]]] = shares * count

    jobs = np.arange(len(tables.jobs))
    job_owner = random.integers(count, size=len(jobs))[np.minimum(jobs, crew.scales.partners)]
    job_owner[calls["stop"] >> 1] = owner[calls["vehicle"]]
    for index in np.unique(owner):
        scope = Scope(np.flatnonzero(owner == index), crew.scope.jobs & (job_owner == index))
        yield Part(calls[owner[calls["vehicle"]] == index], scope, seeds[scope.jobs[seeds >> 1]])


def _some_hours(crew: Crew, calls: Records, count: int) -> Indices:
    """That many stops in a row, by time. The day wraps round, so all are chosen equally often."""
    times = crew.tables.stops["opens"].copy()
    times[calls["stop"]] = calls["earliest"]
    by_time = crew.stops[np.argsort(times[crew.stops])]
    return np.roll(by_time, crew.random.integers(len(by_time)))[:count]
