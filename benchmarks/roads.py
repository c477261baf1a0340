"""Getting the figures for many places from a road server: with an empty cache, and a full one."""

import argparse
import datetime
import random
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.tables import markdown
from dispatch.model import Day, Place, Request
from dispatch.settings import Settings
from dispatch.workflows.context import Context
from dispatch.workflows.travelling import DayTravel

_TURNS = 5
_NEW_PLACES = 10


def main(arguments: list[str]) -> None:
    """Print the time to get the matrices, with each state of the cache."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.roads", description=__doc__)
    parser.add_argument("server", help="such as http://127.0.0.1:5000")
    parser.add_argument("box", nargs=4, type=float, metavar="DEGREES", help="south west north east")
    parser.add_argument("--places", type=int, default=1_000)
    asked = parser.parse_args(arguments)
    day, grown = (_day(asked.places + more, *asked.box) for more in (0, _NEW_PLACES))
    with tempfile.TemporaryDirectory() as folder:
        straight_lines = Settings.model_validate({})
        roads = Settings.model_validate(
            {"travel": asked.server, "travel_cache": Path(folder), "travel_fallback": False}
        )
        cold = _seconds(day, roads)
        turns = [(_seconds(day, straight_lines), _seconds(day, roads)) for _ in range(_TURNS)]
        straight, warm = map(median, zip(*turns, strict=True))
        times = {"Straight lines": straight, "Empty cache": cold, "Full cache": warm}
        times[f"{_NEW_PLACES} new places"] = _seconds(grown, roads)
    rows = (
        {"Figures from": name, "Seconds": f"{each:.2f}", "Against cold": f"{each / cold:.3f}"}
        for name, each in times.items()
    )
    print(markdown(rows))


def _day(count: int, south: float, west: float, north: float, east: float) -> Day:
    between, date = random.Random(1).uniform, datetime.date(2027, 3, 2)
    places = (
        Place(name=str(n), latitude=between(south, north), longitude=between(west, east))
        for n in range(count)
    )
    trips = (
        Request(id=one.name, date=date, depart=0, origin=one, destination=other, passengers=1)
        for one, other in zip(places, places, strict=False)
    )
    return Day(date=date, requests=tuple(trips), vehicles=())


def _seconds(day: Day, settings: Settings) -> float:
    started = time.perf_counter()
    DayTravel(day, Context(folder=Path(), settings=settings, language="en")).travel.matrices(
        day.places
    )
    return time.perf_counter() - started


if __name__ == "__main__":
    main(sys.argv[1:])
