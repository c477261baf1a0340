"""Transactions on a store, which behave alike on SQLite and Postgres."""

import contextlib
import sqlite3
from collections.abc import Iterator
from typing import Any, TypeAlias

from sqlalchemy import Connection, Engine, NullPool, Row, Select, create_engine, event, func, select
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session

from dispatch.errors import StoreError
from dispatch.store.address import Address
from dispatch.store.tables import CURRENT_AUTHOR

# Postgres numbers its advisory locks in pairs; the first sets ours apart from other programs'.
LOCK_CLASS = 0x44697370
# Where a change is from, unless it is from a file.
BY_COMMAND, BY_DESK, BY_SQL = "command", "desk", "SQL"

_WRITERS_LOCK = 0
WAIT_SECONDS = 30  # for another writer
_ROWS_IN_A_PAGE = 20_000
_POSTGRES_DEFAULTS = {"connect_timeout": 10, "keepalives_idle": 60, "client_encoding": "utf8"}


AnyQuery: TypeAlias = "Select[*tuple[Any, ...]]"
AnyRow: TypeAlias = "Row[*tuple[Any, ...]]"


class Store:
    """A database with a new connection for each transaction, so a server's restart is harmless."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.engine = _sqlite(address) if address.file else _postgres(address)

    @contextlib.contextmanager
    def reading(self) -> Iterator[Session]:
        """Give a session whose queries all see the same state of the store."""
        with self.explaining_failure(), self.engine.connect() as connection:
            if not self.address.file:
                connection.execution_options(isolation_level="REPEATABLE READ")
            with Session(connection) as session:
                yield session

    @contextlib.contextmanager
    def writing(
        self, author: str | None = None, made_from: str = BY_COMMAND, *, foreign_keys: bool = True
    ) -> Iterator[Session]:
        """Give a session that commits all or nothing, after waiting for any other writer.

        To change requests, vehicles, places or outages, give the `author` for their log.
        """
        with self.explaining_failure(), self.engine.connect() as connection:
            connection.execution_options(writes=True, foreign_keys=foreign_keys)
            with Session(connection, expire_on_commit=False) as session, session.begin():
                if self.address.file:
                    session.connection()
                else:
                    _wait_for_other_writers(session.connection())
                if author:
                    set_author(session, author, made_from)
                yield session
                if author:
                    session.flush()
                    session.connection().execute(CURRENT_AUTHOR.delete())

    def read_in_pages(self, query: AnyQuery) -> Iterator[AnyRow]:
        """Yield a large query's rows in the order of its first column, which must be a key.

        Each page is a transaction of its own, as no writer of SQLite can commit during one.
        """
        key = query.selected_columns[0]
        page = first_page = query.order_by(key).limit(_ROWS_IN_A_PAGE)
        while True:
            with self.reading() as session:
                rows = session.connection().execute(page).all()
            yield from rows
            if len(rows) < _ROWS_IN_A_PAGE:
                return
            page = first_page.where(key > rows[-1][0])

    @contextlib.contextmanager
    def explaining_failure(self) -> Iterator[None]:
        """Turn the driver's errors into a `StoreError` that names the store."""
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = str(getattr(error, "orig", error)).strip().partition("\n")[0].rstrip(".")
            if cause == "disk I/O error":
                cause += "; is the disk full?"
            cause += "" if cause.endswith("?") else "."
            message = "Cannot use the store {store}: {cause}"
            raise StoreError(message, store=self.address.label, cause=cause) from None


def set_author(session: Session, author: str, made_from: str = BY_COMMAND) -> None:
    """Say who makes the next changes and from where, in a transaction that has an author."""
    session.connection().execute(CURRENT_AUTHOR.delete())
    session.connection().execute(
        CURRENT_AUTHOR.insert(), {"made_by": author, "made_from": made_from}
    )


def _wait_for_other_writers(connection: Connection) -> None:
    connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{WAIT_SECONDS}s'")
    connection.execute(select(func.pg_advisory_xact_lock(LOCK_CLASS, _WRITERS_LOCK)))


def _postgres(address: Address) -> Engine:
    unset = {
        key: value for key, value in _POSTGRES_DEFAULTS.items() if key not in address.url.query
    }
    return create_engine(address.url, poolclass=NullPool, connect_args=unset)


def _sqlite(address: Address) -> Engine:
    """Return an engine in the default journal mode, as WAL does not work on a network share."""
    # The driver's own BEGIN would leave CREATE TABLE outside the transaction.
    arguments = {"timeout": WAIT_SECONDS, "isolation_level": None}
    engine = create_engine(address.url, poolclass=NullPool, connect_args=arguments)
    event.listen(engine, "connect", _tolerate_other_encodings)
    event.listen(engine, "begin", _begin_explicitly)
    return engine


def _tolerate_other_encodings(connection: sqlite3.Connection, _: object) -> None:
    """Replace invalid UTF-8, which SQLite lets in, so that one such row cannot stop the day."""
    connection.text_factory = lambda text: text.decode(errors="replace")


def _begin_explicitly(connection: Connection) -> None:
    options = connection.get_execution_options()
    connection.exec_driver_sql(f"PRAGMA foreign_keys = {int(options.get('foreign_keys', True))}")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("writes") else "BEGIN")
