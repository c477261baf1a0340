"""Among like vehicles, the longest route goes to the one that has driven least lately."""

from dataclasses import replace
from itertools import pairwise

from dispatch.model import Vehicle
from dispatch.planning.workload import Orders, Workload


def rotate(work: Workload, orders: Orders) -> Orders:
    """A vehicle that a request names, or with an outage within its shift, is like no other."""
    fleet, pinned = work.day.vehicles, {request.vehicle for request in work.day.requests}
    alike: dict[object, list[int]] = {}
    for number, duty in enumerate(work.duties):
        if duty.vehicle.id not in pinned and not duty.hours.outages:
            alike.setdefault((_kind(duty.vehicle), duty.hours[:2]), []).append(number)

    rotated = list(orders)
    for numbers in alike.values():
        if len({fleet[number].recent_km for number in numbers}) > 1:
            least_driven = sorted(numbers, key=lambda number: fleet[number].recent_km)
            longest = sorted(numbers, key=lambda n: -_km(work, fleet[n], orders[n]))
            for taker, giver in zip(least_driven, longest, strict=True):
                rotated[taker] = orders[giver]
    return rotated


def _kind(vehicle: Vehicle) -> Vehicle:
    return replace(vehicle, id="", driver="", plate="", outages=())


def _km(work: Workload, vehicle: Vehicle, order: list[int]) -> float:
    places = [vehicle.base, *(visit.place for visit in work.visits(order)), vehicle.base]
    return sum(work.travel.between(*way).km for way in pairwise(places))
