"""Adds, lists, edits and removes users, and gives them their links and tokens."""

import datetime
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import fields
from typing import NamedTuple

from sqlmodel import Session, col, func, select, update

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, FieldsError
from dispatch.io.cells.text import parse_text
from dispatch.model.user import ROLES, Role, User
from dispatch.settings import Settings
from dispatch.store.desk import credentials
from dispatch.store.desk.credentials import CredentialKind
from dispatch.store.reading import stored_plates
from dispatch.store.runs import DONE, end_run, new_run
from dispatch.store.tables import StoredCredential, StoredRequest, StoredUser
from dispatch.text.language import LANGUAGES
from dispatch.text.message import Message, tr
from dispatch.text.wording import quoted
from dispatch.workflows.context import Context, workflow

UserCells = Mapping[str, str | None]  # by the names of a user's fields; None leaves one as it is

# How a user of each role first gets in, and for how many days that works.
_WAYS_IN: dict[Role, tuple[CredentialKind, int]] = {
    "dispatcher": ("invitation", 7),
    "staff": ("invitation", 7),
    "driver": ("link", 90),
    "program": ("token", 365),
}
_NAME = re.compile(r"\w[\w.@+-]{0,63}")
_LONGEST_FULL_NAME = 200


class WayIn(NamedTuple):
    """A new link's or token's secret, which cannot be shown again."""

    user: User
    kind: CredentialKind
    secret: str
    expires_at: datetime.datetime

    def as_text(self, desk_url: str) -> str:
        """Return the token, or the whole link."""
        return self.secret if self.kind == "token" else link_to(desk_url, self.secret)

    def instructions(self, settings: Settings) -> str:
        """Return what to do with it."""
        values = {"name": self.user.label, "date": settings.local(self.expires_at).date()}
        if self.kind == "token":
            return tr("This is the token of {name}, until {date}. It is shown only now.", **values)
        if self.kind == "link":
            return tr("Send {name} this personal link. It signs them in until {date}.", **values)
        return tr("Send {name} this link to set a password. It works once, until {date}.", **values)


class UserAccess(NamedTuple):
    """A user, whether they have a password, and until when each kind of credential lets them in."""

    user: User
    has_password: bool
    expiries: dict[str, datetime.datetime]


@workflow
def add_user(context: Context, name: str, cells: UserCells) -> WayIn:
    """Add a user, and return their way in."""
    with context.store(create=True).writing() as session:
        stored = new_user(session, name, cells)
        log_event(context, session, f"added {stored.name} as {stored.role}")
        return _new_way_in(session, stored)


@workflow
def list_users(context: Context) -> list[UserAccess]:
    """Return all users, by role and name."""
    account, kind = col(StoredCredential.account), col(StoredCredential.kind)
    expiry = col(StoredCredential.expires_at)
    latest = select(account, kind, func.max(expiry)).where(expiry > utc_now())
    with context.store_for_listing().reading() as session:
        rows = session.exec(latest.group_by(account, kind)).all()
        users = session.exec(select(StoredUser).order_by("role", "name")).all()
    return [
        UserAccess(
            to_user(each),
            bool(each.password_hash),
            {kind: until for number, kind, until in rows if number == each.number},
        )
        for each in users
    ]


@workflow
def edit_user(context: Context, name: str, cells: UserCells) -> User:
    """Change what is given. A role that gets in by another way needs a new link or token."""
    with context.store().writing() as session:
        stored = _user_called(session, name)
        before = to_user(stored)
        after = to_user(stored.sqlmodel_update(_checked(session, cells)))
        if _WAYS_IN[after.role] != _WAYS_IN[before.role]:
            _shut_out(session, stored)
        if after.role != before.role:
            log_event(context, session, f"made {after.name} {after.role}")
        return after


@workflow
def renew_way_in(context: Context, name: str, *, as_link: bool = False) -> WayIn:
    """Return a new link or token, which replaces the last. With `as_link`, it is a personal link.

    A driver's phones are signed out. A password holds until the new invitation is used.
    """
    with context.store().writing() as session:
        stored = _user_called(session, name)
        log_event(context, session, f"renewed the way in of {stored.name}")
        return _new_way_in(session, stored, "driver" if as_link else None)


@workflow
def revoke_user(context: Context, name: str) -> User:
    """End a user's sessions, links, token and password. Their trips stay theirs."""
    with context.store().writing() as session:
        _shut_out(session, stored := _user_called(session, name))
        log_event(context, session, f"revoked the access of {stored.name}")
        return to_user(stored)


@workflow
def remove_user(context: Context, name: str) -> User:
    """Remove a user. Their requests stay booked, and the logs keep their name."""
    with context.store().writing() as session:
        user = to_user(stored := _user_called(session, name))
        session.exec(update(StoredRequest).filter_by(owner=user.number).values(owner=None))
        session.delete(stored)
        log_event(context, session, f"removed {user.name}")
        return user


def new_user(session: Session, name: str, cells: UserCells) -> StoredUser:
    """Store a user who has no way in yet, and return the row."""
    if not _NAME.fullmatch(name := standard_name(name)):
        problem = tr("Use up to 64 letters and digits, without spaces. An email address will do.")
        raise FieldsError({"name": problem}, problem)
    if find_user(session, name) or name == "scheduler":  # which the logs call the night's runs
        problem = tr("The name {name} is taken.", name=quoted(name))
        raise FieldsError({"name": problem}, problem)
    values = _checked(session, {"role": "", **cells})
    session.add(stored := StoredUser(name=name, role="").sqlmodel_update(values))
    session.flush()
    return stored


def link_to(desk_url: str, secret: str) -> str:
    """Return the link that opens a secret."""
    return f"{desk_url}/sign-in#{secret}"


def standard_name(name: str) -> str:
    """Return a user's name as it is stored, however it was typed."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def find_user(session: Session, name: str) -> StoredUser | None:
    """Return the user of that name, if there is one."""
    return session.exec(select(StoredUser).filter_by(name=standard_name(name))).first()


def to_user(stored: StoredUser) -> User:
    """Return a row without its password's hash."""
    return User(**{each.name: getattr(stored, each.name) for each in fields(User)})


def log_event(context: Context, session: Session, event: str) -> None:
    """Add a row to `runs` that says who has done what to a user."""
    session.add(end_run(new_run("user"), DONE, f"{context.author} {event}."))


def _user_called(session: Session, name: str) -> StoredUser:
    if not (stored := find_user(session, name)):
        raise DispatchError(tr("There is no user {name}.", name=quoted(name)))
    return stored


def _checked(session: Session, cells: UserCells) -> dict[str, str]:
    values = {name: parse_text(cell) for name, cell in cells.items() if cell is not None}
    values = {name: "" if text == "-" else text for name, text in values.items()}
    choices = {"role": ROLES, "language": ("", *LANGUAGES)}
    problems: dict[str, Message] = {
        name: tr("Choose one of: {choices}.", choices=", ".join(filter(None, allowed)))
        for name, allowed in choices.items()
        if values.get(name, allowed[0]) not in allowed
    }
    fleet = stored_plates(session)
    if (id := values.get("vehicle")) and not {id, re.sub(r"/\d+$", "", id)} & fleet.keys():
        problems["vehicle"] = tr("The fleet has no vehicle {id}.", id=quoted(id))
    if len(values.get("full_name", "")) > _LONGEST_FULL_NAME:
        problems["full_name"] = tr("Use up to {count} characters.", count=_LONGEST_FULL_NAME)
    if problems:
        raise FieldsError(problems)
    return values


def _new_way_in(session: Session, stored: StoredUser, as_role: Role | None = None) -> WayIn:
    user = to_user(stored)
    kind, days = _WAYS_IN[as_role or user.role]
    credentials.revoke(session, user.number, *([kind] if kind == "invitation" else []))
    expires_at = utc_now() + datetime.timedelta(days)
    return WayIn(user, kind, credentials.issue(session, kind, user.number, expires_at), expires_at)


def _shut_out(session: Session, stored: StoredUser) -> None:
    credentials.revoke(session, stored.number)
    stored.password_hash = None
