"""Previews a forgetting, and carries it out.

The plans go first and the records last. A run that is cut off so leaves whatever says who the
person is, and the same command finishes it.
"""

import contextlib
import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from dispatch.errors import DispatchError, StoppedError, StoreError
from dispatch.identity.personal.by_person import person_terms
from dispatch.identity.personal.erasure import Erasure
from dispatch.io.reports.index_page import write_index
from dispatch.store.connection import Store
from dispatch.store.forgetting.erasing import compact, erase_records
from dispatch.store.locks import IMPORT_LOCK
from dispatch.store.runs import (
    DONE,
    FAILED,
    begin_run,
    dates_planned_since,
    end_run,
    new_run,
    recording_failure,
    save_run,
)
from dispatch.store.tables import StoredRun
from dispatch.text.message import Message, join_texts
from dispatch.text.wording import count_rows
from dispatch.travel.cache import erase_points
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.forgetting.dates import erase_date, locking
from dispatch.workflows.forgetting.findings import Forgetting
from dispatch.workflows.forgetting.looking import ForgetOptions, OfficeSearch
from dispatch.workflows.forgetting.other_files import editable_files, erase_file
from dispatch.workflows.forgetting.pseudonyms import drop_pseudonyms, note_pseudonyms
from dispatch.workflows.maps import ADDRESSES_PAGE, kept_results
from dispatch.workflows.travelling import road_cache_file

Track = Callable[[list[datetime.date]], Iterable[datetime.date]]


@workflow
def preview_forgetting(context: Context, asked: ForgetOptions) -> Forgetting:
    """Return what `forget` would do. Nothing is changed."""
    _check(context, asked)
    return OfficeSearch(context, _store_if_any(context), asked).findings()


@workflow
def forget(context: Context, asked: ForgetOptions, track: Track = iter) -> Forgetting:
    """Remove the personal data. If a trip still to come needs a home, raise and change nothing.

    The past dates are taken through `track`, which may show how far it has come.
    """
    _check(context, asked)
    store, run = _store_if_any(context), new_run("forget")
    search = OfficeSearch(context, store, asked)
    found = search.findings()
    _check_obstacles(found, Message("Nothing was forgotten:"))
    job = _ForgetJob(context, store, search, found)
    if not store:
        job.run(run, track)
        return found
    begin_run(store, run)
    with recording_failure(store, run):
        job.run(run, track)
        compact(store)
    whom = f"the trips before {asked.before}" if asked.before else "by person"
    counts = count_rows(+job.counts) or "nothing was left"
    save_run(store, end_run(run, FAILED if found.failures else DONE, f"Forgot {whom}: {counts}."))
    return found


class _ForgetJob:
    def __init__(
        self, context: Context, store: Store | None, search: OfficeSearch, found: Forgetting
    ) -> None:
        self._context, self._store, self._search, self._found = context, store, search, found
        self.counts = found.changed = Counter[str]()

    def run(self, run: StoredRun, track: Track) -> None:
        context, store, search = self._context, self._store, self._search
        dates = [
            d for d in search.dates if search.erasure.is_old(d) or not search.erasure.is_by_age
        ]
        live = list(filter(search.is_live, dates))
        note_pseudonyms(context.folder, search.erasure.pseudonyms)
        self._erase_files()
        # One at a time, so that a breakdown need not wait for a year of reports.
        self._erase_dates(track([date for date in dates if date not in live]))
        with contextlib.ExitStack() as locks:
            for date in (*live, IMPORT_LOCK):  # in the order in which a replan takes them
                locks.enter_context(locking(context, store, date))
            search.refresh()
            search.check_coming(self._found)
            _check_obstacles(
                self._found, Message("Only the earlier plans were done, as meanwhile:")
            )
            for date in live:
                self._erase_date(date)
            if store and not self._found.failures:
                self.counts += erase_records(store, search.erasure, context.author)
        if store:
            with store.reading() as session:
                meanwhile = dates_planned_since(session, run.started_at)
            self._erase_dates(meanwhile)
        if (out := context.settings.out).joinpath("index.html").exists():
            write_index(out)
        if not self._found.failures:
            drop_pseudonyms(context.folder)

    def _erase_dates(self, dates: Iterable[datetime.date]) -> None:
        for date in dates:
            if self._context.monitor.stop.is_set():
                raise StoppedError
            with self._noting_failure(), locking(self._context, self._store, date):
                self._erase_date(date)

    def _erase_date(self, date: datetime.date) -> None:
        with self._noting_failure():
            self.counts += erase_date(self._context, self._store, self._search.erasure, date)

    def _erase_files(self) -> None:
        context, erasure = self._context, self._search.erasure
        for file in editable_files(context):
            with self._noting_failure():
                self.counts["files"] += erase_file(file, erasure)
        # The next check writes the map of addresses again.
        for draft in (*context.settings.out.glob(".*.part"), context.settings.out / ADDRESSES_PAGE):
            with contextlib.suppress(OSError):
                draft.unlink()
        with self._noting_failure():
            _erase_caches(context, erasure)

    @contextlib.contextmanager
    def _noting_failure(self) -> Iterator[None]:
        """Let one file that is open in Excel hold up no other."""
        try:
            yield
        except StoreError:
            raise
        except DispatchError as error:
            self._found.failures.append(error.message)


def _check(context: Context, asked: ForgetOptions) -> None:
    if bool(asked.people) == bool(asked.before):
        raise DispatchError("Give --person, or else one of --before and --older-than.")
    if asked.before and asked.before > context.settings.today:
        code = "{date} is still to come, and only trips that are over are forgotten by age."
        raise DispatchError(code, date=asked.before)
    person_terms(asked.people)


def _check_obstacles(found: Forgetting, outcome: Message) -> None:
    if found.obstacles:
        lines = join_texts(found.obstacles, "\n  ")
        raise DispatchError("{outcome}\n  {lines}", outcome=outcome, lines=lines)


def _store_if_any(context: Context) -> Store | None:
    """Return the store even if the office also plans straight from spreadsheets."""
    settings = context.settings
    return context.store() if settings.db or (context.folder / settings.store).exists() else None


def _erase_caches(context: Context, erasure: Erasure) -> None:
    homes = [erasure.places.facts[key] for key in erasure.homes if erasure.is_gone(key)]
    points = [point for each in homes for point in each.positions]
    erase_points(road_cache_file(context.settings), points)
    # An address that a row once had may be in no record, so only what surely stays is kept.
    others = (facts for key, facts in erasure.places.facts.items() if not erasure.is_gone(key))
    kept_results(context).erase_all_but({at for each in others for at in each.positions})
