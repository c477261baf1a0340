"""Pages that are opened as files, in a real browser."""

import functools

import pytest

from dispatch.io.reports.map.page import map_page
from dispatch.io.reports.presentation import Presentation
from tests.support.builders import full_plan

usual_plan = functools.cache(full_plan)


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
def visit(browser, shared_page):
    """Opens a file. The test fails if it logs an error that is not taken from `page.errors`."""
    pages = []
    shared_page.errors.clear()

    def open_file(file, width=1280, is_alone=False, **options):
        page = watched_page(browser, **options) if is_alone or options else shared_page
        pages.append(page)
        page.fetched.clear()
        page.set_viewport_size({"width": width, "height": 720})
        page.goto(file.as_uri())
        return page

    yield open_file
    shared_page.evaluate("0")  # a round trip, which delivers any error still on its way
    errors = [error for page in pages for error in page.errors]
    for page in set(pages) - {shared_page}:
        page.close()
    assert errors == []


@pytest.fixture
def opened(visit, tmp_path):
    """Opens a plan's map."""

    def open_map(plan=None, tiles="none", credit=None, **options):
        file = tmp_path / f"map{len(list(tmp_path.glob('map*')))}.html"
        presentation = Presentation(tiles=tiles, tiles_credit=credit)
        file.write_bytes(map_page(plan or usual_plan(), presentation))
        return visit(file, is_alone=tiles != "none", **options)

    return open_map
