"""The tables that say what really happened."""

import datetime

from sqlmodel import Field

from dispatch.store import column_types as sql
from dispatch.store.tables.base import Stored


class StoredClosing(Stored, table=True):
    """The closing of a date, or a correction of it."""

    __tablename__ = "closings"

    number: int = sql.serial()
    date: datetime.date = Field(index=True)
    version: int
    made_at: datetime.datetime
    made_by: str = sql.required_text()
