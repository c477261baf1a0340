"""Checks a report that a party is ready: for its open return, or at another time than it booked."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from dispatch.clock import MINUTES_PER_DAY, report_clock
from dispatch.errors import DispatchError
from dispatch.io.cells.text import CellError
from dispatch.io.cells.times import parse_end_time
from dispatch.model import Day, LegKind, Plan, ReadyTime
from dispatch.text.habits import current_habits
from dispatch.text.message import Message
from dispatch.text.wording import quoted
from dispatch.workflows.open_returns import requests_as_booked
from dispatch.workflows.overruling.named_legs import (
    NamedLeg,
    booked_legs,
    check_can_take_back,
    parse_named_leg,
    planned_leg,
)

_HALF_A_DAY = MINUTES_PER_DAY // 2
_BARE_TIME = re.compile(r"\s*([1-9]|1[0-2])([:.]\d\d)?\s*")
_TOO_LATE = Message(
    "If it was not, run this again with a --now before that time, or book a new trip."
)


class ReadyReports(NamedTuple):
    """The open returns that are called in, by request id, and the times of other legs."""

    called_in: dict[str, int]
    ready: tuple[ReadyTime, ...]


def ready_reports(written: Sequence[str], plan: Plan, day: Day, now: int) -> ReadyReports:
    """Return when each party is ready, from texts like R7, R7=14:30 or R7:return=14:30.

    `day` is the input as it now stands.
    """
    current = {each.id: each for each in day.requests}
    calls, ready = dict[str, int](), dict[tuple[str, LegKind], int]()
    for text in written:
        named = parse_named_leg(text, requests_as_booked(plan), day.date)
        id, typed = named.request.id, _parse_time(text, named)
        pickups = _pickups(plan, id)
        named = named._replace(request=current.get(id, named.request))
        typed = _in_nearer_half(typed, named.value, max(now, pickups["outbound"]))
        time = _on_nearer_date(typed, max(now, pickups["outbound"]), now)
        leg = _leg_meant(named, plan, pickups, time, now)
        if id not in current and (leg == "outbound" or pickups["outbound"] > now):
            raise DispatchError("{id} is cancelled, so nobody is to fetch it.", id=id)
        if planned := planned_leg(plan, id, leg):
            check_can_take_back(plan, planned, now, _TOO_LATE)
        if leg == "outbound":
            _check_is_within_shifts(id, day, time)
        else:
            _check_sets_out_first(id, plan, ready.get((id, "outbound")), time)
        if leg == "return" and named.request.will_call:
            calls[id] = time
        else:
            ready[id, leg] = time
    times = (ReadyTime(request=id, leg=leg, time=time) for (id, leg), time in ready.items())
    return ReadyReports(calls, tuple(times))


def _parse_time(text: str, named: NamedLeg) -> int | None:
    try:
        return None if named.value is None else parse_end_time(named.value)
    except CellError as error:
        message = "--ready {text}: {cause}"
        raise DispatchError(message, text=quoted(text), cause=error.args[0]) from None


def _pickups(plan: Plan, id: str) -> dict[LegKind, int]:
    """Return when a party is fetched for each leg, or was to be if it did not show."""
    planned = (planned_leg(plan, id, leg) for leg in ("outbound", "return"))
    pickups = {each.pickup.leg: each.pickup.time for each in planned if each}
    pickups |= {e.leg: e.time for e in plan.overrules.no_shows if e.request.id == id}
    if "outbound" not in pickups:
        raise DispatchError(
            "{id} is unserved on {date}, so nobody is to fetch it. To try another time, edit the "
            "request and run dispatch replan.",
            id=id,
            date=plan.day.date,
        )
    return pickups


def _in_nearer_half(time: int | None, text: str | None, moment: int) -> int | None:
    """Return a time like 1:30 as AM or PM, whichever is nearer, in an office that says those."""
    if time is None or current_habits().clock != "12-hour" or not _BARE_TIME.fullmatch(text or ""):
        return time
    halves = range(time % _HALF_A_DAY, 2 * MINUTES_PER_DAY, _HALF_A_DAY)
    # A party is more often ready hours later than it was hours ago.
    return min(halves, key=lambda each: max(each - moment, 3 * (moment - each)))


def _on_nearer_date(time: int | None, moment: int, now: int) -> int:
    """Return the time on whichever date is nearer to a moment. One that has passed means now."""
    if time is not None and time < MINUTES_PER_DAY and moment - time > _HALF_A_DAY:
        time += MINUTES_PER_DAY
    return max(time or 0, now)


def _leg_meant(
    named: NamedLeg, plan: Plan, pickups: dict[LegKind, int], time: int, now: int
) -> LegKind:
    """Return the leg that is named or else the next, or the nearer in time if that is in doubt."""
    request, legs = named.request, booked_legs(named)
    outbound = planned_leg(plan, request.id, "outbound")
    if len(legs) == 1 or not outbound:
        return legs[0]
    if outbound.is_over(now) or outbound.has_transfer:
        return "return"
    if request.will_call:
        return "outbound" if outbound.pickup.time <= time < outbound.dropoff.time else "return"
    returns = pickups.get("return", request.last_asked_time)
    if now < pickups["outbound"]:
        return "outbound" if time < returns else "return"
    return "outbound" if time - pickups["outbound"] < returns - time else "return"


def _check_is_within_shifts(id: str, day: Day, time: int) -> None:
    """Raise if a party is to set out once all work is over, which is most likely a slip."""
    if time > (end := max((each.shift_end for each in day.vehicles), default=time)):
        raise DispatchError(
            "{id} cannot set out at {time}, as the last shift ends at {end}. "
            "Give another time, or make a shift longer.",
            id=id,
            time=report_clock(time),
            end=report_clock(end),
        )


def _check_sets_out_first(id: str, plan: Plan, leaves: int | None, time: int) -> None:
    """Raise unless a party sets out by this time. `leaves` is a new time for that, if any."""
    if leaves is None:
        if not (outbound := planned_leg(plan, id, "outbound")):
            message = "{id} did not show, so it has no return. If it has come, give --ready {id}."
            raise DispatchError(message, id=id)
        leaves = outbound.pickup.time
    if time < leaves:
        raise DispatchError(
            "{id} does not set out until {leaves}, so it cannot be ready to return at {time}. "
            "Give a later time, as in --ready {id}=TIME, or --ready {id}:outbound to leave sooner.",
            id=id,
            leaves=report_clock(leaves),
            time=report_clock(time),
        )
