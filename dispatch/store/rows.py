"""Turns places, vehicles, outages and requests into the values of their SQL columns."""

import datetime
import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from dispatch.clock import clock
from dispatch.columns import ENDS, PLACES, REQUESTS, VEHICLES, Kind, Schema
from dispatch.io.cells.dates import split_dates
from dispatch.io.cells.open_returns import write_return
from dispatch.io.cells.repeats import falls_on, first_dates, write_repeat
from dispatch.io.cells.turns import write_range, write_turns
from dispatch.io.cells.weekdays import write_week
from dispatch.io.headings.formats import Formats
from dispatch.io.records.fields import RecordError
from dispatch.io.records.fleet.hours import week_of
from dispatch.io.records.fleet.outages import OutagePeriod
from dispatch.io.records.places.known import Places
from dispatch.io.records.repeats import to_repeat
from dispatch.model import Place, Repeat, Request, Vehicle
from dispatch.store.column_types import storable

Values = dict[str, Any]


def place_values(place: Place, places: Places) -> Values:
    """Return a place's row, with the aliases that `places` has for it."""
    aliases = "; ".join(dict.fromkeys(places.aliases.get(place, [])))
    return storable(_field_values(PLACES, place) | {"aliases": aliases})


def vehicle_values(vehicle: Vehicle, places: Places) -> Values:
    """Return a vehicle's row. A place that `places` does not list is stored as coordinates."""
    pause, end = vehicle.pause, vehicle.end_place
    combined = {
        "base": _name_or_position(vehicle.base, places),
        "end_place": _name_or_position(end, places) if end else None,
        "shift_gap": write_range(vehicle.gap) if vehicle.gap else None,
        "other_turns": write_turns(vehicle.turns) or None,
        "seats_per_wheelchair": vehicle.seats_per_wheelchair or None,
        "weekdays": write_week(week_of(vehicle)),
        "break_minutes": pause.minutes if pause else None,
        "break_from": clock(pause.earliest) if pause else None,
        "break_until": clock(pause.latest) if pause else None,
    }
    return storable(_field_values(VEHICLES, vehicle) | combined)


def outage_values(period: OutagePeriod) -> Values:
    """Return an outage's row."""
    (date, start), (last_date, end) = period.begins, period.ends
    dates = {"date": date, "last_date": last_date}
    times = {"start_time": _clock(start), "end_time": _clock(end)}
    texts = {"vehicle": period.vehicle, "driver": period.driver, "reason": period.reason}
    repeat = period.repeat
    repeats = {
        "repeat": write_repeat(repeat) if repeat else None,
        "repeat_until": repeat.until if repeat else None,
        "except_dates": write_dates(repeat.skipped if repeat else ()),
    }
    return storable(texts | dates | times | repeats)


def request_values(request: Request, places: Places) -> Values:
    """Return a request's row.

    A listed place is stored by its name alone, so that correcting it corrects its requests.
    """
    repeat, return_to = request.repeat, request.return_to
    values = _field_values(REQUESTS, request) | {
        "return_at": write_return(request.return_at, will_call=request.will_call),
        "return_to": return_to and _name_or_position(return_to, places),
        "repeat": write_repeat(repeat) if repeat else None,
        "until": repeat.until if repeat else None,
        "except_dates": write_dates(repeat.skipped if repeat else ()),
    }
    for end in ENDS:
        place = getattr(request, end)
        position = (None, None) if places.lists(place) else (place.latitude, place.longitude)
        values[end] = place.name
        values[f"{end}_latitude"], values[f"{end}_longitude"] = position
    return storable(values)


def repeats_on(request: Values, date: datetime.date) -> bool:
    """Return whether the row is a series that falls on the date, even if it skips that date."""
    repeat = stored_repeat(request)
    return repeat is not None and falls_on(request["date"], repeat, date)


def stored_repeat(row: Values) -> Repeat | None:
    """Return a row's rule without its skipped dates, or None if it has none that can be read."""
    record = {"repeat": row.get("repeat"), "until": row.get("until")}
    try:
        return to_repeat(record, row["date"], Formats())
    except RecordError:
        return None


def write_dates(dates: Iterable[datetime.date | str]) -> str | None:
    """Return dates as the text of one column, or None if there are none."""
    return "; ".join(sorted(set(map(str, dates)))) or None


def listed_dates(*columns: str | None) -> set[str]:
    """Return the dates in these columns' texts, as YYYY-MM-DD."""
    return {str(date) for text in columns for date in split_dates(text or "")}


def dates_of_series(series: Values) -> Iterator[datetime.date]:
    """Yield the dates of a series' first ten years, even those that it skips."""
    repeat = stored_repeat(series)
    return first_dates(series["date"], repeat) if repeat else iter(())


def to_cells(schema: Schema, row: Mapping[str, Any]) -> Values:
    """Return the values of a row that a sheet can give, without the empty ones."""
    values = ((column, row.get(column), empty) for column, empty in _empty_row(schema).items())
    return {name: v for name, v, empty in values if not (v is None or v is empty or v == "")}


def to_row(schema: Schema, cells: Values) -> Values:
    """Return the whole row that `to_cells` would give these cells of."""
    return {column: cells.get(column, empty) for column, empty in _empty_row(schema).items()}


def to_columns(schema: Schema, edit: Values) -> Values:
    """Return new values as they are stored, given None for each that is now empty."""
    empty = _empty_row(schema)
    return {column: empty[column] if value is None else value for column, value in edit.items()}


@functools.cache
def _empty_row(schema: Schema) -> Values:
    empty = {"text": "", "label": "", "features": "", "vehicle": "", "week": "", "yes_no": False}
    return {each.stored: empty.get(each.kind) for each in schema.in_store if each.stored}


def _name_or_position(place: Place, places: Places) -> str:
    return place.name if places.lists(place) else f"{place.latitude:.7f}, {place.longitude:.7f}"


def _clock(minutes: int | None) -> str | None:
    return None if minutes is None else clock(minutes)


_STORED_FORMS: dict[Kind, Callable[[Any], object]] = {
    "start_time": _clock,
    "end_time": _clock,
    # One is left to `needs`, so that a program which knows only that column can take it away.
    "riders": lambda count: count if count > 1 else None,
    "boarding_length": lambda minutes: minutes or None,
    "features": ", ".join,
}


def _field_values(schema: Schema, record: object) -> Values:
    """Return the stored form of each column that has a field of its own."""
    values = {}
    for column in schema.in_store:
        if column.field and column.stored:
            value, form = getattr(record, column.field), _STORED_FORMS.get(column.kind)
            values[column.stored] = form(value) if form else value
    return values
