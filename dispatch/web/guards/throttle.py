"""Slows down whoever keeps failing to sign in."""

import math
import threading
import time
from typing import NamedTuple

# The failures that cost no wait: for one name from one address, from one address, and for one name.
# The last is high, so that nobody can lock another out with a few wrong guesses.
_FREE = (4, 30, 30)
_LONGEST_WAIT = 15 * 60
_FORGOTTEN_AFTER = 60 * 60

_Key = tuple[str | None, str | None]


class _Failures(NamedTuple):
    number: int
    last_at: float


class Throttle:
    """Counts failures. Each one beyond the free ones doubles the wait before the next attempt."""

    def __init__(self) -> None:
        self._failures: dict[_Key, _Failures] = {}
        self._lock = threading.Lock()

    def attempt(self, name: str, address: str) -> int:
        """Return the seconds still to wait; or else 0, and count a failure until it is forgiven.

        It is counted first, or many guesses could be made at once.
        """
        now, keys = time.time(), _keys(name, address)
        with self._lock:
            recent = self._failures.items()
            self._failures = {k: e for k, e in recent if now - e.last_at < _FORGOTTEN_AFTER}
            found = [self._failures.get(key, _Failures(0, now)) for key in keys]
            waits = (
                each.last_at + min(2 ** (each.number - free), _LONGEST_WAIT) - now
                for each, free in zip(found, _FREE, strict=True)
                if each.number > free
            )
            if (wait := max(waits, default=0)) > 0:
                return math.ceil(wait)
            for key, each in zip(keys, found, strict=True):
                self._failures[key] = _Failures(each.number + 1, now)
            return 0

    def forgive(self, name: str, address: str) -> None:
        """Take back an attempt that has succeeded, and that person's earlier slips."""
        own, *shared = _keys(name, address)
        with self._lock:
            slips = self._failures.pop(own, _Failures(1, 0)).number
            for key in shared:
                if each := self._failures.get(key):
                    self._failures[key] = each._replace(number=max(each.number - slips, 0))


def _keys(name: str, address: str) -> list[_Key]:
    return [(name[:100], address), (None, address), (name[:100], None)]
