"""Settles the limits that hold for several duties together, which the search sees one by one.

They are a driver who has two vehicles, and a vehicle's range and time over its turns. Where routes
break one, there are some ways to restrict the duties so that no search can break it again.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from dispatch.model import Route
from dispatch.planning.drivers import double_bookings, successions
from dispatch.planning.duties import KM_ROUNDING, Duty
from dispatch.planning.workload import Sequences, Workload
from dispatch.travel.source import Travel

Restriction = Sequence[Duty]  # each takes the place of the duty with its id


def has_shared_limits(work: Workload) -> bool:
    """Return whether any limit or cost ties two of the duties together."""
    return bool(successions(work.day) or double_bookings(work.day))


def broken_limits(work: Workload, routes: Sequence[Route]) -> list[list[Restriction]]:
    """Return, for each limit that the routes break, the ways to keep it, the likeliest first."""
    own = {route.duty_id: route for route in routes}
    found = [_ways_for_driver(pair, own, work) for pair in driver_pairs(work)]
    for turns in turns_by_vehicle(work.duties):
        found.append(_ways_for_range(turns, own, work))
    put_off = after_handovers(work, routes)
    found.append([put_off] if put_off else [])
    return [ways for ways in found if ways]


def restricted(work: Workload, restrictions: Iterable[Restriction]) -> Workload:
    """Return the workload with these duties. Of two restrictions of one duty, the first holds."""
    changed: dict[str, Duty] = {}
    for restriction in restrictions:
        if changed.keys().isdisjoint(duty.id for duty in restriction):
            changed |= {duty.id: duty for duty in restriction}
    return replace(work, duties=[changed.get(duty.id, duty) for duty in work.duties])


def with_fixed_costs_paid(work: Workload, routes: Sequence[Route]) -> Workload:
    """Return the workload, with a used vehicle's fixed cost only on the busiest of its turns."""
    stops = {route.duty_id: len(route.stops) for route in routes}
    paid = []
    for turns in turns_by_vehicle(work.duties):
        busiest = max(turns, key=lambda duty: stops.get(duty.id, 0))
        if busiest.id in stops:
            paid.append([replace(duty, fixed_cost=0) for duty in turns if duty is not busiest])
    return restricted(work, paid)


def with_room_left(work: Workload, sequences: Sequences) -> Workload:
    """Return the workload, with each duty limited to what the others' sequences leave it."""
    if not has_shared_limits(work):
        return work
    own, changes = dict(zip(work.duty_numbers, sequences, strict=True)), []
    km = {duty.id: work.km(number, own[duty.id]) for number, duty in enumerate(work.duties)}
    has_legs = {id for id in own if any(stop < 2 * len(work.jobs) for stop in own[id])}
    for pair in driver_pairs(work):
        for duty, other in (pair, pair[::-1]):
            has_left = other.history and not _can_change(other, duty, work.now)
            if duty.id not in has_legs and (other.id in has_legs or has_left):
                changes.append([replace(duty, has_driver=False)])
    work = restricted(work, changes)
    ranges = []
    for turns in turns_by_vehicle(work.duties):
        if (limit := turns[0].vehicle.max_km) is not None:
            spare = limit - sum(km[duty.id] + km_driven(duty, work.travel) for duty in turns)
            ranges.append([replace(duty, max_km=km[duty.id] + max(spare, 0)) for duty in turns])
    return restricted(work, ranges)


def km_driven(duty: Duty, travel: Travel) -> float:
    """Return the kilometres of a duty's history."""
    places = [duty.vehicle.base, *(entry.place for entry in duty.history)]
    return sum(travel.between(*ends).km for ends in pairwise(places))


def driver_pairs(work: Workload) -> Iterator[tuple[Duty, Duty]]:
    """Yield the pairs of duties that have the same driver, and may both still be given legs."""
    for pair in double_bookings(work.day):
        one, other = (work.duties[work.duty_numbers[each.duty_id]] for each in pair)
        if one.has_driver and other.has_driver:
            yield one, other


def turns_by_vehicle(duties: Iterable[Duty]) -> list[list[Duty]]:
    """Return the duties of each vehicle that has several, in order."""
    found: dict[str, list[Duty]] = {}
    for duty in duties:
        found.setdefault(duty.vehicle.id, []).append(duty)
    return [turns for turns in found.values() if len(turns) > 1]


def after_handovers(work: Workload, routes: Sequence[Route]) -> list[Duty]:
    """Return the duties to change, so that none starts before its vehicle and driver are back."""
    back = {route.duty_id: route.back_at_base for route in routes}
    duties, changed = {duty.id: duty for duty in work.duties}, dict[str, Duty]()
    for pair in successions(work.day):
        one, following = (changed.get(each.duty_id, duties[each.duty_id]) for each in pair)
        if not following.history and (time := back.get(one.id, 0)) > following.free_from:
            changed[one.id] = replace(one, max_overtime=max(time - one.hours.end, 0))
            changed[following.id] = replace(following, free_from=time, not_before=time)
    return list(changed.values())


def km_ahead(duty: Duty, route: Route | None, travel: Travel) -> float:
    """Return the kilometres of a duty's route that are not in its history."""
    return max(route.distance_km - km_driven(duty, travel), 0) if route else 0


def _ways_for_driver(
    pair: tuple[Duty, Duty], routes: Mapping[str, Route], work: Workload
) -> list[Restriction]:
    """Take the driver from the duty with less to do, or else from the other."""
    if not all(duty.id in routes for duty in pair):
        return []
    ahead = {duty.id: _stops_ahead(duty, routes[duty.id]) for duty in pair}
    if any(not ahead[one.id] and _can_change(one, to, work.now) for one, to in (pair, pair[::-1])):
        return []
    bound = {leg.assigned_duty for leg in work.legs}  # these carry their legs in any case
    free = [
        duty
        for duty, other in (pair, pair[::-1])
        if ahead[duty.id] and not duty.reserved_km and duty.is_idle and duty.id not in bound
        if not duty.history or other.history
    ]
    return [[replace(duty, has_driver=False)] for duty in sorted(free, key=lambda d: ahead[d.id])]


def _can_change(duty: Duty, to: Duty, now: int) -> bool:
    """Return whether a driver who has had one vehicle can take the other.

    The first must be out of service for the day, and must stand where the other does.
    """
    is_there = duty.is_idle and duty.start_place == to.start_place and duty.free_from <= now
    return is_there and (duty.is_out_for_the_day or bool(to.history))


def _stops_ahead(duty: Duty, route: Route) -> int:
    return len(route.stops) - sum(entry in route.stops for entry in duty.history)


def _ways_for_range(
    turns: Sequence[Duty], routes: Mapping[str, Route], work: Workload
) -> list[Restriction]:
    """Give each turn in order the kilometres that it uses, while they last; or share them out."""
    if (limit := turns[0].vehicle.max_km) is None:
        return []
    used = {duty.id: km_ahead(duty, routes.get(duty.id), work.travel) for duty in turns}
    driven = sum(km_driven(duty, work.travel) for duty in turns)
    extra = {duty.id: max(used[duty.id] - duty.reserved_km, 0) for duty in turns}
    spare = max(limit - driven - sum(duty.reserved_km for duty in turns), 0)
    if sum(extra.values()) <= spare + KM_ROUNDING * len(turns):
        return []

    def in_order(duties: Sequence[Duty]) -> Iterator[Duty]:
        left = spare
        for duty in duties:
            share = min(extra[duty.id], left)
            left -= share
            yield replace(duty, max_km=duty.reserved_km + share)

    scale = spare / sum(extra.values())
    shared = [replace(duty, max_km=duty.reserved_km + extra[duty.id] * scale) for duty in turns]
    return [list(in_order(turns)), list(in_order(turns[::-1])), shared]
