"""Pricing finds each kind of vehicle's routes of least cost, less the duals of their jobs."""

from typing import NamedTuple

import numpy as np

from dispatch.optimizer.bounds.branching import Branch, Pair
from dispatch.optimizer.bounds.labelling import FULL, PAUSED, PricingProblem, extend_labels
from dispatch.optimizer.bounds.labels import NONE, clear_store, new_store
from dispatch.optimizer.budget import Budget
from dispatch.optimizer.kernel.arrays import Floats, Ints
from dispatch.optimizer.kernel.data import ProblemData, job_of
from dispatch.optimizer.tuning import BOUNDING

EXACT = 0  # in place of the most jobs aboard


class OutOfTimeError(Exception):
    """The budget is spent, or the caller has asked to stop."""


class OutOfMemoryError(Exception):
    """The labels or the routes do not fit in the room that they have."""


class PricedRoute(NamedTuple):
    """A route for one kind of vehicle has its cost, and that less the duals of its jobs."""

    kind: int
    stops: tuple[int, ...]
    cost: float
    reduced_cost: float


class Pricer:
    """The pricer is the Python wrapper around the compiled labelling."""

    def __init__(self, data: ProblemData, budget: Budget) -> None:
        self._data, self._budget, self._store = data, budget, new_store(data)
        self._vehicles = np.unique(data.vehicles["kind"], return_index=True)[1].tolist()

    def best_routes(
        self, kind: int, duals: Floats, branch: Branch, most_aboard: int
    ) -> list[PricedRoute]:
        """Return some of a kind's best routes in a branch. If it is `EXACT`, the best is first."""
        bits = np.zeros(len(duals), np.int64)
        tracked = np.unique(np.array(branch.together + branch.apart, np.int64))
        bits[tracked] = 1 << np.arange(len(tracked))
        # With the triangle inequality, a route loses nothing by leaving out a job without a dual.
        is_worth_trying = (duals > 0) | (bits > 0) | (branch.fewest[kind] > 0)
        task = PricingProblem(
            vehicle=self._vehicles[kind],
            duals=duals,
            allowed=branch.allowed[:, kind] & is_worth_trying,
            bits=bits,
            together=_bits_of(branch.together, bits),
            apart=_bits_of(branch.apart, bits),
            most_aboard=most_aboard or len(duals),
            is_exact=most_aboard == EXACT,
        )
        clear_store(self._store)
        status = PAUSED
        while status == PAUSED:
            if self._budget.is_over:
                raise OutOfTimeError
            status = extend_labels(self._data, self._store, task, BOUNDING.slice_labels)
        if status == FULL:
            raise OutOfMemoryError
        return self._routes(kind, duals)

    def _routes(self, kind: int, duals: Floats) -> list[PricedRoute]:
        labels = self._store.labels[: self._store.counts["labels"][0]]
        costs, parents, stops = labels["finished_cost"], labels["parent"], labels["stop"]
        ends = np.flatnonzero(np.isfinite(costs))
        routes = []
        for end in ends[np.argsort(costs[ends], kind="stable")[: BOUNDING.routes_per_pricing]]:
            route, index = [], end
            while parents[index] != NONE:
                route.append(int(stops[index]))
                index = parents[index]
            cost = costs[end] + duals[job_of(np.array(route))].sum() / 2
            routes.append(PricedRoute(kind, tuple(route[::-1]), float(cost), float(costs[end])))
        return routes


def load_kernel(data: ProblemData) -> None:
    """Compile the labelling, or load it from the cache, before any clock starts."""
    none = np.zeros(len(data.jobs), np.int64)
    task = PricingProblem(
        0, none.astype(float), none.astype(bool), none, none[:0], none[:0], 0, True
    )
    store = new_store(data)
    clear_store(store)
    extend_labels(data, store, task, 0)


def _bits_of(pairs: tuple[Pair, ...], bits: Ints) -> Ints:
    return np.array([bits[one] | bits[other] for one, other in pairs], np.int64)
