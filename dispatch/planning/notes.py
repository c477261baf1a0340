"""Writes the notes that depend on which vehicles a plan uses, and for whom."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from dispatch.model import Day, Route
from dispatch.planning.drivers import double_bookings, stand_in_names
from dispatch.text.message import tr
from dispatch.text.wording import listed


def plan_notes(day: Day, routes: Sequence[Route]) -> Iterator[str]:
    """Yield notes on drivers who have several vehicles, and on places that should be counted."""
    used = {route.duty_id for route in routes}
    for one, other in double_bookings(day):
        if len(chosen := [each.id for each in (one, other) if each.duty_id in used]) == 1:
            yield tr(
                "{driver} is the driver of both {one} and {other} at the same hours, so the plan "
                "uses only {chosen}. To use both, name another driver for one of them.",
                driver=one.driver,
                one=one.id,
                other=other.id,
                chosen=chosen[0],
            )
    for shifts in stand_in_names(day):
        yield tr(
            "{driver} is the driver of {vehicles} at the same hours. That is taken to stand for "
            "several people, so the plan may use them all at once.",
            driver=shifts[0].driver,
            vehicles=listed(list(dict.fromkeys(each.id for each in shifts))),
        )
    for route in routes:
        vehicle = route.vehicle
        if vehicle.wheelchair_places is None and (most := _most_aboard(route, "wheelchairs")) > 1:
            yield tr(
                "{id} is given {count} wheelchairs at once. If it has fewer places, "
                "give their number in the column wheelchair_places.",
                id=vehicle.id,
                count=most,
            )
        if vehicle.stretcher_places is None and (most := _most_aboard(route, "stretchers")) > 1:
            yield tr(
                "{id} is given {count} stretchers at once. If it has fewer places, "
                "give their number in the column stretcher_places.",
                id=vehicle.id,
                count=most,
            )


def _most_aboard(route: Route, count: str) -> int:
    changes = (getattr(s.party, count) * (1 if s.action == "pickup" else -1) for s in route.stops)
    return int(max(accumulate(changes), default=0))
