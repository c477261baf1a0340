"""The tables that say what really happened."""

import datetime

from sqlmodel import Field

from dispatch.store import column_types as sql
from dispatch.store.tables.base import Stored


class StoredClosing(Stored, table=True):
    """The closing of a date, a correction of it, or its reopening."""

    __tablename__ = "closings"

    number: int = sql.serial()
    date: datetime.date = Field(index=True)
    action: str = sql.required_text()
    version: int
    made_at: datetime.datetime
    made_by: str = sql.required_text()
    reason: str = sql.required_text("")


class StoredTripResult(Stored, table=True):
    """A leg that, by one closing, was a no-show or did not go as planned."""

    __tablename__ = "trip_results"

    closing: int = sql.part_of("closings")
    request: str = sql.required_text(primary_key=True)
    leg: str = sql.required_text(primary_key=True)
    result: str = sql.required_text()
    passengers: int
    department: str = sql.required_text("")
    vehicle: str = sql.required_text("")
    pickup: str | None = sql.optional_text()


class StoredOdometerReading(Stored, table=True):
    """A vehicle's odometer by one closing, for its day or for one of its turns."""

    __tablename__ = "odometer_readings"

    closing: int = sql.part_of("closings")
    vehicle: str = sql.required_text(primary_key=True)
    turn: int = Field(primary_key=True)
    start_km: float = sql.real()
    end_km: float = sql.real()
    questioned: bool
