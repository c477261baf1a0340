"""Checks a report that a party was not there."""

import shlex
from collections.abc import Iterator, Sequence

from dispatch.clock import report_clock
from dispatch.errors import DispatchError
from dispatch.model import Day, LegKind, NoShow, Plan
from dispatch.text.message import Message, join_texts
from dispatch.text.wording import quoted
from dispatch.workflows.open_returns import requests_as_booked
from dispatch.workflows.overruling.named_legs import (
    NamedLeg,
    PlannedLeg,
    booked_legs,
    check_can_take_back,
    parse_named_leg,
    planned_leg,
)


def new_no_shows(written: Sequence[str], plan: Plan, day: Day, now: int) -> Iterator[NoShow]:
    """Yield the no-shows that texts like R7 or R7:return name. `day` is the input as it stands."""
    planned = requests_as_booked(plan)
    booked = {each.id: each for each in (*planned, *day.requests)}
    reported = {each.request.id for each in plan.overrules.no_shows}
    for text in written:
        named = parse_named_leg(text, planned, day.date)
        if named.value is not None:
            message = "--no-show {text} should be only a request, like R7 or R7:return."
            raise DispatchError(message, text=quoted(text))
        if (id := named.request.id) not in reported:  # saying it twice does no harm
            reported.add(id)
            route, pickup, *_ = _missed_leg(named, plan, now)
            vehicle = route.vehicle.id
            yield NoShow(request=booked[id], leg=pickup.leg, vehicle=vehicle, time=pickup.time)


def can_be_missed(plan: Plan, id: str, leg: LegKind, now: int) -> bool:
    """Return whether a leg's pickup is due, and its ride not yet over."""
    planned = planned_leg(plan, id, leg)
    return bool(planned and planned.is_due(now) and not planned.is_over(now))


def _missed_leg(named: NamedLeg, plan: Plan, now: int) -> PlannedLeg:
    """Return the leg whose pickup is the nearest to now, of those that are due or past."""
    id = named.request.id
    legs = [leg for kind in booked_legs(named) if (leg := planned_leg(plan, id, kind))]
    if not legs and named.request.will_call and planned_leg(plan, id, "outbound"):
        raise DispatchError(
            "{id} has not rung for its return, so it cannot be a no-show. If it needs no ride "
            "back, empty that cell or cancel it with --only-return, and run dispatch replan.",
            id=id,
        )
    if not legs:
        raise DispatchError(
            "No vehicle was to fetch {name} on {date}, so it cannot be a no-show. "
            "To take it off the day, cancel the request.",
            name=Message("{id} for its return", {"id": id}) if named.leg == "return" else id,
            date=plan.day.date,
        )
    if not (due := [leg for leg in legs if leg.is_due(now)]):
        raise DispatchError(
            "{id} is not to be fetched until {time}, so it cannot be a no-show at {now}. "
            "If it is not coming, cancel the request and run dispatch replan.",
            id=id,
            time=report_clock(legs[0].pickup.time),
            now=report_clock(now),
        )
    leg = min(due, key=lambda each: (each.is_over(now), abs(each.pickup.time - now)))
    leg = due[-1] if leg.is_over(now) else leg
    result = shlex.quote(f"{id}:return=no-show" if leg.pickup.leg == "return" else f"{id}=no-show")
    command = f"dispatch close --date {plan.day.date} --result {result}"
    remedy = Message("Record it when the day is closed: {command}.", {"command": command})
    if leg.pickup.leg == "outbound" and len(booked_legs(named._replace(leg=None))) > 1:
        drop = Message("To drop its return now, empty that cell or cancel it with --only-return.")
        remedy = join_texts([remedy, drop], " ")
    check_can_take_back(plan, leg, now, remedy)
    return leg
