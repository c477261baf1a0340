"""A cooling schedule lowers the temperature during a run, and sets the prices of unserved jobs.

At its true penalty a job could never be left out for a while, to make room for another. So each
has a price, which starts low and grows whenever the job is found unserved.
"""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.kernel.arrays import Floats, Mask
from dispatch.optimizer.kernel.data import ProblemData
from dispatch.optimizer.kernel.groups import whole_groups
from dispatch.optimizer.kernel.individual import Individual
from dispatch.optimizer.kernel.neighbours import Neighbours
from dispatch.optimizer.tuning import ANNEALING, SERVING


class CostScales(NamedTuple):
    """These scales fit the annealing parameters to one problem.

    Attributes:
        cost_per_job: The unit of temperature.
        price_units, max_prices: Each job's unit of price, and its highest price.
        are_penalties_high: Whether serving more jobs matters more than any cost of routes.
    """

    cost_per_job: float
    price_units: Floats
    max_prices: Floats
    are_penalties_high: bool


class AnnealingLevel(NamedTuple):
    """These values hold for one slice of a run. `Workspace` explains `prices` and `group_coupling`.

    Attributes:
        is_restart: Whether the run must first go back to its best solution.
    """

    temperature: float
    prices: Floats
    group_coupling: float
    is_restart: bool = False


class RunReport(NamedTuple):
    """A run tells its schedule how the last slice went.

    Attributes:
        unserved: The jobs that the current solution leaves out.
        has_served_all: Whether any solution so far has served every job.
        steps, climb: The slice's steps, and how far those that were accepted raised the cost.
    """

    unserved: Mask
    has_served_all: bool
    steps: int = 0
    climb: float = 0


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
    are_high = bool((penalties > ceilings).all())
    # Starting well below a low penalty lets a run try leaving out whole routes.
    units = np.minimum(weights * unit, penalties / ANNEALING.end_price)
    return CostScales(cost_per_job, units, np.minimum(ceilings, penalties), are_high)


class CoolingSchedule:
    """A schedule serves one run, from the temperature `start` down, at the highest prices."""

    def __init__(self, data: ProblemData, scales: CostScales, start: float) -> None:
        self._data, self._scales, self._start = data, scales, start

    def advance(self, progress: float, report: RunReport) -> AnnealingLevel:
        """Return the level at this share of the run."""
        coupling = min(1.0, 1.1 * (0.5 + progress / 2))
        return AnnealingLevel(self._temperature(progress), self._scales.max_prices, coupling)

    def _temperature(self, progress: float) -> float:
        left, end = max(1 - progress, 0), ANNEALING.end_temperature
        temperature = end + (self._start - end) * left**ANNEALING.cooling_power
        is_quenched = left <= ANNEALING.quench_share
        share = ANNEALING.quench_temperature if is_quenched else temperature
        return float(share * self._scales.cost_per_job)


class EjectingSchedule(CoolingSchedule):
    """The schedule of a short hot run in which unserved jobs get dearer, and so eject others."""

    def __init__(self, data: ProblemData, scales: CostScales) -> None:
        super().__init__(data, scales, SERVING.ejection_temperature)
        self._factors, self._progress = np.ones(len(data.jobs)), 0.0

    def advance(self, progress: float, report: RunReport) -> AnnealingLevel:
        """Raise the unserved groups' prices, and return the level at this share of the run."""
        elapsed, self._progress = progress - self._progress, progress
        is_rising = ~whole_groups(self._data.jobs, ~report.unserved)
        self._factors[is_rising] *= math.exp(SERVING.ejection_growth * elapsed)
        prices = self._scales.max_prices * np.minimum(self._factors, SERVING.max_ejection_factor)
        return AnnealingLevel(self._temperature(progress), prices, group_coupling=1.0)


class _Stage(Enum):
    FIRST = auto()
    SERVING = auto()
    RESUMED = auto()
    SHORT = auto()


class ScheduleFromScratch(CoolingSchedule):
    """The schedule of a run from a greedy solution has prices that grow.

    If that has not soon served every job, the fleet may be too small. The run then stays hot, so
    that jobs can freely eject each other, until all are served or most of its time is spent. It
    then cools from its best solution.
    """

    def __init__(self, data: ProblemData, scales: CostScales) -> None:
        super().__init__(data, scales, ANNEALING.start_temperature)
        self._prices = np.zeros_like(scales.max_prices)
        self._stage, self._stage_began, self._progress = _Stage.FIRST, 0.0, 0.0
        self._steps_seen = 0

    def advance(self, progress: float, report: RunReport) -> AnnealingLevel:
        """Update the stage and the prices, and return the level at this share of the run."""
        if self._stage == _Stage.FIRST and progress < ANNEALING.adapting_share and report.steps:
            self._adapt_temperature(report)
        elapsed, self._progress = progress - self._progress, progress
        was, self._stage = self._stage, self._next_stage(progress, report.has_served_all)
        if self._stage != was:
            self._stage_began = progress
            if self._stage == _Stage.SERVING:
                self._prices = np.zeros_like(self._prices)
        end = SERVING.ends_at if self._stage == _Stage.SERVING else 1
        share = min((progress - self._stage_began) / max(end - self._stage_began, 1e-9), 1)
        is_rising = ~whole_groups(self._data.jobs, ~report.unserved)
        if self._stage == _Stage.SERVING:
            return self._serving_level(share, elapsed, is_rising)
        if self._stage == _Stage.SHORT:
            level = AnnealingLevel(self._temperature(share), self._scales.max_prices, 1.0)
        else:
            level = self._usual_level(share, is_rising)
        return level._replace(is_restart=was == _Stage.SERVING)

    def _adapt_temperature(self, report: RunReport) -> None:
        """Move the start temperature towards that at which steps climb as much as they should."""
        params, temperature = ANNEALING, self._temperature(self._progress)
        self._steps_seen += report.steps
        error = 1 - report.climb / (report.steps * temperature * params.climb_per_step)
        weight = report.steps / min(self._steps_seen, params.adapting_steps)
        start = self._start * math.exp(max(error, -1) * min(weight, 0.5))
        self._start = min(max(start, params.min_start_temperature), params.max_start_temperature)

    def _next_stage(self, progress: float, has_served_all: bool) -> _Stage:
        if self._stage == _Stage.FIRST and SERVING.begins_at <= progress < SERVING.ends_at:
            is_short = self._scales.are_penalties_high and not has_served_all
            return _Stage.SERVING if is_short else _Stage.FIRST
        if self._stage == _Stage.SERVING and (has_served_all or progress >= SERVING.ends_at):
            return _Stage.RESUMED if has_served_all else _Stage.SHORT
        return self._stage

    def _usual_level(self, progress: float, is_rising: Mask) -> AnnealingLevel:
        params, scales = ANNEALING, self._scales
        floor = _between(params.start_price, params.end_price, progress**6) * scales.price_units
        factors = np.where(is_rising, params.price_growth, 1 - params.price_decay)
        self._prices = np.minimum(np.maximum(self._prices * factors, floor), scales.max_prices)
        return AnnealingLevel(self._temperature(progress), self._prices, min(1.0, 1.1 * progress))

    def _serving_level(self, progress: float, elapsed: float, is_rising: Mask) -> AnnealingLevel:
        params, units = SERVING, self._scales.price_units
        ceiling = _between(params.start_ceiling, params.end_ceiling, progress) * units
        growth = math.exp(params.price_growth * elapsed)
        factors = np.where(is_rising, growth, math.exp(-params.price_decay * elapsed))
        self._prices = np.clip(self._prices * factors, params.min_price * units, ceiling)
        coupling = _between(params.start_coupling, params.end_coupling, progress)
        temperature = params.temperature * self._scales.cost_per_job
        return AnnealingLevel(temperature, self._prices, coupling)


def _between(start: float, end: float, progress: float) -> float:
    return float(start * (end / start) ** progress)
