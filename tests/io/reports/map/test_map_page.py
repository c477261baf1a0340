"""map.html in a real browser, opened as a file."""

import base64
import functools
import json
import shutil

import mapbox_vector_tile
import pytest
from playwright.sync_api import expect, sync_playwright

from dispatch.io.reports.map.page import map_page
from dispatch.io.reports.presentation import Presentation
from dispatch.model import Rules
from tests.support.builders import (
    AWKWARD_TEXTS,
    awkward_plan,
    day,
    full_plan,
    planned,
    request,
    vehicle,
)
from tests.support.mixed_plan import mixed_plan
from tests.support.servers import HOST, free_port, web_server

BROWSERS = "chromium", "chromium-browser", "google-chrome"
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

expect.set_options(timeout=30_000)
usual_plan = functools.cache(full_plan)


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip(f"needs one of these browsers on the PATH: {', '.join(BROWSERS)}")
    with sync_playwright() as playwright:
        local_only = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}"
        yield playwright.chromium.launch(executable_path=program, args=[local_only])


def watched_page(browser, **options):
    page = browser.new_page(**options)
    page.errors, page.fetched = [], []
    page.on("console", lambda said: said.type == "error" and page.errors.append(said.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("request", lambda sent: page.fetched.append(sent.url))
    return page


@pytest.fixture(scope="module")
def shared_page(browser):
    """Opening a page takes longer than most tests, so those that need no options share one."""
    return watched_page(browser)


@pytest.fixture
def opened(browser, shared_page, tmp_path):
    """The test fails if the page logs an error that it did not take from `page.errors`."""
    pages = []
    shared_page.errors.clear()

    def open_page(plan=None, tiles="none", credit=None, **options):
        file = tmp_path / f"map{len(pages)}.html"
        file.write_bytes(
            map_page(plan or usual_plan(), Presentation(tiles=tiles, tiles_credit=credit))
        )
        is_plain = tiles == "none" and not options
        pages.append(page := shared_page if is_plain else watched_page(browser, **options))
        page.goto(file.as_uri())
        return page

    yield open_page
    shared_page.evaluate("0")  # a round trip, which delivers any error still on its way
    errors = [error for page in pages for error in page.errors]
    for page in set(pages) - {shared_page}:
        page.close()
    assert errors == []


def texts(page, selector):
    return page.locator(selector).locator("visible=true").all_inner_texts()


def lit(page):
    rows, sheets = ".row.lit > button", ".vehicle.lit summary .chip"
    return [page.locator(each).all_text_contents() for each in (rows, sheets, ".request.lit b")]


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
    page = opened(plan, viewport={"width": 360, "height": 700}, java_script_enabled=False)
    page.click(".vehicle summary")
    assert page.get_attribute(".vehicle [href^=tel]", "href") == "tel:8533330000"
    assert page.locator(".go").nth(1).get_attribute("href").endswith("=0.000000,0.053959")
    assert page.locator(".go").nth(1).is_visible()


def test_nothing_overflows_a_phone(opened):
    page = opened(awkward_plan("long" * 30), viewport={"width": 360, "height": 700})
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
