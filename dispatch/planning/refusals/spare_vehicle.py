"""Describes the vehicle that a remedy proposes to add."""

from dispatch.model import Vehicle
from dispatch.planning.drives import Waypoint
from dispatch.planning.legs import Leg
from dispatch.planning.workload import Workload

STEP = 5  # minutes; nobody is asked to leave at 09:37


def spare_vehicle(legs: list[Leg], work: Workload) -> Vehicle:
    """Return a small vehicle, with the shortest shift, that could carry the legs.

    It has a seat for everybody, so that it will do whether or not its places are counted.
    """
    first = min(legs, key=lambda leg: leg.wanted_pickup)
    last = max(legs[::-1], key=lambda leg: leg.wanted_pickup)
    drives, now, parties = work.drives, work.now, [leg.party for leg in legs]
    bases = dict.fromkeys(vehicle.base for vehicle in work.day.vehicles)
    approach = {base: drives.minutes(Waypoint(base), first.pickup(drives)) for base in bases}
    in_reach = [
        base
        for base in bases
        if now + approach[base] <= first.wanted_pickup
        and work.travel.between(last.destination, base).exists
    ]
    base = min(in_reach, key=approach.__getitem__, default=first.origin)
    start = first.wanted_pickup - approach.get(base, 0)
    home = drives.minutes(last.dropoff(drives), Waypoint(base))
    wheelchairs = max(each.wheelchairs for each in parties)
    stretchers = max(each.stretchers for each in parties)
    return Vehicle(
        id="",
        seats=max(each.passengers for each in parties),
        wheelchair_places=wheelchairs if wheelchairs > 1 else None,
        stretcher_places=stretchers if stretchers > 1 else None,
        base=base,
        shift_start=max(start - start % STEP, now),
        shift_end=rounded_up(max(last.wanted_pickup, now) + last.busy_minutes + home),
        features=tuple(sorted({need for each in parties for need in each.needs})),
    )


def rounded_up(time: int) -> int:
    """Return the first time from this one on that a remedy may name."""
    return time + -time % STEP
