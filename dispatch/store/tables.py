"""The tables, as docs/tables.md describes them. A change here needs a migration."""

import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy import JSON, CheckConstraint
from sqlalchemy.orm import registry
from sqlmodel import Field, SQLModel, UTCDateTime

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

# Apart from SQLModel's own, which a program that imports Dispatch may be using.
METADATA = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_key",
        "fk": "%(table_name)s_%(column_0_name)s_exists",
        "uq": "%(table_name)s_%(column_0_N_name)s_unique",
        "ix": "%(table_name)s_by_%(column_0_N_name)s",
    }
)

_NUMBERS_ARE_NOT_REUSED = {"sqlite_autoincrement": True}  # the log knows a record by its number


class Stored(SQLModel, registry=registry(metadata=METADATA)):
    """The base of all the store's tables."""

    @classmethod
    def table(cls) -> sa.Table:
        """Return the SQLAlchemy table, for queries that build no objects."""
        return METADATA.tables[str(cls.__tablename__)]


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


class StoredSource(Stored, table=True):
    """A file as it was last imported.

    Attributes:
        digest: A hash of its bytes.
        read_with: A hash of all else that decided how it was read.
        modified: When it was saved, in seconds since 1970.
        last_date: The last date on which it books a trip, or None if it books none.
        headings: The columns that it has of each kind of table.
        notes: What the plans must say of it.
    """

    __tablename__ = "sources"

    path: str = sql.required_text(primary_key=True)
    digest: str = sql.required_text()
    read_with: str = sql.required_text()
    modified: float = sql.real()
    last_date: datetime.date | None = None
    headings: dict[str, list[str]] = Field(sa_type=JSON)
    notes: list[Any] = Field(sa_type=JSON)


class StoredSourceRow(Stored, table=True):
    """What one row of a file last said, and which record it stands for."""

    __tablename__ = "source_rows"
    __table_args__ = (sa.Index(None, "table_name", "source"),)

    number: int = sql.serial()
    source: str = sql.required_text()
    table_name: str = sql.required_text()
    record: int = Field(index=True)  # no foreign key, so that a deleted record stays deleted
    state: str = sql.required_text()
    cells: str = sql.required_text()


class StoredRejection(Stored, table=True):
    """A row of a spreadsheet that an import could not read."""

    __tablename__ = "rejected_rows"

    number: int = sql.serial()
    source: str = sql.required_text()
    date: datetime.date | None = Field(index=True)
    file: str = sql.required_text()
    sheet: str = sql.required_text()
    row_number: int
    column_name: str = sql.required_text()
    heading: str = sql.required_text()
    message: str = sql.required_text()
    message_code: Any = Field(default=None, sa_type=JSON, nullable=True)  # see `encode_message`
    journey: str | None = sql.optional_text()  # without case


class StoredRun(Stored, table=True):
    """One import, plan or night, with its outcome and its log."""

    __tablename__ = "runs"
    __table_args__ = (sa.Index(None, "command", "date"),)

    number: int = sql.serial()
    command: str = sql.required_text()
    date: datetime.date | None = None
    started_at: datetime.datetime
    finished_at: datetime.datetime | None = None
    outcome: str = sql.required_text("running")
    log: str = sql.required_text("")


class StoredPlan(Stored, table=True):
    """One version of a date's plan, with a snapshot of the day that it was made for."""

    __tablename__ = "plans"
    __table_args__ = (sa.UniqueConstraint("date", "version"),)

    number: int = sql.serial()
    date: datetime.date
    version: int
    made_at: datetime.datetime
    made_by: str = sql.required_text()
    run: int | None = Field(foreign_key="runs.number", ondelete="SET NULL")
    requests: int
    served: int
    vehicles_used: int
    distance_km: float = sql.real()
    cost: float = sql.real()
    algorithm: str = sql.required_text()
    seed: int = Field(sa_type=sa.BigInteger)
    threads: int
    iterations: int = Field(sa_type=sa.BigInteger)
    seconds: float = sql.real()
    interrupted: bool
    published_at: datetime.datetime | None = None
    mailed_at: datetime.datetime | None = None
    rules: dict[str, Any] = Field(sa_type=JSON)
    snapshot: dict[str, Any] = Field(sa_type=JSON)
    separate_km: float | None = sql.optional_real()
    options: dict[str, Any] | None = Field(default=None, sa_type=JSON)
    stages: list[Any] | None = Field(default=None, sa_type=JSON)
    travel: dict[str, Any] | None = Field(default=None, sa_type=JSON)
    revision: dict[str, Any] | None = Field(
        default=None, sa_column=sa.Column(JSON(none_as_null=True))
    )
    message_codes: dict[str, Any] | None = Field(default=None, sa_type=JSON)  # of the snapshot


class StoredRoute(Stored, table=True):
    """One vehicle's day in a plan, or one turn of it."""

    __tablename__ = "routes"

    plan: int = sql.part_of("plans")
    vehicle: str = sql.required_text(primary_key=True)
    driver: str = sql.required_text()
    plate: str = sql.required_text()
    leaves_base: str = sql.required_text()
    back_at_base: str = sql.required_text()
    distance_km: float = sql.real()
    paths: list[str] | None = Field(default=None, sa_type=JSON)
    details: dict[str, Any] | None = Field(default=None, sa_type=JSON)
    turn: int = Field(0, primary_key=True, sa_column_kwargs={"server_default": sa.text("0")})


class StoredAssignment(Stored, table=True):
    """One leg of a request in a plan, with its vehicle and its times."""

    __tablename__ = "assignments"

    plan: int = sql.part_of("plans")
    request: str = sql.required_text()
    leg: str = sql.required_text()
    vehicle: str = sql.required_text(primary_key=True)
    pickup: str = sql.required_text()
    dropoff: str = sql.required_text()
    pickup_stop: int = Field(primary_key=True)
    dropoff_stop: int
    pickup_wait: int = sql.integer(0)
    dropoff_wait: int = sql.integer(0)
    turn: int = Field(0, primary_key=True, sa_column_kwargs={"server_default": sa.text("0")})
    part: int = sql.integer(0)
    boarding_minutes: int = sql.integer(0)
    unconfirmed: int = sql.integer(0)
    passengers: int | None = None


class StoredUnserved(Stored, table=True):
    """A request that a plan leaves out, with the reason and the remedies."""

    __tablename__ = "unserved"

    plan: int = sql.part_of("plans")
    request: str = sql.required_text(primary_key=True)
    reason: str = sql.required_text()
    message: str = sql.required_text()
    remedies: str = sql.required_text("")
    details: dict[str, Any] | None = Field(default=None, sa_type=JSON)
