"""This checkout against another, on plain days, in turns, as whole commands.

Run as `python -m benchmarks.against OTHER_CHECKOUT DATA_FOLDER [DAY]`.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Each day's date and steps on one thread. Without steps, the command has its defaults.
_DAYS = {
    "stds-2010-03": ("2010-03-25", None),
    "office-40": ("2027-03-02", 150_000),
    "agency-150": ("2027-03-02", 200_000),
    "city-500": ("2027-03-02", 200_000),
}
_ROUNDS = 15


def main() -> None:
    """Print, for each day, this checkout's time as a ratio to the other's."""
    checkouts = Path(sys.argv[1]), Path(__file__).parent.parent
    print("| Day | Steps | The other, s | This, against it | Same rides in the same vehicles |")
    print("| --- | --- | --- | --- | --- |")
    for name in sys.argv[3:] or _DAYS:
        day, (date, steps) = Path(sys.argv[2], "days", name).absolute(), _DAYS[name]
        flags = f"--input={day}", *([f"--iterations={steps}", "--threads=1"] if steps else [])
        theirs, ours = (_plan(each, date, flags)[1] for each in checkouts)  # which also compiles
        rounds = []
        for number in range(_ROUNDS):
            order = checkouts[::-1] if number % 2 else checkouts
            seconds = {each: _plan(each, date, flags)[0] for each in order}
            rounds.append([seconds[each] for each in checkouts])
        usual = statistics.median(other for other, _ in rounds)
        ratio = statistics.median(this / other for other, this in rounds)
        print(f"| {name} | {steps or 'Default'} | {usual:.2f} | {ratio:.3f} | {theirs == ours} |")


def _plan(checkout: Path, date: str, flags: tuple[str, ...]) -> tuple[float, object]:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "dispatch", "plan", "--date", date, "--out", out, *flags]
        started = time.perf_counter()
        subprocess.run(command, cwd=checkout, check=True, capture_output=True)
        seconds = time.perf_counter() - started
        plan = json.loads(Path(out, date, "plan.json").read_bytes())
    stops = ((route["vehicle"], stop) for route in plan["routes"] for stop in route["stops"])
    return seconds, (plan["cost"], {(id, stop["request"], stop["leg"]) for id, stop in stops})


if __name__ == "__main__":
    main()
