"""Turns a record into a request, without knowing its file or row."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from dispatch.clock import MINUTES_PER_DAY, cell_clock
from dispatch.columns import ENDS, OUTBOUND_TIMES, REQUESTS, TIMES, position_columns
from dispatch.errors import DispatchError
from dispatch.io.cells.features import parse_features
from dispatch.io.cells.numbers import (
    parse_boarding_length,
    parse_count,
    parse_priority,
    parse_ride_length,
)
from dispatch.io.cells.open_returns import split_will_call
from dispatch.io.cells.parties import MOST_PEOPLE, parse_label, parse_riders
from dispatch.io.cells.request_status import CANCELLATION_PARSERS, says_row_cancelled, says_served
from dispatch.io.cells.text import Cell, folded, parse_text, phrase
from dispatch.io.cells.times import detect_styles
from dispatch.io.cells.yes_no import is_null, parse_yes_or_no, says_any, says_no
from dispatch.io.headings.formats import DatedTime, Formats
from dispatch.io.records import fields
from dispatch.io.records.fields import Record, RecordError
from dispatch.io.records.parties.contradictions import check_party
from dispatch.io.records.place_rows import to_position
from dispatch.io.records.places import Places
from dispatch.io.records.repeats import to_repeat
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.model import ANY_VEHICLE, Place, Request
from dispatch.text.message import tr

EVENING_STARTS = 18 * 60
NIGHT_ENDS = 6 * 60

_NEAR = 60  # an earliest pickup within these minutes of the departure may lie across midnight
_AS_OUTBOUND = {"same", "origin", "mesmo", "mesma", "o mesmo", "origem", "mismo", "origen"}
_BESIDES_DEPART = [column for column in REQUESTS.required if column != "depart"]


def check_status(record: Record) -> None:
    """Raise a `RecordError` if it cannot be told whether the record is cancelled."""
    if record.keys().isdisjoint(CANCELLATION_PARSERS):
        return
    try:
        fields.parse_fields(record, CANCELLATION_PARSERS, required=())
    except RecordError:
        if not says_row_cancelled(record):  # by its outcome
            raise


def to_request(
    record: Record, date: datetime.date, places: Places, formats: Formats, fleet: VehicleLookup
) -> Request:
    """Return the request that a record describes, or raise `RecordError`. Its id may be empty."""
    will_call, estimate = split_will_call(record.get("return"))
    record = {**record, "return": estimate} if will_call else record
    positions = {end: to_position(record, *position_columns(end)) for end in ENDS}
    by_kind: fields.ParsersByKind = {
        "start_time": formats.start,
        "end_time": formats.end,
        "return_time": formats.return_,
        "date": formats.date,
        "place": places.find,
        "count": partial(parse_count, high=MOST_PEOPLE, offset=formats.count_offset),
        "priority": parse_priority,
        "id": parse_text,
        "text": parse_text,
        "features": parse_features,
        "vehicle": partial(_required_vehicle, record, fleet),
        "yes_no": parse_yes_or_no,
        "yes_no_or_unset": parse_yes_or_no,
        "label": parse_label,
        "riders": parse_riders,
        "boarding_length": parse_boarding_length,
        "ride_length": parse_ride_length,
    }
    by_name: fields.Parsers = {
        "return_to": partial(_return_place, record, places),
        "return_vehicle": partial(_return_vehicle, record, fleet),
    }
    required = _required_columns(record)
    given = {  # few tables have all the columns, and coordinates stand in for a place's name
        column: by_name.get(column, parse)
        for kind, parse in by_kind.items()
        for column in REQUESTS.by_kind[kind]
        if (column in record or column in required) and not positions.get(column)
    }
    values = fields.parse_fields(record, given, required)
    for end, position in positions.items():
        if position:
            values[end] = places.at(position, parse_text(record.get(end)))
    values = _with_times(values, date)
    values["will_call"] = will_call or values.get("will_call", False)
    if values["return_at"] is None and not values["will_call"]:
        # A sheet may have these filled in all the way down.
        for column, idle in (("return_to", values["origin"]), ("return_vehicle", ANY_VEHICLE)):
            if values.get(column) == idle:
                del values[column]
    values.setdefault("id", "")
    values["needs"] = fields.all_features(values, "needs", record)
    if "outcome" not in values and says_served(record.get("status")) is not None:
        values["outcome"] = parse_text(record["status"])
    request = Request(**values, date=date, repeat=to_repeat(record, date, formats))
    check_party(request, record)
    return request


def read_flags(
    values: Mapping[str, object],
    date: datetime.date,
    places: Places,
    vehicle_lookup: VehicleLookup,
    locale: str | None = None,
) -> Request:
    """Return the request that a command's flags describe. Its id is empty if none is given.

    `values` holds the flags by the names of their columns.
    """
    record = {column: None if value is None else str(value) for column, value in values.items()}
    if all(is_null(record.get(column)) for column in OUTBOUND_TIMES):
        raise DispatchError("The trip has no time: give --depart, --arrive-by or --not-before.")
    formats = replace(Formats.of_locale(locale), styles=detect_styles(map(record.get, TIMES)))
    with fields.naming_flags():
        return to_request({"depart": None} | record, date, places, formats, vehicle_lookup)


def _required_columns(record: Record) -> list[str]:
    """Return the columns that must be filled. Any one of the outbound times will do."""
    times = [column for column in OUTBOUND_TIMES if column in record] or ["depart"]
    has_time = any(not is_null(record.get(column)) for column in times)
    return _BESIDES_DEPART if has_time else [*_BESIDES_DEPART, times[0]]


def _required_vehicle(record: Record, vehicle_lookup: VehicleLookup, cell: Cell) -> str:
    """Return the id of the vehicle that must take the request, or "" for any.

    Beside a trip that is over, the column says which vehicle drove, not which one must.
    """
    if _is_over(record):
        return ""
    return "" if says_any(cell) and not vehicle_lookup.knows(cell) else vehicle_lookup.find(cell)


def _return_vehicle(record: Record, vehicle_lookup: VehicleLookup, cell: Cell) -> str:
    """Return the id of the vehicle for the return, `ANY_VEHICLE`, or "" if `vehicle` holds."""
    if _is_over(record) or (_says_as_outbound(cell) and not vehicle_lookup.knows(cell)):
        return ""
    return _required_vehicle(record, vehicle_lookup, cell) or ANY_VEHICLE


def _return_place(record: Record, places: Places, cell: Cell) -> Place | None:
    """Return where the return ends, or None for the origin, whose name may be unlisted."""
    is_origin = _says_as_outbound(cell) or folded(cell) == folded(record.get("origin"))
    return None if is_origin and not places.knows(cell) else places.find(cell)


def _says_as_outbound(cell: Cell) -> bool:
    return says_no(cell) or phrase(cell) in _AS_OUTBOUND


def _is_over(record: Record) -> bool:
    return any(says_served(record.get(column)) is not None for column in ("status", "outcome"))


def _with_times(given: dict[str, Any], date: datetime.date) -> dict[str, Any]:
    """Return the parsed cells as fields of `Request`, with times in minutes since `date` began."""
    values = dict(given)
    depart = _departure(date, values.get("depart"))
    not_before = _earliest_pickup(date, depart, values.get("not_before"))
    start = not_before if depart is None else depart
    arrive_by = _arrival(date, start, values.get("arrive_by"))
    back, back_on = values.pop("return", None), values.pop("return_date", None)
    return_at = _return_time(date, arrive_by or start or 0, back, back_on)
    _check_order(depart, arrive_by, return_at)
    if not_before is not None:
        _check_earliest_pickup(not_before, arrive_by, return_at)
    outbound = {"depart": depart, "arrive_by": arrive_by, "not_before": not_before}
    return values | outbound | {"return_at": return_at}


def _departure(date: datetime.date, leaves: DatedTime | None) -> int | None:
    if leaves and leaves.date not in (None, date):
        problem = tr("The departure is on {other}, not on {date}.", other=leaves.date, date=date)
        raise RecordError({"depart": problem})
    return leaves.minutes if leaves else None


def _earliest_pickup(
    date: datetime.date, depart: int | None, ready: DatedTime | None
) -> int | None:
    """Return the earliest pickup. One on the evening before is the start of `date`."""
    if ready is None:
        return None
    days = [(ready.date - date).days] if ready.date else [0, 1, -1]
    readings = [ready.minutes + MINUTES_PER_DAY * each for each in days]
    for minutes in readings:
        if depart is not None and abs(minutes - depart) < _NEAR:
            return max(minutes, 0)
    if not 0 <= readings[0] < MINUTES_PER_DAY:
        raise RecordError({"not_before": tr("The earliest pickup is not on {date}.", date=date)})
    return readings[0]


def _arrival(date: datetime.date, start: int | None, arrives: DatedTime | None) -> int | None:
    """Return the time to arrive by. It may pass midnight only if the trip has a `start`."""
    if arrives is None:
        return None
    days, minutes = ((arrives.date or date) - date).days, arrives.minutes
    if minutes < MINUTES_PER_DAY:
        is_overnight = not arrives.date and _is_overnight(start or 0, minutes)
        minutes += MINUTES_PER_DAY * (1 if is_overnight else days)
    if days not in (0, 1) or (start is None and minutes >= MINUTES_PER_DAY):
        raise RecordError({"arrive_by": tr("The arrival is not on {date}.", date=date)})
    return minutes


def _return_time(
    date: datetime.date, outbound: int, back: DatedTime | None, back_on: datetime.date | None
) -> int | None:
    """Return the time of the return, which follows the time `outbound`."""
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
    if (days or _is_overnight(outbound, back.minutes)) and back.minutes < MINUTES_PER_DAY:
        return back.minutes + MINUTES_PER_DAY
    return back.minutes


def _is_overnight(start: int, end: int) -> bool:
    return start >= EVENING_STARTS and end <= NIGHT_ENDS


def _check_order(depart: int | None, arrive_by: int | None, return_at: int | None) -> None:
    if depart is not None and arrive_by is not None and arrive_by <= depart:
        times = {"arrival": cell_clock(arrive_by), "depart": cell_clock(depart)}
        problem = tr("The arrival by {arrival} is not after the departure at {depart}.", **times)
        raise RecordError({"arrive_by": problem})
    if return_at is None:
        return
    if arrive_by is not None and return_at < arrive_by:
        times = {"back": cell_clock(return_at), "arrival": cell_clock(arrive_by)}
        problem = tr("The return at {back} is before the arrival by {arrival}.", **times)
        raise RecordError({"return": problem})
    if depart is not None and return_at < depart:
        times = {"back": cell_clock(return_at), "depart": cell_clock(depart)}
        problem = tr("The return at {back} is before the departure at {depart}.", **times)
        raise RecordError({"return": problem})


def _check_earliest_pickup(not_before: int, arrive_by: int | None, return_at: int | None) -> None:
    """It may be after the departure, as the tolerance decides whether the trip can be made."""
    if arrive_by is not None and arrive_by <= not_before:
        times = {"pickup": cell_clock(not_before), "arrival": cell_clock(arrive_by)}
        problem = tr(
            "The earliest pickup at {pickup} is not before the arrival by {arrival}.", **times
        )
        raise RecordError({"not_before": problem})
    if return_at is not None and return_at < not_before:
        times = {"pickup": cell_clock(not_before), "back": cell_clock(return_at)}
        problem = tr("The earliest pickup at {pickup} is after the return at {back}.", **times)
        raise RecordError({"not_before": problem})
