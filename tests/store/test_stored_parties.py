import datetime
import sqlite3
from pathlib import Path

import psycopg
import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import create_engine

from dispatch.io.records.reader import read_files
from dispatch.store.reading import StoredDay
from dispatch.store.upgrade import MIGRATIONS, open_store
from dispatch.workflows.context import open_context
from dispatch.workflows.freshness import changed_since
from dispatch.workflows.planning import open_archive
from tests.support.databases import on_sqlite

TRIP = "--date=2027-03-02", "--from=Sede", "--to=Fórum", "--passengers=2"
BASICS = "id,date,depart,return,origin,destination,passengers"
ROW = "A,2027-03-02,09:00,11:00,Sede,Fórum,2"
INSERT = "INSERT INTO requests (id, date, depart, origin, destination, passengers, {}) "
INSERT += "VALUES ('A', '2027-03-02', '09:00', 'Sede', 'Fórum', 2, {})"


def day_in(url, day=2):
    with open_store(url).reading() as session:
        return StoredDay(session, datetime.date(2027, 3, day)).read()


def booked(db, id="A"):
    (request,) = (each for each in day_in(db.url).requests if each.id == id)
    return request


def ids(db, day=2):
    return [each.id for each in day_in(db.url, day).requests if not each.id.startswith("R")]


def test_every_column_goes_from_flags_through_an_export_and_back(store, cli):
    rules = "--wheelchairs=1", "--stretchers=1", "--boarding-minutes=7", "--max-ride=40"
    back = "--return=vai ligar 14h", "--return-to=-3.7, -38.5", "--return-vehicle=any"
    others = "--journey=J1", "--share-group=A", "--no-split", "--notes==1+1", "--email=nobody"
    added = cli("request", "add", *TRIP, "--id=A", "--depart=9:00", *rules, *back, *others)
    assert '"nobody" is not an email address' in added.out
    request = booked(store)
    assert (request.will_call, request.return_at, request.split) == (True, 840, False)
    assert (request.needs, request.return_to.longitude) == (("stretcher", "wheelchair"), -38.5)
    listed = " ".join(cli("request", "list").out.split())
    assert "will call 14:00 Sede Fórum 2 stretcher, wheelchair 7 40 J1" in listed
    assert "Split no" in " ".join(cli("request", "show", "A").out.split())
    cli("export")
    assert request in read_files([Path("export.xlsx")]).day(request.date).requests
    assert "0 added, 0 changed" in cli("import", "export.xlsx").out

    assert "split no to empty" in cli("request", "edit", "A", "--default-split").out
    cli("request", "cancel", "A", "--only-return")
    request = booked(store)
    assert (request.will_call, request.return_to, request.return_vehicle) == (False, None, "")


@on_sqlite
def test_a_need_and_its_count_are_each_edited_alone(store, cli):
    cli("request", "add", *TRIP, "--id=A", "--depart=9:00", "--needs=cargo")
    for flag, needs, count, said in [
        ("--wheelchairs=2", "cargo wheelchair", 2, 'wheelchairs empty to "2"'),
        ("--needs=wheelchair", "wheelchair", 2, 'to "wheelchair"'),
        ("--wheelchairs=1", "wheelchair", 1, 'wheelchairs "2" to "1"'),
        ("--wheelchairs=0", "", 0, 'needs "wheelchair" to empty'),
        ("--wheelchairs=2", "wheelchair", 2, ""),
        ("--needs=-", "", 0, 'wheelchairs "2" to empty'),
        ("--needs=cadeirante", "wheelchair", 1, ""),
    ]:
        assert said in cli("request", "edit", "A", flag).out
        assert (" ".join(booked(store).needs), booked(store).wheelchairs) == (needs, count)
    store.sql("UPDATE requests SET needs = NULL")
    assert booked(store).wheelchairs == 0


def test_rows_typed_by_sql_are_read_constrained_and_logged(store, cli):
    for column, value in (("wheelchairs", -1), ("max_ride", 0), ("boarding_minutes", 241)):
        with pytest.raises((sqlite3.IntegrityError, psycopg.IntegrityError), match="in_range"):
            store.sql(INSERT.format(column, value))
    store.sql(INSERT.format("wheelchairs, return_at, split", "1, 'will call', true"))
    request = booked(store)
    assert (request.needs, request.will_call, request.split) == (("wheelchair",), True, True)
    assert cli("request", "edit", "A", "--notes=Gate 2").out.endswith('notes empty to "Gate 2".\n')
    store.sql("UPDATE requests SET wheelchairs = 3, split = false WHERE id = 'A'")
    assert "only 2 passengers" in day_in(store.url).rejected[0].message
    assert "split yes to no" in cli("request", "show", "A").out


@on_sqlite
@pytest.mark.parametrize(
    ("before", "flags", "after", "expected"),
    [
        ("11:00,2,1", ["--wheelchairs=2"], "12:00,2,1", {"wheelchairs": 2}),
        ("11:00,2,1", ["--wheelchairs=2"], "11:00,2,0", {"wheelchairs": 0}),
        ("11:00,2,1", ["--wheelchairs=2"], "11:00,1,1", {"wheelchairs": 1}),
        ("11:00,2,2", ["--needs=-"], "11:00,2,1", {"wheelchairs": 1}),
        ("11:00,2,", ["--return-to=Maranguape"], ",2,", {"return_to": None}),
        ("11:00,2,", ["--wait"], "will call,2,", {"wait": False, "will_call": True}),
        ("11:00,2,", ["--depart=10:00"], "will call 9:30,2,", {"depart": 540}),
        ("11:00,2,", ["--no-split"], "will call,2,", {"split": False}),
    ],
)
def test_an_import_keeps_an_edit_unless_the_two_contradict(
    store, cli, office, before, flags, after, expected
):
    headings = "id,date,depart,origin,destination,return,passengers,wheelchair"
    for cells, edits in ((before, flags), (after, [])):
        office.write("requests", headings, f"A,2027-03-02,09:00,Sede,Fórum,{cells}")
        cli("import", "input")
        assert not edits or cli("request", "edit", "A", *edits).code == 0
    assert {name: getattr(booked(store), name) for name in expected} == expected


@on_sqlite
def test_what_a_return_names_is_not_removed(store, cli):
    cli("vehicle", "add", "V2", "--seats=4", "--base=Sede")
    back = "--return=11:00", "--return-to=maranguape", "--return-vehicle=v2", "--repeat=monthly"
    cli("request", "add", *TRIP, "--id=A", "--depart=9:00", *back)
    assert "still needed by request A" in cli("vehicle", "remove", "V2").error
    assert "still needed by request A" in cli("place", "remove", "Maranguape").error


def test_the_commands_refuse_legs_that_overlap(store, cli):
    first = "--id=A", "--depart=9:00", "--arrive-by=10:00", "--journey=Crew"
    cli("request", "add", *TRIP, *first, "--date=2027-03-16")
    second = "request", "add", *TRIP, "--id=B", "--journey=CREW", "--repeat=fortnightly"
    assert "--journey: In the journey" in cli(*second, "--depart=9:30").error
    assert cli(*second, "--depart=10:30").out.endswith(", and every 2 weeks on Tue.\n")
    assert "overlaps" in cli("request", "edit", "A", "--arrive-by=11:00").error
    assert "cannot wait" in cli("request", "edit", "A", "--return=15:00", "--wait").error
    fit = "fit", *TRIP, "--date=2027-03-16", "--depart=10:30", "--journey=crew"
    assert "overlaps" in cli(*fit).error
    cli("request", "cancel", "B", "--date=2027-03-16")
    assert cli("request", "edit", "A", "--arrive-by=11:00").code == 0
    assert "overlaps" in cli("request", "cancel", "B", "--date=2027-03-16", "--undo").error
    assert ids(store, 16) == ["A"]


@pytest.mark.parametrize("bad", ["2027-03-02,13:00,,Fórum,Nowhere", "someday,13:00,,Fórum,Sede"])
def test_a_stored_journey_waits_for_its_sheets_rejected_row(store, cli, office, bad):
    for rows, expected in (([], ["A"]), ([f"B,{bad},2,j1"], []), ([], ["A"])):
        office.write("requests", f"{BASICS},journey", f"{ROW},J1", *rows)
        cli("import", "input")
        assert ids(store) == expected
        of_store = [each for each in day_in(store.url).rejected if each.file == "table requests"]
        assert ["requests.csv, row 3 is rejected" in r.message for r in of_store] == [True] * len(
            rows
        )


@on_sqlite
def test_a_bad_row_from_sql_holds_back_its_journey(store):
    store.sql(INSERT.format("journey", "'J1'"))
    store.sql(INSERT.format("journey, return_at", "'j1', 'never mind'").replace("'A'", "'B'"))
    assert ids(store) == []


@on_sqlite
def test_columns_that_the_release_ignored_are_no_edit(db, cli, office):
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS))
    with create_engine(f"sqlite:///{db.url}").begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0005")
    headings = f"{BASICS},department,notes,wheelchair,needs"
    rows = {"A": ("yes,", "wheelchair"), "B": ("no,Maca", "maca"), "C": ("no,", "")}
    office.write(
        "requests", headings, *(f"{id}{ROW[1:]},Legal,Gate 2,{rows[id][0]}" for id in rows)
    )
    for id, (_, needs) in rows.items():
        values = f"'11:00', 'Legal', '{needs}', '{(office.input / 'requests.csv').resolve()}'"
        db.sql(
            INSERT.format("return_at, requester, needs, source", values).replace("'A'", f"'{id}'")
        )
    cli("request", "list")
    db.sql("DELETE FROM requests WHERE id = 'C'")
    assert "Requests  0 added, 0 changed, 3 unchanged" in cli("import", "input").out
    assert db.sql("SELECT id, needs, notes, department FROM requests") == [
        ("A", "wheelchair", "Gate 2", "Legal"),
        ("B", "stretcher", "Gate 2", "Legal"),
    ]


@on_sqlite
def test_only_what_drivers_need_outdates_a_plan(store, cli, clock, short_searches):
    cli("plan", "--date=2027-03-02")
    context = open_context(Path(), {})
    for flag, changed in (("--department=Legal", []), ("--notes=Gate 2", ["R1"])):
        cli("request", "edit", "R1", flag)
        archive = open_archive(context, datetime.date(2027, 3, 2))
        assert changed_since(archive, archive.load(), 0) == changed
