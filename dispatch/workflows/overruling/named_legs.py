"""Reads texts like R7, R7:return and R7:return=V2, and says how far a plan has got with a leg."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple

from dispatch.clock import report_clock
from dispatch.errors import DispatchError
from dispatch.model import LegKind, Plan, Request, Route, Stop
from dispatch.planning.replanning.progress import RECENT_MINUTES
from dispatch.text.message import Message
from dispatch.text.wording import did_you_mean, quoted

_LEG_WORDS: dict[str, LegKind] = {
    "outbound": "outbound", "out": "outbound", "ida": "outbound",
    "return": "return", "back": "return", "volta": "return",
}  # fmt: skip


class NamedLeg(NamedTuple):
    """A request as it was named, with any leg, and any value after a "="."""

    request: Request
    leg: LegKind | None
    value: str | None


class PlannedLeg(NamedTuple):
    """One leg in a plan: its first pickup with that route, and its last drop-off."""

    route: Route
    pickup: Stop
    dropoff: Stop
    has_transfer: bool

    def is_due(self, now: int) -> bool:
        """Return whether the pickup is past, or near enough for the party to be missed."""
        return self.pickup.time <= now + RECENT_MINUTES

    def is_over(self, now: int) -> bool:
        """Return whether it is too late to say that the party was never picked up."""
        return self.dropoff.time <= now and self.pickup.time < now - RECENT_MINUTES


def parse_named_leg(text: str, requests: Iterable[Request], date: datetime.date) -> NamedLeg:
    """Return what a text names. The longest id is tried first, as one may hold a = or a colon."""
    by_id = {each.id: each for each in requests}
    known = {id.casefold(): each for id, each in by_id.items()} | by_id

    def find(name: str) -> Request | None:
        return known.get(name.strip()) or known.get(name.strip().casefold())

    cuts = [position for position, char in enumerate(text) if char == "="]
    readings = [(text, None), *((text[:cut], text[cut + 1 :]) for cut in reversed(cuts))]
    for name, value in readings:
        id, _, word = name.rpartition(":")
        if request := find(name):
            return NamedLeg(request, None, value)
        if (request := find(id)) and (leg := _LEG_WORDS.get(word.strip().casefold())):
            return NamedLeg(request, leg, value)
    name = text.partition("=")[0]
    id, _, word = name.rpartition(":")
    if request := find(id):
        message = "{id} has no leg {word}; write {id}:outbound or {id}:return."
        raise DispatchError(message, id=request.id, word=quoted(word))
    name = id if word.strip().casefold() in _LEG_WORDS and id else name
    message = "The plan of {date} has no request {id}{hint}"
    raise DispatchError(message, date=date, id=quoted(name), hint=did_you_mean(name, by_id))


def booked_legs(named: NamedLeg) -> list[LegKind]:
    """Return the leg that is named, or else all that the request has."""
    request = named.request
    has_return = request.return_at is not None or request.will_call
    if named.leg == "return" and not has_return:
        raise DispatchError(
            "{id} has no return on {date}. To give it one, edit the request and run "
            "dispatch replan.",
            id=request.id,
            date=request.date,
        )
    if named.leg:
        return [named.leg]
    return ["outbound", "return"] if has_return else ["outbound"]


def planned_leg(plan: Plan, id: str, leg: LegKind) -> PlannedLeg | None:
    """Return a leg, unless it is not in the plan or only has room held for it."""
    stops = [
        (route, stop)
        for route in plan.routes
        for stop in route.stops
        if (stop.request.id, stop.leg) == (id, leg) and not stop.is_unconfirmed
    ]
    if not stops:
        return None
    stops.sort(key=lambda each: (each[1].time, each[1].action == "dropoff"))
    return PlannedLeg(*stops[0], stops[-1][1], any(stop.is_transfer for _, stop in stops))


def check_can_take_back(plan: Plan, leg: PlannedLeg, now: int, remedy: str) -> None:
    """Raise unless the plan may be wrong that the party was picked up for a leg."""
    request, name = leg.pickup.request, leg.pickup.leg
    journey = request.journey.casefold()
    has_gone_on = any(
        stop.action == "pickup" and leg.dropoff.time <= stop.time <= now
        for route in plan.routes
        for stop in route.stops
        if (stop.request.id, stop.leg) != (request.id, name) and not stop.is_unconfirmed
        if stop.request.id == request.id or (journey and stop.request.journey.casefold() == journey)
    )
    if leg.has_transfer:
        message = "{id} was aboard {vehicle} when that broke down. {remedy}"
        raise DispatchError(message, id=request.id, vehicle=leg.route.vehicle.id, remedy=remedy)
    if leg.is_over(now) or has_gone_on:
        raise DispatchError(
            "{id} was picked up for its {leg} at {time}, by the plan, and that ride is over. "
            "{remedy}",
            id=request.id,
            leg=leg_name(name),
            time=report_clock(leg.pickup.time),
            remedy=remedy,
        )


def leg_name(leg: LegKind) -> str:
    """Return a leg's name in an error."""
    return Message("return") if leg == "return" else Message("way out")
