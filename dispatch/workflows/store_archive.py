"""Days read from the store, with every version of their plans kept in it."""

import contextlib
import datetime
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from sqlmodel import col, select

from dispatch.clock import MINUTES_PER_DAY, utc_now
from dispatch.errors import BusyError, DispatchError, StoreError
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.typed import is_typed
from dispatch.io.reports import published_plans
from dispatch.io.reports.saving import remove_drafts
from dispatch.io.reports.text.summary import summarize
from dispatch.model import Day, Plan, RejectedRow
from dispatch.model.call import Notification
from dispatch.model.closing import Closing
from dispatch.model.submission import Submission
from dispatch.planning.last_night import LateReturns
from dispatch.store import plans
from dispatch.store.actuals.closings import load_closings, save_closing
from dispatch.store.actuals.notifications import load_notifications, save_notifications
from dispatch.store.desk.submissions import load_submissions, settle
from dispatch.store.imports.alerts import alerts_on
from dispatch.store.imports.report import ImportReport
from dispatch.store.imports.sources import import_notes
from dispatch.store.locks import locked
from dispatch.store.reading import (
    TABLE_LABEL,
    StoredDay,
    known_ids,
    request_sources,
    stored_places,
)
from dispatch.store.runs import DONE, begin_run, end_run, new_run, recording_failure
from dispatch.store.tables import StoredPlan
from dispatch.store.typed_places import add_typed_places
from dispatch.text.habits import STANDARD, use_habits
from dispatch.text.message import Message, tr
from dispatch.text.wording import listed
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.workflows.archive import (
    Archive,
    LatestVersion,
    MailingBusyError,
    OvertakenError,
    UnpublishedError,
)
from dispatch.workflows.calls.untold import untold_revision
from dispatch.workflows.importing import import_changes
from dispatch.workflows.maps import open_geocoder

_MAIL_LOCK = datetime.date(1, 1, 3)  # in place of a date, as the scheduler's lock is


class StoreArchive(Archive):
    """An archive in SQLite or Postgres. Saving needs `locking` and `logging_run` to be in force.

    If the date's files hold a later version than the store, as after a restore, that is its latest.
    """

    replans_with_recent_km = True

    @contextlib.contextmanager
    def locking(self, patience: float = 0) -> Iterator[None]:
        """Keep others from planning the date. Raises `BusyError` if one is at it for too long."""
        stop = self.context.monitor.stop
        with locked(self.context.store(), self.date, patience, stop) as self._lock:
            yield

    @contextlib.contextmanager
    def updating(self, replan_at: datetime.datetime | None = None) -> Iterator[Sequence[str]]:
        """Lock the date, import the spreadsheets of the settings, and give the notes on them."""
        context, settings = self.context, self.context.settings
        context.store(create=bool(settings.input))
        with self.locking(context.patience if replan_at else 0):
            report, since = ImportReport(settings.sync), min(self.date, settings.today)
            if settings.input:
                report = import_changes(context, since, replan_at, is_lenient=bool(replan_at))
            try:
                yield self.notes(report)
            except DispatchError as error:
                if not report.has_changes or isinstance(error, UnpublishedError):
                    raise
                code = "{cause} The spreadsheets' changes were imported all the same."
                raise DispatchError(code, cause=error.message) from error

    def notes(self, report: ImportReport) -> list[str]:
        """Return what the date's next plan must say of its input, which was just imported."""
        with self.context.store().reading() as session:
            notes = import_notes(session, self.date, report.present)
        return [*self._note_on_newer_files(), *report.notes_for(self.date), *notes]

    @contextlib.contextmanager
    def logging_run(self) -> Iterator[None]:
        """Add a row to `runs`, and record in it a failure of the block."""
        self._run = new_run("plan", self.date)
        begin_run(self.context.store(), self._run)
        with recording_failure(self.context.store(), self._run):
            yield

    def read_input_day(self) -> Day:
        """Return the day as the store has it."""
        settings = self.context.settings
        with self.context.store().reading() as session:
            rows = StoredDay(session, self.date, settings.open_days, inputs=settings.input)
        return rows.read(self._geocoder)

    def read_alerts(self) -> list[str]:
        """Return the alerts of the imported files that bear on the date."""
        with self.context.store().reading() as session:
            return alerts_on(session, self.date, self.context.settings.input)

    def reread_day(self) -> Day | None:
        """Return the day as the store has it, or None if the store cannot say just now."""
        with contextlib.suppress(DispatchError):
            return self.read_day()
        return None

    def late_returns(self) -> LateReturns | None:
        """Return them without loading a plan that has none, as the scheduler asks each minute."""
        with self.context.store().reading() as session:
            is_planned = bool(plans.latest_plan(session, self.date))
            has_any = plans.has_vehicles_out(session, self.date, MINUTES_PER_DAY)
        if has_any or self.newer_in_files():
            return super().late_returns()
        return {} if is_planned else None

    def read_places(self) -> Places:
        """Return the stored places."""
        with self.context.store().reading() as session:
            return stored_places(session, self._geocoder)

    def read_sources(self) -> Mapping[str, str]:
        """Return where each of the date's requests was booked."""
        with self.context.store().reading() as session:
            return request_sources(session, self.date)

    def settled_ids(self, plan: Plan) -> Container[str]:
        """Return the plan's ids that the store has. A first release's plan may have others."""
        with self.context.store().reading() as session:
            return known_ids(session, self.date, [each.id for each in plan.day.requests])

    def may_hide_a_record(self, row: RejectedRow) -> bool:
        """Return whether it is a stored row. A sheet's bad row leaves its record as it was."""
        return row.file.startswith(TABLE_LABEL)

    def recent_km(self, first: datetime.date, last: datetime.date) -> dict[str, float]:
        """Return each vehicle's kilometres in the period's stored plans."""
        with self.context.store().reading() as session:
            return plans.recent_km(session, first, last)

    def latest_version(self) -> LatestVersion:
        """Return the latest version. The store keeps every one."""
        if newer := self.newer_in_files():
            return LatestVersion(newer, is_held=True, is_kept=True)
        with self.context.store().reading() as session:
            is_held = plans.is_held(session, self.date)
        return LatestVersion(self._stored_version(), is_held, is_kept=True)

    def newer_in_files(self) -> int | None:
        """Return the latest version in the date's files, if the store does not have it."""
        newest = published_plans.newest_version(self.context.settings.out, self.date)
        return newest if self.write and newest and newest > self._stored_version() else None

    def load(self, version: int | None = None) -> Plan | None:
        """Return that version or else the latest, or None if the date has no plan."""
        newer = self.newer_in_files()
        if newer and (version or newer) > self._stored_version():
            with contextlib.suppress(DispatchError):  # the store's is better than none
                out = self.context.settings.out
                return published_plans.published_plan(out, self.date, version or newer)
        with self.context.store().reading() as session:
            if not plans.latest_plan(session, self.date):
                return None
            return plans.load_plan(session, plans.find_plan(session, self.date, version))

    def load_in_full(self, version: int | None = None) -> Plan | None:
        """Return that version or else the latest. A stored plan is always in full."""
        plan = self.load(version)
        if plan and plan.version and plan.version > self._stored_version():
            return super().load_earlier(plan.version) or plan
        return plan

    def load_earlier(self, version: int) -> Plan | None:
        """Return a stored version, or one that only the files have kept across a restore."""
        with self.context.store().reading() as session:
            query = select(StoredPlan).filter_by(date=self.date, version=version)
            if stored := session.exec(query).first():
                return plans.load_plan(session, stored)
        return super().load_earlier(version)

    def first_held_version(self) -> int | None:
        """Return the first that was mailed, made at night, or followed by a list of changes."""
        with self.context.store().reading() as session:
            versions = plans.list_plans(session, self.date, self.date)
        held = [e.version for e in versions if e.mailed_at or e.made_by == "scheduler"]
        return min([*held, *(e.version - 1 for e in versions if e.revision)], default=None)

    def planned_from(self) -> list[datetime.date]:
        """Return those in the store."""
        dates = select(col(StoredPlan.date)).where(StoredPlan.date >= self.date).distinct()
        with self.context.store().reading() as session:
            return sorted(session.exec(dates))

    def notifications(self) -> list[Notification]:
        """Return the stored ones."""
        with self.context.store().reading() as session:
            return load_notifications(session, self.date)

    def add_notifications(
        self, added: Sequence[Notification], replacing: Sequence[Notification] = ()
    ) -> None:
        """Store them."""
        with self.context.store().writing() as session:
            save_notifications(session, self.date, added, replacing)

    @contextlib.contextmanager
    def mailing_alone(self, patience: float) -> Iterator[None]:
        """Hold a lock of the store's."""
        lock = locked(self.context.store(), _MAIL_LOCK, patience, self.context.monitor.stop)
        with contextlib.ExitStack() as stack:
            try:
                stack.enter_context(lock)
            except BusyError:
                raise MailingBusyError from None
            yield

    def show_untold(self) -> None:
        """Write the latest plan's files again, unless somebody is planning the date."""
        out = self.context.settings.out
        with contextlib.suppress(BusyError), self.locking():
            shown = published_plans.latest_version(out, self.date)
            if shown == (self._stored_version(), True) and (plan := self.load()):
                self.write_files(plan)

    def closings(self) -> list[Closing]:
        """Return the stored ones."""
        with self.context.store().reading() as session:
            return load_closings(session, self.date)

    def submissions(self) -> list[Submission]:
        """Return the stored ones."""
        with self.context.store().reading() as session:
            return load_submissions(session, date=self.date)

    def add_closing(self, closing: Closing) -> None:
        """Store it. The reports that it has taken in no longer wait."""
        with self.context.store().writing() as session:
            save_closing(session, self.date, closing)
            for each in load_submissions(session, date=self.date, state="waiting"):
                if not each.is_about_booking:
                    settle(session, each.number, "noted", closing.made_by)

    def save(self, plan: Plan) -> list[Path]:
        """Draft the files, store the plan, and only then replace the old files."""
        self._lock.renew()
        self._is_stored = False
        if not self.write:
            self._store(plan)
            return []
        try:
            return self.write_files(plan, lambda: self._store(plan))
        except DispatchError as error:
            if not self._is_stored:
                raise
            raise UnpublishedError(plan, error.message) from error

    def write_files(self, plan: Plan, commit: Callable[[], None] = lambda: None) -> list[Path]:
        """Write a stored plan's files, and note when that was first done."""
        from dispatch.io.reports.publish import publish  # its libraries are slow to load

        store, out = self.context.store(), self.context.settings.out
        remove_drafts(out / str(self.date))
        if self.newer_in_files():
            published_plans.keep_version(out, self.date)
        is_latest = (plan.version or 1) >= self._stored_version()
        untold = untold_revision(self, plan) if is_latest else None
        files = publish(plan, out, self.context.settings.presentation, commit, untold)
        # All is done, so this is no failure: the scheduler would only write the files again.
        with contextlib.suppress(StoreError):
            with store.reading() as session:
                is_first = plans.find_plan(session, self.date, plan.version).published_at is None
            if is_first:
                with store.writing() as session:
                    plans.find_plan(session, self.date, plan.version).published_at = utc_now()
        return files

    @cached_property
    def _geocoder(self) -> Geocoder | None:
        return open_geocoder(self.context)

    def _stored_version(self) -> int:
        with self.context.store().reading() as session:
            latest = plans.latest_plan(session, self.date)
        return latest.version if latest else 0

    def _note_on_newer_files(self) -> list[str]:
        if not (newer := self.newer_in_files()):
            return []
        notes = [
            tr(
                "The files held version {number}, which is newer than the store, as after a "
                "restore. It is kept in {folder}.",
                number=newer,
                folder=published_plans.earlier_folder(self.context.settings.out, self.date),
            )
        ]
        ids = [each.id for each in plan.day.requests] if (plan := self.load()) else []
        known = self.settled_ids(plan) if plan else ()
        if lost := listed([id for id in ids if id not in known], most=30):
            notes.append(
                tr("The store lacks these of its requests; book them again: {ids}.", ids=lost)
            )
        return list(notes)

    def _store(self, plan: Plan) -> None:
        # For the addresses that came by SQL, which no import or command has stored.
        typed = [*filter(is_typed, replace(plan.day, passed=()).places)]
        with self.context.store().writing(self.context.author if typed else None) as session:
            add_typed_places(session, typed)
            latest = plans.latest_plan(session, self.date)
            if latest and latest.version >= (plan.version or 1):  # a restart had freed the lock
                raise OvertakenError(self.date)
            stored = plans.save_plan(session, plan, self.context.actor, self._run)
            stored.author = self.context.author
            logged = replace(plan, day=replace(plan.day, alerts=()))  # status quotes the log's top
            with use_habits(STANDARD):
                session.merge(end_run(self._run, DONE, *summarize(logged, [])))
        self._is_stored = True


def describe_newer_files(date: datetime.date, version: int) -> Message:
    """Return why a date is left alone, and what to do."""
    return tr(
        "The files of {date} hold version {number}, which is newer than the store, as after a "
        "restore. Run dispatch replan --date {date}, which lists what the store lacks.",
        date=date,
        number=version,
    )
