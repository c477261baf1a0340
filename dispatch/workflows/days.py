"""Reads days as they now stand in the spreadsheets or the store."""

from dataclasses import replace
from pathlib import Path

from dispatch.columns import REQUESTS
from dispatch.errors import DispatchError
from dispatch.io.cells.text import words
from dispatch.io.records.reader import Input, read_files
from dispatch.model import Day
from dispatch.settings import Settings
from dispatch.text.wording import did_you_mean, quoted
from dispatch.workflows.context import Context
from dispatch.workflows.dates import Period, find_clock_change
from dispatch.workflows.maps import open_geocoder


def read_input(context: Context) -> Input:
    """Read the spreadsheets that the settings name."""
    settings = context.settings
    return read_files(input_paths(settings), settings.reading_options, open_geocoder(context))


def input_paths(settings: Settings) -> tuple[Path, ...]:
    """Return the files and folders that the settings name, or raise if they name none."""
    if not settings.input:
        raise DispatchError("There is no input: name a spreadsheet, or set input in dispatch.toml.")
    return settings.input


def read_days(context: Context, period: Period, outcome: str | None = None) -> list[Day]:
    """Return the period's days that have requests or rejected rows. Nothing is imported.

    `outcome` is the heading of the column that says what really happened.
    """
    from dispatch.planning.clock_change import with_clock_change  # numpy is slow to load

    if context.uses_store():
        days = _stored_days(context, period, outcome)
    else:
        input = _read_history(context, outcome)
        dates = input.requests_by_date.dates_between(*period)
        days = [input.day(date) for date in dates or [period.first]]  # which raises what is wrong
    if any(day.requests for day in days):
        days = [day for day in days if day.requests or day.rejected]
        return [with_clock_change(day, find_clock_change(context, day.date)) for day in days]
    if period == Period():
        raise DispatchError("There are no requests.")
    if period.first == period.last:
        raise DispatchError("There are no requests on {date}.", date=period.first)
    raise DispatchError("There are no requests from {first} to {last}.", **period._asdict())


def _stored_days(context: Context, period: Period, outcome: str | None) -> list[Day]:
    from dispatch.store.reading import StoredDay, booked_by_date  # SQLAlchemy is slow to load

    open_days = context.settings.open_days
    with context.store().reading() as session:
        dates = sorted(booked_by_date(session, *period, open_days, with_refused=True))
    days, geocoder = [], open_geocoder(context)
    for date in dates:  # in a transaction each, or years of them would keep bookings waiting
        with context.store().reading() as session:
            rows = StoredDay(session, date, open_days, with_refused=True)
        days.append(rows.read(geocoder))
    if outcome and days and not any(each.outcome for day in days for each in day.requests):
        raise DispatchError(
            "The store has no outcomes for these dates. Import them with "
            "outcome = {heading} under [columns], or replay the files with --input.",
            heading=quoted(outcome),
        )
    return days


def _read_history(context: Context, heading: str | None) -> Input:
    """Read the input with its refused rows, and with that heading or column as the outcome."""
    settings = context.settings
    columns = settings.columns | ({"outcome": (heading,)} if heading else {})
    options = replace(settings.reading_options, columns=columns, with_refused=True)
    input = read_files(input_paths(settings), options, open_geocoder(context))
    headers = [table.header for table in input.discovery.complete(REQUESTS)]
    known = [name for each in headers for name in (*each.headings, *each.columns)]
    if (
        heading
        and headers
        and "".join(words(heading)) not in ["".join(words(name)) for name in known]
    ):
        message = "No table of requests has the column {heading}{hint}"
        raise DispatchError(message, heading=quoted(heading), hint=did_you_mean(heading, known))
    return input
