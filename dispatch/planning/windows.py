"""Turns requests into legs, each with the time windows that the rules give it."""

from collections.abc import Iterable
from dataclasses import replace

from dispatch.model import LegKind, Part, Request, Rules
from dispatch.planning.drives import Drives
from dispatch.planning.journeys import chained, journeys
from dispatch.planning.legs import Leg
from dispatch.planning.parts import Splits
from dispatch.travel.source import UNREACHABLE
from dispatch.travel.traffic import Span

_NO_DEADLINE = UNREACHABLE


def legs_of(
    requests: Iterable[Request], rules: Rules, drives: Drives, splits: Splits | None = None
) -> list[Leg]:
    """Return the requests' legs, each return directly after its outbound leg.

    They are sorted, so that the order of the input's rows has no effect on the plan.
    """
    in_order = sorted(requests, key=_sort_key)
    whole = {each.id: _request_legs(each, rules, drives) for each in in_order}
    for journey in journeys(in_order):
        chain = chained([leg for each in journey for leg in whole[each.id]])
        whole |= {each.id: [leg for leg in chain if leg.request is each] for each in journey}
    return [
        _for_part(leg, part, rules, drives)
        for id, legs in whole.items()
        for part in (splits or {}).get(id) or [None]
        for leg in legs
    ]


def ready_from(leg: Leg, ready: int, rules: Rules, drives: Drives) -> Leg:
    """Return a leg whose party is ready at another time. An earlier one takes nothing away."""
    request, is_outbound = leg.request, leg.kind == "outbound"
    wait = rules.leave_tolerance if is_outbound else rules.return_wait
    window = ready, max(leg.latest_pickup, ready + wait)
    direct = drives.leaving(leg.origin, leg.destination, ready + leg.boarding)
    due = request.arrive_by if is_outbound and request.arrive_by is not None else _NO_DEADLINE
    if request.journey or (is_outbound and request.return_at is not None):
        # A detour would put the party's next leg off.
        due = min(due, max(leg.latest_dropoff, window[1] + leg.boarding + direct))
    timed = _leg(request, leg.kind, window, direct, due, rules, drives)
    return replace(
        leg,
        wanted_pickup=ready,
        earliest_pickup=ready,
        latest_pickup=timed.latest_pickup,
        latest_dropoff=timed.latest_dropoff,
        direct_minutes=direct,
        ride_limit=timed.ride_limit,
    ).in_traffic(drives)


def _sort_key(request: Request) -> tuple[object, ...]:
    ends = [(place.latitude, place.longitude) for place in (request.origin, request.destination)]
    return request.asked_time, request.return_at or 0, ends, request.passengers, request.id


def _for_part(leg: Leg, part: Part | None, rules: Rules, drives: Drives) -> Leg:
    """Return the whole party's leg as one part's, with the same windows and its own boarding."""
    if part:
        boarding = rules.boarding(leg.request.only(part))
        share = part.passengers / leg.request.passengers
        leg = replace(leg, part=part, boarding=boarding, penalty=leg.penalty * share)
    leg = leg.in_traffic(drives)
    if leg.request.wait and leg.request.return_at is not None:
        return replace(leg, waits=True, ride_limit=min(leg.ride_limit, leg.direct_minutes))
    return leg


def _request_legs(request: Request, rules: Rules, drives: Drives) -> list[Leg]:
    """Return the whole party's outbound leg, followed by its return if that has a time."""
    ends, boarding, asked = request.ends("outbound"), rules.boarding(request), request.asked_time
    if request.asks_for_arrival:
        direct = drives.arriving(*ends, asked)
        depart = asked - direct - boarding
    else:
        depart, direct = asked, drives.leaving(*ends, asked + boarding)
    if request.return_at is None:
        return [_outbound(request, depart, direct, _NO_DEADLINE, rules, drives)]
    arrival = depart + boarding + direct
    ready = max(request.return_at, arrival + boarding)
    halfway = (arrival + ready - boarding) // 2
    back = drives.leaving(*request.ends("return"), ready + boarding)
    window = ready, ready + rules.return_wait
    return [
        _outbound(request, depart, direct, halfway, rules, drives),
        _leg(request, "return", window, back, _NO_DEADLINE, rules, drives),
    ]


def _outbound(
    request: Request, depart: int, direct: int, due: int, rules: Rules, drives: Drives
) -> Leg:
    tolerance, floor, deadline = rules.leave_tolerance, request.not_before or 0, request.arrive_by
    ends, boarding = request.ends("outbound"), rules.boarding(request)
    # Without a departure the window keeps its width, all of it on one side of the time given.
    earliest, latest = max(depart - tolerance, floor), depart + tolerance
    if deadline is None:
        window = (floor, floor + 2 * tolerance) if request.depart is None else (earliest, latest)
        leg = _leg(request, "outbound", window, direct, due, rules, drives)
        return replace(leg, wanted_pickup=max(depart, window[0]))

    def last_pickup(arrival: int) -> int:
        return arrival - drives.arriving(*ends, arrival) - boarding

    keeps_margin = last_pickup(deadline - rules.arrive_margin)
    if request.depart is None:
        latest = depart
        earliest = max(keeps_margin - 2 * tolerance, 0) if request.not_before is None else floor
    leg = _leg(request, "outbound", (earliest, latest), direct, min(due, deadline), rules, drives)
    soonest = earliest + boarding + drives.leaving(*ends, earliest + boarding)
    return replace(
        leg,
        latest_pickup=min(latest, last_pickup(deadline)),
        wanted_pickup=max(min(depart, keeps_margin), earliest),
        # As much of the margin as the earliest pickup leaves.
        wanted_dropoff=max(deadline - rules.arrive_margin, soonest)
        if rules.arrive_margin
        else None,
    )


def _leg(
    request: Request,
    kind: LegKind,
    window: Span,
    direct: int,
    due: int,
    rules: Rules,
    drives: Drives,
) -> Leg:
    """Return a leg that is picked up within the window, and dropped off by the time `due`."""
    (origin, destination), longest = request.ends(kind), rules.longest_ride(request)
    boarding, slowest = rules.boarding(request), direct
    due = min(due, window[1] + boarding + min(longest, direct + rules.max_detour))
    if drives.traffic:
        plain = drives.travel.between(origin, destination).minutes
        slowest = int(drives.traffic.slowest_arriving(plain, (window[0] + plain, due)))
    return Leg(
        group=request.id,
        request=request,
        kind=kind,
        origin=origin,
        destination=destination,
        boarding=boarding,
        wanted_pickup=window[0],
        earliest_pickup=window[0],
        latest_pickup=window[1],
        latest_dropoff=due,
        direct_minutes=direct,
        ride_limit=min(longest, slowest + rules.max_detour),
        penalty=rules.penalty * request.priority,
        pinned_vehicle=request.pin(kind),
    )
