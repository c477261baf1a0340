"""Times drives through the rush hours. In such a minute, a drive gets on by 1/factor of a minute.

So a drive that crosses an edge is slowed in part, and leaving later never means arriving earlier.
"""

import datetime
import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dispatch.model import END_OF_PLAN, ClockChange, Day, Rules, RushHour

Span = tuple[int, int]  # the first and the last of some times
Minutes = NDArray[np.int64]

ALL_DAY = 0, END_OF_PLAN

_DAY = END_OF_PLAN // 2
_FULL_SPEED = 10**9  # a minute's progress outside the rush hours; whole numbers keep it exact


class Traffic:
    """The traffic of one date's plan. It is false if there are no rush hours.

    Each method takes the `minutes` of a drive without traffic.
    """

    def __init__(self, factors: NDArray[np.float64]) -> None:
        """`factors` holds one for each minute from the start of the plan."""
        factors = np.concatenate([[1.0], factors, [1.0]])
        changes = np.flatnonzero(np.diff(factors, prepend=0))
        self._times = changes - 1  # from each of these on, the speed is steady
        self._speeds = np.ceil(_FULL_SPEED / factors[changes]).astype(np.int64)
        self._progress = np.cumsum([0, *np.diff(self._times) * self._speeds[:-1]])

    def __bool__(self) -> bool:
        return len(self._times) > 1

    def leaving(self, minutes: int, time: int) -> int:
        """Return how long a drive takes that leaves at this time."""
        return int(self._leaving(minutes, time)) if self else minutes

    def arriving(self, minutes: int, time: int) -> int:
        """Return how long before this time a drive must leave, to have arrived by then."""
        return int(self._arriving(minutes, time)) if self else minutes

    def slowest_leaving(self, minutes: ArrayLike, span: Span) -> Minutes:
        """Return the longest that each drive takes if it leaves within the span."""
        return np.asarray(self._leaving(np.expand_dims(minutes, -1), _times_of(span)).max(-1))

    def slowest_arriving(self, minutes: ArrayLike, span: Span) -> Minutes:
        """Return the longest that each drive takes if it arrives within the span."""
        return np.asarray(self._arriving(np.expand_dims(minutes, -1), _times_of(span)).max(-1))

    def _leaving(self, minutes: Any, time: Any) -> Any:
        goal = self._progress_at(time) + np.int64(_FULL_SPEED) * minutes
        period = _period(self._progress, goal)
        return self._times[period] - (self._progress[period] - goal) // self._speeds[period] - time

    def _arriving(self, minutes: Any, time: Any) -> Any:
        start = self._progress_at(time) - np.int64(_FULL_SPEED) * minutes
        period = _period(self._progress, start)
        return time - self._times[period] - (start - self._progress[period]) // self._speeds[period]

    def _progress_at(self, time: Any) -> Any:
        period = _period(self._times, time)
        return self._progress[period] + self._speeds[period] * (time - self._times[period])


def traffic_on(day: Day, rules: Rules) -> Traffic:
    """Return the traffic of a day. Where the clocks go forward, its times are real minutes."""
    return _traffic(rules.traffic, day.date, day.clock_change)


@functools.lru_cache(maxsize=8)
def _traffic(
    periods: tuple[RushHour, ...], date: datetime.date, change: ClockChange | None
) -> Traffic:
    factors = np.ones(END_OF_PLAN + _DAY)
    for days in (-1, 0, 1):
        for period in periods:
            if (date.weekday() + days) % 7 in period.weekdays:
                start, end = (max(time + days * _DAY, 0) for time in (period.start, period.end))
                factors[start:end] = np.maximum(factors[start:end], period.factor)
    if change and change.minutes > 0:
        factors = np.delete(factors, slice(change.at, change.at + change.minutes))
    return Traffic(factors)


def _period(starts: Minutes, value: Any) -> Any:
    return np.maximum(np.searchsorted(starts, value, side="right") - 1, 0)


def _times_of(span: Span) -> Minutes:
    """Return the span's minutes, as far as a plan reaches. An empty span stands for its start."""
    return np.arange(span[0], max(span[0], min(span[1], END_OF_PLAN)) + 1)
