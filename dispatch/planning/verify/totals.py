"""Checks the distances, the times and the cost that a plan states."""

import math
from collections.abc import Iterator
from itertools import pairwise

from dispatch.model import Halt, Plan, Route, Stop
from dispatch.planning.verify.exact_drives import ExactDrives


def total_faults(plan: Plan, drives: ExactDrives) -> Iterator[str]:
    """Yield a sentence for each total that differs from its recomputed value."""
    total_km = cost = 0.0
    paid_for: set[str] = set()
    for route in plan.routes:
        vehicle = route.vehicle
        km = sum(drives.km(here, there) for here, there in pairwise(route.places))
        if not _same(km, route.distance_km):
            yield f"{vehicle.id}: drives {km:.3f} km, not {route.distance_km:.3f}"
        out, extra = _minutes_out(route, drives), _rider_minutes(route, drives)
        if route.minutes_out != out:
            yield f"{vehicle.id}: is out for {out} minutes, not {route.minutes_out}"
        if route.rider_minutes != extra:
            yield f"{vehicle.id}: adds {extra} minutes to rides, not {route.rider_minutes}"
        total_km += km
        cost += km * vehicle.cost_per_km + vehicle.fixed_cost * (vehicle.id not in paid_for)
        paid_for.add(vehicle.id)
        cost += (
            out * plan.rules.hourly_cost(vehicle) + extra * plan.rules.rider_cost_per_hour
        ) / 60
    for entry in plan.unserved:
        legs = 1 if entry.request.return_at is None else 2
        cost += plan.rules.penalty * entry.request.priority * legs
    if not _same(total_km, plan.distance_km):
        yield f"the distance is {total_km:.3f} km, not {plan.distance_km:.3f}"
    if not _same(cost, plan.cost):
        yield f"the cost is {cost:.3f}, not {plan.cost:.3f}"


def _minutes_out(route: Route, drives: ExactDrives) -> int:
    """Return the length of the route's day, less its breaks and its time empty at the base."""
    base, entries = route.vehicle.base, route.entries
    if not entries:
        return 0
    start = drives.departure(base, entries[0].place, entries[0].time)
    ahead = [(each.place, each.time) for each in entries[1:]]
    ahead.append((route.places[-1], route.back_at_base))
    aboard: set[str] = set()
    resting = 0
    for entry, (place, due) in zip(entries, ahead, strict=False):
        aboard ^= {entry.leg_id} if isinstance(entry, Stop) else set()
        if base in (entry.place, place) and not aboard:
            free_from = entry.time + (entry.minutes if isinstance(entry, Stop) else 0)
            resting += drives.departure(entry.place, place, due) - free_from
        elif isinstance(entry, Halt):
            resting += entry.minutes
    return route.back_at_base - start - resting


def _rider_minutes(route: Route, drives: ExactDrives) -> int:
    total = 0
    for position, dropoff in enumerate(route.stops):
        earlier = (each for each in route.stops[:position][::-1] if each.leg_id == dropoff.leg_id)
        if dropoff.action == "dropoff" and (pickup := next(earlier, None)):
            direct = drives.arrival(pickup.place, dropoff.place, pickup.time + pickup.minutes)
            total += max(0, dropoff.time - direct) * dropoff.passengers
    return total


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-12, abs_tol=1e-6)
