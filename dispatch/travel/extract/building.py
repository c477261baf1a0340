"""Builds a folder of the cache once, whatever is killed and however many ask at the same time."""

import contextlib
import json
import shutil
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from dispatch.errors import StoppedError, file_error, is_disk_full

_CONTENTS = "contents.json"
_UNUSED_FOR = 90 * 86_400  # seconds, after which a map's folder is deleted
_POLL_SECONDS = 0.2
_RENAME_TRIES = 10  # a virus scanner may hold a new file for a moment


class BuildStep(NamedTuple):
    """What is being done with an extract, and the share of the build that is behind it."""

    file: str
    doing: str
    fraction: float


@dataclass(frozen=True, kw_only=True)
class BuildWatch:
    """Lets the caller follow a build and stop it. `on_step` gets None when the build has ended."""

    on_step: Callable[[BuildStep | None], None] = lambda step: None
    stop: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        """Raise `StoppedError` if the caller has asked for that."""
        if self.stop.is_set():
            raise StoppedError


def build_once(folder: Path, build: Callable[[Path], None], file: str, watch: BuildWatch) -> Path:
    """Return the folder, after having `build` fill it if it is missing or incomplete.

    `build` works in a draft, which takes the folder's name only when it is whole.
    """
    try:
        if not is_built(folder):
            with _alone(folder, file, watch):
                if not is_built(folder):
                    _build(folder, build)
        with contextlib.suppress(OSError):  # the cache may be another user's
            (folder / _CONTENTS).touch()
    except OSError as error:
        if is_disk_full(error):  # a failed copy names the file that it was reading
            raise OSError(error.errno, error.strerror, str(folder.parent)) from error
        raise file_error("write", folder, error) from error
    return folder


def is_built(folder: Path) -> bool:
    """Return whether the folder has all that was built in it, untouched."""
    try:
        return bool(
            json.loads((folder / _CONTENTS).read_bytes()).items() <= _states(folder).items()
        )
    except (OSError, ValueError, AttributeError):
        return False


def discard(folder: Path) -> None:
    """Have a folder that turns out to be damaged built again, the next time that it is needed."""
    with contextlib.suppress(OSError):
        (folder / _CONTENTS).unlink()


def _states(folder: Path) -> dict[str, str]:
    states = {each.name: each.stat() for each in folder.iterdir()}
    return {name: f"{each.st_size} {each.st_mtime_ns}" for name, each in states.items()}


@contextlib.contextmanager
def _alone(folder: Path, file: str, watch: BuildWatch) -> Iterator[None]:
    """Hold a lock that ends with its process."""
    import filelock  # slow to load

    folder.parent.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder.parent / f"{folder.name}.lock")
    try:
        while not lock.is_locked:
            watch.check()
            try:
                lock.acquire(timeout=_POLL_SECONDS)
            except filelock.Timeout:
                watch.on_step(BuildStep(file, "waiting for another command", 0))
        yield
    finally:
        lock.release()
        watch.on_step(None)


def _build(folder: Path, build: Callable[[Path], None]) -> None:
    for stale in (folder, *folder.parent.glob(f"{folder.name}.draft-*"), *_unused(folder.parent)):
        shutil.rmtree(stale, ignore_errors=True)
    draft = folder.parent / f"{folder.name}.draft-{uuid.uuid4().hex[:8]}"
    draft.mkdir()
    try:
        build(draft)
        states = json.dumps(_states(draft))
        (draft / _CONTENTS).write_text(states)
        for _ in range(_RENAME_TRIES):
            with contextlib.suppress(PermissionError):
                draft.rename(folder)
                return
            time.sleep(_POLL_SECONDS)
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _unused(maps: Path) -> list[Path]:
    """Return the builds of other extracts and versions that nothing has used for long."""
    marks = maps.glob(f"*/{_CONTENTS}")
    return [each.parent for each in marks if each.stat().st_mtime < time.time() - _UNUSED_FOR]
