"""Keeps a replan close to the previous plan, by putting a price on each change."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

from dispatch.model import Plan, Request, Stop
from dispatch.planning.legs import Assignment, Leg
from dispatch.planning.parts import Parts, parts_in
from dispatch.planning.replanning.progress import last_stops
from dispatch.planning.search.deadlines import LATE_FEE, LATE_RATE
from dispatch.same_trip import needs_replanning, outbound_needs_replanning

_ABOVE_ANY_DETOUR = 100_000
_UNPINNING_COST = LATE_FEE + 30 * LATE_RATE  # as bad as being half an hour late
_outbound_times = attrgetter("depart", "arrive_by", "not_before")


def with_previous_assignments(legs: Sequence[Leg], earlier: Plan, change_cost: float) -> list[Leg]:
    """Return the legs, each with its duty in the earlier plan, and its times unless it is edited.

    A committed leg that is pinned prefers its pinned vehicle instead, and more strongly. A margin
    that the earlier plan gave up is not asked for again.
    """
    pickups, dropoffs = (last_stops(earlier.routes, each) for each in ("pickup", "dropoff"))

    def assignment(leg: Leg) -> Assignment | None:
        route, pickup = pickups.get(leg.id, (None, None))
        previous = Assignment(route.duty_id, change_cost) if route else None
        if leg.is_committed and (pin := leg.request.pin(leg.kind)):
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


def favour_planned(legs: Sequence[Leg], earlier: Plan) -> list[Leg]:
    """Return the legs, with higher penalties for the requests that the earlier plan serves.

    Such a request outweighs all the new ones of its priority or less, taken together. A new one of
    higher priority gains as much, so it may still take a planned request's place.
    """
    served = {stop.request.id: stop.request for route in earlier.routes for stop in route.stops}
    levels: dict[tuple[float, bool], list[int]] = defaultdict(list)
    for number, leg in enumerate(legs):
        old = served.get(leg.request.id)
        is_planned = old is not None and not needs_replanning(old, leg.request)
        levels[leg.request.priority, is_planned].append(number)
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
    return _outbound_times(old) == _outbound_times(new)
