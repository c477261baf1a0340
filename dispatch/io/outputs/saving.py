"""Writing files, so that a reader never finds half of one."""

import contextlib
import os
import uuid
from collections.abc import Callable, Iterable
from pathlib import Path

from dispatch.model import DispatchError


def check_new_workbook(path: Path, *, may_exist: bool = False, remedy: str = "") -> None:
    if path.suffix.casefold() != ".xlsx":
        raise DispatchError(f"This is an Excel workbook, so {path} should end in .xlsx.")
    if os.path.lexists(path) and not may_exist:
        raise DispatchError(f"{path} exists already; name another file{remedy}.")


def write_new(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_when_all_are_written({path: content})
    except OSError as error:
        raise DispatchError(f"Cannot write {path}: {error.strerror}.") from error


def remove_drafts(paths: Iterable[Path]) -> None:
    """Those that a killed run left behind. No other run may be writing these paths."""
    with contextlib.suppress(OSError):
        for path in paths:
            for draft in path.parent.glob(f".{path.name}.*.part"):
                draft.unlink()


def replace_when_all_are_written(
    contents: dict[Path, bytes], commit: Callable[[], object] = lambda: None
) -> None:
    drafts = {path: path.with_name(f".{path.name}.{uuid.uuid4().hex}.part") for path in contents}
    try:
        for path, draft in drafts.items():
            _write_through_to_disk(draft, contents[path])
        commit()
        for path, draft in drafts.items():
            try:
                draft.replace(path)
            except OSError as error:
                hint = "If it is open in another program, close it."
                raise DispatchError(f"Cannot replace {path}: {error.strerror}. {hint}") from error
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _write_through_to_disk(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
