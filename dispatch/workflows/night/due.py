"""Says which night it is, and which dates it must plan.

A *night* is the date of a run's set time. It is read off the wall clock, so a set time that a clock
change skips or repeats is still passed exactly once. `now` is always the office's time.
"""

import datetime

from sqlmodel import Session

from dispatch.settings import Settings
from dispatch.store.actuals.closings import closed_dates
from dispatch.store.plans import has_vehicles_out, is_held, latest_plan, list_plans, load_plan
from dispatch.store.reading import booked_by_date
from dispatch.store.runs import DONE, last_nightly_run
from dispatch.workflows.dates import END_OF_NIGHT_SHIFTS, minutes_since_midnight
from dispatch.workflows.open_returns import waiting_parties

DAY = datetime.timedelta(days=1)

_LOOK_AHEAD = 7 * DAY


def latest_night(now: datetime.datetime, settings: Settings) -> datetime.date:
    """Return the date of the latest set time that has passed."""
    return now.date() if now.time() >= settings.schedule_time else now.date() - DAY


def next_run(now: datetime.datetime, settings: Settings) -> datetime.datetime:
    """Return the next set time."""
    return datetime.datetime.combine(latest_night(now, settings) + DAY, settings.schedule_time)


def next_working_day(date: datetime.date, settings: Settings) -> datetime.date:
    """Return the first working day after the date."""
    date += DAY
    while date not in settings.open_days:
        date += DAY
    return date


def last_due_date(now: datetime.datetime, settings: Settings) -> datetime.date:
    """Return the last date that should have its plan by now."""
    return next_working_day(latest_night(now, settings), settings)


def dates_to_plan(
    session: Session, now: datetime.datetime, settings: Settings
) -> list[datetime.date]:
    """Return the dates that the night must plan.

    They include those that have a plan but no requests left, as that plan must be emptied;
    the week's later dates whose plans people already hold; and yesterday, until its plan is over.
    A closed date is never among them.
    """
    today, night = now.date(), latest_night(now, settings)
    last = last_due_date(now, settings)
    booked = booked_by_date(session, today, max(last, night + _LOOK_AHEAD), settings.open_days)
    if night == today:  # a run that is caught up next morning leaves the days ahead to the next
        ahead = [date for date in booked if date > night and date in settings.open_days]
        last = min(ahead, default=last)
    planned = {plan.date for plan in list_plans(session, today, max(last, night + _LOOK_AHEAD))}
    planned = {date for date in planned if date <= last or is_held(session, date)}
    if _is_under_way(session, today - DAY, minutes_since_midnight(now, today - DAY)):
        planned.add(today - DAY)
    dates = planned | {date for date in booked if date <= last}
    return sorted(dates - closed_dates(session, today - DAY, today))


def _is_under_way(session: Session, date: datetime.date, minute: int) -> bool:
    """Return whether a date's plan has vehicles out, or a party that may ring during the night."""
    if has_vehicles_out(session, date, minute):
        return True
    stored = latest_plan(session, date) if minute < END_OF_NIGHT_SHIFTS else None
    return bool(stored and waiting_parties(load_plan(session, stored), minute))


def overdue_dates(
    session: Session, now: datetime.datetime, settings: Settings
) -> list[datetime.date]:
    """Return the dates with requests that should have a published plan by now, and have none."""
    last = last_due_date(now, settings)
    booked = booked_by_date(session, now.date(), last, settings.open_days)
    dates = sorted(booked.keys() - closed_dates(session, now.date(), last))
    return [date for date in dates if not ((p := latest_plan(session, date)) and p.published_at)]


def is_due(session: Session, now: datetime.datetime, settings: Settings) -> bool:
    """Return whether the night's run has yet to succeed, or a date is overdue."""
    run = last_nightly_run(session, latest_night(now, settings))
    return not run or run.outcome != DONE or bool(overdue_dates(session, now, settings))
