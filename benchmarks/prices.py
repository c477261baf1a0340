"""The search with time priced at 10 and 10, on two threads: its results, and the cost of a step.

Run as `python -m benchmarks.prices DATA_FOLDER`, laid out as docs/benchmarks.md says.
"""

import argparse
import csv
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import dispatch

PRICES: dict[str, Any] = {"cost_per_hour": 10, "rider_cost_per_hour": 10}
_DATE, _SEEDS, _ROUNDS, _STEPS = "2027-03-02", range(1, 6), 15, 150_000
_SECONDS, _TIMES_AS_LONG = {"office-40": 2, "agency-150": 10}, 10

# Run in another checkout too, so it uses only the public API.
_TIME_STEPS = """
import sys, dispatch
day, date, steps, seed, *prices = sys.argv[1:]
settings = dict.fromkeys(prices, 10) | {"iterations": steps, "seed": seed, "threads": 2}
print(dispatch.plan_day(date, day, **settings).search.seconds)
"""


def main() -> None:
    """Print the tables that are asked for."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.prices", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("--only", choices=["month", "steps", "long"])
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="for steps without prices")
    asked = parser.parse_args()
    days = asked.data.absolute() / "days"
    if asked.only in (None, "month"):
        _month(days)
    if asked.only in (None, "steps"):
        _steps(days, asked.against)
    if asked.only in (None, "long"):
        _against_long_runs(days)


def _month(days: Path) -> None:
    with (days / "best-known-priced.csv").open(encoding="utf-8") as file:
        best = {row["date"]: float(row["cost"]) for row in csv.DictReader(file)}
    print_heading(
        "Prices",
        "Seed",
        "Cost",
        "Gap",
        "Km",
        "Hours out",
        "Riders' extra hours",
        "Vehicle-days",
        "Longest, s",
    )
    for prices, seed in [({}, 1), *((PRICES, seed) for seed in _SEEDS)]:
        plans = [
            dispatch.plan_day(date, days / "stds-2010-03", threads=2, seed=seed, **prices)
            for date in best
        ]
        routes = [route for plan in plans for route in plan.routes]
        km = sum(plan.distance_km for plan in plans)
        out = sum(route.minutes_out or 0 for route in routes) / 60
        extra = sum(route.rider_minutes or 0 for route in routes) / 60
        cost = km + 10 * (out + extra)
        figures = (f"{each:.1f}" for each in (km, out, extra))
        gap, longest = cost / sum(best.values()) - 1, max(plan.search.seconds for plan in plans)
        print_row(
            bool(prices), seed, f"{cost:.1f}", f"{gap:.2%}", *figures, len(routes), f"{longest:.2f}"
        )


def _steps(days: Path, other: Path | None) -> None:
    """Print medians of ratios, each from runs that follow one another in a changing order."""
    here = Path(__file__).parent.parent
    runs: list[tuple[Path, list[str]]] = [(here, []), (here, list(PRICES))]
    runs += [(other, [])] if other else []
    print_heading("Day", "With prices, against without", "Without, against the other checkout")
    for name in ("agency-150", "city-500"):
        rounds = []
        for seed in range(_ROUNDS):
            order = [(seed + turn) % len(runs) for turn in range(len(runs))]
            seconds = {each: _search_seconds(days / name, seed, *runs[each]) for each in order}
            rounds.append((seconds[1] / seconds[0], seconds[0] / seconds.get(2, float("nan"))))
        print_row(name, *(f"{statistics.median(each):.2f}" for each in zip(*rounds, strict=True)))


def _search_seconds(day: Path, seed: int, checkout: Path, prices: list[str]) -> float:
    command = [sys.executable, "-c", _TIME_STEPS, str(day), _DATE, str(_STEPS), str(seed), *prices]
    return float(subprocess.run(command, cwd=checkout, check=True, capture_output=True).stdout)


def _against_long_runs(days: Path) -> None:
    print_heading(
        "Day", "Seconds", f"Cost in {_TIMES_AS_LONG} times as long", "Mean gap", "Worst gap"
    )
    for name, seconds in _SECONDS.items():
        limits = [(0, _TIMES_AS_LONG * seconds), *((seed, seconds) for seed in _SEEDS)]
        plan = partial(dispatch.plan_day, _DATE, days / name, threads=2, **PRICES)

        long, *short = (plan(seed=seed, time_limit=limit).cost for seed, limit in limits)
        gaps = [cost / long - 1 for cost in short]
        print_row(name, seconds, f"{long:.1f}", f"{statistics.mean(gaps):.2%}", f"{max(gaps):.2%}")


def print_heading(*names: str) -> None:
    """Begin a Markdown table."""
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def print_row(*cells: Any) -> None:
    """Print one row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
