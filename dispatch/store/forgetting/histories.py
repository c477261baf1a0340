"""Every version of a table's records: in the table, in the log and in `source_rows`."""

import json
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import Connection

from dispatch.columns import REQUESTS, Schema
from dispatch.identity.personal.survey import as_date
from dispatch.store.connection import AnyRow
from dispatch.store.imports.memory import SOURCE_ROWS
from dispatch.store.rows import Values
from dispatch.store.tables import CHANGES, MODELS

# By these, all the versions of a request count as one, which is as old as its latest.
_OF_THE_LATEST = ("id", "date", "until", "repeat", "status")


class LoggedStep(NamedTuple):
    """One change or removal: its rows of the log, and the whole record before and after it."""

    cells: list[AnyRow]
    before: Values
    after: Values


class SheetVersion(NamedTuple):
    """A row of `source_rows`. `dated` is `cells` with the id and the dates of its record."""

    number: int
    source: str
    cells: Values
    dated: Values


@dataclass
class RecordHistory:
    """One record's versions. `row` is None if it has been removed. The latest step comes first."""

    row: Values | None = None
    steps: list[LoggedStep] = field(default_factory=list)
    sheets: list[SheetVersion] = field(default_factory=list)

    @property
    def versions(self) -> list[Values]:
        """All of them, the latest first."""
        earlier = [*(step.before for step in self.steps), *(each.dated for each in self.sheets)]
        return [self.row, *earlier] if self.row else earlier

    @property
    def as_last_read(self) -> Values:
        """The latest version that a sheet gave, or else the latest of all."""
        return self.sheets[-1].dated if self.sheets else self.versions[0]


def record_histories(connection: Connection, schema: Schema) -> dict[int, RecordHistory]:
    """Return the history of each record that a table has or had, by its number."""
    table, log = MODELS[schema].table(), CHANGES.c
    rows = connection.execute(table.select()).mappings()
    found = {row["number"]: RecordHistory(dict(row)) for row in rows}
    changes = CHANGES.select().where(log.table_name == schema.name, log.column_name.is_not(None))
    in_order = changes.order_by(log.record, log.edit.desc())
    for (number, _), group in groupby(connection.execute(in_order), attrgetter("record", "edit")):
        history, cells = found.setdefault(number, RecordHistory()), list(group)
        after = history.steps[-1].before if history.steps else history.row or {}
        before = after | {each.column_name: each.old_value for each in cells}
        history.steps.append(LoggedStep(cells, _dated(schema, before, after), after))
    for said in connection.execute(SOURCE_ROWS.select().filter_by(table_name=schema.name)):
        history, values = found.setdefault(said.record, RecordHistory()), json.loads(said.cells)
        dated = _dated(schema, values, next(iter(history.versions), {}))
        history.sheets.append(SheetVersion(said.number, said.source, values, dated))
    return found


def _dated(schema: Schema, version: Values, latest: Values) -> Values:
    if schema is not REQUESTS or not latest:
        return version
    dates = {name: latest.get(name) for name in _OF_THE_LATEST}
    return version | dates | {"date": as_date(latest.get("date"))}
