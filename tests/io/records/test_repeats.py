import datetime
import shutil
from pathlib import Path

import pytest

from dispatch.io.headings.options import ReadingOptions
from dispatch.io.records.reader import read_files
from dispatch.model import OpenDays
from dispatch.store.reading import StoredDay, booked_by_date
from dispatch.store.upgrade import open_store
from dispatch.workflows.context import open_context
from dispatch.workflows.dates import Period
from dispatch.workflows.days import read_days
from tests.support.databases import on_sqlite

pytestmark = pytest.mark.usefixtures("short_searches")

HEADINGS = "id;date;depart;origin;destination;passengers;repeat;until;except;status"
SERIES = "S;2027-03-02;9:00;Sede;Fórum;1;Mon, Wed;2027-03-17;;"
USUAL = dict.fromkeys((2, 3, 8, 10, 15, 17), 540)


def march(day):
    return datetime.date(2027, 3, day)


def row(day, depart="9:00", id="S", repeat="", status=""):
    return f"{id};{march(day)};{depart};Sede;Fórum;1;{repeat};;;{status}"


def departures(day_of):
    """Through March, by day."""
    days = [day_of(march(day)) for day in range(1, 32)]
    assert all(len(day.requests) < 2 and not day.rejected for day in days)
    return {each.date.day: each.depart for day in days for each in day.requests}


def in_files(office, **options):
    return departures(read_files([office.input], ReadingOptions(**options)).day)


def in_store(db):
    with open_store(db.url).reading() as session:
        found = departures(lambda date: StoredDay(session, date).read())
        booked = booked_by_date(session, march(1), march(31))
    assert booked == {march(day): 1 for day in found}
    return found


def without(*days):
    return {day: time for day, time in USUAL.items() if day not in days}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([SERIES], USUAL),
        ([SERIES.replace(";;", ";02/03/2027, 15/03/2027;")], without(2, 15)),
        ([row(16, repeat="weekly")], dict.fromkeys((16, 23, 30), 540)),
        ([row(26, repeat="daily")], dict.fromkeys((26, 29, 30, 31), 540)),
        ([row(6, repeat="no")], {6: 540}),
        ([SERIES, row(8, "10:00"), row(10, status="cancelled")], without(10) | {8: 600}),
        ([SERIES, row(2, "10:00"), "S;2027-03-10;;;;;;;;cancelled"], without(10) | {2: 600}),
        ([row(2, status="cancelled"), SERIES], without(2)),
        ([SERIES, row(15, "7:00", repeat="Mon")], USUAL | dict.fromkeys((15, 22, 29), 420)),
        ([SERIES + "cancelled"], {}),
    ],
)
def test_files_and_store_give_the_same_dates(db, cli, office, rows, expected):
    office.write("requests", HEADINGS, *rows)
    assert in_files(office) == expected
    cli("import", "input")
    assert in_store(db) == expected
    assert cli("import", "input", "--sync").out.startswith("Nothing has changed")


def test_closed_days_are_skipped_with_a_note(office):
    office.write("requests", HEADINGS, SERIES.replace("Wed", "Wed, Sat"))
    open_days = OpenDays(holidays=(march(2), march(10)))
    assert in_files(office, open_days=open_days) == without(2, 10)
    input = read_files([office.input], ReadingOptions(open_days=open_days))
    assert "office is closed on 2027-03-10" in input.day(march(10)).notes[0]
    assert "row 2 is not planned on Sat" in input.day(march(3)).notes[0]


def test_an_occurrence_is_an_ordinary_request_with_the_id_of_its_series(office):
    office.write("requests", HEADINGS, SERIES[1:], SERIES[1:])
    input = read_files([office.input])
    first, later = (input.day(march(day)).requests for day in (2, 17))
    assert [(each.id, march(17), None) for each in first] == [
        (each.id, each.date, each.repeat) for each in later
    ]
    assert first[1].id == first[0].id + "-2"


def test_a_row_that_takes_the_place_of_a_series_is_named(office):
    office.write("requests", HEADINGS, SERIES, row(8, "10:00"))
    (note,) = read_files([office.input]).day(march(8)).notes
    assert 'row 3 takes the place of the repeating request "S"' in note


def test_a_bad_series_is_listed_on_its_dates_or_else_on_all(office):
    rows = SERIES.replace("Fórum", "Nowhere"), row(2, id="T", repeat="now and then")
    office.write("requests", HEADINGS, *rows)
    input = read_files([office.input])
    assert [each.column for each in input.day(march(8)).rejected] == ["destination", "repeat"]
    assert [each.column for each in input.day(march(9)).rejected] == ["repeat"]


@pytest.mark.parametrize(
    ("headings", "cells", "return_at", "until"),
    [
        ("Até", "11h", 660, None),
        ("Repetir;Até", "seg;17/03/2027", None, march(17)),
        ("Até;Repetir;Repetir até", "11h;seg;17/03/2027", 660, march(17)),
        ("Until;Repeat", "11h;Mon", 660, None),
    ],
)
def test_until_ends_a_series_only_beside_repeat(office, headings, cells, return_at, until):
    office.write(
        "requests", f"Date;Depart;From;To;Pax;{headings}", f"2027-03-02;9h;Sede;Fórum;1;{cells}"
    )
    requests_by_date = read_files([office.input]).requests_by_date
    assert [each.return_at for each in requests_by_date.on(march(2)).requests] == [return_at]
    assert {each.repeat.until for each in requests_by_date.series} <= {until}


def test_until_shows_the_order_of_day_and_month(office):
    office.write("requests", HEADINGS, "S;03/02/2027;9:00;Sede;Fórum;1;Mon, Wed;03/17/2027;;")
    assert in_files(office) == USUAL


@pytest.mark.parametrize("from_files", [True, False])
@on_sqlite
def test_a_series_without_end_is_replayed_as_far_as_the_rows_go(db, cli, office, from_files):
    office.write("requests", HEADINGS, row(1, repeat="Mon"), row(16, id="T"))
    cli("import", "input")
    context = open_context(Path(), {"input": [office.input] if from_files else None})
    days = read_days(context, Period())
    assert [day.date.day for day in days] == [1, 8, 15, 16]


def test_a_date_cancelled_by_hand_outlives_imports(db, cli, office):
    office.write("requests", HEADINGS, SERIES)
    cli("import", "input")
    for day in (2, 10):
        assert cli("request", "cancel", "S", "--date", march(day)).out.startswith("Cancelled")
    assert "no request" in cli("request", "cancel", "S", "--date", march(9)).error
    office.write("requests", HEADINGS, SERIES.replace(";1;", ";3;"))
    cli("import", "input", "--sync")
    assert in_store(db) == without(2, 10)
    assert "2027-03-02; 2027-03-10" in cli("request", "list", "--date", march(8)).out
    cli("request", "cancel", "S", "--date", march(10), "--undo")
    assert in_store(db) == without(2)


def test_a_whole_series_is_cancelled_with_its_exceptions(db, cli, office):
    office.write("requests", HEADINGS, SERIES, row(8, "10:00"), row(10, status="cancelled"))
    cli("import", "input")
    cli("request", "cancel", "S")
    assert in_store(db) == {}
    cli("request", "cancel", "S", "--undo")
    assert in_store(db) == without(10) | {8: 600}


def test_deleting_an_exception_gives_its_date_back(db, cli, office):
    office.write("requests", HEADINGS, SERIES, row(8, "10:00"), row(10, status="cancelled"))
    cli("import", "input")
    office.write("requests", HEADINGS, SERIES)
    cli("import", "input", "--sync")
    assert in_store(db) == USUAL


@on_sqlite
def test_another_sheet_may_move_or_cancel_one_date(db, cli, office):
    office.write("requests", HEADINGS, SERIES)
    cli("import", "input")
    office.write("week", HEADINGS, row(2, "7:00"), row(8, "10:00"), "S;2027-03-10;;;;;;;;cancelled")
    cli("import", "input/week.csv")
    assert in_store(db) == without(10) | {2: 420, 8: 600}
    assert cli("import", "input/week.csv", "--sync").out.startswith("Nothing has changed")
    assert cli("import", "input/requests.csv", "--sync").out.startswith("Nothing has changed")
    assert in_store(db) == without(10) | {2: 420, 8: 600}
    cli("import", "input", "--sync")
    assert in_store(db) == without(10) | {2: 420, 8: 600}


@on_sqlite
def test_a_series_that_began_on_a_planned_day_can_vanish(db, cli, office):
    office.write("requests", HEADINGS, "S;2020-03-02;9:00;Sede;Fórum;1;Mon;;;")
    cli("import", "input")
    cli("plan", "--date=2020-03-02", "--iterations=10")
    office.write("requests", HEADINGS, row(2, id="T"))
    cli("import", "input", "--sync")
    assert db.statuses() == {"S": "cancelled", "T": "booked"}


def test_every_rule_survives_export_and_import(store, cli, office):
    hours = "--weekdays=Mon-Thu; Fri 22:00-06:00", "--longest-day=9", "--features=4x4,carga"
    pause = "--break-minutes=45", "--break-from=11:30", "--break-until=14h"
    assert cli("vehicle", "add", "V1", "--update", *hours, *pause).code == 0
    cli("outage", "add", "V1", "--from=2027-03-03 8h", "--until=2027-03-04", "--reason==1+1")
    trip = "--date=2027-03-01", "--origin=Sede", "--destination=Fórum", "--passengers=1", "--id=S"
    rules = "--arrive-by=9h", "--return=11h", "--needs=4wd", "--vehicle=v1", "--wait", "--alone"
    repeat = "--repeat=weekdays", "--until=2027-03-05", "--except=2027-03-04"
    assert cli("request", "add", *trip, *rules, *repeat).code == 0
    cli("request", "cancel", "S", "--date=2027-03-02")
    assert "still needed by request S" in cli("vehicle", "remove", "V1").error
    assert cli("export").out.endswith("3 requests, 1 vehicle, 3 places, 1 outage.\n")
    assert "Rejected" not in cli("import", "export.xlsx", "--db=other.db").out
    dates, days = [march(day) for day in range(1, 9)], []
    for url in (store.url, "other.db"):
        with open_store(url).reading() as session:
            days.append([StoredDay(session, date).read() for date in dates])
    assert days[0] == days[1] == list(map(read_files([Path("export.xlsx")]).day, dates))
    (request,), (vehicle,) = days[0][4].requests, days[0][4].vehicles
    assert (request.depart, request.arrive_by, request.vehicle) == (None, 540, "V1")
    assert (request.needs, request.wait, request.alone) == (("four-wheel drive",), True, True)
    assert (vehicle.shift_end, vehicle.longest_day, vehicle.pause.minutes) == (1800, 540, 45)


def test_the_night_plans_a_series_that_another_program_wrote(store, cli):
    shutil.rmtree("input")
    store.sql("DELETE FROM requests")
    store.sql(
        "INSERT INTO requests (date, arrive_by, origin, destination, passengers, repeat, alone) "
        "VALUES ('2020-01-01', '09:00', 'Sede', 'Fórum', 1, 'daily', true)"
    )
    Path("dispatch.toml").write_text("iterations = 10")
    assert cli("schedule", "--once").code == 0
    assert set(store.column("SELECT served FROM plans")) == {1}
    assert cli("status").code == 0


def days_of(*days, time=540):
    return dict.fromkeys(days, time)


@on_sqlite
@pytest.mark.parametrize(
    ("repeat", "days"),
    [
        ("quinzenal", (2, 16, 30)),
        ("every 3 weeks on Mon, Wed", (2, 3, 22, 24)),
        ("monthly on the 15th and last day", (2, 15, 31)),
        ("última sexta do mês", (2, 26)),
        ('"RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=2"', (2, 16)),
    ],
)
def test_longer_repeats_are_alike_in_files_store_and_export(db, cli, office, repeat, days):
    office.write("requests", HEADINGS, row(2, repeat=repeat))
    cli("import", "input")
    cli("export")
    exported = departures(read_files([Path("export.xlsx")]).day)
    assert in_files(office) == in_store(db) == exported == days_of(*days)
    assert cli("import", "input", "--sync").out.startswith("Nothing has changed")


@on_sqlite
def test_a_series_keeps_its_fortnight_when_its_first_date_is_set_apart(db, cli, office, clock):
    office.write("requests", HEADINGS, row(2, repeat="weekly"))
    cli("import", "input")
    cli("request", "edit", "S", "--date", march(2), "--depart=10:00")
    office.write("requests", HEADINGS, row(2, repeat="every other Tuesday"))
    cli("import", "input")
    assert in_store(db) == {2: 600} | days_of(16, 30)
    cli("request", "edit", "S", "--date", march(16), "--depart=10:00")
    assert "no request" in cli("request", "cancel", "S", "--date", march(23)).error
    assert in_store(db) == days_of(2, 16, time=600) | days_of(30)
    assert "every 2 weeks on Tue" in cli("request", "list", "--date=2027-04-13").out
    assert cli("request", "list", "--date=2027-04-06").out == "No requests.\n"


@on_sqlite
@pytest.mark.parametrize(("start", "days"), [(16, (2, 16, 30)), (9, (2, 9, 23))])
def test_a_later_first_date_in_the_other_week_is_pointed_out(db, cli, office, clock, start, days):
    clock("2027-03-03 12:00")
    for day in (2, start):
        office.write("requests", HEADINGS, row(day, repeat="fortnightly"))
        report = cli("import", "input").out
    assert in_store(db) == days_of(*days)
    assert ("other weeks than before" in report) == (start == 9)


def test_a_monthly_date_on_a_closed_day_is_left_out_and_check_says_so(cli, office):
    office.write("requests", HEADINGS, "S;2027-01-13;9:00;Sede;Fórum;1;monthly;;;")
    assert in_files(office) == {}
    report = " ".join(cli("check", "input").out.split())
    assert "then monthly on the 13th with no end; next 2027-02-13, 2027-03-13" in report
    assert "left out in a month in which the office is closed" in report
