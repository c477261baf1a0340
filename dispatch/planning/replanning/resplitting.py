"""Works out the parts of a party that has set out, and splits any that lost its vehicle."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from dispatch.model import Part, Request, Vehicle
from dispatch.planning.parts import Parts, ways_to_split, without


def lineage(part: Part | None) -> tuple[int, ...]:
    """Return the numbers under which a part's people may have made stops. 0 is the whole party."""
    return (0, *part.within, part.number) if part else (0,)


def present_parts(request: Request, planned: Parts) -> Parts:
    """Return the parts into which a party is now divided, given all that the last plan has.

    People who have no stop of their own, as no vehicle could fetch them, make one more part.
    """
    numbers = count(max((part.number for part in planned), default=0) + 1)

    def smallest(whole: Part | None) -> Iterator[Part]:
        within, rest = lineage(whole)[1:], request.only(whole)
        children = [part for part in planned if part.within == within]
        for child in children:
            yield from smallest(child)
            rest = without(rest, child)
        if children and rest.passengers:
            yield _as_part(rest, next(numbers), within)
        elif whole and not children:
            yield whole

    return tuple(smallest(None))


def split_again(
    request: Request,
    parts: Parts,
    fleet: Sequence[Vehicle],
    is_waiting: Callable[[Part | None], bool],
    has_stops: Callable[[Part], bool],
) -> Parts:
    """Return the parts, splitting each that is waiting and that none of the fleet can carry."""
    numbers = count(max((part.number for part in parts), default=0) + 1)
    result: list[Part] = []
    for part in parts or (None,):
        party = replace(request.only(part), vehicle="", return_vehicle="")
        pieces = next(ways_to_split(party, fleet), ()) if is_waiting(part) else ()
        within = lineage(part)[1:] if not part or has_stops(part) else part.within
        result += [replace(each, number=next(numbers), within=within) for each in pieces]
        result += [part] if part and not pieces else []
    return tuple(result)


def _as_part(party: Request, number: int, within: tuple[int, ...]) -> Part:
    return Part(
        number=number,
        passengers=party.passengers,
        wheelchairs=party.wheelchairs,
        stretchers=party.stretchers,
        within=within,
    )
