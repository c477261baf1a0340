"""map.html in a real browser, opened as a file."""

import base64
import json
from dataclasses import replace

import mapbox_vector_tile
import pytest
from playwright.sync_api import expect

from dispatch.io.reports.presentation import Presentation
from dispatch.model import Flag, Revision, Rules, Unserved
from dispatch.text.habits import Habits, use_habits
from dispatch.text.language import use_language
from tests.io.reports.browsing import busy_plan, lit, texts
from tests.support.builders import (
    AWKWARD_TEXTS,
    COURT,
    SCHOOL,
    at,
    awkward_plan,
    day,
    planned,
    request,
    vehicle,
)
from tests.support.mixed_plan import mixed_plan
from tests.support.servers import HOST, free_port, web_server

PIXEL = base64.b64decode("R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7")
STREETS = mapbox_vector_tile.encode(
    {
        "name": "transportation",
        "features": [
            {"geometry": f"LINESTRING(0 {y}, 4096 {y})", "properties": {"class": "primary"}}
            for y in range(0, 4096, 256)
        ],
    }
)
HAS_PAINT = """() => [...document.querySelectorAll("canvas.leaflet-tile-loaded")].some((tile) =>
    tile.getContext("2d").getImageData(0, 0, tile.width, tile.height).data.some(Boolean))"""


def test_offline_it_shows_places_a_scale_and_why_there_are_no_streets(opened):
    page = opened(tiles=Presentation.tiles, offline=True)
    assert page.fetched == [page.url]
    assert "this device is offline" in page.inner_text("#no-streets")
    assert sorted(texts(page, ".label b")) == ["Court", "Farm", "Office", "School"]
    assert page.inner_text(".leaflet-control-scale").endswith("m")
    assert page.locator(".arrow").count() == 6
    assert [page.locator(f".map .{kind}").count() for kind in ("base", "missed")] == [1, 1]
    assert "BSD 2-Clause License" in page.content()


def test_vector_tiles_are_drawn_and_credited(opened):
    def answer(path):
        index = {"tiles": [f"{address}/today/{{z}}/{{x}}/{{y}}.pbf"], "maxzoom": 14}
        return 200, json.dumps(index).encode() if path == "/planet" else STREETS

    with web_server(answer) as address:
        page = opened(tiles=f"{address}/planet")
        page.wait_for_load_state("networkidle")
        expect(page.locator("canvas.leaflet-tile-loaded").first).to_be_attached()
    assert page.evaluate(HAS_PAINT)
    assert "OpenStreetMap" in page.inner_text(".leaflet-control-attribution")
    assert page.is_hidden("#no-streets")


def test_picture_tiles_are_drawn_with_their_own_credit(opened):
    with web_server(lambda path: (200, PIXEL)) as address:
        page = opened(tiles=address + "/{z}/{x}/{y}.png", credit="<b>Our city</b>")
        expect(page.locator("img.leaflet-tile-loaded").first).to_be_attached()
    assert "<b>Our city</b>" in page.inner_text(".leaflet-control-attribution")


@pytest.mark.parametrize("path", ["planet", "{z}/{x}/{y}.png"])
def test_a_tile_server_that_is_away_is_named_as_the_cause(opened, path):
    page = opened(tiles=f"http://{HOST}:{free_port()}/{path}")
    expect(page.locator("#no-streets")).to_contain_text("cannot be reached")
    page.close()
    assert all("ERR_CONNECTION_REFUSED" in error for error in page.errors)  # the browser's own
    page.errors.clear()


def test_the_search_finds_a_passenger_a_place_or_a_request(opened):
    page = opened()
    for words, found in {"légal": ["R1"], "office SCHOOL": ["R2"], "r3": ["R3"], "zz": []}.items():
        page.fill("#search", words)
        assert texts(page, ".request b") == found
    assert page.is_visible("#none-found")


def test_picking_a_request_lights_its_rides_everywhere(opened):
    page = opened()
    page.click(".request:has-text('R3')")
    assert lit(page) == [["V3"], ["V3"], ["R3"]]
    assert page.locator(".carrying.lit").count() == page.locator(".arrow").count() == 2
    assert sorted(texts(page, ".label b")) == ["Court", "Office"]
    page.click("#show-all")
    assert lit(page) == [[], [], []]


def test_the_timeline_shows_each_segment_and_picks_from_it(opened):
    page = opened()
    bars = page.locator(".row:has-text('V1') .track > *")
    kinds = bars.evaluate_all("(bars) => bars.map((bar) => bar.className)")
    assert kinds == ["carrying", "carrying", "waiting", "empty", "carrying"]
    for expected in ("R1", "R2"):  # who share the first ride
        bars.first.click()
        assert lit(page)[2] == [expected]
    bars.nth(2).click()
    assert lit(page) == [["V1"], ["V1"], ["R1", "R2"]]
    assert "wait 1 h 00, leave at 10:40" in page.inner_text(".vehicle[open]")


def test_time_at_the_base_looks_different_from_a_wait_on_the_road(opened):
    def bars(rules):
        page = opened(planned(day([request(back="16:00")]), "R1 R1 R1 R1", rules=rules))
        facts = "(bar) => [bar.title, getComputedStyle(bar).backgroundImage]"
        return page.locator(".track > :is(.waiting, .parked)").evaluate(facts)

    (on_road, dots), (at_base, line) = bars(Rules()), bars(Rules(cost_per_hour=10))
    assert (on_road[6:], at_base[6:]) == ("16:00 Waiting\nCourt", "15:40 At base\nOffice")
    assert dots != line != "none"


def test_a_popup_lists_a_places_stops_and_picks_from_them(opened):
    page = opened()
    page.click(".map .base")
    assert texts(page, ".leaflet-popup td:first-child") == ["09:00", "11:20", "22:00", "01:50 (+1)"]
    page.click(".leaflet-popup button:text('R2')")
    assert lit(page)[2] == ["R2"]


def test_a_refusal_comes_first_with_its_reason_and_remedies(opened):
    page = opened()
    first = texts(page, ".request")[0]
    assert ("enough seats" in first, "Split into 4 + 3" in first) == (True, True)
    assert "one at a time" in page.inner_text("#requests")
    assert "requests.csv, row 9, column depart: Not a time." in page.inner_text("#rejected")
    assert "the column colour" in page.text_content("#notes")


def test_the_keyboard_is_enough(opened):
    page = opened()
    page.keyboard.press("/")
    page.keyboard.type("hearing\n")
    assert lit(page)[2] == ["R1"]
    page.focus(".row > button")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert lit(page)[0] == ["V3"]
    page.keyboard.press("Escape")
    assert lit(page) == [[], [], []]


def test_a_driver_can_call_and_navigate_on_a_phone_that_runs_no_script(opened):
    plan = planned(day([request(phone="(85) 3333-0000 / ramal 2")]), "R1 R1")
    page = opened(plan, width=360, java_script_enabled=False)
    assert page.get_attribute(".vehicle [href^=tel]", "href") == "tel:8533330000"
    assert page.locator(".go").nth(1).get_attribute("href").endswith("=0.000000,0.053959")
    assert page.locator(".go").nth(1).is_visible()


def test_nothing_overflows_a_phone(opened):
    page = opened(awkward_plan("long" * 30), width=360)
    page.click(".row > button")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_printing_gives_a_page_for_each_vehicle_or_for_the_one_picked(opened):
    page = opened()
    assert page.pdf().count(b"/Type /Page\n") == 3  # with one for the unserved
    page.click(".row > button")
    assert page.pdf().count(b"/Type /Page\n") == 1


def test_three_hundred_vehicles_can_be_picked_from(opened):
    ids = [f"N{number}" for number in range(300)]
    page = opened(planned(day(map(request, ids), map(vehicle, ids)), *([id, id] for id in ids)))
    page.fill("#search", "n299")
    page.keyboard.press("Enter")
    assert lit(page) == [["N299"]] * 3
    expect(page.locator(".row.lit")).to_be_in_viewport()


def test_an_empty_day_says_so(opened):
    assert "There are no requests on this day." in opened(planned(day([]))).inner_text("aside")


def test_users_text_stays_text(opened):
    def seen(text):
        page = opened(awkward_plan(text))
        page.click(".map .missed")
        parts = "aside", ".leaflet-popup", "#timeline"
        return [page.text_content(part) for part in parts], page.locator("aside *").count()

    text = " ".join(AWKWARD_TEXTS)
    words, elements = seen("PLAIN")
    assert seen(text) == ([each.replace("PLAIN", text) for each in words], elements)


def test_turns_boarding_and_open_returns_are_shown_and_notes_stay_text(opened):
    notes = "</script><b>{{7*7}}"
    page = opened(mixed_plan(notes))
    expect(page.locator("#timeline .row button")).to_have_text(["BUS/1", "BUS/2", "VAN"])
    expect(page.locator("#open-returns li")).to_contain_text(["--ready EST", "--ready OPEN"])
    expect(page.locator(".track .boarding")).to_have_count(6)
    page.locator(".track .held").click()
    expect(page.locator(".request.picked")).to_contain_text("Open return: NOT CONFIRMED")
    page.locator("#timeline .row button").nth(1).click()
    sheet = page.locator(".vehicle[open]")
    expect(sheet.locator(".unconfirmed").first).to_contain_text(f"Note: {notes}")
    expect(sheet.locator("li").last).to_contain_text("Garage Day ends")


def test_a_stranded_party_is_marked_where_it_waits(opened):
    trip = request(destination=SCHOOL)
    plan = planned(day([trip, request("R2")]), "R2 R2")
    flag = Flag(kind="stranded", request="R1", leg="outbound", place=COURT.name)
    stranded = Unserved(request=trip, reason="stranded")
    page = opened(
        replace(plan, unserved=(stranded,), revision=Revision(now=at("09:30"), flags=(flag,)))
    )
    page.click(".request:has-text('R1') button")
    assert page.get_attribute(".map .missed", "title") == "Court"
    assert texts(page, ".label:has(.stranded) b") == ["Court"]
    assert sorted(texts(page, ".label b")) == ["Court", "School"]
    page.click(".map .missed")
    assert "StrandedR1" in page.text_content(".leaflet-popup")


def test_the_changes_are_those_still_to_be_told(opened):
    plan = busy_plan()
    assert "Changes still to tell (1)\nU2 · Choir school" in opened(plan).inner_text("#changes")
    told = replace(plan, revision=replace(plan.revision, changes=()))
    assert "Nobody is waiting to be told" in opened(told).inner_text("#changes")


def test_a_refusal_whose_time_has_passed_says_why_it_has_no_remedies(opened):
    plan = planned(day([request(passengers=9)]))
    unserved = (replace(plan.unserved[0], remedies=()),)
    page = opened(replace(plan, unserved=unserved, revision=Revision(now=at("12:00"))))
    assert "its time had passed by 12:00" in page.inner_text(".remedies")


def test_leaflets_own_labels_are_translated(opened):
    with use_language("pt-BR"):
        page = opened()
    page.click(".map .base")
    labels = page.locator(".leaflet-control a, .leaflet-popup a").evaluate_all(
        "(all) => all.map((a) => a.ariaLabel ?? a.title)"
    )
    assert labels == ["Fechar", "Aproximar", "Afastar", "A biblioteca que desenha este mapa"]


def test_miles_and_the_12_hour_clock_hold_in_every_part(opened):
    with use_habits(Habits(distance_unit="miles", clock="12-hour")):
        page = opened()
    assert "mi\n22.4" in page.inner_text(".totals")
    assert page.inner_text(".leaflet-control-scale").endswith((" mi", " ft"))
    assert "9:00 AM\u201311:20 AM · 14.9 mi" in page.text_content(".vehicle summary")
    assert texts(page, ".hours .track > *")[:3] == ["9 AM", "11 AM", "1 PM"]
    assert page.get_attribute(".track .carrying", "title").startswith("9:00 AM\u20139:20 AM")
    page.click(".map .base")
    times = texts(page, ".leaflet-popup td:first-child")
    assert times == ["9:00 AM", "11:20 AM", "10:00 PM", "1:50 AM (+1)"]
