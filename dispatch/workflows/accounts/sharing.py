"""Divides a route among the requests that it served, by the rule of docs/usage.md."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from dispatch.io.reports.wall_clock import minutes_between
from dispatch.model import Halt, Plan, Route, Stop
from dispatch.model.closing import TripResult
from dispatch.workflows.accounts.results import Results

_NOT_CHARGED = ("cancelled", "missed")
_RODE = ("done", "unserved")  # the latter, until their vehicle broke down
_CHARGED_FOR_A_CALL = ("no-show", "late-cancel")
_TOKEN_MINUTES = 1e-9  # added to each share, so that rides of no length are still charged


class RouteShares(NamedTuple):
    """How a route is divided.

    Attributes:
        requests: Each one's fraction, by its id. If nobody is charged, the whole stands under "".
        empty: The fraction of the driving with nobody aboard.
    """

    requests: dict[str, float]
    empty: float


def route_shares(plan: Plan, route: Route, results: Results) -> RouteShares:
    """Share each drive by head count among those aboard, and all else in the same proportions.

    Drives are compared by their minutes. A plan keeps no distance for each, and its coordinates
    would know nothing of roads, and move when a home is forgotten.
    """
    shares: dict[str, float] = defaultdict(float)
    charged = riding = 0  # the people aboard who pay, and those of them who are really there
    fare = whole = empty = 0.0  # the fare is one person's share of all the drives so far
    for entry, minutes in _drives(plan, route):
        absent = _called_for(plan, route, entry, results) if isinstance(entry, Halt) else ()
        heads = charged + sum(each.passengers for each in absent) if absent else charged
        share = minutes / heads + _TOKEN_MINUTES if heads else 0
        fare, whole, empty = fare + share, whole + minutes, empty + (0 if riding else minutes)
        for each in absent:
            shares[each.request] += each.passengers * share
        if isinstance(entry, Stop):
            id = entry.request.id
            if (code := results[id, entry.leg].result) not in _NOT_CHARGED:
                boarding = entry.passengers if entry.action == "pickup" else -entry.passengers
                shares[id] -= boarding * fare  # so each pays what the fare gains during its ride
                charged += boarding
                riding += boarding if code in _RODE else 0
    total = sum(shares.values())
    fractions = {id: share / total for id, share in shares.items()} or {"": 1}
    return RouteShares(fractions, empty / whole if whole else float(not route.stops))


def _drives(plan: Plan, route: Route) -> Iterator[tuple[Stop | Halt | None, int]]:
    """Yield each entry, and then None for the route's end, with the minutes of driving to it."""
    time, wait, change = route.leaves_base, 0, plan.day.clock_change
    for entry in *route.entries, None:
        due = entry.time if entry else route.back_at_base
        yield entry, max(minutes_between(time, due, change) - wait - plan.rules.stop_minutes, 0)
        time, wait = due, entry.wait if entry else 0


def _called_for(plan: Plan, route: Route, halt: Halt, results: Results) -> list[TripResult]:
    """Return the legs for which a vehicle drove to a halt in vain, and which are charged."""
    if halt.kind != "call":
        return []
    no_shows = plan.overrules.no_shows
    here = {(e.request.id, e.leg) for e in no_shows if e.request.ends(e.leg)[0] == halt.place}
    minutes_apart = {
        each: abs(each.pickup - halt.time)
        for key, each in results.items()
        if each.vehicle == route.vehicle.id and each.pickup is not None
        if (key in here and each.result not in _NOT_CHARGED)
        or (each.pickup == halt.time and each.result in _CHARGED_FOR_A_CALL)
    }
    return [each for each, apart in minutes_apart.items() if apart == min(minutes_apart.values())]
