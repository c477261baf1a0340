"""Gathers all that the dispatcher needs to know of one date."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sqlalchemy as sa

from dispatch.clock import utc_now
from dispatch.errors import DispatchError
from dispatch.identity.questions import questions_about
from dispatch.model import Day, Plan
from dispatch.model.call import Call
from dispatch.store.tables import METADATA
from dispatch.text.language import use_language
from dispatch.workflows.calls.listing import audience_at, call_list
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import minutes_since_midnight
from dispatch.workflows.freshness import changed_since
from dispatch.workflows.inbox import Inbox
from dispatch.workflows.store_archive import StoreArchive


@dataclass(frozen=True, kw_only=True)
class Board:
    """A date at one minute.

    Attributes:
        minute: The office's time after the date's midnight. It is negative before that.
        day: The requests and the fleet as they now stand, or None after a `failure` to read them.
        changed: The ids of the requests and vehicles that have changed since the plan was made.
        is_held: Whether people may have been given the plan, or its day has begun.
        has_new_sheets: Whether the spreadsheets have changes that are not imported.
    """

    date: datetime.date
    minute: int
    plan: Plan | None
    day: Day | None = None
    failure: str = ""
    changed: Sequence[str] = ()
    calls: Sequence[Call] = ()
    questions: Sequence[str] = ()
    is_held: bool = False
    is_closed: bool = False
    has_new_sheets: bool = False


class Stamps(NamedTuple):
    """Texts that change whenever a board may have, and whenever a submission has."""

    board: str
    submissions: str


@workflow
def read_board(context: Context, date: datetime.date) -> Board:
    """Return a date as it now stands. Nothing is imported."""
    settings, archive = context.settings, StoreArchive(context, date)
    minute, plan = minutes_since_midnight(settings.local(utc_now()), date), archive.load_in_full()
    board = Board(date=date, minute=minute, plan=plan, is_closed=archive.is_closed())
    if plan:
        calls = call_list(audience_at(archive, plan, minute)).calls
        board = replace(board, calls=calls, is_held=minute >= 0 or archive.latest_version().is_held)
    if board.is_closed:
        return board
    try:
        day = archive.read_day()
        with use_language(settings.language):  # in which the plan has its rejected rows
            changed = changed_since(archive, plan, max(minute, 0), day) if plan else []
    except DispatchError as error:
        return replace(board, failure=error.message)
    ahead = [each for each in day.requests if each.last_asked_time >= minute]
    is_coming = bool(settings.input) and date >= settings.today
    return replace(
        board,
        day=day,
        changed=changed,
        questions=questions_about(ahead, archive.read_sources()),
        has_new_sheets=is_coming and Inbox(context, is_lenient=True).has_news(settings.today),
    )


@workflow
def read_stamps(context: Context, date: datetime.date) -> Stamps:
    """Return the stamps of a date, in one quick query. That of its board has the minute too."""
    tables, count, highest = METADATA.tables, sa.select(sa.func.count()), sa.func.max
    figures = [
        count.select_from(tables["changes"]),
        *(sa.select(highest(tables[name].c.number)) for name in ("plans", "runs", "closings")),
        sa.select(highest(tables["notifications"].c.number)).filter_by(date=date),
        sa.select(highest(tables["submissions"].c.number)),
        count.select_from(tables["submissions"]).filter_by(state="waiting"),
        sa.select(highest(tables["submissions"].c.settled_at)).filter_by(date=date),
    ]
    with context.store().reading() as session:
        row = session.connection().execute(sa.select(*(e.scalar_subquery() for e in figures))).one()
    return Stamps(f"{utc_now():%F %R} {row[:5]}", str(row[5:]))
