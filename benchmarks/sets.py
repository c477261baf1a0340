"""The benchmark sets, and where their instances lie in the data folder."""

import csv
from dataclasses import dataclass
from pathlib import Path

from benchmarks import synthetic
from dispatch.errors import DispatchError

SIZES = (500, 2_000, 10_000)
_DAY_PEERS = ("pyvrp", "vroom", "ortools")
_SHORT_DAY_PEERS = (*_DAY_PEERS, "pyvrp-prizes")


@dataclass(frozen=True)
class Case:
    """One day or instance, with its best-known result."""

    name: str
    path: str
    date: str | None = None  # None for a standard instance
    best: float | None = None  # the best-known distance
    best_unserved: int = 0  # legs that the best-known plan leaves out


@dataclass(frozen=True)
class BenchmarkSet:
    """A family of cases, with the budget, seeds and peers that it is run with."""

    folder: str  # which has a best-known.csv
    prefixes: tuple[str, ...]  # of its instances' names
    seconds: float | None  # None lets Dispatch stop by itself
    seeds: int
    peers: tuple[str, ...] = ()


SETS = {
    "month": BenchmarkSet("days", ("stds-2010-03",), None, 5, _DAY_PEERS),
    "office-40": BenchmarkSet("days", ("office-40",), 2, 5, _DAY_PEERS),
    "agency-150": BenchmarkSet("days", ("agency-150",), 10, 5, _DAY_PEERS),
    "tight-150": BenchmarkSet("days", ("tight-150",), 10, 5, _SHORT_DAY_PEERS),
    "short-100": BenchmarkSet("days", ("short-100",), 10, 5, _SHORT_DAY_PEERS),
    "city-500": BenchmarkSet("days", ("city-500",), 30, 5, _DAY_PEERS),
    "state-2000": BenchmarkSet("days", ("state-2000",), 60, 5, _DAY_PEERS),
    "darp-ab": BenchmarkSet("benchmarks/cordeau-darp", ("a", "b"), 2, 1),
    "darp-r": BenchmarkSet("benchmarks/cordeau-darp", ("R",), 30, 1),
    "hdarp": BenchmarkSet("benchmarks/hdarp", ("",), 30, 1),
    "solomon": BenchmarkSet("benchmarks/solomon", ("",), 10, 1, ("pyvrp",)),
    "multi-depot": BenchmarkSet("benchmarks/cordeau-mdvrp", ("",), 20, 1, ("pyvrp",)),
    "homberger": BenchmarkSet("benchmarks/homberger", ("",), 60, 1, ("pyvrp",)),
    "sizes": BenchmarkSet("", (), 10, 1),  # generated
}


def find_cases(name: str, data: Path, scratch: Path) -> list[Case]:
    """Return a set's cases. Generated ones are written under `scratch`."""
    if name == "sizes":
        return [_generated(requests, scratch) for requests in SIZES]
    folder = data / SETS[name].folder
    table = folder / "best-known.csv"
    try:
        rows = list(csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines()))
    except OSError as error:
        raise DispatchError(f"Cannot read {table}: {error.strerror}.") from error
    column, make = ("day", _day) if SETS[name].folder == "days" else ("instance", _instance)
    return [make(folder, row) for row in rows if row[column].startswith(SETS[name].prefixes)]


def _day(folder: Path, row: dict[str, str]) -> Case:
    path = str(folder / row["day"])
    return Case(row["date"], path, row["date"], float(row["km"]), int(row["unserved_legs"]))


def _instance(folder: Path, row: dict[str, str]) -> Case:
    bare = folder / row["instance"]
    path = bare if bare.exists() else f"{bare}.txt"
    return Case(row["instance"], str(path), best=float(row["cost"]))


def _generated(requests: int, scratch: Path) -> Case:
    folder = scratch / f"size-{requests}"
    synthetic.write_day(folder, requests)
    return Case(str(requests), str(folder), synthetic.DATE)
