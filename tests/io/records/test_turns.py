"""Several drivers in one vehicle, and shifts of two parts."""

import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch.io.cells.text import parse_text
from dispatch.io.cells.turns import write_turns
from dispatch.io.records.fleet.hours import parse_turns
from dispatch.io.records.reader import read_files
from dispatch.model import Break, Outage, Turn

HEADINGS = "id,seats,base,shift,driver,weekdays,break,longest_day"
FRIDAY, SATURDAY, SUNDAY = (datetime.date(2027, 3, day) for day in (5, 6, 7))


def read(office, *rows):
    office.write("vehicles", HEADINGS, *(f"V1,4,Sede,{row}" for row in rows))
    return read_files([office.input])


def test_each_turn_has_its_own_driver_break_and_longest_day(office):
    input = read(
        office,
        "22:00-06:00,Cy,Mon-Fri,02:00-02:30,",
        "06:00-14:00,Ana,Mon-Sat,,7h",
        "14:00-22:00,Ben,Mon-Thu,,",
    )
    (tuesday,), (saturday,), (sunday,) = (
        input.day(date).vehicles for date in (office.date, SATURDAY, SUNDAY)
    )
    assert tuesday.turns == (
        Turn(start=360, end=840, driver="Ana", longest_day=420),
        Turn(start=840, end=1320, driver="Ben"),
        Turn(
            start=1320, end=1800, driver="Cy", pause=Break(minutes=30, earliest=1560, latest=1590)
        ),
    )
    assert (tuesday.shift_start, tuesday.shift_end, tuesday.driver) == (360, 1800, "Ana / Ben / Cy")
    assert (tuesday.pause, tuesday.longest_day, tuesday.outages) == (None, None, ())
    assert (saturday.turns, saturday.driver, saturday.shift_end) == ((), "Ana", 840)
    assert (saturday.longest_day, saturday.pause) == (420, None)
    assert (sunday.turns, sunday.outages) == ((), (Outage(cause="day_off"),))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("06:00-14:00,Ana", "13:00-22:00,Ben"),
        ("06:00-14:00,Ana", "06:00-14:00,Ben"),
        ("06:00-14:00,Ana", "22:00-07:00,Ben"),
        ("06:00-14:00,Ana,Mon-Wed", "12:00-18:00,Ben,Wed-Fri"),
        ('"06:00-10:00, 11:00-19:00",Ana', "10:00-11:00,Ben"),
    ],
)
def test_rows_that_overlap_are_rejected(office, first, second):
    day = read(office, first, second).day(office.date)
    assert [(each.row, each.column) for each in day.rejected] == [(3, "id")]
    assert "already the id of row 2. The shifts 06:00-" in day.rejected[0].message
    assert day.vehicles[0].driver == "Ana"


def test_a_night_may_run_into_the_shift_of_another_weekday(office):
    input = read(office, "20:00-08:00,Ana,Mon", "06:00-18:00,Ben,Tue")
    day = input.day(office.date)
    assert (day.rejected, day.vehicles[0].driver) == ((), "Ben")


def test_what_one_row_says_of_the_vehicle_holds_for_all(office):
    rows = (
        "V1,4,Sede,6:00-14:00,cargo,2",
        "V1,4,Sede,14:00-20:00,cargo,",
        "V1,4,Sede,20:00-23:00,,3",
    )
    office.write("vehicles", "id,seats,base,shift,features,wheelchair_places", *rows)
    day = office.read()
    assert (day.vehicles[0].wheelchair_places, len(day.vehicles[0].turns)) == (2, 2)
    assert day.vehicles[0].features == ("cargo", "wheelchair")
    assert [(each.row, each.column) for each in day.rejected] == [(4, "wheelchair_places")]


def test_a_fleet_with_turns_may_be_repeated_in_another_table(office):
    rows = HEADINGS, "V1,4,Sede,06:00-14:00,Ana", "V1,4,Sede,14:00-22:00,Ben"
    for table in ("vehicles", "next week"):
        office.write(table, *rows)
    day = office.read()
    assert (len(day.vehicles[0].turns), day.rejected) == (2, ())


@pytest.mark.parametrize(
    ("row", "gap", "pause"),
    [
        ('"06:00-10:00, 13:00-19:00"', (600, 780), None),
        ('"06:00-10:00, 12:59-19:00"', None, (600, 779)),
        ('"06:00-10:00, 15:00-22:00",,,18:00-18:30', (600, 900), (1080, 1110)),
        ("06:00-19:00,,,10:00-15:00", (600, 900), None),
        ("06:00-19:00,,,180 min 10:00-15:00", None, (600, 900)),
        ('"20:00-23:00, 02:00-05:00"', (1380, 1560), None),
        ('"21:00-01:00, 04:00-07:00"', (1500, 1680), None),
        ('"22:00-01:00, 02:00-06:00"', None, (1500, 1560)),
        ('"06:00-10:00, 15:00-19:00",,Mon; Tue 08:00-13:00', None, None),
    ],
)
def test_a_gap_of_three_hours_is_an_outage(office, row, gap, pause):
    (vehicle,) = read(office, row).day(office.date).vehicles
    gaps = [(each.start, each.end, each.cause) for each in vehicle.outages]
    assert gaps == ([(*gap, "shift_gap")] if gap else [])
    assert (vehicle.pause and (vehicle.pause.earliest, vehicle.pause.latest)) == pause


def test_another_driver_may_have_the_vehicle_in_a_long_gap(office):
    input = read(office, '"06:00-10:00, 15:00-19:00",Ana', "10:30-14:30,Ben,Tue")
    (tuesday,), (friday,) = (input.day(date).vehicles for date in (office.date, FRIDAY))
    turns = [(each.start, each.end, each.driver) for each in tuesday.turns]
    assert turns == [(360, 600, "Ana"), (630, 870, "Ben"), (900, 1140, "Ana")]
    assert (tuesday.driver, tuesday.outages) == ("Ana / Ben", ())
    assert friday.outages == (Outage(start=600, end=900, cause="shift_gap"),)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("afternoons", "is not a turn like"),
        ("18:00-22:00 Ben break 30 min", "is not a turn like"),
        ('18:00-22:00 ""Ben', "is not a turn like"),
        ("Someday 18:00-22:00", "is not a list of weekdays"),
        ("18:00-22:00, gap 10:00-15:00", "does not lie within the shift"),
        ("17:00-22:00 Ben", "06:00-18:00 and 17:00-22:00 overlap"),
        ("18:00-19:00;" * 50, "50 turns at most"),
    ],
)
def test_a_bad_list_of_turns_rejects_the_row(office, cell, cause):
    office.write("vehicles", "id,seats,base,other turns", "V0,4,Sede,", f'V1,4,Sede,"{cell}"')
    (rejected,) = office.read().rejected
    assert rejected.column == "other_turns"
    assert cause in rejected.message


@given(
    driver=st.text('ab1 ";,:-é', max_size=8) | st.sampled_from(["gap", "at most", "pm", "am Ben"]),
    weekdays=st.sets(st.integers(0, 6)),
    pause=st.sampled_from([None, Break(minutes=30, earliest=1500, latest=1620)]),
    gap=st.sampled_from([None, (1260, 1470)]),
    longest_day=st.sampled_from([None, 450]),
)
def test_written_turns_are_read_back(driver, weekdays, **more):
    name = parse_text(driver) if any(map(str.isalnum, driver)) else ""
    turn = Turn(start=1080, end=1800, driver=name, weekdays=tuple(sorted(weekdays)), **more)
    assert parse_turns(write_turns([turn, turn])) == (turn, turn)
