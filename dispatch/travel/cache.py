"""Caches a road server's answers in SQLite, by server and coordinates.

A row holds all the drives from one place, so that a million drives load as a thousand arrays.
"""

import contextlib
import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dispatch.errors import DispatchError
from dispatch.travel.globe import Point
from dispatch.travel.matrix import unknown_figures

Pair = tuple[Point, Point]

DAY = 86_400  # seconds
# Longer than the age limit, as an old figure beats a straight line while the server is down.
_KEPT_FOR = 400 * DAY
_DRIVE = np.dtype([("to", "<i8"), ("metres", "<f4"), ("seconds", "<f4"), ("asked", "<u4")])
_SCHEMA = """
    CREATE TABLE IF NOT EXISTS places (
        server TEXT, spot INTEGER, moved REAL, asked INTEGER, ways BLOB, UNIQUE (server, spot));
    CREATE TABLE IF NOT EXISTS paths (
        server TEXT, origin INTEGER, destination INTEGER, path TEXT, asked INTEGER,
        UNIQUE (server, origin, destination));
    CREATE INDEX IF NOT EXISTS paths_by_age ON paths (asked);
    CREATE INDEX IF NOT EXISTS places_by_age ON places (asked);
"""


class RoadMatrix:
    """Holds what is known of the roads between some points.

    Attributes:
        fetched_at: The Unix time at which each pair was fetched, or zero if it never was.
        snap_metres: Each point's distance to the nearest street, which is infinite if it has none.
    """

    def __init__(self, points: Sequence[Point]) -> None:
        self.points, size = points, len(points)
        self.metres, self.seconds = unknown_figures(size), unknown_figures(size)
        self.fetched_at = np.zeros((size, size), np.uint32)
        self.snap_metres = np.zeros(size)


class RoadCache:
    """The cache of one server's drives and street paths.

    A cache file that cannot be used behaves as an empty one, and `failure` then says why.
    """

    def __init__(self, file: Path, server: str) -> None:
        self._file, self._server, self.failure = file, server, ""

    def load(self, points: Sequence[Point]) -> RoadMatrix:
        """Return the cached drives between the points, however old they are."""
        matrix, keys = RoadMatrix(points), _keys(points)
        order = np.argsort(keys)
        with self._transaction() as db:
            for row, key in enumerate(keys.tolist()):
                matrix.snap_metres[row], drives = self._load_row(db, key)
                # Two points may share a key, so look each point up among the cached drives.
                at = np.searchsorted(drives["to"], keys[order]).clip(max=len(drives) - 1)
                if len(drives):
                    is_cached = drives["to"][at] == keys[order]
                    columns, found = order[is_cached], drives[at[is_cached]]
                    matrix.metres[row, columns] = found["metres"]
                    matrix.seconds[row, columns] = found["seconds"]
                    matrix.fetched_at[row, columns] = found["asked"]
        return matrix

    def save(self, matrix: RoadMatrix, is_new: NDArray[np.bool_]) -> None:
        """Add the pairs that `is_new` marks, and delete those that are too old to keep."""
        keys, now = _keys(matrix.points), int(time.time())
        with self._transaction() as db:
            db.execute("BEGIN IMMEDIATE")
            for row in np.flatnonzero(is_new.any(axis=1)):
                key, cells = int(keys[row]), (row, is_new[row])
                new = np.zeros(is_new[row].sum(), _DRIVE)
                new["to"], new["asked"] = keys[is_new[row]], matrix.fetched_at[cells]
                new["metres"], new["seconds"] = matrix.metres[cells], matrix.seconds[cells]
                old = self._load_row(db, key)[1]
                drives = np.concatenate([new, old[old["asked"] > now - _KEPT_FOR]])
                drives = drives[np.unique(drives["to"], return_index=True)[1]]
                values = self._server, key, matrix.snap_metres[row], now, drives.tobytes()
                db.execute("REPLACE INTO places VALUES (?, ?, ?, ?, ?)", values)
            db.execute("DELETE FROM places WHERE asked < ?", [now - _KEPT_FOR])

    def load_paths(self, pairs: Iterable[Pair]) -> dict[Pair, tuple[str, int]]:
        """Return each cached pair's polyline, with the Unix time at which it was fetched."""
        found = {}
        query = "SELECT path, asked FROM paths WHERE server = ? AND origin = ? AND destination = ?"
        with self._transaction() as db:
            for pair in pairs:
                if row := db.execute(query, [self._server, *_keys(pair).tolist()]).fetchone():
                    found[pair] = row
        return found

    def save_paths(self, paths: Mapping[Pair, str]) -> None:
        """Add the polylines, and delete those that are too old to keep."""
        now = int(time.time())
        rows = ((self._server, *_keys(pair).tolist(), path, now) for pair, path in paths.items())
        with self._transaction() as db:
            db.executemany("REPLACE INTO paths VALUES (?, ?, ?, ?, ?)", rows)
            db.execute("DELETE FROM paths WHERE asked < ?", [now - _KEPT_FOR])

    def _load_row(self, db: sqlite3.Connection, key: int) -> tuple[float, NDArray[np.void]]:
        """Return a point's snap distance, and its drives sorted by their destinations' keys."""
        query = "SELECT moved, ways FROM places WHERE server = ? AND spot = ?"
        snap, drives = db.execute(query, [self._server, key]).fetchone() or (0.0, b"")
        return snap, np.frombuffer(drives, _DRIVE)

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            db = _connect(str(self._file))
        except (OSError, sqlite3.Error) as error:
            self.failure, db = str(getattr(error, "strerror", error)), _connect(":memory:")
        try:
            with contextlib.closing(db), db:
                yield db
        except (sqlite3.Error, ValueError) as error:
            self.failure = str(error)


def erase_points(file: Path, points: Sequence[Point]) -> None:
    """Delete the drives and the street paths to and from the points, and leave no copy of them."""
    if not points or not file.exists():
        return
    keys = _keys(points)
    try:
        with contextlib.closing(_connect(str(file))) as db:
            with db:
                db.execute("CREATE TEMP TABLE gone (spot INTEGER)")
                db.executemany("INSERT INTO gone VALUES (?)", [[key] for key in keys.tolist()])
                db.execute("DELETE FROM places WHERE spot IN gone")
                db.execute("DELETE FROM paths WHERE origin IN gone OR destination IN gone")
                for number, ways in db.execute("SELECT rowid, ways FROM places").fetchall():
                    drives = np.frombuffer(ways, _DRIVE)
                    if len(kept := drives[~np.isin(drives["to"], keys)]) < len(drives):
                        db.execute(
                            "UPDATE places SET ways = ? WHERE rowid = ?", [kept.tobytes(), number]
                        )
            db.execute("VACUUM")
    except (sqlite3.Error, ValueError) as error:
        code = "The cache {file} cannot be changed: {cause}. Delete it."
        raise DispatchError(code, file=file, cause=str(error)) from error


def _connect(name: str) -> sqlite3.Connection:
    with contextlib.ExitStack() as on_failure:
        db = on_failure.enter_context(contextlib.closing(sqlite3.connect(name, timeout=30)))
        db.executescript(_SCHEMA)
        on_failure.pop_all()
    return db


def _keys(points: Sequence[Point]) -> NDArray[np.int64]:
    """Return one integer for each point, at the server's precision of a millionth of a degree."""
    north, east = np.rint(np.reshape(points, (-1, 2)) * 1e6).astype(np.int64).T
    return np.asarray(north * 10**9 + east)
