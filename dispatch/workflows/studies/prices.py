"""Chooses the prices of an hour out at which `replay --trade-off` plans a period."""

import math
from collections.abc import Sequence
from statistics import median_low

from dispatch.errors import DispatchError
from dispatch.model import Day
from dispatch.settings.values import RECOMMENDED

# From 0.0001 to 500,000, which is near the highest that the setting takes.
_ROUND_PRICES = [float(f"{digit}e{power}") for power in range(-4, 6) for digit in (1, 2, 5)]
_STEPS_BELOW, _STEPS_ABOVE = 2, 3  # the round price nearest to the recommended one


def trade_off_prices(days: Sequence[Day], own_price: float) -> list[float]:
    """Return 0, six round prices that suit the fleet's `cost_per_km`, and the office's own, sorted.

    A vehicle with a `cost_per_hour` of its own keeps it, and so has no say in the range. It is an
    error if every vehicle has one.
    """
    fleet = [vehicle for day in days for vehicle in day.vehicles]
    affected = [vehicle for vehicle in fleet if vehicle.cost_per_hour is None]
    if fleet and not affected:
        raise DispatchError(
            "Every vehicle has a cost_per_hour of its own, so --trade-off has no price to vary. "
            "Empty that column for the vehicles whose price is to be chosen."
        )
    per_km = median_low([vehicle.cost_per_km for vehicle in affected if vehicle.cost_per_km] or [1])
    recommended = RECOMMENDED["cost_per_hour"] * per_km
    middles = range(_STEPS_BELOW, len(_ROUND_PRICES) - _STEPS_ABOVE)
    middle = min(middles, key=lambda index: abs(math.log(_ROUND_PRICES[index] / recommended)))
    around = _ROUND_PRICES[middle - _STEPS_BELOW : middle + _STEPS_ABOVE + 1]
    return sorted({0.0, own_price, *around})
