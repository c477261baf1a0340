"""Named cells to a place or a vehicle. Knows nothing of files or row numbers."""

from collections.abc import Collection
from functools import partial

from dispatch.clock import MINUTES_PER_DAY, clock
from dispatch.io.cells.coordinates import Position, parse_latitude, parse_longitude, parse_position
from dispatch.io.cells.marks import is_nothing
from dispatch.io.cells.numbers import parse_count, parse_money, parse_rate
from dispatch.io.cells.text import parse_text
from dispatch.io.cells.times import Form, parse_end_time, parse_start_time
from dispatch.io.tables.fields import Parsers, Record, RecordError, empty_cell, parse_fields
from dispatch.io.tables.places import Places, alias_entries
from dispatch.io.tables.schema import VEHICLES
from dispatch.language import tr
from dispatch.model import Place, Vehicle

MOST_PEOPLE = 999

_HIGHEST_COST = 1_000_000


def to_place(record: Record) -> Place:
    parsers: Parsers = {"name": parse_text, "address": parse_text}
    values = parse_fields(record, parsers, required=["name"])
    position = to_position(record, "latitude", "longitude", "coordinates")
    if position is None:
        raise RecordError({"latitude" if "latitude" in record else "coordinates": empty_cell()})
    aliases = tuple(alias_entries(record.get("aliases")))
    return Place(**values, aliases=aliases, latitude=position[0], longitude=position[1])


def to_position(record: Record, latitude: str, longitude: str, both: str) -> Position | None:
    """From the two columns, or else from the one."""
    if not (is_nothing(record.get(latitude)) and is_nothing(record.get(longitude))):
        parsers = {latitude: parse_latitude, longitude: parse_longitude}
        values = parse_fields(record, parsers, required=parsers)
        return values[latitude], values[longitude]
    return parse_fields(record, {both: parse_position}, required=()).get(both)


def to_vehicle(record: Record, places: Places, forms: Collection[Form] = ()) -> Vehicle:
    if "id" not in record:
        record = {**record, "id": record.get("plate")}
    parsers: Parsers = {
        "id": parse_text,
        "seats": partial(parse_count, high=MOST_PEOPLE),
        "base": places.find,
        "shift_start": partial(parse_start_time, forms=forms),
        "shift_end": partial(parse_end_time, forms=forms),
        "driver": parse_text,
        "plate": parse_text,
        "cost_per_km": partial(parse_rate, high=_HIGHEST_COST),
        "fixed_cost": partial(parse_money, high=_HIGHEST_COST),
    }
    values = parse_fields(record, parsers, VEHICLES.required)
    values["shift_end"] = _shift_end(values)
    return Vehicle(**values)


def _shift_end(given: dict[str, int]) -> int:
    start = given.get("shift_start", Vehicle.shift_start)
    end = given.get("shift_end", Vehicle.shift_end)
    if end > start:
        return end
    # A night shift is believed only when both its ends were written down.
    for column in ("shift_start", "shift_end"):
        if column not in given:
            problem = tr(
                "The cell is empty, which makes the shift {start} to {end}; give both times.",
                start=clock(start),
                end=clock(end),
            )
            raise RecordError({column: problem})
    if end == start:
        whole_day = clock(start + MINUTES_PER_DAY)
        problem = tr(
            "The shift starts and ends at {start}; for all 24 hours write {end}.",
            start=clock(start),
            end=whole_day,
        )
        raise RecordError({"shift_end": problem})
    return end + MINUTES_PER_DAY
