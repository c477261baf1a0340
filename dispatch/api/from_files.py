"""Planning from spreadsheets alone."""

import datetime

from dispatch.api.searching import Outcome, search
from dispatch.io.tables.places import Places
from dispatch.io.tables.reader import Input, read_files
from dispatch.model import DispatchError
from dispatch.optimizer.options import Monitor
from dispatch.settings import Settings


def open_input(settings: Settings, adds_to: Places | None = None) -> Input:
    if not settings.input:
        raise DispatchError("There is no input: name a spreadsheet, or set input in dispatch.toml.")
    return read_files(settings.input, settings.locale, settings.columns, adds_to)


def plan_from_files(
    date: datetime.date, settings: Settings, monitor: Monitor, *, write: bool
) -> Outcome:
    plan = search(open_input(settings).day(date), settings, monitor, will_write=write)
    if not write:
        return Outcome(plan, [])

    from dispatch.io.outputs.publish import publish

    return Outcome(plan, publish(plan, settings.out, settings.presentation))
