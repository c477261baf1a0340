"""What planning needs from any source of distances and times."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from dispatch.model import Place

NO_WAY = 1_000_000  # minutes, between places that no road joins


class Drive(NamedTuple):
    km: float
    minutes: int  # includes the time taken to stop

    @property
    def exists(self) -> bool:
        return self.minutes < NO_WAY


class Matrices(NamedTuple):
    """Row is from, column is to. 32 bits keep 10,000 places under a gigabyte."""

    km: NDArray[np.float32]
    minutes: NDArray[np.int32]


class Travel(Protocol):
    """Both methods give the same minutes. The way back may differ from the way there."""

    def between(self, origin: Place, destination: Place) -> Drive: ...

    def matrices(self, places: Sequence[Place]) -> Matrices: ...
