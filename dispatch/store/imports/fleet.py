"""Imports places and vehicles, which are known by their names."""

from collections.abc import Callable, Mapping, Sequence

from dispatch.columns import PLACES, VEHICLES, Schema
from dispatch.io.cells.text import folded
from dispatch.store.imports.batch import ImportBatch, SheetRow
from dispatch.store.imports.job import ImportJob
from dispatch.store.imports.memory import Memory, Remembered
from dispatch.store.imports.report import Kind
from dispatch.store.rows import Values, to_row
from dispatch.store.tables import MODELS, StoredPlace, StoredVehicle
from dispatch.store.typed_places import corrections, new_typed_places
from dispatch.text.message import tr


def import_places(job: ImportJob, batch: ImportBatch, batches: Sequence[ImportBatch]) -> None:
    """Add and update places. None is removed, as other requests may name it."""
    if batch.places:
        places = _NamedRecords(job, PLACES, "place", "name", str.casefold)
        # The places of several files all pass for the first one's, so their age is not known.
        if len(batch.sources(PLACES)) == 1:
            places.yield_to_newer({path: each.places for each in batches for path in each.paths})
        places.apply(batch.places)


def import_typed_places(job: ImportJob, batch: ImportBatch) -> None:
    """Add the addresses that were looked up, and move those that the batch's places correct."""
    for number, edit in corrections(job.writer.session, batch.corrected_places).items():
        job.writer.update(StoredPlace, number, edit)
    for places in job.writer.chunks(batch.typed_places):  # between which others may add some
        if rows := new_typed_places(job.writer.session, places):
            job.writer.insert(StoredPlace, rows)
            job.report.counts["place", "added"] += len(rows)


def import_vehicles(job: ImportJob, batch: ImportBatch, batches: Sequence[ImportBatch]) -> None:
    """Add and update vehicles."""
    if batch.vehicles:
        vehicles = _NamedRecords(job, VEHICLES, "vehicle", "id", str)
        vehicles.yield_to_newer({path: each.vehicles for each in batches for path in each.paths})
        vehicles.apply(batch.vehicles)


def drop_vanished_vehicles(job: ImportJob, batch: ImportBatch) -> set[str]:
    """Report the vehicles that no file lists any more. Return the ids of those that are removed."""
    sources = set() if batch.has_unread_vehicles else batch.sources(VEHICLES)
    if not sources:
        return set()
    memory, given = Memory(job.writer, VEHICLES), {row.cells["id"] for row in batch.vehicles}
    rows, removed = memory.recall(), set()
    others = (row for row in rows if row.source in job.present and row.source not in sources)
    given |= {row.cells["id"] for row in others if row.state == "listed"}
    own = {(row.source, row.cells["id"]) for row in batch.vehicles}
    for row in rows:
        if row.source not in sources or (row.source, id := row.cells["id"]) in own:
            continue
        if id in given or not row.is_stored:
            memory.forget(row)
            continue
        job.report.note_vanished("vehicle", tr("Vehicle {id}", id=id), row.source)
        if job.report.synced:
            job.writer.delete(StoredVehicle, row.record)
            memory.forget(row)
            removed.add(id)
        elif row.state == "listed":
            memory.keep([row._replace(state="vanished")])
    return removed


class _NamedRecords:
    def __init__(
        self, job: ImportJob, schema: Schema, kind: Kind, column: str, key: Callable[[str], str]
    ) -> None:
        self._job, self._schema, self._kind, self._column = job, schema, kind, column
        self._key, self._memory = key, Memory(job.writer, schema)
        table = MODELS[schema].table()
        names = table.select().with_only_columns(table.c.number, table.c[column])
        self._numbers = {key(name): number for number, name in job.writer.read(names)}
        self._said: dict[str, list[Remembered]] = {}
        for row in self._memory.recall():
            self._said.setdefault(key(row.cells[column]), []).append(row)
        self._rivals: dict[str, list[Remembered]] = {}

    def yield_to_newer(self, read: Mapping[str, Sequence[SheetRow]]) -> None:
        """Let no changed row undo a newer file's. `read` has the rows of this import's files."""
        says = {
            (path, self._key(row.cells[self._column])): row.cells
            for path, rows in read.items()
            for row in rows
            if row.source == path
        }
        self._rivals = {
            key: [
                row._replace(cells=says.get((row.source, key), row.cells))
                for row in rows
                if row.source not in read or (row.source, key) in says
            ]
            for key, rows in self._said.items()
            if len(rows) > 1
        }

    def apply(self, rows: Sequence[SheetRow]) -> None:
        if self._schema is PLACES:
            self._follow_accents({self._key(row.cells["name"]) for row in rows})
        for chunk in self._job.writer.chunks(rows):
            numbers = [self._number_of(row) for row in chunk]
            records = self._job.records(self._schema, filter(None, numbers))
            for row, number in zip(chunk, numbers, strict=True):
                self._apply(row, records.get(number or 0))

    def _follow_accents(self, given: set[str]) -> None:
        """Let a name that has only gained or lost accents stand for the stored place."""
        respelt = {folded(name): name for name in self._numbers.keys() - given}
        for name in given - self._numbers.keys():
            if old := respelt.pop(folded(name), None):
                self._numbers[name], self._said[name] = self._numbers[old], self._said.get(old, [])

    def _number_of(self, row: SheetRow) -> int | None:
        return self._numbers.get(self._key(row.cells[self._column]))

    def _apply(self, row: SheetRow, record: Values | None) -> None:
        job, kind, says = self._job, self._kind, row.cells
        name = self._name(says)
        key = self._key(says[self._column])
        earlier = self._said.get(key, [])
        own = next((each for each in earlier if each.source == row.source), None)
        said = own or max(earlier, key=lambda each: each.number or 0, default=None)
        number = record["number"] if record else said.record if said else 0
        if said and said.cells == says:
            if record:
                job.report.counts[kind, "unchanged"] += 1
            else:
                job.note_deleted(kind, name, row.source, None)
        elif not record:
            values = to_row(self._schema, says) | self._source_column(row)
            (number,) = job.writer.insert(MODELS[self._schema], [values])
            job.report.counts[kind, "added"] += 1
        elif said and job.is_older(row.source, said):
            job.note_older(kind, name, row.source, said)
        elif own and (newer := job.overruled_by(row.source, own, self._rivals.get(key, ()))):
            if newer.cells == says:
                job.report.counts[kind, "unchanged"] += 1
            else:
                job.note_older(kind, name, row.source, newer)
        else:
            old = said.cells if said else {}
            edit = job.merged(self._schema, name, record, old, says, row.source)
            if self._schema is PLACES:
                edit = _with_precision(edit, says, record, is_own_row=bool(own))
            job.edit(self._schema, record, edit, **self._source_column(row))
            job.report.note_change(kind, name, record, edit)
        self._remember(Remembered(row.source, number, says), own, earlier)

    def _remember(self, new: Remembered, own: Remembered | None, earlier: list[Remembered]) -> None:
        if own and new[:4] == own[:4]:
            return
        for each in earlier:  # a file that has gone, or has lost the row, is superseded
            is_outdated = each.source not in self._job.present or each.state != "listed"
            if each is own or (is_outdated and not self._job.is_older(new.source, each)):
                self._memory.forget(each)
        self._memory.keep([new])  # under a new number, so that the highest is the latest word

    def _name(self, cells: Values) -> str:
        if self._schema is PLACES:
            return tr("Place {name}", name=cells["name"])
        return tr("Vehicle {id}", id=cells["id"])

    def _source_column(self, row: SheetRow) -> Values:
        return {} if self._schema is PLACES else {"source": row.source}


def _with_precision(edit: Values, says: Values, record: Values, *, is_own_row: bool) -> Values:
    """Let the precision follow the point. An export that repeats a point does not make it given."""
    has_moved = "latitude" in edit or "longitude" in edit
    follows = has_moved or (is_own_row and "precision" in edit)
    edit = {column: value for column, value in edit.items() if column != "precision"}
    if follows and says.get("precision") != record["precision"]:
        edit["precision"] = says.get("precision")
    return edit
