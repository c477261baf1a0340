"""A day's plan, and the studies that are made of several."""

from dataclasses import dataclass, field
from typing import Any, Literal

from dispatch.model.day import Day, Rules
from dispatch.model.overrules import Overrules
from dispatch.model.refusal import Unserved
from dispatch.model.revision import Revision
from dispatch.model.route import Route


@dataclass(frozen=True, kw_only=True)
class SearchRecord:
    """A record of the search that found a plan.

    Attributes:
        options: The algorithm's options that the user gave.
        stages: For each stage of the search, its name, its round and the least cost so far.
    """

    algorithm: str
    seed: int
    threads: int
    iterations: int
    seconds: float
    interrupted: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    stages: tuple[tuple[str, int, float], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Proof:
    """A proof says what a plan's bound shows.

    Attributes:
        is_best: Whether no valid plan costs less.
        serves_most: Whether no valid plan serves more legs, each counted by its priority.
        is_too_large: Whether the day was too large for anything but a rough bound.
    """

    is_best: bool
    serves_most: bool
    is_too_large: bool


@dataclass(frozen=True, kw_only=True)
class TravelRecord:
    """A record of where a plan's distances and times came from.

    Attributes:
        name: The server's address, or the file name of the table or the extract.
        digest: The hash by which the cache knows an extract.
        pairs: The number of ordered pairs of places.
        reversed: How many pairs took the figures of the opposite direction.
        estimated: How many pairs took straight-line figures.
        outdated: How many pairs came from the cache though they are past its age limit.
        failure: Why the server did not give all that it was asked for.
        moved: The places that lie far from the nearest street, with that distance in metres.
        off_map: The places that no road reaches.
    """

    source: Literal["straight_line", "server", "table", "extract"] = "straight_line"
    name: str = ""
    traffic_factor: float = 1.0
    pairs: int = 0
    reversed: int = 0
    estimated: int = 0
    outdated: int = 0
    failure: str = ""
    moved: tuple[tuple[str, int], ...] = ()
    off_map: tuple[str, ...] = ()
    digest: str = ""


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A plan holds a day's timed routes, its unserved requests and its totals.

    Attributes:
        routes: A route for each vehicle that is used, or for each of its turns that is.
        separate_km: The distance if each served request had a car to itself.
        bound, proof: A cost that no valid plan is below, and what that shows, if it was asked for.
        version: Its number among the date's plans, if it is stored or revised.
        revision: What changed, if it is the result of a replan.
    """

    day: Day
    rules: Rules
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    distance_km: float
    cost: float
    search: SearchRecord
    travel: TravelRecord = TravelRecord()
    separate_km: float | None = None
    bound: float | None = None
    proof: Proof | None = None
    version: int | None = None
    revision: Revision | None = None

    @property
    def overrules(self) -> Overrules:
        """The overrules that it obeys. A plan that was never revised has none."""
        return self.revision.overrules if self.revision else Overrules()


@dataclass(frozen=True, kw_only=True)
class FleetSize:
    """One step of a fleet-size study: some vehicles, and the requests that they serve."""

    vehicles: tuple[str, ...]  # in the order in which they were added
    served: int


@dataclass(frozen=True, kw_only=True)
class PricePoint:
    """One step of a trade-off study: a price of an hour out, and each day's plan at that price."""

    cost_per_hour: float
    plans: tuple[Plan, ...]


@dataclass(frozen=True, kw_only=True)
class Replay:
    """A replay holds the plans of a period's days, which are not published.

    Attributes:
        change: The change made to the fleet, in words.
        unchanged: The plans with the fleet as it is, if there is a change.
        sizes: The steps of a fleet-size study, if one was asked for.
        trade_off: The steps of a trade-off study, if one was asked for, the lowest price first.
    """

    plans: tuple[Plan, ...]
    change: str = ""
    unchanged: tuple[Plan, ...] = ()
    sizes: tuple[FleetSize, ...] = ()
    trade_off: tuple[PricePoint, ...] = ()
