"""Reads the log of changes that the triggers keep."""

import datetime
from itertools import groupby
from typing import NamedTuple

from sqlmodel import Session, func, select

from dispatch.store.tables import CHANGES


class LoggedEdit(NamedTuple):
    """One addition, change or removal of a record.

    Attributes:
        edit: The record's edit number after it.
        action: "added", "changed" or "removed".
        made_by: Who made it. SQLite does not know who runs plain SQL.
        made_from: The file, "command", "desk" or "SQL".
        cells: The old and the new value of each column that it changed, as text.
    """

    edit: int
    action: str
    made_at: datetime.datetime
    made_by: str | None
    made_from: str
    cells: dict[str, tuple[str | None, str | None]]


def edits_of(session: Session, table: str, record: int) -> list[LoggedEdit]:
    """Return the edits of a record of a table, oldest first."""
    log = CHANGES.c
    query = CHANGES.select().where(log.table_name == table, log.record == record)
    found = session.connection().execute(query.order_by(log.edit, log.column_name))
    edits = []
    for key, group in groupby(found, key=lambda row: (row.edit, row.action)):
        first, *_ = rows = list(group)
        cells = {row.column_name: (row.old_value, row.new_value) for row in rows if row.column_name}
        edits.append(LoggedEdit(*key, first.made_at, first.made_by, first.made_from, cells))
    return edits


def count_changes(session: Session) -> int:
    """Return the length of the log, which grows whenever a record changes."""
    return session.exec(select(func.count()).select_from(CHANGES)).one()


def removed_records(session: Session, table: str, name: str) -> list[int]:
    """Return the numbers of a table's deleted records that had this id or name."""
    query = CHANGES.select().filter_by(table_name=table, name=name, action="removed")
    return list(session.scalars(query.with_only_columns(CHANGES.c.record).distinct()))
