import json
from pathlib import Path

import pytest

from tests.travel.towns import at, spot, write_towns

HEADINGS = "id,date,depart,return,origin,destination,passengers,names"


class Town:
    """An office on the generated extract, with or without a store."""

    def __init__(self, office, cli):
        self.office, self.cli = office, cli
        self.places()

    def places(self, *rows):
        """Each row is a name, an address, and a spot or None."""
        lines = (
            '"{}","{}",{},{}'.format(name, address, *(at(*where) if where else ("", "")))
            for name, address, where in [("Sede", "", (0, 0)), *rows]
        )
        self.office.write("places", "name,address,latitude,longitude", *lines)

    def book(self, *origins, back=""):
        rows = (
            f'R{n},2027-03-02,{8 + n}:00,{back},"{origin}",Sede,1,{name}'
            for n, (origin, name) in enumerate(zip(origins, NAMES, strict=False), 1)
        )
        self.office.write("requests", HEADINGS, *rows)

    def run(self, command, *flags):
        run = self.cli(command, "--date", self.office.date, *flags)
        assert run.code == 0, run.err
        return run.out

    def correct(self, name, east, north):
        latitude, longitude = at(east, north)
        flags = "--update", "--latitude", latitude, "--longitude", longitude
        assert self.cli("place", "add", name, *flags).code == 0

    def planned(self, command="plan", *flags):
        """Returns the spot and the precision of each place that a new plan has, by name."""
        self.said = self.run(command, *flags)
        places = json.loads((self.office.published / "plan.json").read_bytes())["snapshot"][
            "places"
        ]
        return {
            each["name"]: (*spot(each["latitude"], each["longitude"]), each.get("precision"))
            for each in places
            if each["name"] != "Sede"
        }


NAMES = "Ana Lima", "Bo Chen", "Cy Dow", "Di Eke", "Ed Fox", "Flo Gil"


@pytest.fixture
def in_files(office, cli, short_searches):
    write_towns(Path("town.osm.pbf"))
    Path("dispatch.toml").write_text('input = "input"\ntravel = "town.osm.pbf"\n')
    return Town(office, cli)


@pytest.fixture
def in_store(in_files, db):
    return in_files


@pytest.fixture(params=["files", "store"])
def town(request, in_files, monkeypatch):
    if request.param == "store":
        monkeypatch.setenv("DISPATCH_DB", "dispatch.db")
    return in_files
