"""`genetic_search` is the whole genetic algorithm, from the initial population to the best.

It is a steady-state memetic algorithm: every child is improved by annealing before it competes for
a place in the population. Every route stays feasible.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Future

from dispatch.optimizer.budget import TaskLimit
from dispatch.optimizer.genetic.offspring import cross, eject, initial_solution, mutate
from dispatch.optimizer.genetic.population import Population
from dispatch.optimizer.kernel.individual import Individual
from dispatch.optimizer.parallel.pool import WorkerPool
from dispatch.optimizer.parallel.splitting import is_worth_splitting, split_annealing
from dispatch.optimizer.tuning import GENETIC, SERVING


def genetic_search(pool: WorkerPool, seed_solutions: list[Individual]) -> Individual:
    """Evolve a population until the budget ends or the search stalls, and return the best."""
    state, budget, jobs = _GeneticState(pool), pool.budget, len(pool.data.jobs)
    mutation_steps = min(GENETIC.mutation_steps_per_job * jobs, GENETIC.max_mutation_steps)
    crossover_steps = min(GENETIC.crossover_steps_per_job * jobs, GENETIC.max_crossover_steps)

    # The initial population is the seed solutions, and greedy ones that are annealed at length.
    for individual in seed_solutions:
        state.add(individual, progress=0.0)
    for individual in initial_population(pool, state.size, state.initial_share):
        state.add(individual, progress=0.0)

    running: list[Future[Individual]] = []
    while True:
        # More tasks than threads, so that none waits while the next is chosen.
        while len(running) < 2 * pool.threads and not state.should_stop():
            mother, father = state.population.select_parents(pool.random)
            if state.should_eject():
                limit = TaskLimit(budget.reserve(mutation_steps))
                running.append(pool.submit(eject, state.best, limit))
            elif "crossover" in pool.without or pool.random.random() < GENETIC.mutation_rate:
                limit = TaskLimit(budget.reserve(mutation_steps))
                running.append(pool.submit(mutate, mother.individual, limit))
            else:
                limit = TaskLimit(budget.reserve(crossover_steps))
                running.append(pool.submit(cross, mother, father, limit))
        if not running:
            return state.best
        state.add(pool.pop_result(running), state.progress)


def initial_population(pool: WorkerPool, size: int, share: float) -> Iterator[Individual]:
    """Anneal so many solutions in a share of the budget: one a thread, or each on all threads."""
    if is_worth_splitting(pool):
        for number in range(1, size + 1):
            yield split_annealing(pool, until=share * number / size)
    else:
        limits = [pool.budget.reserve_share(share / size, pool.threads) for _ in range(size)]
        yield from map(pool.result, [pool.submit(initial_solution, limit) for limit in limits])


def _size_and_share(pool: WorkerPool) -> tuple[int, float]:
    """Return how many initial solutions to anneal, and the share of the budget that they take."""
    jobs = int(pool.scope.jobs.sum())
    steps = max(GENETIC.initial_steps_per_job_cubed * jobs**3, GENETIC.min_initial_steps)
    affordable = max(pool.budget.expected_steps(pool.threads) / steps, 1)
    wanted = min(affordable * GENETIC.min_initial_share, GENETIC.max_population)
    if is_worth_splitting(pool):  # longer annealing earns more here than mutation does
        return (1, 1.0) if wanted < 2 else (math.floor(wanted), GENETIC.max_initial_share)
    # Where steps are counted, an initial solution for every core would leave each too few.
    at_once = pool.threads if pool.budget.is_timed else min(pool.threads, math.ceil(affordable))
    size = at_once * math.ceil(wanted / at_once)
    return size, min(max(size / affordable, GENETIC.min_initial_share), GENETIC.max_initial_share)


class _GeneticState:
    """The state holds what the genetic algorithm has found so far.

    Attributes:
        size: The number of initial solutions to anneal.
        initial_share: The share of the budget that they take.
    """

    def __init__(self, pool: WorkerPool) -> None:
        self._pool, self._budget = pool, pool.budget
        self.size, self.initial_share = _size_and_share(pool)
        self.population = Population(pool.data, self.size)
        self.best, self._improved_at = pool.first_solution, 0.0

    @property
    def progress(self) -> float:
        """Return the share that is used of the budget left after the initial population."""
        return max(self._budget.used - self.initial_share, 0) / (1 - self.initial_share)

    def should_stop(self) -> bool:
        """Return whether the budget is spent, or a search without limits has stalled."""
        budget = self._budget
        since_improvement = budget.used - self._improved_at
        return budget.used >= 1 or (
            budget.is_default
            and since_improvement > GENETIC.stall_share
            and since_improvement * budget.step_limit > GENETIC.min_stall_steps
            and self._pool.serves_all(self.best)
        )

    def should_eject(self) -> bool:
        """Draw whether the next child is to serve more jobs, rather than cost less."""
        pool = self._pool
        is_short = pool.scales.are_penalties_high and not pool.serves_all(self.best)
        is_early = self.progress < SERVING.ejections_end_at
        return is_short and is_early and pool.random.random() < SERVING.ejection_rate

    def add(self, individual: Individual, progress: float) -> None:
        """Let a new solution compete for survival."""
        self._pool.record(0, individual)
        self.population.add(individual, progress)
        if individual.cost < self.best.cost * (1 - 1e-12):
            self.best, self._improved_at = individual, self._budget.used
