"""Looks at the clock, runs a night that is due, and tries again when it fails."""

import contextlib
import datetime
import time
from dataclasses import replace

from dispatch.errors import BusyError, DispatchError, StoppedError
from dispatch.store import runs
from dispatch.store.column_types import storable
from dispatch.store.locks import SCHEDULER_LOCK, locked
from dispatch.store.tables import StoredRun
from dispatch.text.habits import use_habits
from dispatch.text.language import use_language
from dispatch.text.message import in_standard_habits
from dispatch.workflows.calls.mailing import requesters_server
from dispatch.workflows.checking.answers import with_saved_answers
from dispatch.workflows.context import Context, Listener
from dispatch.workflows.night.attempt import NightAttempt
from dispatch.workflows.night.due import latest_night
from dispatch.workflows.night.journal import Journal
from dispatch.workflows.night.mail import Mailer

FAILURES_BEFORE_ALERT = 3

_POLL_SECONDS = 60  # between queries of the store, once the night's work is done
_LONGEST_WAIT_SECONDS = 900


class NightRunner:
    """Runs each night's work when it is due, however often it is asked.

    Attributes:
        failures: The attempts of this night that have failed in a row.
        has_run: Whether anything has been due yet.
    """

    def __init__(self, context: Context, log: Listener) -> None:
        self._context, self._settings = replace(context, actor="scheduler"), context.settings
        _ = self._settings.search_options  # so that a wrong option fails now, not at night
        self._mailer = Mailer(self._settings) if self._settings.mail_to else None
        if self._settings.notify_requesters:
            requesters_server(self._settings)  # likewise
        self._journal, self._log = Journal.load(context.folder), log
        self._night: datetime.date | None = None
        self._not_before = self._wait = 0.0
        self.failures, self.has_run = 0, False

    def tick(self, now: datetime.datetime) -> None:
        """Do what is due, unless it is too soon to ask again. A failure is logged, not raised."""
        now = self._settings.local(now)
        if (night := latest_night(now, self._settings)) != self._night:
            self._night, self._not_before, self.failures = night, 0.0, 0
        if time.monotonic() < self._not_before:
            return
        run = runs.new_run("nightly", night)
        self._context.open_stores.clear()  # it may have been restored or upgraded since
        with contextlib.suppress(DispatchError):  # the file may be in the middle of an edit
            self._context = with_saved_answers(self._context)
        with use_language(self._context.language), use_habits(self._settings.habits):
            try:
                self._attempt(now, run)
            except StoppedError:
                self._record(runs.end_run(run, runs.STOPPED))
            except Exception as error:
                self._fail(run, night, runs.describe_failure(error))
            else:
                self.failures, self._wait = 0, _POLL_SECONDS
        self._not_before = time.monotonic() + self._wait

    def _attempt(self, now: datetime.datetime, run: StoredRun) -> None:
        def log(line: str) -> None:
            run.log += f"{in_standard_habits(line)}\n"
            self._log(line)

        store = self._context.store(create=True)
        self._journal.move_to(store)
        attempt = NightAttempt(self._context, now, self._mailer, self._journal, log)
        try:
            if attempt.is_due():
                with locked(store, SCHEDULER_LOCK):
                    if attempt.is_due():  # unless another scheduler has just done it
                        self._run(attempt, run, latest_night(now, self._settings))
        except BusyError:
            self.has_run = True
            self._log("Another scheduler is at work on this night.")

    def _run(self, attempt: NightAttempt, run: StoredRun, night: datetime.date) -> None:
        store = self._context.store()
        with store.reading() as session:
            is_repeat = runs.has_succeeded(session, night)
        self.has_run = True
        runs.begin_run(store, run)
        dates = attempt.run(despite_failed_import=self.failures + 1 >= FAILURES_BEFORE_ALERT)
        attempt.tell_if_tomorrow_is_empty(dates, by_mail=not is_repeat)
        attempt.tell_of_new_alerts()
        runs.save_run(store, runs.end_run(run, runs.DONE))

    def _fail(self, run: StoredRun, night: datetime.date, cause: str) -> None:
        self.failures += 1
        first = self._settings.retry_seconds
        self._wait = first if self.failures == 1 else min(2 * self._wait, _LONGEST_WAIT_SECONDS)
        self._log(f"Attempt {self.failures} failed: {cause}")
        self._record(runs.end_run(run, runs.FAILED, cause))
        if self.failures >= FAILURES_BEFORE_ALERT and self._journal.failure_told != night:
            self._mail_failure(night, cause)

    def _record(self, run: StoredRun) -> None:
        run.log = storable(run.log)
        self._journal.add(run)
        with contextlib.suppress(Exception):  # it stays in the journal until the store is back
            self._journal.move_to(self._context.store())

    def _mail_failure(self, night: datetime.date, cause: str) -> None:
        if not self._mailer:
            return
        lines = [f"The run of {night} has failed {self.failures} times:", "", *cause.splitlines()]
        advice = "dispatch status shows which days are planned. This is tonight's only warning."
        try:
            self._mailer.send_notice(f"The run of {night} failed", [*lines, "", advice])
        except DispatchError as error:
            self._log(f"Nobody could be told: {error}")
        else:
            self._journal.note_failure_told(night)
