"""Evens out the mileage of identical vehicles from day to day."""

from dataclasses import replace

from dispatch.planning.drivers import double_bookings
from dispatch.planning.workload import Sequences, Workload


def balance_mileage(work: Workload, sequences: Sequences) -> Sequences:
    """Return the sequences, with the longest given to the least driven of identical vehicles.

    A vehicle that a request is pinned to, or that has an outage within its shift, keeps its own. So
    does one that has turns, or that shares its driver.
    """
    fleet = [duty.vehicle for duty in work.duties]
    kept = {id for each in work.day.requests for id in (each.vehicle, each.return_vehicle)}
    kept |= {each.id for pair in double_bookings(work.day) for each in pair}
    identical: dict[object, list[int]] = {}
    for number, duty in enumerate(work.duties):
        if duty.vehicle.id not in kept and not duty.hours.outages and not duty.vehicle.turn:
            model = replace(duty.vehicle, id="", driver="", plate="", outages=())
            traits = model, duty.hours.start, duty.hours.end, duty.end_place
            identical.setdefault(traits, []).append(number)

    def route_km(number: int) -> float:
        return work.km(number, sequences[number])

    balanced = list(sequences)
    for numbers in identical.values():
        if len({fleet[number].recent_km for number in numbers}) > 1:
            least_driven = sorted(numbers, key=lambda number: fleet[number].recent_km)
            longest = sorted(numbers, key=route_km, reverse=True)
            for taker, giver in zip(least_driven, longest, strict=True):
                balanced[taker] = sequences[giver]
    return balanced
