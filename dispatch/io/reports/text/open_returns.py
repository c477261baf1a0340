"""The parties that will ring for their return, and have not yet."""

import shlex
from typing import NamedTuple

from dispatch.io.reports.itinerary import ServedLeg, plan_rides
from dispatch.io.reports.text.parties import describe_pickups
from dispatch.io.reports.text.phrases import request_label
from dispatch.model import Plan, Request
from dispatch.text.message import join_texts, tr, trn


class OpenReturn(NamedTuple):
    """A served request whose return is open, with the rides that hold room for its estimate."""

    request: Request
    held: list[ServedLeg]


def open_returns(plan: Plan) -> list[OpenReturn]:
    """Return a plan's open returns, in the order in which the parties set out."""
    unserved = {entry.request.id for entry in plan.unserved}
    requests = [each for each in plan.day.requests if each.will_call and each.id not in unserved]
    if not requests:
        return []
    held = [ride for ride in plan_rides(plan) if ride.pickup.is_unconfirmed]
    return [
        OpenReturn(request, [ride for ride in held if ride.pickup.request.id == request.id])
        for request in sorted(requests, key=lambda request: request.asked_time)
    ]


def count_open_returns(count: int) -> str:
    """Return a count, such as "2 open returns"."""
    return trn("{count} open return", "{count} open returns", count)


def describe_open_return(entry: OpenReturn) -> str:
    """Return who will ring and from where, any room that is held, and how to call it in."""
    request = entry.request
    start, end = request.ends("return")
    who = ", ".join(filter(None, [request_label(request), request.phone]))
    values = {"who": who, "start": start.name, "end": end.name}
    sentences = [tr("{who} will ring from {start} for the return to {end}.", **values)]
    if rides := describe_pickups(entry.held):
        sentences.append(tr("Room is held in {rides}, not confirmed.", rides=rides))
    else:
        sentences.append(tr("No vehicle is held for it."))
    call_in = tr("Call it in: dispatch replan --ready {id}[=TIME]", id=shlex.quote(request.id))
    return join_texts([*sentences, call_in], " ")
