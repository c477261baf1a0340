"""Follows open returns through the day: they are called in, or their estimates pass."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from dispatch.model import Halt, Request, Route, Stop
from dispatch.planning.drives import Drives
from dispatch.planning.replanning.progress import route_progress, stops_of
from dispatch.planning.routes import stops_and_halts, with_waits


def with_calls(requests: Iterable[Request], called_in: Mapping[str, int]) -> list[Request]:
    """Return the requests, with each open return that has been called in as an ordinary one."""
    return [
        replace(each, will_call=False, return_at=called_in[each.id])
        if each.will_call and each.id in called_in
        else each
        for each in requests
    ]


def without_past_estimate(request: Request, now: int, set_out: Collection[str]) -> Request:
    """Return the request, holding no room for an open return whose party is overdue."""
    is_overdue = request.will_call and request.id in set_out and (request.return_at or 0) < now
    return replace(request, return_at=None) if is_overdue else request


def as_driven(route: Route, now: int, drives: Drives) -> Route | None:
    """Return a route without the open returns that it would have set off for by now.

    A driver does not set off for one until it is called in, and goes on to the next stop instead.
    """
    done, approaching = route_progress(route, now, 0)
    skipped = next((each for each in stops_of([*done, *approaching]) if each.is_unconfirmed), None)
    if not skipped:
        return route
    entries = [e for e in route.entries if isinstance(e, Halt) or e.leg_id != skipped.leg_id]
    if not route.settled and not any(isinstance(each, Stop) for each in entries):
        return None
    first, last, back = entries[0], entries[-1], route.back_at_base
    if last != route.entries[-1]:  # the driver stands by until the estimate, and then goes home
        leaves = max(last.time + last.minutes, skipped.time)
        back = min(back, leaves + drives.leaving(last.place, route.end, leaves))
    stops, halts = stops_and_halts(with_waits(entries, route.settled, (route.end, back), drives))
    leaves_base = first.time - drives.arriving(route.vehicle.base, first.place, first.time)
    leaves_base = route.leaves_base if route.settled else leaves_base
    shorter = replace(route, stops=stops, halts=halts, leaves_base=leaves_base, back_at_base=back)
    return as_driven(shorter, now, drives)
