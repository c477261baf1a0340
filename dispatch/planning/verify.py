"""An independent check of a finished plan.

The rules are worked out afresh here, on purpose. Were this to share code with the legs or the
optimizer, a mistake there would pass unseen.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from dispatch.clock import clock
from dispatch.model import Plan, Request, Route, Rules, Stop
from dispatch.travel.source import Travel


class InvalidPlanError(RuntimeError):
    """A plan breaks the rules: a fault in the program, not in its input."""


def verify(plan: Plan, travel: Travel) -> None:
    if faults := find_faults(plan, travel):
        raise InvalidPlanError("\n".join(["The plan breaks the rules:", *faults]))


def find_faults(plan: Plan, travel: Travel) -> list[str]:
    faults = [*_fleet_faults(plan), *_request_faults(plan), *_total_faults(plan, travel)]
    for route in plan.routes:
        found = [*_driving_faults(route, travel), *_carrying_faults(route, plan.rules, travel)]
        faults += [f"{route.vehicle.id}: {fault}" for fault in found]
    return faults


def _fleet_faults(plan: Plan) -> Iterator[str]:
    fleet = set(plan.day.vehicles)
    for vehicle, routes in Counter(route.vehicle for route in plan.routes).items():
        if vehicle not in fleet:
            yield f"{vehicle.id}: is not in the day's fleet"
        if routes > 1:
            yield f"{vehicle.id}: has {routes} routes"


def _request_faults(plan: Plan) -> Iterator[str]:
    carried: dict[Request, list[str]] = {}
    for route in plan.routes:
        for stop in route.stops:
            if stop.action == "pickup":
                carried.setdefault(stop.request, []).append(stop.leg)
    refused = Counter(entry.request for entry in plan.unserved)

    asked = set(plan.day.requests)
    for request in [*carried, *refused]:
        if request not in asked:
            yield f"{request.id}: is not among the day's requests"
    for request in plan.day.requests:
        legs = sorted(carried.get(request, []))
        if legs and legs != _legs_needed(request):
            yield f"{request.id}: needs the legs {_legs_needed(request)} but is given {legs}"
        if legs and refused[request]:
            yield f"{request.id}: is carried, yet listed as unserved"
        if not legs and refused[request] != 1:
            yield f"{request.id}: is not carried, and must be listed once as unserved"


def _total_faults(plan: Plan, travel: Travel) -> Iterator[str]:
    total_km = cost = 0.0
    for route in plan.routes:
        vehicle = route.vehicle
        places = [vehicle.base, *(stop.place for stop in route.stops), vehicle.base]
        km = sum(travel.between(here, there).km for here, there in pairwise(places))
        if not _same(km, route.distance_km):
            yield f"{vehicle.id}: drives {km:.3f} km, not {route.distance_km:.3f}"
        total_km += km
        cost += km * vehicle.cost_per_km + vehicle.fixed_cost
    for entry in plan.unserved:
        cost += plan.rules.penalty * entry.request.priority * len(_legs_needed(entry.request))
    if not _same(total_km, plan.distance_km):
        yield f"the distance is {total_km:.3f} km, not {plan.distance_km:.3f}"
    if not _same(cost, plan.cost):
        yield f"the cost is {cost:.3f}, not {plan.cost:.3f}"


def _driving_faults(route: Route, travel: Travel) -> Iterator[str]:
    vehicle = route.vehicle
    if not route.stops:
        yield "has a route without stops"
    if route.leaves_base < vehicle.shift_start:
        yield "leaves its base before its shift"
    if route.back_at_base > vehicle.shift_end:
        yield "is back at its base after its shift"
    calls = [
        (vehicle.base, route.leaves_base),
        *((stop.place, stop.time) for stop in route.stops),
        (vehicle.base, route.back_at_base),
    ]
    for (here, leaves), (there, due) in pairwise(calls):
        if leaves + travel.between(here, there).minutes > due:
            yield f"cannot reach {there.name} by {clock(due)}"


def _carrying_faults(route: Route, rules: Rules, travel: Travel) -> Iterator[str]:
    aboard: dict[tuple[str, str], Stop] = {}
    for stop in route.stops:
        party = stop.request.id, stop.leg
        if stop.action == "pickup":
            aboard[party] = stop
            if sum(pickup.request.passengers for pickup in aboard.values()) > route.vehicle.seats:
                yield f"has more passengers than seats at {clock(stop.time)}"
        elif party in aboard:
            for fault in _ride_faults(aboard.pop(party), stop, rules, travel):
                yield f"{stop.request.id} {stop.leg} {fault}"
        else:
            yield f"{stop.request.id} {stop.leg} is dropped off without being aboard"
    for request_id, leg in aboard:
        yield f"{request_id} {leg} is never dropped off"


def _ride_faults(pickup: Stop, dropoff: Stop, rules: Rules, travel: Travel) -> Iterator[str]:
    request = pickup.request
    arrival = request.depart + travel.between(request.origin, request.destination).minutes
    ready = max(arrival, request.return_at or 0)
    if pickup.leg == "outbound":
        ends = request.origin, request.destination
        on_time = pickup.time >= 0 and abs(pickup.time - request.depart) <= rules.leave_tolerance
        if request.return_at is not None and dropoff.time > (arrival + ready) // 2:
            yield "arrives with less than half of the visit left"
    else:
        ends = request.destination, request.origin
        on_time = 0 <= pickup.time - ready <= rules.return_wait
    if not on_time:
        yield f"is picked up outside its window, at {clock(pickup.time)}"
    if (pickup.place, dropoff.place) != ends:
        yield f"must go from {ends[0].name} to {ends[1].name}"
    minutes_aboard = dropoff.time - pickup.time
    if minutes_aboard > rules.max_ride:
        yield f"rides for more than {rules.max_ride} minutes"
    if minutes_aboard - travel.between(*ends).minutes > rules.max_detour:
        yield f"has a detour of more than {rules.max_detour} minutes"


def _legs_needed(request: Request) -> list[str]:
    return ["outbound"] if request.return_at is None else ["outbound", "return"]


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-6)
