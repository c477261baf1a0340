"""Notifications as rows, and back."""

import datetime
from collections.abc import Iterable
from typing import Any

from sqlmodel import Session, select

from dispatch.io.plan_codec import decode
from dispatch.model.call import Notification
from dispatch.store.tables import StoredNotification

_TABLE = StoredNotification.table()


def load_notifications(session: Session, date: datetime.date) -> list[Notification]:
    """Return a date's notifications, in the order in which they were made."""
    rows = session.connection().execute(_TABLE.select().filter_by(date=date).order_by("number"))
    return [decode(Notification, row | {"contact": row}) for row in map(dict, rows.mappings())]


def has_notifications(session: Session, date: datetime.date) -> bool:
    """Return whether anybody has been rung or mailed about a date."""
    numbers = select(StoredNotification.number).filter_by(date=date)
    return session.exec(numbers.limit(1)).first() is not None


def save_notifications(
    session: Session,
    date: datetime.date,
    added: Iterable[Notification],
    removed: Iterable[Notification],
) -> None:
    """Delete the rows of some notifications, and add those of others."""
    for each in removed:
        session.connection().execute(_TABLE.delete().filter_by(date=date, **_columns(each)))
    session.add_all(StoredNotification(date=date, **_columns(each)) for each in added)


def _columns(notification: Notification) -> dict[str, Any]:
    columns = vars(notification) | vars(notification.contact)
    del columns["contact"]
    return columns
