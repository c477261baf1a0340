"""Reads what an office has kept of many dates, from its store or from its output folder.

An `Archive` serves one date, and opens the store anew for each question.
"""

import contextlib
import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from dispatch.errors import DispatchError
from dispatch.io.records.findings import Findings
from dispatch.io.records.requests_by_date import RequestsByDate
from dispatch.io.reports.published_plans import published_dates, published_plan
from dispatch.io.reports.published_records import CLOSINGS, read_records
from dispatch.model import Plan, Request
from dispatch.model.closing import Closing, in_force
from dispatch.text.message import Message
from dispatch.workflows.context import Context
from dispatch.workflows.dates import Period
from dispatch.workflows.days import read_input


@dataclass(frozen=True)
class KeptDay:
    """A date's latest plan, and its closing if it is closed.

    Attributes:
        departments: Those that the store now has for the date's requests, by id.
    """

    plan: Plan
    closing: Closing | None
    departments: Mapping[str, str] = field(default_factory=dict)


class PublishedPeriod:
    """A period of an office without a store.

    Attributes:
        faults: Why files could not be read, by date. It fills as they are asked for.
    """

    def __init__(self, context: Context, period: Period) -> None:
        self.context, self.period = context, period
        self.faults: dict[datetime.date, Message] = {}

    def closings(self) -> dict[datetime.date, Closing]:
        """Return the closing of each closed date."""
        closings, out = {}, self.context.settings.out
        for date in self._published():
            with self._noting_fault(date):
                if closing := in_force(read_records(out, date, CLOSINGS, Closing)):
                    closings[date] = closing
        return closings

    def days(self) -> Iterator[KeptDay]:
        """Yield the dates that have a plan, one at a time, as a year of them is large."""
        closings = self.closings()
        for date in self._published():
            with self._noting_fault(date):
                if plan := published_plan(self.context.settings.out, date):
                    yield KeptDay(plan, closings.get(date))

    def unplanned(self) -> list[datetime.date]:
        """Return the working days up to today that lack a plan, from the office's first plan on.

        To know which of them had requests, a year of spreadsheets would have to be read.
        """
        settings = self.context.settings
        planned = set(published_dates(settings.out))
        first = max(self.period.first, min(planned, default=datetime.date.max))
        count = (min(self.period.last, settings.today) - first).days + 1
        dates = (first + datetime.timedelta(days) for days in range(count))
        open_days = settings.open_days
        return [date for date in dates if date in open_days and date not in planned]

    def cancelled_requests(self, date: datetime.date) -> list[Request]:
        """Return the requests of a date whose rows say that they are cancelled."""
        with contextlib.suppress(DispatchError):  # the spreadsheets may have moved on
            bookings = self._bookings(date)
            rows = bookings.on(date).cancelled
            return [each for each, _ in bookings.parse(rows, date, Findings()) if each.id]
        return []

    def _bookings(self, date: datetime.date) -> RequestsByDate:
        return read_input(self.context).requests_by_date

    def _published(self) -> list[datetime.date]:
        return sorted(filter(self.period.includes, published_dates(self.context.settings.out)))

    @contextlib.contextmanager
    def _noting_fault(self, date: datetime.date) -> Iterator[None]:
        try:
            yield
        except DispatchError as error:
            self.faults[date] = error.message


def has_store(context: Context) -> bool:
    """Return whether the office keeps its plans in a store. Those in files need no input here."""
    with contextlib.suppress(DispatchError):
        return context.uses_store()
    return False


def open_period(context: Context, period: Period) -> PublishedPeriod:
    """Return the period's records, in the store or in files as the context says."""
    if not has_store(context):
        return PublishedPeriod(context, period)
    from dispatch.workflows.accounts.stored_period import StoredPeriod  # SQLAlchemy is slow to load

    return StoredPeriod(context, period)
