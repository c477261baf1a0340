"""Keeps a spreadsheet that is read again from bringing back what `dispatch forget` has removed.

A tombstone holds short hashes of what a row said, and the edit that was made to it. An import makes
the same edit to the row as it is read, so that it equals what the store remembers of it.
"""

import datetime
import hashlib
import json
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, select

from dispatch.columns import OUTAGES, PLACE_COLUMNS, PLACES, REQUESTS, VEHICLES, Schema
from dispatch.identity.pairing import Pairing
from dispatch.identity.personal.mentions import GONE, QUOTATION
from dispatch.identity.personal.places import PlaceReference
from dispatch.identity.personal.survey import as_date, last_date_of_request
from dispatch.io.cells.text import folded
from dispatch.store.connection import AnyRow
from dispatch.store.imports.batch import ImportBatch
from dispatch.store.imports.memory import SOURCE_ROWS
from dispatch.store.rows import Values
from dispatch.text.message import Message
from dispatch.text.wording import quoted

_TABLE_NAME = "forgotten"  # in `source_rows`, whose `state` then says what a row is of
_TEXTS = "texts"
_IS_TOMBSTONE = SOURCE_ROWS.c.table_name == _TABLE_NAME
_NOT_COMPARED = ("id", "status", "until")  # an import changes what it remembers of these


class _Marks(NamedTuple):
    """Hashes by which a row is known again: of all of it, and of whose it is."""

    whole: str
    person_and_id: str
    person: str | None

    @classmethod
    def of(cls, schema: Schema, cells: Values) -> "_Marks":
        whole = _digest({k: v for k, v in cells.items() if k not in _NOT_COMPARED})
        if schema is VEHICLES:
            return cls(_digest([whole, cells["id"]]), _digest(cells["id"]), None)
        columns = ("names", "requester", "phone", "email") if schema is REQUESTS else ("driver",)
        person = folded(next((cells[name] for name in columns if name in cells), ""))
        when = None if "repeat" in cells else cells["date"]
        with_id = _digest([when, person, cells.get("id") or cells.get("vehicle")])
        return cls(whole, with_id, _digest([when, person]) if person else None)


class _Marked(NamedTuple):
    """A row's cells; or a tombstone's edit, with each old value's hash and its new value."""

    marks: _Marks
    cells: Values


class NewTombstones:
    """Those that one forgetting leaves, within its transaction."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._rows = connection, dict[tuple[str, int, str], None]()
        self._earlier: dict[tuple[str, int], list[AnyRow]] = {}
        for row in connection.execute(SOURCE_ROWS.select().where(_IS_TOMBSTONE)):
            self._earlier.setdefault((row.state, row.record), []).append(row)

    def update(
        self, schema: Schema, record: int, cells: Values, edit_of: Callable[[Values], Values]
    ) -> None:
        """Add to a record's earlier ones, as when a group that has lost one rider loses another."""
        for row in self._earlier.get((schema.name, record), ()):
            marks, changes = json.loads(row.cells)
            if edit := edit_of(cells | {name: new for name, (_, new) in changes.items()}):
                for name, new in edit.items():
                    changes[name] = [
                        changes[name][0] if name in changes else _digest(cells.get(name)),
                        new,
                    ]
                update = SOURCE_ROWS.update().filter_by(number=row.number)
                self._connection.execute(update, {"cells": json.dumps([marks, changes])})

    def add_row(self, schema: Schema, record: int, cells: Values, edit: Values) -> None:
        """Add one for a request, a vehicle or an outage."""
        changes = {name: [_digest(cells.get(name)), new] for name, new in edit.items()}
        self._rows[schema.name, record, json.dumps([_Marks.of(schema, cells), changes])] = None

    def add_place(self, cells: Values) -> None:
        """Add one for a place that has been deleted."""
        for digest in _place_digests(cells):
            self._rows[PLACES.name, 0, json.dumps(digest)] = None

    def add_texts(self, texts: Iterable[str], before: datetime.date | None) -> None:
        """Add one for texts that no message may quote, or none about the dates before one."""
        if digests := sorted({_text_digest(quoted(each)) for each in texts}):
            self._rows[_TEXTS, 0, json.dumps([str(before), digests])] = None

    def save(self) -> None:
        """Store them."""
        rows = [dict(zip(("state", "record", "cells"), row, strict=True)) for row in self._rows]
        if rows:
            self._connection.execute(
                SOURCE_ROWS.insert().values(source="", table_name=_TABLE_NAME), rows
            )


def count_tombstones(connection: Connection) -> int:
    """Return how many there are."""
    return connection.scalar(select(func.count()).where(_IS_TOMBSTONE)) or 0


class Tombstones:
    """The stored ones, for an import on the date `today`."""

    def __init__(self, connection: Connection, today: datetime.date) -> None:
        self._today, self._by_kind = today, dict[str, list[Any]]()
        for row in connection.execute(SOURCE_ROWS.select().where(_IS_TOMBSTONE).order_by("number")):
            self._by_kind.setdefault(row.state, []).append(json.loads(row.cells))
        self._texts = [(as_date(date), {*each}) for date, each in self._by_kind.get(_TEXTS, ())]

    def mask(self, batches: Sequence[ImportBatch], stored_places: Collection[str]) -> None:
        """Take what has been forgotten out of the batches.

        A home stays in them if it has been added again, or a new booking needs it.
        """
        needed = set(stored_places)
        for batch in batches if self._by_kind else ():
            for schema, rows in (
                (REQUESTS, [each.cells for each in batch.requests]),
                (VEHICLES, [each.cells for each in batch.vehicles]),
                (OUTAGES, [each.cells for each in batch.outages]),
            ):
                self._mask_rows(schema, rows)
                needed.update(cells.get(name, "") for cells in rows for name in PLACE_COLUMNS)
            self._mask_messages(batch)
        gone = set(self._by_kind.get(PLACES.name, ()))
        for batch in batches if gone else ():
            batch.places = [
                row
                for row in batch.places
                if row.cells["name"] in needed or gone.isdisjoint(_place_digests(row.cells))
            ]

    def _mask_rows(self, schema: Schema, rows: list[Values]) -> None:
        stones = [
            _Marked(_Marks(*marks), edit) for marks, edit in self._by_kind.get(schema.name, ())
        ]
        found = Pairing(stones, (_Marked(_Marks.of(schema, e), e) for e in rows if stones))
        found.by(lambda each: each.marks.whole)
        found.by(lambda each: each.marks.person_and_id, self._may_be_edited)
        found.by(lambda each: each.marks.person, self._may_be_edited)
        for stone, row in found.pairs:
            _apply(stone.cells, row.cells)

    def _may_be_edited(self, stone: _Marked, row: _Marked) -> bool:
        """A trip that is booked anew must never be sent to a home's stand-in."""
        is_over = last_date_of_request(row.cells) < self._today
        return is_over or stone.cells.keys().isdisjoint(PLACE_COLUMNS)

    def _mask_messages(self, batch: ImportBatch) -> None:
        for date, notes in batch.notes.items():
            notes[:] = (self._masked(note, date) for note in notes)
        batch.alerts = [
            each._replace(text=self._masked(each.text, each.last)) for each in batch.alerts
        ]
        batch.rejections = [
            each._replace(row=replace(each.row, message=self._masked(each.row.message, each.date)))
            for each in batch.rejections
        ]

    def _masked(self, text: Any, date: datetime.date | None) -> Any:
        def is_gone(quotation: str) -> bool:
            digest = _text_digest(quotation)
            return any(digest in each for end, each in self._texts if not date or date < end)

        if isinstance(text, Message):
            values = {name: self._masked(value, date) for name, value in text.values.items()}
            return Message(text.code, values, text.plural)
        if not isinstance(text, str):
            return text
        if is_gone(quoted(text)):
            return GONE
        return QUOTATION.sub(lambda each: GONE if is_gone(each[0]) else each[0], text)


def _apply(edit: Values, cells: Values) -> None:
    """A cell that was emptied stays empty. Any other takes a new value that the sheet gives it."""
    for name, (old, new) in edit.items():
        if not new:
            cells.pop(name, None)
        elif name in PLACE_COLUMNS or old == _digest(cells.get(name)):
            cells[name] = new


def _place_digests(cells: Values) -> list[str]:
    """A place with an address may be found at another point the next time."""
    name, position = PlaceReference.of(cells)
    return [_digest([folded(name), e]) for e in (position, folded(cells.get("address"))) if e]


def _text_digest(quotation: str) -> str:
    return _digest(folded(quotation))


def _digest(value: object) -> str:
    text = json.dumps(value, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:12]
