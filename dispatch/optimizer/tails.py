"""Let two vehicles swap the rest of their days, or a stretch of them, where both are empty."""

from typing import NamedTuple

import numpy as np

from dispatch.optimizer.bounds import VALID
from dispatch.optimizer.chance import Dice, uniform
from dispatch.optimizer.compiling import inline, subroutine
from dispatch.optimizer.route import EMPTY, link, schedule
from dispatch.optimizer.solution import Solution, claim_jobs, touch
from dispatch.optimizer.tables import ALONE, Record, Records, Tables

_SWAP_BACK = 0.5  # how often the two swap back later in the day


class Stretch(NamedTuple):
    """The visits after position `cut` of a route, up to and including `end`."""

    vehicle: int
    cut: int
    end: int


@subroutine
def swap_tails(
    tables: Tables, solution: Solution, one: int, other: int, around: int, budget: float, dice: Dice
) -> bool:
    """Cut the first route near position `around`, and the other where it fits best.

    Nothing changes if that would add more than `budget`. Returns False if the routes are
    left invalid, so that the step must be undone.
    """
    end, other_end = solution.routes[one].size - EMPTY, solution.routes[other].size - EMPTY
    cut = _empty_point(solution, one, min(around, end), 1 if uniform(dice) < 0.5 else -1)
    other_cut = _matching_point(tables, solution, one, cut, other, 0)
    if other_cut < 0:
        return True
    if cut < end and uniform(dice) < _SWAP_BACK:
        early = _empty_point(solution, one, cut + 1 + int(uniform(dice) ** 2 * (end - cut)), 1)
        other_early = _matching_point(tables, solution, one, early, other, other_cut)
        if other_early >= 0:
            end, other_end = early, other_early
    if cut == end and other_cut == other_end:
        return True
    mine, theirs = Stretch(one, cut, end), Stretch(other, other_cut, other_end)
    if _price(tables, solution, mine, theirs) + _price(tables, solution, theirs, mine) >= budget:
        return True
    if not (_fits(tables, solution, mine, theirs) and _fits(tables, solution, theirs, mine)):
        return True

    touch(solution, one)
    touch(solution, other)
    for position in range(cut + 1, end + 1):
        solution.trial[position] = solution.visits[one, position]
    _replace(tables, solution, mine, solution.visits[other, other_cut + 1 : other_end + 1])
    _replace(tables, solution, theirs, solution.trial[cut + 1 : end + 1])
    for vehicle in (one, other):
        claim_jobs(solution, vehicle)
        route, visits = solution.routes[vehicle], solution.visits[vehicle]
        if schedule(tables, vehicle, route, visits, solution.scratch) != VALID:
            return False
    return True


@inline
def _price(tables: Tables, solution: Solution, old: Stretch, new: Stretch) -> float:
    """What a vehicle's cost grows by, if it drives `new` in place of `old`."""
    visits, incoming = solution.visits[old.vehicle], solution.visits[new.vehicle]
    spec, route = tables.vehicles[old.vehicle], solution.routes[old.vehicle]
    if route.size - (old.end - old.cut) + (new.end - new.cut) == EMPTY:
        return float(-route.cost)
    distance, place = route.distance, visits[old.cut].place
    for position in range(old.cut, old.end + 1):
        distance -= visits[position].distance
    if new.end > new.cut:
        distance += tables.arcs[place, incoming[new.cut + 1].place].distance
        for position in range(new.cut + 1, new.end):
            distance += incoming[position].distance
        place = incoming[new.end].place
    distance += tables.arcs[place, visits[old.end + 1].place].distance
    return float(spec.fixed_cost + spec.distance_cost * distance - route.cost)


@inline
def _fits(tables: Tables, solution: Solution, old: Stretch, new: Stretch) -> bool:
    spec, size = tables.vehicles[old.vehicle], solution.routes[old.vehicle].size
    for visit in solution.visits[new.vehicle, new.cut + 1 : new.end + 1]:
        is_overloaded = (visit.load > spec.seats) & (visit.load != ALONE)
        if is_overloaded | (not tables.allowed[visit.stop >> 1, spec.kind]):
            return False
    return bool(size - (old.end - old.cut) + (new.end - new.cut) <= len(solution.trial))


@inline
def _replace(tables: Tables, solution: Solution, old: Stretch, incoming: Records) -> None:
    route, visits = solution.routes[old.vehicle], solution.visits[old.vehicle]
    growth = len(incoming) - (old.end - old.cut)
    for index in range(old.end + 1, route.size):
        position = route.size + old.end - index if growth > 0 else index
        visits[position + growth] = visits[position]
    for index in range(len(incoming)):
        visits[old.cut + 1 + index] = incoming[index]
    route.size += growth
    for seam in (old.cut, old.end + growth):
        link(tables, visits[seam], visits[seam + 1])


@inline
def _empty_point(solution: Solution, vehicle: int, position: int, direction: int) -> int:
    while solution.visits[vehicle, position].load:
        position += direction
    return position


@inline
def _matching_point(
    tables: Tables, solution: Solution, one: int, cut: int, other: int, lowest_cut: int
) -> int:
    """The cut of the other route that makes the shortest pair of joints, or -1."""
    before, after = solution.visits[one, cut], solution.visits[one, cut + 1]
    cargo, other_cargo = solution.routes[one].cargo, solution.routes[other].cargo
    head = 0
    for position in range(1, cut + 1 if cargo else 0):
        head += tables.stops[solution.visits[one, position].stop].cargo
    other_head, best, shortest = 0, -1, np.inf
    for position in range(solution.routes[other].size - 1):
        visit, following = solution.visits[other, position], solution.visits[other, position + 1]
        if visit.earliest > after.latest:
            break
        if other_cargo:
            other_head += tables.stops[visit.stop].cargo
        if (
            (visit.load == 0) & (position >= lowest_cut) & (before.earliest <= following.latest)
            and head + other_cargo - other_head <= tables.vehicles[one].seats
            and other_head + cargo - head <= tables.vehicles[other].seats
        ):
            added = _joint(tables, before, following) + _joint(tables, visit, after)
            if added - visit.distance < shortest:
                best, shortest = position, added - visit.distance
    return best


@inline
def _joint(tables: Tables, visit: Record, following: Record) -> float:
    """The distance from one visit to the other, or infinity if it would be too late."""
    arc = tables.arcs[visit.place, following.place]
    in_time = visit.earliest + visit.service + arc.duration <= following.latest
    return float(arc.distance) if in_time else np.inf
