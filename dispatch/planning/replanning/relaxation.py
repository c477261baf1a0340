"""Relaxes time limits for the committed legs, and then tightens them again.

The committed legs are first routed alone, with lateness and overtime allowed at a price. The times
that result become hard limits, so that no other request can cause or use any further lateness.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dispatch.model import END_OF_PLAN, Route
from dispatch.planning.drivers import successions
from dispatch.planning.drives import Drives, Waypoint
from dispatch.planning.duties import Duty
from dispatch.planning.legs import Leg
from dispatch.planning.replanning.progress import last_stops
from dispatch.planning.search.shared_limits import (
    after_handovers,
    km_ahead,
    km_driven,
)
from dispatch.planning.workload import Workload

# A drive is timed by the worst traffic in its window, so there no more is allowed than is needed.
_LATENESS_IN_TRAFFIC = 0, 15, 60, 240, END_OF_PLAN


def lateness_steps(drives: Drives) -> Sequence[int]:
    """Return the minutes of lateness to allow, each to be tried if the one before is too few."""
    return _LATENESS_IN_TRAFFIC if drives.traffic else (END_OF_PLAN,)


def is_only_held(leg: Leg) -> bool:
    """Return whether it is room for an open return, which is given up rather than made late."""
    return leg.request.will_call and leg.kind == "return" and not leg.request.journey


def relax_leg(leg: Leg, lateness: int, now: int, drives: Drives) -> Leg:
    """Return a committed leg that may be so much later than it must be in any case."""
    due = leg.latest_dropoff if leg.state == "aboard" else leg.latest_pickup
    overdue = max(now, leg.earliest_pickup) - due
    if is_only_held(leg):
        return leg.in_traffic(drives)
    leg = replace(leg, max_lateness=min(lateness + max(overdue, 0), END_OF_PLAN)).in_traffic(drives)
    limit = leg.direct_minutes if leg.waits else max(leg.ride_limit, leg.direct_minutes)
    return replace(leg, ride_limit=limit)


def relax_duties(work: Workload) -> list[Duty]:
    """Return the duties with overtime allowed, and breaks and outages put off where need be."""
    driven: dict[str, float] = defaultdict(float)
    for duty in work.duties:
        driven[duty.vehicle.id] += km_driven(duty, work.travel)
    has_left = {duty.vehicle.id for duty in work.duties if duty.history}
    needed_until = {one.duty_id: later.shift_end for one, later in successions(work.day)}
    relaxed = []
    for duty in work.duties:
        id, own = duty.vehicle.id, [leg for leg in work.legs if leg.assigned_duty == duty.id]
        needed = _km_needed(duty, own, work.drives)
        rest = replace(duty, max_km=max(duty.max_km - driven[id], needed), reserved_km=needed)
        rest = replace(rest, fixed_cost=0) if id in has_left else rest
        relaxed.append(_relax_duty(rest, own, needed_until.get(duty.id), work.drives))
    return relaxed


def _relax_duty(duty: Duty, own: Sequence[Leg], needed_until: int | None, drives: Drives) -> Duty:
    """`needed_until` is the end of the last later shift of its vehicle or its driver, if any."""
    if duty.history:
        duty = _postpone_break_and_outages(duty, own, drives)
    duty = _with_break_under_way(duty)
    if needed_until is not None and duty.is_idle:
        # The next shift can take what this one cannot, once the vehicle is at the base for it.
        if not (duty.is_broken and duty.hours.start < needed_until):
            return duty
        return replace(duty, until=max(duty.until, duty.hours.start + 1), max_overtime=END_OF_PLAN)
    return duty if duty.is_out_for_the_day and not own else replace(duty, max_overtime=END_OF_PLAN)


def _km_needed(duty: Duty, own: Sequence[Leg], drives: Drives) -> float:
    """Return the kilometres of the legs that only this duty can deliver, and of the way home."""
    if not duty.history:
        return 0
    places = [duty.start_place, *(leg.destination for leg in own)]
    ways = [*places, duty.end_place], [*places, duty.vehicle.base, duty.end_place]
    way = ways[any(end > duty.free_from for _, end in duty.outages)]
    return sum(drives.travel.between(*ends).km for ends in pairwise(way))


def tighten_legs(committed_legs: Sequence[Leg], routes: Sequence[Route]) -> list[Leg]:
    """Return the legs that the routes deliver, made mandatory, and no later than they are there."""
    pickups, dropoffs = last_stops(routes, "pickup"), last_stops(routes, "dropoff")
    legs = []
    for leg in committed_legs:
        route, dropoff = dropoffs.get(leg.id, (None, None))
        if route and dropoff and not dropoff.is_transfer:
            is_as_pinned = route.vehicle.id == leg.request.pin(leg.kind)
            tight = replace(
                leg.content_with(dropoff.time),
                latest_pickup=max(leg.latest_pickup, pickups[leg.id][1].time),
                latest_dropoff=max(leg.latest_dropoff, dropoff.time),
                penalty=math.inf,
                max_lateness=0,
                is_late=leg.is_late or dropoff.time > leg.timely_dropoff,
            )
            legs.append(replace(tight, assigned_duty=route.duty_id) if is_as_pinned else tight)
    return legs


def tighten(work: Workload, routes: Sequence[Route]) -> Workload:
    """Return a workload of committed legs, with hard limits that the routes just meet.

    The legs of a duty with overtime stay in it, or else the overtime could go to a new request.
    """
    own = {route.duty_id: route for route in routes}
    back = {id: route.back_at_base for id, route in own.items()}
    late = {duty.id for duty in work.duties if back.get(duty.id, 0) > duty.until}
    dropoffs = last_stops(routes, "dropoff")
    kept = {id: route.duty_id for id, (route, _) in dropoffs.items() if route.duty_id in late}
    legs = tighten_legs(work.legs, routes)
    put_off = {duty.id: duty for duty in after_handovers(work, routes)}
    duties = [
        replace(
            put_off.get(duty.id, duty),
            until=max(duty.until, back.get(duty.id, 0)),
            max_overtime=0,
            reserved_km=km_ahead(duty, own.get(duty.id), work.travel),
        )
        for duty in work.duties
    ]
    legs = [replace(leg, assigned_duty=kept.get(leg.id, leg.assigned_duty)) for leg in legs]
    return replace(work, legs=legs, duties=duties)


def _with_break_under_way(duty: Duty) -> Duty:
    """Return the duty, starting after a break at the base that has begun and runs into an outage.

    The optimizer cannot place an outage within a break that began before the duty's start.
    """
    pause, hours = duty.pause, duty.hours
    if not (pause and hours.outages and duty.is_idle and duty.start_place == duty.vehicle.base):
        return duty
    ends = pause.earliest + pause.minutes
    if pause.latest - pause.minutes >= hours.start or ends <= hours.outages[0][0]:
        return duty
    return replace(duty, pause=None, free_from=ends, not_before=ends)


def _postpone_break_and_outages(duty: Duty, own: Sequence[Leg], drives: Drives) -> Duty:
    """Return the duty with both put off until it has delivered the legs that only it can."""
    start = duty.hours.start if duty.is_idle else duty.free_from
    # Where a break may come first, the drive home is timed as at any time of day.
    here = Waypoint(duty.start_place) if duty.pause else duty.start(drives)
    base, empty_from = Waypoint(duty.vehicle.base), start
    for leg in own:
        if leg.state == "aboard":
            arrival = empty_from + drives.minutes(here, leg.dropoff(drives))
            here, empty_from = (
                leg.dropoff(drives),
                max(arrival, leg.earliest_dropoff) + leg.boarding,
            )
    waited_return = next((leg for leg in own if leg.state != "aboard"), None)

    def back_at_base(leaving: int) -> int:
        if waited_return:
            arrival = max(leaving, waited_return.earliest_pickup) + waited_return.busy_minutes
            return arrival + drives.minutes(waited_return.dropoff(drives), base)
        minutes = drives.minutes(here, base)
        return leaving + (minutes if leaving == empty_from else drives.moved_by_break(minutes))

    pause, arrival = duty.pause, back_at_base(empty_from)
    if pause:
        earliest = max(pause.earliest, duty.history[-1].time if duty.is_idle else start)
        ends = max(earliest, 0 if duty.is_idle else empty_from) + pause.minutes
        pause = replace(pause, earliest=earliest, latest=max(pause.latest, ends))
        if arrival + pause.minutes > pause.latest:
            arrival = back_at_base(max(empty_from, ends))
    if duty.is_idle and here.place == duty.vehicle.base:
        return replace(duty, pause=pause)
    spans = [
        (begins if duty.is_idle and begins <= start else max(begins, arrival), end)
        for begins, end in duty.outages
    ]
    duty = replace(duty, outages=tuple(each for each in spans if each[0] < each[1]))
    if pause and not duty.is_idle:  # an outage that begins at once comes before the break
        earliest = max(pause.earliest, duty.hours.start)
        pause = replace(
            pause, earliest=earliest, latest=max(pause.latest, earliest + pause.minutes)
        )
    return replace(duty, pause=pause)
