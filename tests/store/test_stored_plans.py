import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import dispatch
from dispatch.model import RejectedRow
from dispatch.resources import DEMO_INPUT
from dispatch.store.plans import find_plan, load_plan, save_plan
from dispatch.store.runs import new_run
from dispatch.store.upgrade import open_store
from dispatch.text.language import use_language
from dispatch.text.message import tr, trn
from tests.support.builders import AWKWARD_TEXTS, awkward_plan, day, full_plan, planned
from tests.support.databases import on_sqlite

pytestmark = pytest.mark.usefixtures("short_searches")

DATE = "--date=2027-03-02"
INSERT = "INSERT INTO requests (date, depart, origin, destination, passengers) VALUES "


def cells(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def test_the_store_gives_the_same_plan_as_the_files(db):
    search = {"iterations": 2000, "threads": 1}
    from_files = dispatch.plan_day("2010-03-25", DEMO_INPUT, **search)
    shutil.copytree(DEMO_INPUT, "month")
    Path("dispatch.toml").write_text('input = "month"')
    from_store = dispatch.plan_day("2010-03-25", **search)
    assert (from_store.routes, from_store.version) == (from_files.routes, 1)
    assert from_store.day.requests == from_files.day.requests


def test_planning_again_adds_a_version_and_keeps_the_old(store, cli):
    assert "version 1" in cli("plan", DATE, "--seed=4294967295").out
    cli("request", "cancel", "R1")
    assert "version 2" in cli("plan", DATE, "--max-ride=99").out
    plans = store.sql("SELECT version, served, seed FROM plans ORDER BY version")
    assert plans == [(1, 2, 4294967295), (2, 1, 1)]
    assert store.column("SELECT count(*) FROM assignments") == [4]
    assert store.sql("SELECT version, request, leg, vehicle FROM current_assignments") == [
        (2, "R2", "outbound", "V1")
    ]
    logs = store.column("SELECT log FROM runs JOIN plans ON run = runs.number ORDER BY version")
    assert "2 of 2 requests" in logs[0]
    assert [line.split()[5:8] for line in cli("history").out.splitlines()[1:]] == [
        ["1", "2", "0"],
        ["2", "1", "0"],
    ]


def test_a_report_gives_the_plan_as_it_was(store, cli, office):
    store.sql(INSERT + "('2027-03-02', '09:00', 'Sede', 'Fórum', 9)")
    cli("plan", DATE)
    first = office.plan_json(), cells(office.published / "plan.xlsx")
    for table in ("requests", "places"):
        store.sql(f"DELETE FROM {table}")
    cli("vehicle", "add", "V1", "--update", "--base", "1.5, 2.5", "--seats", 9)
    cli("plan", DATE, "--speed-kmh=50")
    assert office.plan_json()["routes"] == []
    assert "earlier plan than the latest" in cli("report", DATE, "--version=1").out
    assert (office.plan_json(), cells(office.published / "plan.xlsx")) == first


def test_every_part_of_a_plan_comes_back(db):
    store = open_store(db.url)
    for version, plan in enumerate([full_plan(), *map(awkward_plan, AWKWARD_TEXTS)], start=1):
        plan = dispatch.Plan(**vars(plan) | {"version": version})
        with store.writing() as session:
            stored = save_plan(session, plan, "person", new_run("plan"))
        with store.reading() as session:
            assert load_plan(session, session.get(type(stored), stored.number)) == plan


@pytest.mark.parametrize("made_in", ["en", "pt-BR"])
def test_notes_and_rejections_are_worded_in_the_language_shown(db, made_in):
    def worded(language):
        with use_language(language):
            note = trn("{count} row rejected", "{count} rows rejected", 2)
            cause = tr("{file}, sheet {name}", file="a.xlsx", name=tr("Rules"))
            row = RejectedRow(file="a.xlsx", row=2, column="date", message=cause)
        return replace(planned(day([], notes=(note, "Plain {text}"), rejected=(row,))), version=1)

    assert worded("en") != worded("pt-BR")
    with (store := open_store(db.url)).writing() as session:
        save_plan(session, worded(made_in), "person", new_run("plan"))

    def loaded(language):
        with use_language(language), store.reading() as session:
            return load_plan(session, find_plan(session, worded("en").day.date))

    assert [loaded("en"), loaded("pt-BR")] == [worded("en"), worded("pt-BR")]
    # A release stored no codes, and another program may have damaged them.
    for codes in ("NULL", "'[1]'", """'{"notes": [{"code": "{gone}"}], "rejected": []}'"""):
        db.sql(f"UPDATE plans SET message_codes = {codes}")
        assert loaded("en") == loaded("pt-BR") == worded(made_in)


def test_a_note_may_name_a_file_that_the_database_cannot_spell(db):
    note = tr("{file}, sheet {name}", file="a\x00\udc80", name="March")
    with (store := open_store(db.url)).writing() as session:
        save_plan(session, plan := planned(day([], notes=(note,))), "person", new_run("plan"))
    with use_language("pt-BR"), store.reading() as session:
        (loaded,) = load_plan(session, find_plan(session, plan.day.date)).day.notes
        assert loaded == tr("{file}, sheet {name}", file="a\ufffd\ufffd", name="March")


@on_sqlite
def test_a_plan_that_is_not_there_is_named(store, cli):
    assert "no plan for 2027-03-02" in cli("report", DATE).error
    cli("plan", DATE)
    assert cli("report", DATE, "--version=4").error.endswith("no version 4; its latest is 1.")


@on_sqlite
def test_input_plans_apart_from_the_store(store, plan):
    assert plan().code == 0
    assert store.sql("SELECT * FROM plans") == []
    assert "not both" in plan("--db", "other.db").error


def test_another_program_books_and_reads_with_plain_sql(store, cli):
    store.sql(INSERT + "('2027-03-02', '16:00', 'sede', 'forum', 1)")
    store.sql(INSERT + "('2027-03-02', '17:00', 'Sede', 'Fórum', 5)")
    cli("plan", DATE)
    ids = store.column("SELECT id FROM requests WHERE id LIKE 'S-%' ORDER BY depart")
    assert store.sql(f"SELECT pickup FROM current_assignments WHERE request = '{ids[0]}'") == [
        ("16:00",)
    ]
    assert store.sql("SELECT request, reason FROM current_unserved") == [
        (ids[1], "not_enough_seats")
    ]


@pytest.mark.parametrize(
    ("values", "column"),
    [("'soon', 'Sede', 'Fórum'", "depart"), ("'16:00', 'Sede', 'Nowhere'", "destination")],
)
def test_a_bad_row_that_gets_in_does_not_stop_the_day(store, cli, office, values, column):
    store.sql(INSERT + f"('2027-03-02', {values}, 1)")
    store.sql("INSERT INTO vehicles (id, seats, base) VALUES ('V2', 4, 'Nowhere')")
    assert "2 of 2 requests" in cli("plan", DATE).out
    assert [(r["file"], r["row"], r["column"]) for r in office.plan_json()["rejected"]] == [
        ("table requests", 3, column),
        ("table vehicles", 2, "base"),
    ]


@on_sqlite
def test_what_only_sqlite_lets_in_is_rejected_too(store, cli, office):
    store.sql(INSERT + "('2027-03-02', '16:00', 'Sede', 'Fórum', 1.5)")
    store.sql(INSERT + "('2027-03-02', x'ff00', 'Sede', CAST(x'46f372756d' AS TEXT), 1)")
    store.sql("UPDATE requests SET priority = 'high', origin_latitude = 'x' WHERE id = 'R2'")
    assert "1 of 1 request" in cli("plan", DATE).out
    assert len(office.plan_json()["rejected"]) == 3
    assert cli("request", "list").code == cli("export").code == 0


@pytest.mark.parametrize(
    "change",
    [
        "passengers = 0",
        "status = 'maybe'",
        "date = '2027-02-30'",
        "date = '0027-03-02'",
        "id = 'R2'",
        "depart = NULL",
    ],
)
def test_the_database_itself_refuses_nonsense(store, change):
    with pytest.raises(Exception, match=r"constraint|out of range"):
        store.sql(f"UPDATE requests SET {change} WHERE id = 'R1'")


def test_an_export_imports_back_whole(store, cli):
    trip = "request", "add", "--date=2027-03-03", "--passengers=2", "--origin=Sede"
    cli("place", "add", "=1+1", "--latitude=-3.7", "--longitude=-38.5", "--aliases=a, b; c")
    cli("vehicle", "add", "007", "--seats=8", "--base=-3.7, -38.6", "--cost-per-km=1,5")
    cli("vehicle", "add", "007", "--update", "--shift-start=20:00", "--shift-end=4:00")
    cli(*trip, "--destination=c", "--depart=22:00", "--return=25:30", "--phone=0851234")
    cli(*trip, "--destination=-3.712345, -38.54321", "--depart=9:00", "--priority=2.5")
    cli("request", "cancel", "R2")
    assert cli("export").out == "Wrote export.xlsx: 4 requests, 2 vehicles, 4 places.\n"
    assert "Rejected" not in cli("import", "export.xlsx", "--db=copy.db").out
    assert cli("import", "export.xlsx").out.startswith("Nothing has changed")
    cli("export", "copy.xlsx", "--db=copy.db")
    for name, rows in cells("export.xlsx").items():
        assert sorted(cells("copy.xlsx")[name], key=str) == sorted(rows, key=str)
    assert "--force" in cli("export").error
