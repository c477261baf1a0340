"""Reads stored rows with the reader of spreadsheets, so that a bad one is rejected alike."""

import dataclasses
import datetime
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from sqlalchemy import ColumnElement
from sqlmodel import Session, and_, case, col, false, func, or_, select

from dispatch import columns
from dispatch.columns import BOOKED, CANCELLED, OUTAGES, PLACES, REQUESTS, VEHICLES, Schema
from dispatch.errors import DispatchError
from dispatch.identity.likeness import outbound_time
from dispatch.identity.questions import questions_about
from dispatch.io.cells.request_status import says_refused
from dispatch.io.files.sheet import Sheet
from dispatch.io.headings.discovery import Discovery
from dispatch.io.headings.header import Header
from dispatch.io.headings.options import ReadingOptions
from dispatch.io.headings.table import Table
from dispatch.io.records.fleet.vehicle_rows import read_vehicles
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.rows import read_places
from dispatch.io.records.reader import Input
from dispatch.model import Day, OpenDays, Vehicle
from dispatch.store import tables
from dispatch.store.connection import Store
from dispatch.store.imports.alerts import alerts_on
from dispatch.store.rejections import journeys_rejected_on, rejections_on
from dispatch.store.rows import Values, listed_dates, repeats_on, write_dates
from dispatch.store.tables import StoredOutage, StoredRejection, StoredRequest, StoredVehicle
from dispatch.travel.addresses.geocoder import Geocoder

USUAL_DAYS = OpenDays()
TABLE_LABEL = "table "  # begins what messages call a stored table, in place of a file

_DAY = datetime.timedelta(days=1)
_DATE, _UNTIL = col(StoredRequest.date), col(StoredRequest.until)
_IS_SERIES = col(StoredRequest.repeat) > ""


def stored_table(
    source: Session | Store,
    schema: Schema,
    *conditions: ColumnElement[bool],
    also_booked: ColumnElement[bool] | None = None,
) -> Table:
    """Return the matching rows as the reader's table, in which each goes by its `number`.

    Given a store rather than a session, it reads in pages, and so keeps no writer waiting.
    The requests that match `also_booked` read as booked, whatever their status.
    """
    table = tables.METADATA.tables[schema.name]
    names = {column.stored: column.name for column in schema.in_store}
    known = [each for each in table.c if each.name in names]
    computed = {StoredRequest.table().c.except_dates: _all_exceptions()}
    if also_booked is not None:
        computed[table.c.status] = case((also_booked, BOOKED), else_=table.c.status)
    values = [computed.get(each, each) for each in known]
    query = table.select().with_only_columns(table.c.number, *values).where(*conditions)
    if isinstance(source, Store):
        found = list(source.read_in_pages(query))
    else:  # asked to sort them, SQLite would go through the whole table rather than use an index
        found = sorted(source.connection().execute(query), key=itemgetter(0))
    rows = {number: cells for number, *cells in found}
    headings = [column.name for column in known]
    indices = {names[name]: index for index, name in enumerate(headings)}
    return Table(
        sheet=Sheet(file=f"{TABLE_LABEL}{schema.name}", rows=rows),
        header=Header(schema=schema, columns=indices, headings=headings),
        header_row=0,
        rows=rows,
    )


def stored_places(session: Session, geocoder: Geocoder | None = None) -> Places:
    """Return all the stored places. With a `geocoder`, they look up what they lack when asked."""
    return read_places([stored_table(session, PLACES)], geocoder=geocoder)[0]


def stored_plates(session: Session) -> dict[str, str]:
    """Return each stored vehicle's plate, by its id."""
    return dict(session.exec(select(StoredVehicle.id, StoredVehicle.plate)).all())


def stored_fleet(session: Session, places: Places) -> list[Vehicle]:
    """Return the stored vehicles that can be read."""
    return list(read_vehicles([stored_table(session, VEHICLES)], places, {})[0])


class StoredDay:
    """The rows of one date. They are parsed after the transaction, as a lookup may take long.

    `with_refused` takes in the requests that were denied or missed. `inputs` is for `alerts_on`.
    """

    def __init__(
        self,
        session: Session,
        date: datetime.date,
        open_days: OpenDays = USUAL_DAYS,
        *,
        with_refused: bool = False,
        inputs: Sequence[Path] | None = None,
    ) -> None:
        refused = _refused(session, date, date) if with_refused else false()
        fleet = stored_table(session, VEHICLES)
        if not fleet.rows:
            raise DispatchError(
                "The store has no vehicles: add them with dispatch import or dispatch vehicle add, "
                "or plan from a spreadsheet with --input."
            )
        near = min(max(date, columns.FIRST_DATE), columns.LAST_DATE)
        self._tables = [
            stored_table(session, REQUESTS, requests_within(date, date), also_booked=refused),
            fleet,
            stored_table(session, PLACES),
            stored_table(session, OUTAGES, outages_within(near - _DAY, near + _DAY)),
        ]
        self._date = date
        self._options = ReadingOptions(open_days=open_days, with_refused=with_refused)
        self._broken_journeys = journeys_rejected_on(session, date)
        self._rejected, self._alerts = (
            rejections_on(session, date),
            alerts_on(session, date, inputs),
        )

    def read(self, geocoder: Geocoder | None = None) -> Day:
        """Return the date's requests and fleet, with its files' alerts and unreadable rows."""
        input = Input(Discovery(self._tables), self._options, geocoder=geocoder)
        input.requests_by_date.broken_journeys |= self._broken_journeys
        day = input.day(self._date)
        rejected, alerts = (*day.rejected, *self._rejected), (*self._alerts, *day.alerts)
        return dataclasses.replace(day, rejected=rejected, alerts=alerts)


def stored_questions(
    session: Session, dates: Sequence[datetime.date], open_days: OpenDays, about: str = ""
) -> dict[datetime.date, list[str]]:
    """Return each date's questions for the dispatcher, or those `about` one request."""
    if not dates:
        return {}
    wanted = or_(*(requests_within(date, date) for date in dates))
    found = [stored_table(session, REQUESTS, wanted), stored_table(session, PLACES)]
    by_date = Input(Discovery(found), ReadingOptions(open_days=open_days)).requests_by_date
    return {
        date: questions_about(by_date.on(date).requests, request_sources(session, date), about)
        for date in dates
    }


def request_sources(session: Session, date: datetime.date) -> dict[str, str]:
    """Return the file of each of a date's requests, by id, or "" if it came from none."""
    query = select(StoredRequest.id, StoredRequest.source).where(requests_within(date, date))
    return {id: source or "" for id, source in session.exec(query)}


def known_ids(session: Session, date: datetime.date, ids: Collection[str]) -> set[str]:
    """Return those of the ids that a stored request has, on this date or on another."""
    known = request_sources(session, date).keys() & set(ids)
    if others := set(ids) - known:  # which takes a search of the whole table
        known.update(
            session.exec(select(StoredRequest.id).where(col(StoredRequest.id).in_(others)))
        )
    return known


def stored_requests(store: Store, first: datetime.date, last: datetime.date) -> list[Values]:
    """Return a period's requests by date and time, with one row for a series."""
    query = StoredRequest.table().select().where(requests_within(first, last))
    return in_order_of_time((row._asdict() for row in store.read_in_pages(query)), first, last)


def in_order_of_time(
    found: Iterable[Values], first: datetime.date, last: datetime.date
) -> list[Values]:
    """Return rows of a period's requests as they are listed. One date has only its own series."""
    rows = sorted(found, key=lambda row: (row["date"], outbound_time(row)))
    for row in rows:
        row["except_dates"] = write_dates(listed_dates(row["except_dates"], row["cancelled_dates"]))
    return [row for row in rows if first != last or row["date"] == first or repeats_on(row, first)]


def requests_within(first: datetime.date, last: datetime.date) -> ColumnElement[bool]:
    """Return the SQL condition for a request of the period, or a series that is in force in it."""
    return _DATE.between(first, last) | _series_within(first, last)


def _series_within(first: datetime.date, last: datetime.date) -> ColumnElement[bool]:
    numbers = select(col(StoredRequest.number)).where(_IS_SERIES)
    is_in_force = and_(last >= _DATE, or_(_UNTIL.is_(None), first <= _UNTIL))
    return and_(col(StoredRequest.number).in_(numbers), is_in_force)


def outages_within(first: datetime.date, last: datetime.date) -> ColumnElement[bool]:
    """Return the SQL condition for an outage that overlaps the period, or whose repeats may."""
    ends = func.coalesce(col(StoredOutage.last_date), col(StoredOutage.date))
    return and_(col(StoredOutage.date) <= last, or_(ends >= first, col(StoredOutage.repeat) > ""))


def booked_by_date(
    session: Session,
    first: datetime.date,
    last: datetime.date,
    open_days: OpenDays = USUAL_DAYS,
    *,
    with_refused: bool = False,
) -> dict[datetime.date, int]:
    """Return the number of booked requests on each date, counting rows that could not be read."""
    refused = _refused(session, first, last) if with_refused else false()
    ids = session.exec(select(StoredRequest.id).where(_series_within(first, last))).all()
    is_related = col(StoredRequest.id).in_(set(ids))
    counts: Counter[datetime.date] = Counter()
    rejected = col(StoredRejection.date)
    for query in (
        select(_DATE, func.count())
        .where(
            _DATE.between(first, last), or_(StoredRequest.status == BOOKED, refused), ~is_related
        )
        .group_by(_DATE),
        select(rejected, func.count()).where(rejected.between(first, last)).group_by(rejected),
    ):
        counts.update({date: count for date, count in session.connection().execute(query) if date})
    if ids:
        rows = stored_table(
            session, REQUESTS, is_related, requests_within(first, last), also_booked=refused
        )
        options = ReadingOptions(open_days=open_days, with_refused=with_refused)
        requests_by_date = Input(Discovery([rows]), options).requests_by_date
        dates = requests_by_date.dates_between(first, last, also=max(counts, default=first))
        counts.update({date: requests_by_date.count(date) for date in dates})
    return dict(+counts)


def _refused(session: Session, first: datetime.date, last: datetime.date) -> ColumnElement[bool]:
    """Return the SQL condition for a request of the period that its sheet gives as refused."""
    outcome = col(StoredRequest.outcome)
    by_sheet = col(StoredRequest.source_status) == CANCELLED
    texts = session.exec(select(outcome).where(by_sheet, requests_within(first, last)).distinct())
    return by_sheet & outcome.in_([text for text in texts if says_refused(text)])


def _all_exceptions() -> ColumnElement[Any]:
    """Return, as SQL, the dates that a series leaves out or that were cancelled by hand."""
    own, by_hand = col(StoredRequest.except_dates), col(StoredRequest.cancelled_dates)
    both = func.coalesce(own.concat("; ").concat(by_hand), own, by_hand)
    return case((_IS_SERIES, both), else_=own)
