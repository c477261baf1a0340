"""The requests as they now stand, given that some parties have set out."""

from collections.abc import Sequence
from dataclasses import replace

from dispatch.language import tr
from dispatch.model import Request, Stop


def outbound_trip(request: Request) -> tuple[object, ...]:
    wishes = request.needs, request.vehicle, request.wait, request.alone
    return *_departure(request), request.passengers, *wishes


def is_same_trip(one: Request, other: Request) -> bool:
    return outbound_trip(one) == outbound_trip(other) and one.return_at == other.return_at


def requests_now(
    earlier: Sequence[Request], current: Sequence[Request], done: Sequence[Stop]
) -> tuple[dict[str, Request], list[str]]:
    """By id, with notes on the edits that come too late."""
    requests, notes = {each.id: each for each in current}, []
    known = {each.id for each in earlier}
    # A row without an id gets one made from its cells, so an edit makes it look new.
    newcomers = {_departure(each): each.id for each in current if each.id not in known}
    returning = {stop.request.id for stop in done if stop.leg == "return"}
    for old in dict.fromkeys(stop.request for stop in done):
        if old.id not in requests and (alias := newcomers.pop(_departure(old), None)):
            requests[old.id] = replace(requests.pop(alias), id=old.id)
        new = requests.get(old.id)
        requests[old.id] = kept = _under_way(old, new or old, old.id in returning)
        if new is None and old.return_at is not None and old.id not in returning:
            notes.append(
                tr(
                    "{id} was cancelled after it had set out, so it stays in the plan. "
                    "If it needs no ride back, book it again without its return.",
                    id=old.id,
                )
            )
        elif new and not is_same_trip(kept, new):
            notes.append(tr("{id} was changed too late, as it had set out.", id=old.id))
    return requests, notes


def _departure(request: Request) -> tuple[object, ...]:
    return request.depart, request.arrive_by, request.origin, request.destination


def _under_way(old: Request, new: Request, is_returning: bool) -> Request:
    return replace(
        old,
        return_at=old.return_at if is_returning else new.return_at,
        requester=new.requester,
        names=new.names,
        phone=new.phone,
        purpose=new.purpose,
    )
