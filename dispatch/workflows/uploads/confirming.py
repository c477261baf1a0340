"""Moves the uploads into the input and imports them; and says what a first plan still lacks."""

import contextlib
import datetime
import os
import shutil
import uuid
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa

from dispatch.columns import FIRST_DATE, PLACES, REQUESTS, VEHICLES
from dispatch.errors import DispatchError, file_error
from dispatch.io.reports.saving import replace_file, write_new
from dispatch.store.imports.report import ImportReport
from dispatch.store.reading import booked_by_date
from dispatch.store.tables import METADATA
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.importing import import_input
from dispatch.workflows.uploads.reviewing import ImportChoices, Selection, for_importing
from dispatch.workflows.uploads.trays import Tray

_AHEAD = datetime.timedelta(days=366)  # as a series may have no end


class Holdings(NamedTuple):
    """How many records of each kind the store has."""

    requests: int
    vehicles: int
    places: int

    @property
    def can_plan(self) -> bool:
        """Whether there is anything to plan, and anything to plan with."""
        return bool(self.requests and self.vehicles)


@workflow
def confirm_import(
    context: Context, tray: Tray, selection: Selection, choices: ImportChoices
) -> ImportReport:
    """Keep the uploads, and import all the files. After a failure, they are as before."""
    with _saving(selection.uploads):
        importing = for_importing(context, selection, choices)
        report = import_input(importing, strict=context.settings.strict, date=choices.date)
    tray.discard()
    if report.synced != context.settings.sync:
        # Files that were read with another setting would count as not imported.
        with contextlib.suppress(DispatchError):
            import_input(for_importing(context, selection, ImportChoices()))
    return report


@workflow
def count_holdings(context: Context) -> Holdings:
    """Return what the store holds."""
    tables = (METADATA.tables[each.name] for each in (REQUESTS, VEHICLES, PLACES))
    counts = (sa.select(sa.func.count()).select_from(each).scalar_subquery() for each in tables)
    with context.store().reading() as session:
        return Holdings(*session.connection().execute(sa.select(*counts)).one())


@workflow
def nearest_date(context: Context, changed: Collection[datetime.date]) -> datetime.date | None:
    """Return the date with requests to go on to: a changed one first, and one to come first."""
    today, open_days = context.settings.today, context.settings.open_days
    with context.store().reading() as session:
        dates = booked_by_date(session, FIRST_DATE, max([today + _AHEAD, *changed]), open_days)
    return min(dates, key=lambda d: (d not in changed, d < today, abs(d - today)), default=None)


@contextlib.contextmanager
def _saving(uploads: Mapping[Path, Path]) -> Iterator[None]:
    """Save each upload at its path, and put the earlier files back if the block fails."""
    with contextlib.ExitStack() as stack:
        for target, upload in uploads.items():
            stack.enter_context(_saving_one(upload, target.resolve()))  # a link stays one
        yield


@contextlib.contextmanager
def _saving_one(upload: Path, target: Path) -> Iterator[None]:
    spare = target.with_name(f".{target.name}.{uuid.uuid4().hex}.part")  # which no import reads
    try:
        if existed := target.exists():
            shutil.copy2(target, spare)
        write_new(target, upload.read_bytes())
    except (OSError, DispatchError) as error:
        spare.unlink(missing_ok=True)
        if isinstance(error, OSError):
            raise file_error("write", target.name, error) from error
        raise
    with contextlib.suppress(OSError):  # some network shares have neither
        # The file saved last counts, so it must be as old as it was in the preview.
        os.utime(target, ns=(upload.stat().st_mtime_ns,) * 2)
        if existed:
            shutil.copymode(spare, target)
    try:
        yield
    except BaseException:
        if existed:
            replace_file(spare, target)
        else:
            target.unlink()
        raise
    with contextlib.suppress(OSError):
        spare.unlink()
