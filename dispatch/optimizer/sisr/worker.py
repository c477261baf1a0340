"""A worker is the Python wrapper around one thread's compiled search."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.arrays import Ints, Mask, Records, padded_zeros
from dispatch.optimizer.kernel.data import ProblemData, job_of
from dispatch.optimizer.kernel.individual import Individual, evaluate, load_solution, saved_visits
from dispatch.optimizer.kernel.neighbours import Neighbours
from dispatch.optimizer.kernel.solution import UNSERVED, new_solution
from dispatch.optimizer.kernel.workspace import new_workspace
from dispatch.optimizer.sisr.anneal import anneal, insert_greedily
from dispatch.optimizer.sisr.cooling import AnnealingLevel
from dispatch.optimizer.sisr.state import BestSolution, SearchState
from dispatch.optimizer.tuning import SISR


class Scope(NamedTuple):
    """A scope holds the vehicles and the jobs that a worker may change."""

    vehicles: Ints
    jobs: Mask


class Worker:
    """A worker improves one solution at a time, and remembers the best that it has seen.

    Nothing from before `load` affects what it does next, so any worker can take any task.

    Attributes:
        random: The generator of the present task, which must be set before `load`.
    """

    random: np.random.Generator

    def __init__(self, data: ProblemData, neighbours: Neighbours, swaps_tails: bool) -> None:
        solution, work = new_solution(data), new_workspace(data)
        work.policy["swaps_tails"] = swaps_tails
        self._data, self._solution, self._work = data, solution, work
        self._state = SearchState(data, neighbours, solution, work)
        self._best = BestSolution(
            visits=np.zeros(solution.visits.shape, solution.visits.dtype),
            routes=padded_zeros(len(data.vehicles), solution.routes.dtype),
            totals=padded_zeros(1, solution.totals.dtype),
            stale=sets.new_set(len(data.vehicles)),
        )

    @contextlib.contextmanager
    def at_prices(self, data: ProblemData) -> Iterator[None]:
        """Work, in this context, on the same problem with other prices."""
        usual = self._state
        self._data, self._state = data, usual._replace(data=data)
        try:
            yield
        finally:
            self._data, self._state = usual.data, usual

    def load(self, visits: Records, scope: Scope) -> None:
        """Start from these visits, less the jobs that do not fit, and reseed the kernels."""
        self._work.rng[0] = self.random.integers(2**63)
        self._scope = scope
        sets.fill(self._work.fleet, scope.vehicles)
        self._load(visits)

    def insert_unserved(self, fallbacks: int = SISR.greedy_fallback_vehicles) -> None:
        """Insert the unserved jobs greedily, highest penalty first, and a group's side by side."""
        penalties, groups = self._data.jobs["penalty"], self._data.jobs["first_in_group"]
        self._work.prices[:], self._work.policy["group_coupling"] = penalties, 1
        highest = np.zeros(len(penalties))
        np.maximum.at(highest, groups, penalties)
        jobs = np.flatnonzero(self.unserved())
        tie_breaks = self.random.random(len(penalties))
        order = np.lexsort((tie_breaks[groups[jobs]], -highest[groups[jobs]]))
        insert_greedily(self._state, self._best, jobs[order], fallbacks)

    def anneal(self, seeds: Ints, steps: int, level: AnnealingLevel) -> float:
        """Take some steps at one level, ruining only around `seeds`, and return their climb."""
        sets.fill(self._work.seeds, seeds)
        self._work.prices[:] = level.prices
        self._work.policy["group_coupling"] = level.group_coupling
        return anneal(self._state, self._best, steps, level.temperature)

    def forget_best(self) -> None:
        """Let the next accepted solution replace the best, whatever it costs."""
        self._best.totals["penalty"] = np.inf

    def unserved(self) -> Mask:
        """Mark the jobs in scope that the current solution leaves out."""
        return np.asarray(self._solution.vehicle_of == UNSERVED)

    def has_served_all(self) -> bool:
        """Return whether the best solution seen serves every job in scope."""
        return bool(self._best.totals["penalty"][0] == 0)

    def current(self) -> Records:
        """Return the visits of the current solution."""
        return saved_visits(self._data, self._solution, self._work.fleet)

    def best(self) -> Individual:
        """Return the best solution seen."""
        return evaluate(self._data, saved_visits(self._data, self._best, self._work.fleet))

    def finish(self) -> Individual:
        """Return the best solution seen, less any group that is served only in part."""
        best = self.best()
        while not (counts := best.served[job_of(best.visits["stop"])]).all():
            self._load(best.visits[counts])
            best = self.best()
        return best

    def _load(self, visits: Records) -> None:
        load_solution(self._data, self._solution, self._work, self._scope.jobs, visits)
        insert_greedily(self._state, self._best, np.zeros(0, np.int64), 0)  # resets the best
