"""Copies a whole store, between SQLite and Postgres in any direction."""

import contextlib
import sqlite3
from collections.abc import Collection
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection, Table
from sqlalchemy.types import NullType

from dispatch.errors import StoreError
from dispatch.store.connection import WAIT_SECONDS, Store
from dispatch.store.tables import CHANGES, METADATA
from dispatch.store.triggers import create_triggers, drop_triggers
from dispatch.store.upgrade import open_store

PLAN_TABLES = (
    *("runs", "plans", "routes", "assignments", "unserved"),
    *("closings", "trip_results", "odometer_readings"),
)

_ROWS_AT_ONCE = 500


def copy_to_file(store: Store, file: Path, *, may_omit: Collection[str] = ()) -> Store:
    """Return a new SQLite store with all that `store` holds at one moment.

    The tables in `may_omit` are left empty where that saves time.
    """
    if not store.address.file:
        copy = open_store(str(file))
        copy_rows(store, copy, may_omit)
        return copy
    with store.explaining_failure():
        copy_pages(store.address.file, file, is_draft=True)
    return open_store(str(file))


def copy_pages(source: Path, target: Path, *, is_draft: bool = False) -> None:
    """Make one SQLite file a copy of another, while other programs may be using both."""
    with (
        contextlib.closing(sqlite3.connect(source, timeout=WAIT_SECONDS)) as reading,
        contextlib.closing(sqlite3.connect(target, timeout=WAIT_SECONDS)) as writing,
    ):
        if is_draft:  # the source's writers need not wait for the disk
            writing.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF")
        reading.backup(writing, progress=_fail_if_busy)


def copy_rows(source: Store, target: Store, omit: Collection[str] = ()) -> None:
    """Replace all rows of `target` by those of `source`, in one transaction."""
    with source.reading() as reading, target.writing() as writing:
        connection = writing.connection()
        drop_triggers(connection)
        for table in reversed(METADATA.sorted_tables):
            connection.execute(table.delete())
        for table in (each for each in METADATA.sorted_tables if each.name not in omit):
            _copy_table(table, reading.connection(), connection)
        for table in (each for each in METADATA.sorted_tables if "number" in each.c):
            _continue_numbers(table, connection)
        create_triggers(connection)


def _fail_if_busy(status: int, *_: int) -> None:
    """Python would try again for ever."""
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        raise sqlite3.OperationalError("database is locked")


def _copy_table(table: Table, source: Connection, target: Connection) -> None:
    """JSON goes across as text, so that SQL's NULL and JSON's null stay apart."""
    is_json = {column.name: isinstance(column.type, sa.JSON) for column in table.c}
    read = (sa.cast(c, sa.Text).label(c.name) if is_json[c.name] else c for c in table.c)
    written: list[sa.ColumnClause[Any]] = [
        sa.column(c.name, NullType() if is_json[c.name] else c.type) for c in table.c
    ]
    insert = sa.table(table.name, *written).insert()
    found = source.execute(sa.select(*read).execution_options(yield_per=_ROWS_AT_ONCE))
    try:
        for rows in found.mappings().partitions():
            target.execute(insert, list(map(dict, rows)))
    except (sa.exc.DataError, sa.exc.IntegrityError, ValueError, TypeError) as error:
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        message = "Nothing was copied, as a row of the table {table} is refused: {cause}."
        raise StoreError(message, table=table.name, cause=cause) from None


def _continue_numbers(table: Table, connection: Connection) -> None:
    """Make new rows start after the highest number ever used, which the log may still hold."""
    logged = sa.select(sa.func.max(CHANGES.c.record)).filter_by(table_name=table.name)
    highest = sa.select(sa.func.max(table.c.number))
    last = max(connection.scalar(query) or 0 for query in (highest, logged))
    values = {"name": table.name, "last": last}
    if connection.dialect.name == "sqlite":
        connection.execute(sa.text("DELETE FROM sqlite_sequence WHERE name = :name"), values)
        connection.execute(sa.text("INSERT INTO sqlite_sequence VALUES (:name, :last)"), values)
    else:
        restart = "SELECT setval(pg_get_serial_sequence(:name, 'number'), :last + 1, false)"
        connection.execute(sa.text(restart), values)
