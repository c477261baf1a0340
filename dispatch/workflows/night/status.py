"""Says whether the plans that should exist do, and how the latest runs went."""

import contextlib
import datetime
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlmodel import Session

from dispatch.clock import utc_now
from dispatch.errors import DispatchError
from dispatch.settings import Settings
from dispatch.store.actuals.closings import closed_dates
from dispatch.store.plans import latest_plan, planned_dates
from dispatch.store.reading import StoredDay, booked_by_date, stored_questions
from dispatch.store.runs import FAILED, has_nightly_runs, last_nightly_run, last_runs, summary_line
from dispatch.store.tables import StoredPlan, StoredRun
from dispatch.text.language import use_language
from dispatch.text.message import Message
from dispatch.text.wording import listed
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.importing import trial_import
from dispatch.workflows.inbox import Inbox
from dispatch.workflows.night import due
from dispatch.workflows.night.attempt import describe_outdated
from dispatch.workflows.night.plan_state import PlanState, plan_state
from dispatch.workflows.store_archive import StoreArchive, describe_newer_files

_RUNS_SHOWN = 8


class DateStatus(NamedTuple):
    """A date's latest plan, if any, and whether the requests or the fleet have changed since.

    `booked` counts the plan's requests, or without a plan those in the store. `rejected` counts
    the rows that the plan could not read.
    """

    date: datetime.date
    booked: int
    plan: StoredPlan | None
    is_outdated: bool
    rejected: int = 0
    is_closed: bool = False


class OfficeStatus(NamedTuple):
    """The state of the nightly planning.

    Attributes:
        runs: Each comes with a line that sums it up.
        left_open: The dates that are over, and have a plan but no closing.
        alerts: The doubts about the spreadsheets that bear on today or a date that is due.
    """

    now: datetime.datetime
    next_run: datetime.datetime
    today: DateStatus
    tomorrow: DateStatus
    runs: Sequence[tuple[StoredRun, str]]
    alarms: Sequence[Message]
    questions: Sequence[str]
    left_open: Sequence[datetime.date]
    alerts: Sequence[str]


@workflow
def office_status(context: Context) -> OfficeStatus:
    """Return the state of today and tomorrow, the latest runs, and what needs attention."""
    settings = context.settings
    now = settings.local(utc_now())
    with context.store().reading() as session:
        due_dates = due.dates_to_plan(session, now, settings)
        closed = closed_dates(session, datetime.date.min, datetime.date.max)
        left_open = sorted(planned_dates(session, now.date()) - closed - {*due_dates})
    shown = now.date(), now.date() + due.DAY
    dates = sorted({*shown, *due_dates} - closed)
    archives = {date: StoreArchive(context, date) for date in dates}
    # Rejected rows are compared by their text, which an older plan has in the office's language.
    with use_language(settings.language):
        states = {date: plan_state(archives[date], now) for date in dates}
    with context.store().reading() as session:
        today, tomorrow = (
            _closed_status(session, date)
            if date in closed
            else _date_status(session, date, states[date], settings)
            for date in shown
        )
        runs = [(run, summary_line(run)) for run in last_runs(session, _RUNS_SHOWN)]
        alarms = _alarms_of_the_night(session, now, settings)
        asked = stored_questions(session, dates, settings.open_days)
    alarms += [describe_outdated(s) for date in due_dates if (s := states[date]) and s.changed]
    alarms += [describe_newer_files(d, n) for d in dates if (n := archives[d].newer_in_files())]
    with _as_imported(context, now.date()) as (imported, failures):
        code = "A spreadsheet cannot be imported: {cause}"
        alarms += [Message(code, {"cause": cause}) for cause in failures]
        if imported is not context:
            alarms += _alarms_of_the_inbox(context, imported, now, due_dates, closed)
        ahead = sorted({*dates, due.last_due_date(now, settings)})
        found = (alert for date in ahead for alert in StoreArchive(imported, date).read_alerts())
        alerts = list(dict.fromkeys(found))
    questions = [f"{date}: {question}" for date in asked for question in asked[date]]
    questions += [_ask_about_open_returns(s) for s in states.values() if s and s.waiting]
    next_run = due.next_run(now, settings)
    return OfficeStatus(now, next_run, today, tomorrow, runs, alarms, questions, left_open, alerts)


def _ask_about_open_returns(state: PlanState) -> Message:
    code = (
        "{date}: Yet to ring for the return: {ids}. When one does, run dispatch replan --ready ID."
    )
    return Message(code, {"date": state.stored.date, "ids": listed(state.waiting, most=30)})


def _date_status(
    session: Session, date: datetime.date, state: PlanState | None, settings: Settings
) -> DateStatus:
    if state:
        stored, rejected = state.stored, len(state.plan.day.rejected)
        return DateStatus(date, stored.requests, stored, bool(state.changed), rejected)
    booked = booked_by_date(session, date, date, settings.open_days).get(date, 0)
    return DateStatus(date, booked, None, is_outdated=False)


def _closed_status(session: Session, date: datetime.date) -> DateStatus:
    stored = latest_plan(session, date)
    booked = stored.requests if stored else 0
    return DateStatus(date, booked, stored, is_outdated=False, is_closed=True)


def _alarms_of_the_night(
    session: Session, now: datetime.datetime, settings: Settings
) -> list[Message]:
    night, overdue = due.latest_night(now, settings), due.overdue_dates(session, now, settings)
    alarms = [Message("The plan for {date} is overdue.", {"date": date}) for date in overdue]
    run = last_nightly_run(session, night)
    if run and run.outcome == FAILED:
        values = {"night": night, "cause": summary_line(run)}
        alarms.append(Message("The run of {night} failed: {cause}", values))
    coming = due.next_working_day(night, settings)
    # Requests that were never imported cannot show as overdue.
    if not run and not alarms and settings.input and not latest_plan(session, coming):
        code = "dispatch schedule has never run, so {date} may lack its plan."
        if has_nightly_runs(session):
            code = "The run of {night} is overdue, so {date} may lack its plan."
        alarms.append(Message(code, {"night": night, "date": coming}))
    return alarms


@contextlib.contextmanager
def _as_imported(context: Context, today: datetime.date) -> Iterator[tuple[Context, list[str]]]:
    """Give the office, or a copy that has imported its news, and why any file could not be."""
    if context.settings.input and Inbox(context, is_lenient=True).has_news(today):
        with trial_import(context, since=today) as (trial, report):
            yield trial, report.failures
    else:
        yield context, []


def _alarms_of_the_inbox(
    context: Context,
    trial: Context,
    now: datetime.datetime,
    due_dates: list[datetime.date],
    closed: set[datetime.date],
) -> Iterator[Message]:
    """Yield an alarm for each due date that the `trial` of an import has changed."""
    settings, today = context.settings, now.date()
    days = range((due.last_due_date(now, settings) - today).days + 1)
    for date in sorted({*due_dates, *(today + each * due.DAY for each in days)} - closed):
        if _contents(trial, date) != _contents(context, date):
            code = "The spreadsheets have changes for {date} that are not imported or planned."
            yield Message(code, {"date": date})


def _contents(context: Context, date: datetime.date) -> object:
    """Return what a plan of the date depends on, or None if it has nothing to plan."""
    with contextlib.suppress(DispatchError), context.store().reading() as session:
        day = StoredDay(session, date, context.settings.open_days).read()
        if day.requests or day.rejected:
            return set(day.requests), set(day.vehicles), len(day.rejected)
    return None
