"""Ties the requests of a journey together, so that each leaves after the one before arrives."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from dispatch.model import LegKind, Request
from dispatch.planning.legs import Leg


def journeys(requests: Iterable[Request]) -> list[list[Request]]:
    """Return the requests of each journey, in the order in which they set out."""
    found: dict[str, list[Request]] = {}
    for request in sorted((r for r in requests if r.journey), key=lambda r: (r.asked_time, r.id)):
        found.setdefault(request.journey.casefold(), []).append(request)
    return list(found.values())


def journey_of(request: Request, requests: Iterable[Request]) -> list[Request]:
    """Return the request with the others of its journey, in order. It replaces its own id's."""
    if not request.journey:
        return [request]
    name = request.journey.casefold()
    others = (r for r in requests if r.id != request.id and r.journey.casefold() == name)
    return journeys([request, *others])[0]


def legs_in_order(journey: Iterable[Request]) -> list[tuple[Request, LegKind]]:
    """Return a journey's legs as they are made. Others may lie between a round trip's two."""
    legs: list[tuple[Request, LegKind]] = [(each, "outbound") for each in journey]
    legs += [(each, "return") for each, _ in legs if each.return_at is not None]
    return sorted(legs, key=lambda leg: asked_order(*leg))


def asked_order(request: Request, kind: LegKind) -> tuple[int, bool, str, LegKind]:
    """Return a key that sorts legs by their times, with an arrival before a departure."""
    if kind == "outbound":
        return request.asked_time, not request.asks_for_arrival, request.id, kind
    return max(request.asked_time, request.last_asked_time), True, request.id, kind


def chained(legs: Iterable[Leg]) -> list[Leg]:
    """Return a journey's legs as one group, with windows that keep them in order.

    Any vehicle may drive any leg. So where two windows overlap, they are parted at one moment, by
    which the party has got off the one leg, and before which it does not board the next.
    """
    chain = sorted(legs, key=lambda leg: asked_order(leg.request, leg.kind))
    chain = [replace(leg, group=chain[0].group) for leg in chain]
    last_pickups = _last_pickups(chain)
    for number in range(1, len(chain)):
        leg, following = chain[number - 1], chain[number]
        if leg.latest_dropoff + leg.boarding <= following.earliest_pickup:
            continue
        halfway = (leg.wanted_pickup + leg.busy_minutes + following.wanted_pickup) // 2
        moment = min(halfway, last_pickups[number], leg.latest_dropoff + leg.boarding)
        moment = max(moment, leg.earliest_pickup + leg.busy_minutes, following.earliest_pickup)
        chain[number - 1] = replace(
            leg, latest_dropoff=min(leg.latest_dropoff, moment - leg.boarding)
        )
        chain[number] = replace(
            following, earliest_pickup=moment, wanted_pickup=max(following.wanted_pickup, moment)
        )
    return chain


def _last_pickups(chain: Sequence[Leg]) -> list[int]:
    """Return each leg's latest pickup that leaves time for it and for all the later legs."""
    last = [
        min(leg.latest_pickup, leg.latest_dropoff - leg.boarding - leg.direct_minutes)
        for leg in chain
    ]
    for later, earlier in pairwise(reversed(range(len(chain)))):
        last[earlier] = min(last[earlier], last[later] - chain[earlier].busy_minutes)
    return last
