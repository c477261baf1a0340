"""Days on which the clocks change, through the commands. The drive to Fórum takes 17 minutes."""

import datetime
import json
import time
from pathlib import Path

import pytest

from dispatch.model import ClockChange
from dispatch.workflows.context import open_context
from dispatch.workflows.dates import find_clock_change, minutes_since_midnight

pytestmark = pytest.mark.usefixtures("short_searches")

SPRING, AUTUMN = "2027-03-14", "2027-11-07"
HEADINGS = "id,date,depart,arrive_by,return,origin,destination,passengers"


@pytest.fixture(autouse=True)
def new_york(office, clock, monkeypatch):
    office.write("vehicles", "id,seats,base,shift_start,shift_end", "V1,4,Sede,00:00,08:00")
    monkeypatch.setenv("DISPATCH_TIMEZONE", "America/New_York")
    monkeypatch.setenv("DISPATCH_INPUT", "input")


def document(date=SPRING):
    return json.loads(Path(f"out/{date}/plan.json").read_bytes())


def times(date=SPRING):
    return [stop["time"] for route in document(date)["routes"] for stop in route["stops"]]


@pytest.mark.parametrize(
    ("zone", "date", "change"),
    [
        ("America/New_York", "2027-03-12", None),
        ("America/New_York", "2027-03-13", (1560, 60)),
        ("America/New_York", SPRING, (120, 60)),
        ("America/New_York", "2027-03-15", None),
        ("America/New_York", AUTUMN, (120, -60)),
        ("America/Sao_Paulo", "2018-11-04", (0, 60)),
        ("America/Sao_Paulo", "2019-02-16", (1440, -60)),
        ("America/Sao_Paulo", "2019-02-17", None),
        ("Australia/Lord_Howe", "2027-10-03", (120, 30)),
        ("America/New_York", "9999-12-31", None),
    ],
)
def test_the_change_is_found_in_the_setting_or_the_machines_zone(monkeypatch, zone, date, change):
    expected = change and ClockChange(at=change[0], minutes=change[1])
    date = datetime.date.fromisoformat(date)
    assert find_clock_change(open_context(Path(), {"timezone": zone}), date) == expected
    monkeypatch.delenv("DISPATCH_TIMEZONE")
    try:
        with monkeypatch.context() as machine:
            machine.setenv("TZ", zone)
            time.tzset()
            context = open_context(Path(), {})
            assert find_clock_change(context, date) == expected
            second_pass = datetime.datetime.fromisoformat(f"{AUTUMN} 06:10Z")
            if str(date) == AUTUMN:
                assert minutes_since_midnight(context.settings.local(second_pass), date) == 119
    finally:
        time.tzset()


def test_a_drive_over_the_skipped_hour_has_its_real_minutes(cli, office):
    office.write("requests", HEADINGS, f"A,{SPRING},,03:10,,Sede,Fórum,1")
    assert "At 02:00 the clocks go forward to 03:00." in cli("plan", "--date", SPRING).out
    assert times() == ["01:53", "03:10"]
    fit = "fit", "--date", SPRING, "--now=01:00", "--from=Fórum", "--to=Sede"
    assert cli(*fit, "--depart=03:30").out.startswith("Yes: V1 at 03:30")
    assert cli(*fit, "--depart=02:30").out.startswith("Yes: V1 at 03:10")


def test_a_night_shift_meets_the_change_of_the_next_date(cli, office):
    office.write("vehicles", "id,seats,base,shift_start,shift_end", "V1,4,Sede,20:00,06:00")
    office.write("requests", HEADINGS, "A,2027-03-13,22:00,,01:50,Sede,Fórum,1")
    assert "At 02:00 (+1) the clocks go forward" in cli("plan", "--date=2027-03-13").out
    assert times("2027-03-13")[2:] == ["25:50", "27:07"]


def test_a_day_that_begins_at_one(cli, office, monkeypatch):
    monkeypatch.setenv("DISPATCH_TIMEZONE", "America/Havana")
    office.write("requests", HEADINGS, f"A,{SPRING},00:20,,,Sede,Fórum,1")
    cli("plan", "--date", SPRING)
    assert times() == ["01:00", "01:17"]
    assert cli("replan", "--date", SPRING).code == 0
    assert (times(), document()["revision"]["now"]) == (["01:00", "01:17"], "00:00")


def test_no_note_unless_a_shift_spans_the_change(cli, office):
    office.write("vehicles", "id,seats,base", "V1,4,Sede")
    office.write("requests", HEADINGS, f"A,{SPRING},09:00,,,Sede,Fórum,1")
    cli("plan", "--date", SPRING)
    assert (times(), document()["notes"]) == (["09:00", "09:17"], [])


def test_a_shift_or_a_break_may_lie_wholly_in_the_skipped_hour(cli, office):
    headings = "id,seats,base,shift_start,shift_end,break"
    office.write(
        "vehicles", headings, "V1,4,Sede,00:00,08:00,02:00-02:30", "V2,4,Sede,02:10,02:50,"
    )
    office.write("requests", HEADINGS, f"A,{SPRING},01:00,,04:00,Sede,Fórum,1")
    assert "1 of 1 request" in cli("plan", "--date", SPRING).out
    assert cli("replan", "--date", SPRING, "--now=01:30").code == 0


def test_a_replan_speaks_in_wall_times_and_stays_up_to_date(cli, office, clock, monkeypatch):
    monkeypatch.setenv("DISPATCH_DB", "dispatch.db")
    office.write("vehicles", "id,seats,base,shift_start,shift_end", "V1,4,Sede,02:20,08:00")
    rows = f"A,{SPRING},02:30,,,Sede,Fórum,1", f"B,{SPRING},05:00,,,Sede,Fórum,1"
    office.write("requests", HEADINGS, *rows)
    cli("plan", "--date", SPRING)
    assert times() == ["03:00", "03:17", "05:00", "05:17"]
    assert document()["snapshot"]["requests"][0]["depart"] == 150  # as it was asked
    for _ in range(2):
        assert "as of 03:00" in cli("replan", "--date", SPRING, "--now=02:40").out

    clock(f"{SPRING} 09:05")  # which is 05:05 in New York
    office.write("requests", HEADINGS, rows[0], rows[1].replace("05:00", "06:00"))
    said = cli("replan", "--late=V1=10").out
    assert ("as of 05:05" in said, "B was picked up at 05:00" in said) == (True, True), said
    assert ("--depart 06:00" in said, times()[-1]) == (True, "05:27")
    cli("replan", "--out-of-service=V1")
    assert "changed since" not in cli("status").out


def test_an_outage_in_the_skipped_hour_is_no_news_to_a_fit(cli, office):
    office.write("requests", HEADINGS, f"A,{SPRING},01:00,,04:00,Sede,Fórum,1")
    office.write("outages", "vehicle,date,start,end", f"V1,{SPRING},02:10,02:40")
    cli("plan", "--date", SPRING)
    cli("replan", "--date", SPRING, "--now=01:05")
    said = cli("fit", "--date", SPRING, "--now=01:05", "--from=Sede", "--to=Fórum", "--depart=6h")
    assert (said.out[:3], "Not counted" in said.out) == ("Yes", False)


def test_the_plans_time_stands_still_while_an_hour_repeats(cli, office, clock):
    office.write("requests", HEADINGS, f"A,{AUTUMN},01:50,,,Sede,Fórum,1")
    assert "At 02:00 the clocks go back to 01:00." in cli("plan", "--date", AUTUMN).out
    assert times(AUTUMN) == ["01:50", "02:07"]
    for utc, flags, now in [
        ("05:40", [], "01:40"),
        ("06:10", [], "01:59"),
        ("06:20", ["--now=01:20"], "01:59"),
        ("07:00", [], "02:00"),
    ]:
        clock(f"{AUTUMN} {utc}")
        assert f"as of {now}" in cli("replan", *flags).out
