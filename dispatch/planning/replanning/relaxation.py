"""Relaxes time limits for the committed legs, and then tightens them again.

The committed legs are first routed alone, with lateness and overtime allowed at a price. The times
that result become hard limits, so that no other request can cause or use any further lateness.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from dispatch.model import END_OF_PLAN, Route
from dispatch.planning.duties import Duty
from dispatch.planning.legs import Leg
from dispatch.planning.replanning.progress import last_stops
from dispatch.travel.source import Travel


def relax_duty(duty: Duty, committed_legs: Sequence[Leg], travel: Travel) -> Duty:
    """Return the duty with overtime allowed, and its break and outages put off where need be."""
    own = [leg for leg in committed_legs if leg.assigned_duty == duty.id]
    if duty.history:
        duty = _postpone_break_and_outages(duty, own, travel)
    duty = _with_break_under_way(duty)
    is_out_for_the_day = duty.hours.start > duty.free_from and duty.hours.start >= duty.until
    return duty if is_out_for_the_day and not own else replace(duty, max_overtime=END_OF_PLAN)


def tighten_legs(committed_legs: Sequence[Leg], routes: Sequence[Route]) -> list[Leg]:
    """Return the legs that the routes deliver, made mandatory, and no later than they are there."""
    pickups, dropoffs = last_stops(routes, "pickup"), last_stops(routes, "dropoff")
    legs = []
    for leg in committed_legs:
        route, dropoff = dropoffs.get(leg.id, (None, None))
        if route and dropoff and not dropoff.is_transfer:
            is_as_pinned = route.vehicle.id == leg.request.vehicle
            tight = replace(
                leg.content_with(dropoff.time),
                latest_pickup=max(leg.latest_pickup, pickups[leg.id][1].time),
                latest_dropoff=max(leg.latest_dropoff, dropoff.time),
                penalty=math.inf,
                max_lateness=0,
            )
            legs.append(replace(tight, assigned_duty=route.duty_id) if is_as_pinned else tight)
    return legs


def tighten(
    committed_legs: Sequence[Leg], duties: Sequence[Duty], routes: Sequence[Route]
) -> tuple[list[Leg], list[Duty]]:
    """Return the legs and the duties, with hard limits that the routes just meet.

    The legs of a duty with overtime stay in it, or else the overtime could go to a new request.
    """
    back = {route.duty_id: route.back_at_base for route in routes}
    late = {duty.id for duty in duties if back.get(duty.id, 0) > duty.until}
    dropoffs = last_stops(routes, "dropoff")
    kept = {id: route.duty_id for id, (route, _) in dropoffs.items() if route.duty_id in late}
    legs = tighten_legs(committed_legs, routes)
    return (
        [replace(leg, assigned_duty=kept.get(leg.id, leg.assigned_duty)) for leg in legs],
        [replace(d, until=max(d.until, back.get(d.id, 0)), max_overtime=0) for d in duties],
    )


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


def _postpone_break_and_outages(duty: Duty, own: Sequence[Leg], travel: Travel) -> Duty:
    """Return the duty with both put off until it has delivered the legs that only it can."""
    start = duty.hours.start if duty.is_idle else duty.free_from
    place, empty_from = duty.start_place, start
    for leg in own:
        if leg.state == "aboard":
            empty_from += travel.between(place, leg.destination).minutes
            place = leg.destination
    waited_return = next((leg for leg in own if leg.state != "aboard"), None)

    def back_at_base(leaving: int) -> int:
        if waited_return:
            arrival = max(leaving, waited_return.earliest_pickup) + waited_return.direct_minutes
            return arrival + travel.between(waited_return.destination, duty.vehicle.base).minutes
        return leaving + travel.between(place, duty.vehicle.base).minutes

    pause, arrival = duty.pause, back_at_base(empty_from)
    if pause:
        earliest = max(pause.earliest, duty.history[-1].time if duty.is_idle else start)
        ends = max(earliest, 0 if duty.is_idle else empty_from) + pause.minutes
        pause = replace(pause, earliest=earliest, latest=max(pause.latest, ends))
        if arrival + pause.minutes > pause.latest:
            arrival = back_at_base(max(empty_from, ends))
    if duty.is_idle and place == duty.vehicle.base:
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
