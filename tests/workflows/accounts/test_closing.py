import datetime
import shutil
import threading
from pathlib import Path

import pytest

from dispatch.io.cells.closing import parse_odometer, parse_result
from dispatch.io.cells.text import CellError
from dispatch.io.reports.text.closing import describe_dates
from dispatch.workflows import planning
from dispatch.workflows.accounts.closing import CloseOptions, close_day
from dispatch.workflows.context import open_context
from dispatch.workflows.store_archive import StoreArchive
from tests.support.databases import SqliteDatabase
from tests.support.nights import Scheduler
from tests.workflows.accounts.conftest import TWO_TRIPS

everywhere = pytest.mark.parametrize("road", ["files", "sqlite", "postgres"], indirect=True)
both_ways = pytest.mark.parametrize("road", ["files", "sqlite"], indirect=True)
stored = pytest.mark.parametrize("road", ["sqlite"], indirect=True)

DATE = datetime.date(2027, 3, 2)
NEVER_CLOSED = "2027-03-02 has never been closed.\n"


@everywhere
def test_a_day_is_closed_corrected_and_keeps_its_record(road, clock, monkeypatch):
    monkeypatch.setenv("LOGNAME", "nora")
    road.do("plan")
    assert road.do("close", "--result=r1:Return=No Show", "--odometer=v1=12,300-12,375") == (
        "Closed Tuesday 2027-03-02, by version 1 of its plan\n"
        "  Done      2 trips, 3 riders\n"
        "  No-show   R1:return\n\n"
        "Odometers\n"
        "  V1, 12,300 to 12,375: 75.0 km\n"
    )
    for flags in (), ("--result=R1:return=ns", "--odometer=V1=12300-12375", "--reason=again"):
        assert "is closed already, and nothing has changed" in road.do("close", *flags)
    clock("2027-03-04 09:00")
    said = road.do("close", "--result=R2=missed", "--reason=The driver's word")
    assert "No-show   R1:return" in said
    assert said.endswith("75.0 km\n\nCorrections\n  R2, outbound: missed (was done)\n")
    road.do("close", "--result=R1=planned", "--odometer=V1=none")
    assert road.do("close", "--history").splitlines() == [
        "2027-03-03 12:00  closed by nora, with version 1 of the plan",
        "  R1, return: no-show (was done)",
        "  Odometer of V1: 12,300 to 12,375",
        "2027-03-04 09:00  corrected by nora: The driver's word",
        "  R2, outbound: missed (was done)",
        "2027-03-04 09:00  corrected by nora",
        "  R1, return: done (was no-show)",
        "  Odometer of V1: not recorded (was 12,300 to 12,375)",
    ]
    assert road.by("days", "closed", "trips", "missed") == {"2027-03-02": (True, 2, 1)}


@both_ways
def test_a_closed_day_is_not_replanned_until_it_is_reopened(road):
    road.do("plan")
    assert road.run("close", "--reopen").error == "2027-03-02 is not closed."
    road.do("close", "--result=R2=no-show")
    for command in ["plan"], ["replan", "--now=12:00"]:
        assert road.run(*command).error.startswith("2027-03-02 is closed")
    assert "no longer count" in road.do("close", "--reopen", "--reason=Wrong date")
    assert road.by("days", "closed", "no_shows") == {"2027-03-02": (False, 0)}
    road.do("replan", "--now=12:00")
    assert "by version 2 of its plan\n  Done      3 trips" in road.do("close")
    assert ": Wrong date\n" in road.do("close", "--history")


@both_ways
def test_a_mistake_gets_a_clear_error_and_records_nothing(road):
    road.book(*TWO_TRIPS, "R3,2027-03-02,09:00,,K0,K10,9,,")
    assert road.run("close").error.startswith("There is no plan of 2027-03-02")
    assert not Path("out").exists()
    road.do("plan")
    errors = {
        "--date=2027-03-04": "2027-03-04 has not come yet",
        "--date=2027-03-01": "There is no plan of 2027-03-01",
        "--result=R12=done": 'has no request "R12"; did you mean',
        "--result=R2:return=done": "R2 has no return",
        "--result=R2:home=done": "write R2:outbound or R2:return",
        "--result=R2=gone": '"gone" is not a result',
        "--result=R2": "should be like R7=no-show",
        "--result=R2=done,R3=done": "repeat --result for each",
        "--result=R3=no-show": "R3 is unserved in the plan",
        "--result=r1=missed": "is given two different results",
        "--odometer=V9=1-2": 'no vehicle "V9"',
        "--odometer=V1=100": "is not a start and an end",
        "--odometer=V1=1-inf": '"inf" is not a number',
        "--odometer=V1/2=1-2": "V1 has no turn 2",
        "--reopen": "Give --reopen or --history alone",
    }
    for flag, error in errors.items():
        assert error in road.run("close", "--result=R1=no-show", flag).error
    assert road.do("close", "--history") == NEVER_CLOSED


def test_plans_in_files_are_closed_and_counted_without_their_input(road, cli):
    road.do("plan")
    assert cli("close", "--date=2027-03-02", "--reason=caf\udce9\n\x1b[2J").code == 0
    assert cli("close", "--date=2027-03-02", "--history").out.endswith(": caf? \\x1b[2J\n")
    assert "1 day, 1 closed" in cli("usage").out


@stored
def test_a_closing_that_was_spoilt_by_sql_is_named(road):
    road.do("plan")
    road.do("close", "--result=R2=missed")
    road.db.sql("UPDATE trip_results SET result = 'lost'")
    assert road.run("usage").error.startswith("Closing 1, of 2027-03-02, was edited")


def test_a_day_under_way_is_closed_only_by_force(road, clock):
    road.book(*TWO_TRIPS, "R3,2027-03-02,09:00,will call,K0,K5,1,,")
    road.do("plan")
    clock("2027-03-02 14:10")
    assert "the plan has work for V1 until 14:40" in road.run("close").err
    clock("2027-03-02 15:00")
    run = road.run("close")
    assert (run.code, "R3 may still ring" in run.err, "--force" in run.err) == (2, True, True)
    assert road.do("close", "--history") == NEVER_CLOSED
    assert "give --result R3:return=done" in road.do("close", "--force")
    assert "Corrected" in road.do("close", "--result=R3:return=done")


def test_last_nights_shift_must_be_over(road, clock):
    road.write("vehicles", "id,seats,base,shift_start,shift_end", "V1,4,K0,20:00,04:00")
    road.book("R1,2027-03-02,23:30,01:00,K0,K10,1,Legal,")
    road.do("plan")
    clock("2027-03-03 00:30")
    assert "until 01:10 (+1)" in road.run("close").err
    clock("2027-03-03 01:30")
    road.do("close")
    assert road.by("days", "trips", "distance_km") == {"2027-03-02": (2, 20)}


@both_ways
@pytest.mark.parametrize("then", [["replan", "--now=13:00"], ["plan"]])
def test_a_request_that_has_left_the_plan_can_be_a_late_cancel(road, then):
    road.do("plan")
    road.book(TWO_TRIPS[0], f"{TWO_TRIPS[1]}cancelled")
    road.do(*then)
    assert "Late cancel R2\n" in road.do("close", "--result=r2=late-cancel")
    assert road.by("departments", "late_cancels", "cost") == {"Legal": (0, 20), "Health": (1, 0)}
    road.book(TWO_TRIPS[0])
    assert "not recorded (was late cancel)" in road.do("close", "--result=R2=planned")
    assert road.usage()["requests"] == 1


@stored
def test_a_request_cancelled_before_any_plan_can_be_a_late_cancel(road, cli):
    cli("import", "input")
    assert cli("request", "cancel", "R2").code == 0
    road.do("plan")
    road.do("close", "--result=R2=late-cancel")
    assert road.by("departments", "late_cancels") == {"Legal": 0, "Health": 1}


def test_an_id_may_hold_a_colon_or_an_equals_sign(road):
    road.book("A:return,2027-03-02,08:00,11:00,K0,K10,1,,", "B=1,2027-03-02,14:00,,K0,K10,1,,")
    road.do("plan")
    said = road.do("close", "--result=a:return=missed", "--result=B=1=no-show")
    assert "No-show   B=1\n  Missed    A:return\n" in said


def test_a_legs_result_prevails_over_its_requests(road):
    road.do("plan")
    said = road.do("close", "--result=R1:out=done", "--result=R1=cancelled")
    assert "Cancelled R1:return\n" in said


def test_an_odometer_far_from_the_plan_is_recorded_with_a_question(road):
    road.do("plan")
    said = road.do("close", "--odometer=V1=1000-1200")
    assert "200.0 km, far from the plan's 60.0 km; 44 km to 118 km was expected" in said
    assert road.usage()["questioned_odometers"] == [{"date": "2027-03-02", "vehicle": "V1"}]
    assert "in question: V1 on 2027-03-02" in road.said
    said = road.do("close", "--odometer=V1=1000-1200", "--force")
    assert "1,000 to 1,200 (was 1,000 to 1,200, in question)" in said
    said = road.do("close", "--odometer=V1=1000-1200")
    assert ("nothing has changed" in said, "Questions" in said) == (True, False)
    assert road.usage()["questioned_odometers"] == []
    assert "far from the plan" in road.run("close", "--odometer=V1=1000-10200").err
    assert "far from the plan" in road.do("close", "--odometer=V1=1000-1020")
    assert "Questions" not in road.do("close", "--odometer=V1=1000-1090")


@everywhere
def test_an_odometer_that_runs_backwards_is_refused(road):
    road.book(*(f"R{day},2027-03-0{day},08:00,,K0,K10,1,," for day in (1, 2)))
    road.do("plan", "--date=2027-03-01")
    road.do("plan")
    run = road.run("close", "--odometer=V1=1020-1000")
    assert (run.code, "V1, 1,020 to 1,000: It runs backwards" in run.err) == (2, True)
    road.do("close", "--odometer=V1=1000-1020")
    run = road.run("close", "--date=2027-03-01", "--odometer=V1=990-1010")
    assert "it ends above 1,000, where V1 on 2027-03-02 started" in run.err
    road.do("close", "--date=2027-03-01", "--odometer=V1=980-1000")
    run = road.run("close", "--odometer=V1=900-925")
    assert "it starts below 1,000, where V1 on 2027-03-01 ended" in run.err
    assert "It starts 9,000 km above 1,000" in road.do("close", "--odometer=V1=10000-10025")
    # A new odometer was fitted, which cannot say how far the vehicle went.
    assert "the plan's distance counts" in road.do("close", "--odometer=V1=1000-8", "--force")
    assert road.by("days", "distance_km", "odometer_km")["2027-03-02"] == (20, 0)


@stored
def test_readings_are_typed_in_the_offices_unit_and_stored_in_km(road, monkeypatch):
    monkeypatch.setenv("DISPATCH_DISTANCE_UNIT", "miles")
    road.do("plan")
    assert "V1, 1,000 to 1,050: 50.0 mi" in road.do("close", "--odometer=V1=1,000-1,050 mi")
    (row,) = road.db.sql("SELECT vehicle, turn, start_km, end_km FROM odometer_readings")
    assert row == ("V1", 0, pytest.approx(1609.344), pytest.approx(1689.8112))
    assert road.usage()["distance_km"] == 80.467
    assert "50.0 mi" in road.said


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("12300-12380", (12_300, 12_380)),
        ("12,300 - 12,380.5", (12_300, 12_380.5)),
        ("12.300\N{EN DASH}12.380,5", (12_300, 12_380.5)),
        ("1 012 300 to 1'012'380 km", (1_012_300, 1_012_380)),
        ("1,23,400..1,23,456", (123_400, 123_456)),
        ("990,5-1.010", (990.5, 1_010)),
        ("012300-012380", (12_300, 12_380)),
        ("0-0", (0, 0)),
        ("none", None),
    ],
)
def test_readings_are_written_in_the_usual_ways(text, ends):
    assert parse_odometer(text) == ends


@pytest.mark.parametrize("text", ["-5-10", "5-", "1-2-3", "1,2,3-4", "1-1e99", "nan-1", "5-9 mi"])
def test_other_readings_are_errors(text):
    with pytest.raises(CellError):
        parse_odometer(text)


def test_results_are_written_in_the_usual_ways():
    texts = "Completed", "NO_SHOW", "não compareceu", "late cancellation", "canceled", "as planned"
    codes = "done", "no-show", "no-show", "late-cancel", "cancelled", None
    assert tuple(map(parse_result, texts)) == codes


def test_a_plan_that_was_being_made_does_not_replace_that_of_a_closed_day(road, monkeypatch):
    road.do("plan")
    before, search = Path("out/2027-03-02/plan.json").read_bytes(), planning.search

    def close_meanwhile(context, *arguments, **options):
        close_day(context, DATE, CloseOptions())
        return search(context, *arguments, **options)

    monkeypatch.setattr(planning, "search", close_meanwhile)
    road.book(TWO_TRIPS[0])
    assert "2027-03-02 was closed during the search" in road.run("plan").error
    assert Path("out/2027-03-02/plan.json").read_bytes() == before


@pytest.mark.parametrize("road", ["sqlite", "postgres"], indirect=True)
def test_a_close_waits_for_whoever_is_planning_the_date(road):
    road.do("plan")
    context = open_context(Path(), {})
    archive = StoreArchive(context, DATE)
    closer = threading.Thread(target=close_day, args=(context, DATE, CloseOptions()))
    with archive.locking():
        closer.start()
        closer.join(0.4)
        assert not archive.closings()
    closer.join()
    assert len(archive.closings()) == 1


@stored
def test_the_scheduler_and_status_leave_a_closed_day_alone(road, cli, clock, monkeypatch):
    monkeypatch.setenv("DISPATCH_INPUT", "input")
    road.do("plan")
    clock("2027-03-02 06:00")
    road.do("close", "--force")
    road.book(*TWO_TRIPS, "R3,2027-03-02,16:00,,K0,K10,1,,")
    assert "changes" not in cli("status").out
    cli("import", "input")
    monkeypatch.delenv("DISPATCH_INPUT")
    assert Scheduler("UTC").at("2027-03-02 06:01").runner.failures == 0
    assert road.db.column("SELECT version FROM plans") == [1]
    status = cli("status")
    assert (status.code, "version 1, 2 of 2 served, closed\n" in status.out) == (0, True)


@stored
def test_status_names_the_days_left_open(road, cli, clock):
    road.book(*(f"R{day},2027-03-0{day},08:00,,K0,K10,1,," for day in (1, 2, 3)))
    for day in 1, 2, 3:
        road.do("plan", f"--date=2027-03-0{day}")
    status = cli("status")
    assert (status.code, "Left open 2027-03-01, 2027-03-02. Close" in status.out) == (0, True)
    road.do("close")
    road.do("close", "--date=2027-03-01")
    assert "Left open" not in cli("status").out
    road.do("close", "--reopen")
    assert "Left open 2027-03-02. " in cli("status").out


def test_hundreds_of_dates_are_named_in_a_line():
    dates = [DATE + datetime.timedelta(days) for days in range(400)]
    assert describe_dates(dates) == (
        "400 days since 2027-03-02, the latest "
        "2028-03-31, 2028-04-01, 2028-04-02, 2028-04-03, 2028-04-04"
    )


@pytest.mark.parametrize("road", ["postgres"], indirect=True)
def test_a_backup_carries_closings_between_databases(road, cli, monkeypatch):
    road.do("plan")
    road.do("close", "--result=R2=no-show", "--odometer=V1=1000-1300")
    road.do("close", "--result=R1:return=missed")
    history, usage = road.do("close", "--history"), road.usage()
    assert cli("backup", "copy.db").code == 0
    assert SqliteDatabase("copy.db").sql(
        "SELECT request, leg, result, passengers, department, vehicle, pickup FROM trip_results "
        "WHERE closing = (SELECT max(number) FROM closings WHERE date = '2027-03-02') ORDER BY 1"
    ) == [
        ("R1", "return", "missed", 2, "Legal", "V1", "11:00"),
        ("R2", "outbound", "no-show", 1, "Health", "V1", "14:00"),
    ]
    road.do("close", "--reopen")
    assert cli("restore", shutil.copy("copy.db", "second.db"), "--force").code == 0
    assert (road.do("close", "--history"), road.usage()) == (history, usage)
    assert "Corrected" in road.do("close", "--result=R2=done")


@both_ways
def test_what_was_cancelled_or_booked_without_a_replan_is_pointed_out(road, cli):
    trip = "P 1,2027-03-02,08:00,11:00,K0,K10,2,Legal,"
    road.book(trip, TWO_TRIPS[1])
    road.do("plan")
    road.book(f"{trip}cancelled", TWO_TRIPS[1], "R3,2027-03-02,16:00,,K0,K5,1,Legal,")
    if road.db:
        cli("import", "input")
    said = road.do("close")
    assert "so counted as ridden: P 1. If they did not ride, give --result 'P 1=cancelled'" in said
    assert "Booked, but never planned, so not counted: R3." in said
    assert "counted as ridden" not in road.do("close", "--result=P 1=cancelled")


def test_a_no_show_for_the_way_out_takes_the_return_unless_that_is_given(road):
    road.do("plan")
    assert "  No-show   R1\n" in road.do("close", "--result=R1:outbound=no-show")
    said = road.do("close", "--result=R1:outbound=no-show", "--result=R1:return=done")
    assert "  No-show   R1:outbound\n" in said


@stored
def test_a_restore_names_a_lost_closing_and_the_date_waits_for_its_replan(road, cli):
    road.do("plan")
    cli("backup", "kept.db")
    road.do("replan", "--now=08:03", "--no-show=R1")
    road.do("close")
    said = cli("restore", "kept.db", "--force").out
    assert "closed or corrected after the backup; do that again: 2027-03-02." in said
    assert "Run dispatch replan --date 2027-03-02" in road.run("close").error
    road.do("replan", "--now=20:00")
    assert "No-show   R1" in road.do("close")
