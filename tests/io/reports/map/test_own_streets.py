"""The streets that a page carries, and the map of addresses, in a real browser."""

import json
import re
import shlex
import shutil
from pathlib import Path

import polyline
import pytest

from dispatch.travel.extract.building import BuildWatch
from dispatch.travel.extract.extract import Extract
from dispatch.travel.extract.streets import streets_around
from tests.io.reports.browsing import printed, texts
from tests.support.office import REQUEST_HEADINGS
from tests.travel.towns import STREETS, at, grid, needs_osrm, spot, write_towns

pytestmark = [needs_osrm, pytest.mark.usefixtures("short_searches")]

HOSTILE = "</script><img src=x onerror=alert(1)>"


@pytest.fixture
def town(office, monkeypatch):
    write_towns(Path("town.osm.pbf"), [*STREETS, (HOSTILE, [(0, 150), (1000, 150)])])
    monkeypatch.setenv("DISPATCH_TRAVEL", "town.osm.pbf")
    office.write("places", "name,latitude,longitude", "Sede,{},{}".format(*at(0, 0)))
    trips = "Sede,R. Cel. Xavier de Toledo 900", "7 Oak Ave,Sede", "3 Church Lane,Sede"
    rows = (f"R{n},2027-03-02,{9 + n}:00,,{trip},1" for n, trip in enumerate(trips))
    office.write("requests", REQUEST_HEADINGS, *rows, "")
    return office


def test_the_map_has_named_streets_and_their_credit_with_no_network(town, plan, visit):
    plan()
    page = visit(town.published / "map.html")
    assert page.fetched == [(town.published / "map.html").as_uri()]
    assert {"Main Street", "Calle Santa Ana", HOSTILE} <= set(texts(page, ".street-name"))
    lines = page.locator(".leaflet-streets-pane path").first.get_attribute("d")
    assert lines.count("M") >= 6
    assert "© OpenStreetMap contributors" in texts(page, ".leaflet-control-attribution")[0]
    assert texts(page, "#no-streets") == []


def test_it_prints_with_them_as_the_last_page(town, plan, visit):
    plan()
    page = visit(town.published / "map.html")
    size = page.locator("main").bounding_box()
    *sheets, last = printed(page)
    assert "Calle Santa Ana" in last
    assert "OpenStreetMap contributors" in last
    assert any("Gets on" in each for each in sheets)
    assert page.locator("main").bounding_box() == size


def test_a_report_has_them_while_the_cache_does(town, cli, monkeypatch):
    cli("import", "input")
    cli("plan", "--date", town.date)
    monkeypatch.delenv("DISPATCH_TRAVEL")
    for has_cache in (True, False):
        assert cli("report", "--date", town.date).code == 0
        page = (town.published / "map.html").read_text()
        assert ("Mill Crescent" in page, "tiles.openfreemap.org" in page) == (
            has_cache,
            not has_cache,
        )
        shutil.rmtree("cache", ignore_errors=True)


def test_too_many_streets_lose_the_far_minor_ones_first(tmp_path):
    ring = "Ring Road", [(0, 1250), (2000, 1250)], {"highway": "primary"}
    file = write_towns(tmp_path / "city.osm.pbf", [*grid(12), ring], (), ())
    index = Extract(file, None, tmp_path, BuildWatch()).index
    assert len(streets_around(index, [at(0, 0)], 10**6)) == 27
    kept = streets_around(index, [at(0, 0)], 600)
    assert len(json.dumps(kept)) <= 600
    names = {name: polyline.decode(lines[0]) for _, name, lines in kept}
    assert {"Row 1 Street", "Ring Road"} <= names.keys()
    assert "Row 13 Street" not in names


@pytest.mark.parametrize("has_store", [False, True])
def test_checks_map_lists_addresses_and_a_dragged_pin_gives_the_correction(
    town, cli, visit, has_store
):
    if has_store:
        cli("import", "input")
    said = cli("check", "input").out
    assert "1 at the house, 1 on the street only.\n  Look them over in out/addresses.html." in said
    page = visit(Path("out/addresses.html").absolute())
    assert texts(page, "h2") == ["Not placed (1)", "On the street only (1)", "At the house (1)"]
    assert texts(page, ".entry")[0] == "7 Oak Ave\nOn the map: Oak Avenue, Springfield"
    page.locator(".entry").first.click()
    box = page.locator(".leaflet-marker-icon.lit").bounding_box()
    page.mouse.move(box["x"] + 8, box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] + 8, box["y"] + 108, steps=5)
    page.mouse.up()
    correction = page.locator("#correction textarea").input_value()
    if has_store:
        assert cli(*shlex.split(correction)[1:]).code == 0
    else:
        town.write("fixes", "name,latitude,longitude,address", correction)
    cli("plan", "--date", town.date, *(() if has_store else ("--input", "input")))
    (place,) = (e for e in town.plan_json()["snapshot"]["places"] if re.match("7 Oak", e["name"]))
    assert (*spot(place["latitude"], place["longitude"]), "precision" in place) == (0, 130, False)
