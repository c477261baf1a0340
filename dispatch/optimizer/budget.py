"""How much searching is left."""

import math
import threading
import time
from dataclasses import dataclass

from dispatch.optimizer.options import SearchOptions

# Without limits: steps in proportion to the square of the number of jobs, within these bounds.
_STEPS_PER_PAIR_OF_JOBS = 25
_FEWEST_STEPS = 24_000
_MOST_STEPS = 8_000_000
_USUAL_STEPS_A_SECOND = 50_000  # on one thread; only to choose the shape of a timed search


@dataclass(frozen=True)
class Effort:
    """What one task may spend. It ends at whichever comes first."""

    steps: float
    seconds: float = math.inf


class Budget:
    """The clock is read only under a time limit, so other searches repeat exactly."""

    def __init__(self, options: SearchOptions, jobs: int, stop: threading.Event) -> None:
        self._started, self._stop = time.perf_counter(), stop
        self.is_timed = options.time_limit is not None
        self.is_default = options.time_limit is None and options.iterations is None
        self.time_limit = math.inf if options.time_limit is None else options.time_limit
        self.step_limit = math.inf if options.iterations is None else options.iterations
        if self.is_default:
            self.step_limit = min(_FEWEST_STEPS + _STEPS_PER_PAIR_OF_JOBS * jobs**2, _MOST_STEPS)
        self._granted, self._closed = 0.0, False

    def expected_steps(self, threads: int) -> float:
        return min(self.step_limit, self.time_limit * threads * _USUAL_STEPS_A_SECOND)

    def grant(self, steps: float) -> float:
        """Set steps aside before they are taken, so that the order of threads does not matter."""
        if self.step_limit < math.inf:
            steps = min(math.ceil(steps), self.step_limit - self._granted)
            self._granted += steps
        return steps

    def share(self, fraction: float, threads: int) -> Effort:
        """A fraction of the whole, for one of so many threads."""
        seconds = fraction * threads * (self.time_limit - self.seconds)
        return Effort(self.grant(fraction * self.step_limit), seconds)

    def close(self) -> None:
        self._closed = True

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def is_over(self) -> bool:
        """Whether even tasks under way must end."""
        return self._closed or self._stop.is_set() or self.seconds >= self.time_limit

    @property
    def used(self) -> float:
        """From 0 to 1."""
        return self.fraction(self._granted)

    def fraction(self, steps: float) -> float:
        if steps >= self.step_limit or self.is_over:
            return 1.0
        return max(steps / self.step_limit, self.seconds / self.time_limit)
