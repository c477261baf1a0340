"""Books, lists and cancels requests."""

import datetime
from collections.abc import Mapping

from sqlmodel import Session

from dispatch.columns import BOOKED, CANCELLED, REQUESTS
from dispatch.io.cells.numbers import write_priority
from dispatch.io.cells.text import parse_text
from dispatch.model import Request
from dispatch.store import cancelling, editing
from dispatch.store.plans import list_plans
from dispatch.store.reading import stored_requests
from dispatch.store.rows import repeats_on
from dispatch.store.tables import StoredRequest
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period
from dispatch.workflows.records.results import Edit, Listing, outdated_plans


@workflow
def book_request(
    context: Context, date: datetime.date, cells: Mapping[str, str | bool | None]
) -> Edit[StoredRequest]:
    """Book a request, given as its cells by column."""
    with context.store(create=True).writing() as session:
        request = editing.add_request(session, date, cells, context.settings.locale)
        return _edit(session, request, context.settings.today)


@workflow
def list_requests(context: Context, period: Period) -> Listing:
    """Return the period's requests, with the cancelled ones. A series has one row."""
    columns = sorted((c for c in REQUESTS.columns if c.label), key=lambda c: c.name != "date")
    with context.store_for_listing().reading() as session:
        found = stored_requests(session, *period)
    for row in found:  # the usual priority is left empty, like the other defaults
        is_usual = row["priority"] == Request.priority
        row["priority"] = None if is_usual else parse_text(write_priority(row["priority"]))
    return Listing(columns, [[row[str(each.stored)] for each in columns] for row in found])


@workflow
def cancel_request(
    context: Context, id: str, date: datetime.date | None = None, *, undo: bool = False
) -> Edit[StoredRequest]:
    """Cancel a request, a series or one `date` of a series; or with `undo`, book it again."""
    with context.store().writing() as session:
        request, changed = cancelling.set_status(session, id, date, BOOKED if undo else CANCELLED)
        if not changed:
            return Edit(request, has_changed=False)
        return _edit(session, request, context.settings.today)


@workflow
def cancel_return(
    context: Context, id: str, date: datetime.date | None = None
) -> Edit[StoredRequest]:
    """Make a request a one-way trip."""
    with context.store().writing() as session:
        return _edit(session, cancelling.cancel_return(session, id, date), context.settings.today)


def _edit(session: Session, request: StoredRequest, today: datetime.date) -> Edit[StoredRequest]:
    dates = [request.date]
    if request.repeat:
        plans = list_plans(session, today, datetime.date.max)
        dates = [plan.date for plan in plans if repeats_on(vars(request), plan.date)]
    return Edit(request, outdated_plans(session, dates, today))
