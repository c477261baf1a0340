"""Two papers search through infeasible routes, and charge for overload and lateness."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from dispatch.optimizer.compiling import inline_kernel, int64, subroutine
from dispatch.optimizer.kernel.arrays import Ints
from dispatch.optimizer.kernel.data import job_of
from dispatch.optimizer.kernel.individual import flatten
from dispatch.optimizer.kernel.route import init_visit, link, schedule
from dispatch.optimizer.kernel.rules import ALONE, DEPOT_VISITS, VALID, free_seats, route_cost
from dispatch.optimizer.problem import NO_LIMIT
from dispatch.optimizer.published.moves import RunState
from dispatch.optimizer.published.run import AlgorithmRun


class Penalties(NamedTuple):
    """A route is charged these amounts for each unit of excess load and each unit of lateness."""

    overload: float
    lateness: float


@inline_kernel
def penalised_cost(state: RunState, vehicle: int, stops: Ints, weights: Penalties) -> float:
    """Return a route's penalised cost. This overwrites the working solution's route.

    A route that breaks only some other rule, such as a ride limit, counts as one unit late, and
    one that shares a ride that must be alone as one unit overloaded. The cost is infinite if the
    vehicle may not serve a job, or the route is too long for the arrays.
    """
    if len(stops) == 0:
        return 0.0
    if len(stops) + DEPOT_VISITS > len(state.solution.trial):
        return math.inf
    data, spec = state.data, state.data.vehicles[vehicle]
    before = data.stops[spec.start]
    distance, clock = 0.0, int64(before.opens)
    busy_time = lateness = load = peak_load = int64(0)
    # Whether this one pass tests every rule.
    is_exact = before.max_span == NO_LIMIT and not spec.has_limits
    for position in range(len(stops) + 1):
        index = stops[position] if position < len(stops) else int64(spec.start + 1)
        if position < len(stops) and not data.allowed[job_of(index), spec.kind]:
            return math.inf
        stop = data.stops[index]
        arc = data.arcs[before.place, stop.place]
        distance += arc.distance
        busy_time += before.service + arc.duration
        clock = max(clock + before.service + arc.duration, stop.opens)
        lateness += max(clock - stop.closes, 0)
        load += stop.boarding + stop.cargo
        peak_load = max(peak_load, load if load < ALONE else spec.seats + (load > ALONE))
        is_exact &= stop.boarding == 0
        before = stop
    lateness += max(busy_time - before.max_span, 0)
    overload = max(-free_seats(spec.seats, 0, peak_load), 0)
    if not (lateness or overload or is_exact or _is_valid(state, vehicle, stops)):
        lateness = 1
    return route_cost(spec, distance) + weights.overload * overload + weights.lateness * lateness


@subroutine
def _is_valid(state: RunState, vehicle: int, stops: Ints) -> bool:
    data, route, visits = state.data, state.solution.routes[vehicle], state.solution.trial
    start, route.size = int64(data.vehicles[vehicle].start), len(stops) + DEPOT_VISITS
    init_visit(data, visits[0], start)
    for position in range(len(stops) + 1):
        stop = stops[position] if position < len(stops) else start + 1
        init_visit(data, visits[position + 1], stop)
        link(data, visits[position], visits[position + 1])
    return schedule(data, vehicle, route, visits, state.solution.spare) == VALID


def submit_routes(run: AlgorithmRun, routes: Iterable[Ints]) -> None:
    """Submit each vehicle's stops. The jobs at which a route fails are removed and reinserted."""
    run.load(flatten([route.tolist() for route in routes]))
    run.submit()
