"""Checks what holds for several routes together: a vehicle's turns and range, and each driver."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from dispatch.model import Flag, Plan, Route
from dispatch.people import driver_key
from dispatch.planning.verify.finding import Finding

_KM_TOLERANCE = 0.001  # for each route


def fleet_findings(plan: Plan) -> Iterator[Finding]:
    """Yield the broken rules that concern the fleet as a whole."""
    fleet, by_vehicle = set(plan.day.turns), defaultdict(list)
    for vehicle, count in Counter(route.vehicle for route in plan.routes).items():
        if vehicle not in fleet:
            yield Finding(f"{vehicle.id}: is not in the day's fleet")
        if count > 1:
            yield Finding(f"{vehicle.id}: has {count} routes")
    for route in sorted(plan.routes, key=lambda each: each.vehicle.turn):
        by_vehicle[route.vehicle.id].append(route)
    for id, routes in by_vehicle.items():
        for one, following in pairwise(routes):
            is_turn = following.vehicle.turn > one.vehicle.turn
            if is_turn and following.leaves_base < one.back_at_base:
                yield Finding(f"{id}: begins a turn before it is back from the one before")
        limit, km = routes[0].vehicle.max_km, sum(route.distance_km for route in routes)
        if limit is not None and km > limit + _KM_TOLERANCE * len(routes):
            flag = Flag(kind="out_of_range", vehicle=id, time=routes[-1].back_at_base)
            yield Finding(f"{id}: drives {km:.1f} km, and its range is {limit:g}", flag)
    yield from _driver_findings(plan)


def _driver_findings(plan: Plan) -> Iterator[Finding]:
    vehicles: dict[str, set[str]] = defaultdict(set)
    for each in plan.day.turns:
        if all(outage.cause != "day_off" for outage in each.outages):
            vehicles[driver_key(each.driver)].add(each.id)
    people = {name for name, ids in vehicles.items() if name and len(ids) < 3}
    driven = [(driver_key(route.vehicle.driver), route) for route in plan.routes]
    for (name, one), (other_name, other) in combinations([e for e in driven if e[0] in people], 2):
        first, second = one.vehicle, other.vehicle
        overlap = min(first.shift_end, second.shift_end) - max(
            first.shift_start, second.shift_start
        )
        is_clash = name == other_name and first.id != second.id and overlap > 0
        if is_clash and not (_may_follow(one, other) or _may_follow(other, one)):
            yield Finding(f"{first.driver}: drives both {first.id} and {second.id}")


def _may_follow(first: Route, second: Route) -> bool:
    """Return whether one driver may have both routes, given what has happened already."""
    vehicle = first.vehicle
    is_out_of_service = any(each.end >= vehicle.shift_end for each in vehicle.outages)
    is_there = first.places[-1] == second.vehicle.base and first.back_at_base <= second.leaves_base
    is_over = first.settled >= len(first.entries) and is_out_of_service and is_there
    return bool(first.settled and (second.settled or is_over))
