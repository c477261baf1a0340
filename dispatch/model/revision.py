"""What a replan changed, and which rules it had to break."""

from dataclasses import dataclass, field
from typing import Literal

from dispatch.model.overrules import Overrules
from dispatch.model.request import LegKind, Request
from dispatch.model.route import Ride

FlagKind = Literal[
    "broken_down",
    "stranded",
    "late_pickup",
    "late_arrival",
    "other_vehicle",
    "overtime",
    "late_break",
    "late_for_outage",
    "out_of_range",
]


@dataclass(frozen=True, kw_only=True)
class Change:
    """A change is a leg whose vehicle, driver, plate or time differs from the previous plan's.

    A leg that has left the plan is "dropped" if it no longer fits, and otherwise "cancelled". A new
    request that does not fit is "refused". `driver` and `plate` are the new ones of a vehicle that
    keeps the leg, and None if they have not changed.
    """

    kind: Literal["added", "moved", "dropped", "refused", "cancelled"]
    request: Request
    leg: LegKind
    before: Ride | None = None
    after: Ride | None = None
    driver: str | None = None
    plate: str | None = None


@dataclass(frozen=True, kw_only=True)
class Flag:
    """A flag reports a rule that events have made it impossible to keep, missed by `minutes`."""

    kind: FlagKind
    vehicle: str = ""
    request: str = ""
    leg: LegKind | None = None
    time: int = 0
    minutes: int = 0
    place: str = ""


@dataclass(frozen=True, kw_only=True)
class Revision:
    """A revision says how a plan differs from the previous one, which people may hold.

    Attributes:
        now: The minute as of which it was made, which is 0 before its day.
        delays: The ids of the vehicles that are held up, each with the time until which it is.
        drivers: The ids of the vehicles whose run sheets have changed.
        turns: Those of these vehicles' turns that have changed, by id and number.
        called_in: The ids of the requests whose open returns have been called in, each with the
            time at which the party is ready. The plan's day has them as ordinary returns.
    """

    now: int
    changes: tuple[Change, ...] = ()
    flags: tuple[Flag, ...] = ()
    delays: tuple[tuple[str, int], ...] = ()
    drivers: tuple[str, ...] = ()
    turns: tuple[tuple[str, int], ...] = ()
    called_in: tuple[tuple[str, int], ...] = ()
    overrules: Overrules = field(default_factory=Overrules)
