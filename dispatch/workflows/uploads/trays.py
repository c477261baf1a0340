"""Holds uploads outside the input, where no plan imports them, until they are confirmed."""

import contextlib
import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from dispatch.errors import DispatchError, NotFoundError, file_error
from dispatch.io.files.limits import check_file_size
from dispatch.io.headings.discovery import discover_file
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.uploads.folder import list_kept, target_of
from dispatch.workflows.uploads.names import name_key, safe_name

KEPT_HOURS = 4

_MOST_FILES = 20
_SWEEP_SECONDS = 300


class Tray:
    """One user's uploads, each under the name that it will be kept by."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @property
    def files(self) -> list[Path]:
        """The uploads, by name."""
        return sorted(each for each in self.folder.glob("*") if each.is_file())

    def find(self, name: str) -> Path:
        """Return an upload, or raise."""
        for file in self.files:
            if file.name == name:
                return file
        raise NotFoundError(tr("That file is no longer there."))

    def put(self, file: Path, name: str) -> None:
        """Move a file in, in place of any of that name."""
        for other in self.files:
            if other != file and name_key(other) == name_key(name):
                other.unlink()
        file.replace(self.folder / name)

    def discard(self, name: str = "") -> None:
        """Delete one upload, or else all."""
        for file in self.files:
            if name in ("", file.name):
                file.unlink(missing_ok=True)


class Trays:
    """The trays of one server.

    Attributes:
        lock: To be held for any change to a tray, to the input or to the saved answers.
    """

    def __init__(self, folder: Path) -> None:
        self._folder, self.lock = folder, threading.Lock()

    def of(self, user: int) -> Tray:
        """Return the tray of the user with this number."""
        return Tray(self._folder / str(user))

    def sweep(self) -> None:
        """Empty the trays that nothing has been put in for some hours. They hold personal data."""
        with self.lock, contextlib.suppress(OSError):
            for tray in map(Tray, self._folder.iterdir()):
                if time.time() - tray.folder.stat().st_mtime > KEPT_HOURS * 3600:
                    tray.discard()


@contextlib.contextmanager
def open_trays() -> Iterator[Trays]:
    """Give trays that only this system user can read, and that are deleted after the block."""
    with tempfile.TemporaryDirectory(
        prefix="dispatch-uploads-", ignore_cleanup_errors=True
    ) as root:
        trays, stop = Trays(Path(root)), threading.Event()

        def keep_sweeping() -> None:
            while not stop.wait(_SWEEP_SECONDS):
                trays.sweep()

        threading.Thread(target=keep_sweeping, daemon=True).start()
        try:
            yield trays
        finally:
            stop.set()


@workflow
def add_upload(context: Context, tray: Tray, given_name: str, content: BinaryIO) -> None:
    """Put a file in the tray. One that cannot be opened is refused, and replaces nothing."""
    name = target_of(context, safe_name(given_name)).name
    if sum(name_key(each) != name_key(name) for each in tray.files) >= _MOST_FILES:
        message = tr(
            "{file} was left out, as {most} files are waiting.", file=name, most=_MOST_FILES
        )
        raise DispatchError(message)
    try:
        tray.folder.parent.mkdir(mode=0o700, exist_ok=True)  # systems clear out temporary folders
        tray.folder.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=tray.folder) as folder:
            with (draft := Path(folder, name)).open("xb") as stream:
                shutil.copyfileobj(content, stream)
            if not draft.stat().st_size:
                raise DispatchError(tr("{file} is empty.", file=name))
            check_file_size(draft)
            discover_file(draft, name, context.settings.reading_options)
            tray.put(draft, name)
    except OSError as error:
        raise file_error("write", name, error) from error


@workflow
def make_new_version(context: Context, tray: Tray, name: str, of: str) -> None:
    """Give an upload the name of a kept file, as when a browser has called it "trips (1).csv"."""
    file, kept = tray.find(name), (each.path for each in list_kept(context).files)
    target = next((each for each in kept if each.name == of and may_replace(file, each)), None)
    if not target:
        raise NotFoundError(tr("That file is no longer there."))
    tray.put(file, target.name)


def may_replace(upload: Path, kept: Path) -> bool:
    """Return whether an upload can be read under a kept file's name."""
    return upload.suffix.casefold() == kept.suffix.casefold()
