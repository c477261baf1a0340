"""Books, lists, shows, edits and cancels requests."""

import datetime
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from sqlmodel import Session, select

from dispatch.columns import BOOKED, CANCELLED, OUTBOUND_TIMES, REQUESTS
from dispatch.errors import DispatchError
from dispatch.io.cells.numbers import write_priority
from dispatch.io.cells.text import parse_text
from dispatch.io.records.parties.contradictions import doubt_email
from dispatch.io.reports.text.records import describe_change, with_counts
from dispatch.model import Request
from dispatch.store import cancelling, editing, request_edits
from dispatch.store.changes import LoggedEdit as LoggedEdit
from dispatch.store.changes import edits_of, removed_records
from dispatch.store.desk.searching import requests_with_words
from dispatch.store.desk.submissions import decline_changes
from dispatch.store.journeys import check_journey
from dispatch.store.plans import list_plans, rides_of
from dispatch.store.reading import (
    in_order_of_time,
    requests_within,
    stored_questions,
    stored_requests,
)
from dispatch.store.rows import Values as Values
from dispatch.store.rows import repeats_on
from dispatch.store.tables import StoredRequest
from dispatch.text.wording import quoted
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period
from dispatch.workflows.records.results import Edit, Listing, outdated_plans
from dispatch.workflows.records.typed_places import writing_with_places

Cells = Mapping[str, str | bool | None]

_ORDER_A_JOURNEY = {
    *OUTBOUND_TIMES,
    "return_at",
    "wait",
    "journey",
    "date",
    "repeat",
    "until",
    "except_dates",
}
_ONE_WAY = {"return": "", "return_to": "", "return_vehicle": "", "wait": False}


class RequestStory(NamedTuple):
    """One stored row of a request, or None if it was deleted, with all that was done to it."""

    row: Values | None
    edits: Sequence[LoggedEdit]


class RequestDetails(NamedTuple):
    """The rows that have an id, and its rides in the latest plans of its nearest dates."""

    stories: Sequence[RequestStory]
    rides: Sequence[Values]


@workflow
def book_request(
    context: Context, date: datetime.date, cells: Cells, key: str | None = None
) -> Edit[StoredRequest]:
    """Book a request, given as its cells by column. The same `key` again books nothing."""
    with writing_with_places(context, context.store(create=True), REQUESTS, cells) as session:
        if key and (booked := booked_with_key(session, key)):
            return Edit(booked, has_changed=False)
        return add_booking(context, session, date, cells, key=key)


def add_booking(
    context: Context,
    session: Session,
    date: datetime.date,
    cells: Cells,
    *,
    owner: int | None = None,
    key: str | None = None,
) -> Edit[StoredRequest]:
    """Book a request within a transaction from `writing_with_places`."""
    request = editing.add_request(session, date, cells, context.settings.locale)
    request.owner, request.form_key = owner, key
    check_journey(session, request, context.settings.open_days)
    return _edit(context, session, request)


def booked_with_key(session: Session, key: str) -> StoredRequest | None:
    """Return the request that was booked with a key, if any."""
    return session.exec(select(StoredRequest).filter_by(form_key=key)).first()


@workflow
def find_requests(
    context: Context, period: Period, search: str = "", most: int | None = None
) -> list[Values]:
    """Return the rows of a period's requests; with `search`, the latest that have its words."""
    if not search:
        return stored_requests(context.store_for_listing(), *period)[:most]
    with context.store_for_listing().reading() as session:
        found = requests_with_words(session, search, requests_within(*period))
        return in_order_of_time(islice(found, most), *period)


@workflow
def find_request(context: Context, id: str, date: datetime.date | None) -> Values:
    """Return the row that an edit starts from. One date of a series has its `series_from` too."""
    with context.store().reading() as session:
        request = request_edits.row_in_force(session, id, date)
        if not (date and request.repeat):
            return request.model_dump()
        own = {"series_from": request.date, "repeat": None, "until": None, "except_dates": None}
        return request.model_dump() | request_edits.occurrence(request, date) | own


@workflow
def list_requests(context: Context, period: Period, search: str = "") -> Listing:
    """Return what `find_requests` does, with the cancelled ones. A series has one row."""
    columns = sorted((c for c in REQUESTS.columns if c.label), key=lambda c: c.name != "date")
    found = find_requests(context, period, search)
    if any(row["wheelchairs"] or row["stretchers"] for row in found):  # or else Needs says it all
        found = list(map(with_counts, found))
    for row in found:  # the usual priority is left empty, like the other defaults
        is_usual = row["priority"] == Request.priority
        row["priority"] = None if is_usual else parse_text(write_priority(row["priority"]))
        row["split"] = "no" if row["split"] is False else row["split"]
    return Listing(columns, [[row[str(each.stored)] for each in columns] for row in found])


@workflow
def show_request(context: Context, id: str, date: datetime.date | None = None) -> RequestDetails:
    """Return all that is known of an id, or of its request on one date."""
    with context.store().reading() as session:
        found = request_edits.requests_called(session, id, date)
        rows: dict[int, Values | None] = {each.number: each.model_dump() for each in found}
        rows = rows or dict.fromkeys(removed_records(session, REQUESTS.name, id))
        if not rows:
            raise request_edits.no_such_request(id, date)
        stories = [
            RequestStory(row, edits_of(session, REQUESTS.name, n)) for n, row in rows.items()
        ]
        since = min(
            [context.settings.today, *(each.date for each in found[-1:] if not each.repeat)]
        )
        return RequestDetails(stories, rides_of(session, id, date or since, date))


@workflow
def edit_request(
    context: Context,
    id: str,
    date: datetime.date | None,
    cells: Cells,
    *,
    new_date: datetime.date | None = None,
    if_edit: int | None = None,
) -> Edit[StoredRequest]:
    """Change the given cells of a request, a series, or one `date` of a series.

    With `if_edit`, the change is refused unless that is still the request's edit number.
    """
    if not new_date and all(cell is None for cell in cells.values()):
        raise DispatchError("Say what to change, as with --depart; see dispatch request edit -h.")
    with writing_with_places(context, context.store(), REQUESTS, cells) as session:
        return change_booking(context, session, id, date, cells, new_date, if_edit)


def change_booking(
    context: Context,
    session: Session,
    id: str,
    date: datetime.date | None,
    cells: Cells,
    new_date: datetime.date | None = None,
    if_edit: int | None = None,
) -> Edit[StoredRequest]:
    """Edit a request within a transaction from `writing_with_places`."""
    request, old = request_edits.edit_request(
        session, id, date, cells, context.settings.locale, new_date=new_date, if_edit=if_edit
    )
    if not old:
        return Edit(request, has_changed=False)
    if not _ORDER_A_JOURNEY.isdisjoint(old):
        check_journey(session, request, context.settings.open_days)
    left, row = [old["date"]] if "date" in old else [], request.model_dump()
    changes = describe_change(row | old, {column: row[column] for column in old})
    return _edit(context, session, request, left, changes)


@workflow
def cancel_request(
    context: Context,
    id: str,
    date: datetime.date | None = None,
    *,
    undo: bool = False,
    if_edit: int | None = None,
) -> Edit[StoredRequest]:
    """Cancel a request, a series or one `date` of a series; or with `undo`, book it again."""
    with context.store().writing(context.author, context.front) as session:
        request_edits.check_edit_number(request_edits.row_in_force(session, id, date), if_edit)
        request, changed = cancelling.set_status(session, id, date, BOOKED if undo else CANCELLED)
        if changed and not undo:
            decline_changes(
                session, request.id, None if request.repeat else request.date, context.author
            )
        if changed and undo:
            check_journey(session, request, context.settings.open_days)
        return _edit(context, session, request) if changed else Edit(request, has_changed=False)


@workflow
def cancel_return(
    context: Context, id: str, date: datetime.date | None = None, *, if_edit: int | None = None
) -> Edit[StoredRequest]:
    """Make a request a one-way trip, booking it again if it was cancelled."""
    with context.store().writing(context.author, context.front) as session:
        if not date and any(each.repeat for each in request_edits.one_booking(session, id, None)):
            raise DispatchError("{id} repeats; say which date with --date.", id=quoted(id))
        request_edits.check_edit_number(request_edits.row_in_force(session, id, date), if_edit)
        cancelling.set_status(session, id, date, BOOKED)
        request, _ = request_edits.edit_request(session, id, date, _ONE_WAY)
        return _edit(context, session, request)


def _edit(
    context: Context,
    session: Session,
    request: StoredRequest,
    dates_left: Sequence[datetime.date] = (),
    changes: str = "",
) -> Edit[StoredRequest]:
    settings, dates = context.settings, [request.date]
    if request.repeat:
        parts = [vars(each) for each in request_edits.requests_called(session, request.id, None)]
        plans = list_plans(session, settings.today, datetime.date.max)
        dates = [plan.date for plan in plans if any(repeats_on(each, plan.date) for each in parts)]
    session.flush()
    asked = stored_questions(session, [request.date], settings.open_days, about=request.id)
    outdated = outdated_plans(session, [*dates_left, *dates], settings.today)
    warnings = [*filter(None, [doubt_email(request.email or "")]), *asked.get(request.date, [])]
    return Edit(request, outdated, warnings, changes=changes)
