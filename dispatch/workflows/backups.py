"""Backs the store up to a SQLite file, and restores one into any store."""

import contextlib
import datetime
import os
import shutil
import sqlite3
import tempfile
import uuid
from pathlib import Path
from typing import NamedTuple

from sqlmodel import func, select

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, StoreError, file_error
from dispatch.io.reports.published_plans import published_dates
from dispatch.io.reports.saving import replace_file
from dispatch.store.address import parse_address
from dispatch.store.connection import Store
from dispatch.store.copying import copy_pages, copy_rows, copy_to_file
from dispatch.store.desk.credentials import limit_access, read_access
from dispatch.store.tables import METADATA, StoredClosing
from dispatch.store.upgrade import open_store
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.store_archive import StoreArchive

_COUNTED = ("requests", "vehicles", "places", "outages", "plans")
_NIGHTLY = "nightly-????-??-??.db"


class Backup(NamedTuple):
    """A backup's file, and how many rows its main tables have."""

    file: Path
    counts: dict[str, int]


class Restoration(NamedTuple):
    """What a restore has done.

    Attributes:
        counts: How many rows the main tables now have.
        replaced: The file that holds what the store had before, if it had anything.
        newer: The dates whose published files are of a later plan than the store now has.
        lost_closings: The dates whose closing, or a correction of it, the backup lacks.
        shut_out: The users whose ways in have since been revoked or replaced.
    """

    counts: dict[str, int]
    replaced: Path | None
    newer: list[datetime.date]
    lost_closings: list[datetime.date]
    shut_out: list[str]


@workflow
def back_up(context: Context, file: Path | None = None, *, force: bool = False) -> Backup:
    """Copy the whole store to a file, by default a new one in the folder of backups."""
    store = context.store()
    file = context.folder / file if file else _unused_file(context, "dispatch")
    if store.address.file and file.resolve() == store.address.file.resolve():
        raise DispatchError("{file} is the store itself; name another file.", file=file)
    if os.path.lexists(file) and not force:
        raise DispatchError("{file} exists already; name another file, or give --force.", file=file)
    draft = file.with_name(f".{file.name}.{uuid.uuid4().hex}.part")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        # Riders' names are in it, so no more people may read it than may read the store.
        draft.touch(store.address.file.stat().st_mode & 0o666 if store.address.file else 0o600)
        counts = _count_rows(copy_to_file(store, draft))
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        replace_file(draft, file)
    except OSError as error:
        raise file_error("write", file, error) from error
    except StoreError as error:
        raise StoreError(
            "{file} was not written. {cause}", file=file, cause=error.message
        ) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    return Backup(file, counts)


def back_up_for_the_night(context: Context, night: datetime.date) -> Path | None:
    """Make the night's backup unless it exists or none is wanted, and delete the oldest."""
    folder, kept = context.settings.backup_folder, context.settings.backups_kept
    file = folder / f"nightly-{night}.db"
    if not kept or file.exists():
        return None
    back_up(context, file.absolute())
    for old in sorted(set(folder.glob(_NIGHTLY)) - {file}, reverse=True)[kept - 1 :]:
        with contextlib.suppress(OSError):
            old.unlink()
    return file


@workflow
def restore(context: Context, file: Path, *, force: bool = False) -> Restoration:
    """Replace all that the store holds by a backup, after backing that up in turn."""
    with tempfile.TemporaryDirectory() as folder:
        backup = _checked_copy(context.folder / file, Path(folder, "backup.db"))
        replaced = _keep_what_is_replaced(context, force)
        store = context.store(create=True)
        lost = sorted({date for date, _ in _closings(store) - _closings(backup)})
        shut_out = _keep_revocations(store, backup)
        if store.address.file and backup.address.file:
            with store.explaining_failure():
                copy_pages(backup.address.file, store.address.file)
        else:
            copy_rows(backup, store)
    dates = sorted(published_dates(context.settings.out))
    newer = [date for date in dates if StoreArchive(context, date).newer_in_files()]
    return Restoration(_count_rows(store), replaced, newer, lost, shut_out)


def _keep_revocations(store: Store, backup: Store) -> list[str]:
    """Take from the copy of a backup each way in that a store with users no longer has."""
    with store.reading() as session:
        access = read_access(session)
    if not access.hashes:
        return []
    with backup.writing() as session:
        return limit_access(session, access)


def _closings(store: Store) -> set[tuple[datetime.date, datetime.datetime]]:
    with store.reading() as session:
        return {(each.date, each.made_at) for each in session.exec(select(StoredClosing))}


def _checked_copy(file: Path, copy: Path) -> Store:
    """Return a copy of a backup with this program's schema. The backup itself is not touched."""
    try:
        shutil.copyfile(file, copy)
    except OSError as error:
        raise file_error("read", file, error) from error
    try:
        with contextlib.closing(sqlite3.connect(copy)) as connection:
            is_whole = connection.execute("PRAGMA quick_check").fetchone() == ("ok",)
            connection.execute("SELECT version_num FROM alembic_version, plans LIMIT 1")
    except sqlite3.Error:
        is_whole = False
    if not is_whole:
        message = "{file} is damaged, or no backup of Dispatch's. The store is unchanged."
        raise DispatchError(message, file=file)
    return open_store(str(copy), label=str(file))


def _keep_what_is_replaced(context: Context, force: bool) -> Path | None:
    """Return the file that now holds the store's present contents, or None if it has none."""
    file = parse_address(context.settings.store, context.folder).file
    is_damaged = bool(file and file.exists() and not _is_readable(file))
    if not is_damaged and not any(_count_rows(context.store(create=True)).values()):
        return None
    if not force:
        raise DispatchError(
            "The store {store} is not empty. Give --force to replace all that it holds; "
            "that is backed up first.",
            store=context.store_label,
        )
    kept = _unused_file(context, "before-restore")
    if not (file and is_damaged):
        return back_up(context, kept.absolute()).file
    try:
        kept.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(file, kept)
        Path(f"{file}-journal").unlink(missing_ok=True)  # it would be played into the new file
    except OSError as error:
        raise file_error("move", file, error) from error
    return kept


def _is_readable(file: Path) -> bool:
    try:
        with contextlib.closing(sqlite3.connect(file)) as connection:
            return bool(connection.execute("PRAGMA quick_check").fetchone() == ("ok",))
    except sqlite3.OperationalError:  # it is busy or out of reach, which opening it will explain
        return True
    except sqlite3.DatabaseError:
        return False


def _unused_file(context: Context, stem: str) -> Path:
    name = f"{stem}-{context.settings.local(utc_now()):%Y-%m-%d-%H%M%S}"
    names = (f"{name}{f'-{number}' if number > 1 else ''}.db" for number in range(1, 1000))
    files = (context.settings.backup_folder / each for each in names)
    return next(file for file in files if not file.exists())


def _count_rows(store: Store) -> dict[str, int]:
    count = select(func.count())
    with store.reading() as session:
        return {n: session.exec(count.select_from(METADATA.tables[n])).one() for n in _COUNTED}
