"""Follows the parties that will ring for their returns, and checks a report that one has."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from dispatch.clock import MINUTES_PER_DAY, report_clock
from dispatch.errors import DispatchError
from dispatch.io.cells.text import CellError
from dispatch.io.cells.times import parse_end_time
from dispatch.model import Day, LegKind, Plan, Request
from dispatch.text.wording import did_you_mean, quoted
from dispatch.workflows.dates import end_of_day


def waiting_parties(plan: Plan, minute: int) -> list[str]:
    """Return the ids of those who have set out and have yet to ring, until the day is over."""
    if minute >= end_of_day(plan.day):
        return []
    stops = (stop for route in plan.routes for stop in route.stops if stop.time <= minute)
    return sorted({stop.request.id for stop in stops if stop.request.will_call})


def requests_as_booked(plan: Plan) -> tuple[Request, ...]:
    """Return a plan's requests to stand in for the input, where a return stays open once called."""
    called = _called_in(plan)
    return tuple(
        replace(each, will_call=True, return_at=None) if each.id in called else each
        for each in plan.day.requests
    )


def ready_times(written: Sequence[str], plan: Plan, day: Day, now: int) -> dict[str, int]:
    """Return by request id when each party is ready, from texts like P1 or P1=14:30.

    `day` is the input as it now stands. It is an error if a return cannot be called in.
    """
    ready = {}
    for text in written:
        request, time = _parse(text, plan)
        _check_is_open(request, plan, day, now)
        leaves = _pickup(plan, request.id, "outbound") or 0
        # Of the two dates that a time may be on, the nearer is meant.
        if time is not None and max(now, leaves) - time > MINUTES_PER_DAY // 2:
            time += MINUTES_PER_DAY if time < MINUTES_PER_DAY else 0
        ready[request.id] = max(time or 0, now)
        if ready[request.id] < leaves:
            raise DispatchError(
                "{id} does not set out until {leaves}, so it cannot be ready to return at {time}. "
                "Give a later time, as in --ready {id}=TIME.",
                id=request.id,
                leaves=report_clock(leaves),
                time=report_clock(ready[request.id]),
            )
    return ready


def expects_a_call(plan: Plan, written: Sequence[str], minute: int) -> bool:
    """Return whether any of these texts names a party that is out, and may ring at that minute."""
    for text in written if minute < end_of_day(plan.day) else ():
        with contextlib.suppress(DispatchError):
            request, _ = _parse(text, plan)
            _check_is_open(request, plan, plan.day, minute)
            if (_pickup(plan, request.id, "outbound") or 0) <= minute:
                return True
    return False


def _parse(text: str, plan: Plan) -> tuple[Request, int | None]:
    """Return the request and any time. The whole text is tried first, as an id may hold a =."""
    requests = {each.id: each for each in plan.day.requests}
    known = {id.casefold(): each for id, each in requests.items()} | requests

    def find(name: str) -> Request | None:
        return known.get(name.strip()) or known.get(name.strip().casefold())

    if request := find(text):
        return request, None
    name, _, time = text.rpartition("=") if "=" in text else (text, "", "")
    if not (request := find(name)):
        message = "The plan of {date} has no request {id}{hint}"
        hint = did_you_mean(name, requests)
        raise DispatchError(message, date=plan.day.date, id=quoted(name), hint=hint)
    try:
        return request, parse_end_time(time)
    except CellError as error:
        message = "--ready {text}: {cause}"
        raise DispatchError(message, text=quoted(text), cause=error.args[0]) from None


def _check_is_open(planned: Request, plan: Plan, day: Day, now: int) -> None:
    id = planned.id
    current = next((each for each in day.requests if each.id == id), None)
    leaves, returns = _pickup(plan, id, "outbound"), _pickup(plan, id, "return")
    if leaves is None:
        message = "{id} is unserved on {date}, so it has no return to call in."
        raise DispatchError(message, id=id, date=day.date)
    if not current and leaves > now:
        raise DispatchError("{id} is cancelled, so it has no return to call in.", id=id)
    if not (current or planned).will_call and id not in _called_in(plan):
        raise DispatchError(
            "{id} has no open return on {date}. To give it a return at another time, edit the "
            "request and run dispatch replan.",
            id=id,
            date=day.date,
        )
    if returns is not None and returns <= now:
        raise DispatchError(
            "{id} was picked up for its return at {time}, by the plan. If it was not, "
            "run this again with a --now before that time.",
            id=id,
            time=report_clock(returns),
        )


def _pickup(plan: Plan, id: str, leg: LegKind) -> int | None:
    """Return when a leg begins, unless it is not in the plan or only has room held for it."""
    stops = (stop for route in plan.routes for stop in route.stops if not stop.is_unconfirmed)
    return min((s.time for s in stops if (s.request.id, s.leg) == (id, leg)), default=None)


def _called_in(plan: Plan) -> dict[str, int]:
    return dict(plan.revision.called_in if plan.revision else ())
