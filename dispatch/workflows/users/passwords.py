"""Hashes and checks passwords, with argon2."""

import functools
import secrets
import threading
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from dispatch.errors import FieldsError
from dispatch.text.message import tr

SHORTEST_PASSWORD = 12

_HASHER = PasswordHasher()
_AT_ONCE = threading.Semaphore(2)  # each hash takes 64 MB


def hash_password(password: str) -> str:
    """Return the hash of a new password, or raise if it is too easy to guess."""
    if len(password) < SHORTEST_PASSWORD or len(set(password)) < 5:
        problem = tr(
            "Use at least {count} characters, such as a few words.", count=SHORTEST_PASSWORD
        )
        raise FieldsError({"password": problem})
    with _AT_ONCE:
        return _HASHER.hash(_as_bytes(password))


def is_right_password(password: str, hash: str | None) -> bool:
    """Return whether a password has this hash. It takes as long without one, to hide who exists."""
    try:
        with _AT_ONCE:
            return _HASHER.verify(hash or _unknown_hash(), _as_bytes(password))
    except (VerificationError, InvalidHashError):
        return False


@functools.cache
def _unknown_hash() -> str:
    return _HASHER.hash(secrets.token_bytes())


def _as_bytes(password: str) -> bytes:
    """Keyboards differ in how they encode an accented letter."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")
