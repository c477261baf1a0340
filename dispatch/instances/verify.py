"""Checks a solution independently of the optimizer, in the instance's own units.

Distances and times are computed afresh, and by another method than the optimizer's: a route can be
timed exactly if the graph of its difference constraints has no negative cycle.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from dispatch.instances.model import Depot, Distance, Instance, InstanceSolution, Node

_TOLERANCE = 1e-6  # for floating-point sums


class InvalidSolutionError(RuntimeError):
    """A solution breaks the rules: a fault in the program, not in its input."""


class _Constraint(NamedTuple):
    """The time at position `to` of a route is at most the time at `since` plus `gap`."""

    since: int
    to: int
    gap: float


def verify(instance: Instance, solution: InstanceSolution) -> None:
    """Raise `InvalidSolutionError` if the solution breaks any rule."""
    if faults := find_faults(instance, solution):
        raise InvalidSolutionError("\n".join(["The solution breaks the rules:", *faults]))


def find_faults(instance: Instance, solution: InstanceSolution) -> list[str]:
    """Return a sentence for each rule that the solution breaks."""
    depots = {depot.node.id: depot for depot in instance.depots}
    nodes = {node.id: node for order in instance.orders for node in order}
    tours = solution.tours
    faults = [f"{tour.depot} is not a depot" for tour in tours if tour.depot not in depots]
    faults += [f"{id} is not a stop" for tour in tours for id in tour.stops if id not in nodes]
    if faults:
        return faults

    faults += _visit_faults(instance, solution)
    for id, used in Counter(tour.depot for tour in tours).items():
        if used > depots[id].vehicles:
            faults.append(f"depot {id} has more routes than vehicles")
    cost = 0.0
    for number, tour in enumerate(tours, 1):
        depot = depots[tour.depot]
        path = [depot.node, *(nodes[id] for id in tour.stops), depot.node]
        drives = [_length(here, there, solution.distance) for here, there in pairwise(path)]
        cost += sum(drives)
        faults += [f"route {number} {f}" for f in _route_faults(instance, depot, path, drives)]
    if not math.isclose(cost, solution.cost, abs_tol=_TOLERANCE):
        faults.append(f"the cost is {cost:.6f}, not {solution.cost:.6f}")
    return faults


def _visit_faults(instance: Instance, solution: InstanceSolution) -> Iterator[str]:
    visits = Counter(id for tour in solution.tours for id in tour.stops)
    unserved = set(solution.unserved)
    for order in instance.orders:
        wanted = 0 if order[0].id in unserved else 1
        for node in order:
            if visits[node.id] != wanted:
                yield f"stop {node.id} has {visits[node.id]} visits, not {wanted}"


def _route_faults(
    instance: Instance, depot: Depot, path: list[Node], drives: list[float]
) -> Iterator[str]:
    stops = path[1:-1]
    # Deliveries have no negative loads, so for them the peak is the total.
    if max(accumulate(node.load for node in stops), default=0) > depot.capacity:
        yield "exceeds the capacity"
    elif depot.resources:
        counts = (accumulate(each) for each in zip(*(n.resources for n in stops), strict=True))
        if not all(_all_have_places(aboard, depot) for aboard in zip(*counts, strict=True)):
            yield "has a rider without a suitable place"

    position = {node.id: index for index, node in enumerate(stops, 1)}
    rides = []
    for pickup, dropoff in instance.orders if instance.family.has_rides else ():
        on, off = position.get(pickup.id), position.get(dropoff.id)
        if on and off and on < off:
            limit = min(instance.max_ride, pickup.max_ride)
            rides.append(_Constraint(on, off, pickup.service + limit))
        elif on or off:
            yield f"does not visit pickup {pickup.id} and then its drop-off"

    constraints = _driving_constraints(path, drives)
    duration = _Constraint(0, len(path) - 1, depot.max_duration)
    if not _can_be_timed(path, constraints):
        yield "misses a time window"
    elif not _can_be_timed(path, [*constraints, duration]):
        yield "exceeds the route duration"
    elif not _can_be_timed(path, [*constraints, duration, *rides]):
        yield "exceeds a ride time"


def _all_have_places(aboard: tuple[int, ...], depot: Depot) -> bool:
    """Return whether all find a place, if those with the least choice take theirs first."""
    staff, patients, stretchers, wheelchairs = aboard
    staff_seats, patient_seats, beds, wheelchair_places = depot.resources
    spare_beds = beds - stretchers
    spare_seats = patient_seats + spare_beds - patients
    spare = spare_beds, spare_seats, staff_seats + spare_seats - staff
    return min(*spare, wheelchair_places - wheelchairs) >= 0


def _driving_constraints(path: list[Node], drives: list[float]) -> list[_Constraint]:
    """Return the drives' constraints, last first, so that one pass carries a deadline back."""
    services = [0, *(node.service for node in path[1:])]
    return [_Constraint(i + 1, i, -services[i] - drives[i]) for i in reversed(range(len(drives)))]


def _can_be_timed(path: list[Node], constraints: list[_Constraint]) -> bool:
    """Return whether any times satisfy the windows and the constraints, by Bellman-Ford.

    The passes converge on each node's latest time, unless the constraints contradict each other.
    """
    # A finite start, later than any timetable needs, lets a cycle show where no window closes.
    driving = sum(-each.gap for each in constraints if each.gap < 0)
    late_enough = max(node.opens for node in path) + driving
    latest = [min(node.closes, late_enough) for node in path]
    for _ in range(len(path) + 1):
        has_converged = True
        for since, to, gap in constraints:
            if latest[since] + gap < latest[to]:
                has_converged &= latest[to] - (latest[since] + gap) < _TOLERANCE
                latest[to] = latest[since] + gap
        if any(time < node.opens - _TOLERANCE for time, node in zip(latest, path, strict=True)):
            return False
        if has_converged:
            return True
    return False


def _length(here: Node, there: Node, distance: Distance) -> float:
    exact = math.dist((here.x, here.y), (there.x, there.y))
    return exact if distance is Distance.EXACT else int(round(10 * exact, 7)) / 10
