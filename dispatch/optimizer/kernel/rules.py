"""A route's cost, a vehicle's capacity and emptiness are each defined here, and only here.

The capacity functions also take arrays when they are called from Python.
"""

from collections.abc import Iterable
from typing import Any

from dispatch.optimizer.compiling import inline, jitable
from dispatch.optimizer.kernel.arrays import Record
from dispatch.optimizer.problem import MAX_CAPACITY, MOST_AMOUNTS, MOST_CAPACITIES

ALONE = 1 << 20  # the load of a ride that does not share, and the only valid load above the seats
DEPOT_VISITS = 2  # every route has a start and an end besides its jobs' stops
VALID = 0  # returned in place of the position at which a route fails

# The *room* in a vehicle's capacities is one integer, with a lane for each. A lane holds what is
# free of its capacity, under a guard bit that an overload borrows.
_GUARD = MAX_CAPACITY + 1
_LANE_BITS = _GUARD.bit_length()
_GUARDS = sum(_GUARD << _LANE_BITS * lane for lane in range(MOST_CAPACITIES))


@inline
def route_cost(vehicle: Record, distance: float) -> float:
    """Return what a vehicle costs if it is used and drives this far, without time and fees."""
    return float(vehicle.fixed_cost + distance_cost(vehicle, distance))


@inline
def distance_cost(vehicle: Record, distance: float) -> float:
    """Return the part of `route_cost` that grows with distance, which is the price of a detour."""
    return float(vehicle.distance_cost * distance)


@jitable
def fits(seats: Any, aboard: Any = 0, boarding: Any = 0, cargo: Any = 0) -> Any:
    """Return whether the riders aboard, a party that is boarding and the cargo all fit.

    To test a whole load, which may be `ALONE`, give it as `boarding`.
    """
    return aboard <= free_seats(seats, boarding, cargo)


@jitable
def free_seats(seats: Any, boarding: Any, cargo: Any) -> Any:
    """Return the capacity that a party and the cargo leave, which is negative if they overload it.

    A party that rides `ALONE` leaves exactly none.
    """
    return (seats - cargo - boarding) * (boarding != ALONE)


def in_lanes(values: Iterable[int]) -> int:
    """Return one value for each capacity as one integer. Any that is too large overloads."""
    return sum(min(int(value), _GUARD) << _LANE_BITS * lane for lane, value in enumerate(values))


def empty_room(limits: Iterable[int]) -> int:
    """Return the room in an empty vehicle whose capacities have these limits."""
    return _GUARDS + in_lanes(limits)


@inline
def room_taken(vehicle: Record, job: Record) -> int:
    """Return the room that a job takes in a vehicle that could carry it alone."""
    taken = 0
    for index in range(MOST_AMOUNTS):
        taken += vehicle.weights[index] * job.amounts[index]
    return taken


@inline
def is_overloaded(room: int) -> bool:
    """Return whether the last job to take some of this room has exceeded a capacity."""
    return room & _GUARDS != _GUARDS


@inline
def is_empty(visit: Record) -> bool:
    """Return whether the vehicle has no rider aboard as it leaves a visit."""
    return bool(visit.load == 0)


@inline
def riders(load: int) -> int:
    """Return the riders whose time has a price. A ride that is `ALONE` is always direct."""
    return load & (ALONE - 1)


@inline
def is_idle(route: Record) -> bool:
    """Return whether a route has no jobs."""
    return bool(route.size == DEPOT_VISITS)
