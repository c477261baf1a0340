"""Lets users in by a password or a link, and knows them again by a session or a token."""

import datetime
from dataclasses import replace
from typing import Literal, NamedTuple

from sqlmodel import Session, col, select

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, FieldsError
from dispatch.model.user import User
from dispatch.store.desk import credentials
from dispatch.store.tables import StoredUser
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.users.managing import find_user, log_event, new_user, to_user
from dispatch.workflows.users.passwords import hash_password, is_right_password

FIRST_LINK_LASTS = datetime.timedelta(hours=1)
# A dispatcher's lasts a working day, as it shows everybody's trips. A link's ends with the link.
_SESSION_LASTS = {"dispatcher": datetime.timedelta(hours=16), "staff": datetime.timedelta(days=30)}


class SignIn(NamedTuple):
    """A new session."""

    user: User
    secret: str
    expires_at: datetime.datetime


class Invitation(NamedTuple):
    """A link that sets a password. That of the first dispatcher has no user yet."""

    user: User | None


class NotAdmittedError(DispatchError):
    """A password or a link is wrong."""


@workflow
def invite_first_dispatcher(context: Context) -> str | None:
    """Return the secret of a link that makes a dispatcher, unless one can sign in already."""
    with context.store().writing() as session:
        credentials.revoke(session, None)
        if _has_dispatcher(session):
            return None
        return credentials.issue(session, "invitation", None, utc_now() + FIRST_LINK_LASTS)


@workflow
def identify(context: Context, secret: str, kind: Literal["session", "token"]) -> User | None:
    """Return the user whose session or token this is, if it is in force."""
    with context.store().reading() as session:
        found = credentials.find(session, secret, kind)
        return to_user(found[1]) if found and found[1] else None


@workflow
def sign_in(context: Context, name: str, password: str) -> SignIn:
    """Begin a session, if the password is right."""
    with context.store().reading() as session:
        hash = stored.password_hash if (stored := find_user(session, name)) else None
    if is_right_password(password, hash):
        with context.store().writing() as session:
            # It may have been revoked meanwhile.
            if (stored := find_user(session, name)) and stored.password_hash == hash:
                return _begin_session(session, stored)
    raise NotAdmittedError(tr("The name or the password is wrong."))


@workflow
def open_link(context: Context, secret: str) -> SignIn | Invitation:
    """Begin a session by a personal link, or say whom an invitation is for."""
    with context.store().writing() as session:
        if not (found := credentials.find(session, secret, "link", "invitation")):
            raise _dead_link()
        link, stored = found
        if stored and link.kind == "link":
            return _begin_session(session, stored, link.expires_at)
        return Invitation(to_user(stored) if stored else None)


@workflow
def accept_invitation(context: Context, secret: str, password: str, name: str = "") -> SignIn:
    """Use an invitation up: set the password, and begin a session. `name` is for a first user."""
    hash = hash_password(password)
    with context.store().writing() as session:
        found = credentials.find(session, secret, "invitation")
        if not found or (not found[1] and _has_dispatcher(session)):
            raise _dead_link()
        session.delete(found[0])
        stored = found[1] or new_user(session, name, {"role": "dispatcher"})
        return _set_password(context, session, stored, hash)


@workflow
def change_password(context: Context, name: str, old: str, new: str) -> SignIn:
    """Set a user's password, end all their sessions, and begin a new one."""
    hash = hash_password(new)
    try:
        proof = sign_in(context, name, old).secret
    except NotAdmittedError:
        raise FieldsError({"old_password": tr("This is not your present password.")}) from None
    with context.store().writing() as session:
        if not (found := credentials.find(session, proof, "session")) or not found[1]:
            raise _dead_link()
        return _set_password(context, session, found[1], hash)


@workflow
def sign_out(context: Context, secret: str) -> None:
    """End a session."""
    with context.store().writing() as session:
        if found := credentials.find(session, secret, "session"):
            session.delete(found[0])


def _set_password(context: Context, session: Session, stored: StoredUser, hash: str) -> SignIn:
    stored.password_hash = hash
    credentials.revoke(session, stored.number)
    log_event(replace(context, user=stored.name), session, "set a password")
    return _begin_session(session, stored)


def _begin_session(
    session: Session, stored: StoredUser, expires_at: datetime.datetime | None = None
) -> SignIn:
    expires_at = expires_at or utc_now() + _SESSION_LASTS[stored.role]
    secret = credentials.issue(session, "session", stored.number, expires_at)
    return SignIn(to_user(stored), secret, expires_at)


def _has_dispatcher(session: Session) -> bool:
    query = select(StoredUser.number).filter_by(role="dispatcher")
    return bool(session.exec(query.where(col(StoredUser.password_hash).is_not(None))).first())


def _dead_link() -> NotAdmittedError:
    return NotAdmittedError(
        tr("This link has expired, or has been used or replaced. Ask for a new one.")
    )
