"""Finds the drivers whose names stand on several vehicles at once."""

from collections.abc import Iterable
from itertools import combinations

from dispatch.model import Day, Vehicle
from dispatch.people import driver_key
from dispatch.planning.duties import Duty

Pair = tuple[Vehicle, Vehicle]  # each in one turn


def double_bookings(day: Day) -> list[Pair]:
    """Return the pairs of overlapping shifts that have one driver, so that only one can be used."""
    return [pair for shifts in _by_driver(day) if _count(shifts) == 2 for pair in _overlaps(shifts)]


def stand_in_names(day: Day) -> list[list[Vehicle]]:
    """Return the shifts of each name that is on too many vehicles to be a person, such as TBD."""
    return [shifts for shifts in _by_driver(day) if _count(shifts) > 2 and _overlaps(shifts)]


def same_vehicle_or_driver(shift: Vehicle, duties: Iterable[Duty]) -> list[Vehicle]:
    """Return the other shifts of a shift's vehicle, and those of its driver."""
    name = driver_key(shift.driver)
    others = (duty.vehicle for duty in duties if duty.vehicle is not shift)
    return [
        e
        for e in others
        if e.id == shift.id or (name and e.driver and driver_key(e.driver) == name)
    ]


def _by_driver(day: Day) -> list[list[Vehicle]]:
    found: dict[str, list[Vehicle]] = {}
    for shift in day.turns:
        is_off = any(each.cause == "day_off" for each in shift.outages)
        if not is_off and (name := driver_key(shift.driver)):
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
