"""What a member of staff may see and do: only the trips that they have booked themselves."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sqlmodel import Session, col

from dispatch.clock import minutes_of, utc_now
from dispatch.columns import CANCELLED, REQUESTS
from dispatch.errors import DispatchError, FieldsError, NotFoundError
from dispatch.model import LegKind
from dispatch.model.submission import Submission, SubmissionKind
from dispatch.model.user import User
from dispatch.store import cancelling, request_edits
from dispatch.store.actuals.closings import closed_dates
from dispatch.store.desk.submissions import is_delivered, load_submissions, save_submission, settle
from dispatch.store.editing import check_room, read_request
from dispatch.store.reading import requests_within
from dispatch.store.rows import Values, repeats_on
from dispatch.store.tables import StoredRequest, StoredSubmission
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import minutes_since_midnight
from dispatch.workflows.records.requests import add_booking, booked_with_key, change_booking
from dispatch.workflows.records.results import outdated_plans
from dispatch.workflows.records.typed_places import writing_with_places

# The others, such as a priority or a vehicle, are the dispatcher's to decide.
STAFF_COLUMNS = (
    *("origin", "destination", "depart", "arrive_by", "return", "passengers", "wheelchairs"),
    *("names", "phone", "purpose", "notes", "department", "email"),
)
_DAYS_BACK, _DAYS_OF_A_SERIES = 7, 14


class OwnTrips(NamedTuple):
    """A user's recent and coming requests, with a row for each date, and what they have sent in."""

    rows: list[Values]
    submissions: list[Submission]
    planned: set[datetime.date]


@workflow
def list_own_trips(context: Context, user: User) -> OwnTrips:
    """Return a user's trips, from a week ago on."""
    today = context.settings.today
    since, table = today - datetime.timedelta(_DAYS_BACK), StoredRequest.table()
    query = table.select().where(requests_within(since, datetime.date.max))
    with context.store().reading() as session:
        found = session.connection().execute(query.where(table.c.owner == user.number))
        rows = list(_by_date([row._asdict() for row in found], today))
        sent = load_submissions(session, col(StoredSubmission.date) >= since, account=user.number)
        planned = outdated_plans(session, (row["date"] for row in rows), today)
    return OwnTrips(rows, sent, {each.date for each in planned})


@workflow
def ask_for_trip(
    context: Context,
    user: User,
    date: datetime.date,
    cells: Mapping[str, str],
    key: str,
    replacing: int | None = None,
) -> bool:
    """Book a trip; or, if people hold its date's plan, leave it waiting. Return whether it waits.

    The same `key` again does nothing. `replacing` is an earlier request that still waits.
    """
    given = _allowed(cells) | {"requester": user.label}
    with writing_with_places(context, context.store(), REQUESTS, given) as session:
        if (waits := is_delivered(session, key)) or booked_with_key(session, key):
            return waits
        _check_date(context, session, date)
        _check_time(context, read_request(session, date, given, context.settings.locale))
        if replacing:
            _withdraw(session, user, replacing)
        if not _is_held(context, session, date):
            add_booking(context, session, date, given, owner=user.number, key=key)
            return False
        check_room(session, date)
        save_submission(session, _submission(user, date, "request", cells=given), key)
        return True


@workflow
def change_own_trip(
    context: Context,
    user: User,
    id: str,
    date: datetime.date,
    cells: Mapping[str, str],
    key: str,
    *,
    new_date: datetime.date,
    if_edit: int,
) -> bool:
    """Change some cells of a trip, or leave that waiting as `ask_for_trip` does."""
    given = _allowed(cells)
    with writing_with_places(context, context.store(), REQUESTS, given) as session:
        request_edits.check_edit_number(_own_request(session, user, id, date), if_edit)
        for each in {date, new_date}:
            _check_date(context, session, each)
        if is_delivered(session, key):
            return True
        _withdraw_all(session, user, request=id, date=date, kind="change")
        trial = session.begin_nested()
        has_changed = change_booking(context, session, id, date, given, new_date).has_changed
        if not (has_changed and any(_is_held(context, session, e) for e in (date, new_date))):
            trial.commit()
            return False
        trial.rollback()  # it was made only to find its mistakes
        given |= {"date": str(new_date)} if new_date != date else {}
        save_submission(session, _submission(user, date, "change", request=id, cells=given), key)
        return True


@workflow
def cancel_own_trip(context: Context, user: User, id: str, date: datetime.date) -> None:
    """Cancel a trip at once. A plan keeps it until it is brought up to date."""
    with context.store().writing(context.author, context.front) as session:
        _own_request(session, user, id, date)
        _check_date(context, session, date)
        _withdraw_all(session, user, request=id, date=date)
        cancelling.set_status(session, id, date, CANCELLED)


@workflow
def withdraw(context: Context, user: User, number: int) -> None:
    """Take back a submission that still waits."""
    with context.store().writing() as session:
        _withdraw(session, user, number)


@workflow
def say_ready(
    context: Context, user: User, id: str, date: datetime.date, leg: LegKind, key: str
) -> None:
    """Tell the dispatcher that a party is ready now."""
    with context.store().writing() as session:
        _own_request(session, user, id, date)
        if not 0 <= (context.settings.today - date).days <= 1 or closed_dates(session, date, date):
            raise DispatchError(tr("You can say that you are ready only on the day of the trip."))
        about: dict[str, Any] = {"request": id, "leg": leg}
        is_said = load_submissions(session, date=date, kind="ready", state="waiting", **about)
        if not (is_said or is_delivered(session, key)):
            save_submission(session, _submission(user, date, "ready", **about), key)


def _by_date(rows: list[Values], today: datetime.date) -> Iterator[Values]:
    """Yield the rows, with a series once for each of its next dates."""
    singles = [row for row in rows if not row["repeat"]]
    yield from singles
    taken = {(row["id"], row["date"]) for row in singles}
    for series in (row for row in rows if row["repeat"]):
        for date in (today + datetime.timedelta(days) for days in range(_DAYS_OF_A_SERIES)):
            if repeats_on(series, date) and (series["id"], date) not in taken:
                yield series | request_edits.occurrence(StoredRequest(**series), date)


def _allowed(cells: Mapping[str, str]) -> dict[str, str]:
    return {column: cell for column, cell in cells.items() if column in STAFF_COLUMNS}


def _own_request(session: Session, user: User, id: str, date: datetime.date) -> StoredRequest:
    """Somebody else's request gives the same error as one that does not exist."""
    found = request_edits.requests_called(session, id, date)
    if not found or any(each.owner != user.number for each in found):
        raise NotFoundError(tr("You have no such trip."))
    return request_edits.row_in_force(session, id, date)


def _check_date(context: Context, session: Session, date: datetime.date) -> None:
    if date < context.settings.today or closed_dates(session, date, date):
        raise FieldsError({"date": tr("That day is over.")}, tr("That day is over."))


def _check_time(context: Context, request: Values) -> None:
    now = context.settings.local(utc_now())
    passed = minutes_since_midnight(now, request["date"]) - context.settings.leave_tolerance
    for column in ("depart", "arrive_by"):
        if request[column] and minutes_of(request[column]) < passed:
            raise FieldsError({column: tr("That time has passed.")})


def _is_held(context: Context, session: Session, date: datetime.date) -> bool:
    return any(e.is_with_drivers for e in outdated_plans(session, [date], context.settings.today))


def _submission(user: User, date: datetime.date, kind: SubmissionKind, **more: Any) -> Submission:
    sender: dict[str, Any] = {"account": user.number, "made_by": user.name, "made_at": utc_now()}
    return Submission(date=date, kind=kind, **sender, **more)


def _withdraw(session: Session, user: User, number: int) -> None:
    if not (0 < number < 2**31 and _withdraw_all(session, user, number=number)):
        raise NotFoundError(tr("That no longer waits for an answer. See its state in your trips."))


def _withdraw_all(session: Session, user: User, **values: object) -> bool:
    found = load_submissions(session, account=user.number, state="waiting", **values)
    for each in found:
        settle(session, each.number, "withdrawn", user.name, cells={})
    return bool(found)
