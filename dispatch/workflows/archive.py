"""Where one date's requests come from, and where its plans are kept: the store, or files."""

import contextlib
import copy
import datetime
from abc import ABC, abstractmethod
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Self

from dispatch.errors import DispatchError
from dispatch.io.files.opening import list_files, without_empty_folders
from dispatch.io.records.places.known import Places
from dispatch.io.reports.published_details import published_plan_in_full
from dispatch.model import Day, Plan, RejectedRow
from dispatch.model.call import Notification
from dispatch.model.closing import Closing, in_force
from dispatch.model.submission import Submission
from dispatch.planning.clock_change import with_clock_change
from dispatch.planning.last_night import LateReturns, late_returns, with_vehicles_still_out
from dispatch.workflows.context import Context
from dispatch.workflows.dates import find_clock_change


class LatestVersion(NamedTuple):
    """A date's latest plan.

    Attributes:
        number: Used only if it is kept, or a replan follows it.
        is_held: Whether people may have been given it, so that changes to it must be listed.
        is_kept: Whether saving a new plan keeps this one.
    """

    number: int
    is_held: bool
    is_kept: bool


class OvertakenError(DispatchError):
    """Another process saved a plan of the date while this one was being made."""

    def __init__(self, date: datetime.date) -> None:
        super().__init__("Another process planned {date} in the meantime.", date=date)


class MailingBusyError(DispatchError):
    """Another process has been mailing requesters for too long to wait for it."""

    def __init__(self) -> None:
        super().__init__("Another process is still mailing requesters.")


class UnpublishedError(DispatchError):
    """The plan is stored, so it has taken effect, but its files could not be written."""

    def __init__(self, plan: Plan, cause: str) -> None:
        code = (
            "{cause} Version {version} is stored; dispatch report --date {date} writes its files."
        )
        super().__init__(code, cause=cause, version=plan.version, date=plan.day.date)
        self.plan = plan


class Archive(ABC):
    """One date's input and plans. Without `write`, no files are written."""

    replans_with_recent_km = False  # whether a replan's vehicles get their `recent_km`

    def __init__(self, context: Context, date: datetime.date, *, write: bool = True) -> None:
        self.context, self.date, self.write = context, date, write

    def updating(
        self, replan_at: datetime.datetime | None = None
    ) -> contextlib.AbstractContextManager[Sequence[str]]:
        """Lock the date and import its input, if this is a store; and give the import's notes.

        A replan, whose moment is `replan_at`, waits for the lock and is stopped by no bad file.
        """
        return contextlib.nullcontext(())

    def logging_run(self) -> contextlib.AbstractContextManager[None]:
        """Record the making of a plan, and how it ends."""
        return contextlib.nullcontext()

    def neighbour(self, days: int) -> Self | None:
        """Return the archive of the date so many days later, or None beyond the calendar."""
        other = copy.copy(self)  # which shares the spreadsheets, if they have been read
        try:
            other.date += datetime.timedelta(days)
        except OverflowError:
            return None
        return other

    @abstractmethod
    def read_input_day(self) -> Day:
        """Return the day's requests and fleet as they now stand."""

    def read_day(self) -> Day:
        """Return the day as it is to be planned."""
        return self.completed(self.read_input_day())

    def completed(self, day: Day) -> Day:
        """Return the day with what no input says: the vehicles still out, and a clock change."""
        day = with_vehicles_still_out(day, self.last_night() or {})
        return with_clock_change(day, find_clock_change(self.context, self.date))

    def last_night(self) -> LateReturns | None:
        """Return the previous date's `late_returns`."""
        return previous.late_returns() if (previous := self.neighbour(-1)) else None

    def late_returns(self) -> LateReturns | None:
        """Return when the latest plan's vehicles are back after midnight, or None without one."""
        return late_returns(plan) if (plan := self.load_unless_damaged()) else None

    def reread_day(self) -> Day | None:
        """Return the day again, if that is quick and could show a change."""
        return None

    @abstractmethod
    def read_places(self) -> Places:
        """Return all the places that the office knows."""

    def read_sources(self) -> Mapping[str, str]:
        """Return where each of the date's requests was booked, by its id, if that is known."""
        return {}

    def settled_ids(self, plan: Plan) -> Container[str]:
        """Return the ids of a plan that stand for one request for life, and pass to no other."""
        return ()

    def may_hide_a_record(self, row: RejectedRow) -> bool:
        """Return whether a request or a vehicle can be missing from the day because of this row."""
        return True

    def input_files(self) -> dict[Path, tuple[int, int]]:
        """Return when each spreadsheet was saved, and its size."""
        with contextlib.suppress(DispatchError, OSError):
            files = list_files(without_empty_folders(self.context.settings.input))
            return {file: ((status := file.stat()).st_mtime_ns, status.st_size) for file in files}
        return {}

    @abstractmethod
    def recent_km(self, first: datetime.date, last: datetime.date) -> dict[str, float]:
        """Return each vehicle's kilometres in the latest plans of a period."""

    @abstractmethod
    def latest_version(self) -> LatestVersion:
        """Return the number and the kind of the date's latest plan."""

    @abstractmethod
    def load(self, version: int | None = None) -> Plan | None:
        """Return that version or else the latest, or None if the date has no plan."""

    def load_unless_damaged(self) -> Plan | None:
        """Return the latest plan, or None if it is damaged and an earlier one may replace it."""
        return self.load()

    @abstractmethod
    def load_in_full(self, version: int | None = None) -> Plan | None:
        """Return what `load` does, with the flags and the remedies even if it is from a file."""

    def load_earlier(self, version: int) -> Plan | None:
        """Return a version in full from the date's files, or None if it is lost or damaged."""
        with contextlib.suppress(DispatchError):
            return published_plan_in_full(self.context.settings.out, self.date, version)
        return None

    @abstractmethod
    def first_held_version(self) -> int | None:
        """Return the first version that people held, if that is known before another is saved."""

    @abstractmethod
    def planned_from(self) -> list[datetime.date]:
        """Return the dates that have a plan, from this one on and in order."""

    @abstractmethod
    def notifications(self) -> list[Notification]:
        """Return the calls and the mail about the date, in the order in which they were made."""

    @abstractmethod
    def add_notifications(
        self, added: Sequence[Notification], replacing: Sequence[Notification] = ()
    ) -> None:
        """Keep notifications, and drop others at the same moment. The plan is then held."""

    @abstractmethod
    def mailing_alone(self, patience: float) -> contextlib.AbstractContextManager[object]:
        """Keep others from mailing the office's requesters. Raises if one is at it for too long."""

    @abstractmethod
    def show_untold(self) -> None:
        """Bring the list of changes in the latest plan's files up to date."""

    @abstractmethod
    def closings(self) -> list[Closing]:
        """Return the date's closings, corrections and reopenings, in order."""

    def submissions(self) -> list[Submission]:
        """Return what staff and drivers have sent in about the date. Only a store has any."""
        return []

    def is_closed(self) -> bool:
        """Return whether the date is closed, and has not been reopened."""
        return bool(in_force(self.closings()))

    @abstractmethod
    def add_closing(self, closing: Closing) -> None:
        """Keep a closing of the date, or a correction."""

    @abstractmethod
    def save(self, plan: Plan) -> list[Path]:
        """Keep the plan as the date's latest, and return the files that were written."""
