"""Turns a record into a vehicle, without knowing its file or row."""

import datetime
from functools import partial
from itertools import combinations
from typing import Any

from dispatch.columns import VEHICLES
from dispatch.io.cells import vehicle_limits as limits
from dispatch.io.cells.distances import parse_cost_per_km
from dispatch.io.cells.features import parse_features
from dispatch.io.cells.numbers import parse_money, parse_seats
from dispatch.io.cells.parties import MOST_PEOPLE
from dispatch.io.cells.text import Cell, parse_text
from dispatch.io.cells.vehicle_status import says_no_end
from dispatch.io.cells.yes_no import says_no, says_yes
from dispatch.io.headings.formats import Formats
from dispatch.io.records import fields
from dispatch.io.records.fields import Record, RecordError
from dispatch.io.records.fleet.hours import hours_parsers, parse_turns, with_hours
from dispatch.io.records.fleet.turns import all_turns, describe_overlap
from dispatch.io.records.places.known import Places
from dispatch.model import STRETCHER, WHEELCHAIR, Vehicle
from dispatch.text.message import tr

PLACES_FOR = {"wheelchair_places": WHEELCHAIR, "stretcher_places": STRETCHER}

_HIGHEST_COST = 1_000_000


def to_vehicle(record: Record, places: Places, formats: Formats) -> Vehicle:
    """Return the vehicle that a record describes, or raise `RecordError`."""
    if "id" not in record:
        record = {**record, "id": record.get("plate")}
    values = fields.parse_fields(record, _parsers(places, formats), VEHICLES.required)
    features = set(values.get("features", ()))
    features |= {name for column, name in PLACES_FOR.items() if says_yes(record.get(column))}
    values["features"], values["turns"] = tuple(sorted(features)), values.pop("other_turns", ())
    vehicle = Vehicle(**with_hours(values, record))
    check_vehicle(vehicle)
    if vehicle.turns and (overlap := describe_overlap(combinations(all_turns(vehicle), 2))):
        raise RecordError({"other_turns": overlap})
    return vehicle


def check_vehicle(vehicle: Vehicle) -> None:
    """Raise a `RecordError` if its places, its seats or its dates contradict one another."""
    problems = {}
    for column, feature in PLACES_FOR.items():
        if getattr(vehicle, column) == 0 and feature in vehicle.features:
            problems[column] = tr(
                "It is 0, but the features list {feature}; give the count, or leave it empty.",
                feature=feature,
            )
    folded, is_counted = vehicle.seats_per_wheelchair, vehicle.wheelchair_places is not None
    if folded and not is_counted and WHEELCHAIR in vehicle.features:
        problem = tr("Seats fold away only for a wheelchair place; give wheelchair_places too.")
        problems["seats_per_wheelchair"] = problem
    elif vehicle.wheelchair_places and folded > vehicle.seats:
        problems["seats_per_wheelchair"] = tr(
            "A wheelchair cannot fold away {folded} seats, as the vehicle has {seats}.",
            folded=folded,
            seats=vehicle.seats,
        )
    first, last = vehicle.in_service_from, vehicle.in_service_until
    if first and last and last < first:
        problem = tr("{until} is before the first date, {date}.", until=last, date=first)
        problems["in_service_until"] = problem
    if problems:
        raise RecordError(problems)


def _parsers(places: Places, formats: Formats) -> fields.Parsers:
    def date(cell: Cell) -> datetime.date | None:
        return None if says_no(cell) or says_no_end(cell) else formats.date(cell)

    by_kind: fields.ParsersByKind = {
        "id": parse_text,
        "count": partial(parse_seats, high=MOST_PEOPLE),
        "place": places.find,
        **hours_parsers(formats.styles),
        "features": parse_features,
        "text": parse_text,
        "rate": partial(parse_cost_per_km, high=_HIGHEST_COST),
        "money": partial(parse_money, high=_HIGHEST_COST),
        "date": date,
    }
    by_name: dict[str, Any] = {
        **dict.fromkeys(PLACES_FOR, limits.parse_places),
        "seats_per_wheelchair": partial(limits.parse_whole, high=limits.MOST_FOLDED_SEATS),
        "max_km": limits.parse_max_km,
        "other_turns": parse_turns,
    }
    return {**fields.column_parsers(VEHICLES, by_kind), **by_name}
