"""How long the usage report of a year takes, against that of a month.

Run as `python -m benchmarks.usage DATA_FOLDER [URL]`. One plan of `agency-150` is kept for every
date of a year, in files and in a store: a SQLite file, or else the empty Postgres database named.
"""

import dataclasses
import datetime
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.store import timed
from benchmarks.synthetic import DATE
from dispatch.clock import utc_now
from dispatch.io.records.reader import read_files
from dispatch.io.reports.plan_json import plan_json
from dispatch.io.reports.published_plans import plan_file
from dispatch.io.reports.published_records import CLOSINGS, write_records
from dispatch.io.reports.saving import write_new
from dispatch.model import Plan, Rules
from dispatch.model.closing import Closing, OdometerReading
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from dispatch.store.actuals.closings import save_closing
from dispatch.store.plans import save_plan
from dispatch.store.runs import new_run
from dispatch.store.tables import StoredRequest
from dispatch.store.upgrade import open_store
from dispatch.workflows.accounts.results import trip_result

_YEAR = [datetime.date(2025, 1, 1) + datetime.timedelta(days) for days in range(365)]
_PERIODS = {"month": "2025-01-31", "year": "2025-12-31"}  # with their last dates
_DEPARTMENTS = 20
_NO_SHOWS_A_DAY = 5
_TURNS = 5


def main() -> None:
    """Print the time of the whole command, for a month and for a year."""
    day_folder = Path(sys.argv[1], "days", "agency-150").absolute()
    with tempfile.TemporaryDirectory() as scratch:
        folder, url = Path(scratch), sys.argv[2] if sys.argv[2:] else f"{scratch}/year.db"
        fill(folder, day_folder, url)
        sources = {
            "Files": ("--input", str(day_folder), "--out", "files"),
            "Postgres" if sys.argv[2:] else "SQLite": ("--db", url),
        }
        print("| From | A month, s | A year, s | Year against month |\n| --- | --- | --- | --- |")
        for name, source in sources.items():
            seconds: dict[str, list[float]] = {period: [] for period in _PERIODS}
            for _ in range(_TURNS):
                for period, last in _PERIODS.items():
                    dates = f"--from={_YEAR[0]}", f"--to={last}"
                    seconds[period].append(timed(folder, "usage", *dates, *source))
            month, year = map(statistics.median, seconds.values())
            print(f"| {name} | {month:.2f} | {year:.2f} | {year / month:.1f} |")


def fill(folder: Path, day_folder: Path, url: str) -> None:
    """Keep a year of closed days, in the store and under `files` in the folder."""
    plan, store, out = _plan(day_folder), open_store(url), folder / "files"
    for index, date in enumerate(_YEAR):
        dated = dataclasses.replace(plan, day=dataclasses.replace(plan.day, date=date))
        closing = _closing(plan, index)
        write_new(plan_file(out, date), plan_json(dated))
        write_records(out, date, CLOSINGS, [closing])
        requests = [
            {"id": each.id, "date": date, "depart": "08:00", "passengers": each.passengers}
            | {"origin": "Base 1", "destination": "Site 1", "department": each.department}
            for each in plan.day.requests
        ]
        with store.writing() as session:
            session.connection().execute(StoredRequest.table().insert(), requests)
            save_plan(session, dated, "scheduler", new_run("plan", date))
            save_closing(session, date, closing)


def _plan(day_folder: Path) -> Plan:
    """Return a plan of the day, which is first given departments and drivers."""
    day = read_files([day_folder]).day(datetime.date.fromisoformat(DATE))
    requests = (
        dataclasses.replace(each, department=f"Department {number % _DEPARTMENTS + 1}")
        for number, each in enumerate(day.requests)
    )
    vehicles = (dataclasses.replace(each, driver=f"Driver of {each.id}") for each in day.vehicles)
    day = dataclasses.replace(day, requests=tuple(requests), vehicles=tuple(vehicles))
    return make_plan(day, Rules(cost_per_hour=10), SearchOptions(iterations=20_000), Monitor())


def _closing(plan: Plan, days_before: int) -> Closing:
    """Return a closing with a few no-shows, and a reading for each vehicle that is used."""
    absent = plan.day.requests[:_NO_SHOWS_A_DAY]
    driven = {route.vehicle.id: round(1.3 * route.distance_km) for route in plan.routes}
    return Closing(
        version=1,
        made_at=utc_now(),
        made_by="benchmark",
        results=tuple(trip_result(each, "outbound", "no-show") for each in absent),
        odometers=tuple(
            OdometerReading(vehicle=id, start_km=days_before * km, end_km=(days_before + 1) * km)
            for id, km in driven.items()
        ),
    )


if __name__ == "__main__":
    main()
