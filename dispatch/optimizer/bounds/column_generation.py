"""Column generation solves one branch's relaxation, adding routes as pricing finds them.

The duals are held in a box around the best so far (Marsten, Hogan and Blankenship, 1975), as they
would otherwise swing between extremes. The bound is Lagrangian: it is worked out here from the
duals and exact pricing, so it is true whatever HiGHS's tolerances, and wherever the work stops.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from dispatch.optimizer.bounds.branching import Branch
from dispatch.optimizer.bounds.master import ZERO, Duals, MasterProblem, Refusals
from dispatch.optimizer.bounds.pricing import EXACT, PricedRoute, Pricer
from dispatch.optimizer.budget import Budget
from dispatch.optimizer.kernel.arrays import Mask
from dispatch.optimizer.kernel.data import ProblemData
from dispatch.optimizer.tuning import BOUNDING


class ColumnGeneration:
    """It solves one branch after another, with one master problem.

    `dual` is a guess at a job's dual, or zero if routes are free.

    Attributes:
        branch: The latest, whose bound and duals are kept up to date.
    """

    branch: Branch

    def __init__(self, data: ProblemData, refusals: Refusals, dual: float, budget: Budget) -> None:
        self.master = MasterProblem(refusals, data.allowed.shape[1], budget)
        self._pricer, self._refusals = Pricer(data, budget), refusals
        self._width = BOUNDING.box_share * (dual or 1.0)

    def start_from(self, root: Branch, known: Mask) -> None:
        """Add the best routes for some sets of jobs, which are indexed [set, job]."""
        self.branch = root
        for jobs, kind in itertools.product(known, range(len(root.most))):
            duals = jobs * 100 * self._width / BOUNDING.box_share
            self.master.add(self._pricer.best_routes(kind, duals, root, len(jobs)))

    def solve(self, branch: Branch, enough: float) -> None:
        """Solve a branch's relaxation, unless its bound gets to `enough` first."""
        self.branch = branch
        self.master.enter(branch)
        for most_aboard in (*(BOUNDING.most_aboard if branch.is_root else ()), EXACT):
            self._converge(most_aboard, enough)

    def _converge(self, most_aboard: int, enough: float) -> None:
        width, best = self._width, -math.inf
        while self.branch.bound < enough:
            duals = self.master.solve(self.branch.duals, width)
            kinds = range(len(duals.kinds))
            found = [
                self._pricer.best_routes(k, duals.jobs, self.branch, most_aboard) for k in kinds
            ]
            value = self._lagrangian(duals, found)
            routes = (route for routes in found for route in routes)
            added = self.master.add(
                r for r in routes if r.reduced_cost < duals.kinds[r.kind] - ZERO
            )
            if value > best or not added:
                if duals.is_confined and (not added or value - best > (duals.value - best) / 2):
                    width *= 2
                best, self.branch = max(best, value), replace(self.branch, duals=duals.jobs)
            if most_aboard == EXACT:
                self.branch = replace(self.branch, bound=max(self.branch.bound, value))
            if not (added or duals.is_confined):
                return

    def _lagrangian(self, duals: Duals, found: list[list[PricedRoute]]) -> float:
        """Return the least cost if the rows are priced at these duals, and need not be kept."""
        branch, price = self.branch, duals.penalties
        groups, penalties, least_penalty, _ = self._refusals
        refusals = penalties * (1 - price) - np.bincount(groups, duals.jobs)
        value = duals.jobs.sum() + price * least_penalty
        value += np.minimum(refusals[~branch.required_groups(groups)], 0).sum()
        for routes, fewest, most in zip(found, branch.fewest, branch.most, strict=True):
            cost = routes[0].reduced_cost if routes else math.inf
            value += most * cost if cost < 0 else fewest * cost if fewest else 0
        return float(value)
