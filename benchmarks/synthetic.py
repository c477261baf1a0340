"""A made-up day of any size in one city, with places and fleet in proportion to the requests."""

import csv
import random
from collections.abc import Iterable, Sequence
from pathlib import Path

from dispatch.clock import clock

DATE = "2027-03-02"
_SITES_PER_REQUEST = 0.7
_VEHICLES_PER_REQUEST = 0.18
_BASES = 4
_LATITUDE, _LONGITUDE, _SPREAD = -3.77, -38.52, 0.035  # degrees
_HOUR_WEIGHTS = {7: 10, 8: 36, 9: 11, 10: 2, 12: 5, 13: 25, 14: 7, 15: 4}
_PARTY_WEIGHTS = {1: 68, 2: 18, 3: 8, 4: 3, 5: 1, 6: 1, 7: 1}


def write_day(folder: Path, requests: int, seed: int = 1, fleet: int | None = None) -> None:
    """Write a day's requests, vehicles and places as CSV files. `fleet` counts the vehicles."""
    rng = random.Random(seed)
    bases = [f"Base {n}" for n in range(_BASES)]
    sites = [f"Site {n}" for n in range(max(2, round(requests * _SITES_PER_REQUEST)))]
    places = scattered(rng, bases + sites)
    vehicles = [
        (f"V{n}", 8 if n % 7 in (0, 3) else 4, bases[n % _BASES], "06:00", "20:00")
        for n in range(fleet or max(1, round(requests * _VEHICLES_PER_REQUEST)))
    ]
    trips = [(f"R{n}", DATE, *_trip(rng, bases, sites)) for n in range(requests)]

    folder.mkdir(parents=True, exist_ok=True)
    write_table(folder / "places.csv", "name latitude longitude", places)
    write_table(folder / "vehicles.csv", "id seats base shift_start shift_end", vehicles)
    write_table(
        folder / "requests.csv", "id date depart return origin destination passengers", trips
    )


def _trip(rng: random.Random, bases: list[str], sites: list[str]) -> tuple[object, ...]:
    depart = 60 * weighted(rng, _HOUR_WEIGHTS) + rng.randrange(0, 60, 15)
    back = min(depart + rng.randrange(90, 300, 30), 17 * 60 + 15)
    one_way, from_a_site = rng.random() < 0.1, rng.random() < 1 / 3
    site, destination = rng.sample(sites, 2)
    origin = site if from_a_site else rng.choice(bases)
    party = weighted(rng, _PARTY_WEIGHTS)
    return clock(depart), "" if one_way else clock(back), origin, destination, party


def scattered(rng: random.Random, names: list[str]) -> list[tuple[str, ...]]:
    """Return each name with a random latitude and longitude in the city."""
    centre = _LATITUDE, _LONGITUDE
    return [(name, *(f"{rng.gauss(mean, _SPREAD):.5f}" for mean in centre)) for name in names]


def weighted(rng: random.Random, weights: dict[int, int]) -> int:
    """Return one of the keys, drawn in proportion to its weight."""
    return rng.choices(list(weights), list(weights.values()))[0]


def write_table(path: Path, columns: str, rows: Iterable[Sequence[object]]) -> None:
    """Write a CSV file, whose column names are given with spaces between them."""
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([columns.split(), *rows])
