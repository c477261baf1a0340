"""The cheapest plan that can be put together from routes seen so far, found by HiGHS."""

from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.budget import Budget
from dispatch.optimizer.tables import Records, Tables
from dispatch.optimizer.tours import Individual, route_starts
from dispatch.optimizer.worker import Random

_POOL = 3000
_CANDIDATES = 600  # of the pool, by reduced cost, for the integer problem
_TIME_SHARE = 0.08
# A good plan is known already, and the problem is small: branch at once.
_OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "mip_rel_gap": 0.0,
    "mip_max_nodes": 200,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True, slots=True)
class Route:
    calls: Records
    cost: float
    merit: float  # the cost of the best plan in which its jobs rode together


class RoutePool:
    """For each set of jobs and kind of vehicle, the cheapest route seen."""

    def __init__(self, tables: Tables, random: Random) -> None:
        self._kinds = tables.vehicles["kind"]
        self._stop_keys = random.integers(2**63, size=len(tables.stops), dtype=np.uint64)
        self._routes: dict[int, Route] = {}
        self._worst_merit = np.inf

    def add(self, plan: Individual) -> None:
        if plan.cost > self._worst_merit or not len(plan.calls):
            return
        calls, starts = plan.calls, route_starts(plan.calls)
        keys = np.add.reduceat(self._stop_keys[calls["stop"]], starts)
        keys += self._kinds[calls["vehicle"][starts]]
        bounds, costs = [*starts.tolist(), len(calls)], calls["cost"][starts].tolist()
        for index, (key, cost) in enumerate(zip(keys.tolist(), costs, strict=True)):
            known = self._routes.get(key)
            merit = min(plan.cost, known.merit) if known else plan.cost
            if known is None or cost < known.cost:
                route = calls[bounds[index] : bounds[index + 1]].copy()
                self._routes[key] = Route(route, cost, merit)
            elif merit < known.merit:
                self._routes[key] = Route(known.calls, known.cost, merit)
        if len(self._routes) > 2 * _POOL:
            self._trim()

    def routes(self) -> list[Route]:
        self._trim()
        return list(self._routes.values())

    def _trim(self) -> None:
        if len(self._routes) > _POOL:
            kept = sorted(self._routes.items(), key=lambda item: item[1].merit)[:_POOL]
            self._routes, self._worst_merit = dict(kept), kept[-1][1].merit


def best_partition(
    tables: Tables, routes: list[Route], best: Individual, budget: Budget
) -> Records:
    """A cheaper way to serve the same jobs as `best`, or else its own calls.

    Call it on a thread of the search. HiGHS fixes its number of helpers on each thread's first
    use, and refuses to run with another.
    """
    if not routes:
        return best.calls
    to_beat = float(best.calls["cost"].sum()) * (1 - 1e-7)
    seconds = _TIME_SHARE * budget.time_limit
    relaxed = _model(tables, routes, best, budget, seconds)
    relaxed.run()
    room = to_beat - relaxed.getObjectiveValue()
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal or room <= 0:
        return best.calls
    reduced = np.array(relaxed.getSolution().col_dual)
    promising = np.argsort(reduced, kind="stable")[: min(_CANDIDATES, int((reduced < room).sum()))]
    routes = [routes[index] for index in promising]

    exact = _model(tables, routes, best, budget, seconds)
    exact.changeColsIntegrality(len(routes), np.arange(len(routes)), np.ones(len(routes), np.uint8))
    exact.setOptionValue("objective_bound", to_beat)
    exact.run()
    solution = exact.getSolution()
    if not solution.value_valid or exact.getObjectiveValue() >= to_beat:
        return best.calls
    chosen = [route for route, used in zip(routes, solution.col_value, strict=True) if used > 0.5]
    return _assign_vehicles(tables.vehicles["kind"], chosen)


def _model(
    tables: Tables, routes: list[Route], best: Individual, budget: Budget, seconds: float
) -> highspy.Highs:
    """A row for each job, then one for each kind of vehicle; a column for each route."""
    kinds, jobs = tables.vehicles["kind"], len(tables.jobs)
    fleet = np.bincount(kinds)
    calls = np.concatenate([route.calls[["stop", "vehicle"]] for route in routes])
    sizes = np.array([len(route.calls) for route in routes])
    starts = np.cumsum(sizes) - sizes
    rows = np.insert(calls["stop"], starts, 2 * (jobs + kinds[calls["vehicle"][starts]]))
    counted = rows % 2 == 0
    column_starts = (np.cumsum(counted) - 1)[starts + np.arange(len(routes))]

    model = highspy.Highs()  # type: ignore[no-untyped-call]
    seconds = min(seconds, max(budget.time_limit - budget.seconds, 0))
    for name, value in (_OPTIONS | {"time_limit": seconds}).items():
        model.setOptionValue(name, value)
    model.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.is_over))
    lower, upper = np.append(best.served, 0.0 * fleet), np.append(best.served, 1.0 * fleet)
    model.addRows(len(lower), lower, upper, 0, [], [], np.zeros(0))
    model.addCols(
        len(routes),
        np.array([route.cost for route in routes]),
        np.zeros(len(routes)),
        np.full(len(routes), np.inf),
        counted.sum(),
        column_starts,
        rows[counted] >> 1,
        np.ones(counted.sum()),
    )
    return model


def _assign_vehicles(kinds: NDArray[np.uint32], routes: list[Route]) -> Records:
    free = np.ones(len(kinds), np.bool_)
    assigned = [route.calls.copy() for route in routes]
    for calls in assigned:
        vehicle = np.argmax(free & (kinds == kinds[calls["vehicle"][0]]))
        calls["vehicle"], free[vehicle] = vehicle, False
    return np.concatenate(assigned)
