"""Finds and removes personal data in one date's folder of reports."""

import contextlib
import datetime
import json
import re
from collections.abc import Iterator
from pathlib import Path

from icalendar import Calendar

from dispatch.errors import DispatchError, file_error
from dispatch.identity.personal.erasure import Erasure
from dispatch.identity.personal.mentions import GONE
from dispatch.identity.personal.plan_data import PlanEraser, survey_plan
from dispatch.identity.personal.survey import Survey
from dispatch.io.plan_codec import PlainData
from dispatch.io.reports.calendar_updates import read_calendars
from dispatch.io.reports.pages.drivers import DRIVERS_FOLDER, read_driver_pages
from dispatch.io.reports.plan_json import plan_from_json
from dispatch.io.reports.published_plans import (
    DAMAGE_ERRORS,
    earlier_folder,
    plan_file,
    published_plan,
)
from dispatch.io.reports.published_records import CLOSINGS, NOTIFICATIONS
from dispatch.io.reports.saving import newest_copy, write_new
from dispatch.model import Plan

# It lies in the folder from the first change until all the reports are written again.
_UNFINISHED = ".forgetting"
_RENDERED = ("plan.xlsx", "map.html")
_CALENDAR_TEXTS = ("summary", "location", "description", "x-wr-calname")
_FOLD = re.compile(r"\r?\n[ \t]")


def folder_dates(out: Path) -> set[datetime.date]:
    """Return the dates that have a folder, even one without a plan.json."""
    dates = set()
    for folder in out.glob("????-??-??/"):
        with contextlib.suppress(ValueError):
            dates.add(datetime.date.fromisoformat(folder.name))
    return dates


class DateFolder:
    """A date's files.

    Attributes:
        documents: Each version's plan.json that can be read, by its file, the latest first.
    """

    def __init__(self, out: Path, date: datetime.date) -> None:
        self.date, self.path, self._out = date, out / str(date), out
        self._latest, self.closings = plan_file(out, date), self.path / CLOSINGS
        earlier = earlier_folder(out, date).glob("plan-*.json")
        files = [self._latest, *sorted(earlier, key=lambda f: (len(f.name), f.name), reverse=True)]
        self.documents = {file: document for file in files if (document := _read_plan(file, date))}

    @property
    def document(self) -> PlainData | None:
        """Its plan.json, unless that is missing or damaged."""
        return self.documents.get(self._latest)

    @property
    def is_unfinished(self) -> bool:
        """Whether its workbook and its pages may hold more than its plan does."""
        workbook = self.path / "plan.xlsx"
        return (self.path / _UNFINISHED).exists() or newest_copy(workbook) != workbook

    def survey(self, survey: Survey) -> None:
        """Add the people and the places of its versions."""
        for file, document in self.documents.items():
            survey_plan(survey, document, self.date, is_current=file == self._latest)

    def own_files(self, *, can_render: bool) -> set[Path]:
        """Return the files from which the personal data can be removed."""
        patterns = (*_RENDERED, "plan-new*.xlsx", "plan.json") if can_render else ()
        rendered = [file for pattern in patterns for file in self.path.glob(pattern)]
        pages = read_driver_pages(drivers := self.path / DRIVERS_FOLDER) if can_render else {}
        rendered += (drivers / f"{name}.html" for name in pages if pages[name] is not None)
        calendars = (file for file, text in self._calendar_texts() if "END:VCALENDAR" in text)
        return {*self.documents, self.closings, self.path / NOTIFICATIONS, *rendered, *calendars}

    def begin(self) -> None:
        """Note that it is being changed, so that another run finishes what this one does not."""
        if self.path.is_dir():
            write_new(self.path / _UNFINISHED, b"")

    def finish(self) -> None:
        """Note that all its files are right. Raise if an old workbook is left."""
        if newest_copy(workbook := self.path / "plan.xlsx") != workbook:
            raise DispatchError("{file} is open or locked; close it.", file=workbook)
        (self.path / _UNFINISHED).unlink(missing_ok=True)

    def erase_documents(self, erasure: Erasure) -> None:
        """Edit each version's plan.json, which keeps its figures and its layout."""
        for file, document in reversed(self.documents.items()):
            eraser = PlanEraser(erasure, self.date, document["snapshot"])
            new = eraser.erase(document)
            if eraser.has_homes and any(any(each.get("paths", ())) for each in new["routes"]):
                routes = plan_from_json(document, self.date).routes
                for route, data in zip(routes, new["routes"], strict=True):
                    data["paths"] = eraser.paths(route, data["paths"])
            if new != document:
                self.begin()
                self.documents[file] = new
                write_new(file, _plan_bytes(new))

    def erase_calendars(self, erasure: Erasure) -> None:
        """Edit the cancelled events and the titles, which are copied from one file to the next."""
        is_old, texts = erasure.is_old(self.date), [text for _, text in self._calendar_texts()]
        lines = (
            line
            for text in texts
            for line in text.splitlines()
            if line.startswith(("SUMM", "X-WR"))
        )
        if not any("STATUS:CANCELLED" in text for text in texts if is_old) and all(
            erasure.text(line, self.date) == line for line in lines
        ):
            return
        for name, calendar in read_calendars(self.path / "calendars").items():
            if self._erase_calendar(calendar, erasure):
                write_new(self.path / "calendars" / name, calendar.to_ical())

    def latest_plan(self) -> Plan | None:
        """Return the plan of its plan.json, as a replan would take it."""
        return published_plan(self._out, self.date) if self.document else None

    def _erase_calendar(self, calendar: Calendar, erasure: Erasure) -> bool:
        has_changed = False
        for part in (calendar, *calendar.events):
            is_cancelled = part.get("status") == "CANCELLED"
            for name in (each for each in _CALENDAR_TEXTS if each in part):
                new = erasure.text(old := str(part[name]), self.date)
                if is_cancelled and erasure.is_old(self.date) and "→" in old:
                    new = f"{old.partition(',')[0]}, {GONE}"  # no plan may know its places any more
                if new != old:
                    del part[name]
                    part.add(name, new)
                    has_changed = True
        return has_changed

    def _calendar_texts(self) -> Iterator[tuple[Path, str]]:
        for file in self.path.glob("calendars/*.ics"):
            with contextlib.suppress(OSError):
                text = _FOLD.sub("", file.read_bytes().decode(errors="replace"))
                yield file, text.replace("\\", "")


def _read_plan(file: Path, date: datetime.date) -> PlainData | None:
    try:
        document: PlainData = json.loads(file.read_bytes())
        plan_from_json(document, date)
        return document
    except (FileNotFoundError, NotADirectoryError, *DAMAGE_ERRORS):
        return None
    except OSError as error:
        raise file_error("read", file, error) from error


def _plan_bytes(document: PlainData) -> bytes:
    """Return it laid out as `plan_json` does, with the snapshot on one line."""
    head = {key: value for key, value in document.items() if key != "snapshot"}
    text = json.dumps(head, indent=2, ensure_ascii=False).removesuffix("\n}")
    snapshot = json.dumps(document["snapshot"], ensure_ascii=False)
    return f'{text},\n  "snapshot": {snapshot}\n}}\n'.encode(errors="backslashreplace")
