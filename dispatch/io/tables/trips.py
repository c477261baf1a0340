"""Named cells to a request. Knows nothing of files or row numbers."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from dispatch.clock import MINUTES_PER_DAY, clock
from dispatch.io.cells.dates import EXCEL_EPOCH, Order, parse_date, split_moment
from dispatch.io.cells.marks import parse_cancelled_flag, says_cancelled, says_one_way, says_served
from dispatch.io.cells.numbers import parse_count, parse_priority
from dispatch.io.cells.text import Cell, looks_like_an_error, parse_text
from dispatch.io.cells.times import Form, parse_end_time, parse_start_time
from dispatch.io.tables.fields import Parsers, Record, RecordError, parse_fields
from dispatch.io.tables.places import Places
from dispatch.io.tables.records import MOST_PEOPLE, to_position
from dispatch.io.tables.schema import ENDS, REQUESTS, position_columns
from dispatch.language import tr
from dispatch.model import DispatchError, Place, Request, Vehicle

EVENING_STARTS = 18 * 60
NIGHT_ENDS = 6 * 60


class _Moment(NamedTuple):
    date: datetime.date | None
    minutes: int


@dataclass(frozen=True)
class Habits:
    """How a table writes its dates and times."""

    order: Order | None = None
    epoch: datetime.date = EXCEL_EPOCH
    forms: frozenset[Form] = frozenset()

    def date(self, cell: Cell) -> datetime.date:
        return parse_date(cell, self.order, self.epoch)

    def departure(self, cell: Cell) -> _Moment:
        date, time = split_moment(cell)
        return _Moment(self._real_date(date), parse_start_time(time, self.forms))

    def return_(self, cell: Cell) -> _Moment | None:
        if says_one_way(cell):
            return None
        date, time = split_moment(cell)
        return _Moment(self._real_date(date), parse_end_time(time, self.forms))

    def _real_date(self, cell: Cell) -> datetime.date | None:
        """Databases export a bare time with the first day of their calendar."""
        if cell is None or any(year in str(cell) for year in ("1899", "1900", "1904")):
            return None
        return self.date(cell)


def is_cancelled(record: Record) -> bool:
    parsers = {"status": says_cancelled, "cancelled": parse_cancelled_flag}
    if not looks_like_an_error(outcome := record.get("outcome")) and says_cancelled(outcome):
        return True
    return any(parse_fields(record, parsers, required=()).values())


def to_request(record: Record, date: datetime.date, places: Places, habits: Habits) -> Request:
    """Its id is empty if the record has none."""
    positions = {end: to_position(record, *position_columns(end)) for end in ENDS}
    parsers: Parsers = {
        "depart": habits.departure,
        "return": habits.return_,
        "return_date": habits.date,
        **{end: places.find for end in ENDS if positions[end] is None},
        "passengers": partial(parse_count, high=MOST_PEOPLE),
        "priority": parse_priority,
        **dict.fromkeys(("id", "requester", "names", "phone", "purpose", "outcome"), parse_text),
    }
    values = parse_fields(record, parsers, REQUESTS.required)
    for end, position in positions.items():
        if position:
            values[end] = places.at(position, parse_text(record.get(end)))
    leaves_on, depart = values.pop("depart")
    if leaves_on not in (None, date):
        problem = tr("The departure is on {other}, not on {date}.", other=leaves_on, date=date)
        raise RecordError({"depart": problem})
    back = _return_time(date, depart, values.pop("return", None), values.pop("return_date", None))
    values.setdefault("id", "")
    if "outcome" not in values and says_served(record.get("status")) is not None:
        values["outcome"] = parse_text(record["status"])
    return Request(**values, date=date, depart=depart, return_at=back)


def request_from_flags(
    values: Mapping[str, object],
    date: datetime.date,
    places: Iterable[Place],
    vehicles: Sequence[Vehicle],
) -> Request:
    """From a command's flags, by their columns' names. Its id is empty if none is given."""
    known = Places()
    for place in places:
        known.add(place, "; ".join(place.aliases))
    record = {column: str(value) for column, value in values.items() if value is not None}
    try:
        return to_request(record, date, known, Habits())
    except RecordError as error:
        raise DispatchError(str(error)) from None


def _return_time(
    date: datetime.date, depart: int, back: _Moment | None, back_on: datetime.date | None
) -> int | None:
    column = "return_date" if back_on else "return"
    back_on = back_on or (back.date if back else None) or date
    days = (back_on - date).days
    if days not in (0, 1) or (days and back is None):
        cause = tr("has no time") if days == 1 else tr("is not on the day of departure or the next")
        problem = tr(
            "The return on {date} {cause}; a longer stay is two one-way requests.",
            date=back_on,
            cause=cause,
        )
        raise RecordError({column: problem})
    if back is None:
        return None
    is_overnight = depart >= EVENING_STARTS and back.minutes <= NIGHT_ENDS
    if (days or is_overnight) and back.minutes < MINUTES_PER_DAY:
        return back.minutes + MINUTES_PER_DAY
    if back.minutes < depart:
        problem = tr(
            "The return at {back} is before the departure at {depart}.",
            back=clock(back.minutes),
            depart=clock(depart),
        )
        raise RecordError({"return": problem})
    return back.minutes
