"""Follows the parties that will ring for their returns."""

from dataclasses import replace

from dispatch.model import Plan, Request
from dispatch.planning.replanning.overrules.standing import with_no_shows_as_booked
from dispatch.workflows.dates import end_of_day


def waiting_parties(plan: Plan, minute: int) -> list[str]:
    """Return the ids of those who have set out and have yet to ring, until the day is over."""
    if minute >= end_of_day(plan.day):
        return []
    stops = (stop for route in plan.routes for stop in route.stops if stop.time <= minute)
    return sorted({stop.request.id for stop in stops if stop.request.will_call})


def requests_as_booked(plan: Plan) -> tuple[Request, ...]:
    """Return a plan's requests to stand in for the input, which knows of no call or no-show."""
    called = dict(plan.revision.called_in if plan.revision else ())
    requests = (
        replace(each, will_call=True, return_at=None) if each.id in called else each
        for each in plan.day.requests
    )
    return with_no_shows_as_booked(requests, plan)
