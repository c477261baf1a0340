"""A made-up day of paratransit: people go to clinics and home again, many in wheelchairs.

Its plain twin has the same places, trips and seats, and nothing else: no wheelchairs, boarding,
breaks, turns or rush hours.
"""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.synthetic import DATE, scattered, weighted, write_table
from dispatch.clock import clock

REQUESTS = 150
RULES: dict[str, Any] = {
    "wheelchair_minutes": 5,
    "traffic": {"07:00-09:00": 1.5, "16:30-19:00": 1.8},
}

_VEHICLES_PER_REQUEST, _REQUESTS_PER_CLINIC, _BASES = 0.2, 10, 2
_HOUR_WEIGHTS = {7: 12, 8: 16, 9: 14, 10: 11, 11: 8, 12: 8, 13: 12, 14: 10, 15: 6, 16: 3}
_PARTY_WEIGHTS = {1: 65, 2: 30, 3: 5}
_WHEELCHAIR_SHARE, _STRETCHER_SHARE, _SLOW_SHARE, _ONE_WAY_SHARE = 0.35, 0.03, 0.3, 0.1
# Seats, wheelchair places, stretcher places, and the seats that fold away for each wheelchair.
_LAYOUTS = ((8, 2, 0, 2), (6, 1, 0, 2), (8, 3, 0, 2), (4, 0, 0, 0), (4, 1, 1, 0))
# A shift, and a break of so many minutes between two times.
_ONE_DRIVER = (("06:30", "18:30", 60, "11:00", "14:00"),)
_TWO_DRIVERS = (("06:00", "13:00", 30, "09:00", "11:30"), ("13:00", "21:00", 30, "15:30", "18:30"))

_PLAIN_TRIP = "id date arrive_by return origin destination passengers"
_PLAIN_VEHICLE = "id seats base shift_start shift_end"
_TRIP = f"{_PLAIN_TRIP} wheelchairs stretchers boarding_minutes"
_VEHICLE = (
    f"{_PLAIN_VEHICLE} break_minutes break_from break_until "
    "wheelchair_places stretcher_places seats_per_wheelchair"
)


def write_day(folder: Path, requests: int = REQUESTS, seed: int = 1, plain: bool = False) -> None:
    """Write the requests, vehicles and places of the day, or of its plain twin, as CSV files."""
    rng = random.Random(seed)
    bases = [f"Base {n}" for n in range(_BASES)]
    clinics = [f"Clinic {n}" for n in range(1 + requests // _REQUESTS_PER_CLINIC)]
    homes = [f"Home {n}" for n in range(requests)]
    places = scattered(rng, bases + clinics + homes)
    trips = [(f"R{n}", DATE, *_trip(rng, home, clinics)) for n, home in enumerate(homes)]
    count = max(round(requests * _VEHICLES_PER_REQUEST), len(_LAYOUTS))
    vehicles = [row for n in range(count) for row in _vehicle_rows(n, bases, plain)]

    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "places.csv", "name latitude longitude", places)
    for name, columns, rows in (
        ("requests", _PLAIN_TRIP if plain else _TRIP, trips),
        ("vehicles", _PLAIN_VEHICLE if plain else _VEHICLE, vehicles),
    ):
        write_table(folder / f"{name}.csv", columns, (row[: len(columns.split())] for row in rows))


def _trip(rng: random.Random, home: str, clinics: list[str]) -> tuple[object, ...]:
    appointment = 60 * weighted(rng, _HOUR_WEIGHTS) + rng.randrange(0, 60, 15) + 30
    back = min(appointment + rng.randrange(60, 270, 15), 19 * 60)
    times = clock(appointment), "" if rng.random() < _ONE_WAY_SHARE else clock(back)
    need = rng.random()
    wheelchairs, stretchers = int(need < _WHEELCHAIR_SHARE), int(need > 1 - _STRETCHER_SHARE)
    party = weighted(rng, _PARTY_WEIGHTS), wheelchairs, stretchers
    return *times, home, rng.choice(clinics), *party, 2 * (rng.random() < _SLOW_SHARE)


def _vehicle_rows(number: int, bases: list[str], plain: bool) -> Iterator[tuple[object, ...]]:
    """Yield a row for each of a vehicle's drivers. Two vehicles in three have two."""
    seats, *places = _LAYOUTS[number % len(_LAYOUTS)]
    vehicle = f"V{number}", seats, bases[number % len(bases)]
    turns = _ONE_DRIVER if number % 3 == 2 else _TWO_DRIVERS
    if plain:
        yield *vehicle, turns[0][0], turns[-1][1]
    else:
        yield from ((*vehicle, *turn, *places) for turn in turns)
