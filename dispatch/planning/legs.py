"""A request as one or two legs, each with the limits that the rules put on it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from dispatch.model import LegKind, Place, Request, Rules, Vehicle
from dispatch.travel.source import Travel

Party = tuple[str, LegKind]  # a request's id, and one of its legs


class Promise(NamedTuple):
    """What the last plan said."""

    vehicle: str
    cost: float  # of changing it
    pickup: int | None = None
    dropoff: int | None = None


@dataclass(frozen=True, kw_only=True)
class Leg:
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
    penalty: float  # infinite if it must be served
    only: str = ""  # the one vehicle that may carry it
    waits: bool = False  # the vehicle stays with the party between its legs
    # The rest is for a day that is under way.
    state: Literal["ahead", "aboard", "attended"] = "ahead"  # attended by a vehicle that waits
    is_owed: bool = False  # its party has set out
    is_transfer: bool = False
    promise: Promise | None = None
    slack: int = 0  # minutes by which it may be late, at a price

    @property
    def party(self) -> Party:
        return self.request.id, self.kind

    def suits(self, vehicle: Vehicle) -> bool:
        has_features = all(need in vehicle.features for need in self.request.needs)
        has_room = vehicle.seats >= self.request.passengers
        return has_features and has_room and self.only in ("", vehicle.id)


def legs_of(requests: Iterable[Request], rules: Rules, travel: Travel) -> list[Leg]:
    """Each return straight after its outbound leg. The order of the input's rows has no effect."""
    return [
        leg for each in sorted(requests, key=_trip) for leg in request_legs(each, rules, travel)
    ]


def _trip(request: Request) -> tuple[object, ...]:
    ends = [(place.latitude, place.longitude) for place in (request.origin, request.destination)]
    return request.asked_time, request.return_at or 0, ends, request.passengers, request.id


def request_legs(request: Request, rules: Rules, travel: Travel) -> list[Leg]:
    direct = travel.between(request.origin, request.destination).minutes
    depart = request.asked_time - direct * (request.depart is None)
    outbound = _outbound(request, depart, direct, rules)
    if request.return_at is None:
        return [outbound]
    legs = [outbound, _return(request, max(request.return_at, depart + direct), rules, travel)]
    if not request.wait:
        return legs
    return [
        replace(leg, waits=True, ride_limit=min(leg.ride_limit, leg.direct_minutes)) for leg in legs
    ]


def _outbound(request: Request, depart: int, direct: int, rules: Rules) -> Leg:
    ride_limit = _ride_limit(direct, rules)
    earliest, latest = depart - rules.leave_tolerance, depart + rules.leave_tolerance
    latest_dropoff = latest + ride_limit
    if request.return_at is not None:
        arrival = depart + direct
        half_the_visit = max(0, request.return_at - arrival) // 2
        latest_dropoff = min(latest_dropoff, arrival + half_the_visit)
    if request.arrive_by is not None:
        latest_dropoff = min(latest_dropoff, request.arrive_by)
        latest = min(latest, request.arrive_by - direct)
    if request.depart is None:  # the window keeps its width, all of it on the early side
        earliest -= rules.leave_tolerance
    return Leg(
        request=request,
        kind="outbound",
        origin=request.origin,
        destination=request.destination,
        wanted_pickup=min(depart, latest),
        earliest_pickup=max(0, earliest),
        latest_pickup=latest,
        latest_dropoff=latest_dropoff,
        direct_minutes=direct,
        ride_limit=ride_limit,
        penalty=rules.penalty * request.priority,
        only=request.vehicle,
    )


def _return(request: Request, ready: int, rules: Rules, travel: Travel) -> Leg:
    direct = travel.between(request.destination, request.origin).minutes
    ride_limit = _ride_limit(direct, rules)
    return Leg(
        request=request,
        kind="return",
        origin=request.destination,
        destination=request.origin,
        wanted_pickup=ready,
        earliest_pickup=ready,
        latest_pickup=ready + rules.return_wait,
        latest_dropoff=ready + rules.return_wait + ride_limit,
        direct_minutes=direct,
        ride_limit=ride_limit,
        penalty=rules.penalty * request.priority,
        only=request.vehicle,
    )


def _ride_limit(direct_minutes: int, rules: Rules) -> int:
    return min(rules.max_ride, direct_minutes + rules.max_detour)
