"""Why a request is unserved, and what would serve it."""

from dataclasses import dataclass
from typing import Literal

from dispatch.model.fleet import Vehicle
from dispatch.model.request import LegKind, Request
from dispatch.model.route import Ride

RemedyKind = Literal[
    "as_asked",
    "raise_ride_limit",
    "change_time",
    "lift_rule",
    "split_party",
    "extend_shift",
    "add_vehicle",
    "raise_range",
]
# Other systems read these codes from plan.json: add new ones, but never rename one.
Reason = Literal[
    "unreachable",
    "not_enough_seats",
    "ride_too_long",
    "outside_shifts",
    "fleet_busy",
    "cheaper_to_refuse",
    "search_cut_short",
    "needs_not_met",
    "pinned_vehicle",
    "cannot_arrive_in_time",
    "out_of_service",
    "driver_break",
    "longest_day",
    "wait",
    "alone",
    "too_late",
    "stranded",
    "not_before",
    "not_enough_places",
    "boarding_time",
    "max_ride",
    "journey",
    "share_group",
    "end_place",
    "max_km",
    "driver_away",
    "driver_busy",
    "still_out",
    "rush_hour",
]
LiftedRule = Literal[
    "", "wait", "alone", "vehicle", "return_vehicle", "share_group", "max_ride", "journey"
]


@dataclass(frozen=True, kw_only=True)
class Shift:
    """The longer shift that a remedy proposes for a vehicle."""

    vehicle: str
    start: int
    end: int
    turn: int = 0  # as the vehicle's


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """A remedy is a set of changes that together fit one request into a plan.

    A field that is None or empty proposes no change.

    Attributes:
        rides: How the request would then be carried.
        minutes_to_spare: How long before its deadline it would arrive, if within the margin.
        parties: The head counts of the parts that the party is split into.
        vehicle: A vehicle to add to the fleet.
        max_km: The ids of some vehicles, each with the range that it would need.
    """

    kind: RemedyKind
    rides: tuple[Ride, ...]
    extra_km: float
    minutes_to_spare: int | None = None
    depart: int | None = None
    return_at: int | None = None
    parties: tuple[int, ...] = ()
    shifts: tuple[Shift, ...] = ()
    vehicle: Vehicle | None = None
    max_ride: int | None = None
    arrive_by: int | None = None
    not_before: int | None = None
    max_km: tuple[tuple[str, int], ...] = ()
    lifted: LiftedRule = ""  # the request's column to empty


@dataclass(frozen=True, kw_only=True)
class Blocked:
    """A leg that a refusal's reason applies to, with its pickup window."""

    leg: LegKind
    earliest: int
    latest: int
    direct_minutes: int


@dataclass(frozen=True, kw_only=True)
class Unserved:
    """A request that a plan leaves out, with the reason's code and any remedies."""

    request: Request
    reason: str
    blocked: tuple[Blocked, ...] = ()
    remedies: tuple[Remedy, ...] = ()
