"""What `dispatch forget` removes, and what it leaves."""

import datetime
import errno
import json
import shutil
import sqlite3
import struct
from pathlib import Path

import openpyxl
import polyline
import pytest
from icalendar import Calendar

from dispatch.io.reports import publish
from dispatch.store.locks import IMPORT_LOCK, locked
from dispatch.store.upgrade import open_store
from dispatch.workflows.context import open_context
from dispatch.workflows.forgetting import dates, forget
from dispatch.workflows.inbox import Inbox
from tests.support.databases import on_sqlite
from tests.support.paths import ROOT
from tests.support.roads import StandIn
from tests.workflows.forgetting.clinic_office import (
    HER,
    HER_TRACES,
    MONDAY,
    OTHERS,
    TUESDAY,
    edit,
    traces,
)

HER_NAME = ("--person", "zuleica brandao")
FIGURES = ("distance_km", "cost", "cost_parts", "minutes_out", "rider_minutes", "version")


def plan_json(date=MONDAY):
    return json.loads(Path(f"out/{date}/plan.json").read_bytes())


def figures(date=MONDAY):
    document = plan_json(date)
    stops = [(s["time"], s["request"]) for each in document["routes"] for s in each["stops"]]
    remedies = [(r["kind"], r["rides"]) for each in document["unserved"] for r in each["remedies"]]
    return [document[name] for name in FIGURES], stops, remedies


def cells(sheet, date=MONDAY):
    book = openpyxl.load_workbook(f"out/{date}/plan.xlsx")
    return [cell for row in book[sheet].iter_rows(values_only=True) for cell in row if cell]


def everything():
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


def test_a_person_is_nowhere_in_the_store_or_the_reports_and_all_else_stays(stored, run):
    history, before = run("history"), figures()
    assert {word for each in traces(HER_TRACES, stored).values() for word in each} > {"sabia"}

    said = run("forget", *HER_NAME, "--yes")

    assert traces(HER_TRACES, stored) == {}
    assert "Forgotten. Changed: " in said
    assert ("dead rows" in said) == ("postgres" in stored.url)
    assert (run("history"), figures()) == (history, before)
    assert traces(OTHERS, within="out")[f"out/{MONDAY}/plan.json"] == list(OTHERS)
    columns = "names, requester, phone, notes, origin, department"
    rows = {id: rest for id, *rest in stored.sql(f"SELECT id, {columns} FROM requests")}
    assert rows["R1"] == ["", "Health", "", "", "Forgotten place (-3.735, -38.545)", "Health"]
    assert rows["R3"] == ["Ben Okafor", "Ivo Prates", "555 0202", "", "Sede", "Social"]
    assert rows["R6"][:4] == ["Choir", "Health", "555 0303", "Neighbours of […]"]
    assert sorted(stored.column("SELECT name FROM places")) == [
        *("Casa Azul", "Clinic", "Forgotten place (-3.735, -38.545)", "Sede")
    ]
    assert "forgotten" in run("request", "show", "R1")
    for version in (1, 2):
        run("report", "--date", MONDAY, "--version", version)
    assert figures() == before
    assert traces(HER_TRACES, stored) == {}
    run("request", "edit", "R2", "--purpose", "scan")
    assert stored.column("SELECT old_value FROM changes WHERE new_value = 'scan'") == ["check-up"]


@on_sqlite
def test_the_preview_says_what_matches_and_what_is_out_of_reach_and_changes_nothing(stored, run):
    run("backup", "backups/monday.db")
    Path("out/copy.txt").write_text("Ring Zuleica Brandão")
    shutil.copy(f"out/{MONDAY}/drivers/V1.html", f"out/{MONDAY}/drivers/mine.html")
    Path("out/other.txt").write_text("Ring Mariana")
    before = everything()

    said = run("forget", *HER_NAME)

    assert everything() == before
    for part in (
        "Zuleica Brandão, asked by Health, (85) 98877-6655, zu.b@example.org: 3 requests from",
        "Zuleika Brandão, asked by Health",
        "Shared with others, who stay\n  Zuleica Brandão; Ben Okafor",
        "no home\n  Casa Amarela\n",
        "they are kept\n  Clinic; Sede\n",
        *("requests.csv", "places.csv", "monday.db", "A restore brings it back", "copy.txt"),
        *("Mail that was sent", "add --yes", "mine.html"),
    ):
        assert part in said
    assert "other.txt" not in said
    assert "V1.html" not in said
    assert "vehicles.csv" not in said


def test_by_age_everybody_goes_from_the_old_dates_and_nobody_from_the_others(stored, run):
    history, before, tuesday = run("history"), figures(), plan_json(TUESDAY)

    run("forget", "--older-than", 8, "--yes")

    assert traces([*HER_TRACES, *OTHERS, "hernia"], within=f"out/{MONDAY}") == {}
    assert (
        traces(["zuleika", "Ben Okafor", "Ivo Prates", "555 0202", "hernia", "sabia"], stored) == {}
    )
    assert (run("history"), figures(), plan_json(TUESDAY)) == (history, before, tuesday)
    assert stored.sql(
        "SELECT requester, origin FROM requests WHERE id IN ('R2', 'R9') ORDER BY id"
    ) == [
        ("Health", "Forgotten place (-3.765, -38.505)"),
        ("Health", "Casa Azul"),
    ]
    assert "Nothing personal from before 2027-03-02" in run("forget", "--before", TUESDAY)

    run("forget", "--before", "today", "--yes")

    assert traces([*HER_TRACES, *OTHERS], stored) == {}
    assert run("history") == history
    assert {"Clinic", "Sede"} < set(stored.column("SELECT name FROM places"))
    run("import", "input")
    assert traces([*HER_TRACES, *OTHERS, "hernia"], stored) == {}


def test_without_a_store_the_reports_are_written_again_with_all_that_they_had(in_files, run):
    before, unserved, changes = figures(), cells("Unserved"), cells("Changes")

    said = run("forget", *HER_NAME, "--yes")

    assert traces(HER_TRACES) == {}
    assert "A new plan or a replan brings it back" in said
    assert figures() == before
    assert any("Add a vehicle of 7 seats" in str(each) for each in cells("Unserved"))
    assert [e for e in unserved if "Add a" in str(e)] == [
        e for e in cells("Unserved") if "Add a" in str(e)
    ]
    assert [e for e in changes if "Mariana" in str(e)] == [
        e for e in cells("Changes") if "Mariana" in str(e)
    ]
    assert any("is cancelled" in str(each) for each in cells("Changes"))
    assert traces(OTHERS)[f"out/{MONDAY}/earlier/plan-1.json"] == list(OTHERS)
    events = Calendar.from_ical(Path(f"out/{MONDAY}/calendars/V1.ics").read_bytes()).events
    assert [str(e["summary"]) for e in events if "R4" in e["summary"]] == [
        "Cancelled: V1: R4, Forgotten place (-3.735, -38.545) → Clinic · Open return"
    ]

    run("forget", "--before", "today", "--yes")

    assert traces(OTHERS) == {}
    assert figures() == before


@on_sqlite
@pytest.mark.parametrize("person", ["+55 85 98877 6655", "988776655", "ZU.B@example.org"])
def test_a_phone_or_an_email_finds_the_person_under_every_spelling(stored, run, person):
    run("forget", "--person", person, "--yes")
    assert traces(HER_TRACES, stored) == {}


@on_sqlite
def test_namesakes_and_longer_names_stay(imported, run, clock):
    people = [("Ana", "555 1111"), ("Ana", "555 2222"), ("Ana Maria", ""), ("Mariana", "")]
    people += [("Ben, ANA and Cy", ""), ("Dan", "555 3333 / 555-1111")]
    for number, (names, phone) in enumerate(people):
        trip = "--date", MONDAY, "--depart", f"{8 + number}:00", "--from", "Sede", "--to", "Clinic"
        who = "--names", names, "--phone", phone, "--notes", "Sits by Ana Maria"
        run("request", "add", "--id", f"A{number}", *trip, "--passengers", 3, *who)
    clock("2027-03-10 12:00")
    query = "SELECT names, phone, notes FROM requests WHERE id LIKE 'A%' ORDER BY id"
    note = "Sits by Ana Maria"

    said = run("forget", "--person", "ana")
    assert "Ana, 555 1111: 1 request on 2027-03-01\n  Ana, 555 2222: 1 request" in said
    assert "same person\n  Ana Maria: 1 request" in said

    run("forget", "--person", "5552222", "--keep", "Clinic", "--yes")
    assert imported.sql(query)[:2] == [("Ana", "555 1111", note), ("", "", "")]

    run("forget", "--person", "Ana", "--yes")
    assert imported.sql(query) == [
        *[("", "", "")] * 2,
        ("Ana Maria", "", note),
        ("Mariana", "", note),
        ("Ben and Cy", "", ""),
        ("Dan", "555 3333 / 555-1111", note),
    ]


def test_a_driver_gets_a_pseudonym_and_keeps_the_leave(stored, run, office):
    run("vehicle", "edit", "V1", "--driver", "Nora Quill-Jones")
    run("forget", "--person", "wilbur fenn", "--person", "Otavio Quental", "--yes")
    edit(office, "vehicles", "V2,4", "V2,5")
    run("import", "input")
    said = run("plan", "--date", MONDAY)

    assert traces(["wilbur", "fenn", "otavio", "quental", "hernia"], stored) == {}
    assert "V2: driver away from 13:00 to 19:00" in said
    assert stored.sql("SELECT driver, other_turns, seats FROM vehicles ORDER BY id") == [
        ("Nora Quill-Jones", None, 4),
        ("Nora Quill", "13:00-19:00 Former driver B", 5),
    ]
    assert stored.column("SELECT driver FROM outages") == ["Former driver B"]


@on_sqlite
def test_the_day_goes_on_as_planned_once_the_person_is_home(imported, run, clock, cli):
    run("plan", "--date", TUESDAY)
    clock(f"{TUESDAY} 06:55")
    before = imported.dump()
    assert "goes to or from the home" in run("forget", *HER_NAME, code=1)
    refusal = cli("forget", *HER_NAME, "--yes")
    assert refusal.code == 2
    assert "Nothing was forgotten" in refusal.err
    assert f"--date {TUESDAY}" in refusal.err
    assert imported.dump() == before

    clock(f"{TUESDAY} 09:00")
    run("forget", *HER_NAME, "--yes")

    assert "Nothing changes for anybody." in run("replan")
    assert traces(HER_TRACES, imported) == {}


@on_sqlite
def test_a_coming_trip_stays_booked_and_a_series_from_home_must_end_first(imported, run, clock):
    clock("2027-03-10 12:00")
    trip = "--date", "2027-03-11", "--depart", "9:00", "--to", "Clinic", "--passengers", 1
    trip += "--names", "Zuleica Brandão"
    run("request", "add", "--id", "Once", "--from", "Sede", *trip)
    run("request", "add", "--id", "Often", "--from", "Casa Amarela", "--repeat", "Fri", *trip)
    run("plan", "--date", "2027-03-12")

    assert "dispatch request cancel Often\n" in run("forget", *HER_NAME, code=1)
    run("request", "cancel", "Often")
    assert "dispatch replan --date 2027-03-12" in run("forget", *HER_NAME, code=1)
    run("replan", "--date", "2027-03-12")

    assert "without the name or the phone\n  Once on 2027-03-11" in run(
        "forget", *HER_NAME, "--yes"
    )
    assert imported.statuses()["Once"] == "booked"
    assert traces(HER_TRACES, imported) == {}


def test_a_spreadsheet_that_still_has_the_person_brings_nothing_back(
    stored, run, office, monkeypatch
):
    monkeypatch.setenv("DISPATCH_SYNC", "true")
    monkeypatch.setenv("DISPATCH_INPUT", "input")
    run("forget", *HER_NAME, "--yes")
    statuses = stored.statuses()

    edit(office, "requests", "Ring twice", "Knock")
    run("plan", "--date", MONDAY)  # which imports only what has changed
    assert stored.column("SELECT notes FROM requests WHERE id = 'R2'") == ["Knock"]
    assert (stored.statuses(), traces(HER_TRACES, stored)) == (statuses, {})

    edit(office, "requests", f"{TUESDAY},07:00", f"{TUESDAY},07:15")
    (office.input / "requests.csv").rename(office.input / "march.csv")
    assert "Requests  0 added, 1 changed" in run("import", "input")
    assert (stored.statuses(), traces(HER_TRACES, stored)) == (statuses, {})

    run("forget", "--person", "Ben Okafor", "--yes")
    assert "Requests  0 added, 0 changed" in run("import", "input")
    assert traces([*HER_TRACES, "okafor"], stored) == {}

    office.add("march", f"R20,2027-03-12,08:00,,Casa Amarela,Clinic,1,Health,{HER},Health")
    run("plan", "--date", "2027-03-12")
    assert stored.sql("SELECT id, origin FROM requests WHERE names LIKE 'Z%'") == [
        ("R20", "Casa Amarela")
    ]
    assert plan_json("2027-03-12")["routes"][0]["stops"][0]["place"] == "Casa Amarela"


@on_sqlite
def test_a_run_that_is_cut_off_is_finished_by_the_next(stored, cli, monkeypatch):
    def cut_off(*_, **__):
        raise KeyboardInterrupt

    flags = *HER_NAME, "--person", "Nora Quill", "--yes"
    for module, name in ((publish, "publish"), (forget, "erase_records"), (forget, "compact")):
        with monkeypatch.context() as patch:
            patch.setattr(module, name, cut_off)
            assert cli("forget", *flags).code == 130
        assert name == "compact" or traces(HER_TRACES, stored)
    cli("forget", *flags)

    drivers = "SELECT driver FROM routes WHERE turn = 1 UNION SELECT driver FROM vehicles"
    assert sorted(stored.column(drivers)) == ["Former driver A", "Otávio Quental"]
    assert traces(HER_TRACES, stored) == {}
    assert not list(Path().rglob(".*forgetting*"))


@on_sqlite
def test_a_workbook_that_is_open_is_named_and_done_by_the_next_run(stored, run, monkeypatch):
    replace = Path.replace

    def held(draft, file):
        if file == Path(f"out/{MONDAY}/plan.xlsx"):
            raise OSError(errno.EBUSY, "Busy")
        return replace(draft, file)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", held)
        said = run("forget", *HER_NAME, "--yes", code=1)
    assert "plan.xlsx is open or locked" in said
    assert "run the same command again" in said

    run("forget", *HER_NAME, "--yes")
    assert traces(HER_TRACES, stored) == {}
    assert not list(Path("out").rglob("plan-new.xlsx"))


@on_sqlite
def test_the_files_beside_the_plans_are_edited_too(stored, run):
    run("replay", "--from", MONDAY, "--to", MONDAY)
    Path(f"out/{MONDAY}/.plan.json.{'a' * 32}.part").write_text("Zuleica")
    journal = {"told": [], "unrecorded": [{"log": "R1 · Zuleica Brandão (1) and Mariana Lopes"}]}
    Path(".dispatch-journal.json").write_text(json.dumps(journal))
    book = openpyxl.Workbook()
    book.active.append(["Otávio Quental", "Zuleica Brandão & Co", 12.5])
    book.save("out/usage.xlsx")

    run("forget", *HER_NAME, "--person", "Otávio Quental", "--yes")

    assert traces([*HER_TRACES, "quental"], stored) == {}
    assert "R1 · […] (1) and Mariana Lopes" in Path(".dispatch-journal.json").read_text("utf-8")
    assert [*openpyxl.load_workbook("out/usage.xlsx").active.values] == [
        ("Former driver A", "[…] & Co", 12.5)
    ]


@on_sqlite
@pytest.mark.parametrize("source", [(), ("--input", "input")], ids=["store", "files"])
def test_no_street_path_and_no_cached_drive_leads_to_the_home(imported, run, clock, source):
    def ends():
        paths = [path for each in plan_json(TUESDAY)["routes"] for path in each["paths"] if path]
        return {point for path in paths for point in polyline.decode(path)}

    with StandIn().running() as server:
        run("plan", "--date", TUESDAY, "--travel", server, *source)
    home, key = (-3.73123, -38.54199), -3731234 * 10**9 - 38541987
    assert home in ends()
    clock("2027-03-10 12:00")

    run("forget", *HER_NAME, "--yes")

    assert home not in ends()
    assert (-3.76111, -38.50222) in ends()
    assert traces(["Casa Azul"], within="out")[f"out/{TUESDAY}/map.html"]
    cache = Path("cache/roads-1.db").read_bytes()
    assert struct.pack("<q", key) not in cache
    assert struct.pack(">q", key) not in cache
    assert sqlite3.connect("cache/roads-1.db").execute(
        "SELECT count(*) FROM places"
    ).fetchone() == (3,)


@on_sqlite
def test_no_match_and_bad_input_are_said_and_change_nothing(imported, run, cli):
    before = imported.dump()
    assert 'matches "Zuleica".' in run("forget", "--person", "Zuleica", code=1)
    said = run("forget", "--person", "Choir", "--person", "Nobody", code=1)
    assert 'Nothing matches\n  "Nobody"' in said
    for flags, error in {
        (): "Give --person, or else",
        ("--person", "Ana", "--before", "today"): "Give --person, or else",
        ("--before", "today", "--older-than", 3): "not both",
        ("--before", "tomorrow"): "2027-03-01 is still to come",
        ("--before", "soon"): '"soon" is not a date',
        ("--person", " "): '"" is not a name',
        ("--person", "%"): '"%" is not a name',
        ("--person", "Choir", "--keep", "Klinic"): '"Klinic" is neither a place nor a requester',
    }.items():
        assert error in cli("forget", *flags, "--yes").error
    assert imported.dump() == before


@on_sqlite
@pytest.mark.parametrize("source", [(), ("--input", "input")], ids=["store", "files"])
def test_a_no_show_and_a_relief_driver_go_from_the_overrules(imported, run, clock, source):
    day = "--date", TUESDAY, *source
    run("plan", *day)
    id = next(
        s["request"] for e in plan_json(TUESDAY)["routes"] for s in e["stops"] if s["time"] < "08"
    )
    run("replan", *day, "--now", "07:05", "--no-show", id, "--driver", "V1=Xavier Ulhoa")
    run("replan", *day, "--now", "07:30", "--driver", "V1=Yara Nunes")
    before = figures(TUESDAY)
    clock(f"{TUESDAY} 09:00")
    assert "V1 was last at the home, on 2027-03-02. Wait until 14:00" in run(
        "forget", *HER_NAME, code=1
    )
    clock(f"{TUESDAY} 14:05")

    run("forget", *HER_NAME, "--person", "Xavier Ulhoa", "--yes")

    assert traces([*HER_TRACES, "xavier", "ulhoa"], imported) == {}
    assert figures(TUESDAY) == before
    assert [each["request"] for each in plan_json(TUESDAY)["revision"]["no_shows"]] == [id]
    assert "Nothing changes for anybody." in run("replan", *day)


@pytest.mark.parametrize("parts", [("dispatch.db", "out"), ("out",)], ids=["store", "files"])
def test_what_the_first_release_wrote_is_forgotten_too(run, clock, parts):
    release = ROOT / "tests/data/release-0.1"
    for part in parts:
        (shutil.copytree if part == "out" else shutil.copy)(release / part, part)
    requests = plan_json(TUESDAY)["snapshot"]["requests"]
    private = {each[key] for each in requests for key in ("names", "phone") if key in each}
    km = plan_json(TUESDAY)["distance_km"]
    assert traces(private)
    clock("2028-01-01 12:00")

    said = run("forget", "--before", "today", "--yes")

    assert [file for file in traces(private) if file not in said] == []
    assert all(file.endswith(".bak") for file in traces(private))
    assert plan_json(TUESDAY)["distance_km"] == km


@pytest.mark.parametrize("lock", [datetime.date.fromisoformat(MONDAY), IMPORT_LOCK])
def test_a_plan_or_an_import_at_work_is_not_overtaken(imported, run, cli, clock, monkeypatch, lock):
    Path(f"out/{MONDAY}").mkdir(parents=True)
    clock("2027-03-10 12:00")
    monkeypatch.setattr(dates, "PATIENCE_SECONDS", 0)
    with locked(open_store(imported.url), lock):
        busy = cli("forget", *HER_NAME, "--yes")
    assert busy.code in (1, 2)
    assert "try again when it is done" in busy.out + busy.err
    assert imported.column("SELECT names FROM requests WHERE id = 'R1'") == ["Zuleica Brandão"]


@on_sqlite
def test_an_import_that_has_read_its_files_before_the_forgetting_reads_them_again(
    imported, run, clock
):
    clock("2027-03-10 12:00")
    inbox = Inbox(open_context(Path(), {"input": [Path("input")]}))
    inbox.read(None)
    assert inbox.is_as_read()
    run("forget", *HER_NAME, "--yes")
    assert not inbox.is_as_read()


@pytest.mark.parametrize("whom", [(*HER_NAME, "--person", "Nora Quill"), ("--before", "today")])
@pytest.mark.parametrize("kind", ["stored", "in_files"])
@on_sqlite
def test_closings_and_usage_keep_their_figures(db, request, run, monkeypatch, kind, whom):
    if kind == "in_files":
        monkeypatch.delenv("DISPATCH_DB")
    request.getfixturevalue(kind)
    run("close", "--date", MONDAY, "--result", "R1=no-show", "--reason", "Zuleica Brandão was out")
    period = "--from", MONDAY, "--to", TUESDAY

    def usage():
        run("usage", *period)
        return json.loads(Path("out/usage.json").read_bytes())

    before = usage()
    run("forget", *whom, "--yes")

    assert traces([*HER_TRACES, *(["quill"] if "--person" in whom else [])]) == {}
    edited = json.loads(Path("out/usage.json").read_bytes())
    for after in (edited, usage()):
        assert after | {"drivers": []} == before | {"drivers": []}
        costs = (sorted(each["cost"] for each in one["drivers"]) for one in (after, before))
        assert next(costs) == next(costs)


@on_sqlite
@pytest.mark.parametrize("source", [(), ("--input", "input")], ids=["store", "files"])
def test_the_calls_that_others_are_owed_stay_as_they_were(imported, run, clock, source):
    day = "--date", TUESDAY, *source
    run("plan", *day)
    clock(f"{TUESDAY} 14:05")
    run("replan", *day, "--late", "V1=50")
    run("replan", *day)
    before, changes = run("calls", *day), cells("Changes", TUESDAY)
    assert "Mariana" in before

    run("forget", *HER_NAME, "--yes")

    assert (run("calls", *day), cells("Changes", TUESDAY)) == (before, changes)
    assert traces(HER_TRACES, imported) == {}


@pytest.mark.parametrize("source", [["--input=input"], ["--db=dispatch.db"]])
def test_a_first_name_or_a_surname_alone_goes_from_what_others_typed(run, office, clock, source):
    edit(office, "requests", "Ring twice", "Take Mrs Brandão's bag to Mariana")
    if "--db=dispatch.db" in source:
        run("import", "input")
    run("plan", "--date", MONDAY, *source)
    clock("2027-03-10 12:00")
    run("close", "--date", MONDAY, "--reason=Zuleica was in hospital", *source)
    run("forget", "--person=Zuleica Brandão", "--yes", *source)
    assert "[…] was in hospital" in run("close", "--date", MONDAY, "--history", *source)
    plan = Path(f"out/{MONDAY}/plan.json").read_text(encoding="utf-8")
    assert ("Take Mrs […]'s bag to Mariana" in plan, "Brand" in plan) == (True, False)


def test_a_driver_can_be_forgotten_once_the_days_stops_are_over(in_files, run, clock):
    clock(f"{TUESDAY} 13:00")
    assert "still a driver in the spreadsheet" in run("forget", "--person=Nora Quill", code=1)
    clock(f"{TUESDAY} 20:00")
    run("forget", "--person=Nora Quill", "--yes")
    assert "Nora Quill" not in Path(f"out/{TUESDAY}/plan.json").read_text(encoding="utf-8")
