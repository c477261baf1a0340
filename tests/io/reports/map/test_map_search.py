"""Searching in map.html."""

import pytest

from dispatch.text.habits import Habits, use_habits
from tests.io.reports.browsing import busy_plan, lit, texts

VAN = "Van Sprinter 02"


@pytest.fixture
def page(opened):
    return opened(busy_plan())


def found(page, words):
    page.fill("#search", words)
    return texts(page, ".request b")


def test_exact_matches_come_first_and_enter_picks_the_best(page):
    expected = {"Site 12": ["R1", "R13"], "r1": ["R1", "R13"], "Ana Maria": ["R1", "R7"]}
    for words, ids in (expected | {"choir": ["U1", "U2"]}).items():
        assert found(page, words) == ids
        page.keyboard.press("Enter")
        assert lit(page)[2] == ids[:1]


def test_a_number_is_not_taken_from_a_time_or_a_head_count(page):
    assert [found(page, words) for words in ("Site 14", "Site 9", "?!")] == [[], [], []]
    assert page.is_visible("#none-found")


def test_an_alias_a_phone_a_time_and_part_of_a_word_are_found(page):
    expected = {"hgf": "R1", "8533330101": "R13", "33330101": "R13", "5550102": "R1"}
    for words, id in (expected | {"12:06": "R7", "uiza": "R7", "ana 14:30": "R1"}).items():
        assert found(page, words) == [id]


def test_a_driver_or_a_plate_gives_the_vehicle_and_its_requests(page):
    for words in ("celia", "Célia Rocha", "OSD-4410", "osd4410", VAN):
        assert found(page, words) == ["R13", "R7", "R1"]
        assert texts(page, ".vehicle summary .chip") == [VAN]
        page.keyboard.press("Enter")
        assert texts(page, ".vehicle[open] summary .chip") == [VAN]


def test_a_rejected_row_is_found(page):
    page.click("#rejected summary")
    assert found(page, "soon") == []
    assert "row 9" in texts(page, "#rejected li")[0]
    assert page.is_hidden("#none-found")
    found(page, "Mariana")
    assert page.is_hidden("#rejected")


@pytest.mark.usefixtures("store", "short_searches")
@pytest.mark.parametrize("source", [["--input=input"], []])
def test_a_rejected_row_is_found_by_its_id(cli, office, visit, source, monkeypatch):
    monkeypatch.setenv("DISPATCH_TILES", "none")
    office.add("requests", "X77,2027-03-02,soon,,Sede,Fórum,1")
    cli("import", "input")
    assert cli("plan", "--date", office.date, *source).code == 0
    page = visit(office.published / "map.html")
    page.fill("#search", "x77")
    assert texts(page, "#rejected li b") == ["X77"]


def test_the_arrow_keys_follow_the_order_of_the_matches(page):
    found(page, "r1")
    page.locator(".request button").locator("visible=true").first.focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert lit(page)[2] == ["R13"]


def test_show_all_and_escape_end_the_search(page):
    everything = texts(page, ".request b")
    for end in (lambda: page.click("#show-all"), lambda: page.keyboard.press("Escape")):
        found(page, "r1")
        page.keyboard.press("Enter")
        end()
        assert (page.input_value("#search"), texts(page, ".request b")) == ("", everything)
        assert page.is_visible("#changes")


def test_on_the_12_hour_clock_a_time_is_found_in_either_form(opened):
    with use_habits(Habits(clock="12-hour")):
        page = opened(busy_plan())
    for words in ("2:30 PM", "2:30pm", "14:30"):
        assert found(page, words) == ["R1"]
    assert found(page, "2:30 am") == []
