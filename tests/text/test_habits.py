import copy
import json
import re
from pathlib import Path

import openpyxl
import pytest

from dispatch.clock import cell_clock, report_clock
from dispatch.io.cells.times import parse_end_time
from dispatch.io.reports.text.summary import file_notices
from dispatch.io.reports.text.travel import place_warnings
from dispatch.model import TravelRecord
from dispatch.settings import load_settings
from dispatch.text.habits import Habits, local_distance, local_sentence, local_times, use_habits
from dispatch.text.language import use_language
from dispatch.text.message import decode_message, encode_message, in_standard_habits, tr
from tests.support.databases import on_sqlite

LOCAL = Habits(distance_unit="miles", clock="12-hour", paper="Letter")


@pytest.fixture
def local(office):
    Path("dispatch.toml").write_text('distance_unit = "miles"\nclock = 12\npaper = "letter"\n')


@pytest.mark.parametrize(
    ("name", "meant", "spellings"),
    [
        ("distance_unit", "miles", ["mi", "Miles", "mile", "milhas"]),
        ("distance_unit", "km", ["KM", "kilometres", "kilometers", "quilômetros"]),
        ("clock", "12-hour", [12, "12", "12h", "12 hour", "12-hour", "AM/PM"]),
        ("clock", "24-hour", [24, "24h", "24 hours"]),
        ("paper", "Letter", ["letter", "US Letter", "carta"]),
        ("paper", "A4", ["a4"]),
    ],
)
def test_a_habit_is_taken_as_people_write_it(office, monkeypatch, name, meant, spellings):
    for written in spellings:
        Path("dispatch.toml").write_text(f"{name} = {json.dumps(written)}")
        assert getattr(load_settings({}).habits, name) == meant
    Path("dispatch.toml").unlink()
    for written in spellings:
        monkeypatch.setenv(f"DISPATCH_{name.upper()}", str(written))
        assert getattr(load_settings({}).habits, name) == meant


@pytest.mark.parametrize(
    ("line", "error"),
    [
        (
            'distance_unit = "m"',
            'distance_unit in dispatch.toml is "m", but should be km or miles.',
        ),
        ("clock = 13", 'clock in dispatch.toml is "13", but should be 24-hour or 12-hour.'),
        ("clock = 1.2", 'clock in dispatch.toml is "1.2", but should be 24-hour or 12-hour.'),
        ("clock = true", 'clock in dispatch.toml is "True", but should be 24-hour or 12-hour.'),
        ('paper = "legal"', 'paper in dispatch.toml is "legal", but should be A4 or Letter.'),
    ],
)
def test_an_unknown_habit_is_named(plan, line, error):
    Path("dispatch.toml").write_text(line)
    assert plan().error == error


def test_every_time_that_is_shown_reads_back():
    minutes = list(range(48 * 60))
    with use_habits(LOCAL):
        shown = [report_clock(each) for each in (0, 720, 870, 1440)]
        assert shown == ["12:00 AM", "12:00 PM", "2:30 PM", "12:00 AM (+1)"]
        assert list(map(cell_clock, minutes)) == list(map(report_clock, minutes))
        assert [parse_end_time(report_clock(each)) for each in minutes] == minutes


def test_only_times_of_day_are_converted():
    with use_habits(LOCAL):
        assert local_times("14:00-30:00 Cy, at most 07:00") == (
            "2:00 PM-6:00 AM (+1) Cy, at most 07:00"
        )
        assert local_sentence('At 14:00: "15:00" at 10.0.0.12:2525, 12:30:45') == (
            'At 2:00 PM: "15:00" at 10.0.0.12:2525, 12:30:45'
        )


def test_a_message_keeps_its_language_and_users_text_in_other_habits():
    with use_language("pt-BR"), use_habits(LOCAL):
        ride = tr("{vehicle} at {time}", vehicle="14:30", time=report_clock(870))
        message = tr("{distance} extra.", distance=local_distance(16.09344))
    assert (ride, message) == ("14:30 às 2:30 PM", "10,0 mi a mais.")
    assert in_standard_habits(ride) == "14:30 às 14:30"
    assert in_standard_habits(message) == "16,1 km a mais."
    assert decode_message(json.loads(json.dumps(encode_message(message)))) == "16.1 km extra."
    assert type(copy.deepcopy(report_clock(870))) is str


def test_a_place_far_from_a_street_is_so_many_feet_or_miles_away():
    with use_habits(LOCAL):
        near, far = place_warnings(TravelRecord(moved=(("Gate", 610), ("Farm", 16_093))))
    assert near.startswith("Gate is 2,001 ft from")
    assert far.startswith("Farm is 10.0 mi from")


@on_sqlite
def test_the_hours_that_are_listed_can_be_typed_back(local, store, cli):
    hours = {
        "shift_start": "6:00 AM",
        "shift_end": "1:30 PM",
        "weekdays": "Mon-Thu; Fri 10:00 PM-2:00 AM (+1)",
        "shift_gap": "8:00 AM-12:00 PM",
        "other_turns": "Mon 10:00 PM-5:00 AM (+1) Cy, "
        "break 30 min 1:00 AM (+1)-3:00 AM (+1), at most 07:00",
    }
    flags = [f"--{name.replace('_', '-')}={text}" for name, text in hours.items()]
    assert cli("vehicle", "edit", "V1", *flags).err == ""
    assert set(hours.values()) <= set(re.split("  +|\n", cli("vehicle", "list").out))
    assert store.sql("SELECT shift_end, weekdays, other_turns FROM vehicles") == [
        (
            "13:30",
            "Mon-Thu; Fri 22:00-26:00",
            "Mon 22:00-29:00 Cy, break 30 min 25:00-27:00, at most 07:00",
        )
    ]


def test_the_starter_workbook_has_the_offices_clock_and_paper(local, cli):
    cli("template")
    sheet = openpyxl.load_workbook("bookings.xlsx")["Requests"]
    assert (sheet["B2"].number_format, sheet.page_setup.paperSize) == ("h:mm AM/PM", 1)
    assert cli("check", "bookings.xlsx").code == 0


def test_a_remedy_gives_the_range_to_type_and_what_it_is_in_miles(
    local, short_searches, office, plan
):
    office.write("vehicles", "id,seats,base,max_km", "V1,4,Sede,1")
    assert "Raise V1's max_km to 10 (6.2 mi)" in plan().out
    assert "mi)" not in str(office.plan_json())


def test_studies_show_miles_and_their_table_for_programs_keeps_km(local, short_searches, cli):
    said = cli("replay", "--input=input", "--out=replay.xlsx").out
    day = dict(zip(*openpyxl.load_workbook("replay.xlsx")["Days"].values, strict=True))
    miles = day["Distance (mi)"]
    assert re.search(rf"Distance \(mi\) +{miles:.1f}", said)
    asked = "--date=2027-03-02", "--seeds=1", "--algorithm=hybrid", "--out=runs.png"
    said = cli("compare", "--input=input", *asked).out
    assert "Distance (mi)" in said
    assert f" {miles:.1f} " in said
    km = float(Path("runs.csv").read_text().splitlines()[1].split(",")[3])
    assert km == pytest.approx(miles * 1.609344, abs=0.01)


def test_a_folder_among_the_files_is_no_locked_workbook():
    files = [Path("out", name) for name in ("plan.xlsx", "calendars", "drivers")]
    assert file_notices(files) == []
