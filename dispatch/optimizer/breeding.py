"""The ways in which a new plan is made. Each is one task for one thread."""

import time
from collections import deque
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.budget import Effort
from dispatch.optimizer.cooling import HOT, Cooling
from dispatch.optimizer.crew import Crew
from dispatch.optimizer.crossover import exchange_routes, join_at_time
from dispatch.optimizer.nearness import separation
from dispatch.optimizer.partitioning import Route, best_partition
from dispatch.optimizer.population import links
from dispatch.optimizer.tables import Records
from dispatch.optimizer.tours import NO_CALLS, Individual, appraise
from dispatch.optimizer.worker import Indices, Random, Worker

_SLICE = 300  # steps between looks at the clock
_SHORTEST_SLICE = 80
_FEWEST_SLICES = 25  # so that a short run still cools smoothly
_STOPS_REMEMBERED = 1_000_000  # in the plans that one run passes, to bound its memory

_LEAST_MUTATION_HEAT, _MOST_MUTATION_HEAT = 0.15, 0.8
_MUTATION_STOPS = 50
_REPAIR_HEAT = 0.06
_BY_TIME = 0.7


class Birth(NamedTuple):
    plan: Individual
    passed: list[Individual]  # plans met on the way, whose routes may serve again


def found(crew: Crew, effort: Effort, worker: Worker, random: Random) -> Birth:
    worker.load(NO_CALLS if crew.from_scratch else crew.first.calls, crew.scope, random)
    worker.serve_rest(random)
    return _improve(crew, worker, crew.stops, Cooling(crew.scales, HOT, crew.from_scratch), effort)


def mutate(crew: Crew, parent: Individual, effort: Effort, worker: Worker, random: Random) -> Birth:
    """Melt one neighbourhood, in place and time, and let it set again."""
    apart = separation(crew.tables, crew.speed, random.choice(crew.stops), crew.stops)
    count = int(_MUTATION_STOPS * random.uniform(0.5, 1.5))
    seeds = crew.stops[np.argsort(apart, kind="stable")[:count]]
    worker.load(parent.calls, crew.scope, random)
    heat = _LEAST_MUTATION_HEAT * (_MOST_MUTATION_HEAT / _LEAST_MUTATION_HEAT) ** random.random()
    return _improve(crew, worker, seeds, Cooling(crew.scales, heat, False), effort)


def cross(
    crew: Crew,
    mother: Individual,
    father: Individual,
    effort: Effort,
    worker: Worker,
    random: Random,
) -> Birth:
    """Only the seams, where the child is like neither parent, are worked on."""
    calls: Records = mother.calls
    if len(mother.calls) and len(father.calls):
        crossover = join_at_time if random.random() < _BY_TIME else exchange_routes
        calls = crossover(crew.tables, crew.speed, mother.calls, father.calls, random)
    worker.load(calls, crew.scope, random)
    worker.serve_rest(random)
    child, *parents = (
        links(crew.tables, plan)[crew.stops]
        for plan in (worker.current(), mother.calls, father.calls)
    )
    seams = crew.stops[(child != parents).all(axis=0)]
    seeds = np.intersect1d(crew.near.stops["index"][seams, :3], crew.stops)
    cooling = Cooling(crew.scales, _REPAIR_HEAT, False)
    return _improve(crew, worker, seeds if len(seeds) else crew.stops, cooling, effort)


def recombine(
    crew: Crew, routes: list[Route], best: Individual, worker: Worker, random: Random
) -> Birth:
    worker.load(best_partition(crew.tables, routes, best, crew.budget), crew.scope, random)
    return Birth(worker.finish(), [])


def _improve(crew: Crew, worker: Worker, seeds: Indices, cooling: Cooling, effort: Effort) -> Birth:
    started, done = time.perf_counter(), 0
    steps = int(max(_SHORTEST_SLICE, min(_SLICE, effort.steps / _FEWEST_SLICES)))
    passed: deque[Individual] = deque(maxlen=1 + _STOPS_REMEMBERED // len(crew.stops))
    while done < effort.steps and not crew.budget.is_over:
        steps = int(min(steps, effort.steps - done))
        elapsed = (time.perf_counter() - started) / effort.seconds
        if elapsed >= 1:
            break
        climate = cooling.climate(max((done + steps) / effort.steps, elapsed), worker.unserved())
        worker.anneal(seeds, steps, climate)
        if done == 0:
            worker.forget_best()  # or a mutant would often be its parent again
        if done // _SLICE < (done + steps) // _SLICE:
            passed.append(appraise(crew.tables, worker.current()))
        done += steps
        crew.note(steps, passed[-1] if passed else None)
    return Birth(worker.finish(), list(passed))
