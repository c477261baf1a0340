"""Columns as a newcomer writes them: ranges, statuses and ticks."""

import datetime
from pathlib import Path

import openpyxl
import pytest

from dispatch.columns import VEHICLES
from dispatch.io.records.reader import read_files
from dispatch.model import END_OF_PLAN, Break
from dispatch.store.reading import StoredDay
from dispatch.store.upgrade import open_store
from tests.support.databases import on_sqlite
from tests.support.office import REQUEST_HEADINGS

ALWAYS = [(0, END_OF_PLAN)]
TRIP = "2027-03-02,08:30,11:00,Sede,Fórum,2"


def fleet(office, headings, *rows):
    lines = (f"V{number},4,Sede,{row}" for number, row in enumerate(rows, 1))
    office.write("vehicles", f"id,seats,base,{headings}", *lines)


def spans(day):
    return [(each.start, each.end) for each in day.vehicles[0].outages]


def stored_spans(db, date):
    with open_store(db.url).reading() as session:
        return spans(StoredDay(session, date).read())


@pytest.mark.parametrize("column", VEHICLES.by_contents)
def test_a_spare_column_is_its_own_heading(office, column):
    fleet(office, column, "")
    assert column in read_files([office.input]).discovery.complete(VEHICLES)[0].header.columns


@pytest.mark.parametrize(
    ("headings", "row", "shift"),
    [
        ("shift", "07:00-18:00", (420, 1080)),
        ("Horário", "das 7h às 13h", (420, 780)),
        ("Working hours", "22:00-06:00", (1320, 1800)),
        ("shift", "1-5 PM", (780, 1020)),
        ("shift", "8-5 PM", (480, 1020)),
        ("shift", "07:00-8 PM", (420, 1200)),
        ("shift", "8-12 and 12-17", (480, 1020)),
        ("shift,days", "Mon 8-9; Tue 07:00-12:00,Mon-Tue", (420, 720)),
        ("Turno,Jornada", "manhã,8h", (360, 1080)),
        ("shift,start,end", "07:00-18:00,8:00,9:00", (480, 540)),
    ],
)
def test_a_shift_in_one_cell(office, headings, row, shift):
    fleet(office, headings, row)
    (vehicle,) = office.read().vehicles
    assert (vehicle.shift_start, vehicle.shift_end) == shift


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("break,break window", "60,11:30-14:00"),
        ("break,Lunch window", "1h,between 11:30 and 14:00"),
        ("break", "60 min between 11:30 and 14:00"),
        ("break", "1 hour from 11:30 am to 2 pm"),
        ("break", "60 min (11:30-14:00)"),
        ("Almoço", "1h entre 11h30 e 14h"),
    ],
)
def test_a_break_with_its_window(office, headings, row):
    fleet(office, headings, row)
    assert office.read().vehicles[0].pause == Break(minutes=60, earliest=690, latest=840)


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Shift", "08:00-12:00; 13:00-17:00"),
        ("Shift", "8-12 / 1-5 pm"),
        ("Horário", "das 8h às 12h e das 13h às 17h"),
        ("Horário", "2ª a 6ª 8h-12h e 13h-17h"),
        ("Shift", '"Mon-Fri 8-12, 13-17"'),
        ("Shift,Lunch", "8-12 and 13-17,60"),
        ("Shift,Lunch", "8-12 and 13-17,12-13"),
    ],
)
def test_the_gap_in_a_split_shift_is_the_break(office, headings, row):
    fleet(office, headings, row)
    (vehicle,) = office.read().vehicles
    assert (vehicle.shift_start, vehicle.shift_end, vehicle.outages) == (480, 1020, ())
    assert vehicle.pause == Break(minutes=60, earliest=720, latest=780)


def test_a_column_of_shifts_that_cannot_be_read_is_not_ignored(office, plan):
    fleet(office, "Shift", "6-9; 10-12; 14-17")
    assert "column Shift" in plan().error


@pytest.mark.parametrize("seats", ["15+1", "15 + 1 lugares", "15 + motorista", "15"])
def test_the_drivers_seat_is_not_counted(office, seats):
    office.write("vehicles", "id,seats,base", f"V1,{seats},Sede", "V2,5+2,Sede")
    assert [each.seats for each in office.read().vehicles] == [15]


@pytest.mark.parametrize(("lunch", "start"), [("12-1", 720), ("1-2", 780), ("12:30-1:30", 750)])
def test_lunch_on_a_day_shift_is_in_the_day(office, lunch, start):
    fleet(office, "Shift,Lunch", f"8am-5pm,{lunch}")
    assert office.read().vehicles[0].pause == Break(minutes=60, earliest=start, latest=start + 60)


def test_two_columns_of_shifts_are_not_read_as_one_half(office, plan):
    fleet(office, "Horário (manhã),Horário (tarde)", "8h às 12h,14h às 18h")
    assert "put them in one column" in plan().error


@pytest.mark.parametrize(
    ("heading", "seats"),
    [
        *((f"Seats ({each})", 4) for each in ("incl. driver", "with driver", "driver included")),
        *((f"Lugares ({each})", 4) for each in ("com motorista", "contando com o motorista")),
        *((f"Seats ({each})", 5) for each in ("excl. driver", "not including the driver")),
        *((f"Seats ({each})", 5) for each in ("driver not included", "sem contar o motorista")),
    ],
)
def test_a_heading_says_whether_the_seats_count_the_driver(office, heading, seats):
    office.write("vehicles", f"id,{heading},base", "V1,5,Sede", "V2,4+1,Sede")
    day = office.read()
    assert [each.seats for each in day.vehicles] == [seats, 4]
    assert any("for the driver" in note for note in day.notes) == (seats == 4)


@pytest.mark.parametrize(
    ("heading", "people"),
    [
        ("Quantas pessoas (além de você)?", 5),
        ("How many people (not counting you)?", 5),
        ("Passengers (excluding the driver and yourself)", 5),
        ("Passengers (excluding driver; including you)", 4),
        ("Ocupantes (incluindo o motorista)", 3),
    ],
)
def test_a_heading_says_who_is_counted_in_the_party(office, heading, people):
    office.write("requests", f"Date,Time,From,To,{heading}", "2027-03-02,9h,Sede,Fórum,4")
    assert office.read().requests[0].passengers == people


def trips(office, heading, *times):
    rows = (f"2027-03-02,{each},Sede,Fórum,1" for each in times)
    office.write("requests", f"Date,{heading},From,To,Pax", *rows)


def asked(day):
    return [(each.depart, each.return_at) for each in day.requests]


@pytest.mark.parametrize(
    "heading", ["Time", "Horário (ida e volta)", "Qual o horário?", "Time (24h)"]
)
def test_a_range_of_times_is_the_departure_and_the_return(office, heading):
    trips(office, heading, "08:00-11:00", "das 9h às 10h30", "2-4 PM", "15:00", "22:00 - 01:00")
    day = office.read()
    assert asked(day) == [(480, 660), (540, 630), (840, 960), (900, None), (1320, 1500)]
    assert any("is the departure and the return" in note for note in day.notes)


def test_a_range_of_pickup_times_is_read_only_if_the_settings_say_so(office):
    trips(office, "Pickup time", "08:00-08:30")
    day = office.read()
    assert (asked(day), len(day.rejected)) == ([], 1)
    assert any('return = "Pickup time"' in note for note in day.notes)
    both = dict.fromkeys(("depart", "return"), ("Pickup time",))
    assert asked(office.read(columns=both)) == [(480, 510)]


@pytest.mark.parametrize("heading", ["Time (appointment)", "Horário (chegada)"])
def test_another_time_is_not_taken_for_the_departure(office, heading):
    trips(office, heading, "14:00")
    assert [(each.depart, each.arrive_by) for each in office.read().requests] == [(None, 840)]


def test_the_time_at_which_a_form_was_opened_is_no_departure(office):
    stamps = "1,2027-03-02 07:11:12,2027-03-02 07:13:12"
    headings = "ID,Start time,Completion time,When do you need the car?,From,To,Pax"
    office.write("requests", headings, f"{stamps},2027-03-02 14:00,Sede,Fórum,2")
    assert asked(office.read()) == [(840, None)]


@pytest.mark.parametrize(("time", "is_doubted"), [("2-4", True), ("2:30", True), ("02:30", False)])
def test_a_departure_that_may_lack_its_pm_is_pointed_out(office, time, is_doubted):
    trips(office, "Time", "9-11", time)
    assert any("row 3 is read as at night" in note for note in office.read().notes) == is_doubted


def test_flags_are_doubted_as_cells_are(store, cli):
    trip = "--date=2027-03-02", "--from=Sede", "--to=Fórum", "--passengers=1"
    assert "ambiguous" in cli("request", "add", *trip, "--depart=2:00", "--return=4 PM").error


def test_a_return_of_one_or_nought_is_no_time(office):
    trips(office, "Depart,Return?", "19:00,0", "19:00,1")
    assert ["yes or no" in row.message for row in office.read().rejected] == [True, True]


def test_ranges_reach_the_store(office, db, cli):
    trips(office, "Time", "08:00-11:00")
    fleet(office, "Shift", "8-12 and 13-17")
    assert cli("import", "input").code == 0
    with open_store(db.url).reading() as session:
        day = StoredDay(session, office.date).read()
    assert (asked(day), day.vehicles[0].pause) == ([(480, 660)], office.read().vehicles[0].pause)


@pytest.mark.parametrize(
    ("headings", "good", "bad", "heading", "words"),
    [
        ("Lunch", "", "60", "Lunch", "as in 60 min between"),
        ("Lunch", "", "90 min between 12:00 and 13:00", "Lunch", "no room"),
        ("Lunch,Break window", ",", "60,", "Break window", "needs its times"),
        ("Lunch,Break window", ",", "90,12-13", "Break window", "no room"),
        ("Lunch,Break window", ",", "60,noon", "Break window", "not a range"),
        ("Lunch,Break window", ",", "12-13,12-14", "Lunch", "given twice"),
        ("Break start", "", "12:00", "Break start", "needs both its times"),
        ("Start", "", "19:00", "Start", "give both its start and its end"),
        ("Shift", "7-13", "morning", "Shift", "not a shift"),
        ("Shift", "8am-5pm", "1:00-9:00", "Shift", "write 01:00 or 13:00"),
        ("Shift", "7-13", "8-13; 12-17", "Shift", "not a shift"),
        ("Shift", "7-13", "Mon 8-12; 13-17; Sat 8-14", "Shift", "the gap as a break"),
        ("Days", "Mon", "Mon-Fri 8-12 and 13-17", "Days", "the gap as a break"),
        ("Shift,Lunch", "7-13,", "8-12; 13-17,30", "Shift", "not the break"),
        ("Shift,Days", "7-13,", "Mon 7-13,Tue", "Shift", "given twice"),
    ],
)
def test_an_error_names_a_column_of_the_file(office, headings, good, bad, heading, words):
    fleet(office, headings, good, bad)
    (rejected,) = office.read().rejected
    assert rejected.heading == heading
    assert words in rejected.message
    assert "_" not in rejected.message


def test_rows_that_differ_are_told_by_a_column_of_the_file(office):
    office.write("vehicles", "id,seats,base,days,Cost/km", "V,4,Sede,Mon,2", "V,4,Sede,Tue,3")
    assert [each.heading for each in office.read().rejected] == ["Cost/km"]


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        *(("status", each, ALWAYS) for each in ("Out of service", "in workshop", "Manutenção")),
        *(("Situação", each, []) for each in ("", "ativo", "OK", "in service")),
        ("available", "no", ALWAYS),
        ("available", "yes", []),
        ("status,available", "waiting for parts,no", ALWAYS),
        ("out of service", "yes", ALWAYS),
        ("out of service", "no", []),
        ("out of service", "2027-03-02", [(0, 1440)]),
        ("out of service", "2027-03-01", []),
        ("out of service", "2027-03-02 08:00-10:00", [(480, 600)]),
        ("out of service", "2027-03-02 14:00", [(840, 1440)]),
        ("out of service", "2027-02-20 to 2027-03-02", [(0, 1440)]),
        ("out of service", "20/02/2027-02/03/2027", [(0, 1440)]),
        ("out of service", "until 2027-03-02", [(0, 1440)]),
        ("out of service", "from 2027-02-02", ALWAYS),
        ("out of service", "2027-02-02 until further notice", ALWAYS),
        ("Fora de serviço", "de 20/02/2027 a 02/03/2027", [(0, 1440)]),
        ("out of service from,out of service until", "2027-03-01,2027-03-02", [(0, 1440)]),
        ("out of service from,out of service until", "2027-02-01,", ALWAYS),
        ("out of service from,out of service until", ",2027-03-02 12:00", [(0, 720)]),
        ("out of service until,available", "2027-03-01,no", []),
    ],
)
def test_an_outage_in_the_table_of_vehicles(office, headings, row, expected):
    fleet(office, headings, row)
    day = office.read()
    assert (spans(day), day.rejected, day.notes) == (expected, (), ())


def test_a_date_cell_in_the_table_of_vehicles(office):
    book = openpyxl.Workbook()
    book.active.append(["id", "seats", "base", "Out of service"])
    book.active.append(["V1", 4, "Sede", datetime.datetime(2027, 3, 2)])
    book.save(office.input / "fleet.xlsx")
    (office.input / "vehicles.csv").unlink()
    assert spans(office.read()) == [(0, 1440)]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Status", "maintenance due"), ("Out of service", "soon"), ("Out of service", "02/03/2027")],
)
def test_an_outage_that_cannot_be_read_raises_an_alert(office, heading, cell):
    fleet(office, heading, cell)
    day = office.read()
    assert (spans(day), day.rejected) == ([], ())
    (alert,) = day.alerts
    assert alert.startswith(f"vehicles.csv, row 2, column {heading}: ")
    assert "V1 stays in service; to take it out, list it in a table of outages" in alert


def test_like_headings_over_other_things_are_ignored(office):
    fleet(office, "Estado,Available,Cargo", "CE,mornings,Motorista")
    assert office.read().notes == (
        'Columns ignored in vehicles.csv: "Estado", "Available", "Cargo".',
    )


def test_the_store_follows_a_vehicles_status(db, cli, office):
    fleet(office, "status", "in workshop", "")
    cli("import", "input")
    assert "0 added, 0 changed, 1 unchanged" in cli("import", "input").out
    assert stored_spans(db, office.date) == ALWAYS
    assert "further notice" in cli("outage", "list").out
    cli("outage", "add", "V1", "--date=2027-04-01")
    fleet(office, "status", "active", "")
    (office.input / "vehicles.csv").rename(office.input / "renamed.csv")
    assert (
        "V1 out of service until further notice (in workshop): removed"
        in cli("import", "input").out
    )
    assert stored_spans(db, office.date) == []
    assert len(db.sql("SELECT * FROM outages")) == 1


@on_sqlite
def test_a_vehicle_that_is_synced_away_takes_its_own_outage(db, cli, office):
    fleet(office, "available", "yes", "no")
    cli("import", "input")
    fleet(office, "available", "yes")
    cli("import", "input")
    assert db.column("SELECT vehicle FROM outages") == ["V2"]
    cli("import", "input", "--sync")
    assert db.column("SELECT vehicle FROM outages") == []


@on_sqlite
def test_an_outage_with_open_ends_is_exported(db, cli, office):
    fleet(office, "available", "no")
    cli("import", "input")
    cli("export")
    assert spans(office.read(Path("export.xlsx"))) == ALWAYS


def test_ticked_features_and_needs(office):
    fleet(office, "features,Wheelchair,4x4,Cargo", "child seat,yes,no,x", ",,sim,")
    headings = f"{REQUEST_HEADINGS},Needs wheelchair?,Cargo"
    office.write("requests", headings, f"R1,{TRIP},yes,Diretor", f"R2,{TRIP},no,S", ",,,,,,,no,")
    day = office.read()
    features = [("cargo", "child seat", "wheelchair"), ("four-wheel drive",)]
    assert [each.features for each in day.vehicles] == features
    assert [each.needs for each in day.requests] == [("wheelchair",), ()]
    assert day.rejected == ()
    assert office.read(columns={"ignore": ["4x4"]}).vehicles[1].features == ()


@pytest.mark.parametrize(
    ("headings", "cells", "vehicle"),
    [
        ("pin", "V1", "V1"),
        ("Pinned", "v1", "V1"),
        ("Pinned", "yes", ""),
        ("PIN,car", "12,V1", "V1"),
    ],
)
def test_pin_heads_a_requests_vehicle(office, headings, cells, vehicle):
    office.write("requests", f"{REQUEST_HEADINGS},{headings}", f"R1,{TRIP},{cells}")
    assert [each.vehicle for each in office.read().requests] == [vehicle]


@pytest.mark.parametrize(
    "until", ["until further notice", "Indefinite", "open", "indeterminado", "Sem previsão"]
)
def test_an_outage_with_no_end(office, until):
    office.write("outages", "vehicle,from,until", f"V1,2027-01-06 14:00,{until}")
    assert spans(office.read()) == ALWAYS


def test_an_outage_with_no_end_is_added(store, cli, office):
    said = cli("outage", "add", "V1", "--from=2027-01-06", "--until=further notice").out
    assert "V1 out of service from 2027-01-06 until further notice." in said
    assert stored_spans(store, office.date) == ALWAYS


@on_sqlite
def test_request_add_takes_from_and_to_and_needs_a_time(store, cli):
    trip = "request", "add", "--date=2027-03-02", "--from=Sede", "--to=Fórum", "--passengers=1"
    assert cli(*trip).error == "The trip has no time: give --depart, --arrive-by or --not-before."
    assert "09:00 to Fórum" in cli(*trip, "--depart=9:00").out


@on_sqlite
def test_the_reminder_names_replan_once_the_plan_is_revised(store, cli):
    date = "--date=2027-03-02"
    cli("plan", date)
    assert "run dispatch plan " in cli("request", "cancel", "R2").out
    assert cli("replan", date, "--now=07:00", "--iterations=100").code == 0
    trip = "--from=Sede", "--to=Fórum", "--passengers=1", "--depart=9:00"
    for command in (
        ("request", "cancel", "R1"),
        ("request", "add", date, *trip),
        ("outage", "add", "V1", date),
    ):
        assert "run dispatch replan --date 2027-03-02" in cli(*command).out
