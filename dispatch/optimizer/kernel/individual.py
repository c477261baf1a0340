"""An individual is a finished solution, kept as one flat array of visits.

Each vehicle's visits are together and in order, without its start and end.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from dispatch.optimizer.compiling import int64, kernel
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.arrays import Ints, Mask, Records, record_type
from dispatch.optimizer.kernel.data import ProblemData, job_of
from dispatch.optimizer.kernel.groups import whole_groups
from dispatch.optimizer.kernel.route import init_visit, link
from dispatch.optimizer.kernel.rules import DEPOT_VISITS, is_idle
from dispatch.optimizer.kernel.solution import (
    OUT_OF_SCOPE,
    UNSERVED,
    Solution,
    marginal_penalty,
    toggle_idle,
)
from dispatch.optimizer.kernel.workspace import Workspace, repair_route
from dispatch.optimizer.options import SearchProgress
from dispatch.optimizer.problem import Routes

FLAT_VISIT = record_type(
    vehicle="i4",
    stop="i4",
    place="i4",
    earliest="i4",
    latest="i4",
    load="i4",
    cost="f8",  # the whole route's, on its first visit only
    distance="f8",  # likewise
)
NO_VISITS = np.zeros(0, FLAT_VISIT)
by_cost = attrgetter("cost")


@dataclass(frozen=True, eq=False)
class Individual:
    """An individual is a solution with its true cost.

    Attributes:
        visits: An array of `FLAT_VISIT`.
        served: Whether each job is served. A job in a route counts only with its whole group.
        cost: The cost of the routes plus the penalties of the jobs that are not served.
    """

    visits: Records
    served: Mask
    cost: float

    def as_progress(self, seconds: float, fraction: float) -> SearchProgress:
        """Return a progress report that gives this as the best solution so far."""
        return SearchProgress(
            seconds=seconds,
            fraction=fraction,
            cost=self.cost,
            distance=float(self.visits["distance"].sum()),
            unserved_jobs=int((~self.served).sum()),
        )


def evaluate(data: ProblemData, visits: Records) -> Individual:
    """Return the individual for visits that `save_solution` wrote."""
    routed = np.zeros(len(data.jobs), np.bool_)
    routed[job_of(visits["stop"])] = True
    served = whole_groups(data.jobs, routed)
    cost = visits["cost"].sum() + data.jobs["penalty"][~served].sum()
    return Individual(visits, served, float(cost))


def flatten(routes: Sequence[Sequence[int]]) -> Records:
    """Turn each vehicle's stops into visits that hold just enough for `load_solution`."""
    visits = np.zeros(sum(map(len, routes)), FLAT_VISIT)
    visits["vehicle"] = np.repeat(np.arange(len(routes)), list(map(len, routes)))
    visits["stop"] = np.concatenate([[], *routes])
    return visits


def unflatten(visits: Records, vehicles: int) -> Routes:
    """Return the stops of each of so many vehicles, in order."""
    routes: Routes = [[] for _ in range(vehicles)]
    for vehicle, stop in visits[["vehicle", "stop"]].tolist():
        routes[vehicle].append(stop)
    return routes


def route_starts(visits: Records) -> Ints:
    """Return the index of each route's first visit."""
    return np.flatnonzero(np.diff(visits["vehicle"], prepend=-1))


@kernel
def load_solution(
    data: ProblemData, solution: Solution, work: Workspace, in_scope: Mask, flat: Records
) -> None:
    """Rebuild the solution from each flat visit's `vehicle` and `stop`, less jobs that do not fit.

    Only the workspace's fleet takes part. A job that is neither in a route nor `in_scope` is not
    counted as unserved.
    """
    totals = solution.totals[0]
    totals.route_cost, totals.penalty, totals.idle_count = 0.0, 0.0, 0
    for kind in solution.kinds:
        kind.idle_count = 0
    for job in range(len(in_scope)):
        solution.vehicle_of[job] = UNSERVED if in_scope[job] else OUT_OF_SCOPE
    for route in solution.routes:
        route.size = DEPOT_VISITS
    for visit in flat:
        route, job = solution.routes[visit.vehicle], job_of(visit.stop)
        has_room = route.size < solution.visits.shape[1]
        if has_room:
            init_visit(data, solution.visits[visit.vehicle, route.size - 1], int64(visit.stop))
            route.size += 1
        is_allowed = data.allowed[job, data.vehicles[visit.vehicle].kind]
        solution.vehicle_of[job] = visit.vehicle if has_room and is_allowed else UNSERVED

    for index in range(sets.size(work.fleet) - 1, -1, -1):
        vehicle = sets.member(work.fleet, index)
        route, visits = solution.routes[vehicle], solution.visits[vehicle]
        start = int64(data.vehicles[vehicle].start)
        init_visit(data, visits[0], start)
        init_visit(data, visits[route.size - 1], start + 1)
        for position in range(route.size - 1):
            link(data, visits[position], visits[position + 1])
        repair_route(data, solution, work, vehicle)
        totals.route_cost += route.cost
        if is_idle(route):
            toggle_idle(data, solution, vehicle)

    for items in (solution.unserved, solution.pending, solution.changed, work.queue):
        sets.clear(items)
    for job in range(len(in_scope)):
        if solution.vehicle_of[job] == UNSERVED:
            sets.add(solution.unserved, job)
            totals.penalty += marginal_penalty(data, solution, job)


def saved_visits(data: ProblemData, solution: Any, fleet: sets.IndexSet) -> Records:
    """Return the fleet's flat visits in a `Solution`, or in a copy of its `routes` and `visits`."""
    flat = np.empty(2 * len(data.jobs), FLAT_VISIT)
    return flat[: save_solution(solution.routes, solution.visits, fleet, flat)]


@kernel
def save_solution(routes: Records, visits: Records, fleet: sets.IndexSet, flat: Records) -> int:
    """Write the fleet's visits at the start of `flat`, and return how many there are."""
    count = 0
    for index in range(sets.size(fleet)):
        vehicle = sets.member(fleet, index)
        route = routes[vehicle]
        for position in range(1, route.size - 1):
            out, visit = flat[count], visits[vehicle, position]
            out.vehicle, out.stop, out.place = vehicle, visit.stop, visit.place
            out.earliest, out.latest, out.load = visit.earliest, visit.latest, visit.load
            out.cost, out.distance = (route.cost, route.distance) if position == 1 else (0.0, 0.0)
            count += 1
    return count
