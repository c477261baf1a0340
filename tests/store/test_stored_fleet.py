"""Turns, places, dates in service and drivers' outages, through the store and its commands."""

import datetime
import shutil
from pathlib import Path

import pytest

from dispatch.io.records.reader import read_files
from dispatch.model import Outage
from dispatch.store.reading import StoredDay
from dispatch.store.upgrade import open_store
from tests.support.databases import SqliteDatabase, on_sqlite
from tests.support.paths import ROOT

FLEET = (
    "id,seats,base,shift,driver,weekdays,break,wheelchair_places,end_place,max_km,in_service_until",
    "V1,8,Sede,06:00-14:00,Ana,,,2,Fórum,150.5,",
    'V1,8,Sede,22:00-06:00,"Cy; ""2nd"" shift",Mon-Fri,02:00-02:30,,,,',
    "V1,8,Sede,14:00-22:00,Ben,Mon-Thu,,,,,",
    'V2,4,Sede,"06:00-10:00, 15:00-20:00",Ben,Fri,17:00-17:15,0,"-3.8, -38.5",,',
    'V2,4,Sede,"07:00-10:00, 15:00-19:00",Dee,Mon-Thu; Sat 08:00-12:00,,,,,',
    "V3,4,Sede,,,,,,,,2027-03-03",
)
OUTAGES = (
    "vehicle,driver,from,until,repeat,repeat until,except",
    ",Ben,2027-03-04,2027-03-05,,,",
    "V1,,2027-02-01 22:00,02:00,Mon,2027-03-08,2027-03-01",
    ",Ana,2027-02-03 08:00,09:00,monthly,,",
)
DATES = [datetime.date(2027, 3, day) for day in range(1, 10)]


def fleets(url, dates=DATES):
    with open_store(str(url)).reading() as session:
        days = [StoredDay(session, date).read() for date in dates]
    assert [day.rejected for day in days] == [()] * len(days)
    return [day.vehicles for day in days]


def tuesday(db):
    return fleets(db.url, DATES[1:2])[0]


def test_the_store_and_its_export_give_the_days_of_the_sheet(office, cli, store, migrated_sqlite):
    office.write("vehicles", *FLEET)
    office.write("outages", *OUTAGES)
    assert cli("import", "input").code == 0
    input = read_files([office.input])
    expected = [input.day(date).vehicles for date in DATES]
    assert fleets(store.url) == expected
    assert [len(each) for each in expected] == [3] * 3 + [2] * 6
    assert expected[8][0].outages == (Outage(end=120),)
    assert store.column("SELECT other_turns FROM vehicles WHERE id = 'V1'") == [
        'Mon-Fri 22:00-30:00 "Cy; ""2nd"" shift", break 30 min 02:00-02:30; Mon-Thu 14:00-22:00 Ben'
    ]
    logged = "SELECT name FROM changes WHERE table_name = 'outages' ORDER BY record"
    assert store.column(logged) == ["Ben", "V1", "Ana"]

    shutil.copy(migrated_sqlite, "other.db")
    assert cli("export").code == cli("import", "export.xlsx", "--db", "other.db").code == 0
    assert fleets("other.db") == expected
    before = store.dump(("vehicles", "outages"))
    for table, rows in (("vehicles", FLEET), ("outages", OUTAGES)):
        office.write(table, *rows, "")
    assert cli("import", "input").code == 0
    assert store.dump(("vehicles", "outages")) == before


def test_rows_typed_by_sql(store):
    store.sql("UPDATE vehicles SET driver = 'Ana', other_turns = '18:00-22:00 Ben'")
    store.sql("INSERT INTO outages (driver, date, repeat) VALUES ('ben', '2027-02-02', 'weekly')")
    assert tuesday(store)[0].outages == (Outage(start=1080, end=1320, cause="driver_away"),)
    edits = "SELECT column_name FROM changes WHERE action = 'changed' ORDER BY column_name"
    assert store.column(edits) == ["driver", "other_turns"]
    for table, change, constraint in (
        ("vehicles", "wheelchair_places = 100", "wheelchair_places_from_0_to_99"),
        ("vehicles", "max_km = 0", "max_km_in_range"),
        ("outages", "repeat_until = '2027-01-01'", "repeat_until_not_before_date"),
    ):
        with pytest.raises(Exception, match=constraint):
            store.sql(f"UPDATE {table} SET {change}")


def test_a_split_shift_that_the_release_stored_has_its_gap(office, cli):
    shutil.copy(ROOT / "tests/data/store-0005.db", "dispatch.db")
    SqliteDatabase(Path("dispatch.db")).sql(
        "INSERT INTO vehicles (id, seats, base, shift_end, break_minutes, break_from, break_until) "
        "VALUES ('Split', 4, '-3.75, -38.52', '19:00', 300, '10:00', '15:00')"
    )

    def split():
        with open_store("dispatch.db").reading() as session:
            return StoredDay(session, office.date).read().vehicles[-1]

    gap = (Outage(start=600, end=900, cause="shift_gap"),)
    assert (split().outages, split().pause) == (gap, None)
    assert (
        cli("vehicle", "edit", "Split", "--break-from", "17:00", "--break-until", "17:20").code == 0
    )
    assert (split().outages, split().pause.minutes) == (gap, 20)


@on_sqlite
def test_an_edit_stands_unless_the_sheet_comes_to_contradict_it(office, cli, store):
    headings = "id,seats,base,shift,driver,wheelchair_places"
    office.write("vehicles", headings, "V1,4,Sede,06:00-14:00,Ana,")
    cli("import", "input")
    assert cli("vehicle", "edit", "V1", "--shift-end", "15:00", "--max-km", "90").code == 0

    office.write("vehicles", headings, "V1,4,Sede,06:00-14:00,Ana,2", "V1,4,Sede,16:00-22:00,Ben,")
    cli("import", "input")
    assert [(turn.start, turn.end) for turn in tuesday(store)[0].turns] == [(360, 900), (960, 1320)]

    office.write("vehicles", headings, "V1,4,Sede,06:00-14:00,Ana,2", "V1,4,Sede,14:00-22:00,Ben,")
    assert 'shift_end was "15:00" in the store' in cli("import", "input").out
    (vehicle,) = tuesday(store)
    assert (vehicle.turns[0].end, vehicle.max_km, vehicle.wheelchair_places) == (840, 90, 2)


@on_sqlite
def test_an_edited_absence_or_repeat_keeps_its_number(office, cli, store):
    office.write("outages", *OUTAGES)
    cli("import", "input")
    assert cli("outage", "edit", "3", "--repeat-until", "2027-03-03").code == 0
    rows = ",Ben,2027-03-05,2027-03-08,,,", "V1,,2027-03-08 22:00,02:00,Mon,,"
    office.write("outages", OUTAGES[0], *rows, ",Ana,2027-04-03 08:00,09:00,monthly,,")
    assert cli("import", "input").code == 0
    assert store.sql("SELECT number, date, repeat_until FROM outages ORDER BY number") == [
        (1, "2027-03-05", None), (2, "2027-03-08", None), (3, "2027-04-03", None),
    ]  # fmt: skip


@on_sqlite
def test_vehicles_by_command(cli, store, clock):
    flags = "--wheelchair-places", "2", "--end-place", "maranguape", "--in-service-from", "tomorrow"
    edited = cli("vehicle", "edit", "V1", "--other-turns", "6pm-22h", *flags)
    assert edited.error.startswith('--other-turns: "6pm-22h" is not a turn like')
    assert cli("vehicle", "edit", "V1", "--other-turns", "18h-22h Ben", *flags).out == (
        "Stored vehicle V1: 4 seats, based at Sede, 06:00 to 18:00; also 18:00-22:00 Ben.\n"
    )
    assert cli("vehicle", "list").out.split()[-6:] == [
        "wheelchair", "18:00-22:00", "Ben", "2", "Maranguape", "2027-03-02",
    ]  # fmt: skip
    assert cli("place", "remove", "Maranguape").error.endswith("still needed by vehicle V1.")
    assert "overlap" in cli("vehicle", "edit", "V1", "--shift-end", "19:00").error
    assert cli("vehicle", "edit", "V11").error == 'There is no vehicle "V11"; did you mean "V1"?'

    cli(
        "vehicle",
        "edit",
        "V1",
        "--wheelchair-places",
        "0",
        "--other-turns",
        "-",
        "--end-place",
        "-",
    )
    (vehicle,) = tuesday(store)
    assert (vehicle.features, vehicle.turns, vehicle.end_place) == ((), (), None)


@on_sqlite
def test_outages_by_command(cli, store, clock):
    cli("vehicle", "edit", "V1", "--driver", "Ana Lima")
    times = "--from", "tomorrow 22:00", "--until", "02:00"
    assert cli("outage", "add", "--driver", "Ana Lma", *times, "--repeat", "weekly").out == (
        "Added outage 1: Ana Lma away from 2027-03-02 22:00 to 2027-03-03 02:00, repeating Tue.\n"
        'The outage takes no vehicle out of service, as none has "Ana Lma" as its one driver; '
        'did you mean "Ana Lima"?\n'
    )
    for whose in ((), ("V1", "--driver", "Ana")):
        assert cli("outage", "add", *whose, *times).error.startswith("Name either a vehicle or")

    def edit(*flags):
        return cli("outage", "edit", "1", *flags).out.partition("outage 1: ")[2]

    assert edit("--driver", "Ana Lima", "--date", "2027-03-09", "--except", "2027-03-23") == (
        "Ana Lima away from 2027-03-09 22:00 to 2027-03-10 02:00, "
        "repeating Tue except 2027-03-23.\n"
    )
    listed = [cli("outage", "list", "--date", f"2027-03-{day}").out for day in (17, 18, 23)]
    assert listed[0].endswith("Ana Lima  Tue except 2027-03-23\n")
    assert listed[1:] == ["No outages.\n"] * 2
    assert edit("--vehicle", "v1", "--repeat", "-", "--until", "2027-03-12") == (
        "V1 out of service from 2027-03-09 22:00 to 2027-03-12.\n"
    )
    assert edit("--from", "08:00") == "V1 out of service from 2027-03-09 08:00 to 2027-03-12.\n"
    assert cli("outage", "edit", "1", "--from", "8:00").out.startswith("Already so")


@on_sqlite
def test_only_the_plans_of_a_repeats_dates_are_outdated(cli, store, clock, short_searches):
    assert cli("plan", "--date", "2027-03-02").code == 0
    for first, is_outdated in (("2027-02-23", True), ("2027-02-24", False)):
        added = cli("outage", "add", "V1", "--date", first, "--repeat", "weekly")
        assert ("plan --date 2027-03-02" in added.out) == is_outdated
