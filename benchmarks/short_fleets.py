"""How far the seed decides who is refused, on generated days with too few vehicles.

Run as `python -m benchmarks.short_fleets`. It needs no data.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

import dispatch
from benchmarks.prices import PRICES, print_heading, print_row
from benchmarks.synthetic import DATE, write_day

_SEEDS, _TIMES_AS_LONG = range(1, 6), 3
# Requests, vehicles, and whether time has its prices.
_DAYS = (60, 4, True), (120, 7, False), (120, 9, True), (200, 13, False)


def main(arguments: list[str]) -> None:
    """Print, for each day, the legs that each seed leaves unserved."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.short_fleets", description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="of each short search")
    seconds = parser.parse_args(arguments).seconds
    longer = f"In {_TIMES_AS_LONG} times as long"
    print_heading("Requests", "Vehicles", "Prices", "Legs unserved, by seed", longer)
    for number, (requests, vehicles, is_priced) in enumerate(_DAYS):
        prices = PRICES if is_priced else {}
        with tempfile.TemporaryDirectory() as folder:
            write_day(Path(folder), requests, number, vehicles)
            short = [_unserved(folder, seed=seed, time_limit=seconds, **prices) for seed in _SEEDS]
            long = _unserved(folder, seed=0, time_limit=_TIMES_AS_LONG * seconds, **prices)
        price = prices.get("cost_per_hour", 0)
        print_row(requests, vehicles, price, ", ".join(map(str, short)), long)


def _unserved(folder: str, **settings: Any) -> int:
    plan = dispatch.plan_day(DATE, folder, threads=2, **settings)
    return sum(1 if each.request.return_at is None else 2 for each in plan.unserved)


if __name__ == "__main__":
    main(sys.argv[1:])
