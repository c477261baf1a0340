"""Named cells to a place, a vehicle or a request. Knows nothing of files or row numbers."""

import datetime
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from dispatch.clock import MINUTES_PER_DAY, clock
from dispatch.io.tables.cells import (
    CellError,
    parse_count,
    parse_date,
    parse_end_time,
    parse_money,
    parse_number,
    parse_start_time,
    parse_text,
)
from dispatch.io.tables.places import Places
from dispatch.io.tables.sheet import Cell, Formula
from dispatch.model import Place, Request, Vehicle

Record = Mapping[str, Cell]
Value = TypeVar("Value")
Default = TypeVar("Default")

EVENING_STARTS = 18 * 60
NIGHT_ENDS = 6 * 60

_latitude = partial(parse_number, low=-90, high=90)
_longitude = partial(parse_number, low=-180, high=180)
_people = partial(parse_count, high=999)
_priority = partial(parse_number, low=0.001, high=1_000)
_rate = partial(parse_number, low=0, high=1_000_000)
_money = partial(parse_money, high=1_000_000)


class RecordError(ValueError):
    """The first thing wrong with a record, and the column it is in."""

    def __init__(self, column: str, message: str) -> None:
        super().__init__(message)
        self.column = column


def to_place(record: Record) -> Place:
    return Place(
        name=_required(record, "name", parse_text),
        latitude=_required(record, "latitude", _latitude),
        longitude=_required(record, "longitude", _longitude),
        address=parse_text(record.get("address")),
    )


def to_vehicle(record: Record, places: Places) -> Vehicle:
    shift_start, shift_end = _shift(record)
    return Vehicle(
        id=_required(record, "id", parse_text),
        seats=_required(record, "seats", _people),
        base=_required(record, "base", places.find),
        shift_start=shift_start,
        shift_end=shift_end,
        driver=parse_text(record.get("driver")),
        plate=parse_text(record.get("plate")),
        cost_per_km=_optional(record, "cost_per_km", _rate, Vehicle.cost_per_km),
        fixed_cost=_optional(record, "fixed_cost", _money, Vehicle.fixed_cost),
    )


def request_date(record: Record) -> datetime.date:
    return _required(record, "date", parse_date)


def to_request(record: Record, places: Places, default_id: str) -> Request:
    depart = _required(record, "depart", parse_start_time)
    return Request(
        id=parse_text(record.get("id")) or default_id,
        date=request_date(record),
        depart=depart,
        return_at=_return_time(record, depart),
        origin=_required(record, "origin", places.find),
        destination=_required(record, "destination", places.find),
        passengers=_required(record, "passengers", _people),
        priority=_optional(record, "priority", _priority, Request.priority),
        requester=parse_text(record.get("requester")),
        names=parse_text(record.get("names")),
        phone=parse_text(record.get("phone")),
        purpose=parse_text(record.get("purpose")),
    )


def _return_time(record: Record, depart: int) -> int | None:
    back = _optional(record, "return", parse_end_time, None)
    if back is None or back >= depart:
        return back
    if depart >= EVENING_STARTS and back <= NIGHT_ENDS:
        return back + MINUTES_PER_DAY
    raise RecordError(
        "return", f"The return at {clock(back)} is before the departure at {clock(depart)}."
    )


def _shift(record: Record) -> tuple[int, int]:
    start = _optional(record, "shift_start", parse_start_time, Vehicle.shift_start)
    end = _optional(record, "shift_end", parse_end_time, Vehicle.shift_end)
    if end > start:
        return start, end
    # A night shift is believed only when both its ends were written down.
    for column in ("shift_start", "shift_end"):
        if not parse_text(record.get(column)):
            raise RecordError(
                column,
                f"The cell is empty, which makes the shift {clock(start)} to {clock(end)}; "
                "give both times.",
            )
    if end == start:
        raise RecordError(
            "shift_end",
            f"The shift starts and ends at {clock(start)}; "
            f"for all 24 hours write {clock(start + MINUTES_PER_DAY)}.",
        )
    return start, end + MINUTES_PER_DAY


def _required(record: Record, column: str, parse: Callable[[Cell], Value]) -> Value:
    value = _optional(record, column, parse, None)
    if value is None:
        raise RecordError(column, "The cell is empty.")
    return value


def _optional(
    record: Record, column: str, parse: Callable[[Cell], Value], default: Default
) -> Value | Default:
    cell = record.get(column)
    if not parse_text(cell):
        return default
    try:
        return parse(cell)
    except CellError as error:
        uncalculated = "The formula was never calculated; open the workbook and save it again."
        message = uncalculated if isinstance(cell, Formula) else str(error)
        raise RecordError(column, message) from None
