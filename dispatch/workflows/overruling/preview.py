"""Shows what a replan would do. Nothing is imported, stored, written or sent."""

import contextlib
import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from dispatch.model import Plan
from dispatch.workflows.archive import Archive
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.freshness import read_day_or_last_planned
from dispatch.workflows.planning import (
    check_is_latest,
    check_is_open,
    earlier_plans,
    open_archive,
    with_recent_km,
)
from dispatch.workflows.replanning import ReplanOptions, revise


class ReplanPreview(NamedTuple):
    """The plan that a replan would make, and the latest, which it would replace."""

    plan: Plan
    latest: Plan


@workflow
def preview_replan(context: Context, date: datetime.date, asked: ReplanOptions) -> ReplanPreview:
    """Replan a date as `plan_date` would, and keep nothing of it."""
    archive = open_archive(context, date)
    check_is_open(archive)
    latest = archive.latest_version()
    check_is_latest(asked.if_version, latest)
    start, held = earlier_plans(archive, asked.version)
    with _as_imported(archive, asked) as (source, notes):
        day = read_day_or_last_planned(
            archive, lambda: archive.completed(source.read_input_day()), asked.is_emergency
        )
        day = with_recent_km(day, archive) if archive.replans_with_recent_km else day
        day = replace(day, notes=(*asked.notes, *notes, *day.notes))
        plan = revise(source, asked, day, start, held)
    return ReplanPreview(replace(plan, version=latest.number + 1), held or start)


@contextlib.contextmanager
def _as_imported(archive: Archive, asked: ReplanOptions) -> Iterator[tuple[Archive, Sequence[str]]]:
    """Give the archive; or, if a store's spreadsheets have news, a copy that has imported them."""
    context, date = archive.context, archive.date
    if not (context.uses_store() and context.settings.input):
        yield archive, ()
        return
    from dispatch.workflows.importing import trial_import  # SQLAlchemy is slow to load
    from dispatch.workflows.inbox import Inbox

    since = min(date, context.settings.today)
    if not Inbox(context, is_lenient=True).has_news(since):
        yield archive, ()
        return
    with trial_import(context, since, now=asked.moment(context, date)) as (trial, report):
        yield open_archive(trial, date), report.notes_for(date)
