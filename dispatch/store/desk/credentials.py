"""Sessions, links and tokens. A secret is given out once, and known again by its hash."""

import datetime
import hashlib
import secrets
from typing import Literal, NamedTuple

from sqlmodel import Session, col, delete, select

from dispatch.clock import utc_now
from dispatch.store.tables import StoredCredential, StoredUser

# An "invitation" sets a password, once; without an account, that of the first dispatcher. A
# personal "link" signs its user in, as often as it is opened.
CredentialKind = Literal["session", "invitation", "link", "token"]


def issue(
    session: Session, kind: CredentialKind, account: int | None, expires_at: datetime.datetime
) -> str:
    """Store a new credential and return its secret. Those that have expired are deleted."""
    session.exec(delete(StoredCredential).where(col(StoredCredential.expires_at) <= utc_now()))
    secret = secrets.token_urlsafe(32)
    digest = _digest(secret)
    session.add(StoredCredential(digest=digest, kind=kind, account=account, expires_at=expires_at))
    return secret


def find(
    session: Session, secret: str, *kinds: CredentialKind
) -> tuple[StoredCredential, StoredUser | None] | None:
    """Return the credential of a secret with its user, if it is of these kinds and in force."""
    query = select(StoredCredential, StoredUser).outerjoin(StoredUser)
    return session.exec(
        query.where(
            StoredCredential.digest == _digest(secret),
            col(StoredCredential.kind).in_(kinds),
            StoredCredential.expires_at > utc_now(),
        )
    ).first()


def revoke(session: Session, account: int | None, *kinds: CredentialKind) -> None:
    """Delete an account's credentials of these kinds, or of all."""
    query = delete(StoredCredential).where(col(StoredCredential.account) == account)
    session.exec(query.where(col(StoredCredential.kind).in_(kinds)) if kinds else query)


class Access(NamedTuple):
    """All that lets users in: their passwords' hashes by name, and the credentials' digests."""

    hashes: dict[str, str | None]
    digests: set[str]


def read_access(session: Session) -> Access:
    """Return what lets users in now."""
    hashes = dict(session.exec(select(StoredUser.name, StoredUser.password_hash)).all())
    return Access(hashes, set(session.exec(select(StoredCredential.digest))))


def limit_access(session: Session, access: Access) -> list[str]:
    """Let users in by nothing but `access`, and return the names of those that it shuts out."""
    with_a_way_in = set()
    for credential in session.exec(select(StoredCredential)).all():
        if credential.digest in access.digests:
            with_a_way_in.add(credential.account)
        else:
            session.delete(credential)
    users = session.exec(select(StoredUser).order_by("name")).all()
    for user in users:
        user.password_hash = access.hashes.get(user.name)
    return [e.name for e in users if not e.password_hash and e.number not in with_a_way_in]


def _digest(secret: str) -> str:
    """A fast hash will do, as a secret has 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
