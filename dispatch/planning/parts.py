"""Divides a party that may be split into parts, each for one vehicle."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from dispatch.model import Part, Request, Route, Rules, Vehicle

Parts = tuple[Part, ...]  # empty for a party that rides together
Splits = Mapping[str, Parts]  # by request id

MOST_PARTS = 16


def fewest_parts(
    requests: Iterable[Request], fleet: Sequence[Vehicle], rules: Rules
) -> dict[str, Parts]:
    """Return the split into the fewest parts of each party that no one vehicle can carry."""
    allowed = (each for each in requests if rules.may_split(each))
    splits = {each.id: next(ways_to_split(each, fleet), ()) for each in allowed}
    return {id: parts for id, parts in splits.items() if parts}


def parts_in(routes: Iterable[Route]) -> dict[str, Parts]:
    """Return the parts in which the routes carry each party that they carry at all."""
    found: dict[str, dict[int, Part]] = {}
    for stop in (stop for route in routes for stop in route.stops):
        parts = found.setdefault(stop.request.id, {})
        parts |= {stop.part.number: stop.part} if stop.part else {}
    return {id: tuple(parts[n] for n in sorted(parts)) for id, parts in found.items()}


def ways_to_split(request: Request, fleet: Sequence[Vehicle]) -> Iterator[Parts]:
    """Yield splits of the party that suit the fleet, those with the fewest parts first.

    The largest vehicles are filled first. Each further way does without the largest of them, and
    the last has even parts, which may fit beside other parties.
    """
    pins = {request.pin("outbound"), request.pin("return")} - {""}
    fleet = [each for each in fleet if each.id in pins] or fleet
    sizes = sorted({_fill(each, request).passengers for each in fleet} - {0}, reverse=True)
    if not sizes:
        return
    sizes.append(math.ceil(request.passengers / (math.ceil(request.passengers / sizes[0]) + 1)))
    ways = dict.fromkeys(_filled(request, fleet, most) for most in sizes)
    for parts in sorted(filter(None, ways), key=len):
        yield parts if len(parts) > 1 else ()


def possible_parts(rest: Request, fleet: Sequence[Vehicle], number: int) -> list[Part]:
    """Return each part that one vehicle could take from the rest of a party, the largest first."""
    fills = dict.fromkeys(_fill(each, rest) for each in fleet)
    parts = {_at_most(fill, size) for fill in fills for size in range(1, fill.passengers + 1)}
    return [replace(part, number=number) for part in sorted(parts, key=_size, reverse=True)]


def without(rest: Request, part: Part) -> Request:
    """Return the rest of a party, after a part has been taken from it."""
    left = Part(
        number=0,
        passengers=rest.passengers - part.passengers,
        wheelchairs=rest.wheelchairs - part.wheelchairs,
        stretchers=rest.stretchers - part.stretchers,
    )
    return rest.only(left)


def _filled(rest: Request, fleet: Sequence[Vehicle], most: int) -> Parts:
    """Return parts of at most so many people, or none if the fleet cannot take the party.

    A vehicle takes a second part only when no other can take any.
    """
    parts: list[Part] = []
    unused: list[Vehicle] = []
    while rest.passengers and len(parts) < MOST_PARTS:
        unused = [each for each in unused if _fill(each, rest).passengers] or list(fleet)
        fills = [_at_most(_fill(each, rest), most) for each in unused]
        part = max(fills, key=lambda fill: (fill.passengers == rest.passengers, *_urgency(fill)))
        if not part.passengers:
            break
        del unused[fills.index(part)]
        parts.append(replace(part, number=len(parts) + 1))
        rest = without(rest, part)
    return () if rest.passengers else tuple(parts)


def _fill(vehicle: Vehicle, party: Request) -> Part:
    """Return as much of the party as the vehicle can take: stretchers, wheelchairs, then others."""
    part = Part(number=0, passengers=0)
    for count in ("stretchers", "wheelchairs"):
        while getattr(part, count) < getattr(party, count):
            more = replace(
                part, passengers=part.passengers + 1, **{count: getattr(part, count) + 1}
            )
            if not vehicle.can_carry(party.only(more)):
                break
            part = more
    if not vehicle.has_features_for(party.only(part)):
        return part
    free = vehicle.seats - vehicle.seats_taken(part.passengers, part.wheelchairs, part.stretchers)
    seated = party.passengers - party.wheelchairs - party.stretchers
    return replace(part, passengers=part.passengers + min(free, seated))


def _at_most(part: Part, size: int) -> Part:
    stretchers = min(part.stretchers, size)
    wheelchairs = min(part.wheelchairs, size - stretchers)
    passengers = min(part.passengers, size)
    return replace(part, passengers=passengers, wheelchairs=wheelchairs, stretchers=stretchers)


def _size(part: Part) -> tuple[int, int, int]:
    return part.passengers, part.stretchers, part.wheelchairs


def _urgency(part: Part) -> tuple[int, int, int]:
    """Rank first the parts with those whom the fewest vehicles can take."""
    return part.stretchers, part.wheelchairs, part.passengers
