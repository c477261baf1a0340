"""Keeps a series whole through an import: its id, its changed dates, and its earlier weeks."""

import datetime
from collections.abc import Iterator
from itertools import islice

from dispatch.columns import BOOKED, CANCELLED, REQUESTS
from dispatch.io.reports.text.records import name_request
from dispatch.store.imports.batch import ImportBatch, Key, RequestRow
from dispatch.store.imports.job import ImportJob
from dispatch.store.rows import (
    Values,
    dates_of_series,
    listed_dates,
    repeats_on,
    stored_repeat,
    to_cells,
    to_columns,
    write_dates,
)
from dispatch.store.tables import StoredRequest
from dispatch.text.message import tr

_DAY = datetime.timedelta(days=1)
_TABLE = StoredRequest.table()
_RULE = ("repeat", "until", "except_dates")


class StoredSeries:
    """The store's series, as the import of one file sees and changes them."""

    def __init__(self, job: ImportJob) -> None:
        self._job = job
        self._ids: dict[str, str] = {}  # the stored id of each of the file's series, by its own
        self._all_ids: set[str] | None = None
        self._yielded: set[Key] = set()

    def note_id(self, cells: Values, stored: Values) -> None:
        """Note under which id a row is stored, if it is a series."""
        if "repeat" in cells:
            self._ids[cells["id"]], self._all_ids = stored["id"], None

    def stored_id(self, cells: Values) -> str:
        """Return a row's id, or that of the series of which it changes one date."""
        id: str = cells["id"]
        is_change = (
            "repeat" not in cells and id in self._ids and self.on(cells["date"], self._ids[id])
        )
        return self._ids[id] if is_change else id

    def on(self, date: datetime.date, id: str) -> Values | None:
        """Return the series with this id that falls on the date, if any."""
        if self._all_ids is None:
            self._all_ids = {each["id"] for each in self._select()}
        found = self._select(id=id) if id in self._all_ids else []
        return next((each for each in reversed(found) if repeats_on(each, date)), None)

    def cancelled_by(self, batch: ImportBatch) -> Iterator[RequestRow]:
        """Yield a whole row for each that gives only the id and a date of another file's series.

        No row is yielded twice.
        """
        self._all_ids = None  # another file may have added some
        given = {(row.cells["date"], row.cells["id"]) for row in batch.requests}
        own = {row.cells["id"] for row in batch.requests if "repeat" in row.cells}
        for date, id in sorted(batch.cancelled_keys - given - self._yielded):
            if id not in own and (series := self.on(date, id)) and series["source"] != batch.source:
                self._yielded.add((date, id))
                cells = {k: v for k, v in to_cells(REQUESTS, series).items() if k not in _RULE}
                yield RequestRow(cells | {"date": date, "status": CANCELLED}, f"{id}-{date}")

    def skip(self, series: Values, date: datetime.date) -> None:
        """Leave a date out of a series."""
        dates = write_dates([*listed_dates(series["cancelled_dates"]), date])
        self._job.edit(REQUESTS, series, {}, cancelled_dates=dates)

    def takes_date_back(self, record: Values, id: str) -> bool:
        """Return whether a request only changed one date of a series, which then has it again.

        `id` is the one that its row had.
        """
        date = record["date"]
        series = None if record["repeat"] else self.on(date, record["id"]) or self.on(date, id)
        if series and series["id"] != record["id"]:
            dates = listed_dates(series["cancelled_dates"])
            if date != series["date"] or str(date) not in dates:
                return False
            self._job.edit(REQUESTS, series, {}, cancelled_dates=write_dates(dates - {str(date)}))
        return bool(series)

    def carry_to_changed_dates(self, series: Values, edit: Values) -> None:
        """Cancel the dates that were changed by hand, if a sheet's edit of a series cancels them.

        They are booked again when the sheet takes that back.
        """
        if not series["repeat"] or edit.keys().isdisjoint(["status", "except_dates"]):
            return
        query = _TABLE.select().filter_by(id=series["id"], source=None, repeat=None)
        coming = query.where(_TABLE.c.date >= self._job.progress.today)
        found = self._job.writer.session.connection().execute(coming).mappings().all()
        for row in (dict(each) for each in found if repeats_on(series, each["date"])):
            was, now = (_status_on(each, row["date"]) for each in (series, series | edit))
            if was != now and row["status"] == was == (row["source_status"] or BOOKED):
                self._job.report.note_change("request", name_request(row), row, {"status": now})
                self._job.edit(REQUESTS, row, {"status": now}, source_status=now)

    def free_date(self, request: Values) -> datetime.date | None:
        """Return a request's date unless its id is taken there, when a series starts later."""
        query = _TABLE.select().with_only_columns(_TABLE.c.number)
        for date in dates_of_series(request) if request["repeat"] else [request["date"]]:
            found = query.filter_by(date=date, id=request["id"])
            if self._job.writer.session.scalar(found) in (None, request["number"]):
                return date
        return None

    def continues_later(
        self, series: Values, edit: Values, *, is_new_period: bool, is_new_file: bool
    ) -> bool:
        """Return whether an edit gives a series' coming period, and leaves its present one alone.

        So next month's sheet, saved early, takes away no trip of this month.
        """
        today, edited = self._job.progress.today, series | edit
        if not (series["repeat"] and edited["repeat"] and series["status"] == BOOKED):
            return False
        if is_new_file:
            return bool(edit["date"] > series["date"])
        is_later = edit["date"] > max(series["date"], today)
        return is_later and (series["date"] <= today or is_new_period)

    def note_other_weeks(self, series: Values, edit: Values, source: str) -> None:
        """Tell of a new first date that puts a series into the weeks or months that it left out."""
        repeat = stored_repeat(series)
        if not repeat or repeat.interval == 1 or "repeat" in edit:
            return
        earlier, later = sorted([series, series | edit], key=lambda each: each["date"])
        second = next(islice(dates_of_series(later), 1, None), None)
        if second and not repeats_on(earlier | {"until": None}, second):
            note = tr(
                "{request} now starts on {date}, and so falls in other weeks than before. "
                "To keep the old ones, give it a first date that it fell on.",
                request=name_request(series),
                date=edit["date"],
            )
            self._job.report.tell(source, edit["date"], note)

    def add_successor(self, series: Values, edit: Values, source: str) -> int:
        """End a series where its edited copy begins, and return the number of that copy."""
        values: Values = series | to_columns(REQUESTS, edit) | {"source": source}
        values["date"] = self.free_date(values) or values["date"]
        self._end_before(series, values["date"], source)
        del values["number"], values["edit"]
        return self._job.writer.insert(StoredRequest, [values])[0]

    def all_before(self, date: datetime.date) -> list[int]:
        """Return the numbers of the series that start before a date, the latest first."""
        return [each["number"] for each in reversed(self._select()) if each["date"] < date]

    def _end_before(self, series: Values, date: datetime.date, source: str) -> None:
        if series["until"] is None or series["until"] >= date:
            self._job.edit(REQUESTS, series, {"until": date - _DAY})
            note = tr(
                "{request} repeats as before until {date}, when its new row takes over.",
                request=name_request(series),
                date=date,
            )
            self._job.report.tell(source, date, note)

    def _select(self, **values: object) -> list[Values]:
        query = _TABLE.select().where(_TABLE.c.repeat > "").filter_by(**values)
        found = self._job.writer.session.connection().execute(query).mappings()
        return sorted(map(dict, found), key=lambda row: row["date"])


def _status_on(series: Values, date: datetime.date) -> str:
    return CANCELLED if str(date) in listed_dates(series["except_dates"]) else str(series["status"])
