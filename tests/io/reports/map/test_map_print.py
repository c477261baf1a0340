"""map.html, printed to PDF."""

from dataclasses import replace

from dispatch.model import TravelRecord
from dispatch.text.habits import Habits, use_habits
from tests.io.reports.browsing import busy_plan, paper_inches, printed, texts
from tests.support.builders import day, planned, request, vehicle

HEADS = ["Van Sprinter 01 · João Batista"] * 2 + ["Van Sprinter 02 · Célia Rocha", "Night · Nilo"]


def test_each_sheet_starts_a_page_and_every_page_says_what_it_is(opened):
    first, *sheets = pages = printed(opened(busy_plan()))
    assert all(text in first for text in ("Changes still to tell", "555 0199", "enough seats"))
    for head, text in zip(HEADS, sheets, strict=True):
        assert [each for each in set(HEADS) if each in text] == [head]
        assert "555 0199" not in text
    for number, text in enumerate(pages, start=1):
        assert "Tuesday, 2 March 2027, version 3, as of 05:30" in text
        assert f"Page {number} / 5" in text
    assert all(f"Rider {number} (1)" in " ".join(sheets[:2]) for number in range(17))


def test_neither_a_search_nor_a_tab_nor_a_picked_request_changes_the_print(opened):
    page = opened(busy_plan())
    pages = printed(page)
    page.click("[data-panel=vehicles]")
    assert printed(page) == pages
    page.fill("#search", "nobody")
    assert printed(page) == pages
    page.fill("#search", "choir")  # which turns the unserved about
    page.keyboard.press("Enter")
    assert printed(page) == pages
    assert (texts(page, ".request b"), page.locator(".vehicle[open]").count()) == (["U1", "U2"], 0)


def test_a_picked_vehicle_prints_alone_wherever_it_stands(opened):
    page = opened(busy_plan())
    for name, head in (("Van Sprinter 02", HEADS[2]), ("Night", HEADS[3])):
        page.click(f".row button:has-text('{name}')")
        (text,) = printed(page)
        assert (head in text, "Choir" in text) == (True, False)


def test_without_scripts_the_sheets_show_and_print_whole(opened):
    pages = printed(opened(busy_plan()))
    page = opened(busy_plan(), java_script_enabled=False)
    assert len(texts(page, ".vehicle li")) == page.locator(".vehicle li").count() > 40
    assert printed(page) == pages


def test_a_day_that_needs_no_attention_prints_only_sheets_with_any_alert_on_each(opened):
    plan = planned(day(map(request, "AB"), map(vehicle, ["V1", "V2"])), "A A", "B B")
    pages = printed(opened(replace(plan, travel=TravelRecord(failure="timed out"))))
    assert [("version 1" in text, "server failed" in text) for text in pages] == [(True, True)] * 2


def test_the_paper_is_the_offices(opened):
    assert paper_inches(opened()) == (8.3, 11.7)
    with use_habits(Habits(paper="Letter")):
        assert paper_inches(opened()) == (8.5, 11)
