"""Addresses in sheets, commands and SQL, through to the plan."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.support.databases import on_sqlite
from tests.travel.towns import HOUSES, STREETS, at, needs_osrm, write_towns

pytestmark = needs_osrm


def test_the_driver_reads_each_address_as_typed_and_is_told_if_it_is_not_the_house(town, office):
    town.places(("Clinic", "C/ Sta. Ana 5", None))
    town.book("20 mian st, apt 4", "30 Main St", "7 Oak Ave", "Clinic", "Riverside Clinic")
    assert town.planned() == {
        "20 mian st, apt 4": (200, 20, "house"),
        "30 Main St": (300, 0, "between"),
        "7 Oak Ave": (0, 300, "street"),
        "Clinic": (100, 310, "house"),
        "Riverside Clinic": (800, 320, "house"),
    }
    assert office.plan_json()["notes"] == [
        'Placed between known house numbers: "30 Main St".',
        'Placed on the street only, up to 1 km from the house: "7 Oak Ave".',
    ]
    (page,) = (office.published / "drivers").glob("V1*.html")
    assert "<b>7 Oak Ave</b> <small>the map has only the street</small>" in page.read_text()
    assert "<b>20 mian st, apt 4</b></div>" in page.read_text()
    book = openpyxl.load_workbook(office.published / "plan.xlsx")
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {"approximate spot", "C/ Sta. Ana 5"} <= cells


def test_a_doubtful_address_rejects_its_row_alone_and_in_the_offices_language(town):
    town.book("3 Church Lane", "20 Main St")
    assert town.planned("plan", "--language", "pt-BR").keys() == {"20 Main St"}
    assert 'localizar "3 Church Lane": pode ser "Church Lane, Shelbyville" ou "Church' in town.said


@pytest.mark.parametrize(
    ("lines", "address"),
    [
        (["Name,Address", "Sede,2 Main St", "Total Care,20 Main St"], "20 Main St"),
        (
            [
                "Name,Address,City,ZIP",
                "Sede,2 Main St,,",
                "Total Care,3 Church Ln,Shelbyville,62565",
            ],
            "3 Church Ln, Shelbyville, 62565",
        ),
        (
            [
                "Nome;Endereço;Número;Cidade",
                "Sede;Main St;2;",
                "Total Care;Main St;2.0E+01;Springfield",
            ],
            "Main St, 20, Springfield",
        ),
    ],
)
def test_a_table_of_places_may_have_only_addresses(town, office, lines, address):
    office.write("places", *lines)
    town.book("Total Care")
    assert town.planned()["Total Care"][2] == "house"
    assert address in [each["address"] for each in office.plan_json()["snapshot"]["places"]]


def test_no_table_of_places_is_needed_and_an_export_may_spread_an_address(town, office):
    (office.input / "places.csv").unlink()
    office.write("vehicles", "id,seats,base", "V1,4,2 Main St")
    office.write(
        "requests",
        "Date,PU Time,PU Address,PU City,DO Name,DO Address,DO City",
        "2027-03-02,09:00,3 Church Ln,Shelbyville,St Marys Hospital,250 Long Rd,Springfield",
    )
    assert town.planned() == {
        "2 Main St": (20, 20, "house"),
        "3 Church Ln, Shelbyville": (8010, 100, "house"),
        "St Marys Hospital, 250 Long Rd, Springfield": (1020, 2500, "house"),
    }


def test_a_list_of_trips_is_not_taken_for_places(town, office, cli):
    office.write("visits", "Name,Address,Date", "Ana Lima,20 Main St,2027-03-02")
    town.book("Sede")
    assert "visits.csv: places" not in cli("check").out


def test_listed_places_count_first(town, office):
    town.places(
        ("Riverside Clinics", "", (400, 600)),
        ("Court", "20 Main St", (600, 600)),
        ("St Mary's Hospital", "5 Nowhere Rd", None),
    )
    town.book("Riverside Clinik", "Court", "St Mary's Hospital", "Court (7 Oak Ave)")
    assert town.planned() == {"Court": (600, 600, None)}
    assert 'did you mean "Riverside Clinics"?' in town.said
    assert """"St Mary's Hospital" has a rejected row""" in town.said


def test_one_correction_holds_for_every_spelling_of_the_house(town):
    spellings = "7 Oak Ave", "7 OAK AVENUE, Apt 2", "7 Oak", "7b Oak Ave Springfield", "Ana home"
    town.places(("Ana home", "7 Oak Avenue", None))
    town.book(*spellings, "9 Oak Ave")
    town.planned()
    town.places(("Ana home", "7 Oak Avenue", None), ("fix", "7 Oak Ave", (0, 70)))
    corrected = dict.fromkeys(spellings, (0, 70, "house"))
    assert town.planned() == corrected | {"9 Oak Ave": (0, 300, "street")}


def test_coordinates_settle_an_address_that_the_map_rejects_but_not_another_towns(town):
    town.places(("5 Long Road", "", (1000, 50)), ("3 Church Lane", "", (510, -150)))
    town.book("5 Long Rd, Apt 1", "3 Church Ln, Springfield", "3 Church Ln, Shelbyville")
    assert list(town.planned().values()) == [
        *((8010, 100, "house"), (510, -150, "house"), (1000, 50, "house"))
    ]


def test_two_listed_places_that_are_far_apart_at_one_address_settle_nothing(town):
    town.places(("A", "7 Oak Ave", (0, 0)), ("B", "7 Oak Avenue", (0, 600)))
    town.book("7 Oak Av")
    assert town.planned() == {}
    assert 'it may be "A" or "B"' in town.said


def test_a_like_name_or_a_street_without_a_number_is_not_somebody_elses_home(town):
    town.places(("Home (Ana)", "", (0, 500)), ("Cy", "Oak Avenue, s/n", (0, 70)))
    town.book("Home (Bo)", "Home", "Oak Ave, lot 5")
    assert town.planned() == {"Oak Ave, lot 5": (0, 300, "street")}


def test_a_correction_settles_no_other_house(town):
    town.places(("3 Church Ln, Springfield", "", (510, -150)), ("20b Main St", "", (250, 90)))
    town.book("3 Church Ln", "3 Church Ln (Shelbyville)", "20 Main St")
    assert list(town.planned().values()) == [(200, 20, "house"), (8010, 100, "house")]


def test_coordinates_that_were_left_from_an_earlier_address_move_nobody_else(town):
    town.places(("Ana home", "3 Church Ln, Shelbyville", (200, 20)))
    town.book("3 Church Lane, Shelbyville")
    assert town.planned() == {}
    assert 'address of "Ana home", whose coordinates are 7.8 km from it' in town.said


def test_a_place_moves_with_its_address_and_takes_nobody_along(town):
    town.places(("Ana home", "20 Main St", None))
    town.book("Ana home", "20 Main St")
    town.planned()
    town.places(("Ana home", "Calle Santa Ana 5", None))
    assert town.planned() == {"Ana home": (100, 310, "house"), "20 Main St": (200, 20, "house")}


def test_a_newer_map_moves_a_result_only_to_a_better_one(in_files):
    in_files.book("20 Main St", "7 Oak Ave")
    in_files.planned()
    houses = [("Main Street", "20", (900, 20), ""), ("Oak Avenue", "7", (10, 70), "")]
    write_towns(Path("town.osm.pbf"), houses=houses)
    assert in_files.planned() == {"20 Main St": (200, 20, "house"), "7 Oak Ave": (10, 70, "house")}


def test_a_newer_map_is_asked_again_for_what_was_rejected(town):
    town.book("5 Long Road")
    assert town.planned() == {}
    write_towns(Path("town.osm.pbf"), houses=[*HOUSES, ("Long Road", "5", (1010, 50), "")])
    assert town.planned() == {"5 Long Road": (1010, 50, "house")}


def test_another_citys_map_places_nothing(town, cli, office):
    write_towns(Path("town.osm.pbf"), [("Main Street", [(0, 111_195), (99, 111_195)])], (), ())
    town.book("20 Main St")
    assert "covers another area" in cli("plan", "--date", office.date).err
    write_towns(Path("town.osm.pbf"), STREETS)
    assert town.planned() == {"20 Main St": (200, 20, "house")}


def test_without_a_map_the_errors_name_the_setting(town, cli):
    Path("dispatch.toml").write_text('input = "input"')
    town.places(("Clinic", "20 Main St", None))
    town.book("30 Main St")
    town.run("plan")
    assert cli("check").out.count("set travel to an OpenStreetMap extract") == 2


def test_fit_looks_an_address_up(town):
    town.book("20 Main St")
    town.planned()
    assert "Yes" in town.run("fit", "--from", "7 Oak Ave", "--to", "Sede", "--depart", "15:00")


def test_the_store_keeps_results_without_the_cache_or_the_map(in_store, db, cli):
    in_store.places(("Clinic", "Calle Santa Ana 5", None))
    in_store.book("7 Oak Ave", "Clinic")
    before = in_store.planned()
    rows = db.sql("SELECT name, precision, edit FROM places ORDER BY name")
    assert rows == [("7 Oak Ave", "street", 1), ("Clinic", "house", 1), ("Sede", None, 1)]
    shutil.rmtree("cache")
    assert cli("export", "all.xlsx").code == cli("import", "all.xlsx").code == 0
    assert cli("import", "--travel", "straight-line").code == 0
    assert in_store.planned("plan", "--travel", "straight-line") == before
    assert db.sql("SELECT name, precision, edit FROM places ORDER BY name") == rows


def test_commands_and_sql_may_give_addresses(in_store, db, cli):
    in_store.book("Sede")
    cli("import")
    trip = "--date=2027-03-02", "--passengers=1", "--to", "Sede", "--depart", "12:00", "--id", "C1"
    refusal = cli("request", "add", "--from", "3 Church Lane", *trip).err
    assert 'Error: --origin: "3 Church Lane" cannot be placed: it may be' in refusal
    assert cli("request", "add", "--from", "7 Oak Ave", *trip[:-3], "soon").code == 2
    assert db.column("SELECT name FROM places") == ["Sede"]
    assert cli("request", "add", "--from", "20 Main St", *trip).code == 0
    assert cli("request", "edit", "C1", "--to", "Riverside Clinic").code == 0
    assert cli("vehicle", "add", "V2", "--seats", 4, "--base", "2 Main St").code == 0
    assert "precision between" in cli("place", "add", "Hall", "--address", "30 Main St").out
    db.sql(
        "INSERT INTO requests (date, depart, origin, destination, passengers) "
        "VALUES ('2027-03-02', '15:00', '40 Main St', 'Hall', 1)"
    )
    names = {"20 Main St", "Riverside Clinic", "2 Main St", "Hall", "40 Main St"}
    assert in_store.planned().keys() == names
    assert set(db.column("SELECT name FROM places")) == names | {"Sede"}


@on_sqlite
def test_a_correction_by_command_outlasts_imports_and_can_be_withdrawn(in_store, db, cli):
    in_store.places(("Clinic", "30 Main St", None))
    in_store.book("7 Oak Ave", "7 Oak Avenue Apt 2", "Clinic")
    in_store.planned()
    in_store.correct("7 Oak Ave", 0, 70)
    in_store.correct("Clinic", 310, 50)
    assert db.column("SELECT latitude FROM places WHERE name LIKE '7 Oak%'") == [at(0, 70)[0]] * 2
    in_store.places(("Clinic", "30 MAIN STREET", None))
    assert list(in_store.planned().values()) == [(0, 70, None), (0, 70, "house"), (310, 50, None)]
    cli("place", "add", "7 Oak Ave", "--update", "--latitude", "-", "--longitude", "-")
    assert list(in_store.planned().values())[:2] == [(0, 300, "street")] * 2


@on_sqlite
def test_given_coordinates_never_move_for_a_new_address(in_store, cli):
    in_store.places(("Ana home", "20 Main St", (210, 60)))
    in_store.book("Ana home")
    in_store.planned()
    in_store.places(("Ana home", "40 Main St", None))
    assert "0.2 km from the coordinates that were given" in in_store.run("plan")
    in_store.places(("Ana home", "3 Church Ln, Shelbyville", None))
    assert in_store.planned() == {"Ana home": (210, 60, None)}
    assert "7.8 km from the coordinates that were given" in in_store.said
    moving = "place", "add", "Ana home", "--update", "--address", "3 Church Ln, Shelbyville"
    run = cli(*moving)
    assert "It keeps its coordinates." in run.out + run.err
    assert cli(*moving, "--latitude", "-", "--longitude", "-").code == 0
    cli("import")
    assert in_store.planned() == {"Ana home": (8010, 100, "house")}


@on_sqlite
def test_a_corrected_pin_is_news_only_to_the_driver(in_store, office):
    in_store.book("7 Oak Ave")
    in_store.planned()
    in_store.run("replan")
    in_store.correct("7 Oak Ave", 0, 301)
    in_store.run("replan")
    revision = office.plan_json()["revision"]
    assert (revision["changes"], revision["vehicles"]) == ([], ["V1"])
    assert "pick up" not in in_store.run("calls")


@on_sqlite
def test_a_correction_after_the_pickup_reaches_the_ride_home(in_store, office):
    in_store.book("7 Oak Ave", back="12:00")
    in_store.planned()
    in_store.correct("7 Oak Ave", 0, 70)
    for now in ("10:30", "11:00"):
        assert "too late" not in in_store.run("replan", "--now", now)
        snapshot = office.plan_json()["snapshot"]
        home = snapshot["places"][snapshot["requests"][0]["return_to"]]
        assert (home["latitude"], home["longitude"]) == at(0, 70)


@pytest.mark.parametrize("how", [("--person", "Ana Lima"), ("--before", "2027-03-03")])
def test_a_forgotten_home_goes_from_everywhere_and_stays_away(town, cli, clock, how):
    town.book("7 Oak Avenue, Apt 2")
    town.planned()
    if Path("dispatch.db").exists():
        town.correct("7 Oak Ave", 0, 70)
        town.planned()
    cli("check")
    clock("2027-03-09 12:00")
    assert cli("forget", *how, "--yes").code == 0
    streets = {Path("out/2027-03-02/map.html")}  # which has the names of all the town's streets
    files = [*Path("out").rglob("*.*"), *Path("cache").glob("*.db"), *Path().glob("*.db")]
    assert [e for e in files if (b"7 Oak" if e in streets else b"Oak A") in e.read_bytes()] == []
    if Path("dispatch.db").exists():
        cli("import")
        assert "Oak" not in cli("place", "list").out
