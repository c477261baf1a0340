"""What an extract costs: time against straight lines, and a large one's time and memory."""

import argparse
import contextlib
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import osmium
import psutil

from benchmarks.synthetic import DATE, write_day, write_table
from benchmarks.tables import markdown
from dispatch.travel.extract.reading import read_extract
from dispatch.travel.globe import BoundingBox

_PLACES, _BASES, _REQUESTS, _STEPS, _TURNS = 200, 4, 100, 50_000, 5
_ID_STEP = 10**10  # beyond any id of OpenStreetMap's in the sample files


def main(arguments: list[str]) -> None:
    """Print a table for Porto Alegre, and one for extracts that are made of copies of a city."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.extracts", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds benchmarks/roads")
    parser.add_argument("--side", type=int, default=6, help="copies along a large extract's side")
    asked = parser.parse_args(arguments)
    roads = asked.data.absolute() / "benchmarks" / "roads"
    with tempfile.TemporaryDirectory() as folder:
        print(markdown(_against_straight_lines(roads / "porto-alegre.osm.pbf", Path(folder))))
        rows = []
        for name in ("porto-alegre", "monaco") if asked.side else ():
            rows += _large(roads / f"{name}.osm.pbf", asked.side, Path(folder))
        print(f"\n{markdown(rows)}" if rows else "")


def _against_straight_lines(extract: Path, folder: Path) -> list[dict[str, str]]:
    _write_day(extract, folder, seed=1)
    _plan(folder)  # which compiles
    turns: dict[str, list[tuple[float, float]]] = {}
    for turn in range(_TURNS):
        shutil.rmtree(folder / "cache", ignore_errors=True)
        for name in ("The first plan", "The same day again", "Another day, with new places"):
            _write_day(extract, folder, seed=2 * turn + name.startswith("Another"))
            turns.setdefault(name, []).append((_plan(folder)[0], _plan(folder, extract)[0]))
    return [
        {
            "Plan": name,
            "Straight lines, s": f"{statistics.median(plain for plain, _ in pairs):.1f}",
            "More on the extract, s": f"{statistics.median(b - a for a, b in pairs):.1f}",
            "Ratio": f"{statistics.median(b / a for a, b in pairs):.2f}",
        }
        for name, pairs in turns.items()
    ]


def _large(city: Path, side: int, folder: Path) -> list[dict[str, str]]:
    middle = _write_day(city, folder, seed=1)
    large = _tiled(city, side, folder / "large.osm.pbf")
    rows = []
    for area in ("", "{}, {}, 15".format(*middle)):
        shutil.rmtree(folder / "cache", ignore_errors=True)
        seconds, peak = _plan(folder, large, area)
        rows.append(
            {
                "Extract": f"{side**2} copies of {city.name}{', cut to 15 km' * bool(area)}",
                "File, MB": f"{large.stat().st_size / 1e6:.0f}",
                "First plan, s": f"{seconds:.0f}",
                "Peak, MB": f"{peak / 1e6:,.0f}",
                "map.html, MB": f"{(folder / 'out' / DATE / 'map.html').stat().st_size / 1e6:.2f}",
            }
        )
    return rows


def _write_day(extract: Path, folder: Path, seed: int) -> tuple[float, float]:
    """Write a day that uses all its places, which are points of the streets. Return one of them."""
    rng, streets = random.Random(seed), read_extract(extract, lambda: None)[1]
    points = [rng.choice(each.points) for each in rng.sample(streets, _PLACES)]
    names = [f"Base {n}" if n < _BASES else f"Site {n}" for n in range(_PLACES)]
    write_day(folder / "in", _REQUESTS, seed)
    places = ((name, *point) for name, point in zip(names, points, strict=True))
    write_table(folder / "in" / "places.csv", "name latitude longitude", places)
    trips = (
        (DATE, f"{rng.randint(7, 16)}:{rng.choice(['00', '30'])}", *names[2 * n : 2 * n + 2], 1)
        for n in range(_REQUESTS)
    )
    write_table(folder / "in" / "requests.csv", "date depart origin destination passengers", trips)
    return points[0]


def _tiled(city: Path, side: int, file: Path) -> Path:
    """Write copies of a city's nodes and ways side by side."""
    box = BoundingBox.around(at for e in read_extract(city, lambda: None)[1] for at in e.points)
    item: Any
    change: dict[str, Any]
    with osmium.SimpleWriter(file, overwrite=True) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY):
            for copy in range(side**2):
                up, shift = copy // side * (box.north - box.south), copy * _ID_STEP
                right = copy % side * (box.east - box.west)
                for item in osmium.FileProcessor(city, kind):
                    if item.is_node():
                        change = {"location": (item.lon + right, item.lat + up)}
                    else:
                        change = {"nodes": [each.ref + shift for each in item.nodes]}
                    writer.add(item.replace(id=item.id + shift, **change))
    return file


def _plan(folder: Path, extract: Path | None = None, area: str = "") -> tuple[float, int]:
    """Return the whole command's seconds, and the most memory that its processes held together."""
    flags = f"--date={DATE}", "--input=in", f"--iterations={_STEPS}"
    settings = {
        "DISPATCH_TRAVEL_CACHE": "cache",
        "DISPATCH_TRAVEL": str(extract or "straight-line"),
    }
    settings |= {"DISPATCH_MAP_AREA": area} if area else {}
    command, peak = [sys.executable, "-m", "dispatch", "plan", *flags], 0
    started, quiet = time.perf_counter(), subprocess.DEVNULL
    with psutil.Popen(command, cwd=folder, env=os.environ | settings, stdout=quiet) as child:
        while child.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = child, *child.children(recursive=True)
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)
        if child.wait():
            sys.exit("The plan failed.")
    return time.perf_counter() - started, peak


if __name__ == "__main__":
    main(sys.argv[1:])
