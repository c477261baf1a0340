"""The search on a generated day of paratransit, on two threads: its steps and its results.

Run as `python -m benchmarks.paratransit`. It needs no data.
"""

import argparse
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

import dispatch
from benchmarks.paratransit_day import REQUESTS, RULES, write_day
from benchmarks.prices import PRICES, print_heading, print_row
from benchmarks.synthetic import DATE

_SEEDS, _TIMES_AS_LONG = range(1, 6), 10


def main(arguments: list[str]) -> None:
    """Print the tables that are asked for."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paratransit", description=__doc__)
    parser.add_argument("--only", choices=["steps", "long"])
    parser.add_argument("--requests", type=int, default=REQUESTS)
    parser.add_argument("--steps", type=int, default=150_000, help="in each timed search")
    parser.add_argument("--rounds", type=int, default=15, help="of timed searches")
    parser.add_argument("--seconds", type=float, default=10, help="of each short search")
    asked = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as folder:
        day, plain = Path(folder, "paratransit"), Path(folder, "plain")
        write_day(day, asked.requests)
        write_day(plain, asked.requests, plain=True)
        if asked.only != "long":
            _steps(day, plain, asked.steps, asked.rounds)
        if asked.only != "steps":
            _against_a_long_run(day, asked.seconds)


def _steps(day: Path, plain: Path, steps: int, rounds: int) -> None:
    """Print medians of ratios, each from runs that follow one another in a changing order."""
    runs = {
        "Paratransit": (day, RULES | PRICES),
        "Plain": (plain, {}),
        "Plain, with prices": (plain, PRICES),
    }
    times: dict[str, list[float]] = {name: [] for name in runs}
    for seed in range(rounds):
        for turn in range(len(runs)):
            name = list(runs)[(seed + turn) % len(runs)]
            folder, settings = runs[name]
            plan = dispatch.plan_day(
                DATE, folder, threads=2, seed=seed, iterations=steps, **settings
            )
            times[name].append(plan.search.seconds / plan.search.iterations)
    print_heading("Day", "Microseconds a step", "Paratransit, against it")
    for name, own in times.items():
        ratios = (full / each for full, each in zip(times["Paratransit"], own, strict=True))
        print_row(name, f"{statistics.median(own) * 1e6:.1f}", f"{statistics.median(ratios):.2f}")


def _against_a_long_run(day: Path, seconds: float) -> None:
    plan = partial(dispatch.plan_day, DATE, day, threads=2, **RULES, **PRICES)
    long = plan(seed=0, time_limit=_TIMES_AS_LONG * seconds)
    short = [plan(seed=seed, time_limit=seconds) for seed in _SEEDS]
    gaps = [each.cost / long.cost - 1 for each in short]
    unserved = max(len(each.unserved) for each in (long, *short))
    names = f"Cost in {_TIMES_AS_LONG} times as long", "Mean gap", "Worst gap", "Most unserved"
    print_heading("Seconds", *names)
    mean, worst = f"{statistics.mean(gaps):.2%}", f"{max(gaps):.2%}"
    print_row(f"{seconds:g}", f"{long.cost:.1f}", mean, worst, unserved)


if __name__ == "__main__":
    main(sys.argv[1:])
