"""A budget counts the steps and seconds that a search has left."""

import contextlib
import math
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

from dispatch.optimizer.options import SearchOptions
from dispatch.optimizer.tuning import SEARCH


class TaskLimit(NamedTuple):
    """One task ends after these steps or these seconds, whichever come first."""

    steps: float
    seconds: float = math.inf


def default_steps(jobs: int) -> int:
    """Return the most steps of a search that is given no limit."""
    return min(SEARCH.base_steps + SEARCH.steps_per_job_squared * jobs**2, SEARCH.max_steps)


class Budget:
    """The budget of a whole search is shared out among its tasks.

    The clock decides nothing unless there is a time limit, so other searches repeat exactly.

    Attributes:
        is_timed: Whether the caller gave a time limit.
        is_default: Whether the caller gave no limit at all.
    """

    def __init__(self, options: SearchOptions, jobs: int, stop: threading.Event) -> None:
        self._started, self._stop = time.perf_counter(), stop
        self.is_timed = options.time_limit is not None
        self.is_default = options.time_limit is None and options.iterations is None
        self.time_limit = math.inf if options.time_limit is None else options.time_limit
        self.step_limit = math.inf if options.iterations is None else options.iterations
        if self.is_default:
            self.step_limit = default_steps(jobs)
        self._reserved, self._closed = 0.0, False

    def expected_steps(self, threads: int) -> float:
        """Estimate how many steps the whole search will take."""
        return min(self.step_limit, self.time_limit * threads * SEARCH.steps_per_second)

    def reserve(self, steps: float) -> float:
        """Set aside up to this many steps, and return how many were left to give.

        Steps are counted before they are taken, so that the order of threads does not matter.
        """
        if self.step_limit < math.inf:
            steps = min(math.ceil(steps), self.step_limit - self._reserved)
            self._reserved += steps
        return steps

    def reserve_share(self, fraction: float, threads: int) -> TaskLimit:
        """Set aside a fraction of the budget for a task that runs on one of so many threads."""
        seconds = fraction * threads * (self.time_limit - self.seconds)
        return TaskLimit(self.reserve(fraction * self.step_limit), seconds)

    @contextlib.contextmanager
    def holding_back(self, share: float) -> Iterator[TaskLimit]:
        """Shorten the budget by a share while in this context, and give the steps so saved."""
        limits = self.step_limit, self.time_limit
        steps = math.floor(share * self.step_limit) if self.step_limit < math.inf else math.inf
        self.step_limit -= steps if steps < math.inf else 0
        self.time_limit *= 1 - share
        yield TaskLimit(steps)
        self.step_limit, self.time_limit = limits

    def close(self) -> None:
        """Tell the running tasks to end."""
        self._closed = True

    @property
    def seconds(self) -> float:
        """Return the seconds since the search began."""
        return time.perf_counter() - self._started

    @property
    def is_over(self) -> bool:
        """Return whether even the tasks under way must end."""
        return self._closed or self._stop.is_set() or self.seconds >= self.time_limit

    @property
    def used(self) -> float:
        """Return the share of the budget that is spent or reserved, from 0 to 1."""
        return self.fraction(self._reserved)

    def fraction(self, steps: float) -> float:
        """Return the share of the budget that these steps, or the time so far, have used."""
        if steps >= self.step_limit or self.is_over:
            return 1.0
        return max(steps / self.step_limit, self.seconds / self.time_limit)
