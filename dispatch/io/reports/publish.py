"""A plan's files, in the folder of its date."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from dispatch.errors import DispatchError
from dispatch.io.reports.calendar_updates import read_calendars
from dispatch.io.reports.calendars import calendars
from dispatch.io.reports.index_page import write_index
from dispatch.io.reports.map.page import map_page
from dispatch.io.reports.pages.drivers import DRIVERS_FOLDER, driver_pages, read_driver_pages
from dispatch.io.reports.plan_json import plan_json
from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.saving import check_folder, write_atomically
from dispatch.io.reports.workbook.plan_workbook import workbook
from dispatch.model import Plan, Revision

_FILES = ("plan.xlsx", "map.html", "plan.json")
_CALENDAR_FOLDER = "calendars"
_CANNOT_WRITE = "Cannot write the plan to {folder}: {cause}."


def check_writable(out: Path, date: datetime.date) -> None:
    """Raise if a date's folder cannot take files, so that no search is wasted."""
    check_folder(out / date.isoformat(), _CANNOT_WRITE)


def published_files(out: Path, date: datetime.date) -> list[Path]:
    """Return the paths of a date's workbook, map and plan.json."""
    return [out / date.isoformat() / name for name in _FILES]


def publish(
    plan: Plan,
    out: Path,
    presentation: Presentation,
    commit: Callable[[], object] = lambda: None,
    untold: Revision | None = None,
    with_json: bool = True,
) -> list[Path]:
    """Write the plan under `out`, in a folder named for its date, and return what was written.

    `commit` is called once all are on disk, and before any replaces an earlier plan's. Then
    plan.json goes first: without a store it is the plan, and the other files only show it.
    The workbook and the map list the changes in `untold`, if it is given, in place of the plan's.
    The drivers' pages mark both. Leave plan.json out if the plan was read from it.
    """
    workbook_file, map_file, json_file = published_files(out, plan.day.date)
    calendar_folder = workbook_file.with_name(_CALENDAR_FOLDER)
    drivers_folder = workbook_file.with_name(DRIVERS_FOLDER)
    try:
        shown = replace(plan, revision=untold or plan.revision)
        contents = {json_file: plan_json(plan)} if with_json else {}
        contents[workbook_file] = workbook(shown)
        contents[map_file] = map_page(shown, presentation)
        earlier = read_calendars(calendar_folder)
        for name, content in calendars(plan, presentation.timezone, earlier).items():
            contents[calendar_folder / name] = content
        for name, content in driver_pages(plan, read_driver_pages(drivers_folder), untold).items():
            contents[drivers_folder / name] = content
        for folder in (calendar_folder, drivers_folder):
            folder.mkdir(parents=True, exist_ok=True)
        written = write_atomically(contents, commit, may_be_locked=workbook_file)
    except OSError as error:
        cause = error.strerror or str(error)
        raise DispatchError(_CANNOT_WRITE, folder=workbook_file.parent, cause=cause) from error
    workbook_file = written[list(contents).index(workbook_file)]
    return [workbook_file, map_file, json_file, calendar_folder, drivers_folder, *write_index(out)]
