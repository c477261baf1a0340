"""The spreadsheets that an import is given: which have changed, and what they hold."""

import contextlib
import dataclasses
import datetime
import hashlib
import json
import os
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, ParamSpec, TypeVar

from dispatch import __version__
from dispatch.columns import PLACES, REQUESTS, SCHEMAS, VEHICLES, Schema
from dispatch.errors import DispatchError, file_error
from dispatch.io.files.limits import check_file_size
from dispatch.io.files.opening import list_files
from dispatch.io.files.other_formats import format_of_name
from dispatch.io.headings.discovery import Discovery, discover_file, file_labels
from dispatch.io.records.fleet.vehicle_rows import fleet_date_orders, read_vehicles
from dispatch.io.records.places.rows import read_places
from dispatch.io.records.reader import Input
from dispatch.store.imports.alerts import has_lasting_alerts
from dispatch.store.imports.batch import ImportBatch, source_of
from dispatch.store.imports.report import ImportReport
from dispatch.store.imports.sources import remembered_date, stored_sources, to_note
from dispatch.store.imports.tombstones import Tombstones, count_tombstones
from dispatch.store.reading import stored_fleet, stored_places, stored_plates
from dispatch.store.tables import StoredSource
from dispatch.workflows.context import Context
from dispatch.workflows.maps import open_geocoder

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_SETTLED_SECONDS = 2
_EMPTY, _UNOPENED = hashlib.sha256().hexdigest(), "unopened"


class InboxFile(NamedTuple):
    """A file as it now lies in the input. `label` names it in messages, `source` in the store."""

    path: Path
    label: str
    source: str
    digest: str
    modified: float


class Inbox:
    """The files that the settings name, beside what the store remembers of them.

    With `is_lenient`, a file that cannot be read is left out instead of raising. `stand_ins`
    has, for a path of the input, a file that is read as if it had been saved there.

    Attributes:
        files: Those that can be opened.
        present: The sources of all of them.
        failures: Why each of the others was left out.
        batches, sources: What `read` has found, and the files that it has read.
    """

    def __init__(
        self,
        context: Context,
        *,
        is_lenient: bool = False,
        stand_ins: Mapping[Path, Path] | None = None,
    ) -> None:
        self._context, self._settings, self._is_lenient = context, context.settings, is_lenient
        self._stand_ins = stand_ins or {}
        self.failures: list[str] = []
        self.batches: list[ImportBatch] = []
        self.sources: list[StoredSource] = []
        with context.store(create=True).reading() as session:
            self._known = stored_sources(session)
            self._places, self._plates = stored_places(session), stored_plates(session)
            self._fleet = {each.id: each for each in stored_fleet(session, self._places)}
            self._tombstones = count_tombstones(session.connection())
        # Only now, so that no lookup keeps a writer waiting.
        self._places.typed.geocoder = self._geocoder = open_geocoder(context)
        self._names = {name for p in self._places.listed for name in (p.name, *p.aliases)}
        paths = [p for each in self._settings.input for p in self._attempt(self._list, each) or ()]
        labels = file_labels(list({path.resolve(): path for path in paths}.values()))
        self.present = set(map(source_of, labels))
        self.files = [
            file for pair in labels.items() if (file := self._attempt(self._look_at, *pair))
        ]

    def has_news(self, since: datetime.date) -> bool:
        """Return whether a file cannot be opened, or an import has anything to read."""
        return bool(self.failures or self.departed(since) or self._changed(since))

    def departed(self, since: datetime.date) -> set[str]:
        """Return the files with requests from `since` on that have been deleted or moved away.

        The others are then read again, as one of them may be its successor.
        """
        absent = (each for each in self._known.values() if each.path not in self.present)
        live = (
            each.path
            for each in absent
            if each.digest and (each.last_date or datetime.date.min) >= since
        )
        return set() if self.failures else {path for path in live if not os.path.lexists(path)}

    def unimported(self, since: datetime.date) -> list[InboxFile]:
        """Return the files that have not been imported as they would now be read."""
        has_lost_one = bool(self.departed(since))
        return [each for each in self.files if not self._is_imported(each, since, has_lost_one)]

    def _changed(self, since: datetime.date) -> list[InboxFile]:
        """Return the files that may give something new for the dates from `since` on."""
        changed = self.unimported(since)
        # Together, as a fleet may be spread over several. And only they have a forgotten home, or
        # a rejected place whose name must not be looked up.
        needs_places = self._tombstones or self._geocoder
        if any(needs_places or not self._has_requests(each) for each in changed):
            return [each for each in self.files if each in changed or not self._has_requests(each)]
        return changed

    def read(self, since: datetime.date | None, date: datetime.date | None = None) -> None:
        """Read the files that have changed for the dates from `since` on, or else all.

        `date` is that of the requests in tables that have no dates.
        """
        found = self._discover(self._changed(since) if since else self.files)
        if since:  # which may have brought a place or a vehicle that another file was waiting for
            found |= self._discover([each for each in self._changed(since) if each not in found])
        kinds = self._kinds_of_table(found)
        # A file with an alert is read alone too, so that the alert goes when the file does.
        alone = [file for file, each in found.items() if each.complete(REQUESTS) or each.alerts]
        groups = [*([file] for file in alone), [file for file in found if file not in alone]]
        read = []
        for files in filter(None, groups):
            tables = Discovery.joined(found[each] for each in files)
            input = Input(tables, self._settings.reading_options, self._places)
            input.stored_plates, input.stored_fleet = self._plates, self._fleet.values()
            input.given_elsewhere = kinds
            if not tables.tables and not tables.skipped and tables.alerts:
                input.given_elsewhere = SCHEMAS  # a stray PDF must not stop what the store holds
            if batch := self._attempt(ImportBatch, input, self._date_of(files[0], date)):
                self.batches.append(batch)
                read += [(each, found[each], batch) for each in files]
        self._leave_out_the_forgotten()
        self.sources += [self._source(*each) for each in read]

    def new_report(self) -> ImportReport:
        """Return a report that has what the reader found."""
        report = ImportReport(self._settings.sync, failures=self.failures, present=self.present)
        for batch in self.batches:
            report.rejected += batch.rejected
            for date, notes in batch.notes.items():
                report.notes.setdefault(date, []).extend(notes)
        return report

    def is_as_read(self) -> bool:
        """Return whether no file that was read has been saved since, and nobody been forgotten."""
        with self._context.store().reading() as session:
            if count_tombstones(session.connection()) != self._tombstones:
                return False
        read = {each.path for each in self.sources}
        files = (each for each in self.files if each.source in read)
        with contextlib.suppress(DispatchError):
            return all(self._look_at(each.path, each.label).digest == each.digest for each in files)
        return False

    def _date_of(self, file: InboxFile, given: datetime.date | None) -> datetime.date | None:
        """Return the date of a file's rows that have none. It changes only if the file is named."""
        known = remembered_date(self._known.get(file.source), file.digest)
        is_named = file.source in map(source_of, self._settings.input)
        return (given or known) if is_named else (known or given)

    def _leave_out_the_forgotten(self) -> None:
        if self._tombstones and self.batches:
            with self._context.store().reading() as session:
                tombstones = Tombstones(session.connection(), self._settings.today)
                listed = [each.name for each in stored_places(session).listed]
            tombstones.mask(self.batches, listed)

    def _discover(self, files: Iterable[InboxFile]) -> dict[InboxFile, Discovery]:
        """Find the files' tables, and take in their places and vehicles for all to name."""
        found = {}
        for file in files:
            if tables := self._attempt(self._tables_of, file):
                found[file] = tables
            else:
                self.files = [each for each in self.files if each != file]
        for tables in found.values():
            if tables.complete(PLACES):
                places = read_places(tables.complete(PLACES), self._places)[0]
                self._places = places
                self._names |= {name for p in places.listed for name in (p.name, *p.aliases)}
        for tables in found.values():
            orders = fleet_date_orders(tables, self._settings.locale)
            fleet, _ = read_vehicles(tables.complete(VEHICLES), self._places, orders)
            self._plates |= {each.id: each.plate for each in fleet}
            self._fleet |= {each.id: each for each in fleet}
        return found

    def _kinds_of_table(self, found: dict[InboxFile, Discovery]) -> set[Schema]:
        """Return those of the whole input. Raise if the files that were read have too many rows."""
        kinds = set(filter(Discovery.joined(found.values()).complete, SCHEMAS))
        for file in self.files:
            if file not in found and (known := self._known.get(file.source)):
                kinds.update(schema for schema in SCHEMAS if schema.name in known.headings)
        return kinds

    def _tables_of(self, file: InboxFile) -> Discovery:
        # Nobody watches the scheduler, and a partly written CSV file would parse without error.
        if self._context.actor == "scheduler":
            if abs(time.time() - file.modified) < _SETTLED_SECONDS:
                self._context.monitor.stop.wait(_SETTLED_SECONDS)
            if self._look_at(file.path, file.label) != file or file.digest == _EMPTY:
                raise DispatchError("{file} is empty, or still being saved.", file=file.path)
        options, is_named = self._settings.reading_options, file.path in self._settings.input
        content = self._stand_ins.get(file.path, file.path)
        found = discover_file(content, file.label, options, is_named=is_named)
        return dataclasses.replace(found, paths={file.label: file.path})

    def _source(self, file: InboxFile, tables: Discovery, batch: ImportBatch) -> StoredSource:
        notes = [to_note(date, note) for date, notes in batch.notes.items() for note in notes]
        # To copy or touch an old export makes it no newer.
        known = self._known.get(file.source)
        modified = known.modified if known and known.digest == file.digest else file.modified
        is_unfinished = batch.rejected and self._geocoder and self._geocoder.failure
        read_with = self._read_with(with_names=bool(batch.rejected or notes))
        return StoredSource(
            path=file.source,
            digest=file.digest,
            read_with="" if is_unfinished else read_with,
            modified=modified,
            last_date=batch.last_date,
            headings={
                schema.name: sorted({c for table in found for c in table.header.columns})
                for schema in SCHEMAS
                if (found := tables.complete(schema))
            },
            notes=notes if file.source == batch.source else [],
        )

    def _is_imported(self, file: InboxFile, since: datetime.date, has_lost_one: bool) -> bool:
        known = self._known.get(file.source)
        if not known or known.digest != file.digest:
            return False
        if known.last_date and known.last_date < since and not has_lasting_alerts(known):
            return True
        as_now = (self._read_with(with_names=each) for each in (False, True))
        return known.read_with in as_now and not (has_lost_one and known.last_date)

    def _has_requests(self, file: InboxFile) -> bool:
        known = self._known.get(file.source)
        return not known or REQUESTS.name in known.headings

    def _read_with(self, *, with_names: bool) -> str:
        """Return a hash of what decides how a file is read.

        The map, and the names of places and vehicles, count only for a file that had a fault.
        """
        fleet = sorted((each.id, each.base.name, each.features) for each in self._fleet.values())
        names: list[object] = (
            [sorted(self._names), sorted(self._plates.items()), fleet] if with_names else []
        )
        if with_names and self._geocoder:
            names.append([self._geocoder.source.version])
        chosen = dataclasses.asdict(self._settings.reading_options), self._settings.sync
        text = json.dumps([__version__, chosen, names], default=str)
        return hashlib.sha256(text.encode()).hexdigest()

    def _attempt(
        self,
        work: Callable[_Arguments, _Result],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> _Result | None:
        try:
            return work(*args, **kwargs)
        except DispatchError as error:
            if not self._is_lenient:
                raise
            self.failures.append(error.message)
            return None

    def _list(self, path: Path) -> list[Path]:
        if path in self._stand_ins:
            return [path]
        return sorted({*list_files([path]), *(p for p in self._stand_ins if p.parent == path)})

    def _look_at(self, path: Path, label: str) -> InboxFile:
        # A file of another format is never opened, and may be huge.
        if path not in self._settings.input and format_of_name(path):
            return InboxFile(path, label, source_of(path), _UNOPENED, 0)
        content = self._stand_ins.get(path, path)
        try:
            check_file_size(content)
            with content.open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256").hexdigest()
            return InboxFile(path, label, source_of(path), digest, content.stat().st_mtime)
        except OSError as error:
            raise file_error("read", path, error) from error
