"""The tables of plans, and of the runs that made them."""

import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy import JSON
from sqlmodel import Field

from dispatch.store import column_types as sql
from dispatch.store.tables.base import Stored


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
    author: str | None = sql.optional_text()
    bound: float | None = sql.optional_real()
    proof: dict[str, Any] | None = Field(default=None, sa_column=sa.Column(JSON(none_as_null=True)))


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
