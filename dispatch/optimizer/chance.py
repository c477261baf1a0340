"""Random numbers for kernels. The state is passed in, because numba's own is per thread."""

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import inline

Dice = NDArray[np.uint64]  # one word of state


@inline
def uniform(dice: Dice) -> float:
    """A number in [0, 1), from the SplitMix64 sequence."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = dice[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(dice: Dice, limit: int) -> int:
    return int(uniform(dice) * limit)
