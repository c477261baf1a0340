import datetime
from pathlib import Path

import openpyxl
import pytest

from dispatch.io.records.reader import read_files
from dispatch.model import END_OF_PLAN, Outage
from dispatch.store.reading import StoredDay
from dispatch.store.upgrade import open_store
from tests.support.databases import on_sqlite

pytestmark = pytest.mark.usefixtures("short_searches")

HEADINGS = "vehicle,from,until,reason"
STORED = "SELECT start_time, end_time, reason FROM outages ORDER BY number"


def spans(day):
    return [(each.start, each.end) for each in day.vehicles[0].outages]


def from_store(db, date):
    with open_store(db.url).reading() as session:
        return StoredDay(session, date).read()


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        ("vehicle,from,until", "V1,2027-03-02,", [(0, 1440)]),
        ("vehicle,from,until", "V1,2027-02-20,2027-03-02", [(0, 1440)]),
        ("vehicle,from,until", "V1,2027-02-20,2027-03-01", []),
        ("vehicle,from,until", "V1,2027-02-20,9999-12-31", [(0, END_OF_PLAN)]),
        ("vehicle,from,until", "V1,2027-03-02 14:00,", [(840, 1440)]),
        ("vehicle,from,until", "V1,2027-03-02 22:00,02:00", [(1320, 1560)]),
        ("vehicle,from,until", "V1,2027-03-02 22:00,2027-03-03 00:00", [(1320, 1440)]),
        ("vehicle,from,until", "V1,2027-03-02 00:00:00,2027-03-02 00:00:00", [(0, 1440)]),
        ("vehicle,from,until", "V1,2027-03-03 01:00,2027-03-09", [(1500, END_OF_PLAN)]),
        ("Car,Date,Start,End", "v1,2 Mar 2027,8,12.30", [(480, 750)]),
        ("Vehicle,Start date,End date,Notes", "V1,2027-03-01,2027-03-02,tyres", [(0, 1440)]),
        ("Veículo,De,Até", "V1,02/03/2027 8h,03/03/2027 10h", [(480, 2040)]),
        ("Placa,Data,Entrada,Saída,Motivo", "abc1234,02/03/27,8h,12h,Revisão", [(480, 720)]),
        ("Veículo,Placa,Saída,Retorno", "Gol,ABC-1234,02/03/27,02/03/27", [(0, 1440)]),
        ("vehicle,date,reason,status", "V1,2027-03-02,Wash,cancelled", []),
    ],
)
def test_an_outage_is_read_by_its_headings(office, headings, row, expected):
    office.write("vehicles", "id,seats,base,plate", "V1,4,Sede,ABC-1234")
    office.write("other", headings, row)
    day = office.read()
    assert (spans(day), day.rejected) == (expected, ())


def test_date_cells_under_a_title_on_a_named_sheet(office):
    book, moment = openpyxl.Workbook(), datetime.datetime
    book.active.title = "Manutenção"
    book.active.append(["Oficina, março"])
    book.active.append(["Veículo", "Início", "Fim", "Custo"])
    book.active.append(["V1", moment(2027, 3, 3), moment(2027, 3, 3), 900])
    book.active.append(["V1", moment(2027, 3, 2, 8), moment(2027, 3, 2, 9, 30), 50])
    book.save(office.input / "frota.xlsx")
    assert spans(office.read()) == [(480, 570), (1440, 2880)]


@pytest.mark.parametrize(
    ("file", "headings", "row"),
    [
        ("fuel", "Date,Vehicle,Litres", "2027-03-02,V1,40"),
        ("insurance", "Vehicle,Insurer,Start,End", "V1,Acme,2027-01-01,2027-12-31"),
        ("log", "Date,Vehicle,Driver,Start,End,Purpose", "2027-03-02,V1,Ana,8h,9h,Bank"),
        ("trips", "Date,Vehicle,From,To", "2027-03-02,V1,Sede,Fórum"),
        ("drives", "Vehicle,From,To,km,Minutes", "V1,Sede,Fórum,5,10"),
        ("maintenance", "Vehicle,Seats,From,Until", "V1,4,08:00,12:00"),
        ("maintenance", "Date,Depart,From,To,Pax,Vehicle", "2027-03-02,9h,Sede,Fórum,1,V1"),
    ],
)
def test_other_tables_with_a_vehicle_are_no_outages(office, file, headings, row):
    office.write(file, headings, row)
    kinds = [table.header.schema.name for table in read_files([office.input]).discovery.tables]
    assert "outages" not in kinds


def test_no_bad_row_is_silent(office):
    office.write(
        "outages",
        HEADINGS,
        "V1,,,brakes",
        "V1,soon,,",
        "V1,08:00,12:00,",
        "V1,2027-03-05,2027-03-04,",
        "V1,03/04/2027,,",
        ",2027-03-02,,",
        "V11,2027-03-02,,",
        "Sold,2026-01-05,,",
    )
    rejected = office.read().rejected
    assert [(each.row, each.column) for each in rejected] == [
        *((2, "from"), (3, "from"), (4, "from"), (5, "until"), (6, "from")),
        *((7, "vehicle"), (8, "vehicle")),
    ]
    assert rejected[-1].message == '"V11" is not a known vehicle; did you mean "V1"?'


def test_outages_without_a_known_column_of_vehicles_are_rejected(office):
    office.write("outages", "Truck,From,Until", "V1,2027-03-02,2027-03-04")
    (rejected,) = office.read().rejected
    assert 'lacks the column "vehicle"' in rejected.message


def test_an_import_replaces_only_its_own_files_outages(store, cli, office):
    cli("outage", "add", "v1", "--date=2027-03-02", "--from=16h", "--reason=Wash")
    office.write("outages", HEADINGS, "V1,2027-03-02 08:00,12:00,Oil")
    assert "Outages   1 added" in cli("import", "input/outages.csv").out
    assert cli("import", "input").out.startswith("Nothing has changed")
    office.write("outages", HEADINGS, "V1,2027-03-02 9:00,noonish,Oil")
    assert "Rejected  1 row" in cli("import", "input").out
    assert store.sql(STORED) == [("16:00", None, "Wash"), ("08:00", "12:00", "Oil")]
    office.write("outages", HEADINGS, "V1,2027-03-01 9:00,2027-03-02 10:00,Oil")
    numbers = store.column("SELECT number FROM outages ORDER BY 1")
    assert 'end_time "12:00" to "10:00"' in cli("import", "input").out
    assert store.column("SELECT number FROM outages ORDER BY 1") == numbers
    assert from_store(store, office.date).vehicles[0].outages == (
        Outage(start=0, end=600, reason="Oil"),
        Outage(start=960, end=1440, reason="Wash"),
    )
    office.write("outages", HEADINGS)
    cli("import", "input")
    assert store.sql(STORED) == [("16:00", None, "Wash")]


@on_sqlite
def test_outages_whose_table_is_gone_wait_for_sync(store, cli, office):
    office.add("vehicles", "", HEADINGS, "V1,2027-03-02,,Oil")
    cli("import", "input")
    office.write("vehicles", "id,seats,base", "V1,4,Sede")
    assert "V1 out of service on 2027-03-02 (Oil)" in cli("import", "input").out
    assert store.sql(STORED) == [(None, None, "Oil")]
    cli("import", "input", "--sync")
    assert store.sql(STORED) == []


@on_sqlite
def test_dates_in_flags_follow_the_locale(store, cli):
    Path("dispatch.toml").write_text('locale = "en-US"')
    assert "on 2027-03-02" in cli("outage", "add", "V1", "--from=03/02/2027").out


def test_an_unknown_vehicle_is_listed_on_the_outages_dates(store, cli, office):
    office.write("outages", HEADINGS, "V2,2027-03-02,,")
    assert "not a known vehicle" in cli("import", "input/outages.csv", "--strict").err
    assert "not a known vehicle" in cli("import", "input/outages.csv").out
    assert len(from_store(store, office.date).rejected) == 1
    assert from_store(store, datetime.date(2027, 3, 3)).rejected == ()


def test_outages_by_hand_and_by_sql(store, cli, office):
    added = cli("outage", "add", "V1", "--from=2027-03-01", "--until=2027-03-02 10:00").out
    assert added == "Added outage 1: V1 out of service from 2027-03-01 to 2027-03-02 10:00.\n"
    store.sql("INSERT INTO outages (vehicle, date) VALUES ('V1', '2027-03-03')")
    assert spans(from_store(store, office.date)) == [(0, 600), (1440, 2880)]
    (_, listed) = cli("outage", "list", "--date=2027-03-02").out.splitlines()
    assert listed.split() == ["1", "V1", "2027-03-01", "2027-03-02", "10:00"]
    assert cli("outage", "remove", 1).code == 0
    assert spans(from_store(store, office.date)) == [(1440, 2880)]
    cli("vehicle", "remove", "V1")
    assert cli("outage", "list").out == "No outages.\n"


@on_sqlite
@pytest.mark.parametrize(
    ("command", "message"),
    [
        (("add", "V11", "--date=today"), 'did you mean "V1"'),
        (("add", "V1"), "--from: It is missing"),
        (("add", "V1", "--from=9h"), "--from: The time has no date"),
        (("add", "V1", "--from=tomorrow 9h", "--until=today"), "--until: The outage does not end"),
        (("remove", "7"), "There is no outage 7"),
    ],
)
def test_a_mistake_is_named(store, cli, command, message):
    assert message in cli("outage", *command).error
    assert store.sql(STORED) == []


@on_sqlite
def test_a_change_to_today_asks_for_a_replan(store, cli):
    Path("dispatch.toml").write_text("iterations = 10")
    cli("plan", "--date=today")
    assert "run dispatch replan" in cli("outage", "add", "V1", "--date=today").out
