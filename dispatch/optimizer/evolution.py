"""The genetic algorithm: found a population, then breed from it until the budget is spent."""

import math
from concurrent.futures import Future
from functools import partial

from dispatch.optimizer.breeding import Birth, cross, found, mutate, recombine
from dispatch.optimizer.budget import Effort
from dispatch.optimizer.crew import Crew
from dispatch.optimizer.partitioning import RoutePool
from dispatch.optimizer.population import Population
from dispatch.optimizer.tours import Individual

_FOUNDER_DEPTH = 0.02  # steps, times the cube of the number of jobs
_FEWEST_FOUNDER_STEPS = 6000
_MOST_FOUNDERS = 24
_LEAST_FOUNDING, _MOST_FOUNDING = 0.3, 0.85  # of the budget

_MUTANTS = 0.25
_MUTANT_STEPS_PER_JOB, _MOST_MUTANT_STEPS = 40, 5000
_CHILD_STEPS_PER_JOB, _MOST_CHILD_STEPS = 10, 1500

_FIRST_PARTITION, _PARTITION_EVERY = 0.1, 0.36  # of the breeding
_PARTITION_FROM_STEPS = 200_000  # in a shorter search, HiGHS would take most of the time
_STALLED_AFTER = 0.4  # of a default budget
_FEWEST_STALLED_STEPS = 35_000  # stopping sooner saves a blink, and misses some small days' best


def affordable_founders(crew: Crew) -> float:
    """How many plans the whole budget could search deeply enough to be worth breeding from."""
    jobs = int(crew.scope.jobs.sum())
    steps = max(_FOUNDER_DEPTH * jobs**3, _FEWEST_FOUNDER_STEPS)
    return crew.budget.expected_steps(crew.threads) / steps


def evolve(crew: Crew, guests: list[Individual]) -> Individual:
    """The guests join the founders."""
    return _Evolution(crew).run(guests)


class _Evolution:
    def __init__(self, crew: Crew) -> None:
        self._crew, self._budget = crew, crew.budget
        affordable = max(affordable_founders(crew), 1)
        wanted = min(affordable * _LEAST_FOUNDING, _MOST_FOUNDERS)
        # Where steps are counted, a founder for every core would leave each too few.
        at_once = (
            crew.threads if self._budget.is_timed else min(crew.threads, math.ceil(affordable))
        )
        self._size = at_once * math.ceil(wanted / at_once)
        self._founding = min(max(self._size / affordable, _LEAST_FOUNDING), _MOST_FOUNDING)
        self._population = Population(crew.tables, self._size)
        self._pool = RoutePool(crew.tables, crew.random)
        self._partitions = (
            "partitioning" not in crew.without
            and crew.budget.expected_steps(crew.threads) >= _PARTITION_FROM_STEPS
        )
        self._next_partition = _FIRST_PARTITION
        self._best, self._improved_at = crew.first, 0.0

    def run(self, guests: list[Individual]) -> Individual:
        crew = self._crew
        for plan in guests:
            self._receive(Birth(plan, []), 0.0)
        efforts = [
            self._budget.share(self._founding / self._size, crew.threads) for _ in range(self._size)
        ]
        running = [crew.submit(partial(found, crew, effort)) for effort in efforts]
        while running:
            self._receive(crew.result(running.pop(0)), 0.0)

        while True:
            # More tasks than threads, so that none waits while the next is chosen.
            while len(running) < 2 * crew.threads and self._goes_on():
                running.append(self._breed())
            if not running:
                return self._best
            # Only a timed search, which cannot repeat anyway, takes results out of order.
            crew.wait_for_one(running if self._budget.is_timed else running[:1])
            done = next(future for future in running if future.done())
            running.remove(done)
            self._receive(done.result(), self._progress())

    def _progress(self) -> float:
        return max(self._budget.used - self._founding, 0) / (1 - self._founding)

    def _goes_on(self) -> bool:
        budget = self._budget
        all_served = self._best.served[self._crew.scope.jobs].all()
        barren = budget.used - self._improved_at
        stalled = barren > _STALLED_AFTER and barren * budget.step_limit > _FEWEST_STALLED_STEPS
        return budget.used < 1 and not (budget.is_default and all_served and stalled)

    def _breed(self) -> Future[Birth]:
        crew = self._crew
        if self._partitions and self._progress() >= self._next_partition:
            self._next_partition = self._progress() + _PARTITION_EVERY
            return crew.submit(partial(recombine, crew, self._pool.routes(), self._best))
        jobs = len(crew.tables.jobs)
        mother, father = self._population.parents(crew.random)
        if "crossover" in crew.without or crew.random.random() < _MUTANTS:
            steps = self._budget.grant(min(_MUTANT_STEPS_PER_JOB * jobs, _MOST_MUTANT_STEPS))
            return crew.submit(partial(mutate, crew, mother, Effort(steps)))
        steps = self._budget.grant(min(_CHILD_STEPS_PER_JOB * jobs, _MOST_CHILD_STEPS))
        return crew.submit(partial(cross, crew, mother, father, Effort(steps)))

    def _receive(self, birth: Birth, progress: float) -> None:
        self._crew.note(0, birth.plan)
        self._population.add(birth.plan, progress)
        if birth.plan.cost < self._best.cost * (1 - 1e-12):
            self._best, self._improved_at = birth.plan, self._budget.used
        if self._partitions and not self._budget.is_over:
            for plan in (birth.plan, *birth.passed):
                self._pool.add(plan)
