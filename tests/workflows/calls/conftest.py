import datetime
import shutil
from pathlib import Path

import pytest

from dispatch.workflows.calls.listing import list_calls
from dispatch.workflows.context import open_context
from tests.support.databases import PostgresDatabase
from tests.support.nights import settle

HEADINGS = "id,date,depart,return,origin,destination,passengers,names,phone,email,journey"
ROWS = {
    "R1": "R1,2027-03-02,08:30,11:00,Sede,Fórum,2,Rita,555 0101,rita@example.org,",
    "R2": "R2,2027-03-02,14:00,,Fórum,Sede,6,Sam,555 0102,sam@example.org,",
    "R3": "R3,2027-03-02,16:00,,Sede,Fórum,1,Tom,555 0103,,",
}


class Desk:
    """An office with a car and a van, whose sheets the commands read by its settings."""

    def __init__(self, office, cli):
        self.office, self.cli, self.rows = office, cli, dict(ROWS)
        self.fleet("V1,4,Sede,Ana,AAA-1,06:00,18:00", "V2,6,Sede,Ben,BBB-2,13:00,15:30")
        self.book()

    def fleet(self, *rows, headings="id,seats,base,driver,plate,shift_start,shift_end"):
        self.office.write("vehicles", headings, *rows)
        settle(self.office.input)

    def book(self, *rows):
        self.rows |= {row.split(",")[0]: row for row in rows}
        self.office.write("requests", HEADINGS, *self.rows.values())
        settle(self.office.input)

    def edit(self, id, old, new):
        assert old in self.rows[id]
        self.book(self.rows[id].replace(old, new))

    def cancel(self, id):
        del self.rows[id]
        self.book()

    def run(self, command, *flags):
        result = self.cli(command, f"--date={self.office.date}", *flags)
        assert result.code == 0, result
        return result

    def move(self, id, old, new):
        self.edit(id, old, new)
        return self.run("replan")

    def calls(self, date=datetime.date(2027, 3, 2)):
        (listing,) = list_calls(open_context(Path(), {}), date)
        return listing.calls

    def parties(self):
        return {e.label: e.sentence for e in self.calls() if e.contact.role == "party"}

    def drivers(self):
        return {e.who: e.sentence for e in self.calls() if e.contact.role == "driver"}


@pytest.fixture(params=["files", "sqlite"])
def desk(request, office, cli, clock, short_searches, monkeypatch, migrated_sqlite):
    """On the eve of its day, and as yet without a plan."""
    monkeypatch.setenv("DISPATCH_INPUT", "input")
    if request.param == "sqlite":
        monkeypatch.setenv("DISPATCH_DB", str(shutil.copy(migrated_sqlite, "dispatch.db")))
    elif request.param == "postgres":
        monkeypatch.setenv("DISPATCH_DB", PostgresDatabase(request.getfixturevalue("postgres")).url)
    monkeypatch.setenv("DISPATCH_SYNC", "true")
    return Desk(office, cli)
