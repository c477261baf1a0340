"""Imports outages. They have no id, so an edited one is known by whose it is and its dates."""

import datetime
from collections.abc import Collection, Hashable

from dispatch.columns import OUTAGES
from dispatch.identity.pairing import Pairing
from dispatch.io.cells.text import folded
from dispatch.io.records.fleet.outages import NO_END
from dispatch.io.reports.text.records import name_outage
from dispatch.store.imports.batch import IN_FLEET, ImportBatch, SheetRow
from dispatch.store.imports.job import ImportJob
from dispatch.store.imports.memory import Memory, Remembered
from dispatch.store.rows import Values, to_cells, to_row
from dispatch.store.tables import StoredOutage

_OF_VEHICLES = " (vehicles)"  # ends the source of an outage that a table of vehicles gave


class OutageImport:
    """Replaces the outages that a batch's files gave before with those that they give now.

    `removed` are the vehicles that have left the fleet. An outage that ends before `keep_before`
    stays, as the sheet has only moved on.
    """

    def __init__(
        self,
        job: ImportJob,
        batch: ImportBatch,
        removed: Collection[str],
        keep_before: datetime.date | None,
    ) -> None:
        self._job, self._batch, self._keep_before = job, batch, keep_before
        self._memory, self._files = Memory(job.writer, OUTAGES), batch.paths
        self._vehicles = {row.cells["id"] for row in batch.vehicles}.union(removed)

    def run(self) -> None:
        """Apply the batch's outages."""
        job, everything = self._job, self._memory.recall()
        given = {_key(row): row for row in self._batch.outages}
        found = Pairing(filter(self._is_own, everything), given.values())
        found.by(_key)
        found.by(_whose, _overlap)
        for chunk in job.writer.chunks(found.pairs):
            records = job.records(OUTAGES, (said.record for said, _ in chunk))
            for said, row in chunk:
                self._update(said, row, records.get(said.record))
        self._add(found.news)
        paired = {said.record for said, _ in found.pairs}
        others = (row for row in everything if row.source in job.present and not self._is_own(row))
        held = paired | {row.record for row in others if row.state == "listed"}
        for chunk_of_olds in job.writer.chunks(found.olds):
            for said in chunk_of_olds if not self._batch.has_unread_outages else ():
                self._drop(said, is_held=said.record in held)

    def _is_own(self, row: Remembered) -> bool:
        """What a vehicle's own row said goes with that row, whatever the file is now called."""
        if row.source in self._job.present:
            return row.source in self._files
        if row.cells.get(IN_FLEET):
            return row.cells["vehicle"] in self._vehicles
        return row.source in self._job.replaced and bool(self._batch.sources(OUTAGES))

    def _update(self, said: Remembered, row: SheetRow, record: Values | None) -> None:
        job, number = self._job, said.record
        if _key(said) == _key(row):
            if record:
                job.report.counts["outage", "unchanged"] += 1
            else:
                job.note_deleted("outage", name_outage(row.cells), row.source, row.cells["date"])
        elif record:
            name = name_outage(record)
            edit = job.merged(OUTAGES, name, record, said.cells, row.cells, row.source)
            job.edit(OUTAGES, record, edit, source=_source(row))
            job.report.note_change("outage", name, record, edit)
        else:
            number = self._insert(row)
        if (new := Remembered(row.source, number, row.cells, number=said.number))[:4] != said[:4]:
            self._memory.keep([new])

    def _add(self, rows: list[SheetRow]) -> None:
        """Add outages, but for those that the store has from elsewhere."""
        stored = self._job.writer.read(StoredOutage.table().select()) if rows else ()
        known = {_key(SheetRow(to_cells(OUTAGES, row._asdict()), "")): row[0] for row in stored}
        for chunk in self._job.writer.chunks(rows):
            for row in chunk:
                self._job.report.counts["outage", "unchanged"] += _key(row) in known
                number = known.get(_key(row)) or self._insert(row)
                self._memory.keep([Remembered(row.source, number, row.cells)])

    def _insert(self, row: SheetRow) -> int:
        self._job.report.counts["outage", "added"] += 1
        values = to_row(OUTAGES, row.cells) | {"source": _source(row)}
        return self._job.writer.insert(StoredOutage, [values])[0]

    def _drop(self, said: Remembered, *, is_held: bool) -> None:
        report, cells, name = self._job.report, said.cells, name_outage(said.cells)
        if is_held or not said.is_stored:
            return self._memory.forget(said)
        if said.state == "passed":
            return None
        if self._keep_before and _last_date(cells) < self._keep_before:
            return self._memory.keep([said._replace(state="passed")])
        if cells.get(IN_FLEET) and cells["vehicle"] not in self._vehicles:
            return None  # it stays as long as its vanished vehicle does
        if cells.get(IN_FLEET) or self._batch.sources(OUTAGES):
            report.note_removed("outage", name)
        else:  # the whole table has gone, or is no longer understood
            report.note_vanished("outage", name, said.source, cells["date"])
            if not report.synced:
                return self._memory.keep([said._replace(state="vanished")])
        self._job.writer.delete(StoredOutage, said.record)
        return self._memory.forget(said)


def _key(row: Remembered | SheetRow) -> Hashable:
    cells = {"last_date": row.cells["date"]} | row.cells
    return tuple(cells.get(column.stored) for column in OUTAGES.columns if column.stored)


def _whose(row: Remembered | SheetRow) -> Hashable:
    return row.cells.get("vehicle"), folded(row.cells.get("driver"))


def _overlap(said: Remembered, row: SheetRow) -> bool:
    begins = max(said.cells["date"], row.cells["date"])
    return bool(begins <= min(_last_date(said.cells), _last_date(row.cells)))


def _last_date(cells: Values) -> datetime.date:
    """Return the day on which an outage ends, or its last repeat does at the latest."""
    last: datetime.date = cells.get("last_date") or cells["date"]
    if "repeat" not in cells:
        return last
    later: datetime.timedelta = cells.get("repeat_until", NO_END) - cells["date"]
    return last + min(later, NO_END - last)


def _source(row: SheetRow) -> str:
    return row.source + (_OF_VEHICLES if row.cells.get(IN_FLEET) else "")
