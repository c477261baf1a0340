"""Gathers all that the dispatcher needs to know of one date."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col, select

from dispatch.clock import utc_now
from dispatch.errors import DispatchError
from dispatch.identity.questions import questions_about
from dispatch.model import Day, Plan
from dispatch.model.call import Call
from dispatch.store.actuals.closings import closed_dates
from dispatch.store.plans import latest_plans
from dispatch.store.reading import stored_plates
from dispatch.store.tables import METADATA, StoredPlace, StoredPlan, StoredRequest
from dispatch.text.language import use_language
from dispatch.travel.globe import Point
from dispatch.workflows.calls.listing import audience_at, call_list
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import minutes_since_midnight
from dispatch.workflows.freshness import changed_since
from dispatch.workflows.inbox import Inbox
from dispatch.workflows.store_archive import StoreArchive

_DAYS_AROUND, _DATES_OUTLINED = 31, 3


@dataclass(frozen=True, kw_only=True)
class Board:
    """A date at one minute.

    Attributes:
        minute: The office's time after the date's midnight. It is negative before that.
        day: The requests and the fleet as they now stand, or None after a `failure` to read them.
        changed: The ids of the requests and vehicles that have changed since the plan was made.
        cancelled: The ids of those that no replan takes off, as it has their parties under way.
        is_held: Whether people may have been given the plan, or its day has begun.
        has_new_sheets: Whether the spreadsheets have changes that are not imported.
    """

    date: datetime.date
    minute: int
    plan: Plan | None
    day: Day | None = None
    failure: str = ""
    changed: Sequence[str] = ()
    cancelled: Sequence[str] = ()
    calls: Sequence[Call] = ()
    questions: Sequence[str] = ()
    is_held: bool = False
    is_closed: bool = False
    has_new_sheets: bool = False


class Stamps(NamedTuple):
    """Values that change whenever a record does, a board may have, or a submission does."""

    records: int
    board: str
    submissions: str


class OfficeOutline(NamedTuple):
    """What an office has, apart from any one date.

    Attributes:
        points: Those of its places.
        next_booked: The nearest date with a request, from today on or else before.
        planned: The next few dates that have a plan, from today on.
        left_open: The last few that are over, and have a plan but no closing.
        map_digest: That of the extract of its latest plan, if any.
    """

    has_vehicles: bool
    points: list[Point]
    next_booked: datetime.date | None
    planned: list[datetime.date]
    left_open: list[datetime.date]
    map_digest: str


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
        cancelled=[id for id in _cancelled(archive, plan, day, minute) if id not in changed],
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
    return Stamps(row[0], f"{utc_now():%F %R} {row[:5]}", str(row[5:]))


@workflow
def office_outline(context: Context) -> OfficeOutline:
    """Return the outline of an office."""
    today, booked = context.settings.today, col(StoredRequest.date)
    since, until = (today + datetime.timedelta(days) for days in (-_DAYS_AROUND, _DAYS_AROUND))
    with context.store().reading() as session:
        dates = [each.date for each in latest_plans(session, since, until)]
        closed = closed_dates(session, since, today)
        coming = session.exec(select(sa.func.min(booked)).where(booked >= today)).one()
        travel = select(StoredPlan.travel).order_by(col(StoredPlan.number).desc()).limit(1)
        return OfficeOutline(
            has_vehicles=bool(stored_plates(session)),
            points=list(session.exec(select(StoredPlace.latitude, StoredPlace.longitude))),
            next_booked=coming or session.exec(select(sa.func.max(booked))).one(),
            planned=[each for each in dates if each >= today][:_DATES_OUTLINED],
            left_open=[e for e in dates if e < today and e not in closed][-_DATES_OUTLINED:],
            map_digest=(session.exec(travel).first() or {}).get("digest", ""),
        )


def _cancelled(archive: StoreArchive, plan: Plan | None, day: Day, minute: int) -> list[str]:
    """Return the ids that the input has lost, and that the plan still has a stop ahead for."""
    if not plan or any(map(archive.may_hide_a_record, day.rejected)):
        return []
    booked = {each.id for each in day.requests}
    ahead = (
        stop.request.id for route in plan.routes for stop in route.stops if stop.time >= minute
    )
    return [id for id in dict.fromkeys(ahead) if id not in booked]
