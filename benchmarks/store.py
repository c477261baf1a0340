"""Whether planning a day slows as the store grows.

Run as `python -m benchmarks.store [URL URL]`. The two stores are SQLite files, or else the two
empty Postgres databases named. They take turns at `dispatch plan`, each in a process of its own.
"""

import datetime
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.synthetic import write_day
from dispatch.store.tables import StoredRequest
from dispatch.store.upgrade import open_store

_SIZES = (500, 500_000)
_REQUESTS_A_DAY = 50
_TURNS = 9


def main() -> None:
    """Print the time to plan one day from a small store and from a large one."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_day(folder, _REQUESTS_A_DAY)
        urls = sys.argv[1:] or [str(folder / f"{size}.db") for size in _SIZES]
        stores = dict(zip(_SIZES, urls, strict=True))
        dates = {size: _fill(folder, url, size) for size, url in stores.items()}
        seconds: dict[int, list[float]] = {size: [] for size in _SIZES}
        for _ in range(_TURNS):
            for size, url in stores.items():
                flags = f"--date={dates[size]}", "--iterations=1000"
                seconds[size].append(timed(folder, "plan", "--db", url, *flags))
    print("| Requests stored | Time, against the smaller | Median seconds |\n| --- | --- | --- |")
    medians = {size: statistics.median(each) for size, each in seconds.items()}
    for size, median in medians.items():
        print(f"| {size:,} | {median / medians[_SIZES[0]]:.2f} | {median:.2f} |")


def _fill(folder: Path, url: str, size: int) -> datetime.date:
    """Copies the imported day to the dates before it, and returns its own."""
    timed(folder, "import", ".", "--db", url)
    table = StoredRequest.table()
    with open_store(url).writing() as session:
        connection = session.connection()
        columns = [column for column in table.c if column.name != "number"]
        day = connection.execute(table.select().with_only_columns(*columns)).mappings().all()
        date: datetime.date = day[0]["date"]
        for back in range(1, size // len(day)):
            earlier = date - datetime.timedelta(days=back)
            connection.execute(table.insert(), [{**row, "date": earlier} for row in day])
    return date


def timed(folder: Path, *arguments: str) -> float:
    """Return the seconds that a command of Dispatch takes, in a process of its own."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "dispatch", *arguments]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


if __name__ == "__main__":
    main()
