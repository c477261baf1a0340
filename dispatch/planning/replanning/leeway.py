"""Limits give way as far as they must for the parties that have set out, and no further."""

import math
from collections.abc import Sequence
from dataclasses import replace

from dispatch.model import END_OF_PLAN, Route
from dispatch.planning.duties import Duty
from dispatch.planning.legs import Leg
from dispatch.planning.replanning.progress import last_stops
from dispatch.travel.source import Travel


def with_leeway(duty: Duty, owed: Sequence[Leg], travel: Travel) -> Duty:
    """It may work overtime, and its break and outages wait until it has done what only it can."""
    held = [leg for leg in owed if leg.only == duty.vehicle.id]
    if duty.past:
        duty = _postponed(duty, held, travel)
    is_out_for_the_day = duty.hours.start > duty.free_from and duty.hours.start >= duty.until
    return duty if is_out_for_the_day and not held else replace(duty, slack=END_OF_PLAN)


def graced_legs(owed: Sequence[Leg], routes: Sequence[Route]) -> list[Leg]:
    """Those that the routes carry, which must now be carried, and no later than there."""
    pickups, dropoffs = last_stops(routes, "pickup"), last_stops(routes, "dropoff")
    legs = []
    for leg in owed:
        vehicle, dropoff = dropoffs.get(leg.party, ("", None))
        if dropoff and not dropoff.is_transfer:
            graced = replace(
                leg,
                latest_pickup=max(leg.latest_pickup, pickups[leg.party][1].time),
                latest_dropoff=max(leg.latest_dropoff, dropoff.time),
                penalty=math.inf,
                slack=0,
            )
            legs.append(replace(graced, only=vehicle) if vehicle == leg.request.vehicle else graced)
    return legs


def graced(
    owed: Sequence[Leg], duties: Sequence[Duty], routes: Sequence[Route]
) -> tuple[list[Leg], list[Duty]]:
    """A leg that causes overtime stays where it is, or the overtime could go to a new request."""
    back = {route.vehicle.id: route.back_at_base for route in routes}
    late = {duty.vehicle.id for duty in duties if back.get(duty.vehicle.id, 0) > duty.until}
    carriers = {each: id for each, (id, _) in last_stops(routes, "dropoff").items() if id in late}
    return (
        [replace(leg, only=carriers.get(leg.party, leg.only)) for leg in graced_legs(owed, routes)],
        [
            replace(duty, until=max(duty.until, back.get(duty.vehicle.id, 0)), slack=0)
            for duty in duties
        ],
    )


def _postponed(duty: Duty, held: Sequence[Leg], travel: Travel) -> Duty:
    start = duty.hours.start if duty.is_resting else duty.free_from
    place, empty_from = duty.place, start
    for leg in held:
        if leg.state == "aboard":
            empty_from += travel.between(place, leg.destination).minutes
            place = leg.destination

    back = next((leg for leg in held if leg.state != "aboard"), None)

    def home(leaving: int) -> int:
        if back:
            arrival = max(leaving, back.earliest_pickup) + back.direct_minutes
            return arrival + travel.between(back.destination, duty.vehicle.base).minutes
        return leaving + travel.between(place, duty.vehicle.base).minutes

    pause, arrival = duty.pause, home(empty_from)
    if pause:
        earliest = max(pause.earliest, duty.past[-1].time if duty.is_resting else start)
        ends = max(earliest, 0 if duty.is_resting else empty_from) + pause.minutes
        pause = replace(pause, earliest=earliest, latest=max(pause.latest, ends))
        if arrival + pause.minutes > pause.latest:
            arrival = home(max(empty_from, ends))
    if duty.is_resting and place == duty.vehicle.base:
        return replace(duty, pause=pause)
    spans = [
        (begins if duty.is_resting and begins <= start else max(begins, arrival), end)
        for begins, end in duty.outages
    ]
    return replace(duty, pause=pause, outages=tuple(each for each in spans if each[0] < each[1]))
