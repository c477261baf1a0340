"""Says which moves, ready times and no-shows are in force, as each replan takes over the last's."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from dispatch.model import Move, NoShow, Plan, ReadyTime, Request
from dispatch.planning.journeys import asked_order
from dispatch.planning.replanning.events import Events
from dispatch.same_trip import has_other_times

_OfLeg = TypeVar("_OfLeg", bound=Move | ReadyTime)


def moves_in_force(earlier: Plan, events: Events, requests: Mapping[str, Request]) -> list[Move]:
    """Return the moves of these requests, which are by id."""
    moves = _updated(earlier.overrules.moves, events.overrules.moves, events)
    return [each for each in moves if each.request in requests]


def ready_in_force(
    earlier: Plan, events: Events, requests: Mapping[str, Request]
) -> list[ReadyTime]:
    """Return the ready times of these requests. One lapses if its leg's booked time is edited."""
    olds = {each.id: each for each in earlier.day.requests}
    standing = (
        each
        for each in earlier.overrules.ready
        if (new := requests.get(each.request))
        if not has_other_times(olds[new.id], new, each.leg)
    )
    ready = _updated(standing, events.overrules.ready, events)
    return [each for each in ready if each.request in requests]


def no_shows_in_force(earlier: Plan, events: Events, booked: Iterable[Request]) -> list[NoShow]:
    """Return the no-shows. One lapses if the party is ready after all, or books another time."""
    requests = {each.id: each for each in booked}
    ready = {(each.request, each.leg) for each in events.overrules.ready}
    ready |= {(id, "return") for id in events.ready}

    def has_lapsed(no_show: NoShow) -> bool:
        old, leg = no_show.request, no_show.leg
        new = requests.get(old.id, old)
        is_withdrawn = leg == "return" and new.return_at is None and not new.will_call
        return (old.id, leg) in ready or (has_other_times(old, new, leg) and not is_withdrawn)

    standing = (each for each in earlier.overrules.no_shows if not has_lapsed(each))
    return [*standing, *events.overrules.no_shows]


def without_no_shows(requests: Iterable[Request], no_shows: Sequence[NoShow]) -> list[Request]:
    """Return the requests without the legs that were missed, or what was to follow on from them."""
    returns = {each.request.id for each in no_shows if each.leg == "return"}
    return [
        replace(each, return_at=None, will_call=False, return_to=None, return_vehicle="")
        if each.id in returns
        else each
        for each in requests
        if not any(_is_dropped_by(no_show, each) for no_show in no_shows)
    ]


def with_no_shows_as_booked(requests: Iterable[Request], plan: Plan) -> tuple[Request, ...]:
    """Return a plan's requests, with those that did not show as they were booked."""
    booked = {each.request.id: each.request for each in plan.overrules.no_shows}
    return tuple(({each.id: each for each in requests} | booked).values())


def _is_dropped_by(no_show: NoShow, request: Request) -> bool:
    missed = no_show.request
    if request.id == missed.id:
        return no_show.leg == "outbound"
    is_one_journey = (
        bool(missed.journey) and missed.journey.casefold() == request.journey.casefold()
    )
    return is_one_journey and asked_order(request, "outbound") > asked_order(missed, no_show.leg)


def _updated(standing: Iterable[_OfLeg], new: Iterable[_OfLeg], events: Events) -> list[_OfLeg]:
    """Return the last word on each leg, leaving out what is released."""
    kept = (each for each in standing if each not in events.released)
    return list({(each.request, each.leg): each for each in (*kept, *new)}.values())
