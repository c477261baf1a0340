"""Removes personal data from one date's plans, and writes its reports again."""

import contextlib
import datetime
from collections import Counter
from collections.abc import Iterator

from dispatch.identity.personal.erasure import Erasure
from dispatch.io.reports.published_details import published_plan_as_reported
from dispatch.io.reports.published_plans import saving_alone
from dispatch.io.reports.saving import remove_drafts
from dispatch.model import Plan
from dispatch.store.connection import Store
from dispatch.store.forgetting.plans import erase_plans
from dispatch.store.locks import locked
from dispatch.store.plans import list_plans, load_plan
from dispatch.workflows.calls.untold import untold_revision
from dispatch.workflows.context import Context
from dispatch.workflows.file_archive import FileArchive
from dispatch.workflows.forgetting.date_folder import DateFolder
from dispatch.workflows.forgetting.other_files import erase_file
from dispatch.workflows.store_archive import StoreArchive

PATIENCE_SECONDS = 120  # for a plan or an import that is at work


@contextlib.contextmanager
def locking(context: Context, store: Store | None, date: datetime.date) -> Iterator[None]:
    """Keep others from planning a date in the store, or from importing if it is `IMPORT_LOCK`."""
    stop = context.monitor.stop
    with locked(store, date, PATIENCE_SECONDS, stop) if store else contextlib.nullcontext():
        yield


def erase_date(
    context: Context, store: Store | None, erasure: Erasure, date: datetime.date
) -> Counter[str]:
    """Do it to a date that is locked. Return how many stored plans and folders have changed."""
    out, counts = context.settings.out, Counter[str]()
    with saving_alone(out) if out.is_dir() else contextlib.nullcontext():
        folder = DateFolder(out, date)
        remove_drafts(folder.path)
        if store:
            with store.writing() as session:
                if changed := erase_plans(session, erasure, date):
                    counts["plans"] = changed
                    folder.begin()
        if folder.closings.exists():
            counts["files"] += erase_file(folder.closings, erasure, date)
        folder.erase_calendars(erasure)
        folder.erase_documents(erasure)
        if folder.is_unfinished:
            _write_again(context, store, folder)
            folder.finish()
            counts["folders"] = 1
    return counts


def _write_again(context: Context, store: Store | None, folder: DateFolder) -> None:
    from dispatch.io.reports.publish import publish  # its libraries are slow to load

    stored = store and _stored_plan(store, folder)
    out = context.settings.out
    if plan := stored or (folder.document and published_plan_as_reported(out, folder.date)):
        archive = (StoreArchive if stored else FileArchive)(context, folder.date)
        is_latest = (plan.version or 1) >= archive.latest_version().number
        untold = untold_revision(archive, plan) if is_latest else None
        publish(plan, out, context.settings.presentation, untold=untold, with_json=bool(stored))


def _stored_plan(store: Store, folder: DateFolder) -> Plan | None:
    """Return the version that the files show, unless they were made without this store."""
    with store.reading() as session:
        versions = list(list_plans(session, folder.date, folder.date))
        if shown := folder.document:
            same = shown.get("version"), shown.get("distance_km"), shown.get("numbered", True)
            versions = [e for e in versions if (e.version, round(e.distance_km, 3), True) == same]
        return load_plan(session, versions[-1]) if versions else None
