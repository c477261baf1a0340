"""Keeps the results of lookups, so that no address is asked for twice or moves with a new map."""

import contextlib
import hashlib
import sqlite3
import time
from collections.abc import Collection, Iterator
from pathlib import Path

from dispatch.errors import DispatchError
from dispatch.travel.addresses.features import Location
from dispatch.travel.addresses.words import plain
from dispatch.travel.globe import Point

_DAY = 86_400  # seconds
_KEPT_FOR = 400  # days since a result was last used
_SCHEMA = """
    PRAGMA synchronous = OFF;
    PRAGMA secure_delete = ON;
    CREATE TABLE IF NOT EXISTS results (
        key TEXT PRIMARY KEY, office TEXT, version TEXT, used_on INTEGER,
        latitude REAL, longitude REAL, precision TEXT, found_as TEXT, subject TEXT,
        has_slip INTEGER);
    CREATE INDEX IF NOT EXISTS results_by_age ON results (used_on);
    CREATE INDEX IF NOT EXISTS results_by_point ON results (latitude, longitude);
"""


class KeptResults:
    """One office's results, by a hash of each address. A file that cannot be used has none."""

    def __init__(self, file: Path, office: Path) -> None:
        self._file, self._office = file, str(office.resolve())
        self._today = int(time.time() // _DAY)

    def get(self, address: str) -> tuple[Location, str] | None:
        """Return the result for an address, and the version of the source that was last asked."""
        with contextlib.suppress(OSError, sqlite3.Error), self._transaction() as db:
            query = "SELECT * FROM results WHERE key = ?"
            if row := db.execute(query, [key := self._key(address)]).fetchone():
                if row[3] != self._today:
                    db.execute("UPDATE results SET used_on = ? WHERE key = ?", [self._today, key])
                return Location(*row[4:]), row[2]
        return None

    def at(self, point: Point) -> Location | None:
        """Return any result at this very point."""
        with contextlib.suppress(OSError, sqlite3.Error), self._transaction() as db:
            query = "SELECT * FROM results WHERE latitude = ? AND longitude = ?"
            return (row := db.execute(query, point).fetchone()) and Location(*row[4:])
        return None

    def put(self, address: str, location: Location, version: str) -> None:
        """Keep a result, and delete those that have long been unused."""
        with contextlib.suppress(OSError, sqlite3.Error), self._transaction() as db:
            row = self._key(address), self._office, version, self._today, *location
            db.execute("REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
            db.execute("DELETE FROM results WHERE used_on < ?", [self._today - _KEPT_FOR])

    def erase_all_but(self, points: Collection[Point]) -> None:
        """Delete the office's results at any other points, and leave no copy of them."""
        if not self._file.exists():
            return
        try:
            with self._transaction() as db:
                query = "SELECT key, latitude, longitude FROM results WHERE office = ?"
                rows = db.execute(query, [self._office]).fetchall()
                gone = [row[:1] for row in rows if row[1:] not in points]
                db.executemany("DELETE FROM results WHERE key = ?", gone)
        except (OSError, sqlite3.Error) as error:
            code = "The cache {file} cannot be changed: {cause}. Delete it."
            raise DispatchError(code, file=self._file, cause=str(error)) from error

    def _key(self, address: str) -> str:
        return hashlib.sha256(ascii([self._office, plain(address).split()]).encode()).hexdigest()

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        self._file.parent.mkdir(parents=True, exist_ok=True)
        with contextlib.closing(sqlite3.connect(self._file, timeout=30)) as db, db:
            db.executescript(_SCHEMA)
            yield db
