"""A leg is one ride of one party, with the limits that the search must keep."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from dispatch.model import LegKind, Part, Place, Request, make_leg_id
from dispatch.planning.drives import Drives, Waypoint
from dispatch.planning.duties import Duty


class Assignment(NamedTuple):
    """The duty and the times that a replan prefers for a leg: the previous plan's."""

    duty_id: str
    change_cost: float
    pickup: int | None = None
    dropoff: int | None = None


@dataclass(frozen=True, kw_only=True)
class Leg:
    """A leg carries some people from one place to another, in one vehicle.

    The attributes from `state` on are set only when a day that is under way is replanned.

    Attributes:
        group: The legs that share this value are all served, or none is.
        part: The part of the party that it carries, if the party is split.
        boarding: The minutes that getting on takes, and again getting off.
        earliest_dropoff: The start of the window by which traffic times the drive to the drop-off.
        ride_limit: The most minutes from the end of boarding to the drop-off.
        wanted_dropoff: The drop-off that keeps `arrive_margin`, if the leg has a deadline.
        margin_fee: The price of a later drop-off than that. If it is infinite, none is allowed.
        penalty: The cost of leaving the leg unserved, which is infinite if it must be served.
        pinned_vehicle: The id of the only vehicle that may carry it, if there is one.
        waits: Whether the vehicle stays with the party between its legs.
        state: Whether the party is still to be fetched, is aboard, or has its vehicle waiting.
        assigned_duty: The id of the only duty that may carry it, as when it is already aboard.
        is_committed: Whether the party has set out, so that the leg cannot simply be refused.
        is_transfer: Whether it starts where the party's vehicle broke down.
        follows: The ids of the committed legs that must have arrived before it is picked up.
        previous: Its assignment in the previous plan, which it costs something to change.
        max_lateness: The minutes by which its pickup and drop-off may be late, at a price.
        is_late: Whether its `latest_dropoff` or its margin has given way to a later time.
    """

    group: str
    request: Request
    kind: LegKind
    origin: Place
    destination: Place
    wanted_pickup: int
    earliest_pickup: int
    latest_pickup: int
    latest_dropoff: int
    direct_minutes: int
    ride_limit: int
    penalty: float
    part: Part | None = None
    boarding: int = 0
    earliest_dropoff: int = 0
    wanted_dropoff: int | None = None
    margin_fee: float = math.inf
    pinned_vehicle: str = ""
    waits: bool = False
    state: Literal["pending", "aboard", "waited_for"] = "pending"
    assigned_duty: str = ""
    is_committed: bool = False
    is_transfer: bool = False
    follows: tuple[str, ...] = ()
    previous: Assignment | None = None
    max_lateness: int = 0
    is_late: bool = False

    @cached_property
    def id(self) -> str:
        """An id that is unique within the day, and that the leg's stops have as their `leg_id`."""
        return make_leg_id(self.request.id, self.kind, self.part.number if self.part else 0)

    @cached_property
    def party(self) -> Request:
        """The request, narrowed to those whom this leg carries."""
        return self.request.only(self.part)

    @property
    def passengers(self) -> int:
        """The number of people whom it carries."""
        return (self.part or self.request).passengers

    @property
    def busy_minutes(self) -> int:
        """The least time from the start of getting on to the end of getting off."""
        return 2 * self.boarding + self.direct_minutes

    @property
    def timely_dropoff(self) -> int:
        """The latest drop-off that is neither late nor within the margin."""
        return min(self.latest_dropoff, self.wanted_dropoff or self.latest_dropoff)

    def suits(self, duty: Duty) -> bool:
        """Return whether the duty may carry this leg, leaving times aside."""
        if self.assigned_duty not in ("", duty.id):
            return False
        has_driver = duty.has_driver or bool(self.assigned_duty)
        is_as_pinned = self.pinned_vehicle in ("", duty.vehicle.id)
        return has_driver and is_as_pinned and duty.vehicle.can_carry(self.party)

    def pickup(self, drives: Drives) -> Waypoint:
        """Return where and when it may be picked up."""
        window = self.earliest_pickup, self.latest_pickup + self.max_lateness
        return drives.waypoint(self.origin, window, self.boarding)

    def dropoff(self, drives: Drives) -> Waypoint:
        """Return where and when it may be dropped off."""
        window = self.earliest_dropoff, self.latest_dropoff + self.max_lateness
        return drives.waypoint(self.destination, window, self.boarding)

    def in_traffic(self, drives: Drives) -> "Leg":
        """Return the leg, with a direct drive that is the slowest that its windows allow."""
        if not drives.traffic:
            return self
        ends, sets_off = (self.origin, self.destination), self.earliest_pickup + self.boarding
        soonest = sets_off + drives.arriving(*ends, sets_off + drives.leaving(*ends, sets_off))
        leg = self if self.state == "aboard" else replace(self, earliest_dropoff=soonest)
        return replace(leg, direct_minutes=drives.minutes(leg.pickup(drives), leg.dropoff(drives)))

    def content_with(self, dropoff: int) -> "Leg":
        """Return the leg, with no more margin than a drop-off at this time leaves."""
        wanted = self.wanted_dropoff
        return (
            self if wanted is None or dropoff <= wanted else replace(self, wanted_dropoff=dropoff)
        )
