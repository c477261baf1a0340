"""Closings as rows, and back."""

import datetime

from sqlmodel import Session, select

from dispatch.model.closing import Closing
from dispatch.store.tables.closings import StoredClosing


def load_closings(session: Session, date: datetime.date) -> list[Closing]:
    """Return a date's closing and then its corrections, or nothing if it is open."""
    rows = session.exec(select(StoredClosing).filter_by(date=date).order_by("number"))
    return [Closing(version=e.version, made_at=e.made_at, made_by=e.made_by) for e in rows]


def save_closing(session: Session, date: datetime.date, closing: Closing) -> None:
    """Add the rows of a closing to the session."""
    session.add(StoredClosing(date=date, **vars(closing)))
