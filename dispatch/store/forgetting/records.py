"""Finds and removes personal data in the tables of records, their log and their sheets' rows."""

import json
from collections import Counter
from collections.abc import Callable

import sqlalchemy as sa

from dispatch.clock import utc_now
from dispatch.columns import OUTAGES, PLACES, REQUESTS, VEHICLES, Schema
from dispatch.identity.personal.erasure import PRIVATE_TEXTS, Edit, Erasure
from dispatch.identity.personal.mentions import GONE
from dispatch.identity.personal.places import PlaceReference
from dispatch.identity.personal.survey import UNDATED, Cells, Survey
from dispatch.store.connection import BY_COMMAND, Store
from dispatch.store.forgetting.histories import RecordHistory, record_histories
from dispatch.store.forgetting.submissions import erase_submissions, survey_submissions
from dispatch.store.imports.memory import SOURCE_ROWS
from dispatch.store.imports.tombstones import NewTombstones
from dispatch.store.rows import Values
from dispatch.store.tables import CHANGES, MODELS, StoredPlace
from dispatch.store.triggers import create_triggers, drop_triggers

FORGOTTEN = "forgotten"  # the action in the log

_CELL_KEY = ("table_name", "record", "edit", "column_name")


def survey_places(connection: sa.Connection, survey: Survey) -> None:
    """Add the places as they are, and then as they were."""
    histories = list(record_histories(connection, PLACES).values())
    for row in filter(None, (each.row for each in histories)):
        survey.add_listed_place(row)
    for history in histories:
        for version in history.versions:
            survey.add_listed_place(version, history.versions[0].get("name", ""))
    survey.stored_places.update(survey.places.facts)


def survey_records(store: Store, survey: Survey) -> None:
    """Add every version of the requests, the vehicles and the outages."""
    with store.reading() as session:  # kept short, as no writer of SQLite can commit meanwhile
        requests, vehicles, outages = (
            record_histories(session.connection(), each) for each in (REQUESTS, VEHICLES, OUTAGES)
        )
        survey_submissions(session.connection(), survey)
    for history in requests.values():
        for version in history.versions:
            survey.add_request(version, is_current=version is history.row)
    for history in vehicles.values():
        for version in (
            [history.row, *(each.cells for each in history.sheets)] if history.row else ()
        ):
            survey.add_vehicle(version, UNDATED)
        for step in history.steps:
            survey.add_vehicle(step.before, step.cells[0].made_at.date())
    for history in outages.values():
        for version in history.versions:
            survey.add_outage(version)


class RecordEraser:
    """Edits the records within one transaction, and logs that without any value."""

    def __init__(
        self, connection: sa.Connection, erasure: Erasure, tombstones: NewTombstones, author: str
    ) -> None:
        self._connection, self._erasure, self._tombstones = connection, erasure, tombstones
        self._made = {"made_at": utc_now(), "made_by": author, "made_from": BY_COMMAND}
        self._counts: Counter[str] = Counter()
        self._updates: dict[tuple[sa.Table, tuple[str, ...], tuple[str, ...]], list[Values]] = {}
        self._logged: list[Values] = []
        self._places_named: set[str] = set()

    def run(self) -> Counter[str]:
        """Do it, and return how many rows of each table have changed."""
        connection, erasure = self._connection, self._erasure
        drop_triggers(connection)  # which would log each old value
        erase_submissions(connection, erasure)
        self._erase_table(REQUESTS, erasure.request_row)
        self._erase_table(VEHICLES, erasure.vehicle_row)
        self._erase_table(OUTAGES, erasure.outage_row)
        self._replace_homes()
        for (table, keys, _), rows in self._updates.items():
            found = (table.c[key] == sa.bindparam(f"of_{key}") for key in keys)
            connection.execute(table.update().where(*found), rows)
        if self._logged:
            connection.execute(CHANGES.insert(), self._logged)
        create_triggers(connection)
        return self._counts

    def _erase_table(self, schema: Schema, edit_of: Callable[[Cells], Edit]) -> None:
        for number, history in record_histories(self._connection, schema).items():
            if (row := history.row) and (edit := edit_of(row)):
                self._update(
                    MODELS[schema].table(), {"number": number}, edit | {"edit": row["edit"] + 1}
                )
                self._log(schema, row | edit)
                self._places_named.update(filter(None, edit.values()))
            self._erase_log(schema, history, edit_of)
            for said in history.sheets:
                if edit := edit_of(said.dated):
                    self._tombstones.add_row(schema, number, said.cells, edit)
                    cells = {k: v for k, v in (said.cells | edit).items() if v not in (None, "")}
                    self._update(SOURCE_ROWS, {"number": said.number}, {"cells": json.dumps(cells)})
            self._tombstones.update(schema, number, history.as_last_read, edit_of)
            if schema is OUTAGES:
                self._rename_in_log(number, history)

    def _erase_log(
        self, schema: Schema, history: RecordHistory, edit_of: Callable[[Cells], Edit]
    ) -> None:
        is_request = schema is REQUESTS and history.steps
        share = self._erasure.share_in(history.versions[0]) if is_request else None
        always = dict.fromkeys(PRIVATE_TEXTS if share and share.is_whole else (), "")
        for step in history.steps:
            edits = {"old_value": edit_of(step.before), "new_value": edit_of(step.after)}
            for cell in (each._asdict() for each in step.cells):
                new = {
                    side: (edit | always)[cell["column_name"]] or GONE
                    for side, edit in edits.items()
                    if cell[side] and cell["column_name"] in edit | always
                }
                if new:
                    self._update(CHANGES, {key: cell[key] for key in _CELL_KEY}, new)

    def _rename_in_log(self, number: int, history: RecordHistory) -> None:
        """The log knows a driver's leave by the driver's name."""
        for name in {each.get("driver") or "" for each in history.versions}:
            if (new := self._erasure.driver(name)) != name:
                key = {"table_name": OUTAGES.name, "record": number, "name": name}
                self._update(CHANGES, key, {"name": new})

    def _replace_homes(self) -> None:
        """Delete the homes with all their history, and add the stand-ins that requests name."""
        connection, erasure, table = self._connection, self._erasure, StoredPlace.table()
        for number, history in record_histories(connection, PLACES).items():
            if erasure.is_gone(erasure.places.key(PlaceReference.of(history.versions[0]))):
                for version in history.versions:
                    self._tombstones.add_place(version)
                for own in (CHANGES, SOURCE_ROWS):
                    connection.execute(own.delete().filter_by(table_name=table.name, record=number))
                deleted = connection.execute(table.delete().filter_by(number=number))
                self._counts[table.name] += deleted.rowcount
        listed = set(connection.scalars(sa.select(table.c.name)))
        stand_ins = {each.name: each for each in erasure.homes.values() if each}
        for name in sorted(self._places_named.intersection(stand_ins) - listed):
            at = stand_ins[name]
            values = {"name": name, "latitude": at.latitude, "longitude": at.longitude}
            connection.execute(table.insert(), values)

    def _log(self, schema: Schema, row: Values) -> None:
        name = row.get("id") or row.get("vehicle") or row.get("driver")
        own = {"table_name": schema.name, "record": row["number"], "name": name}
        self._logged.append(own | {"edit": row["edit"] + 1, "action": FORGOTTEN} | self._made)
        self._counts[schema.name] += 1

    def _update(self, table: sa.Table, key: Values, values: Values) -> None:
        """Like updates are sent together, for speed."""
        rows = self._updates.setdefault((table, tuple(key), tuple(values)), [])
        rows.append(values | {f"of_{name}": value for name, value in key.items()})
