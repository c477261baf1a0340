"""What each row of each file said when it was last imported."""

import datetime
import json
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, null, select

from dispatch.columns import Schema
from dispatch.store.connection import BY_COMMAND, BY_DESK, BY_SQL, AnyQuery
from dispatch.store.imports.writer import PacedWriter
from dispatch.store.rows import Values
from dispatch.store.tables import CHANGES, METADATA, StoredSourceRow

# A row is "passed" if it left with all the others, when the sheet moved on to other dates.
RowState = Literal["listed", "vanished", "passed"]

SOURCE_ROWS = StoredSourceRow.table()

_DATES = ("date", "until", "last_date", "repeat_until", "in_service_from", "in_service_until")


class Remembered(NamedTuple):
    """One row of a file, as it was last read.

    Attributes:
        source: The file's full path.
        record: The `number` of the request, vehicle, place or outage that it stands for.
        cells: Its values by SQL column, without those that are empty.
        number: Its own number, or None if it is not stored yet.
        is_stored: Whether its record still exists.
        status: The status of its request in the store.
        is_edited: Whether its record was ever changed by a command or by SQL.
    """

    source: str
    record: int
    cells: Values
    state: RowState = "listed"
    number: int | None = None
    is_stored: bool = True
    status: str | None = None
    is_edited: bool = False


class Memory:
    """The remembered rows of one kind of table."""

    def __init__(self, writer: PacedWriter, schema: Schema) -> None:
        self._writer, self._schema = writer, schema

    def recall(self, *conditions: ColumnElement[bool]) -> list[Remembered]:
        """Return the matching rows. It may commit, so call it outside the work on a chunk."""
        found = self._writer.read(remembered_rows(self._schema).where(*conditions))
        return [to_remembered(*row) for row in found]

    def of_records(self, records: Sequence[int]) -> list[Remembered]:
        """Return what any file said of a few records."""
        if not records:
            return []
        query = remembered_rows(self._schema).where(SOURCE_ROWS.c.record.in_(records))
        return [to_remembered(*row) for row in self._writer.session.connection().execute(query)]

    def keep(self, rows: Iterable[Remembered]) -> None:
        """Store rows, in place of what their numbers held."""
        new = []
        for row in rows:
            values = {"source": row.source, "record": row.record, "state": row.state}
            values |= {"cells": json.dumps(row.cells, default=str)}
            if row.number is None:
                new.append(values | {"table_name": self._schema.name})
            else:
                self._writer.update(StoredSourceRow, row.number, values)
        if new:
            self._writer.session.connection().execute(SOURCE_ROWS.insert(), new)

    def replace(
        self, source: str, outcomes: Iterable[tuple[Remembered, Remembered | None]]
    ) -> None:
        """Store what each row has become, as a row of the file `source`. None forgets it."""
        changed = []
        for old, new in outcomes:
            if new is None:
                self.forget(old)
            elif new != old or old.source != source:
                changed.append(new._replace(source=source))
        self.keep(changed)

    def forget(self, row: Remembered) -> None:
        """Delete a row."""
        if row.number is not None:
            self._writer.delete(StoredSourceRow, row.number)


def remembered_rows(schema: Schema) -> AnyQuery:
    """Return a query whose rows `to_remembered` takes. Its conditions may name the records."""
    own, records, log = SOURCE_ROWS.c, METADATA.tables[schema.name], CHANGES.c
    is_edited = select(log.record).where(
        log.record == own.record,
        log.table_name == schema.name,
        log.action == "changed",
        log.made_from.in_([BY_COMMAND, BY_DESK, BY_SQL]),
    )
    status = records.c.get("status", null())
    of_record = records.c.number.is_not(None), status, is_edited.exists()
    query = select(own.number, own.source, own.record, own.cells, own.state, *of_record)
    joined = query.outerjoin_from(SOURCE_ROWS, records, records.c.number == own.record)
    return joined.where(own.table_name == schema.name)


def to_remembered(
    number: int,
    source: str,
    record: int,
    text: str,
    state: RowState,
    is_stored: bool,
    status: str | None,
    is_edited: bool,
) -> Remembered:
    """Return a row of the query `remembered_rows`."""
    cells = json.loads(text)
    cells |= {name: datetime.date.fromisoformat(cells[name]) for name in _DATES if name in cells}
    return Remembered(source, record, cells, state, number, is_stored, status, is_edited)
