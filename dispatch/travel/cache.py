"""What a road server has said, kept on disk by server and coordinates.

A row holds all the pairs from one place, so that a million pairs load as a thousand arrays.
"""

import contextlib
import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dispatch.travel.measured import Point, unknown_figures

Pair = tuple[Point, Point]

DAY = 86_400

_KEPT_FOR = (
    400 * DAY
)  # past the age limit, a figure still beats a straight line if the server is away
_WAY = np.dtype([("to", "<i8"), ("metres", "<f4"), ("seconds", "<f4"), ("asked", "<u4")])
_SCHEMA = """
    CREATE TABLE IF NOT EXISTS places (
        server TEXT, spot INTEGER, moved REAL, asked INTEGER, ways BLOB, UNIQUE (server, spot));
    CREATE TABLE IF NOT EXISTS paths (
        server TEXT, origin INTEGER, destination INTEGER, path TEXT, asked INTEGER,
        UNIQUE (server, origin, destination));
    CREATE INDEX IF NOT EXISTS paths_by_age ON paths (asked);
    CREATE INDEX IF NOT EXISTS places_by_age ON places (asked);
"""


class Known:
    """The figures between some places, each with the second at which it was asked for."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.points, size = points, len(points)
        self.metres, self.seconds = unknown_figures(size), unknown_figures(size)
        self.asked = np.zeros((size, size), np.uint32)
        self.moved = np.zeros(size)  # metres to its street; infinite if it has none


class Cache:
    """One that cannot be used is empty, and says why in `trouble`."""

    def __init__(self, file: Path, server: str) -> None:
        self._file, self._server, self.trouble = file, server, ""

    def load(self, points: Sequence[Point]) -> Known:
        known, spots = Known(points), _spots(points)
        order = np.argsort(spots)
        with self._opened() as store:
            for row, spot in enumerate(spots.tolist()):
                known.moved[row], ways = self._from(store, spot)
                # Two places may be on one spot, so it is they that are looked up.
                at = np.searchsorted(ways["to"], spots[order]).clip(max=len(ways) - 1)
                if len(ways):
                    is_there = ways["to"][at] == spots[order]
                    columns, found = order[is_there], ways[at[is_there]]
                    known.metres[row, columns] = found["metres"]
                    known.seconds[row, columns] = found["seconds"]
                    known.asked[row, columns] = found["asked"]
        return known

    def save(self, known: Known, is_new: NDArray[np.bool_]) -> None:
        spots, now = _spots(known.points), int(time.time())
        with self._opened() as store:
            store.execute("BEGIN IMMEDIATE")
            for row in np.flatnonzero(is_new.any(axis=1)):
                new = np.zeros(is_new[row].sum(), _WAY)
                new["to"], new["asked"] = spots[is_new[row]], known.asked[row, is_new[row]]
                new["metres"] = known.metres[row, is_new[row]]
                new["seconds"] = known.seconds[row, is_new[row]]
                old = self._from(store, int(spots[row]))[1]
                ways = np.concatenate([new, old[old["asked"] > now - _KEPT_FOR]])
                ways = ways[np.unique(ways["to"], return_index=True)[1]]
                values = self._server, int(spots[row]), known.moved[row], now, ways.tobytes()
                store.execute("REPLACE INTO places VALUES (?, ?, ?, ?, ?)", values)
            store.execute("DELETE FROM places WHERE asked < ?", [now - _KEPT_FOR])

    def load_paths(self, pairs: Iterable[Pair]) -> dict[Pair, tuple[str, int]]:
        """Each with the second at which it was asked for."""
        found = {}
        query = "SELECT path, asked FROM paths WHERE server = ? AND origin = ? AND destination = ?"
        with self._opened() as store:
            for pair in pairs:
                if row := store.execute(query, [self._server, *_spots(pair).tolist()]).fetchone():
                    found[pair] = row
        return found

    def save_paths(self, paths: Mapping[Pair, str]) -> None:
        now = int(time.time())
        rows = ((self._server, *_spots(pair).tolist(), path, now) for pair, path in paths.items())
        with self._opened() as store:
            store.executemany("REPLACE INTO paths VALUES (?, ?, ?, ?, ?)", rows)
            store.execute("DELETE FROM paths WHERE asked < ?", [now - _KEPT_FOR])

    def _from(self, store: sqlite3.Connection, spot: int) -> tuple[float, NDArray[np.void]]:
        """Its ways are in the order of where they lead."""
        query = "SELECT moved, ways FROM places WHERE server = ? AND spot = ?"
        moved, ways = store.execute(query, [self._server, spot]).fetchone() or (0.0, b"")
        return moved, np.frombuffer(ways, _WAY)

    @contextlib.contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            store = _connect(str(self._file))
        except (OSError, sqlite3.Error) as error:
            self.trouble, store = str(getattr(error, "strerror", error)), _connect(":memory:")
        try:
            with contextlib.closing(store), store:
                yield store
        except (sqlite3.Error, ValueError) as error:
            self.trouble = str(error)


def _connect(name: str) -> sqlite3.Connection:
    with contextlib.ExitStack() as on_failure:
        store = on_failure.enter_context(contextlib.closing(sqlite3.connect(name, timeout=30)))
        store.executescript(_SCHEMA)
        on_failure.pop_all()
    return store


def _spots(points: Sequence[Point]) -> NDArray[np.int64]:
    """Each as one number, to the millionth of a degree at which the server is asked."""
    north, east = np.rint(np.reshape(points, (-1, 2)) * 1e6).astype(np.int64).T
    return np.asarray(north * 10**9 + east)
