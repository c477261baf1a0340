"""Killed runs, a server that goes away, a full disk, and races."""

import contextlib
import datetime
import random
import signal
import time
from functools import partial
from pathlib import Path

import openpyxl
import pytest

from dispatch.store.locks import locked
from dispatch.store.upgrade import open_store
from tests.support.databases import SqliteDatabase, on_postgres, on_sqlite
from tests.support.office import REQUEST_HEADINGS
from tests.support.processes import started, wait_until

resource = pytest.importorskip("resource", reason="needs POSIX signals and limits")

PLAN = "plan", "--date=2027-03-02"
PLANNING = "SELECT 1 FROM runs WHERE outcome = 'running'"
KILLS = 3


def write_requests(office, passengers, count=3000):
    days = [datetime.date(2027, 4, 1) + datetime.timedelta(days=n // 50) for n in range(count)]
    rows = [f"B{n},{day},09:00,,Sede,Fórum,{passengers}" for n, day in enumerate(days)]
    office.write("requests", REQUEST_HEADINGS, *rows)


def wait_for_a_row(db, query, process):
    """It polls on one connection, as a new one each time would keep a core busy."""
    with contextlib.closing(db.connect()) as connection:
        wait_until(lambda: connection.execute(query).fetchall() or process.poll() is not None)


def wait_for_writing(db, process):
    if isinstance(db, SqliteDatabase):
        wait_until(lambda: Path(f"{db.url}-journal").exists() or process.poll() is not None)
    else:
        wait_for_a_row(db, "SELECT 1 FROM pg_stat_activity WHERE backend_xid IS NOT NULL", process)


def published(office):
    return {file.name: file.read_bytes() for file in office.published.rglob("*.*")}


def files_no_larger_than(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def test_an_import_killed_at_any_moment_is_all_there_or_not_at_all(store, cli, office):
    write_requests(office, passengers=1)
    cli("import", "input")
    chance, killed = random.Random(1), 0
    for passengers in range(2, 2 + KILLS):
        write_requests(office, passengers)
        with started("import", "input") as process:
            wait_for_writing(store, process)
            time.sleep(chance.uniform(0, 0.3))
        killed += process.returncode == -signal.SIGKILL
        sizes = "SELECT count(*) FROM requests WHERE id LIKE 'B%' GROUP BY passengers"
        assert store.column(sizes) == [3000]
    assert killed
    assert cli("import", "input").code == 0


def test_a_plan_killed_at_any_moment_leaves_all_whole_and_no_lock(store, cli, office):
    cli(*PLAN)
    chance = random.Random(1)

    def wait_for_drafts(process):
        wait_until(lambda: list(office.published.glob(".*")) or process.poll() is not None)

    for wait in (
        partial(wait_for_a_row, store, PLANNING),
        wait_for_drafts,
        partial(wait_for_a_row, store, "SELECT 1 FROM plans WHERE published_at IS NULL"),
    ):
        with started(*PLAN, "--iterations=100") as process:
            wait(process)
            time.sleep(chance.uniform(0, 0.004))
        legs = "SELECT count(leg) FROM plans LEFT JOIN assignments ON plan = number GROUP BY number"
        assert set(store.column(legs)) == {3}
        assert len(office.plan_json()["routes"][0]["stops"]) == 6
        assert openpyxl.load_workbook(office.published / "plan.xlsx").sheetnames
        assert (office.published / "map.html").read_text("utf-8").rstrip().endswith("</html>")
        wait_until(lambda: cli(*PLAN).code == 0)  # Postgres takes a moment to see the death
        assert not store.sql(PLANNING)
        assert not list(office.published.rglob(".*"))
    assert "stopped" in store.column("SELECT outcome FROM runs")


@on_postgres
def test_a_plan_survives_a_restart_of_postgres(store, office):
    with started(*PLAN, "--time-limit=1") as process:
        wait_for_a_row(store, PLANNING, process)
        time.sleep(0.6)  # for it to read the day
        process.send_signal(signal.SIGSTOP)
        store.server.stop()
        process.send_signal(signal.SIGCONT)
        time.sleep(2)
        store.server.start()
        assert (process.wait(), process.stderr.read()) == (0, "")
    assert store.sql("SELECT version, served FROM plans") == [(1, 2)]
    assert office.plan_json()["routes"]


@on_postgres
def test_postgres_away_is_a_clear_error(store, cli):
    store.server.stop()
    assert cli(*PLAN).error.startswith("Cannot use the store postgresql://dispatch@127.0.0.1:")


def test_no_room_for_the_files_is_a_clear_error_and_keeps_the_old_plan(store, cli, office):
    cli(*PLAN)
    before = published(office)
    cli("request", "cancel", "R1")
    with started(*PLAN, preexec_fn=files_no_larger_than(150_000)) as process:
        _, said = process.communicate()
    assert said == f"Error: Cannot write the plan to {Path('out/2027-03-02')}: File too large.\n"
    assert published(office) == before
    assert store.column("SELECT version FROM plans") == [1]
    assert store.column("SELECT outcome FROM runs ORDER BY number")[-1] == "failed"


@on_sqlite
def test_no_room_for_the_store_is_a_clear_error_and_loses_nothing(store, office):
    before = store.dump()
    write_requests(office, passengers=1)
    room = files_no_larger_than(Path(store.url).stat().st_size)
    with started("import", "input", preexec_fn=room) as process:
        _, said = process.communicate()
    assert process.returncode == 2
    assert said.startswith("Error: Cannot use the store")
    assert "full" in said
    assert store.dump() == before


def test_two_processes_racing_for_a_date_make_one_plan(store, cli):
    with started(*PLAN, "--time-limit=0.5") as first:
        wait_for_a_row(store, PLANNING, first)
        first.send_signal(signal.SIGSTOP)
        assert "is being planned by another process" in cli(*PLAN).error
        first.send_signal(signal.SIGCONT)
        assert first.wait() == 0
    assert store.column("SELECT version FROM plans") == [1]


def test_a_lock_is_for_one_date(store, cli, office):
    with locked(open_store(store.url), office.date):
        assert "another process" in cli(*PLAN).error
        assert cli("plan", "--date=2027-03-03").code == 0
    assert cli(*PLAN).code == 0
    assert office.plan_json()["routes"]
