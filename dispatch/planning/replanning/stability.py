"""Keeps a replan close to the previous plan, by putting a price on each change."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from dispatch.model import Move, Overrules, Plan, Request, Stop
from dispatch.planning.legs import Assignment, Leg
from dispatch.planning.parts import Parts, parts_in
from dispatch.planning.replanning.progress import last_stops
from dispatch.planning.search.deadlines import LATE_FEE, LATE_RATE
from dispatch.same_trip import has_other_times, needs_replanning, outbound_needs_replanning

_ABOVE_ANY_DETOUR = 100_000
_UNPINNING_COST = LATE_FEE + 30 * LATE_RATE  # as bad as being half an hour late


def with_previous_assignments(legs: Sequence[Leg], earlier: Plan, change_cost: float) -> list[Leg]:
    """Return the legs, each with its duty in the earlier plan, and its times unless it is edited.

    A committed leg that is pinned prefers its pinned vehicle instead, and more strongly. A margin
    that the earlier plan gave up is not asked for again.
    """
    pickups, dropoffs = (last_stops(earlier.routes, each) for each in ("pickup", "dropoff"))

    def assignment(leg: Leg) -> Assignment | None:
        route, pickup = pickups.get(leg.id, (None, None))
        previous = Assignment(route.duty_id, change_cost) if route else None
        if leg.is_committed and not leg.pinned_vehicle and (pin := leg.request.pin(leg.kind)):
            turns = (
                e for e in earlier.day.turns if e.id == pin and e.shift_start <= leg.wanted_pickup
            )
            duty_id = route.duty_id if route and route.vehicle.id == pin else None
            previous = Assignment(
                duty_id or [pin, *(e.duty_id for e in turns)][-1], _UNPINNING_COST
            )
        if previous and pickup and _is_same_pickup(pickup, leg):
            return previous._replace(pickup=pickup.time, dropoff=dropoffs[leg.id][1].time)
        return previous

    assigned = (replace(leg, previous=assignment(leg)) for leg in legs)
    return [leg.content_with((leg.previous and leg.previous.dropoff) or 0) for leg in assigned]


def kept_splits(requests: Iterable[Request], earlier: Plan) -> dict[str, Parts]:
    """Return the parts in which the earlier plan splits these requests, unless they are edited."""
    olds, planned = {each.id: each for each in earlier.day.requests}, parts_in(earlier.routes)
    return {
        each.id: parts
        for each in requests
        if (parts := planned.get(each.id)) and not outbound_needs_replanning(olds[each.id], each)
        if sum(part.passengers for part in parts) == each.passengers
    }


def promised_ids(requests: Iterable[Request], earlier: Plan) -> set[str]:
    """Return the ids of those requests that the earlier plan serves, and that are not edited."""
    served = {stop.request.id: stop.request for route in earlier.routes for stop in route.stops}
    return {r.id for r in requests if r.id in served and not needs_replanning(served[r.id], r)}


def unkept_moves(moves: Iterable[Move], earlier: Plan) -> list[Move]:
    """Return the moves whose legs the earlier plan does not have in those vehicles."""
    rides = {(s.request.id, s.leg, r.vehicle.id) for r in earlier.routes for s in r.stops}
    return [each for each in moves if (each.request, each.leg, each.vehicle) not in rides]


def as_soon_as_ready(legs: Iterable[Leg], reported: Overrules) -> list[Leg]:
    """Return the legs, with the time at which a party is now ready as the one to keep."""
    return [
        replace(leg, previous=leg.previous._replace(pickup=ready, dropoff=None))
        if leg.previous and (ready := reported.ready_at(leg.request.id, leg.kind)) is not None
        else leg
        for leg in legs
    ]


def favour_planned(legs: Sequence[Leg], earlier: Plan) -> list[Leg]:
    """Return the legs, with higher penalties for the requests that the earlier plan serves.

    Such a request outweighs all the new ones of its priority or less, taken together. A new one of
    higher priority gains as much, so it may still take a planned request's place.
    """
    promised = promised_ids((leg.request for leg in legs), earlier)
    levels: dict[tuple[float, bool], list[int]] = defaultdict(list)
    for number, leg in enumerate(legs):
        levels[leg.request.priority, leg.request.id in promised].append(number)
    group_sizes = Counter(leg.group for leg in legs)
    weighted, new_penalties, bonus = list(legs), float(_ABOVE_ANY_DETOUR), 0.0
    for (_, is_planned), numbers in sorted(levels.items()):
        bonus = new_penalties if is_planned else bonus
        for number in numbers:
            leg = legs[number]
            weighted[number] = replace(leg, penalty=leg.penalty + bonus / group_sizes[leg.group])
            new_penalties += 0 if is_planned else weighted[number].penalty
    return weighted


def _is_same_pickup(pickup: Stop, leg: Leg) -> bool:
    """Return whether the leg still asks for the place and the time that the stop was made for."""
    old, new = pickup.request, leg.request
    if (pickup.place, pickup.is_transfer) != (leg.origin, leg.is_transfer):
        return False
    if leg.kind == "return":
        return old.return_at == new.return_at
    return not has_other_times(old, new, "outbound")
