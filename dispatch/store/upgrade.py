"""Opens a store, creating it or migrating it to this program's schema if need be."""

import contextlib
import sqlite3
import threading
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection, inspect

from dispatch.errors import DispatchError, StoreError
from dispatch.resources import resource_folder
from dispatch.store.address import parse_address
from dispatch.store.connection import Store
from dispatch.store.triggers import create_triggers, drop_triggers
from dispatch.text.wording import quoted

MIGRATIONS = resource_folder("migrations")

_ALEMBIC_LOCK = threading.Lock()  # Alembic keeps the running migration in module variables


def open_store(
    location: str, folder: Path = Path(), *, create: bool = True, label: str = ""
) -> Store:
    """Return the store at a file or URL. A missing file is an error unless `create` is set.

    Messages call it by its location, unless it is given another `label`.
    """
    address = parse_address(location, folder)
    store = Store(replace(address, label=label or address.label))
    if store.address.file and not create and not store.address.file.exists():
        raise DispatchError(
            "There is no store {store}: make one with dispatch import, or name another with --db.",
            store=store.address.label,
        )
    with store.reading() as session:
        is_current = _revision(store, session.connection()) == _revisions()[-1]
    if not is_current:
        _upgrade(store)
    return store


def _revisions() -> list[str]:
    """Return the schemas in order, from file names, as Alembic is slow to load."""
    return sorted(path.name.partition("_")[0] for path in MIGRATIONS.glob("versions/[0-9]*.py"))


def _revision(store: Store, connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if found is not None and found not in _revisions():
        raise DispatchError(
            "The store {store} is newer than this program, or another program's: "
            "its schema is {found}, and this one knows up to {latest}. Upgrade Dispatch.",
            store=store.address.label,
            found=quoted(found),
            latest=_revisions()[-1],
        )
    return found


def _upgrade(store: Store) -> None:
    from alembic import command
    from alembic.config import Config

    # With foreign keys on, SQLite's way of altering a table would delete its children's rows.
    with store.writing(foreign_keys=False) as session:
        connection = session.connection()
        revision = _revision(store, connection)  # another process may have been first
        if store.address.file and revision not in (None, _revisions()[-1]):
            _back_up(store.address.file, f"schema-{revision}")
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        drop_triggers(connection)
        with _ALEMBIC_LOCK:
            command.upgrade(config, "head")
        create_triggers(connection)
        if store.address.file and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise StoreError(
                "The store {store} was not upgraded, as some of its rows refer to deleted ones; "
                "PRAGMA foreign_key_check lists them.",
                store=store.address.label,
            )


def _back_up(file: Path, name: str) -> None:
    backup, draft = (file.with_name(f"{file.name}.{name}.{end}") for end in ("bak", "part"))
    try:
        draft.unlink(missing_ok=True)
        with (
            contextlib.closing(sqlite3.connect(file)) as source,
            contextlib.closing(sqlite3.connect(draft)) as copy,
        ):
            source.backup(copy)
        draft.chmod(file.stat().st_mode)
        draft.replace(backup)
    except (OSError, sqlite3.Error) as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        message = "Cannot back up {file} before upgrading it: {cause}."
        raise StoreError(message, file=file, cause=error) from error
