"""Keeps an extract's streets for drawing, and picks those around a day's routes."""

import contextlib
import json
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import numpy as np
import polyline

from dispatch.travel.globe import METRES_PER_DEGREE, BoundingBox, Point

MAJOR, MIDDLE, MINOR = 3, 2, 1  # the sizes of streets

_SCHEMA = """
    CREATE TABLE streets (south REAL, west REAL, north REAL, east REAL, size INTEGER,
                          name TEXT, line TEXT);
    CREATE INDEX streets_by_latitude ON streets (south, north, west, east);
"""
_TOLERANCE = 2 / METRES_PER_DEGREE  # by which a line is straightened
_SQUARE = 0.003  # degrees; distances to the routes are reckoned between such squares
_LEAST_MARGIN = 1_500  # metres around the routes
# A major street is kept ten times as far from the routes as a minor one.
_REMOTENESS = {MAJOR: 0.1, MIDDLE: 0.3, MINOR: 1}


class DrawnStreet(NamedTuple):
    """A stretch of a street, for the map."""

    size: int
    name: str
    points: list[Point]


def write_streets(db: sqlite3.Connection, streets: Sequence[DrawnStreet]) -> None:
    """Add the table of streets, in which the stretches of one name and size are joined."""
    import shapely  # drawing needs none of the extra's libraries

    by_name: dict[tuple[int, str], list[list[Point]]] = {}
    for size, name, points in streets:
        by_name.setdefault((size, name), []).append(points)
    db.executescript(_SCHEMA)
    with db:
        for (size, name), lines in by_name.items():
            joined = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
            rows = (
                (*line.bounds, size, name, polyline.encode(line.coords))
                for line in shapely.simplify(joined, _TOLERANCE)
            )
            db.executemany("INSERT INTO streets VALUES (?, ?, ?, ?, ?, ?, ?)", rows)


def has_street_within(db: sqlite3.Connection, box: BoundingBox) -> bool:
    """Return whether any street may pass through the box."""
    return _within(db, box, "1").fetchone() is not None


def streets_around(
    file: Path, points: Iterable[Point], most_bytes: int
) -> list[tuple[int, str, list[str]]]:
    """Return each street's size, name and polylines, as far from the points as the bytes allow.

    The bytes are those of JSON. A file that cannot be read has no streets.
    """
    squares = np.unique(np.round(np.reshape(list(points), (-1, 2)) / _SQUARE), axis=0) * _SQUARE
    if not len(squares):
        return []
    # A wide window shows far more than the routes' own box.
    margin = max(_LEAST_MARGIN, np.ptp(squares, axis=0).max() * METRES_PER_DEGREE)
    try:
        with contextlib.closing(open_index(file)) as db:
            rows = _within(db, BoundingBox.around(squares.tolist(), margin), "*").fetchall()
    except sqlite3.Error:
        return []
    kept: dict[tuple[int, str], list[str]] = {}
    for index in _nearest_first(rows, squares):
        size, name, line = rows[index][4:]
        most_bytes -= len(json.dumps(line)) + 2
        most_bytes -= 0 if (size, name) in kept else len(json.dumps(name)) + 11
        if most_bytes < 0:
            break
        kept.setdefault((size, name), []).append(line)
    return [(size, name, lines) for (size, name), lines in sorted(kept.items())]


def open_index(file: Path) -> sqlite3.Connection:
    """Open an extract's index, which never changes, to read."""
    # With no host, as SQLite refuses that of a network share. It closes on any thread.
    address = f"file:{quote(str(file.resolve()))}?mode=ro&immutable=1"
    return sqlite3.connect(address, uri=True, check_same_thread=False)


def _within(db: sqlite3.Connection, box: BoundingBox, columns: str) -> sqlite3.Cursor:
    condition = "north >= :south AND east >= :west AND south <= :north AND west <= :east"
    return db.execute(f"SELECT {columns} FROM streets WHERE {condition}", box._asdict())


def _nearest_first(rows: Sequence[tuple[float, ...]], squares: np.ndarray) -> list[int]:
    boxes = np.array([row[:5] for row in rows]).reshape(-1, 5)
    nearest = np.full(len(boxes), np.inf)
    for square in squares[:: 1 + len(squares) // 1_000]:
        gaps = np.maximum(np.maximum(boxes[:, :2] - square, square - boxes[:, 2:4]), 0)
        nearest = np.minimum(nearest, gaps.max(axis=1))
    remoteness = (nearest + _SQUARE) * [_REMOTENESS[size] for size in boxes[:, 4]]
    return list(np.argsort(remoteness, kind="stable").tolist())
