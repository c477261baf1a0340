"""A column that is declared in dispatch/columns.py must reach everything that handles columns."""

import csv
import dataclasses
import shutil
from pathlib import Path

import pytest

from dispatch.columns import OUTAGES, PLACES, REQUESTS, SCHEMAS, VEHICLES
from dispatch.io.records.reader import read_files
from dispatch.model import Place, Request, Vehicle
from dispatch.same_trip import needs_replanning
from dispatch.store.tables import METADATA
from tests.support.databases import SqliteDatabase

# Each table's usual row, then an edit for every stored column. A new column needs one here.
ROWS = {
    REQUESTS: {
        "id": "R1", "date": "2027-03-02", "depart": "08:30", "return": "11:00", "origin": "Sede",
        "destination": "Fórum", "passengers": "2", "repeat": "Tue",
    },
    VEHICLES: {
        "id": "V1", "seats": "4", "base": "Sede", "break_minutes": "30", "break_from": "11:00",
        "break_until": "14:00",
    },
    PLACES: {"name": "Praça", "latitude": "-3.7", "longitude": "-38.5"},
    OUTAGES: {
        "vehicle": "V1", "date": "2027-03-02", "from": "08:00", "until": "09:00", "repeat": "Fri",
    },
}  # fmt: skip
EDITS = {
    REQUESTS: {
        "id": "R9", "date": "2027-02-23", "depart": "08:45", "arrive_by": "09:30",
        "not_before": "08:25",
        "return": "12:00", "origin": "Maranguape", "destination": "Maranguape", "passengers": "3",
        "priority": "essential", "requester": "Legal", "names": "Two clerks", "phone": "555 0100",
        "purpose": "Hearing", "outcome": "served", "needs": "wheelchair", "vehicle": "V1",
        "wait": "yes", "alone": "yes", "repeat": "Tue, Thu", "until": "2027-04-01",
        "except": "2027-03-09", "status": "cancelled",
        "wheelchairs": "2", "stretchers": "2", "boarding_minutes": "7", "max_ride": "40",
        "journey": "J1", "return_to": "Maranguape", "return_vehicle": "V2", "split": "yes",
        "share_group": "Juniors", "notes": "Side door", "department": "Legal",
        "email": "legal@example.org",
        "origin_latitude": "-3.71", "origin_longitude": "-38.51",
        "destination_latitude": "-3.71", "destination_longitude": "-38.51",
    },
    VEHICLES: {
        "id": "V9", "seats": "8", "base": "Fórum", "shift_start": "07:00", "shift_end": "17:00",
        "driver": "Day shift", "plate": "ABC1D23", "cost_per_km": "2", "fixed_cost": "10",
        "features": "wheelchair", "longest_day": "9h", "weekdays": "Mon-Thu", "break_minutes": "45",
        "break_from": "11:30", "break_until": "13:30", "cost_per_hour": "0",
        "shift_gap": "07:00-10:00", "other_turns": "Sat 18:00-22:00 Night shift",
        "wheelchair_places": "2", "stretcher_places": "1", "seats_per_wheelchair": "2",
        "end_place": "Fórum", "max_km": "120.5", "in_service_from": "2027-01-04",
        "in_service_until": "2027-12-31",
    },
    PLACES: {
        "name": "Parque", "latitude": "-3.71", "longitude": "-38.51", "address": "Rua A, 1",
        "aliases": "Square",
    },
    OUTAGES: {
        "vehicle": "V2", "from": "07:00", "until": "10:00", "date": "2027-03-01",
        "last_date": "2027-03-03", "reason": "Tyres", "driver": "Day shift", "repeat": "Tue, Thu",
        "repeat_until": "2027-04-01", "except": "2027-03-09",
    },
}  # fmt: skip
CHANGES_THE_DRIVING = {
    *("depart", "arrive_by", "return", "origin", "destination", "passengers", "needs", "vehicle"),
    *("not_before", "wait", "alone", "origin_latitude", "origin_longitude"),
    *("destination_latitude", "destination_longitude"),
    *("wheelchairs", "stretchers", "boarding_minutes", "max_ride", "journey", "return_to"),
    *("return_vehicle", "share_group", "split"),
}
GIVEN_AS_ARGUMENT = {VEHICLES: "id", PLACES: "name", OUTAGES: "vehicle"}
# `request cancel` sets the status, --from and --to take coordinates, and --until takes a date.
WITHOUT_A_FLAG = ("outcome", "status", "_latitude", "_longitude", "last_date")

STORED = [(schema, each) for schema in SCHEMAS for each in schema.columns if each.stored]


@pytest.fixture
def stores(office, migrated_sqlite):
    for name in ("dispatch.db", "other.db"):
        shutil.copy(migrated_sqlite, name)


def each_of(cases):
    ids = [f"{schema.name}.{column.name}" for schema, column in cases]
    return pytest.mark.parametrize(("schema", "column"), cases, ids=ids)


def rows_for(schema, column):
    """The usual row and the edited one. A coordinate needs its partner in both."""
    row = ROWS[schema]
    if schema is REQUESTS and column.name.endswith(("_latitude", "_longitude")):
        end = column.name.partition("_")[0]
        row = row | {end: "Corner", f"{end}_latitude": "-3.7", f"{end}_longitude": "-38.5"}
    if (schema, column.name) == (OUTAGES, "driver"):  # which stands in place of the vehicle
        row = {name: cell for name, cell in row.items() if name != "vehicle"} | {"driver": "Night"}
    return row, row | {column.name: EDITS[schema][column.name]}


def write(office, schema, row):
    """As the office's requests, or as a further table of another kind."""
    office.write(
        "vehicles", "id,seats,base", "V2,4,Sede", *["V1,4,Sede"] * (schema is not VEHICLES)
    )
    name = "requests" if schema is REQUESTS else f"more {schema.name}"
    if schema is VEHICLES:
        office.write(
            "requests", "date,depart,origin,destination,passengers", "2027-03-02,9:00,Sede,Fórum,1"
        )
    with (office.input / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([row.keys(), row.values()])


def stored(schema, column, file="dispatch.db"):
    """The column's value in the row that was stored last."""
    query = f'SELECT "{column.stored}" FROM {schema.name} ORDER BY number'
    return SqliteDatabase(Path(file)).column(query)


def test_every_stored_column_has_an_example_and_every_request_column_an_effect():
    assert {(schema, each.name) for schema, each in STORED} == {
        (schema, name) for schema, edits in EDITS.items() for name in edits
    }
    assert [each.name for each in REQUESTS.columns if not each.effect] == []


@pytest.mark.parametrize(
    ("schema", "model", "worked_out"),
    [
        (REQUESTS, Request, {"repeat"}),
        (VEHICLES, Vehicle, {"pause", "week", "outages", "recent_km", "turn"}),
        (PLACES, Place, set()),
    ],
    ids=["requests", "vehicles", "places"],
)
def test_every_field_of_the_model_is_a_column(schema, model, worked_out):
    fields = {each.name for each in dataclasses.fields(model)} - worked_out
    assert fields == {each.field for each in schema.in_store if each.field}


@pytest.mark.parametrize("schema", SCHEMAS, ids=lambda schema: schema.name)
def test_every_sql_column_is_a_column_or_the_stores_own(schema):
    own = {"number", "source", "source_status", "cancelled_dates", "edit", "owner", "form_key"}
    in_sql = {each.name for each in METADATA.tables[schema.name].c} - own
    assert in_sql == {each.stored for each in schema.in_store if each.stored}


@each_of([case for case in STORED if (case[0], case[1].name) != (REQUESTS, "id")])  # it is for life
def test_an_edit_is_read_stored_and_exported(schema, column, office, cli, stores):
    before, after = rows_for(schema, column)
    write(office, schema, before)
    assert cli("import", "input").code == 0
    old = stored(schema, column)

    write(office, schema, after)
    assert cli("import", "input").out.startswith("Imported into")
    new = stored(schema, column)
    assert new != old

    assert cli("export").code == 0
    assert "Rejected" not in cli("import", "export.xlsx", "--db", "other.db").out
    assert sorted(stored(schema, column, "other.db"), key=str) == sorted(new, key=str)


@each_of([case for case in STORED if not case[1].name.endswith(WITHOUT_A_FLAG)])
def test_a_flag_stores_what_a_cell_does(schema, column, office, cli, stores):
    _, row = rows_for(schema, column)
    write(office, schema, ROWS[schema])
    (office.input / ("requests.csv" if schema is REQUESTS else f"more {schema.name}.csv")).unlink()
    assert cli("import", "input").code == 0
    arguments = []
    for name, text in row.items():
        if name != GIVEN_AS_ARGUMENT.get(schema):
            arguments.append("--" + name.replace("_", "-"))
        if text != "yes":
            arguments.append(text)
    added = cli(schema.name.removesuffix("s"), "add", *arguments)
    assert added.code == 0, added.err

    write(office, schema, row)
    assert cli("import", "input", "--db", "other.db").code == 0
    assert sorted(stored(schema, column), key=str) == sorted(
        stored(schema, column, "other.db"), key=str
    )


@each_of([case for case in STORED if case[0] is REQUESTS and case[1].name != "status"])
def test_a_replan_knows_which_edits_change_the_driving(schema, column, office):
    requests = []
    for row in rows_for(schema, column):
        write(office, schema, row)
        requests += read_files([office.input]).day(office.date).requests
    assert needs_replanning(*requests) == (column.name in CHANGES_THE_DRIVING)


def test_fit_has_a_flag_for_whatever_changes_the_driving(cli):
    flags = {
        "--" + name.replace("_", "-")
        for name in CHANGES_THE_DRIVING
        if not name.endswith(WITHOUT_A_FLAG)
    }
    assert flags <= set(cli("fit", "--help").out.replace(",", " ").split())
