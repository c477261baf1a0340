"""A day as the numbers that the optimizer works on."""

import math

import numpy as np

from dispatch import model
from dispatch.model import Day, Place, Rules
from dispatch.optimizer.problem import Job, Positions, Problem, Stop, Vehicle
from dispatch.planning.legs import Leg, day_legs
from dispatch.travel.source import Travel

Numbers = dict[Place, int]


def build_problem(day: Day, rules: Rules, travel: Travel) -> Problem:
    """Job `j` is leg `j` of `day_legs`, and vehicles keep the day's order."""
    legs, numbers = day_legs(day, rules, travel), number_places(day)
    jobs = [as_job(leg, numbers, rules, _mate(leg, index)) for index, leg in enumerate(legs)]
    vehicles = [as_vehicle(vehicle, numbers) for vehicle in day.vehicles]
    matrices = travel.matrices(list(numbers))
    return Problem(jobs, vehicles, matrices.km, matrices.minutes, positions=_on_a_plane(numbers))


def as_job(leg: Leg, numbers: Numbers, rules: Rules, mate: int = -1) -> Job:
    return Job(
        first=Stop(numbers[leg.origin], leg.earliest_pickup, leg.latest_pickup),
        second=Stop(numbers[leg.destination], leg.earliest_pickup, leg.latest_dropoff),
        load=leg.request.passengers,
        penalty=rules.penalty * leg.request.priority,
        ride_limit=leg.ride_limit,
        mate=mate,
    )


def as_vehicle(vehicle: model.Vehicle, numbers: Numbers) -> Vehicle:
    return Vehicle(
        start=numbers[vehicle.base],
        end=numbers[vehicle.base],
        seats=vehicle.seats,
        shift_start=vehicle.shift_start,
        shift_end=vehicle.shift_end,
        distance_cost=vehicle.cost_per_km,
        fixed_cost=vehicle.fixed_cost,
    )


def number_places(day: Day) -> Numbers:
    """Neighbours side by side in the matrices are read faster, which tells on a large day."""
    by_latitude = sorted(day.places, key=lambda p: (p.latitude, p.longitude, p.name))
    width = 4 * math.isqrt(len(by_latitude))
    bands = (by_latitude[start : start + width] for start in range(0, len(by_latitude), width))
    places = (place for band in bands for place in sorted(band, key=lambda place: place.longitude))
    return {place: index for index, place in enumerate(places)}


def _on_a_plane(numbers: Numbers) -> Positions:
    narrowing = math.cos(math.radians(next(iter(numbers)).latitude))
    return np.array([complex(place.longitude * narrowing, place.latitude) for place in numbers])


def _mate(leg: Leg, index: int) -> int:
    if leg.request.return_at is None:
        return -1
    return index + 1 if leg.kind == "outbound" else index - 1
