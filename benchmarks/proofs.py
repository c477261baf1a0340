"""How much `--prove` proves, and how soon: on the real month, `office-40` and generated days.

Run as `python -m benchmarks.proofs DATA_FOLDER`, laid out as docs/benchmarks.md says.
"""

import argparse
import csv
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import dispatch
from benchmarks.prices import PRICES, print_heading, print_row
from benchmarks.synthetic import DATE, write_day
from dispatch.costs import gap_to_bound

_MONTH_SECONDS, _SEEDS = 5, range(1, 4)
# Requests and vehicles. The last three have too few.
_GENERATED = (20, 6), (30, 9), (60, 15), (90, 22), (15, 2), (25, 2), (40, 3)


def main(arguments: list[str]) -> None:
    """Print a row for each set of days."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.proofs", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("--only", choices=["month", "office-40", "generated"])
    parser.add_argument("--seconds", type=float, default=60, help="for each day but the month's")
    asked = parser.parse_args(arguments)
    days = asked.data / "days"
    names = "Proven best", "No plan serves more", "Too large", "Worst gap", "Longest, s"
    print_heading("Days", "Prices", *names)
    for prices in ({}, PRICES):
        if asked.only in (None, "month"):
            with (days / "stds-2010-03" / "requests.csv").open(encoding="utf-8") as file:
                dates = sorted({row["date"] for row in csv.DictReader(file)})
            month = [(date, days / "stds-2010-03") for date in dates]
            _print_proofs("The real month", month, _MONTH_SECONDS, prices)
        if asked.only in (None, "office-40"):
            _print_proofs("`office-40`", [(DATE, days / "office-40")], asked.seconds, prices)
    for requests, vehicles in _GENERATED if asked.only in (None, "generated") else ():
        with tempfile.TemporaryDirectory() as scratch:
            generated = [(DATE, Path(scratch, str(seed))) for seed in _SEEDS]
            for seed, (_, folder) in zip(_SEEDS, generated, strict=True):
                write_day(folder, requests, seed, vehicles)
            name = f"{requests} requests, {vehicles} vehicles"
            _print_proofs(name, generated, asked.seconds, PRICES)


def _print_proofs(
    name: str, days: Iterable[tuple[str, Path]], seconds: float, prices: dict[str, Any]
) -> None:
    settings = {"prove": True, "time_limit": seconds, "threads": 2, **prices}
    plans = [dispatch.plan_day(date, folder, **settings) for date, folder in days]
    proofs = [(plan, plan.proof) for plan in plans if plan.proof]
    short = [proof.serves_most for plan, proof in proofs if plan.unserved]
    gaps = [gap for gap in map(gap_to_bound, plans) if gap is not None]
    print_row(
        name,
        prices.get("cost_per_hour", 0),
        f"{sum(proof.is_best for _, proof in proofs)} of {len(plans)}",
        f"{sum(short)} of {len(short)}" if short else "",
        sum(proof.is_too_large for _, proof in proofs) or "",
        f"{max(gaps):.2%}" if gaps else "",
        f"{max(plan.search.seconds for plan in plans):.1f}",
    )


if __name__ == "__main__":
    main(sys.argv[1:])
