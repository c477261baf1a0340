"""The table of who has been told of which version."""

import datetime

from sqlmodel import Field

from dispatch.store import column_types as sql
from dispatch.store.tables.base import Stored


class StoredNotification(Stored, table=True):
    """One call that was ticked off, or one mail about a request to one address."""

    __tablename__ = "notifications"

    number: int = sql.serial()
    date: datetime.date = Field(index=True)
    version: int
    role: str = sql.required_text()
    id: str = sql.required_text()
    turn: int
    outcome: str = sql.required_text()
    is_urgent: bool
    address: str = sql.required_text()
    fingerprint: str = sql.required_text()
    made_at: datetime.datetime
    made_by: str = sql.required_text()
