"""The streets under the board's routes, within the desk's content policy."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.io.reports.map.test_map_page import HAS_PAINT, STREETS
from tests.support.office import REQUEST_HEADINGS
from tests.support.processes import wait_until
from tests.support.servers import web_server
from tests.travel import towns


def test_tiles_come_from_the_server_in_the_settings(planned, serve, tab, monkeypatch):
    def answer(path):
        index = {"tiles": [f"{address}/today/{{z}}/{{x}}/{{y}}.pbf"], "maxzoom": 14}
        return 200, json.dumps(index).encode() if path == "/planet" else STREETS

    with web_server(answer) as address:
        monkeypatch.setenv("DISPATCH_TILES", f"{address}/planet")
        page = tab(serve())
        wait_until(lambda: page.evaluate(HAS_PAINT))
        page.goto("/account")
    page.errors[:] = [each for each in page.errors if not each.startswith(address)]


@towns.needs_osrm
def test_with_an_extract_a_typed_address_is_booked_and_drawn_on_its_streets(
    sql, office, cli, clock, serve, tab, monkeypatch
):
    clock("2027-03-02 07:00")
    towns.write_towns(Path("town.osm.pbf"), towns.STREETS)
    monkeypatch.setenv("DISPATCH_TRAVEL", "town.osm.pbf")
    office.write("places", "name,latitude,longitude", "Sede,{},{}".format(*towns.at(0, 0)))
    office.write("requests", REQUEST_HEADINGS, "R1,2027-03-02,09:00,,3 Church Lane,Sede,1")
    assert (cli("import", "input").code, cli("plan", "--date", "today").code) == (0, 0)
    page = tab(serve())
    page.goto("/book")
    page.get_by_label("To", exact=True).fill("7 Oak Ave")
    page.get_by_label("Departure").fill("11:00")
    expect(page.locator("#fit")).to_contain_text("Yes: V1")
    page.keyboard.press("Enter")
    expect(page.locator("#flashes")).to_contain_text("In the plan: V1")
    expect(page.locator(".street-name").first).to_be_attached()
