"""These classes carry a search's options, progress and result. The module is light to import."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

ALGORITHMS = ("hybrid", "stds", "aag1", "sa-rai", "giant-tour", "coevolution")
REPORT_EVERY = 0.05  # seconds
COMPONENTS = ("population", "crossover", "tail-swaps", "splitting")


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """These options choose an algorithm and limit its search.

    With neither limit the search stops by itself; with both, at the first one reached.

    Attributes:
        options: The parameters of a published algorithm, by name.
        time_limit: Seconds, not counting compilation.
        iterations: Search steps, over all threads.
        threads: None uses every core.
        without: The hybrid's `COMPONENTS` that an ablation benchmark switches off. No setting
            reaches this.
    """

    algorithm: str = "hybrid"
    options: Mapping[str, object] = field(default_factory=dict)
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 1
    threads: int | None = None
    without: frozenset[str] = frozenset()

    def follow_up(self, time_share: float, steps: int) -> "SearchOptions":
        """Return the options of a short search from given routes, which only the hybrid can do."""
        own = self.options if self.algorithm == "hybrid" else {}
        seconds = self.time_limit and self.time_limit * time_share
        return replace(self, algorithm="hybrid", options=own, time_limit=seconds, iterations=steps)


@dataclass(frozen=True, kw_only=True)
class SearchProgress:
    """A running search reports how far it has got, and its best solution so far.

    Attributes:
        fraction: The share of the budget used. A search without limits may stop before 1.
        cost: The cost of the routes plus the penalties for unserved jobs.
    """

    seconds: float
    fraction: float
    cost: float
    distance: float
    unserved_jobs: int


@dataclass(frozen=True, kw_only=True)
class Monitor:
    """A monitor lets the caller watch a search and stop it.

    Attributes:
        on_compile: Called once if kernels must be compiled first.
        on_progress: Called on the caller's thread as the search goes on.
        stop: Setting it ends the search with its best solution so far.
    """

    on_compile: Callable[[], None] = lambda: None
    on_progress: Callable[[SearchProgress], None] = lambda progress: None
    stop: threading.Event = field(default_factory=threading.Event)


class SearchStage(NamedTuple):
    """A stage of a published algorithm has ended, and `cost` is the least found so far."""

    name: str
    round: int
    cost: float


@dataclass(frozen=True, kw_only=True)
class SearchResult:
    """A result holds each vehicle's stops in order, and what the search spent to find them."""

    routes: list[list[int]]
    threads: int
    iterations: int
    seconds: float
    interrupted: bool
    stages: tuple[SearchStage, ...] = ()
