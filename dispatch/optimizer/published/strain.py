"""The cost of a route that may break the rules, for the papers that search through such routes."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from dispatch.optimizer.bounds import VALID
from dispatch.optimizer.compiling import inline, kernel, wide
from dispatch.optimizer.problem import NO_LIMIT
from dispatch.optimizer.published.moves import Bench, Numbers
from dispatch.optimizer.published.run import Run
from dispatch.optimizer.route import EMPTY, link, schedule, start_visit
from dispatch.optimizer.tables import ALONE
from dispatch.optimizer.tours import as_calls


class Fines(NamedTuple):
    overload: float  # for each unit of load
    lateness: float  # for each unit of time


@kernel
def weigh(bench: Bench, vehicle: int, stops: Numbers, fines: Fines) -> float:
    """Cost plus fines. It spoils the open plan."""
    if len(stops) == 0:
        return 0.0
    if len(stops) + EMPTY > len(bench.solution.trial):
        return math.inf
    tables, spec = bench.tables, bench.tables.vehicles[vehicle]
    before = tables.stops[spec.start]
    distance, clock, busy, late = 0.0, before.opens + 0, 0, 0
    load = most = 0
    is_plain = before.span == NO_LIMIT  # so that this walk is the whole test
    for position in range(len(stops) + 1):
        index = stops[position] if position < len(stops) else wide(spec.start + 1)
        if position < len(stops) and not tables.allowed[index >> 1, spec.kind]:
            return math.inf
        stop = tables.stops[index]
        arc = tables.arcs[before.place, stop.place]
        distance += arc.distance
        busy += before.service + arc.duration
        clock = max(clock + before.service + arc.duration, stop.opens)
        late += max(clock - stop.closes, 0)
        load += stop.boarding + stop.cargo
        most = max(most, load if load < ALONE else spec.seats + (load > ALONE))
        is_plain &= stop.boarding == 0
        before = stop
    late += max(busy - before.span, 0)
    overload = max(most - spec.seats, 0)
    if not (late or overload or is_plain or _is_valid(bench, vehicle, stops)):
        late = 1
    cost = spec.fixed_cost + spec.distance_cost * distance
    return float(cost + fines.overload * overload + fines.lateness * late)


@inline
def _is_valid(bench: Bench, vehicle: int, stops: Numbers) -> bool:
    tables, route, visits = bench.tables, bench.solution.routes[vehicle], bench.solution.trial
    start, route.size = wide(tables.vehicles[vehicle].start), len(stops) + EMPTY
    start_visit(tables, visits[0], start)
    for position in range(len(stops) + 1):
        index = stops[position] if position < len(stops) else start + 1
        start_visit(tables, visits[position + 1], index)
        link(tables, visits[position], visits[position + 1])
    return schedule(tables, vehicle, route, visits, bench.solution.scratch) == VALID


def submit_routes(run: Run, routes: Iterable[Numbers]) -> None:
    """Each vehicle's stops. The jobs at which a route fails are taken out, and placed anew."""
    run.open(as_calls([route.tolist() for route in routes]))
    run.submit()
