"""`find_bound` proves how little a small problem can cost.

If the known solution leaves jobs out, it first proves how low the penalties can be, with every
route free. It then bounds the whole cost.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.bounds.branch_and_price import BranchAndPrice, Goal
from dispatch.optimizer.bounds.master import jobs_served
from dispatch.optimizer.bounds.pricing import PricedRoute, load_kernel
from dispatch.optimizer.budget import Budget
from dispatch.optimizer.compiling import announcing
from dispatch.optimizer.kernel.data import ProblemData, pack
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.optimizer.problem import Problem, Routes
from dispatch.optimizer.tuning import BOUNDING

_PRICES = "distance_cost", "fixed_cost", "time_cost", "rider_cost"


class Bound(NamedTuple):
    """No solution costs less than `cost`, or has less than `penalty` in penalties.

    Attributes:
        cost: None if the problem is too large for the time or the memory.
        solutions: Those found that beat the known one, in cost or in penalties.
    """

    cost: float | None
    penalty: float
    solutions: list[Routes]
    seconds: float


def find_bound(
    problem: Problem, cost: float, penalty: float, seconds: float, monitor: Monitor
) -> Bound:
    """Bound a problem that has a solution of this `cost`, of which `penalty` is for unserved jobs.

    Its jobs must be rides without soft windows or outages, whose times are few enough to list. Its
    matrices must keep the triangle inequality. Its `starts` are hints, and need not be feasible.

    Call this on a thread of its own. HiGHS fixes its number of threads on each thread's first use.
    """
    data, solutions = _without_tie_breaks(problem), []
    with announcing(monitor.on_compile):
        load_kernel(data)
    budget = Budget(SearchOptions(time_limit=seconds), len(problem.jobs), monitor.stop)
    routes = [route for start in problem.starts for route in start if route]
    known = jobs_served(routes, len(problem.jobs))

    least_penalty = 0.0
    if penalty:
        counting, unit = _counting_refusals(data)
        goal = Goal(penalty / unit, 1 - 1e-3, least_penalty=0, dual=0, known=known)
        tree = BranchAndPrice(counting, goal, budget)
        with budget.holding_back(1 - BOUNDING.refusals_share):
            least_penalty = unit * math.ceil(max(tree.run(), 0) - 1e-4)
        solutions.append(tree.routes)
        del tree  # its labels take most of the memory

    driving = cost - penalty
    margin, dual = BOUNDING.tolerance * driving, driving / len(problem.jobs)
    tree = BranchAndPrice(data, Goal(cost, margin, least_penalty, dual, known), budget)
    least_cost = tree.run()
    found = [_by_vehicle(data, each) for each in (*solutions, tree.routes) if each is not None]
    return Bound(
        None if least_cost == -math.inf else least_cost, least_penalty, found, budget.seconds
    )


def _without_tie_breaks(problem: Problem) -> ProblemData:
    data = pack(problem)
    data.vehicles["fixed_cost"] = [each.fixed_cost for each in problem.vehicles]
    data.vehicles["rider_cost"] = problem.rider_cost or 0
    return data


def _counting_refusals(data: ProblemData) -> tuple[ProblemData, float]:
    """Return the problem with free routes and whole numbers for penalties, and their unit."""
    vehicles, jobs = data.vehicles.copy(), data.jobs.copy()
    for price in _PRICES:
        vehicles[price] = 0
    penalties = np.bincount(jobs["first_in_group"], jobs["penalty"], len(jobs))
    least = float(penalties[penalties > 0].min())
    ratios = (Fraction(each / least).limit_denominator(10_000) for each in set(penalties))
    unit = least / math.lcm(*(each.denominator for each in ratios))
    jobs["penalty"] = np.floor(penalties / unit + 1e-9)
    return data._replace(vehicles=vehicles, jobs=jobs), unit


def _by_vehicle(data: ProblemData, routes: list[PricedRoute]) -> Routes:
    """Give each route a different vehicle of its kind."""
    left = {kind: [r for r in routes if r.kind == kind] for kind in set(data.vehicles["kind"])}
    return [list(left[kind].pop().stops) if left[kind] else [] for kind in data.vehicles["kind"]]
