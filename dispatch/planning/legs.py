"""A request as one or two legs, each with the limits that the rules put on it."""

from dataclasses import dataclass

from dispatch.model import Day, LegKind, Place, Request, Rules
from dispatch.travel.source import Travel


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


def day_legs(day: Day, rules: Rules, travel: Travel) -> list[Leg]:
    """Each return straight after its outbound leg. The order of the input's rows has no effect."""
    requests = sorted(day.requests, key=_trip)
    return [leg for request in requests for leg in request_legs(request, rules, travel)]


def _trip(request: Request) -> tuple[object, ...]:
    ends = [(place.latitude, place.longitude) for place in (request.origin, request.destination)]
    return request.depart, request.return_at or 0, ends, request.passengers, request.id


def request_legs(request: Request, rules: Rules, travel: Travel) -> list[Leg]:
    outbound = _outbound(request, rules, travel)
    if request.return_at is None:
        return [outbound]
    ready = max(request.return_at, request.depart + outbound.direct_minutes)
    return [outbound, _return(request, ready, rules, travel)]


def _outbound(request: Request, rules: Rules, travel: Travel) -> Leg:
    direct = travel.between(request.origin, request.destination).minutes
    ride_limit = _ride_limit(direct, rules)
    latest_pickup = request.depart + rules.leave_tolerance
    latest_dropoff = latest_pickup + ride_limit
    if request.return_at is not None:
        arrival = request.depart + direct
        half_the_visit = max(0, request.return_at - arrival) // 2
        latest_dropoff = min(latest_dropoff, arrival + half_the_visit)
    return Leg(
        request=request,
        kind="outbound",
        origin=request.origin,
        destination=request.destination,
        wanted_pickup=request.depart,
        earliest_pickup=max(0, request.depart - rules.leave_tolerance),
        latest_pickup=latest_pickup,
        latest_dropoff=latest_dropoff,
        direct_minutes=direct,
        ride_limit=ride_limit,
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
    )


def _ride_limit(direct_minutes: int, rules: Rules) -> int:
    return min(rules.max_ride, direct_minutes + rules.max_detour)
