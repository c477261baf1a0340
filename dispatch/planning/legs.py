"""Turns a request into legs, each with the time windows that the rules give it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from dispatch.model import LegKind, Place, Request, Rules, make_leg_id
from dispatch.planning.duties import Duty
from dispatch.travel.source import Travel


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
        id: It is unique within the day, and the leg's stops have it as their `leg_id`.
        group: The legs that share this value are all served, or none is.
        wanted_dropoff: The drop-off that keeps `arrive_margin`, if the leg has a deadline.
        margin_fee: The price of a later drop-off than that. If it is infinite, none is allowed.
        penalty: The cost of leaving the leg unserved, which is infinite if it must be served.
        pinned_vehicle: The id of the only vehicle that may carry it, if there is one.
        waits: Whether the vehicle stays with the party between its legs.
        state: Whether the party is still to be fetched, is aboard, or has its vehicle waiting.
        assigned_duty: The id of the only duty that may carry it, as when it is already aboard.
        is_committed: Whether the party has set out, so that the leg cannot simply be refused.
        is_transfer: Whether it starts where the party's vehicle broke down.
        previous: Its assignment in the previous plan, which it costs something to change.
        max_lateness: The minutes by which its pickup and drop-off may be late, at a price.
    """

    id: str
    group: str
    request: Request
    kind: LegKind
    origin: Place
    destination: Place
    passengers: int
    wanted_pickup: int
    earliest_pickup: int
    latest_pickup: int
    latest_dropoff: int
    direct_minutes: int
    ride_limit: int
    penalty: float
    wanted_dropoff: int | None = None
    margin_fee: float = math.inf
    pinned_vehicle: str = ""
    waits: bool = False
    state: Literal["pending", "aboard", "waited_for"] = "pending"
    assigned_duty: str = ""
    is_committed: bool = False
    is_transfer: bool = False
    previous: Assignment | None = None
    max_lateness: int = 0

    def suits(self, duty: Duty) -> bool:
        """Return whether the duty may carry this leg, leaving times aside."""
        vehicle = duty.vehicle
        fits = vehicle.seats >= self.passengers and vehicle.has_features_for(self.request)
        is_allowed = self.pinned_vehicle in ("", vehicle.id) and self.assigned_duty in ("", duty.id)
        return fits and is_allowed

    def content_with(self, dropoff: int) -> "Leg":
        """Return the leg, with no more margin than a drop-off at this time leaves."""
        wanted = self.wanted_dropoff
        return (
            self if wanted is None or dropoff <= wanted else replace(self, wanted_dropoff=dropoff)
        )


def legs_of(requests: Iterable[Request], rules: Rules, travel: Travel) -> list[Leg]:
    """Return the requests' legs, each return directly after its outbound leg.

    They are sorted, so that the order of the input's rows has no effect on the plan.
    """
    in_order = sorted(requests, key=_sort_key)
    return [leg for each in in_order for leg in request_legs(each, rules, travel)]


def _sort_key(request: Request) -> tuple[object, ...]:
    ends = [(place.latitude, place.longitude) for place in (request.origin, request.destination)]
    return request.asked_time, request.return_at or 0, ends, request.passengers, request.id


def request_legs(request: Request, rules: Rules, travel: Travel) -> list[Leg]:
    """Return a request's outbound leg, followed by its return if it has one."""
    direct = travel.between(request.origin, request.destination).minutes
    depart = request.asked_time - direct * request.asks_for_arrival
    outbound = _outbound(request, depart, direct, rules)
    if request.return_at is None:
        return [outbound]
    legs = [outbound, _return(outbound, max(request.return_at, depart + direct), rules, travel)]
    if not request.wait:
        return legs
    return [
        replace(leg, waits=True, ride_limit=min(leg.ride_limit, leg.direct_minutes)) for leg in legs
    ]


def _outbound(request: Request, depart: int, direct: int, rules: Rules) -> Leg:
    ride_limit = min(rules.max_ride, direct + rules.max_detour)
    earliest, latest = _pickup_window(request, depart, rules)
    latest_dropoff, wanted_pickup, wanted_dropoff = latest + ride_limit, depart, None
    if request.return_at is not None:
        arrival = depart + direct
        half_the_visit = max(0, request.return_at - arrival) // 2
        latest_dropoff = min(latest_dropoff, arrival + half_the_visit)
    if request.arrive_by is not None:
        latest_dropoff = min(latest_dropoff, request.arrive_by)
        latest = min(latest, request.arrive_by - direct)
        wanted_pickup = min(depart, request.arrive_by - rules.arrive_margin - direct)
        if rules.arrive_margin:  # or as much of it as the earliest pickup leaves
            wanted_dropoff = max(request.arrive_by - rules.arrive_margin, earliest + direct)
    return Leg(
        id=make_leg_id(request.id, "outbound"),
        group=request.id,
        request=request,
        kind="outbound",
        origin=request.origin,
        destination=request.destination,
        passengers=request.passengers,
        wanted_pickup=max(wanted_pickup, earliest),
        wanted_dropoff=wanted_dropoff,
        earliest_pickup=earliest,
        latest_pickup=latest,
        latest_dropoff=latest_dropoff,
        direct_minutes=direct,
        ride_limit=ride_limit,
        penalty=rules.penalty * request.priority,
        pinned_vehicle=request.vehicle,
    )


def _pickup_window(request: Request, depart: int, rules: Rules) -> tuple[int, int]:
    """Return the earliest and the latest outbound pickup.

    Without a departure the window keeps its width, all of it on one side of the time that is given.
    """
    tolerance, floor = rules.leave_tolerance, request.not_before or 0
    if request.depart is not None:
        return max(depart - tolerance, floor), depart + tolerance
    if request.arrive_by is None:
        return floor, floor + 2 * tolerance
    if request.not_before is None:
        return max(depart - rules.arrive_margin - 2 * tolerance, 0), depart
    return floor, depart


def _return(outbound: Leg, ready: int, rules: Rules, travel: Travel) -> Leg:
    direct = travel.between(outbound.destination, outbound.origin).minutes
    ride_limit = min(rules.max_ride, direct + rules.max_detour)
    return replace(
        outbound,
        id=make_leg_id(outbound.request.id, "return"),
        kind="return",
        origin=outbound.destination,
        destination=outbound.origin,
        wanted_pickup=ready,
        wanted_dropoff=None,
        earliest_pickup=ready,
        latest_pickup=ready + rules.return_wait,
        latest_dropoff=ready + rules.return_wait + ride_limit,
        direct_minutes=direct,
        ride_limit=ride_limit,
    )
