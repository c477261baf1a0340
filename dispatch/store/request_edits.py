"""Finds a stored request by its id, and changes some of its cells."""

import datetime
from collections.abc import Mapping, Sequence

from sqlmodel import Session, select

from dispatch.columns import BOOKED, CANCELLED, COUNTED_NEEDS, ENDS, REQUESTS, position_columns
from dispatch.errors import DispatchError, NotFoundError, StaleError
from dispatch.identity.likeness import compare_people
from dispatch.io.cells.features import parse_features
from dispatch.io.cells.numbers import write_priority
from dispatch.io.cells.text import can_parse
from dispatch.store.editing import check_room, read_request
from dispatch.store.rows import (
    Values,
    dates_of_series,
    listed_dates,
    repeats_on,
    to_cells,
    write_dates,
)
from dispatch.store.tables import StoredRequest
from dispatch.text.wording import listed, quoted

_RULE = ("repeat", "until", "except")
_RIDERS = ("needs", *COUNTED_NEEDS.values())
_OF_A_SERIES = {"number", "edit", "repeat", "until", "except_dates", "cancelled_dates"}


def requests_called(session: Session, id: str, date: datetime.date | None) -> list[StoredRequest]:
    """Return the rows that an id means, on a date or else on all, by date. There may be none.

    On a date, a row of that date comes alone, as it takes the place of any series.
    """
    found = session.exec(select(StoredRequest).where(StoredRequest.id == id).order_by("date")).all()
    if not date:
        return list(found)
    singles = [each for each in found if each.date == date and not each.repeat]
    return singles or [each for each in found if repeats_on(vars(each), date)]


def one_booking(session: Session, id: str, date: datetime.date | None) -> list[StoredRequest]:
    """Return `requests_called`, unless those are none, or are several bookings with one id."""
    if not (found := requests_called(session, id, date)):
        raise no_such_request(id, date)
    series = [each for each in found if each.repeat]
    if len(found) > 1 and not all(_belongs_to(series, each) for each in found):
        message = "There is a request {id} on {dates}; say which with --date."
        raise DispatchError(message, id=quoted(id), dates=listed([str(r.date) for r in found]))
    return found


def no_such_request(id: str, date: datetime.date | None) -> DispatchError:
    """Return the error for an id that the store does not have."""
    message = "There is no request {request}; see dispatch request list."
    return NotFoundError(message, request=quoted(id) + (f" on {date}" if date else ""))


def series_in_force(found: Sequence[StoredRequest]) -> StoredRequest | None:
    """Return the last of these rows that repeats, preferring one that is booked."""
    series = [each for each in found if each.repeat]
    return max(series, key=lambda each: (each.status == BOOKED, each.date), default=None)


def edit_request(
    session: Session,
    id: str,
    date: datetime.date | None,
    cells: Mapping[str, object],
    locale: str | None = None,
    *,
    new_date: datetime.date | None = None,
    if_edit: int | None = None,
) -> tuple[StoredRequest, Values]:
    """Change the cells that are not None. Return the request, and the old values of those changed.

    With a `date`, a series is changed on that date alone, by a row of its own.
    """
    found = one_booking(session, id, date)
    request = series_in_force(found) or found[0]
    check_edit_number(request, if_edit)
    given = {column: cell for column, cell in cells.items() if cell is not None}
    is_one_date = bool(date and request.repeat)
    if is_one_date and not given.keys().isdisjoint(_RULE):
        raise DispatchError("--repeat, --until and --except are for all dates; leave out --date.")
    earlier = (each for each in found if each.repeat and each is not request and not date)
    of_earlier = [_edit_earlier_part(session, each, given, locale) for each in earlier]
    before = occurrence(request, date) if date and is_one_date else request.model_dump()
    values = read_request(session, new_date or before["date"], _record(before, given), locale)
    if not (old := _old_values(before, values, given)):
        return request, next(filter(None, of_earlier), {})
    if is_one_date:
        request = _set_apart(session, request, before)
    if "date" in old:
        _check_move(session, request, values["date"])
    request.sqlmodel_update({column: values[column] for column in old})
    session.flush()
    session.refresh(request)  # for its edit number
    return request, old


def check_edit_number(request: StoredRequest, seen: int | None) -> None:
    """Raise if an edit number is given, and is no longer the request's."""
    if seen not in (None, request.edit):
        raise StaleError(
            "{id} is at edit {edit}, so somebody has changed it since edit {seen}. "
            "Nothing was changed; see dispatch request show.",
            id=quoted(request.id),
            edit=request.edit,
            seen=seen,
        )


def row_in_force(session: Session, id: str, date: datetime.date | None) -> StoredRequest:
    """Return the row that an edit of an id, on a date or on all, starts from."""
    found = one_booking(session, id, date)
    return series_in_force(found) or found[0]


def _edit_earlier_part(
    session: Session, series: StoredRequest, given: Mapping[str, object], locale: str | None
) -> Values:
    """Change a series that another carries on, but for its dates, and return the old values."""
    cells = {column: cell for column, cell in given.items() if column not in ("until", "except")}
    values = read_request(session, series.date, _record(series.model_dump(), cells), locale)
    old = _old_values(series.model_dump(), values, given)
    series.sqlmodel_update({column: values[column] for column in old})
    return old


def _old_values(before: Values, after: Values, given: Mapping[str, object]) -> Values:
    """Return those that differ. A wheelchair that SQL has put into its other column does not."""
    old, new = to_cells(REQUESTS, before), to_cells(REQUESTS, after)
    columns = [c for c in after if c not in _RIDERS or not given.keys().isdisjoint(_RIDERS)]
    return {column: before.get(column) for column in columns if old.get(column) != new.get(column)}


def _belongs_to(series: Sequence[StoredRequest], request: StoredRequest) -> bool:
    """Return whether a row is one of these series, or a date of one that was changed or moved."""
    own = to_cells(REQUESTS, vars(request))
    return any(
        repeats_on(vars(each), request.date)
        or (not request.source and compare_people(to_cells(REQUESTS, vars(each)), own) != "other")
        for each in series
    )


def occurrence(series: StoredRequest, date: datetime.date) -> Values:
    """Return one date of a series, as a row of its own would have it."""
    values = series.model_dump(exclude=_OF_A_SERIES | {"source", "source_status"})
    is_skipped = str(date) in listed_dates(series.except_dates, series.cancelled_dates)
    return values | {"date": date, "status": CANCELLED if is_skipped else series.status}


def _record(stored: Values, given: Mapping[str, object]) -> dict[str, object]:
    """Return the cells of a stored request by column, with the given ones in their place."""
    columns = (c for c in REQUESTS.columns if c.stored and c.name not in ("date", "status"))
    record = {each.name: stored.get(str(each.stored)) for each in columns}
    record |= {"priority": write_priority(stored["priority"]), "outcome": None}
    for end in given.keys() & ENDS:
        record |= dict.fromkeys(position_columns(end)[:2])
    return record | _riders(record, given) | dict(given)


def _riders(record: Values, given: Mapping[str, object]) -> Values:
    """Return the cells that must give way, as a need and its count each imply the other."""
    if not can_parse(parse_features, text := str(given.get("needs", record["needs"]) or "")):
        return {}
    needs = parse_features(text)
    if "needs" in given:
        return {column: None for need, column in COUNTED_NEEDS.items() if need not in needs}
    return {"needs": ", ".join(each for each in needs if COUNTED_NEEDS.get(each) not in given)}


def _set_apart(session: Session, series: StoredRequest, values: Values) -> StoredRequest:
    """Return a row of its own for one date of a series."""
    if values["date"] == series.date:  # two rows cannot share a date and an id
        later = (date for date in dates_of_series(vars(series)) if date != series.date)
        free = (date for date in later if not _has_row(session, series.id, date))
        if not (start := next(free, None)):
            return series
        series.date = start
        session.flush()
    session.add(request := StoredRequest(**values))
    session.flush()
    return request


def _check_move(session: Session, request: StoredRequest, date: datetime.date) -> None:
    """Refuse a date on which the id is in use, and keep a series off the date that is left."""
    check_room(session, date)
    in_use = [each for each in requests_called(session, request.id, date) if each is not request]
    if in_use:
        message = "{date} already has a request {id}; cancel this one, and add another."
        raise DispatchError(message, date=date, id=quoted(request.id))
    for each in requests_called(session, request.id, None):
        if not request.repeat and repeats_on(vars(each), request.date):
            each.cancelled_dates = write_dates([*listed_dates(each.cancelled_dates), request.date])


def _has_row(session: Session, id: str, date: datetime.date) -> bool:
    return any(each.date == date for each in requests_called(session, id, date))
