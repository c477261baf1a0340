"""Converts an instance to the optimizer's problem, and its routes to a solution.

Times become whole ticks. Each is rounded the way that makes the problem harder, so a route that is
valid in ticks is valid in the instance.
"""

import math

import numpy as np
from numpy.typing import NDArray

from dispatch.instances.model import Depot, Distance, Instance, InstanceSolution, Node, Tour
from dispatch.optimizer.problem import NO_LIMIT, Capacity, Job, Problem, StopSpec, VehicleSpec

_FINEST_TICKS = {Distance.TRUNCATE: 10, Distance.EXACT: 100_000}
_NOISE_DECIMALS = 7  # 0.1 + 0.2 is three tenths, not a little more
# Staff may take a patient's seat, and either may take a stretcher. So the resources marked in each
# row must together fit in their own places.
_UPGRADING = ((1, 1, 1, 0), (0, 1, 1, 0), (0, 0, 1, 0), (0, 0, 0, 1))


def build_problem(instance: Instance, distance: Distance) -> Problem:
    """Return the optimizer's problem, in which job `j` is the instance's order `j`."""
    ticks = ticks_per_unit(instance, distance)
    nodes = _nodes(instance)
    place = {node.id: index for index, node in enumerate(nodes)}

    def up(time: float) -> int:
        return math.ceil(round(time * ticks, _NOISE_DECIMALS))

    def down(time: float) -> int:
        return math.floor(round(min(time * ticks, NO_LIMIT), _NOISE_DECIMALS))

    def stop(node: Node) -> StopSpec:
        return StopSpec(place[node.id], up(node.opens), down(node.closes), up(node.service))

    # More than any solution's length, so that leaving an order out never pays.
    penalty = 2 * len(nodes) * _diameter(nodes) + 1
    jobs = [
        Job(
            first=stop(first),
            second=stop(rest[0]) if rest else None,
            load=first.load,
            penalty=penalty,
            ride_limit=down(min(instance.max_ride, first.max_ride)),
            amounts=first.resources,
        )
        for first, *rest in instance.orders
    ]
    vehicles = [
        VehicleSpec(
            start=place[depot.node.id],
            end=place[depot.node.id],
            seats=depot.capacity,
            shift_start=up(depot.node.opens),
            shift_end=down(depot.node.closes),
            max_duration=down(depot.max_duration),
            capacities=_capacities(depot),
        )
        for depot in _depot_of_each_vehicle(instance)
    ]
    return Problem(jobs, vehicles, *_matrices(nodes, distance, ticks), positions=_points(nodes))


def read_routes(
    instance: Instance, distance: Distance, routes: list[list[int]]
) -> InstanceSolution:
    """Return the solution that the optimizer's routes stand for.

    The cost is computed again, as the optimizer's distances have only 32 bits.
    """
    tours, cost = [], 0.0
    for depot, route in zip(_depot_of_each_vehicle(instance), routes, strict=True):
        if route:
            stops = [instance.orders[stop // 2][stop % 2] for stop in route]
            tours.append(Tour(depot.node.id, tuple(node.id for node in stops)))
            points = _points([depot.node, *stops, depot.node])
            cost += float(_lengths(np.diff(points), distance).sum())
    served = {stop // 2 for route in routes for stop in route}
    unserved = [order[0].id for job, order in enumerate(instance.orders) if job not in served]
    return InstanceSolution(
        tours=tuple(tours), unserved=tuple(unserved), distance=distance, cost=cost
    )


def ticks_per_unit(instance: Instance, distance: Distance) -> float:
    """Return the number of ticks in one of the instance's units of time.

    It is the largest power of ten that adds precision and keeps every time well below `NO_LIMIT`.
    """
    nodes = _nodes(instance)
    longest_step = _diameter(nodes) + max(node.service for node in nodes)
    longest_route = max(
        min(depot.max_duration, depot.node.closes, len(nodes) * longest_step)
        for depot in instance.depots
    )
    horizon = max(node.opens for node in nodes) + longest_route + longest_step + 1
    return min(_FINEST_TICKS[distance], 10.0 ** math.floor(math.log10(NO_LIMIT / 2 / horizon)))


def _capacities(depot: Depot) -> tuple[Capacity, ...]:
    rows = _UPGRADING if depot.resources else ()
    return tuple(Capacity(int(np.dot(weights, depot.resources)), weights) for weights in rows)


def _nodes(instance: Instance) -> list[Node]:
    depots = [depot.node for depot in instance.depots]
    return depots + [node for order in instance.orders for node in order]


def _depot_of_each_vehicle(instance: Instance) -> list[Depot]:
    most_needed = len(instance.orders)
    return [depot for depot in instance.depots for _ in range(min(depot.vehicles, most_needed))]


def _matrices(
    nodes: list[Node], distance: Distance, ticks: float
) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    points = _points(nodes)
    lengths = np.empty((len(nodes), len(nodes)), np.float32)
    durations = np.empty(lengths.shape, np.int32)
    for row, point in enumerate(points):  # a row at a time, to hold no 64-bit matrix
        lengths[row] = from_here = _lengths(points - point, distance)
        durations[row] = np.ceil((from_here * ticks).round(_NOISE_DECIMALS))
    return lengths, durations


def _points(nodes: list[Node]) -> NDArray[np.complex128]:
    return np.array([complex(node.x, node.y) for node in nodes])


def _lengths(arcs: NDArray[np.complex128], distance: Distance) -> NDArray[np.float64]:
    lengths: NDArray[np.float64] = np.abs(arcs)
    if distance is Distance.TRUNCATE:
        lengths = np.floor((10 * lengths).round(_NOISE_DECIMALS)) / 10
    return lengths


def _diameter(nodes: list[Node]) -> float:
    """Return the diagonal of the nodes' bounding box, which no arc is longer than."""
    points = _points(nodes)
    return math.hypot(np.ptp(points.real), np.ptp(points.imag))
