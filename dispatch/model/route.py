"""The timed stops and halts of one vehicle."""

from dataclasses import dataclass
from typing import Literal

from dispatch.model.fleet import Vehicle
from dispatch.model.place import Place
from dispatch.model.request import LegKind, Part, Request, make_leg_id

Action = Literal["pickup", "dropoff"]


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A stop is the pickup or the drop-off of one leg.

    Attributes:
        leg: Whether that is the request's outbound leg or its return.
        wait: The minutes before the vehicle must move on, which include those of boarding.
        minutes: The time that getting on or off takes.
        part: The part of the party that it is for, if the party is split.
        is_transfer: Whether the party leaves a broken vehicle, or boards the one that fetches it.
    """

    time: int
    place: Place
    action: Action
    request: Request
    leg: LegKind
    wait: int = 0
    is_transfer: bool = False
    minutes: int = 0
    part: Part | None = None

    @property
    def leg_id(self) -> str:
        """The id of the leg that this stop begins or ends."""
        return make_leg_id(self.request.id, self.leg, self.part.number if self.part else 0)

    @property
    def passengers(self) -> int:
        """The number of people who get on or off."""
        return (self.part or self.request).passengers

    @property
    def party(self) -> Request:
        """The request, narrowed to those who get on or off."""
        return self.request.only(self.part)

    @property
    def is_unconfirmed(self) -> bool:
        """Whether it only holds room for an open return, which has not been called in."""
        return self.request.will_call and self.leg == "return"


@dataclass(frozen=True, kw_only=True)
class Halt:
    """A halt is a point of a route at which nobody gets on or off.

    Attributes:
        kind: A "call" is a drive to a pickup that was cancelled while the vehicle was on its way.
        after: The number of the route's stops that come before it.
        wait: The minutes before the vehicle must move on, which include those of a break.
        minutes: The length of a break.
    """

    kind: Literal["break", "base", "call", "breakdown"]
    time: int
    place: Place
    after: int = 0
    wait: int = 0
    minutes: int = 0


@dataclass(frozen=True, kw_only=True)
class Route:
    """A route is the timed work of one duty, from the vehicle's base to its `end`.

    Attributes:
        vehicle: If it has turns, this is the vehicle in one of them.
        back_at_base: The time at which it reaches its `end`.
        paths: The streets of each drive as an encoded polyline, where they are known.
        settled: The number of `entries` that were done or under way when the plan was made.
        minutes_out: The minutes that it is away from its base or has people aboard, less the break.
        rider_minutes: The minutes aboard beyond the direct drive, summed over its passengers.
            Both figures are None in a plan that was saved without them.
        ends_at_base: Whether an outage keeps the vehicle from going to its `end_place`.
    """

    vehicle: Vehicle
    stops: tuple[Stop, ...]
    leaves_base: int
    back_at_base: int
    distance_km: float
    paths: tuple[str, ...] = ()
    halts: tuple[Halt, ...] = ()
    settled: int = 0
    minutes_out: int | None = None
    rider_minutes: int | None = None
    ends_at_base: bool = False

    @property
    def duty_id(self) -> str:
        """The id of the duty that this route fills. A vehicle has one for each turn."""
        return self.vehicle.duty_id

    @property
    def end(self) -> Place:
        """The place to which the vehicle goes after its last stop."""
        end_place = None if self.ends_at_base else self.vehicle.end_place
        return end_place or self.vehicle.base

    @property
    def entries(self) -> list[Stop | Halt]:
        """The stops and the halts together, in driving order."""
        entries: list[Stop | Halt] = list(self.stops)
        for halt in reversed(self.halts):
            entries.insert(halt.after, halt)
        return entries

    @property
    def ends_in_breakdown(self) -> bool:
        """Whether the route ends where the vehicle broke down, at the time `back_at_base`."""
        return any((h.kind, h.after) == ("breakdown", len(self.stops)) for h in self.halts[-1:])

    @property
    def places(self) -> list[Place]:
        """The places in driving order, from the base to wherever the route ends."""
        places = [self.vehicle.base, *(each.place for each in self.entries)]
        return places if self.ends_in_breakdown else [*places, self.end]


@dataclass(frozen=True, kw_only=True)
class Ride:
    """The vehicle that picks up a leg, and when."""

    leg: LegKind
    vehicle: str | None  # None for the vehicle that a remedy adds
    pickup: int
    passengers: int
    turn: int = 0  # as the vehicle's
