"""The spreadsheets that the office keeps, and where an upload goes among them."""

import contextlib
import datetime
import tempfile
from pathlib import Path
from typing import Literal, NamedTuple

from dispatch.errors import DispatchError, NotFoundError, file_error
from dispatch.io.files.limits import check_file_size
from dispatch.io.files.opening import list_files
from dispatch.io.files.other_formats import format_of_name
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.inbox import Inbox
from dispatch.workflows.uploads.names import name_key

_OWN_FOLDER = "uploads"  # in an office whose input names no folder


class KeptFile(NamedTuple):
    """One of the office's files. `label` names it in messages and in forms."""

    path: Path
    label: str
    state: Literal["imported", "changed", "unreadable"]
    saved_at: datetime.datetime | None
    can_be_removed: bool


class KeptFiles(NamedTuple):
    """The office's files, the newest first, and why any cannot be opened."""

    files: list[KeptFile]
    failures: list[str]


def desk_input(context: Context) -> tuple[Path, ...]:
    """Return the files and folders of the input, with the desk's own folder if it has one."""
    named, own = context.settings.input, context.folder / _OWN_FOLDER
    return (*named, own) if own.is_dir() and not any(map(Path.is_dir, named)) else named


def target_of(context: Context, name: str) -> Path:
    """Return where an upload is kept: over the file of its name, or else in the first folder."""
    paths = desk_input(context)
    named = (each for each in paths if not each.is_dir())
    alike = [each for each in (*named, *_files(paths)) if name_key(each) == name_key(name)]
    folder = next(filter(Path.is_dir, paths), context.folder / _OWN_FOLDER)
    return min(alike, key=lambda each: each.name != name, default=folder / name)


@workflow
def list_kept(context: Context) -> KeptFiles:
    """Return the office's files, and whether each is imported."""
    paths = desk_input(context)
    inbox = Inbox(context.with_settings(input=paths), is_lenient=True)
    changed = inbox.unimported(context.settings.today)
    opened = {each.path: each for each in inbox.files}
    files = []
    for path in _files(paths):
        label, saved_at = opened[path].label if path in opened else path.name, None
        with contextlib.suppress(OSError):
            saved_at = datetime.datetime.fromtimestamp(path.stat().st_mtime, datetime.UTC)
        file = KeptFile(path, label, "imported", saved_at, path not in paths and path.is_file())
        if path not in opened or format_of_name(path):
            file = file._replace(state="unreadable")
        elif opened[path] in changed:
            file = file._replace(state="changed")
        files.append(file)
    files.sort(key=lambda each: -each.saved_at.timestamp() if each.saved_at else 0)
    return KeptFiles(files, inbox.failures)


@workflow
def read_kept(context: Context, label: str) -> tuple[str, bytes]:
    """Return the name and the bytes of one of the office's files."""
    path = _find(context, label).path
    try:
        check_file_size(path)
        return path.name, path.read_bytes()
    except OSError as error:
        raise file_error("read", path.name, error) from error


@workflow
def remove_kept(context: Context, label: str) -> None:
    """Delete a file from a folder of the input. What was imported from it stays."""
    if not (file := _find(context, label)).can_be_removed:  # every plan would then fail
        raise DispatchError(tr("{file} can be replaced, but not removed.", file=label))
    try:
        file.path.unlink()
    except OSError as error:
        raise file_error("move", label, error) from error


@workflow
def starter_workbook(context: Context) -> bytes:
    """Return the workbook of `dispatch template`."""
    from dispatch.io.reports.workbook.starter import write_starter  # openpyxl is slow to load

    with tempfile.TemporaryDirectory() as folder:
        write_starter(file := Path(folder, "starter.xlsx"))
        return file.read_bytes()


def _find(context: Context, label: str) -> KeptFile:
    for file in list_kept(context).files:
        if file.label == label:
            return file
    raise NotFoundError(tr("That file is no longer there."))


def _files(paths: tuple[Path, ...]) -> list[Path]:
    found: dict[Path, Path] = {}
    for path in paths:
        with contextlib.suppress(DispatchError):  # the inbox says why
            found |= {each.resolve(): each for each in list_files([path])}
    return list(found.values())
