"""Two vehicles swap the rest of their routes, or a segment of them, where both are empty.

Swapping the tails is 2-opt* (Potvin and Rousseau, 1995), and swapping segments is CROSS-exchange
(Taillard et al., 1997). Here one move is sampled; the neighbourhoods are not searched.
"""

import math
from typing import NamedTuple

from dispatch.optimizer.compiling import inline, int64, subroutine
from dispatch.optimizer.kernel.arrays import Record, Records
from dispatch.optimizer.kernel.data import ProblemData, job_of
from dispatch.optimizer.kernel.rng import RngState, uniform
from dispatch.optimizer.kernel.route import link, schedule
from dispatch.optimizer.kernel.rules import DEPOT_VISITS, VALID, fits, is_empty, route_cost
from dispatch.optimizer.kernel.solution import Solution, assign_jobs, back_up
from dispatch.optimizer.kernel.time_cost import gap_between
from dispatch.optimizer.kernel.time_labels import HEAD, TAIL, extend, join, label_at
from dispatch.optimizer.tuning import SISR


class RouteSegment(NamedTuple):
    """A segment is the visits after position `cut` of a route, up to and including `end`."""

    vehicle: int
    cut: int
    end: int


@subroutine
def swap_tails(
    data: ProblemData,
    solution: Solution,
    one: int,
    other: int,
    around: int,
    threshold: float,
    rng: RngState,
) -> bool:
    """Cut the first route near position `around` and the other where it fits best, and swap.

    Nothing changes if that would add `threshold` or more to the cost. Return False if the routes
    are left invalid, so that the step must be rolled back.
    """
    end = solution.routes[one].size - DEPOT_VISITS
    other_end = solution.routes[other].size - DEPOT_VISITS
    cut = _empty_position(solution, one, min(around, end), 1 if uniform(rng) < 0.5 else -1)
    other_cut = _matching_cut(data, solution, one, cut, other, int64(0))
    if other_cut < 0:
        return True
    if cut < end and uniform(rng) < SISR.cross_exchange_rate:
        target = cut + 1 + int(uniform(rng) ** 2 * (end - cut))
        early_end = _empty_position(solution, one, target, int64(1))
        other_early_end = _matching_cut(data, solution, one, early_end, other, other_cut)
        if other_early_end >= 0:
            end, other_end = early_end, other_early_end
    if cut == end and other_cut == other_end:
        return True
    mine, theirs = RouteSegment(one, cut, end), RouteSegment(other, other_cut, other_end)
    if _price(data, solution, mine, theirs) + _price(data, solution, theirs, mine) >= threshold:
        return True
    if not (_can_take(data, solution, mine, theirs) and _can_take(data, solution, theirs, mine)):
        return True

    back_up(solution, one)
    back_up(solution, other)
    for position in range(cut + 1, end + 1):
        solution.trial[position] = solution.visits[one, position]
    _replace(data, solution, mine, solution.visits[other, other_cut + 1 : other_end + 1])
    _replace(data, solution, theirs, solution.trial[cut + 1 : end + 1])
    for vehicle in (one, other):
        assign_jobs(solution, vehicle)
        route, visits = solution.routes[vehicle], solution.visits[vehicle]
        if schedule(data, vehicle, route, visits, solution.spare) != VALID:
            return False
    return True


@inline
def _price(data: ProblemData, solution: Solution, old: RouteSegment, new: RouteSegment) -> float:
    """Return what a route's cost grows by if it has `new` in place of `old`, without new fees."""
    visits, incoming = solution.visits[old.vehicle], solution.visits[new.vehicle]
    route = solution.routes[old.vehicle]
    if route.size - (old.end - old.cut) + (new.end - new.cut) == DEPOT_VISITS:
        return float(-route.cost)
    distance, place = route.distance, visits[old.cut].place
    for position in range(old.cut, old.end + 1):
        distance -= visits[position].distance
    if new.end > new.cut:
        distance += data.arcs[place, incoming[new.cut + 1].place].distance
        for position in range(new.cut + 1, new.end):
            distance += incoming[position].distance
        place = incoming[new.end].place
    distance += data.arcs[place, visits[old.end + 1].place].distance
    if distance > data.vehicles[old.vehicle].max_distance:
        return math.inf
    cost = route_cost(data.vehicles[old.vehicle], distance) - route.cost
    if data.vehicles[old.vehicle].prices_time:
        cost += _time_cost(data, solution, old, new)
    return float(cost)


@inline
def _time_cost(
    data: ProblemData, solution: Solution, old: RouteSegment, new: RouteSegment
) -> float:
    """Estimate the cost of a route's time if it has `new` in place of `old`."""
    spec, cache = data.vehicles[old.vehicle], solution.labels
    visits = solution.visits[old.vehicle, : solution.routes[old.vehicle].size]
    last, after = visits[old.cut], visits[old.end + 1]
    head = label_at(data, cache, old.vehicle, visits, HEAD, old.cut)
    for visit in solution.visits[new.vehicle, new.cut + 1 : new.end + 1]:
        gap = gap_between(last, visit, last.load, data.arcs[last.place, visit.place])
        head, last = extend(data.arcs, spec, head, gap, data.stops[visit.stop]), visit
    gap = gap_between(last, after, last.load, data.arcs[last.place, after.place])
    tail = label_at(data, cache, old.vehicle, visits, TAIL, old.end + 1)
    return join(data.arcs, spec, head, gap, tail)


@inline
def _can_take(data: ProblemData, solution: Solution, old: RouteSegment, new: RouteSegment) -> bool:
    """Return whether a vehicle has the seats, the permission and the array space for `new`."""
    spec, size = data.vehicles[old.vehicle], solution.routes[old.vehicle].size
    for visit in solution.visits[new.vehicle, new.cut + 1 : new.end + 1]:
        is_allowed = data.allowed[job_of(visit.stop), spec.kind]
        if not (is_allowed & fits(spec.seats, boarding=visit.load)):
            return False
    return bool(size - (old.end - old.cut) + (new.end - new.cut) <= len(solution.trial))


@inline
def _replace(data: ProblemData, solution: Solution, old: RouteSegment, incoming: Records) -> None:
    """Put other visits in place of a segment, and link both of their ends."""
    route, visits = solution.routes[old.vehicle], solution.visits[old.vehicle]
    growth = len(incoming) - (old.end - old.cut)
    for index in range(old.end + 1, route.size):
        position = route.size + old.end - index if growth > 0 else index
        visits[position + growth] = visits[position]
    for index in range(len(incoming)):
        visits[old.cut + 1 + index] = incoming[index]
    route.size += growth
    for position in (old.cut, old.end + growth):
        link(data, visits[position], visits[position + 1])


@inline
def _empty_position(solution: Solution, vehicle: int, position: int, direction: int) -> int:
    """Return the nearest position in one direction at which the vehicle leaves empty."""
    while not is_empty(solution.visits[vehicle, position]):
        position += direction
    return position


@inline
def _matching_cut(
    data: ProblemData, solution: Solution, one: int, cut: int, other: int, lowest_cut: int
) -> int:
    """Return the cut of the other route whose two new arcs add the least distance, or -1."""
    before, after = solution.visits[one, cut], solution.visits[one, cut + 1]
    cargo, other_cargo = solution.routes[one].cargo, solution.routes[other].cargo
    head = other_head = 0  # each route's cargo up to its cut
    for position in range(1, cut + 1 if cargo else 0):
        head += data.stops[solution.visits[one, position].stop].cargo
    best, shortest = -1, math.inf
    for position in range(solution.routes[other].size - 1):
        visit, following = solution.visits[other, position], solution.visits[other, position + 1]
        if visit.earliest > after.latest:
            break
        if other_cargo:
            other_head += data.stops[visit.stop].cargo
        if (
            is_empty(visit) & (position >= lowest_cut) & (before.earliest <= following.latest)
            and fits(data.vehicles[one].seats, cargo=head + other_cargo - other_head)
            and fits(data.vehicles[other].seats, cargo=other_head + cargo - head)
        ):
            added = _arc_length(data, before, following) + _arc_length(data, visit, after)
            if added - visit.distance < shortest:
                best, shortest = position, added - visit.distance
    return best


@inline
def _arc_length(data: ProblemData, visit: Record, following: Record) -> float:
    """Return the distance from one visit to the other, or infinity if it would come too late."""
    arc = data.arcs[visit.place, following.place]
    in_time = visit.earliest + visit.service + arc.duration <= following.latest
    return float(arc.distance) if in_time else math.inf
