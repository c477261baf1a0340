"""Moves records between spreadsheets and the store."""

import contextlib
import datetime
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from dispatch.clock import utc_now
from dispatch.columns import FIRST_DATE, LAST_DATE
from dispatch.errors import BusyError, DispatchError, StoreError, require_no_rejected_rows
from dispatch.io.files.opening import find_files
from dispatch.io.reports.saving import check_new_workbook, write_new
from dispatch.store.address import parse_address
from dispatch.store.copying import PLAN_TABLES, copy_to_file
from dispatch.store.imports.applying import apply_import
from dispatch.store.imports.job import Progress
from dispatch.store.imports.report import ImportReport
from dispatch.store.imports.writer import PacedWriter
from dispatch.store.locks import IMPORT_LOCK, locked
from dispatch.store.plans import picked_up, planned_dates
from dispatch.store.reading import stored_questions
from dispatch.store.rejections import has_stray_rejections
from dispatch.store.runs import DONE, end_run, new_run
from dispatch.text.habits import STANDARD, use_habits
from dispatch.text.message import Message, join_texts
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period
from dispatch.workflows.days import input_paths
from dispatch.workflows.inbox import Inbox

_READINGS = 3  # of a file that is saved again each time
_PATIENCE_SECONDS = 1800  # for another import
_IN_A_HURRY_SECONDS = 5
_DATES_QUESTIONED = 14  # the nearest that an import has changed; each plan asks for its own


@workflow
def import_input(
    context: Context, *, strict: bool = False, date: datetime.date | None = None
) -> ImportReport:
    """Read all the spreadsheets that the settings name, and apply what they have changed.

    `date` is that of the requests in tables that have no dates.
    """
    _check_input(context, date)
    return _import(context, _progress(context), since=None, strict=strict, date=date)


def import_changes(
    context: Context,
    since: datetime.date,
    now: datetime.datetime | None = None,
    *,
    is_lenient: bool = False,
) -> ImportReport:
    """Import the spreadsheets that may have something new for the dates from `since` on.

    With `is_lenient`, a file that cannot be read is named among the report's failures. So is
    whatever stops the whole import, such as another that is at work for too long.
    """
    try:
        return _import(context, _progress(context, now), since, is_lenient=is_lenient)
    except DispatchError as error:
        if not is_lenient or isinstance(error, StoreError):
            raise
        return ImportReport(context.settings.sync, failures=[error.message])


@workflow
def preview_import(
    context: Context, *, strict: bool = False, date: datetime.date | None = None
) -> ImportReport:
    """Return what an import would do, by doing it to a copy of the store."""
    _check_input(context, date)
    with trial_import(context, since=None, strict=strict, date=date) as (_, report):
        return report


def _check_input(context: Context, date: datetime.date | None) -> None:
    find_files(input_paths(context.settings))
    if date and not FIRST_DATE <= date <= LAST_DATE:
        code = "{cell} is not between {low} and {high}."
        raise DispatchError(code, cell=date, low=FIRST_DATE, high=LAST_DATE)


@contextlib.contextmanager
def trial_import(
    context: Context,
    since: datetime.date | None,
    *,
    strict: bool = False,
    now: datetime.datetime | None = None,
    date: datetime.date | None = None,
    stand_ins: Mapping[Path, Path] | None = None,
) -> Iterator[tuple[Context, ImportReport]]:
    """Give the context of a throwaway copy of the store, and the report of an import into it.

    `stand_ins` are as for an `Inbox`.
    """
    file = parse_address(context.settings.store, context.folder).file
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "trial.db")
        trial = replace(context, open_stores={}).with_settings(db=str(copy))
        if exists := not file or file.exists():
            copy_to_file(context.store(), copy, may_omit=PLAN_TABLES)
        progress = _progress(context if exists else trial, now)
        report = _import(
            trial,
            progress,
            since,
            strict=strict,
            is_lenient=bool(since),
            date=date,
            stand_ins=stand_ins,
        )
        yield trial, report


def _import(
    context: Context,
    progress: Progress,
    since: datetime.date | None,
    *,
    strict: bool = False,
    is_lenient: bool = False,
    date: datetime.date | None = None,
    stand_ins: Mapping[Path, Path] | None = None,
) -> ImportReport:
    """Read the files, and then apply them under a lock, if they are still as they were read."""
    store = context.store()
    is_hurried = is_lenient and context.actor != "scheduler"
    patience = _IN_A_HURRY_SECONDS if is_hurried else _PATIENCE_SECONDS
    for _ in range(_READINGS):
        inbox = Inbox(context, is_lenient=is_lenient, stand_ins=stand_ins)
        inbox.read(since, date)
        report = inbox.new_report()
        report.alerts = list(dict.fromkeys(e.text for batch in inbox.batches for e in batch.alerts))
        if date and not any(each.has_undated and each.given_date == date for each in inbox.batches):
            note = Message("No row took {date}, as each has its date already.", {"date": date})
            report.notes.setdefault(None, []).append(note)
        if strict:
            require_no_rejected_rows(report.rejected)
        departed = inbox.departed(since or progress.today)
        with store.reading() as session:
            if not (inbox.batches or departed or has_stray_rejections(session, inbox.present)):
                return report
        with locked(store, IMPORT_LOCK, patience, context.monitor.stop):
            if inbox.is_as_read():
                _apply(context, inbox, departed, progress, report)
                return report
    raise BusyError("A spreadsheet is saved again and again; nothing was imported. Try later.")


def _apply(
    context: Context, inbox: Inbox, departed: set[str], progress: Progress, report: ImportReport
) -> None:
    store, run, settings = context.store(), new_run("import"), context.settings
    writer = PacedWriter(store, context.author)
    try:
        with writer:
            apply_import(writer, inbox.batches, inbox.sources, departed, progress, report)
            if report.has_changes:
                with use_habits(STANDARD):
                    writer.session.add(end_run(run, DONE, *report.describe()))
    except (DispatchError, KeyboardInterrupt, MemoryError) as error:
        if not writer.has_committed:
            raise
        cause = error.message if isinstance(error, DispatchError) else Message("It was cut off.")
        code = "{cause} A part of this large import is stored; run dispatch import to finish it."
        raise DispatchError(code, cause=cause) from error
    nearest = sorted(
        report.dates, key=lambda date: (date < progress.today, abs(date - progress.today))
    )
    with contextlib.suppress(DispatchError), store.reading() as session:
        dates = sorted(nearest[:_DATES_QUESTIONED])
        for date, questions in stored_questions(session, dates, settings.open_days).items():
            report.questions += [join_texts([str(date), each], ": ") for each in questions]


def _progress(context: Context, now: datetime.datetime | None = None) -> Progress:
    today, now = context.settings.today, now or context.settings.local(utc_now())
    with context.store(create=True).reading() as session:
        return Progress(today, now, planned_dates(session, before=today), picked_up(session, now))


@workflow
def export_store(context: Context, file: Path, period: Period, *, force: bool) -> dict[str, int]:
    """Write the store's records to a workbook, and return how many rows each table has."""
    from dispatch.store.export import export_workbook  # openpyxl is slow to load

    file = context.folder / file
    check_new_workbook(file, may_exist=force, remedy=", or give --force")
    content, counts = export_workbook(context.store(), *period)
    write_new(file, content)
    return counts
