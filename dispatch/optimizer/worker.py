"""One thread's kernels behind a plain Python face."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer import sets
from dispatch.optimizer.anneal import anneal, serve_greedily
from dispatch.optimizer.nearness import Nearness
from dispatch.optimizer.solution import UNSERVED, Solution, new_solution
from dispatch.optimizer.tables import Records, Tables, partners
from dispatch.optimizer.tours import CALL, Individual, appraise, load_calls, save_calls
from dispatch.optimizer.workspace import Best, new_best, new_workspace

Random = np.random.Generator
Indices = NDArray[np.int64]

_SPARES = 32
_NO_JOBS = np.zeros(0, np.int64)


@dataclass(frozen=True)
class Scope:
    """The part of the problem that a worker may change."""

    vehicles: Indices
    jobs: NDArray[np.bool_]


@dataclass(frozen=True)
class Climate:
    temperature: float
    prices: NDArray[np.float64]
    bond: float


class Worker:
    """What it does after `load` depends on nothing before, so any worker can take any task."""

    def __init__(self, tables: Tables, near: Nearness, swaps_tails: bool) -> None:
        self._tables = tables
        self._solution, self._work = new_solution(tables), new_workspace(tables)
        self._best = new_best(tables)
        self._state = tables, near, self._solution, self._work, self._best
        self._work.policy["swaps_tails"] = swaps_tails

    def load(self, calls: Records, scope: Scope, random: Random) -> None:
        self._work.dice[0] = random.integers(2**63)
        self._scope = scope
        sets.fill(self._work.fleet, scope.vehicles)
        self._load(calls)

    def serve_rest(self, random: Random, spares: int = _SPARES) -> None:
        """At the true penalties, dearest first, each job followed by its mate."""
        penalties = self._tables.jobs["penalty"]
        self._work.prices[:], self._work.policy["bond"] = penalties, 1
        jobs = np.flatnonzero(self.unserved())
        lots = random.random(len(penalties))[np.minimum(jobs, partners(self._tables)[jobs])]
        serve_greedily(*self._state, jobs[np.lexsort((lots, -penalties[jobs]))], spares)

    def anneal(self, seeds: Indices, steps: int, climate: Climate) -> None:
        sets.fill(self._work.seeds, seeds)
        self._work.prices[:], self._work.policy["bond"] = climate.prices, climate.bond
        anneal(*self._state, steps, climate.temperature)

    def forget_best(self) -> None:
        self._best.totals["penalty"] = np.inf

    def unserved(self) -> NDArray[np.bool_]:
        return np.asarray(self._solution.vehicle_of == UNSERVED)

    def current(self) -> Records:
        return self._save(self._solution)

    def best(self) -> Individual:
        return appraise(self._tables, self._save(self._best))

    def finish(self) -> Individual:
        """The best plan, less any job whose mate is unserved."""
        plan = self.best()
        while not (whole := plan.served[plan.calls["stop"] >> 1]).all():
            self._load(plan.calls[whole])
            plan = self.best()
        return plan

    def _load(self, calls: Records) -> None:
        load_calls(self._tables, self._solution, self._work, self._scope.jobs, calls)
        serve_greedily(*self._state, _NO_JOBS, 0)

    def _save(self, plan: Solution | Best) -> Records:
        calls = np.empty(2 * len(self._tables.jobs), CALL)
        return calls[: save_calls(plan.routes, plan.visits, self._work.fleet, calls)]
