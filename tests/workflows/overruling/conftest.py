import json
from pathlib import Path

import pytest

from tests.support.office import PLACES, REQUEST_HEADINGS

DATE = "--date=2027-03-02"
HEADINGS = f"{REQUEST_HEADINGS},names,vehicle,wait,wheelchairs,journey"


class Desk:
    """The office's day, as a dispatcher sees it. Sede to Fórum takes 17 minutes."""

    def __init__(self, cli, office):
        self.cli, self.office = cli, office
        office.write("places", PLACES, "Escola,-3.72,-38.56")
        self.fleet("V1,4,Sede,Ana", "V2,4,Sede,Ben", "Bus,8,Sede,Caio")

    def fleet(self, *rows, more=""):
        self.office.write("vehicles", f"id,seats,base,driver{more}", *rows)

    def book(self, *rows):
        """Each row has an id, and then the cells after the date."""
        dated = (row.replace(",", ",2027-03-02,", 1) for row in rows)
        self.office.write("requests", HEADINGS, *dated)

    def plan(self, *rows):
        self.book(*rows)
        assert self.cli("plan", DATE).code == 0

    def replan(self, now, *flags):
        result = self.cli("replan", DATE, f"--now={now}", "--iterations=500", *flags)
        assert result.code == 0, result.err
        return result.out

    def refused(self, now, *flags):
        """The error of a replan that must leave the plan as it is."""
        before = self.json
        result = self.cli("replan", DATE, f"--now={now}", "--iterations=500", *flags)
        assert (result.code, self.json) == (2, before), result.out
        return result.err.removeprefix("Error: ")

    @property
    def json(self):
        return json.loads(Path("out/2027-03-02/plan.json").read_bytes())

    def rides(self, id):
        """A request's pickups in order of time, each as "V1 09:00"."""
        stops = ((route["vehicle"], s) for route in self.json["routes"] for s in route["stops"])
        own = [(s["time"], v) for v, s in stops if (s["request"], s["action"]) == (id, "pickup")]
        return [f"{vehicle} {time}" for time, vehicle in sorted(own)]

    def vehicles(self, id):
        return [ride.split()[0] for ride in self.rides(id)]

    def times(self, id):
        return [ride.split()[1] for ride in self.rides(id)]

    @property
    def flags(self):
        flags = self.json["revision"]["flags"]
        return [(each["kind"], each["request"] or each["vehicle"]) for each in flags]


@pytest.fixture
def desk(cli, office, monkeypatch, short_searches):
    """Without a store."""
    monkeypatch.setenv("DISPATCH_INPUT", "input")
    return Desk(cli, office)


@pytest.fixture
def stored_desk(desk, db):
    return desk


@pytest.fixture(params=["files", "store"])
def any_desk(request, desk, monkeypatch):
    if request.param == "store":
        monkeypatch.setenv("DISPATCH_DB", "dispatch.db")
    return desk
