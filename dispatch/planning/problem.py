"""A day as the numbers that the optimizer works on."""

import math

from dispatch.model import Day, Place, Rules
from dispatch.optimizer.problem import Job, Problem, Stop, Vehicle
from dispatch.planning.legs import Leg, day_legs
from dispatch.travel.source import Travel


def build_problem(day: Day, rules: Rules, travel: Travel) -> Problem:
    """Job `j` is leg `j` of `day_legs`, and vehicles keep the day's order."""
    legs = day_legs(day, rules, travel)
    places = _places_in_use(day, legs)
    number = {place: index for index, place in enumerate(places)}
    jobs = [
        Job(
            first=Stop(number[leg.origin], leg.earliest_pickup, leg.latest_pickup),
            second=Stop(number[leg.destination], leg.earliest_pickup, leg.latest_dropoff),
            load=leg.request.passengers,
            penalty=rules.penalty * leg.request.priority,
            ride_limit=leg.ride_limit,
            mate=_mate(leg, index),
        )
        for index, leg in enumerate(legs)
    ]
    vehicles = [
        Vehicle(
            start=number[vehicle.base],
            end=number[vehicle.base],
            seats=vehicle.seats,
            shift_start=vehicle.shift_start,
            shift_end=vehicle.shift_end,
            distance_cost=vehicle.cost_per_km,
            fixed_cost=vehicle.fixed_cost,
        )
        for vehicle in day.vehicles
    ]
    matrices = travel.matrices(places)
    return Problem(jobs, vehicles, distance=matrices.km, duration=matrices.minutes)


def _places_in_use(day: Day, legs: list[Leg]) -> list[Place]:
    bases = [vehicle.base for vehicle in day.vehicles]
    ends = [place for leg in legs for place in (leg.origin, leg.destination)]
    # Neighbours side by side in the matrices are read faster, which tells on a large day.
    by_latitude = sorted(dict.fromkeys(bases + ends), key=lambda place: place.latitude)
    width = 4 * math.isqrt(len(by_latitude))
    bands = (by_latitude[start : start + width] for start in range(0, len(by_latitude), width))
    return [place for band in bands for place in sorted(band, key=lambda place: place.longitude)]


def _mate(leg: Leg, index: int) -> int:
    if leg.request.return_at is None:
        return -1
    return index + 1 if leg.kind == "outbound" else index - 1
