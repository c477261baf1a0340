"""The tables of the desk: who may use it, and what they have sent in."""

import datetime

from sqlalchemy import JSON
from sqlmodel import Field

from dispatch.store import column_types as sql
from dispatch.store.tables.base import Stored


class StoredUser(Stored, table=True):
    """A user of the desk."""

    __tablename__ = "users"

    number: int = sql.serial()
    name: str = sql.required_text(unique=True)
    role: str = sql.required_text()
    full_name: str = sql.required_text("")
    vehicle: str = sql.required_text("")
    language: str = sql.required_text("")
    password_hash: str | None = sql.optional_text()


class StoredCredential(Stored, table=True):
    """A session, a link or a token. Only a hash of its secret is kept."""

    __tablename__ = "credentials"

    digest: str = sql.required_text(primary_key=True)
    kind: str = sql.required_text()
    account: int | None = Field(foreign_key="users.number", ondelete="CASCADE")
    expires_at: datetime.datetime


class StoredSubmission(Stored, table=True):
    """What a member of staff or a driver has sent in, and what became of it."""

    __tablename__ = "submissions"

    number: int = sql.serial()
    date: datetime.date = Field(index=True)
    kind: str = sql.required_text()
    state: str = sql.required_text(index=True)
    account: int | None = Field(foreign_key="users.number", ondelete="SET NULL")
    made_by: str = sql.required_text()
    made_at: datetime.datetime
    form_key: str = sql.required_text(unique=True)  # so that what is sent twice counts once
    request: str = sql.required_text("")
    leg: str | None = sql.optional_text()
    action: str = sql.required_text("")
    vehicle: str = sql.required_text("")
    turn: int = sql.integer(0)
    amount: float = sql.real(0)
    cells: dict[str, str] = Field(sa_type=JSON)
    reply: str = sql.required_text("")
    settled_by: str | None = sql.optional_text()
    settled_at: datetime.datetime | None = None
