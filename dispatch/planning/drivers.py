"""Finds the drivers whose names stand on several vehicles at once."""

from itertools import combinations, permutations

from dispatch.model import Day, Vehicle
from dispatch.people import driver_key

Pair = tuple[Vehicle, Vehicle]  # each in one turn


def double_bookings(day: Day) -> list[Pair]:
    """Return the pairs of overlapping shifts that have one driver, so that only one can be used."""
    return [pair for shifts in _by_driver(day) if _count(shifts) == 2 for pair in _overlaps(shifts)]


def successions(day: Day) -> list[Pair]:
    """Return the pairs of shifts of which the first must be over before the second can begin.

    They are turns of one vehicle, or one person's shifts in two.
    """
    of_drivers = (shifts for shifts in _by_driver(day) if _count(shifts) == 2)
    series = [*(each.in_turns() for each in day.vehicles), *of_drivers]
    pairs = (pair for shifts in series for pair in permutations(shifts, 2))
    in_order = dict.fromkeys(pair for pair in pairs if pair[0].shift_end <= pair[1].shift_start)
    return sorted(in_order, key=lambda pair: pair[0].shift_start)


def stand_in_names(day: Day) -> list[list[Vehicle]]:
    """Return the shifts of each name that is on too many vehicles to be a person, such as TBD."""
    names = _by_driver(day, placeholders=True)
    return [shifts for shifts in names if _count(shifts) > 2 and _overlaps(shifts)]


def _by_driver(day: Day, *, placeholders: bool = False) -> list[list[Vehicle]]:
    found: dict[str, list[Vehicle]] = {}
    for shift in day.turns:
        is_off = any(each.cause == "day_off" for each in shift.outages)
        if not is_off and (name := driver_key(shift.driver, placeholders=placeholders)):
            found.setdefault(name, []).append(shift)
    return list(found.values())


def _count(shifts: list[Vehicle]) -> int:
    return len({each.id for each in shifts})


def _overlaps(shifts: list[Vehicle]) -> list[Pair]:
    return [
        (one, other)
        for one, other in combinations(shifts, 2)
        if one.shift_start < other.shift_end and other.shift_start < one.shift_end
    ]
