"""An office's week, played at random through the real commands.

Set WEEKS to play more weeks than the few that CI does, and SEED to play other ones.
"""

import os
import shutil
from collections import Counter

import hypothesis
import pytest
from hypothesis.stateful import run_state_machine_as_test

from tests.support.databases import SqliteDatabase, on_sqlite
from tests.workflows.week.running import RunningWeek


@pytest.fixture
def counts():
    return Counter()


@pytest.fixture
def new_week(db, cli, clock, mailbox, monkeypatch, migrated_sqlite, short_searches, counts):
    monkeypatch.setenv("DISPATCH_ITERATIONS", "100")
    monkeypatch.setenv("DISPATCH_WORKING_DAYS", "mon,tue,wed,thu,fri,sat,sun")
    monkeypatch.setenv("DISPATCH_BACKUPS_KEPT", "0")

    def empty_store():
        counts["weeks"] += 1
        if isinstance(db, SqliteDatabase):
            shutil.copy(migrated_sqlite, db.url)
        else:
            db.server.empty_database(db.name)

    with mailbox() as box:
        yield lambda: RunningWeek(cli, clock, db, box, empty_store, counts)


def test_no_trip_is_lost_doubled_or_changed_in_silence(new_week, counts, capsys):
    settings = hypothesis.settings(
        max_examples=int(os.environ.get("WEEKS", "2")),
        stateful_step_count=40,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate],  # shrinking a week would take an hour
    )
    week = hypothesis.seed(int(os.environ.get("SEED", "0")))(new_week)
    run_state_machine_as_test(week, settings=settings)
    assert counts["changes to held plans"]
    if "WEEKS" in os.environ:
        with capsys.disabled():
            print(dict(counts))


@on_sqlite
def test_a_day_that_takes_every_step_of_running_and_closing(new_week, counts):
    """Two random weeks may well miss some of these steps."""
    week = new_week()
    steps = [
        (week.open_the_office, False),
        (week.book_by_phone, 0, 6, False),
        (week.run_scheduler,),
        (week.ring_a_party, 0, 0),
        (week.move_a_trip, 0, 0, "V3", False),
        (week.name_a_stand_in, 0, "Dora"),
        (week.try_a_breakdown, 0),
        (week.release_a_move, 0),
        (week.find_a_party_missing, False),
        (week.find_a_party_missing, True),
        (week.let_time_pass, 13),
        (week.let_time_pass, 13),
        (week.close_yesterday, 0, "no-show"),
        (week.forget_the_past,),
        (week.account_for_the_week,),
    ]
    for step, *arguments in steps:
        step(*arguments)
        week.nothing_is_lost_doubled_or_changed_in_silence()
        week.moves_stay_and_changes_wait_to_be_told()
    taken = "moves", "stand-ins", "dry runs", "parties not ready", "no-shows", "closings"
    assert all(counts[each] for each in (*taken, "usage reports", "changes waiting to be told"))
