"""An office along one straight road, whose places are named for their kilometre."""

import json
import math
import shutil
from pathlib import Path

import pytest

from dispatch.travel.globe import EARTH_RADIUS_KM
from tests.support.databases import PostgresDatabase, SqliteDatabase

REQUESTS = "id,date,depart,return,origin,destination,passengers,department,status"
TWO_TRIPS = (
    "R1,2027-03-02,08:00,11:00,K0,K10,2,Legal,",
    "R2,2027-03-02,14:00,,K0,K20,1,Health,",
)
SUMMED = ("trips", "riders", "no_shows", "late_cancels", "cancelled", "missed", "not_called")
SUMMED += ("distance_km", "empty_km", "odometer_km", "hours", "cost")


class RoadOffice:
    """Runs commands on 2 March 2027, unless they name a date. `db` is None without a store."""

    def __init__(self, office, cli, db):
        self.write, self._cli, self.db = office.write, cli, db
        places = (f"K{km},{math.degrees(km / EARTH_RADIUS_KM)!r},1" for km in (0, 5, 10, 20, 30))
        office.write("places", "name,latitude,longitude", *places)
        self.book(*TWO_TRIPS)
        office.write("vehicles", "id,seats,base,driver", "V1,4,K0,Ana")

    def book(self, *rows, headings=REQUESTS):
        self.write("requests", headings, *rows)

    def run(self, command, *flags):
        has_date = command == "usage" or any(each.startswith("--date") for each in flags)
        if self.db and command in ("plan", "replan"):
            assert self._cli("import", "input").code == 0
        source = () if self.db else ("--input=input",)
        return self._cli(command, *(() if has_date else ["--date=2027-03-02"]), *source, *flags)

    def do(self, command, *flags):
        run = self.run(command, *flags)
        assert (run.code, run.err) == (0, "")
        return run.out

    def usage(self, *flags):
        """usage.json for March, once each breakdown is seen to add up."""
        self.said = self.do("usage", "--from=2027-03-01", "--to=2027-03-31", *flags)
        usage = json.loads(Path("out/usage.json").read_text(encoding="utf-8"))
        for breakdown in "departments", "vehicles", "drivers", "days":
            of_requests = ("requests", "refused") if breakdown in ("departments", "days") else ()
            for name in *SUMMED, *of_requests:
                assert round(sum(row[name] for row in usage[breakdown]), 6) == usage[name], name
        assert round(sum(usage["cost_parts"].values()), 6) == usage["cost"]
        return usage

    def by(self, breakdown, *names):
        """The figures of these names, for each row of a breakdown."""
        rows = self.usage()[breakdown]
        found = {row.get("name") or row["date"]: [row[name] for name in names] for row in rows}
        return {key: each[0] if len(names) == 1 else tuple(each) for key, each in found.items()}


@pytest.fixture
def road(request, office, cli, clock, monkeypatch, migrated_sqlite):
    """Without a store, unless it is given "sqlite" or "postgres". It is the day after."""
    db = None
    if (kind := getattr(request, "param", "files")) == "sqlite":
        db = SqliteDatabase(shutil.copy(migrated_sqlite, "dispatch.db"))
    elif kind == "postgres":
        db = PostgresDatabase(request.getfixturevalue("postgres"))
    if db:
        monkeypatch.setenv("DISPATCH_DB", db.url)
    monkeypatch.setenv("DISPATCH_ITERATIONS", "300")
    monkeypatch.setenv("DISPATCH_SPEED_KMH", "61")  # a kilometre a minute, once rounded up
    monkeypatch.setenv("DISPATCH_STOP_MINUTES", "0")
    clock("2027-03-03 12:00")
    return RoadOffice(office, cli, db)
