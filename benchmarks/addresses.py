"""How often typed addresses are found in real extracts, how often wrongly, and how quickly."""

import argparse
import csv
import random
import statistics
import string
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import shapely

from benchmarks.tables import markdown
from dispatch.travel.addresses.features import Feature, Location, MapData, NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.addresses.kept import KeptResults
from dispatch.travel.addresses.words import address_words, plain
from dispatch.travel.extract.building import BuildWatch
from dispatch.travel.extract.extract import Extract
from dispatch.travel.extract.reading import read_extract
from dispatch.travel.globe import METRES_PER_DEGREE, Point, metres_between

_ON_THE_STREET = 60  # metres from a bus stop to the line of its street
_AT_THE_HOUSE = 50  # metres
_TIMED = 1_000


def main(arguments: list[str]) -> None:
    """Print a table for each trial."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.addresses", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds benchmarks/roads")
    parser.add_argument("--seed", type=int, default=1)
    asked = parser.parse_args(arguments)
    folder, rng = asked.data / "benchmarks" / "roads", random.Random(asked.seed)
    with tempfile.TemporaryDirectory() as cache:
        sao_paulo, porto_alegre, helsinki = (
            _City(folder / f"{name}.osm.pbf", Path(cache))
            for name in ("sao-paulo", "porto-alegre", "helsinki")
        )
        _bus_stops(sao_paulo, folder / "sao-paulo-addresses.csv")
        pairs = (sao_paulo, porto_alegre), (porto_alegre, sao_paulo)
        print(markdown(_other_streets(*each, rng) for each in pairs), end="\n\n")
        _own_houses(helsinki, rng)
        print(markdown(_speed(each, Path(cache), rng) for each in (helsinki, porto_alegre)))


class _City:
    def __init__(self, file: Path, cache: Path) -> None:
        self.name, self.extract = file.name, Extract(file, None, cache, BuildWatch())
        self.data: MapData = read_extract(file, lambda: None)[0]
        self.streets = sorted({each.names[0] for each in self.data.pieces})

    def look_up(self, text: str) -> Location | tuple[Feature, ...]:
        """Return the result; or if the address is rejected, the street that it is said to be on."""
        try:
            return self.extract.look_up(text)
        except NotLocatedError as error:
            return error.streets

    def is_on(self, street: str, point: Point) -> bool:
        """Return whether a street of this name passes the point, by the map's own lines."""
        lines = [each.points for each in self.data.pieces if street in each.names]
        degrees = shapely.MultiLineString(lines).distance(shapely.Point(point))
        return bool(degrees * METRES_PER_DEGREE <= _ON_THE_STREET)


def _bus_stops(city: _City, file: Path) -> None:
    outcomes, errors = Counter[str](), dict[str, list[float]]()
    with file.open(encoding="utf-8") as stream:
        stops = list(csv.DictReader(stream))
    for stop in stops:
        point, found = (
            (float(stop["latitude"]), float(stop["longitude"])),
            city.look_up(stop["address"]),
        )
        if isinstance(found, Location):
            is_right = city.is_on(found.found_as.rpartition(", ")[0], point)
            outcomes["Placed on the right street" if is_right else "Placed on a wrong street"] += 1
            errors.setdefault(found.precision, []).append(metres_between(found[:2], point))
        elif found:
            street = "the right" if city.is_on(found[0].name, point) else "a wrong"
            outcomes[f"Rejected for its number, naming {street} street"] += 1
        else:
            outcomes["Rejected, with no street"] += 1
    rows = (
        {"Bus stops": name, "Count": _share(n, len(stops))} for name, n in outcomes.most_common()
    )
    print(markdown(rows), end="\n\n")
    rows = (
        {"Precision": name, "Count": str(len(own))}
        | {"Median error, m": f"{statistics.median(own):.0f}", "Worst, m": f"{max(own):.0f}"}
        for name, own in errors.items()
    )
    print(markdown(rows), end="\n\n")


def _other_streets(city: _City, other: _City, rng: random.Random) -> dict[str, str]:
    """Look up the streets of another city. Those that both have, word for word, are left out."""
    own = {address_words(name) for each in city.data.pieces for name in each.names}
    absent = [name for name in other.streets if address_words(name) not in own]
    results = [city.look_up(f"{name}, {rng.randint(1, 1500)}") for name in absent]
    placed = sum(isinstance(each, Location) for each in results)
    return {
        "Streets of": other.name,
        "Looked up in": city.name,
        "Placed": _share(placed, len(absent)),
    }


def _own_houses(city: _City, rng: random.Random) -> None:
    """A building's shops each repeat its address, so its true points are all of theirs."""
    points: dict[tuple[str, str], list[Point]] = {}
    for house in city.data.houses:
        points.setdefault((house.street, house.number), []).append(house.point)
    nearest, each_point, rejected = [], [], 0
    for (street, number), own in points.items():
        for point in own:
            found = city.look_up(_retyped(street, number, rng))
            metres = [
                metres_between(found[:2], at) if isinstance(found, Location) else 1e9
                for at in (point, *own)
            ]
            each_point.append(metres[0])
            if point is own[0]:
                nearest.append(min(metres))
                rejected += not isinstance(found, Location)
    rows = [
        {"Houses": "Each address, from its nearest point", "Within 50 m": _within(nearest)},
        {"Houses": "Each point that has an address", "Within 50 m": _within(each_point)},
        {"Houses": "Addresses rejected", "Within 50 m": _share(rejected, len(nearest))},
    ]
    print(markdown(rows), end="\n\n")


def _speed(city: _City, cache: Path, rng: random.Random) -> dict[str, str]:
    texts = [_retyped(rng.choice(city.streets), str(n % 60 + 1), rng) for n in range(_TIMED)]
    row = {f"{_TIMED:,} addresses in": city.name}
    for turn in ("New, s", "Kept or rejected before, s"):
        extract = Extract(city.extract.file, None, cache, BuildWatch())
        geocoder = Geocoder(extract, KeptResults(cache / f"{city.name}.db", cache))
        started = time.perf_counter()
        for text in texts:
            geocoder.result(text)
        row[turn] = f"{time.perf_counter() - started:.2f}"
    return row


def _retyped(street: str, number: str, rng: random.Random) -> str:
    """Return the address with one slip anywhere in its street, and in one of the usual forms."""
    letters = list(street)
    at = rng.choice([n for n in range(len(letters) - 1) if letters[n].isalpha()] or [0])
    letters[at : at + 2] = rng.choice(
        [
            letters[at + 1 : at + 2],
            letters[at : at + 2][::-1],
            [letters[at], *letters[at : at + 2]],
            [rng.choice(string.ascii_lowercase), *letters[at + 1 : at + 2]],
        ]
    )
    form = rng.choice(["{0} {1}", "{0}, {1}", "{1} {0}"])
    return rng.choice([str, str.upper, plain])(form.format("".join(letters), number))


def _within(metres: Iterable[float]) -> str:
    results = [each <= _AT_THE_HOUSE for each in metres]
    return _share(sum(results), len(results))


def _share(count: int, total: int) -> str:
    return f"{count:,} of {total:,} ({count / total:.1%})"


if __name__ == "__main__":
    main(sys.argv[1:])
