"""What a plan's files cost to write, and its refusals to explain.

Run as `python -m benchmarks.reports DATA_FOLDER`, laid out as docs/benchmarks.md says.
"""

import dataclasses
import datetime
import sys
import tempfile
import time
from pathlib import Path

from dispatch.io.records.reader import read_files
from dispatch.io.reports.presentation import Presentation
from dispatch.model import Day, Plan, Rules
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.optimizer.search import solve
from dispatch.planning.planner import make_plan
from dispatch.planning.search.problem import build_problem
from dispatch.planning.workload import whole_day
from dispatch.travel.great_circle import GreatCircle

_SYNTHETIC = datetime.date(2027, 3, 2)
_DAYS = {
    "stds-2010-03": datetime.date(2010, 3, 25),
    **dict.fromkeys(["short-100", "city-500", "state-2000"], _SYNTHETIC),
}
_SEARCH = SearchOptions(iterations=100_000)


def main() -> None:
    """Print, for each day, the time taken after the search."""
    folder = Path(sys.argv[1], "days")
    days = {name: read_files([folder / name]).day(date) for name, date in _DAYS.items()}
    largest = days["state-2000"]
    third = dataclasses.replace(largest, vehicles=largest.vehicles[::3])
    print("| Day | Unserved | Times, reasons and remedies, s | Files, s | Against the first |")
    print("| --- | --- | --- | --- | --- |")
    first = 0.0
    for name, day in (days | {"state-2000, a third of its fleet": third}).items():
        plan, finishing = _plan(day)
        writing = _publish(plan)
        first = first or writing
        figures = f"{finishing:.2f} | {writing:.2f} | {writing / first:.1f}"
        print(f"| {name} | {len(plan.unserved):,} | {figures} |")


def _plan(day: Day) -> tuple[Plan, float]:
    """With the seconds that it took beside the search."""
    rules = Rules()
    problem = build_problem(whole_day(day, rules, GreatCircle(rules.speed_kmh, rules.stop_minutes)))
    solve(problem, SearchOptions(iterations=1), Monitor())  # loads the kernels
    started = time.perf_counter()
    plan = make_plan(day, rules, _SEARCH, Monitor())
    return plan, time.perf_counter() - started - plan.search.seconds


def _publish(plan: Plan) -> float:
    """The first call includes loading the libraries that write the files."""
    started = time.perf_counter()
    from dispatch.io.reports.publish import publish

    with tempfile.TemporaryDirectory() as out:
        publish(plan, Path(out), Presentation())
        return time.perf_counter() - started


if __name__ == "__main__":
    main()
