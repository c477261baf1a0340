"""A cooling schedule lowers the temperature during a run, and sets the prices of unserved jobs.

At its true penalty a job could never be left out for a while, to make room for another. So each
has a price, which starts low and grows whenever the job is found unserved.
"""

from typing import NamedTuple

import numpy as np

from dispatch.optimizer.kernel.arrays import Floats, Mask
from dispatch.optimizer.kernel.data import ProblemData
from dispatch.optimizer.kernel.groups import whole_groups
from dispatch.optimizer.kernel.individual import Individual
from dispatch.optimizer.kernel.neighbours import Neighbours
from dispatch.optimizer.tuning import ANNEALING


class CostScales(NamedTuple):
    """These scales fit the annealing parameters to one problem.

    Attributes:
        cost_per_job: The unit of temperature.
        price_units, max_prices: Each job's unit of price, and its highest price.
    """

    cost_per_job: float
    price_units: Floats
    max_prices: Floats


class AnnealingLevel(NamedTuple):
    """These values hold for one slice of a run. `Workspace` explains the last two."""

    temperature: float
    prices: Floats
    group_coupling: float


def find_scales(data: ProblemData, neighbours: Neighbours, first: Individual) -> CostScales:
    """Measure a problem's scales, from its first solution and the cost of serving a job alone."""
    solo_costs, windows = neighbours.kinds["cost"][:, 0], data.soft_windows
    unit = max(float(solo_costs[np.isfinite(solo_costs)].mean()), 0) or 1.0
    # Without the fees, a job would be given up rather than move another, or be an hour late.
    unit += float((windows["fee"] + windows["reassignment_fee"] + 60 * windows["rate"]).max())
    route_costs, penalties = float(first.visits["cost"].sum()), data.jobs["penalty"]
    weights = penalties / penalties[penalties > 0].min(initial=np.inf)
    ceilings = weights * np.maximum(ANNEALING.max_price * unit, 2 * neighbours.max_solo_cost)
    cost_per_job = route_costs / first.served.sum() if route_costs > 0 else unit
    return CostScales(cost_per_job, weights * unit, np.minimum(ceilings, penalties))


class CoolingSchedule:
    """A schedule serves one run, from the temperature `start` down.

    A run that is not `from_scratch`, but starts from a finished solution, keeps the highest prices
    throughout.
    """

    def __init__(
        self, data: ProblemData, scales: CostScales, start: float, from_scratch: bool
    ) -> None:
        self._data, self._scales = data, scales
        self._start, self._from_scratch = start, from_scratch
        self._prices = np.zeros_like(scales.max_prices) if from_scratch else scales.max_prices

    def advance(self, progress: float, unserved: Mask) -> AnnealingLevel:
        """Update the prices, and return the level at this share of the run."""
        scales, params = self._scales, ANNEALING
        temperature = self._start * (params.end_temperature / self._start) ** progress
        if progress >= 1 - params.quench_share:
            temperature = params.quench_temperature
        if self._from_scratch:
            is_rising = ~whole_groups(self._data.jobs, ~unserved)
            factors = np.where(is_rising, params.price_growth, 1 - params.price_decay)
            floor = params.start_price * (params.end_price / params.start_price) ** progress**6
            prices = np.maximum(self._prices * factors, floor * scales.price_units)
            self._prices = np.minimum(prices, scales.max_prices)
        coupling = min(1.0, 1.1 * (progress if self._from_scratch else 0.5 + progress / 2))
        return AnnealingLevel(temperature * scales.cost_per_job, self._prices, coupling)
