"""What really happened on a date."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from dispatch.model.plan import Plan
from dispatch.model.request import LegKind

# Other programs read these codes from the store: add new ones, but never rename one.
# Only a plan gives the last two.
ResultCode = Literal[
    "done", "no-show", "late-cancel", "cancelled", "missed", "unserved", "not-called"
]
LegKey = tuple[str, LegKind]  # a request's id, and which of its legs


@dataclass(frozen=True, kw_only=True)
class TripResult:
    """What became of one leg. It holds all that is counted of a request that has left the plan.

    Attributes:
        vehicle, pickup: By which vehicle the party was to be fetched and when, if by any.
    """

    request: str
    leg: LegKind
    result: ResultCode
    passengers: int
    department: str = ""
    vehicle: str = ""
    pickup: int | None = None

    @property
    def key(self) -> LegKey:
        """What tells the leg from the date's others."""
        return self.request, self.leg


@dataclass(frozen=True, kw_only=True)
class OdometerReading:
    """A vehicle's odometer at both ends of its day, or with `turn` of one of its turns.

    Attributes:
        questioned: Whether it was recorded with a question, and has not been confirmed.
    """

    vehicle: str
    turn: int = 0
    start_km: float
    end_km: float
    questioned: bool = False

    @property
    def key(self) -> tuple[str, int]:
        """What tells the reading from the date's others."""
        return self.vehicle, self.turn

    @property
    def km(self) -> float | None:
        """The distance driven, or None if the odometer ran backwards, as when it is replaced."""
        return self.end_km - self.start_km if self.end_km >= self.start_km else None


@dataclass(frozen=True, kw_only=True)
class Closing:
    """A closing records a day as it went. Each later one of the date replaces the one before.

    Attributes:
        version: That of the plan which it goes by.
        results: The no-shows, and the other legs that did not go as the plan says.
    """

    action: Literal["closed", "corrected", "reopened"] = "closed"
    version: int
    made_at: datetime.datetime
    made_by: str
    reason: str = ""
    results: tuple[TripResult, ...] = ()
    odometers: tuple[OdometerReading, ...] = ()


class Correction(NamedTuple):
    """A result or a reading, before a closing and after it. None is one that is not recorded."""

    before: TripResult | OdometerReading | None
    after: TripResult | OdometerReading | None


@dataclass(frozen=True, kw_only=True)
class ClosedDay:
    """A day as it is now recorded.

    Attributes:
        is_new: Whether `closing` was added, rather than found to say the same already.
        results: Those of all its legs.
        corrections: What it changes of the closing before it, or else of the plan.
        questions: What is odd about the readings that were given, and are recorded all the same.
        stayed: The ids of the vehicles with a route that counts as not driven, for want of riders.
        withdrawn: The ids of the cancelled requests that count as done, as the plan still has them.
        unplanned: The ids of the booked requests that the plan lacks.
    """

    plan: Plan
    closing: Closing
    is_new: bool
    results: tuple[TripResult, ...]
    corrections: tuple[Correction, ...]
    questions: tuple[str, ...]
    stayed: tuple[str, ...]
    withdrawn: tuple[str, ...]
    unplanned: tuple[str, ...]


def in_force(closings: Sequence[Closing]) -> Closing | None:
    """Return the last of a date's closings, or None if the date is open."""
    return closings[-1] if closings and closings[-1].action != "reopened" else None
