"""Stored rows go through the reader of spreadsheets, so a bad one is rejected in the same way."""

import dataclasses
import datetime

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, func, select

from dispatch.io.sheets.sheet import Sheet
from dispatch.io.tables.fleet import read_places
from dispatch.io.tables.header import Header
from dispatch.io.tables.places import Places
from dispatch.io.tables.reader import USUAL_DAYS, Input
from dispatch.io.tables.schema import PLACES, REQUESTS, VEHICLES, Schema
from dispatch.io.tables.survey import Survey
from dispatch.io.tables.table import Table
from dispatch.model import Day, DispatchError, OpenDays
from dispatch.store.rejections import rejections_on
from dispatch.store.tables import BOOKED, METADATA, StoredRejection, StoredRequest

_READ_AS = {"return_at": "return"}  # a keyword in SQL and in Python


def stored_table(session: Session, schema: Schema, *conditions: ColumnElement[bool]) -> Table:
    """Each row goes by its `number`."""
    table = METADATA.tables[schema.name]
    columns = [each for each in table.c if _READ_AS.get(each.name, each.name) in schema.columns]
    query = table.select().with_only_columns(table.c.number, *columns).where(*conditions)
    found = session.connection().execute(query.order_by(table.c.number))
    rows = {number: cells for number, *cells in found}
    headings = [column.name for column in columns]
    indices = {_READ_AS.get(name, name): index for index, name in enumerate(headings)}
    return Table(
        sheet=Sheet(file=f"table {schema.name}", rows=rows),
        header=Header(schema=schema, columns=indices, headings=headings, clashes=[]),
        header_row=0,
        rows=rows,
    )


def stored_places(session: Session) -> Places:
    return read_places([stored_table(session, PLACES)])[0]


def stored_day(session: Session, date: datetime.date, open_days: OpenDays = USUAL_DAYS) -> Day:
    """With the rows that an import could not read, as nobody may have seen them yet."""
    fleet = stored_table(session, VEHICLES)
    if not fleet.rows:
        raise DispatchError(
            "The store has no vehicles: add them with dispatch import or dispatch vehicle add, "
            "or plan from a spreadsheet with --input."
        )
    requests = stored_table(session, REQUESTS, col(StoredRequest.date) == date)
    day = Input(Survey([requests, fleet, stored_table(session, PLACES)])).day(date)
    return dataclasses.replace(day, rejected=(*day.rejected, *rejections_on(session, date)))


def booked_by_date(
    session: Session, first: datetime.date, last: datetime.date
) -> dict[datetime.date, int]:
    """How many requests stand, counting the rows that an import could not read."""
    counts: dict[datetime.date, int] = {}
    booked, rejected = col(StoredRequest.date), col(StoredRejection.date)
    for query in (
        select(booked, func.count())
        .where(booked.between(first, last), StoredRequest.status == BOOKED)
        .group_by(booked),
        select(rejected, func.count()).where(rejected.between(first, last)).group_by(rejected),
    ):
        for date, count in session.connection().execute(query):
            if date:
                counts[date] = counts.get(date, 0) + count
    return counts
