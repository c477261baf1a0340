"""Locks that let one process at a time plan a date. A lock ends with its process."""

import contextlib
import datetime
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import filelock
from sqlalchemy import Connection, func, select

from dispatch.errors import BusyError, StoppedError, StoreError, file_error
from dispatch.store.connection import LOCK_CLASS, Store

# In place of a date, these let one scheduler and one import run at a time.
SCHEDULER_LOCK, IMPORT_LOCK = datetime.date(1, 1, 1), datetime.date(1, 1, 2)

_RECONNECT_SECONDS = 30
_RETRY_SECONDS = 0.2


def _busy(date: datetime.date) -> BusyError:
    if date == IMPORT_LOCK:
        return BusyError("Another import is at work; try again when it is done.")
    message = "{date} is being planned by another process; try again when it is done."
    return BusyError(message, date=date)


class _FileLock:
    def __init__(self, store_file: Path, date: datetime.date) -> None:
        self.date, real = date, store_file.resolve()
        self._path = real.with_name(f"{real.name}.locks") / f"{date}.lock"
        self._store_file = real

    def acquire(self) -> None:
        try:
            self._make_folder()
            mode = self._store_file.stat().st_mode & 0o666
            self._lock = filelock.FileLock(self._path, blocking=False, mode=mode)
            self._lock.acquire()
        except filelock.Timeout:
            raise _busy(self.date) from None
        except OSError as error:
            raise StoreError(file_error("lock", self._path, error).message) from error

    def renew(self) -> None:
        """Do nothing, as a file lock lasts as long as its process."""

    def release(self) -> None:
        self._lock.release()

    def _make_folder(self) -> None:
        """Give it the permissions of the store's folder, as the scheduler is often another user."""
        with contextlib.suppress(FileExistsError):
            self._path.parent.mkdir()
            with contextlib.suppress(OSError):  # some network shares have no modes
                self._path.parent.chmod(self._store_file.parent.stat().st_mode)


class _AdvisoryLock:
    def __init__(self, store: Store, date: datetime.date) -> None:
        self.date, self._store = date, store
        self._connection: Connection | None = None

    def acquire(self) -> None:
        with self._store.explaining_failure():
            self._connection = connection = self._store.engine.connect()
            connection.execution_options(isolation_level="AUTOCOMMIT")
            # So that the server soon notices a holder whose machine has lost power.
            connection.exec_driver_sql("SET tcp_keepalives_idle = 60")
            attempt = select(func.pg_try_advisory_lock(LOCK_CLASS, self.date.toordinal()))
            if not connection.scalar(attempt):
                self.release()
                raise _busy(self.date)

    def renew(self) -> None:
        """Take the lock again if a restart of the server has freed it, waiting for the server."""
        deadline = time.monotonic() + _RECONNECT_SECONDS
        with contextlib.suppress(StoreError), self._store.explaining_failure():
            if self._connection:
                self._connection.scalar(select(1))
                return
        while True:
            self.release()
            try:
                return self.acquire()
            except StoreError:
                if time.monotonic() > deadline:
                    raise
            time.sleep(0.5)

    def release(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            # Closing would free the lock too, but only a moment later.
            with contextlib.suppress(StoreError), self._store.explaining_failure():
                if not connection.invalidated:
                    connection.scalar(select(func.pg_advisory_unlock_all()))
            connection.close()


Lock = _FileLock | _AdvisoryLock


@contextlib.contextmanager
def locked(
    store: Store, date: datetime.date, patience: float = 0, stop: threading.Event | None = None
) -> Iterator[Lock]:
    """Hold the date's lock within the block.

    Raises `BusyError` if another keeps it for `patience` seconds, or `StoppedError` on `stop`.
    """
    file, deadline = store.address.file, time.monotonic() + patience
    lock = _FileLock(file, date) if file else _AdvisoryLock(store, date)
    while True:
        try:
            lock.acquire()
            break
        except BusyError:
            if time.monotonic() >= deadline:
                raise
        if (stop or threading.Event()).wait(_RETRY_SECONDS):
            raise StoppedError
    try:
        yield lock
    finally:
        lock.release()
