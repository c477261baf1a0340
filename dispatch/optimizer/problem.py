"""A routing problem as numbers. Job `j` has the stop `2j` and, if it has two, `2j + 1`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# Times are integers below this; two of them still add up within 32 bits.
NO_LIMIT = 1_000_000_000

Positions = NDArray[np.complex128]  # by place, on a plane


class Stop(NamedTuple):
    place: int
    opens: int = 0  # the window bounds the start of service
    closes: int = NO_LIMIT
    service: int = 0


class Job(NamedTuple):
    """A ride from `first` to `second`, or a delivery to `first` that is loaded at the start."""

    first: Stop
    second: Stop | None
    load: int
    penalty: float  # for leaving it unserved
    ride_limit: int = NO_LIMIT  # from the end of service at `first` to its start at `second`
    mate: int = -1  # a job that is served if and only if this one is


class Vehicle(NamedTuple):
    start: int
    end: int
    seats: int
    shift_start: int = 0
    shift_end: int = NO_LIMIT
    max_duration: int = NO_LIMIT
    distance_cost: float = 1
    fixed_cost: float = 0


@dataclass(frozen=True)
class Problem:
    """The matrices are place by place. They may be asymmetric and break the triangle inequality."""

    jobs: list[Job]
    vehicles: list[Vehicle]
    distance: NDArray[np.float32]
    duration: NDArray[np.int32]
    allowed: NDArray[np.bool_] | None = None  # job by vehicle; None allows everything
    positions: Positions | None = None  # only for the papers that use polar angles
