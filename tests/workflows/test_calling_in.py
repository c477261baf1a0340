"""`replan --ready` calls in an open return."""

import json
from pathlib import Path

import pytest

from tests.support.nights import Scheduler
from tests.support.office import REQUEST_HEADINGS

pytestmark = pytest.mark.usefixtures("short_searches")

DATE = "--date=2027-03-02"
OPEN = "P1,2027-03-02,09:00,will call,Sede,Fórum,1"
ROWS = (
    OPEN,
    "a=9,2027-03-02,09:00,will call 11:00,Sede,Fórum,1",
    "Fixed,2027-03-02,09:00,17:00,Sede,Fórum,1",
    "Crowd,2027-03-02,09:00,will call,Sede,Fórum,9",
)


@pytest.fixture(autouse=True)
def open_returns(office, monkeypatch):
    office.write("requests", REQUEST_HEADINGS, *ROWS)
    monkeypatch.setenv("DISPATCH_INPUT", "input")


@pytest.fixture
def in_store(open_returns, monkeypatch):
    monkeypatch.setenv("DISPATCH_DB", "dispatch.db")


@pytest.fixture(params=["files", "store"])
def source(request):
    if request.param == "store":
        request.getfixturevalue("in_store")


def fetched(id, date="2027-03-02"):
    """When the plan picks a party up for its return."""
    routes = json.loads(Path(f"out/{date}/plan.json").read_bytes())["routes"]
    stops = (stop for route in routes for stop in route["stops"])
    return next((s["time"] for s in stops if (s["request"], s["leg"]) == (id, "return")), None)


def test_a_call_is_planned_kept_and_corrected(source, cli):
    cli("plan", DATE)
    assert fetched("P1") is None
    cli("replan", DATE, "--now=10:00", "--ready=p1=14:00", "--ready=a=9=12:30")
    assert (fetched("P1"), fetched("a=9")) == ("14:00", "12:30")
    cli("replan", DATE, "--now=10:05")
    assert (fetched("P1"), fetched("a=9")) == ("14:00", "12:30")
    fit = cli("fit", DATE, "--now=10:05", "--from=Sede", "--to=Fórum", "--depart=16:00").out
    assert "Not counted" not in fit

    cli("replan", DATE, "--now=10:10", "--ready=P1=15:00")
    assert fetched("P1") == "15:00"
    cli("replan", DATE, "--now=10:15", "--ready=a=9", "--ready=P1=10:00")
    assert "10:15" <= fetched("P1") == fetched("a=9") <= "10:32"
    assert "was picked up for its return" in cli("replan", DATE, "--now=11h", "--ready=P1").error


@pytest.mark.parametrize(
    ("now", "ready", "message"),
    [
        ("10:00", "Fixd=11:00", 'The plan of 2027-03-02 has no request "Fixd"; did you mean'),
        ("10:00", "", 'The plan of 2027-03-02 has no request "".'),
        ("10:00", "P1=soon", '--ready "P1=soon": "soon" is not a time like 08:30.'),
        ("10:00", "P1=", '--ready "P1=": '),
        ("10:00", "Crowd", "Crowd is unserved on 2027-03-02"),
        ("08:00", "P1", "P1 does not set out until 09:00, so it cannot be ready to return at 08"),
    ],
)
def test_a_call_that_cannot_be_is_refused(cli, now, ready, message):
    cli("plan", DATE)
    assert cli("replan", DATE, "--now", now, "--ready", ready).error.startswith(message)


def test_a_cancelled_party_that_never_left_cannot_ring(cli, office):
    cli("plan", DATE)
    office.write("requests", REQUEST_HEADINGS, *ROWS[1:])
    assert "P1 is cancelled" in cli("replan", DATE, "--now=07:00", "--ready=P1=12:00").error


@pytest.mark.parametrize("fault", ["bad row", "no file"])
def test_no_fault_in_the_input_blocks_a_call_or_loses_it(source, cli, office, fault):
    cli("plan", DATE)
    office.write("requests", REQUEST_HEADINGS, OPEN.replace("09:00", "x"), *ROWS[1:])
    if fault == "no file":
        (office.input / "requests.csv").write_bytes(b"")
    for flag in ("--ready=P1=14:00", "--late=V1=1"):
        assert cli("replan", DATE, "--now=10:00", flag, "--strict").code == 0
    office.write("requests", REQUEST_HEADINGS, *ROWS)
    cli("replan", DATE, "--now=10:30")
    assert fetched("P1") == "14:00"


def test_a_fresh_plan_says_that_it_forgets_a_call(source, cli, clock):
    cli("plan", DATE)
    cli("replan", DATE, "--ready=P1=14:00")
    assert fetched("P1") == "14:00"
    assert "forgets what version 2 was told" in cli("plan", DATE).out
    assert fetched("P1") is None


def test_the_scheduler_keeps_a_call_and_takes_it_for_no_change(
    in_store, cli, office, clock, monkeypatch
):
    cli("plan", DATE)
    monkeypatch.delenv("DISPATCH_INPUT")
    cli("replan", DATE, "--ready=P1=14:00")
    cli("request", "add", DATE, "--from=Sede", "--to=Fórum", "--depart=07:00", "--passengers=1")
    clock("2027-03-01 18:31")
    Scheduler("UTC").at("2027-03-01 18:31")
    assert (office.plan_json()["version"], fetched("P1")) == (3, "14:00")

    clock("2027-03-02 12:00")
    cli("replan")  # by which time the estimate of a=9 has passed
    Scheduler("UTC").at("2027-03-02 12:01")
    said = cli("status")
    assert (said.code, office.plan_json()["version"], fetched("a=9")) == (0, 4, None), said.out
    fit = cli("fit", "--from=Sede", "--to=Fórum", "--depart=16:00").out
    assert "Not counted" not in fit


def test_a_day_is_not_over_while_a_party_has_yet_to_ring(in_store, cli, office, clock):
    office.write("requests", REQUEST_HEADINGS, OPEN)
    cli("plan", DATE)
    for moment, is_waiting in [("02 08:00", 0), ("02 19:00", 1), ("03 07:59", 1), ("03 08:00", 0)]:
        clock(f"2027-03-{moment}")
        assert cli("status").out.count("2027-03-02: Yet to ring for the return: P1") == is_waiting
    clock("2027-03-02 15:00")
    office.write("requests", REQUEST_HEADINGS, OPEN.replace("will call", "16:00"))
    cli("import", "input")
    assert "The plan for 2027-03-02 lacks the changes to P1" in cli("status").out


@pytest.mark.parametrize(
    ("moment", "ready", "date", "time"),
    [
        ("02 23:30", "P1=00:40", "2027-03-02", "24:40"),
        ("03 00:30", "P1=01:30", "2027-03-02", "25:30"),
        ("03 06:30", "P1=07:15", "2027-03-02", "31:15"),
        ("03 07:30", "P1=09:00", "2027-03-03", "09:00"),
    ],
)
def test_after_midnight_a_call_goes_to_the_date_on_which_the_party_set_out(
    source, cli, office, clock, moment, ready, date, time
):
    office.write("vehicles", "id,seats,base,shift_start,shift_end", "V1,4,Sede,06:00,02:00")
    daily = "P1,2027-03-02,07:00,will call,Sede,Fórum,1,daily"
    office.write("requests", f"{REQUEST_HEADINGS},repeat", daily)
    cli("plan", DATE)
    cli("plan", "--date=2027-03-03")
    clock(f"2027-03-{moment}")
    said = cli("replan", "--ready", ready)
    assert (f"{date}, version 2" in said.out, fetched("P1", date)) == (True, time), said
