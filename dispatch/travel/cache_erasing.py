"""Takes some points out of the cache of roads, for every server."""

import contextlib
import sqlite3
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from dispatch.errors import DispatchError
from dispatch.travel.cache import _DRIVE, _connect, _keys
from dispatch.travel.matrix import Point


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
