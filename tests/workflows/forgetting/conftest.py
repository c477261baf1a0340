import shutil

import pytest

from tests.support.databases import SqliteDatabase
from tests.workflows.forgetting.clinic_office import MONDAY, TUESDAY, edit, fill


@pytest.fixture
def run(cli, clock, short_searches, office):
    """Runs a command that must succeed, in the clinic's office, and gives what it printed."""
    fill(office)
    clock("2027-02-28 12:00")

    def run(*arguments, code=0):
        done = cli(*arguments)
        assert done.code in ((0, 3) if code == 0 else (code,)), done.out + done.err
        return done.out

    return run


@pytest.fixture
def imported(db, run, migrated_sqlite):
    if isinstance(db, SqliteDatabase):
        shutil.copy(migrated_sqlite, db.url)
    run("import", "input")
    return db


@pytest.fixture
def stored(imported, run, office, clock):
    """A store after two days with edits, a cancellation and a breakdown."""
    run("plan", "--date", MONDAY)
    edit(
        office,
        "requests",
        "08:00,10:00,Casa Amarela,Clinic,1,Health,Zuleica",
        "08:00,10:00,Casa Amarela,Clinic,1,Health,Zuleika",
    )
    edit(office, "places", "-3.731234,-38.541987", "-3.731239,-38.541988")
    run("import", "input")
    run("request", "edit", "R1", "--notes", "Gate code Q471")
    run("request", "cancel", "R4")
    run("replan", "--date", MONDAY, "--now", "08:05", "--out-of-service", "V1")
    run("plan", "--date", TUESDAY)
    clock("2027-03-10 12:00")
    return imported


@pytest.fixture
def in_files(run, office, clock, monkeypatch):
    """The same days without a store."""
    monkeypatch.setenv("DISPATCH_INPUT", "input")
    edit(office, "requests", "Beco do Sabiá 9", "Sede")
    run("plan", "--date", MONDAY)
    edit(office, "requests", f"R4,{MONDAY}", "R4,2027-02-01")
    run("replan", "--date", MONDAY, "--now", "08:05", "--late", "V1=20")
    run("plan", "--date", TUESDAY)
    clock("2027-03-10 12:00")
