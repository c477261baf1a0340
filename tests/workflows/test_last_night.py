"""A vehicle that the previous date's plan keeps out past midnight is not free until it is back."""

import json
import re
from pathlib import Path

import pytest

from tests.support.nights import Scheduler
from tests.support.office import REQUEST_HEADINGS

pytestmark = pytest.mark.usefixtures("short_searches")

MONDAY, TUESDAY = "--date=2027-03-01", "--date=2027-03-02"
NIGHT = "Night,2027-03-01,20:00,{},Maranguape,Sede,2".format  # back 2 h 20 min after its return
EARLY = "Early,2027-03-02,06:15,,Sede,Fórum,1"
OUT_OF_DATE = "The plan for 2027-03-02 is out of date, as this one changes when V1 is back."


@pytest.fixture(autouse=True)
def night_shift(office, monkeypatch):
    headings = "id,seats,base,shift_start,shift_end,weekdays"
    office.write("vehicles", headings, "V1,4,Sede,18:00,09:00,Mon", "V1,4,Sede,06:00,18:00,Tue")
    office.write("requests", REQUEST_HEADINGS, NIGHT("05:00"), EARLY)
    monkeypatch.setenv("DISPATCH_INPUT", "input")


@pytest.fixture(params=["files", "store"])
def source(request, monkeypatch, office):
    if request.param == "store":
        monkeypatch.setenv("DISPATCH_DB", "dispatch.db")


def outages(office):
    return office.plan_json()["snapshot"]["vehicles"][0].get("outages", [])


def unserved(office):
    return [each["request"] for each in office.plan_json()["unserved"]]


def back():
    """When Monday's plan has V1 back, in Tuesday's minutes."""
    (route,) = json.loads(Path("out/2027-03-01/plan.json").read_bytes())["routes"]
    hours, minutes = map(int, route["back_at_base"].split(":"))
    return 60 * (hours - 24) + minutes


def test_it_is_not_free_until_it_is_back(source, cli, office):
    cli("plan", MONDAY)
    said = cli("plan", TUESDAY).out
    assert "V1 is out on the previous day's plan until 07:" in said
    assert outages(office) == [{"end": back(), "cause": "still_out"}]
    assert unserved(office) == ["Early"]
    fit = "fit", TUESDAY, "--now=05:00", "--from=Sede", "--to=Fórum"
    assert [cli(*fit, f"--depart={at}").out[:3] for at in ("06:30", "08:00")] == ["No.", "Yes"]


def test_one_that_is_back_before_its_shift_leaves_the_day_as_it_is(source, cli, office):
    office.write("requests", REQUEST_HEADINGS, NIGHT("01:00"), EARLY)
    cli("plan", MONDAY)
    cli("plan", TUESDAY)
    assert (outages(office), unserved(office), office.plan_json()["notes"]) == ([], [], [])


def test_planning_out_of_order_is_warned_of_twice_and_put_right(source, cli, office):
    assert "The shift of V1 on 2027-03-01 runs into this day's" in cli("plan", TUESDAY).out
    assert OUT_OF_DATE in cli("plan", MONDAY).out
    said = cli("replan", TUESDAY, "--now=05:00").out
    assert (unserved(office), "runs into" in said) == (["Early"], False)
    assert OUT_OF_DATE not in cli("replan", MONDAY, "--now=21:00").out

    office.write("requests", REQUEST_HEADINGS, NIGHT("01:00"), EARLY)
    assert OUT_OF_DATE in cli("replan", MONDAY, "--now=22:00").out
    cli("replan", TUESDAY, "--now=05:00")
    assert (outages(office), unserved(office)) == ([], [])


def test_it_is_no_breakdown_if_the_day_has_begun(source, cli, office):
    cli("plan", TUESDAY)
    cli("plan", MONDAY)
    assert cli("replan", TUESDAY, "--now=06:20").code == 0
    kinds = [each["kind"] for each in office.plan_json()["revision"]["flags"]]
    assert (kinds, unserved(office)) == (["late_for_outage"], [])


def test_a_damaged_plan_of_last_night_counts_as_none(cli):
    cli("plan", MONDAY)
    Path("out/2027-03-01/plan.json").write_text("{")
    assert "no plan of that date was found" in cli("plan", TUESDAY).out


def test_the_scheduler_follows_a_revision_of_last_night(cli, office, clock, monkeypatch):
    monkeypatch.setenv("DISPATCH_DB", "dispatch.db")
    cli("import", "input")
    monkeypatch.delenv("DISPATCH_INPUT")
    clock("2027-03-01 18:31")
    Scheduler("UTC").at("2027-03-01 18:31")
    assert (unserved(office), cli("status").code) == (["Early"], 0)

    assert cli("request", "edit", "Night", "--return=01:00").code == 0
    cli("replan", MONDAY)
    assert "The plan for 2027-03-02 lacks the changes to V1" in cli("status").out
    Scheduler("UTC").at("2027-03-01 18:32")
    assert (unserved(office), cli("status").code) == ([], 0)


def test_a_replay_follows_its_own_nights_or_else_the_offices(cli, office):
    def served(*flags):
        said = cli("replay", "--to=2027-03-02", *flags).out
        return re.findall(r"(?m)^ +(?:Served|V\d +\d) +(\d)$", said)

    assert served("--from=2027-03-02") == ["1"]
    cli("plan", MONDAY)
    assert served("--from=2027-03-02") == ["0"]
    office.write("requests", REQUEST_HEADINGS, NIGHT("01:00"), EARLY)
    assert served("--from=2027-03-01") == ["2"]

    # Either vehicle alone can take only one of the two trips.
    office.write("requests", REQUEST_HEADINGS, NIGHT("05:00"), EARLY)
    office.add("vehicles", "\nV2,5,Sede,18:00,09:00,Mon", "V2,5,Sede,06:00,18:00,Tue")
    assert served("--from=2027-03-01", "--size-fleet") == ["2", "1", "2"]
