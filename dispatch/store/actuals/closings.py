"""Closings as rows, and back."""

import datetime
from collections import defaultdict

import sqlalchemy as sa
from sqlmodel import Session, col, func, select

from dispatch.clock import clock, minutes_of
from dispatch.errors import DispatchError
from dispatch.io.plan_codec import PlainData, decode
from dispatch.model.closing import Closing
from dispatch.store.tables import Stored
from dispatch.store.tables.closings import StoredClosing, StoredOdometerReading, StoredTripResult

_DATE, _NUMBER = col(StoredClosing.date), col(StoredClosing.number)


def load_closings(session: Session, date: datetime.date) -> list[Closing]:
    """Return a date's closings, corrections and reopenings, in order."""
    return [closing for _, closing in _load(session, _DATE.in_([date]))]


def closings_in_force(
    session: Session, first: datetime.date, last: datetime.date
) -> dict[datetime.date, Closing]:
    """Return the latest closing of each closed date of a period."""
    return dict(_load(session, _is_in_force(first, last)))


def closed_dates(session: Session, first: datetime.date, last: datetime.date) -> set[datetime.date]:
    """Return the closed dates of a period."""
    return set(session.exec(select(_DATE).where(_is_in_force(first, last))))


def save_closing(session: Session, date: datetime.date, closing: Closing) -> None:
    """Add the rows of a closing to the session."""
    columns = {
        name: value for name, value in vars(closing).items() if name in StoredClosing.table().c
    }
    session.add(stored := StoredClosing(date=date, **columns))
    session.flush()
    for result in closing.results:
        row: PlainData = {**vars(result), "closing": stored.number}
        row["pickup"] = None if result.pickup is None else clock(result.pickup)
        session.add(StoredTripResult(**row))
    for reading in closing.odometers:
        session.add(StoredOdometerReading(closing=stored.number, **vars(reading)))


def _is_in_force(first: datetime.date, last: datetime.date) -> sa.ColumnElement[bool]:
    latest = select(func.max(_NUMBER)).where(_DATE.between(first, last)).group_by(_DATE)
    return _NUMBER.in_(latest) & (col(StoredClosing.action) != "reopened")


def _load(session: Session, wanted: sa.ColumnElement[bool]) -> list[tuple[datetime.date, Closing]]:
    results = _parts(session, StoredTripResult, wanted)
    odometers = _parts(session, StoredOdometerReading, wanted)
    closings = []
    for row in session.exec(select(StoredClosing).where(wanted).order_by(_NUMBER)):
        try:
            timed = [
                e | {"pickup": e["pickup"] and minutes_of(e["pickup"])} for e in results[row.number]
            ]
            closing = decode(
                Closing, vars(row) | {"results": timed, "odometers": odometers[row.number]}
            )
        except ValueError:
            code = "Closing {number}, of {date}, was edited in the store and cannot be read."
            raise DispatchError(code, date=row.date, number=row.number) from None
        closings.append((row.date, closing))
    return closings


def _parts(
    session: Session, model: type[Stored], wanted: sa.ColumnElement[bool]
) -> dict[int, list[PlainData]]:
    """Return the rows of a table by the number of their closing."""
    table, parts = model.table(), defaultdict(list)
    query = table.select().where(table.c.closing.in_(select(_NUMBER).where(wanted)))
    for row in session.connection().execute(query.order_by(*table.primary_key)):
        parts[row.closing].append(row._asdict())
    return parts
