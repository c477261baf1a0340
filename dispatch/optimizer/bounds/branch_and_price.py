"""Branch and price searches a tree of branches, the one of least bound first."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.bounds.branching import Branch, RouteMix, split_branch
from dispatch.optimizer.bounds.column_generation import ColumnGeneration
from dispatch.optimizer.bounds.master import Refusals
from dispatch.optimizer.bounds.pricing import OutOfMemoryError, OutOfTimeError, PricedRoute
from dispatch.optimizer.budget import Budget
from dispatch.optimizer.kernel.arrays import Mask
from dispatch.optimizer.kernel.data import ProblemData


class Goal(NamedTuple):
    """A goal says what is known of the least cost, and how closely it is wanted.

    Attributes:
        to_beat: The cost of a known solution.
        margin: A bound this near to a solution's cost proves it best.
        least_penalty: What the penalties of every solution add up to, at least.
        dual: A guess at a job's dual.
        known: The jobs of some good routes, indexed [route, job].
    """

    to_beat: float
    margin: float
    least_penalty: float
    dual: float
    known: Mask


class BranchAndPrice:
    """It holds the branches that are still open, and the best solution found.

    Attributes:
        routes: The cheapest solution found, if any beats the goal's.
        cost: Its cost, or else the goal's.
    """

    def __init__(self, data: ProblemData, goal: Goal, budget: Budget) -> None:
        self.routes: list[PricedRoute] | None = None
        self.cost, self._goal = goal.to_beat, goal
        groups = np.unique(data.jobs["first_in_group"], return_inverse=True)[1]
        penalties = np.bincount(groups, data.jobs["penalty"]).astype(np.float64)
        self._refusals = Refusals(groups, penalties, goal.least_penalty, 2 * goal.to_beat + 1)
        self._generation = ColumnGeneration(data, self._refusals, goal.dual, budget)
        fleet, required = np.bincount(data.vehicles["kind"]), np.zeros(len(groups), np.bool_)
        duals = np.full(len(groups), goal.dual, np.float64)
        self._root = Branch(data.allowed, required, 0 * fleet, fleet, duals)

    def run(self) -> float:
        """Search until the best is proven, or time or memory runs out. Return the bound reached.

        It is minus infinity if not even the first branch has been priced exactly.
        """
        generation, branches, least_closed = self._generation, [self._root], math.inf
        try:
            generation.start_from(self._root, self._goal.known)
            while branches and branches[0].bound < self._enough:
                halves = self._solve(heapq.heappop(branches))
                for half in halves:
                    heapq.heappush(branches, half)
                if not halves:
                    least_closed = min(least_closed, generation.branch.bound)
        except (OutOfTimeError, OutOfMemoryError):
            branches.append(generation.branch)
        return min([least_closed, self.cost, *(each.bound for each in branches)])

    @property
    def _enough(self) -> float:
        return self.cost - self._goal.margin

    def _solve(self, branch: Branch) -> list[Branch]:
        """Solve a branch's relaxation, and return its halves if it may still hold a better one."""
        generation, master = self._generation, self._generation.master
        generation.solve(branch, self._enough)
        if generation.branch.bound >= self._enough:
            return []
        mix = master.solution()
        if mix.is_whole:
            self._keep_if_cheaper(mix)
        elif branch.is_root and (whole := master.whole_solution(self._enough)):
            self._keep_if_cheaper(whole)
        return split_branch(generation.branch, mix, self._refusals.groups)

    def _keep_if_cheaper(self, mix: RouteMix) -> None:
        routes = [self._generation.master.routes[column] for column in mix.columns]
        is_refused = np.bincount(self._refusals.groups, ~mix.serves.any(axis=0)) > 0
        cost = sum(route.cost for route in routes) + self._refusals.penalties[is_refused].sum()
        if cost < self._enough:
            self.cost, self.routes = float(cost), routes
