"""Writing a plan's files, so that a reader never finds half of one."""

import contextlib
import datetime
import os
import tempfile
import uuid
from pathlib import Path

from dispatch.io.outputs.map_page import map_page
from dispatch.io.outputs.plan_json import plan_json
from dispatch.io.outputs.workbook import workbook
from dispatch.model import DispatchError, Plan


def check_writable(out: Path, date: datetime.date) -> None:
    """Raise as `publish` would for a folder that cannot take files, but create nothing."""
    folder = out / date.isoformat()
    try:
        existing = next((path for path in (folder, *folder.parents) if path.exists()), folder)
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise _cannot_write(folder, error) from error


def publish(plan: Plan, out: Path) -> list[Path]:
    """Write the plan under `out`, in a folder named for its date, and return the files' paths."""
    folder = out / plan.day.date.isoformat()
    try:
        # The workbook goes first. If Excel has the old one locked, nothing is replaced.
        contents = {
            folder / "plan.xlsx": workbook(plan),
            folder / "map.html": map_page(plan),
            folder / "plan.json": plan_json(plan),
        }
        folder.mkdir(parents=True, exist_ok=True)
        _replace_when_all_are_written(contents)
    except OSError as error:
        raise _cannot_write(folder, error) from error
    return list(contents)


def _cannot_write(folder: Path, error: OSError) -> DispatchError:
    return DispatchError(f"Cannot write the plan to {folder}: {error.strerror or error}.")


def _replace_when_all_are_written(contents: dict[Path, bytes]) -> None:
    drafts = {path: path.with_name(f".{path.name}.{uuid.uuid4().hex}.part") for path in contents}
    try:
        for path, draft in drafts.items():
            _write_through_to_disk(draft, contents[path])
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
