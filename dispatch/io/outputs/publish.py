"""A plan's files, in the folder of its date."""

import datetime
import tempfile
from collections.abc import Callable
from pathlib import Path

from dispatch.io.outputs.map_page import map_page
from dispatch.io.outputs.plan_json import plan_json
from dispatch.io.outputs.saving import replace_when_all_are_written
from dispatch.io.outputs.workbook import workbook
from dispatch.model import DispatchError, Plan

# The workbook goes first. If Excel has the old one locked, nothing is replaced.
FILES = {"plan.xlsx": workbook, "map.html": map_page, "plan.json": plan_json}


def check_writable(out: Path, date: datetime.date) -> None:
    """Raise as `publish` would for a folder that cannot take files, but create nothing."""
    folder = out / date.isoformat()
    try:
        existing = next((path for path in (folder, *folder.parents) if path.exists()), folder)
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise _cannot_write(folder, error) from error


def published_files(out: Path, date: datetime.date) -> list[Path]:
    return [out / date.isoformat() / name for name in FILES]


def publish(plan: Plan, out: Path, commit: Callable[[], object] = lambda: None) -> list[Path]:
    """Write the plan under `out`, in a folder named for its date, and return the files' paths.

    `commit` is called once all are on disk, and before any replaces an earlier plan's.
    """
    folder = out / plan.day.date.isoformat()
    try:
        contents = {folder / name: render(plan) for name, render in FILES.items()}
        folder.mkdir(parents=True, exist_ok=True)
        replace_when_all_are_written(contents, commit)
    except OSError as error:
        raise _cannot_write(folder, error) from error
    return list(contents)


def _cannot_write(folder: Path, error: OSError) -> DispatchError:
    return DispatchError(f"Cannot write the plan to {folder}: {error.strerror or error}.")
