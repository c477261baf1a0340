"""The master problem chooses among the routes found so far. HiGHS solves its linear relaxation.

It has a row for each job, which is served once or else refused with its group; a row for each kind
of vehicle; and a row that keeps the penalties above what they are known to reach.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import highspy
import numpy as np

from dispatch.optimizer.bounds.branching import Branch, RouteMix
from dispatch.optimizer.bounds.pricing import OutOfMemoryError, OutOfTimeError, PricedRoute
from dispatch.optimizer.budget import Budget
from dispatch.optimizer.kernel.arrays import Floats, Ints, Mask
from dispatch.optimizer.kernel.data import job_of
from dispatch.optimizer.tuning import BOUNDING

ZERO = 1e-7  # HiGHS's own tolerance
# New columns and costs leave the last solution feasible, which suits the primal simplex method.
_HIGHS_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_strategy": 4,
}


class Duals(NamedTuple):
    """These are the duals of the master problem's rows, and the value of its solution.

    Attributes:
        penalties: The dual of the last row, for each unit of penalty.
        is_confined: Whether the jobs' duals would leave their box if they could.
    """

    jobs: Floats
    kinds: Floats
    penalties: float
    value: float
    is_confined: bool


class Refusals(NamedTuple):
    """These values price the refusal of a group of jobs.

    Attributes:
        groups: Each job's group, numbered from zero.
        penalties: Each group's penalty.
        least_penalty: What the penalties of every solution add up to, at least.
        ceiling: More than any solution of interest costs. It is the price of breaking a decision.
    """

    groups: Ints
    penalties: Floats
    least_penalty: float
    ceiling: float


class MasterProblem:
    """The master problem keeps every route found, and bars those that a branch does not admit."""

    def __init__(self, refusals: Refusals, kinds: int, budget: Budget) -> None:
        self.routes: list[PricedRoute] = []
        groups, penalties, least_penalty, ceiling = self._refusals = refusals
        self._jobs, self._budget = len(groups), budget
        self._serves, self._kinds = np.zeros((0, self._jobs), np.bool_), np.zeros(0, np.int64)
        self._least_costs: dict[tuple[int, frozenset[int]], float] = {}
        self._last_row, self._unit = self._jobs + kinds, float(penalties.max()) or 1.0
        self._lp = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _HIGHS_OPTIONS.items():
            self._lp.setOptionValue(name, value)
        ones = np.ones(self._last_row + 1)
        self._lp.addRows(len(ones), ones, ones, 0, [], [], np.zeros(0))
        self._lp.changeRowBounds(self._last_row, least_penalty / self._unit, np.inf)

        # The columns are the box's two sides, then the refusals, the missing vehicles, the routes.
        for sign in (1.0, -1.0):
            for job in range(self._jobs):
                self._add_column(0, [job], [sign])
        for group, penalty in enumerate(penalties):
            members = np.flatnonzero(groups == group).tolist()
            weights = [1.0] * len(members) + [penalty / self._unit]
            self._add_column(penalty, [*members, self._last_row], weights)
        for kind in range(kinds):
            self._add_column(ceiling, [self._jobs + kind], [1.0])
        self._first_route = self._lp.getNumCol()

    def add(self, routes: Iterable[PricedRoute]) -> int:
        """Add the routes that are new or cheaper than before, and return how many those are."""
        count = len(self.routes)
        for route in routes:
            key = route.kind, frozenset(route.stops)
            if route.cost < self._least_costs.get(key, np.inf) - ZERO:
                self._least_costs[key] = route.cost
                self.routes.append(route)
                rows = [*sorted({job_of(stop) for stop in route.stops}), self._jobs + route.kind]
                self._add_column(route.cost, rows, [1.0] * len(rows))
        if len(self.routes) > BOUNDING.max_routes:
            raise OutOfMemoryError
        return len(self.routes) - count

    def enter(self, branch: Branch) -> None:
        """Keep a branch's decisions from now on."""
        upper = np.where(branch.admits(*self._incidence()), np.inf, 0)
        columns = self._first_route + np.arange(len(upper))
        self._lp.changeColsBounds(len(upper), columns, np.zeros(len(upper)), upper)
        groups, penalties, _, ceiling = self._refusals
        self._set_costs(2 * self._jobs, penalties + ceiling * branch.required_groups(groups))
        for kind, (fewest, most) in enumerate(zip(branch.fewest, branch.most, strict=True)):
            self._lp.changeRowBounds(self._jobs + kind, fewest, most)

    def solve(self, centre: Floats, width: float) -> Duals:
        """Solve the relaxation, with each job's dual no further than `width` from its centre."""
        self._set_costs(0, np.concatenate([centre + width, width - centre]))
        if not self._run(self._lp, share=1):
            self._lp.clearSolver()  # a basis from another branch can be too ill-conditioned
            if not self._run(self._lp, share=1):
                raise OutOfTimeError
        solution = self._lp.getSolution()
        self._shares, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return Duals(
            jobs=duals[: self._jobs],
            kinds=duals[self._jobs : -1],
            penalties=max(float(duals[-1]), 0) / self._unit,
            value=self._lp.getObjectiveValue(),
            is_confined=bool(self._shares[: 2 * self._jobs].max() > ZERO),
        )

    def solution(self) -> RouteMix:
        """Return the routes in the relaxation's last solution."""
        return self._mix(self._shares)

    def whole_solution(self, to_beat: float) -> RouteMix | None:
        """Search briefly for a solution of whole routes that costs less than `to_beat`."""
        exact = highspy.Highs()  # type: ignore[no-untyped-call]
        exact.passOptions(self._lp.getOptions())
        exact.passModel(self._lp.getLp())
        box, count = np.arange(2 * self._jobs), exact.getNumCol()
        exact.changeColsBounds(len(box), box, np.zeros(len(box)), np.zeros(len(box)))
        exact.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        exact.setOptionValue("objective_bound", to_beat)
        exact.setOptionValue("mip_rel_gap", 0.0)
        exact.cbMipInterrupt.subscribe(lambda event: event.interrupt(self._budget.is_over))
        self._run(exact, BOUNDING.integer_share)
        solution = exact.getSolution()
        return self._mix(np.array(solution.col_value).round()) if solution.value_valid else None

    def _run(self, model: highspy.Highs, share: float) -> bool:
        """Run a model for a share of the time left at most, and return whether it is solved."""
        seconds = share * max(self._budget.time_limit - self._budget.seconds, 0)
        model.setOptionValue("time_limit", model.getRunTime() + seconds)  # its clock never resets
        model.run()
        return model.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _mix(self, values: Floats) -> RouteMix:
        shares, (kinds, serves) = values[self._first_route :], self._incidence()
        used = np.flatnonzero(shares > ZERO)
        return RouteMix(used, shares[used], kinds[used], serves[used])

    def _incidence(self) -> tuple[Ints, Mask]:
        """Return each route's kind, and whether it serves a job, indexed [route, job]."""
        new = self.routes[len(self._kinds) :]
        serves = jobs_served([each.stops for each in new], self._jobs)
        self._serves = np.concatenate([self._serves, serves])
        self._kinds = np.append(self._kinds, np.array([each.kind for each in new], np.int64))
        return self._kinds, self._serves

    def _add_column(self, cost: float, rows: list[int], weights: list[float]) -> None:
        self._lp.addCol(cost, 0, np.inf, len(rows), np.array(rows, np.int32), np.array(weights))

    def _set_costs(self, first: int, costs: Floats) -> None:
        self._lp.changeColsCost(len(costs), first + np.arange(len(costs)), costs)


def jobs_served(routes: Sequence[Sequence[int]], jobs: int) -> Mask:
    """Return whether a route has a stop of a job, indexed [route, job]."""
    serves = np.zeros((len(routes), jobs), np.bool_)
    for row, stops in zip(serves, routes, strict=True):
        row[job_of(np.array(stops))] = True
    return serves
