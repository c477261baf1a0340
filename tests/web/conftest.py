"""A real server on this computer, and people who use it by HTTP or in a real browser."""

import contextlib
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from dispatch.web.server import serving
from dispatch.workflows.context import open_context
from tests.support.databases import SqliteDatabase
from tests.web.clients import PHONE, SCREEN, Served


@pytest.fixture
def serve(office, clock, short_searches, monkeypatch):
    """Starts the office's desk, with the settings as they then are."""
    monkeypatch.setenv("DISPATCH_TILES", "none")
    with contextlib.ExitStack() as stack:

        def start():
            context, log = open_context(Path.cwd(), {"desk_port": 0}), []
            context.store(create=True)
            return Served(stack.enter_context(serving(context, log.append)), log, stack)

        yield start


@pytest.fixture
def sql(office, tmp_path, migrated_sqlite):
    """An empty SQLite store in the office's folder."""
    shutil.copy(migrated_sqlite, tmp_path / "dispatch.db")
    return SqliteDatabase(tmp_path / "dispatch.db")


@pytest.fixture
def desk(sql, cli, office, clock, serve):
    """The office's day, with two vehicles, imported and not planned. It is 07:00 on that day."""
    clock("2027-03-02 07:00")
    office.write("vehicles", "id,seats,base,driver", "V1,4,Sede,Dora", "V2,4,Sede,Davi")
    assert cli("import", "input").code == 0
    return serve()


@pytest.fixture(scope="session")
def planned_once():
    """Holds the bytes of the store that `planned` makes, which spares each test four commands."""
    return {}


@pytest.fixture
def planned(desk, cli, sql, planned_once):
    """At version 3 of its plan, in which V1 has both requests. Nobody is waiting to be told."""
    if not planned_once:
        assert cli("plan", "--date", "today").code == 0
        assert cli("replan", "--move", "R1=V1", "--move", "R2=V1").code == 0
        assert cli("replan", "--release", "R1", "--release", "R2").code == 0
        assert cli("calls", "--all-done").code == 0
        planned_once.update(store=Path(sql.url).read_bytes(), folder=str(Path.cwd()))
    Path(sql.url).write_bytes(planned_once["store"])
    for table, column in (("sources", "path"), ("source_rows", "source"), ("requests", "source")):
        moved = f"replace({column}, '{planned_once['folder']}', '{Path.cwd()}')"
        sql.sql(f"UPDATE {table} SET {column} = {moved}")
    return desk


@pytest.fixture
def rides(sql):
    """Gives each leg of the latest plans, as "R1 outbound": "V1 08:30"."""
    query = "SELECT request || ' ' || leg, vehicle || ' ' || pickup FROM current_assignments"
    return lambda: dict(sql.sql(query))


@pytest.fixture
def tab(browser):
    """Opens the desk as a role. The test fails on an error in the console, or a foreign request."""
    tabs = []

    def open_tab(served, role="dispatcher", name=None, phone=False, **cells):
        context = browser.new_context(base_url=served.url, **(PHONE if phone else SCREEN))
        page = context.new_page()
        page.errors = []
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.on("console", lambda said: _is_fault(said) and page.errors.append(said.text))
        page.on("request", lambda r: r.url.startswith(served.url) or page.errors.append(r.url))
        page.on("dialog", lambda question: question.accept())
        tabs.append(page)
        if role:
            page.goto(served.link(role, name, **cells))
            page.wait_for_url(lambda url: "/sign-in" not in url)
        return page

    yield open_tab
    errors = [error for page in tabs for error in page.errors]
    for page in tabs:
        page.context.close()
    assert errors == []


@pytest.fixture(scope="session")
def check_page():
    """Fails if axe finds a fault in the page as it now is, or it is wider than its window."""
    axe = Axe()

    def check(page):
        found = axe.run(page).response["violations"]
        assert [(each["id"], [n["html"][:200] for n in each["nodes"][:3]]) for each in found] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]

    return check


def _is_fault(message):
    """The browser logs each refused form too."""
    return message.type == "error" and not message.text.startswith("Failed to load resource")
