"""A routing problem is given to the optimizer as these plain numbers.

Jobs, vehicles and places are numbered from zero. Job `j` has the stop `2j` and, if it is a ride,
also the stop `2j + 1`.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# Times are integers below this; two of them still add up within 32 bits.
NO_LIMIT = 1_000_000_000
MOST_CAPACITIES = MOST_AMOUNTS = 4  # of a vehicle, and of a job
MAX_CAPACITY = 2**14 - 1

Positions = NDArray[np.complex128]  # by place, on a plane
Routes = list[list[int]]  # each vehicle's stops in order

ARC = np.dtype([("distance", "f4"), ("duration", "i4")], align=True)


def empty_matrices(places: int) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    """Return a `distance` and a `duration` to fill, which the search reads without copying them."""
    arcs = np.empty((places, places), ARC)
    return arcs["distance"], arcs["duration"]


class StopSpec(NamedTuple):
    """A stop is a place, a time window for the start of service, and a service time."""

    place: int
    opens: int = 0
    closes: int = NO_LIMIT
    service: int = 0


class SoftWindow(NamedTuple):
    """A soft time window may be missed, for a `fee` plus a `rate` for each unit of time."""

    opens: int = 0
    closes: int = NO_LIMIT
    fee: float = 0
    rate: float = 0


class BreakWindow(NamedTuple):
    """A driver's break is taken in one piece inside this window.

    Meanwhile the vehicle stands empty at a stop's place, or is off duty. A `length` of zero means
    that there is no break.

    Attributes:
        drive_percent: The duration of a drive that the break moves to another time of day, as a
            share of its arc's, rounded up. Those are a drive to a stop before which the break is
            taken, and a drive from the break to the vehicle's end or to an outage. The drive of a
            job that `STANDS` is not moved. A route must also be valid without the break.
    """

    opens: int
    closes: int
    length: int
    drive_percent: int = 100


class Capacity(NamedTuple):
    """The `amounts` of the rides aboard, each times its weight, may add up to `limit` at most.

    Nothing here is negative, the limit is at most `MAX_CAPACITY`, and missing weights are zero.
    """

    limit: int
    weights: tuple[int, ...]


class Occupancy(IntEnum):
    """A ride uses its vehicle in one of four ways. After `ALONE`, each implies the one before.

    Attributes:
        SHARES: Other rides may be aboard at the same time.
        ALONE: No other ride may be aboard.
        STANDS: The vehicle waits, empty, at the second stop's place until that stop.
        OUTAGE: The vehicle is out of service. This is not work: it incurs no fixed cost, and
            neither begins nor ends a route's duration.
    """

    SHARES = 0
    ALONE = 1
    STANDS = 2
    OUTAGE = 3


class Job(NamedTuple):
    """A job is a ride between two stops, or a delivery to one stop.

    Attributes:
        first: A ride's pickup, or the only stop of a delivery.
        second: A ride's drop-off. It is None for a delivery, which is loaded at the depot.
        load: The seats, or units of capacity, that the job takes.
        penalty: The cost of leaving the job unserved.
        ride_limit: The longest time from the end of service at `first` to its start at `second`.
        direct_time: The part of a shared ride's time that `Problem.rider_cost` does not charge.
        occupancy: Whether a ride shares its vehicle.
        assigned_vehicle: The vehicle that the job belongs to, which is always tried, or -1.
        reassignment_fee: The cost of serving the job with any other vehicle.
        soft_windows: The preferred times at `first` and at `second`.
        amounts: What a ride brings aboard, for the vehicles' `capacities`. Missing ones are zero.
        share_group: Only rides with the same number may be aboard together.
        group: The jobs with the same number are all served, or none is. -1 is no group.
    """

    first: StopSpec
    second: StopSpec | None
    load: int
    penalty: float
    ride_limit: int = NO_LIMIT
    direct_time: int = 0
    occupancy: Occupancy = Occupancy.SHARES
    assigned_vehicle: int = -1
    reassignment_fee: float = 0
    soft_windows: tuple[SoftWindow, SoftWindow] = (SoftWindow(), SoftWindow())
    amounts: tuple[int, ...] = ()
    share_group: int = 0
    group: int = -1


class VehicleSpec(NamedTuple):
    """A vehicle drives one route, from the place `start` to the place `end`, within its shift.

    Attributes:
        max_duration: The longest time from leaving `start` to reaching `end`.
        distance_cost: The cost of each unit of distance.
        fixed_cost: The cost of using the vehicle at all.
        time_cost: The cost of each unit of time, but for the break and for standing empty at
            its base. It goes back there between two trips whenever that is cheaper.
        pause: The driver's break.
        soft_end: The preferred time of reaching `end`, which puts a price on overtime.
        capacities: Its limits on what is aboard, besides that of `seats` on the loads.
        base: The place of its base, if that is not `end`.
        max_distance: The most that it drives. Going back to the base to wait does not count.
            A route keeps clear of it by as much as rounding to 32 bits could have hidden.
    """

    start: int
    end: int
    seats: int
    shift_start: int = 0
    shift_end: int = NO_LIMIT
    max_duration: int = NO_LIMIT
    distance_cost: float = 1
    fixed_cost: float = 0
    time_cost: float = 0
    pause: BreakWindow = BreakWindow(0, 0, 0)
    soft_end: SoftWindow = SoftWindow()
    capacities: tuple[Capacity, ...] = ()
    base: int | None = None
    max_distance: float = math.inf


@dataclass(frozen=True)
class Problem:
    """A problem holds the jobs, the vehicles and the travel matrices.

    Attributes:
        distance, duration: Matrices indexed [from place, to place]. They may be asymmetric and
            break the triangle inequality. Those from `empty_matrices` take half the memory.
        allowed: Whether a vehicle may serve a job, indexed [job, vehicle]. None allows everything.
        positions: Coordinates, needed only by the published algorithms that use polar angles.
        starts: Initial solutions. The hybrid begins from the best of them, and returns none worse.
        rider_cost: The cost of each unit of load for each unit of time in a shared ride. Even at
            zero, that time breaks ties, after the number of vehicles. With None it is ignored.
    """

    jobs: list[Job]
    vehicles: list[VehicleSpec]
    distance: NDArray[np.float32]
    duration: NDArray[np.int32]
    allowed: NDArray[np.bool_] | None = None
    positions: Positions | None = None
    starts: tuple[Routes, ...] = ()
    rider_cost: float | None = None
