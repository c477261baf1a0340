"""Why a request is not in the plan."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from dispatch.model import Day, Place, Request, Route, Rules, Unserved, Vehicle
from dispatch.planning.legs import Leg, request_legs
from dispatch.travel.source import Travel

# Other systems read these codes from plan.json: add new ones, but never rename one.
Reason = Literal[
    "not_enough_seats",
    "ride_too_long",
    "outside_shifts",
    "fleet_busy",
    "cheaper_to_refuse",
    "search_cut_short",
]


class _Gap(NamedTuple):
    """A stretch of a vehicle's day with nobody aboard."""

    vehicle: Vehicle
    start: Place
    opens: int
    end: Place
    closes: int
    call_out_cost: float = 0


def explain_unserved(
    day: Day, rules: Rules, routes: Sequence[Route], travel: Travel
) -> tuple[Unserved, ...]:
    served = {stop.request.id for route in routes for stop in route.stops}
    used = {route.vehicle for route in routes}
    shifts = [_whole_shift(vehicle) for vehicle in day.vehicles]
    gaps = [gap for route in routes for gap in _gaps_in(route)]
    gaps += [shift for shift in shifts if shift.vehicle not in used]
    return tuple(
        Unserved(request=request, reason=_reason(request, rules, shifts, gaps, travel))
        for request in day.requests
        if request.id not in served
    )


def _reason(
    request: Request, rules: Rules, shifts: list[_Gap], gaps: list[_Gap], travel: Travel
) -> Reason:
    legs = request_legs(request, rules, travel)
    if all(shift.vehicle.seats < request.passengers for shift in shifts):
        return "not_enough_seats"
    if any(leg.direct_minutes > leg.ride_limit for leg in legs):
        return "ride_too_long"
    if not all(any(_gaps_that_fit(leg, shifts, travel)) for leg in legs):
        return "outside_shifts"
    extra_cost = 0.0
    for leg in legs:
        costs = [_extra_cost(leg, gap, travel) for gap in _gaps_that_fit(leg, gaps, travel)]
        if not costs:
            return "fleet_busy"
        extra_cost += min(costs)
    if extra_cost >= rules.penalty * request.priority * len(legs):
        return "cheaper_to_refuse"
    return "search_cut_short"


def _whole_shift(vehicle: Vehicle) -> _Gap:
    base = vehicle.base
    return _Gap(vehicle, base, vehicle.shift_start, base, vehicle.shift_end, vehicle.fixed_cost)


def _gaps_in(route: Route) -> Iterator[_Gap]:
    vehicle = route.vehicle
    place, time, parties_aboard = vehicle.base, vehicle.shift_start, 0
    for stop in route.stops:
        if parties_aboard == 0:
            yield _Gap(vehicle, place, time, stop.place, stop.time)
        parties_aboard += 1 if stop.action == "pickup" else -1
        place, time = stop.place, stop.time
    yield _Gap(vehicle, place, time, vehicle.base, vehicle.shift_end)


def _gaps_that_fit(leg: Leg, gaps: list[_Gap], travel: Travel) -> Iterator[_Gap]:
    for gap in gaps:
        # Most gaps fail these tests, which spares working out their travel times.
        if gap.opens > leg.latest_pickup or gap.closes < leg.earliest_pickup + leg.direct_minutes:
            continue
        if gap.vehicle.seats < leg.request.passengers:
            continue
        pickup = max(leg.earliest_pickup, gap.opens + travel.between(gap.start, leg.origin).minutes)
        must_move_on = gap.closes - travel.between(leg.destination, gap.end).minutes
        dropoff = pickup + leg.direct_minutes
        if pickup <= leg.latest_pickup and dropoff <= min(leg.latest_dropoff, must_move_on):
            yield gap


def _extra_cost(leg: Leg, gap: _Gap, travel: Travel) -> float:
    extra_km = (
        travel.between(gap.start, leg.origin).km
        + travel.between(leg.origin, leg.destination).km
        + travel.between(leg.destination, gap.end).km
        - travel.between(gap.start, gap.end).km
    )
    return extra_km * gap.vehicle.cost_per_km + gap.call_out_cost
