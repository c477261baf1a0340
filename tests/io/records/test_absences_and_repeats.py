"""Outages of drivers, and outages that repeat."""

import datetime

import pytest

from dispatch.io.records.reader import read_files
from dispatch.model import END_OF_PLAN, Outage

FLEET = "id,seats,base,shift,driver,weekdays"
LEAVE = "2027-03-01,2027-03-05"


def out(day):
    return {v.id: [(o.start, o.end, o.cause) for o in v.outages] for v in day.vehicles if v.outages}


@pytest.mark.parametrize(
    ("file", "headings", "row"),
    [
        ("absences", "Driver,From,Until,Reason", f"Zoé Lima,{LEAVE},Leave"),
        ("other", "Driver,From,Until,Reason", f"zoe  LIMA,{LEAVE},Leave"),
        ("Staff leave", "Name,Start date,End date,Approved by", f"Zoe Lima,{LEAVE},Office"),
        ("Férias", "Motorista,Início,Fim", "Zoe Lima,01/03/2027,05/03/2027"),
        ("otro", "Conductor,Desde,Hasta,Motivo", "Zoe Lima,01/03/2027,05/03/2027,Curso"),
        ("outages", "vehicle,driver,from,until", f",Zoe Lima,{LEAVE}"),
    ],
)
def test_a_vehicle_is_out_while_its_driver_is_away(office, file, headings, row):
    office.write("vehicles", FLEET, "V1,4,Sede,,Zoé Lima", "V2,4,Sede,,Ben")
    office.write(file, headings, row)
    day = office.read()
    assert (out(day), day.rejected) == ({"V1": [(0, END_OF_PLAN, "driver_away")]}, ())


@pytest.mark.parametrize(
    ("file", "headings", "row"),
    [
        ("roster", "Driver,Date,Start,End", "Ana,2027-03-02,08:00,12:00"),
        ("roster", "Driver,Date,Start,End,Shift", "Ana,2027-03-02,08:00,12:00,Early"),
        ("log", "Driver,Date,Start,End,Purpose", "Ana,2027-03-02,08:00,12:00,Hearing"),
        ("log", "Vehicle,Driver,From,Until,Reason", f"V1,Ana,{LEAVE},Hearing"),
        ("maintenance", "Bus,Driver,Date", "V1,Ana,2027-03-02"),
        ("licences", "Driver,From,Until", f"Ana,{LEAVE}"),
    ],
)
def test_a_roster_or_a_log_is_no_table_of_absences(office, file, headings, row):
    office.write("vehicles", FLEET, "V1,4,Sede,,Ana")
    office.write(file, headings, row)
    assert out(office.read()) == {}


def test_beside_a_vehicle_a_driver_is_only_a_remark(office):
    office.write("vehicles", FLEET, "V1,4,Sede,,Ana", "V2,4,Sede,,Ben")
    office.write("outages", "vehicle,driver,from", "V1,Ben,2027-03-02", "V1,Anyone,2027-03-02")
    day = office.read()
    assert (out(day), day.notes) == ({"V1": [(0, 1440, "booked")]}, ())


def test_leave_takes_only_that_drivers_turns_and_weekdays(office):
    office.write(
        "vehicles",
        FLEET,
        *("V1,4,Sede,06:00-14:00,Ana", "V1,4,Sede,14:00-22:00,Ben"),
        *("V2,4,Sede,,Ana,Mon", "V2,4,Sede,,Cy,Tue"),
        *("V3,4,Sede,,Ana / Ben", 'V4,4,Sede,,"Lima, Zoe"', "V5,4,Sede,,TBD"),
    )
    rows = "Ana,2027-03-02 10:00,2027-03-09", '"Lima, Zoe",2027-03-02,', "TBD,2027-03-02,"
    office.write("absences", "driver,from,until", *rows)
    away = {"V1": [(600, 840, "driver_away")], "V4": [(0, 1440, "driver_away")]}
    assert out(office.read()) == away


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("Zoe Lma", '; did you mean "Zoé Lima"?'),
        ("Zoe", '; did you mean "Zoé Lima"?'),
        ("Ana", '; did you mean "Ana / Ben"?'),
        ("Cy", "."),
    ],
)
def test_leave_of_someone_who_drives_nothing_is_noted(office, cli, name, ending):
    office.write("vehicles", FLEET, "V1,4,Sede,,Zoé Lima", "V2,4,Sede,,Ana / Ben")
    office.write("absences", "driver,from,until", f"{name},{LEAVE}")
    day = office.read()
    note = (
        "absences.csv, row 2 takes no vehicle out of service, "
        f'as none has "{name}" as its one driver{ending}'
    )
    assert (day.notes, day.rejected, out(day)) == ((note,), (), {})
    assert note in cli("check", "input").out


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("2027-03-02 08:00,12:00,weekly", {2: (480, 720), 9: (480, 720), 16: (480, 720)}),
        ("2027-03-02 08:00,12:00,every 2 weeks", {2: (480, 720), 16: (480, 720)}),
        ("2027-03-02 08:00,12:00,Tue,2027-03-15,2027-03-02", {9: (480, 720)}),
        ("2027-01-05,,first Tue of the month", {2: (0, 1440)}),
        ("2027-03-02,,FREQ=DAILY;COUNT=2", {2: (0, 1440), 3: (0, 1440)}),
        ("2027-02-26 22:00,02:00,Fri,2027-03-05", {5: (1320, 1560), 6: (0, 120)}),
        (
            "2027-02-27 12:00,2027-03-01 09:00,weekly,2027-03-06",
            {1: (0, 540), 6: (720, END_OF_PLAN), 7: (0, 1980), 8: (0, 540)},
        ),
    ],
)
def test_an_outage_repeats(office, row, expected):
    office.write("outages", "vehicle,from,until,repeat,repeat until,except", f"V1,{row}")
    input = read_files([office.input])
    found = {
        day: (outage.start, outage.end)
        for day in range(1, 18)
        for outage in input.day(datetime.date(2027, 3, day)).vehicles[0].outages
        if outage.start < 1440
    }
    assert found == expected


def test_tomorrows_repeat_bears_on_a_night_shift(office):
    office.write("outages", "Veículo,De,Até,Repetir", "V1,24/02/2027 01:00,03:00,toda quarta")
    assert office.read().vehicles[0].outages == (Outage(start=1500, end=1620),)


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("2027-03-02 08:00,2027-06-29 12:00,weekly", "until", "when it repeats on 2027-03-09"),
        ("2027-03-02,further notice,monthly", "until", "when it repeats on 2027-04-02"),
        ("2027-03-02,,weekly,2027-03-01", "repeat_until", "before the first date"),
        ("2027-03-02,,,2027-04-01", "repeat", "The cell is empty"),
        ("2027-03-02,,sometimes", "repeat", "is not a repeat"),
    ],
)
def test_a_repeat_that_makes_no_sense_rejects_the_row(office, row, column, cause):
    office.write("outages", "vehicle,from,until,repeat,repeat until", f"V1,{row}")
    (rejected,) = office.read().rejected
    assert rejected.column == column
    assert cause in rejected.message
