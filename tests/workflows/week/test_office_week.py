"""An office's week, played at random through the real commands.

Set WEEKS to play more weeks than the few that CI does, and SEED to play other ones.
"""

import os
import shutil
from collections import Counter

import hypothesis
import pytest
from hypothesis.stateful import (
    run_state_machine_as_test,
)

from tests.support.databases import SqliteDatabase
from tests.workflows.week.office import OfficeWeek


@pytest.mark.usefixtures("short_searches")
def test_no_trip_is_lost_doubled_or_changed_in_silence(
    db, cli, clock, mailbox, monkeypatch, migrated_sqlite, capsys
):
    monkeypatch.setenv("DISPATCH_ITERATIONS", "100")
    monkeypatch.setenv("DISPATCH_WORKING_DAYS", "mon,tue,wed,thu,fri,sat,sun")
    monkeypatch.setenv("DISPATCH_BACKUPS_KEPT", "0")
    counts = Counter()

    def empty_store():
        counts["weeks"] += 1
        if isinstance(db, SqliteDatabase):
            shutil.copy(migrated_sqlite, db.url)
        else:
            db.server.empty_database(db.name)

    settings = hypothesis.settings(
        max_examples=int(os.environ.get("WEEKS", "2")),
        stateful_step_count=40,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate],  # shrinking a week would take an hour
    )
    with mailbox() as box:
        week = hypothesis.seed(int(os.environ.get("SEED", "0")))(
            lambda: OfficeWeek(cli, clock, db, box, empty_store, counts)
        )
        run_state_machine_as_test(week, settings=settings)
    assert counts["changes to held plans"]
    if "WEEKS" in os.environ:
        with capsys.disabled():
            print(dict(counts))
