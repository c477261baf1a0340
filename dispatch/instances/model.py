"""Values that describe a standard instance and its solution. Ids are those of the file."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Distance(StrEnum):
    """Says how an arc's length, which is also its travel time, is rounded."""

    TRUNCATE = "truncate"  # to one decimal
    EXACT = "exact"


class Family(StrEnum):
    """A family is one of the kinds of routing problem that can be read."""

    TIME_WINDOWS = "time windows"
    MULTI_DEPOT = "multi-depot"
    DIAL_A_RIDE = "dial-a-ride"
    HETEROGENEOUS = "heterogeneous dial-a-ride"

    @property
    def has_rides(self) -> bool:
        """Whether its orders are requests for rides, and not customers."""
        return self in (Family.DIAL_A_RIDE, Family.HETEROGENEOUS)

    @property
    def usual_distance(self) -> Distance:
        """The rounding with which the family's best-known values were computed."""
        return Distance.TRUNCATE if self is Family.TIME_WINDOWS else Distance.EXACT


@dataclass(frozen=True, kw_only=True)
class Node:
    """A node is a depot, a customer, a pickup or a drop-off."""

    id: int
    x: float
    y: float
    load: int = 0  # negative at a drop-off
    service: float = 0
    opens: float = 0  # the window bounds the start of service
    closes: float = math.inf
    resources: tuple[int, ...] = ()  # the load as staff, seated patients, stretchers, wheelchairs
    max_ride: float = math.inf  # a pickup's own limit, besides the instance's


@dataclass(frozen=True, kw_only=True)
class Depot:
    """A depot is a node with a fleet of identical vehicles."""

    node: Node  # its window bounds both departure and return
    vehicles: int
    capacity: int
    resources: tuple[int, ...] = ()  # the capacity as places for each of a node's `resources`
    max_duration: float = math.inf


@dataclass(frozen=True, kw_only=True)
class Instance:
    """An instance is one benchmark problem.

    Attributes:
        orders: The things to serve. Each is one customer, or a pickup and its drop-off.
        max_ride: The longest ride, counted from the end of service at its pickup.
    """

    name: str
    family: Family
    depots: tuple[Depot, ...]
    orders: tuple[tuple[Node, ...], ...]
    max_ride: float = math.inf


@dataclass(frozen=True)
class Tour:
    """A tour is one vehicle's route, as the ids of its depot and its stops."""

    depot: int
    stops: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class InstanceSolution:
    """A solution holds an instance's tours, and their total length under one rounding."""

    tours: tuple[Tour, ...]
    unserved: tuple[int, ...] = ()  # the first stop of each order that is left out
    distance: Distance
    cost: float
