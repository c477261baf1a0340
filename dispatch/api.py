"""The one way through, for the command line and for Python: read, plan, publish."""

import datetime
from pathlib import Path
from typing import NamedTuple

from dispatch.io.tables.reader import Input
from dispatch.model import Day, DispatchError, Plan
from dispatch.optimizer.options import Monitor
from dispatch.settings import Settings
from dispatch.wording import counted, describe_rejection, quoted

DAYS_AHEAD = {"today": 0, "tomorrow": 1}


class Outcome(NamedTuple):
    plan: Plan
    files: list[Path]


def run(
    date: datetime.date | str, settings: Settings, monitor: Monitor, *, write: bool = True
) -> Outcome:
    day = _read(resolve_date(date), settings)

    # Imported late, so that a mistake in the input is reported without waiting for numba.
    from dispatch.planning.planner import make_plan

    if not write:
        return Outcome(make_plan(day, settings.rules, settings.search_options, monitor), [])

    # Before the search, so that a bad folder wastes none of it and Ctrl-C waits for no import.
    from dispatch.io.outputs.publish import check_writable, publish

    check_writable(settings.out, day.date)
    plan = make_plan(day, settings.rules, settings.search_options, monitor)
    return Outcome(plan, publish(plan, settings.out))


def resolve_date(date: datetime.date | str) -> datetime.date:
    if isinstance(date, datetime.datetime):  # which never equals a date, so would match no request
        return date.date()
    if isinstance(date, datetime.date):
        return date
    text = str(date).strip().casefold()
    if text in DAYS_AHEAD:
        return datetime.date.today() + datetime.timedelta(days=DAYS_AHEAD[text])
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise DispatchError(
            f"{quoted(date)} is not a date; write it like 2010-03-25, or today, or tomorrow."
        ) from None


def open_input(settings: Settings) -> Input:
    if not settings.input:
        raise DispatchError("There is no input: give --input, or set input in dispatch.toml.")
    return Input(settings.input, settings.locale, settings.columns)


def _read(date: datetime.date, settings: Settings) -> Day:
    day = open_input(settings).day(date)
    if settings.strict and day.rejected:
        heading = f"{counted(len(day.rejected), 'row')} cannot be read, and strict is on:"
        raise DispatchError("\n  ".join([heading, *map(describe_rejection, day.rejected)]))
    return day
