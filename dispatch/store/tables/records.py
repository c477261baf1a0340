"""The tables that other programs may write, and the log of changes to them."""

import datetime

import sqlalchemy as sa
from sqlalchemy import CheckConstraint
from sqlmodel import Field, UTCDateTime

from dispatch.columns import (
    BOOKED,
    FIRST_DATE,
    LAST_DATE,
    OUTAGES,
    PLACES,
    REQUESTS,
    VEHICLES,
    Schema,
)
from dispatch.store import column_types as sql
from dispatch.store.tables.base import METADATA, Stored

_NUMBERS_ARE_NOT_REUSED = {"sqlite_autoincrement": True}  # the log knows a record by its number


class StoredPlace(Stored, table=True):
    """A place that requests and vehicles can name."""

    __tablename__ = "places"
    __table_args__ = (
        CheckConstraint("name <> ''", "name_not_empty"),
        CheckConstraint("latitude BETWEEN -90 AND 90", "latitude_in_degrees"),
        CheckConstraint("longitude BETWEEN -180 AND 180", "longitude_in_degrees"),
        _NUMBERS_ARE_NOT_REUSED,
    )

    number: int = sql.serial()
    name: str = sql.required_text(unique=True)
    latitude: float = sql.real()
    longitude: float = sql.real()
    address: str = sql.required_text("")
    aliases: str = sql.required_text("")
    edit: int = sql.integer(1)
    precision: str | None = sql.optional_text()  # NULL if its coordinates were given


class StoredVehicle(Stored, table=True):
    """A vehicle of the fleet, with its driver and its hours."""

    __tablename__ = "vehicles"
    __table_args__ = (
        CheckConstraint("id <> ''", "id_not_empty"),
        CheckConstraint("seats BETWEEN 1 AND 999", "seats_from_1_to_999"),
        CheckConstraint("cost_per_km >= 0 AND fixed_cost >= 0", "costs_not_negative"),
        CheckConstraint("cost_per_hour BETWEEN 0 AND 1000000", "cost_per_hour_in_range"),
        CheckConstraint("wheelchair_places BETWEEN 0 AND 99", "wheelchair_places_from_0_to_99"),
        CheckConstraint("stretcher_places BETWEEN 0 AND 99", "stretcher_places_from_0_to_99"),
        CheckConstraint("seats_per_wheelchair BETWEEN 0 AND 9", "seats_per_wheelchair_from_0_to_9"),
        CheckConstraint("max_km > 0 AND max_km <= 100000", "max_km_in_range"),
        CheckConstraint("in_service_until >= in_service_from", "in_service_until_not_before_from"),
        sql.written_as_date("in_service_from"),
        sql.written_as_date("in_service_until"),
        _NUMBERS_ARE_NOT_REUSED,
    )

    number: int = sql.serial()
    id: str = sql.required_text(unique=True)
    seats: int
    base: str = sql.required_text()
    shift_start: str = sql.required_text("06:00")
    shift_end: str = sql.required_text("18:00")
    driver: str = sql.required_text("")
    plate: str = sql.required_text("")
    cost_per_km: float = sql.real(1)
    fixed_cost: float = sql.real(0)
    source: str | None = sql.optional_text()
    features: str | None = sql.optional_text()
    weekdays: str | None = sql.optional_text()
    break_minutes: int | None = None
    break_from: str | None = sql.optional_text()
    break_until: str | None = sql.optional_text()
    longest_day: int | None = None
    cost_per_hour: float | None = sql.optional_real()
    edit: int = sql.integer(1)
    shift_gap: str | None = sql.optional_text()
    other_turns: str | None = sql.optional_text()
    wheelchair_places: int | None = None
    stretcher_places: int | None = None
    seats_per_wheelchair: int | None = None
    end_place: str | None = sql.optional_text()
    max_km: float | None = sql.optional_real()
    in_service_from: datetime.date | None = None
    in_service_until: datetime.date | None = None


class StoredOutage(Stored, table=True):
    """A period in which a vehicle is out of service, or a driver is away."""

    __tablename__ = "outages"
    __table_args__ = (
        CheckConstraint("last_date >= date", "last_date_not_before_date"),
        sql.written_as_date("date"),
        sql.written_as_date("last_date"),
        CheckConstraint("repeat_until >= date", "repeat_until_not_before_date"),
        sql.written_as_date("repeat_until"),
        _NUMBERS_ARE_NOT_REUSED,
    )

    number: int = sql.serial()
    vehicle: str = sql.required_text("")
    date: datetime.date
    start_time: str | None = sql.optional_text()
    last_date: datetime.date | None = None
    end_time: str | None = sql.optional_text()
    reason: str | None = sql.optional_text()
    source: str | None = sql.optional_text()
    edit: int = sql.integer(1)
    driver: str | None = sql.optional_text()
    repeat: str | None = sql.optional_text()
    except_dates: str | None = sql.optional_text()
    repeat_until: datetime.date | None = None


class StoredRequest(Stored, table=True):
    """A booked or cancelled request, or a series of them."""

    __tablename__ = "requests"
    __table_args__ = (
        sa.UniqueConstraint("date", "id"),
        CheckConstraint("id <> ''", "id_not_empty"),
        CheckConstraint(f"date BETWEEN '{FIRST_DATE}' AND '{LAST_DATE}'", "date_in_range"),
        sql.written_as_date("date"),
        sql.written_as_date("until"),
        CheckConstraint("until >= date", "until_not_before_date"),
        CheckConstraint(
            "depart IS NOT NULL OR arrive_by IS NOT NULL OR not_before IS NOT NULL",
            "depart_or_arrive_by",
        ),
        CheckConstraint("wait IN (0, 1) AND alone IN (0, 1)", "wait_and_alone_0_or_1").ddl_if(
            "sqlite"
        ),
        CheckConstraint("passengers BETWEEN 1 AND 999", "passengers_from_1_to_999"),
        CheckConstraint("wheelchairs BETWEEN 0 AND 999", "wheelchairs_in_range"),
        CheckConstraint("stretchers BETWEEN 0 AND 999", "stretchers_in_range"),
        CheckConstraint("boarding_minutes BETWEEN 0 AND 240", "boarding_minutes_in_range"),
        CheckConstraint("max_ride BETWEEN 5 AND 1440", "max_ride_in_range"),
        CheckConstraint("split IN (0, 1)", "split_0_or_1").ddl_if("sqlite"),
        CheckConstraint("priority > 0", "priority_above_0"),
        CheckConstraint("status IN ('booked', 'cancelled')", "status_booked_or_cancelled"),
        _NUMBERS_ARE_NOT_REUSED,
    )

    number: int = sql.serial()
    id: str = Field(sa_type=sql.AnyText, sa_column_kwargs={"server_default": sql.RandomId()})
    date: datetime.date
    depart: str | None = sql.optional_text()
    return_at: str | None = sql.optional_text()
    origin: str = sql.required_text("")
    destination: str = sql.required_text("")
    passengers: int
    priority: float = sql.real(1)
    requester: str | None = sql.optional_text()
    names: str | None = sql.optional_text()
    phone: str | None = sql.optional_text()
    purpose: str | None = sql.optional_text()
    status: str = sql.required_text(BOOKED)
    origin_latitude: float | None = sql.optional_real()
    origin_longitude: float | None = sql.optional_real()
    destination_latitude: float | None = sql.optional_real()
    destination_longitude: float | None = sql.optional_real()
    source: str | None = sql.optional_text(index=True)
    source_status: str | None = sql.optional_text()
    outcome: str | None = sql.optional_text()
    arrive_by: str | None = sql.optional_text()
    needs: str | None = sql.optional_text()
    vehicle: str | None = sql.optional_text()
    wait: bool | None = None
    alone: bool | None = None
    repeat: str | None = sql.optional_text(index=True)
    until: datetime.date | None = None
    except_dates: str | None = sql.optional_text()
    cancelled_dates: str | None = sql.optional_text()  # by hand, so an import leaves them alone
    not_before: str | None = sql.optional_text()
    edit: int = sql.integer(1)
    wheelchairs: int | None = None  # NULL for the one that `needs` implies
    stretchers: int | None = None
    boarding_minutes: int | None = None
    max_ride: int | None = None
    journey: str | None = sql.optional_text()
    return_to: str | None = sql.optional_text()
    return_vehicle: str | None = sql.optional_text()
    share_group: str | None = sql.optional_text()
    notes: str | None = sql.optional_text()
    department: str | None = sql.optional_text()
    email: str | None = sql.optional_text()
    split: bool | None = None
    owner: int | None = Field(default=None, index=True)  # the member of staff who booked it
    form_key: str | None = sql.optional_text(index=True)  # so that what is sent twice books once


MODELS: dict[Schema, type[Stored]] = {
    REQUESTS: StoredRequest,
    VEHICLES: StoredVehicle,
    PLACES: StoredPlace,
    OUTAGES: StoredOutage,
}
# The log has no key: a sequence would change what lastval() tells a program that adds a request.
CHANGES = sa.Table(
    "changes",
    METADATA,
    sa.Column("table_name", sql.AnyText, nullable=False),
    sa.Column("record", sa.Integer, nullable=False, index=True),
    sa.Column("name", sql.AnyText),
    sa.Column("edit", sa.Integer, nullable=False),
    sa.Column("action", sql.AnyText, nullable=False),
    *(sa.Column(name, sql.AnyText) for name in ("column_name", "old_value", "new_value")),
    sa.Column("made_at", UTCDateTime, nullable=False),
    sa.Column("made_by", sql.AnyText),
    sa.Column("made_from", sql.AnyText, nullable=False),
)
# It has a row only within a transaction of Dispatch's, to tell the triggers who is writing.
CURRENT_AUTHOR = sa.Table(
    "current_author",
    METADATA,
    sa.Column("made_by", sql.AnyText, nullable=False),
    sa.Column("made_from", sql.AnyText, nullable=False),
)
