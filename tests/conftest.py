import atexit
import datetime
import gc
import os
import shutil
import sys
from dataclasses import dataclass

import pytest
import time_machine
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright

from dispatch.__main__ import main
from dispatch.store.upgrade import open_store
from tests.support.databases import PostgresDatabase, SqliteDatabase
from tests.support.office import Office
from tests.support.servers import HOST, PASSWORD, Mailbox, Postgres, postgres_programs

BROWSERS = "chromium", "chromium-browser", "google-chrome"

expect.set_options(timeout=30_000)
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

# As in the command itself: scanning the libraries' objects slows compiling, and exiting.
gc.set_threshold(100_000)
atexit.register(gc.freeze)


def pytest_collection_modifyitems(items):
    """Two workers each get half of the list. While one compiles, the other reads spreadsheets."""

    def among(*paths):
        return [item for path in paths for item in items if item.nodeid.startswith(f"tests/{path}")]

    compiling = among("optimizer")
    reading = among("test_columns", "io/cells", "io/files", "io/headings", "store/test_import")
    placed = {*compiling, *reading}
    others, middle = compiling + [item for item in items if item not in placed], len(items) // 2
    items[:] = others[:middle] + reading + others[middle:]


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def error(self):
        """The one line of a refusal."""
        assert self.code == 2
        (line,) = self.err.splitlines()
        return line.removeprefix("Error: ")


@pytest.fixture
def office(tmp_path, monkeypatch):
    """A working folder with one small day in `input/`, and no settings from the machine."""
    monkeypatch.chdir(tmp_path)
    for variable in [name for name in os.environ if name.startswith("DISPATCH_")]:
        monkeypatch.delenv(variable)
    monkeypatch.setenv("DISPATCH_TRAVEL_CACHE", str(tmp_path / "cache"))
    return Office(tmp_path)


@pytest.fixture
def short_searches(office, monkeypatch):
    """For tests of a handful of requests, whose point is not how the search stops."""
    monkeypatch.setenv("DISPATCH_ITERATIONS", "2000")


@pytest.fixture
def cli(office, monkeypatch, capsys):
    """Runs the `dispatch` command in this process, which spares loading numba for every test."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["dispatch", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Run(ending.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def clock(office, monkeypatch):
    """Sets the office's time, given as "2027-03-01 18:31". Its zone is UTC."""
    monkeypatch.setenv("DISPATCH_TIMEZONE", "UTC")
    with time_machine.travel(datetime.datetime(2027, 3, 1, 12, tzinfo=datetime.UTC)) as machine:
        yield lambda moment: machine.move_to(datetime.datetime.fromisoformat(f"{moment}+00:00"))


@pytest.fixture
def mailbox(tmp_path, monkeypatch):
    """Makes a mail server to enter, and names it in the settings."""

    def make(security="starttls", **options):
        box = Mailbox(tmp_path, security, **options)
        monkeypatch.setenv("SSL_CERT_FILE", str(box.authority))
        settings = {"SMTP_HOST": HOST, "SMTP_PORT": box.port, "SMTP_SECURITY": security}
        settings |= {"SMTP_USER": "dispatch", "SMTP_PASSWORD": PASSWORD}
        for name, value in (settings | {"MAIL_TO": "a@example.org, b@example.org"}).items():
            monkeypatch.setenv(f"DISPATCH_{name}", str(value))
        return box

    return make


@pytest.fixture
def plan(cli, office):
    """Runs `dispatch plan` on the office's day."""
    return lambda *flags: cli("plan", "--date", office.date, "--input", office.input, *flags)


@pytest.fixture(scope="session")
def postgres():
    if not postgres_programs():
        pytest.skip("Postgres is not installed")
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture(params=["sqlite", "postgres"])
def db(request, office, tmp_path, monkeypatch):
    """A new store of each kind in turn, which the command finds in its settings."""
    if request.param == "sqlite":
        database = SqliteDatabase(tmp_path / "dispatch.db")
    else:
        database = PostgresDatabase(request.getfixturevalue("postgres"))
    monkeypatch.setenv("DISPATCH_DB", database.url)
    return database


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    """An empty store to copy, which spares running every migration."""
    file = tmp_path_factory.mktemp("migrated") / "dispatch.db"
    open_store(str(file))
    return file


@pytest.fixture
def store(db, cli, migrated_sqlite):
    """With the office's day imported."""
    if isinstance(db, SqliteDatabase):
        shutil.copy(migrated_sqlite, db.url)
    assert cli("import", "input").code == 0
    return db


@pytest.fixture(scope="module")
def browser():
    """A real one, which can reach only this computer."""
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip(f"needs one of these browsers on the PATH: {', '.join(BROWSERS)}")
    with sync_playwright() as playwright:
        local_only = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}"
        yield playwright.chromium.launch(executable_path=program, args=[local_only])
