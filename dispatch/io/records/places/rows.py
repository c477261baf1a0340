"""Reads the tables of places, and the coordinates in any record."""

from dataclasses import replace
from typing import get_args

from dispatch.columns import PLACES
from dispatch.io.cells.coordinates import Position, parse_latitude, parse_longitude, parse_position
from dispatch.io.cells.text import CellError, folded, parse_text
from dispatch.io.cells.yes_no import is_null
from dispatch.io.headings.table import Table, rows_of
from dispatch.io.records.fields import Record, RecordError, column_parsers, empty_cell, parse_fields
from dispatch.io.records.findings import Findings
from dispatch.io.records.places.known import Places, alias_entries
from dispatch.io.records.places.outliers import warn_of_outliers
from dispatch.io.records.places.typed import not_located, place_at
from dispatch.io.records.stray_separators import check_not_shifted
from dispatch.model import Place
from dispatch.model.place import Precision
from dispatch.text.habits import local_distance
from dispatch.text.message import tr
from dispatch.text.wording import quoted
from dispatch.travel.addresses.features import NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.addresses.sameness import is_same_address
from dispatch.travel.globe import km_between

# How far a result of each precision may be from its house.
_ONE_ADDRESS_KM = {"house": 0.3, "between": 1, "street": 1}


def read_places(
    tables: list[Table], earlier: Places | None = None, geocoder: Geocoder | None = None
) -> tuple[Places, Findings]:
    """Return the places in these tables.

    The `earlier` places that the tables do not give again can be found by name too. Without a
    `geocoder`, theirs is used.
    """
    others = earlier or Places()
    geocoder = geocoder or others.typed.geocoder
    has_table = bool(tables or geocoder or others.listed or others.typed.found)
    places, findings = Places(has_table, geocoder), Findings()
    for row in rows_of(tables):
        record, rejected_before = row.record, len(findings.rejected)
        with findings.rejecting(row):
            check_not_shifted(row)
            place = to_place(record, others.called(record.get("name")), geocoder)
            if not places.add(place, record.get("aliases")):
                name = quoted(place.name)
                problem = tr("{place} is listed twice, with different coordinates.", place=name)
                raise RecordError({"name": problem})
            findings.note_errors_in_text(row, record)
        if len(findings.rejected) > rejected_before:
            places.mark_rejected(record.get("name"), record.get("aliases"))
    if earlier:
        places.fall_back_on(earlier)
    findings.note(*warn_of_outliers(places.listed, others.listed))
    if geocoder:
        geocoder.expect_around(places.given)
    return places, findings


def to_place(
    record: Record, stored: Place | None = None, geocoder: Geocoder | None = None
) -> Place:
    """Return the place that a record describes, or raise `RecordError`.

    Without coordinates, it is where its address is found. `stored` is the place as it was known.
    """
    parsers = column_parsers(PLACES, {"id": parse_text, "text": parse_text})
    values = parse_fields(record, parsers, required=["name"])
    values["aliases"] = tuple(alias_entries(record.get("aliases")))
    if position := to_position(record, "latitude", "longitude", "coordinates"):
        precision = record.get("precision")
        values["precision"] = precision if precision in get_args(Precision) else None
        return Place(**values, latitude=position[0], longitude=position[1])
    try:
        place = "address" in values and _at_address(
            values["name"], values["address"], stored, geocoder
        )
    except CellError as error:
        raise RecordError({"address": error.message}) from None
    if not place:
        problem = empty_cell()
        if "address" in values:
            problem = tr(
                "The cell is empty. To look the address up, set travel to an OpenStreetMap extract."
            )
        raise RecordError({"latitude" if "latitude" in record else "coordinates": problem})
    return replace(place, **values)


def _at_address(
    name: str, address: str, stored: Place | None, geocoder: Geocoder | None
) -> Place | None:
    """Return the stored place if it has that address or given coordinates, or else a new one."""
    if stored and not stored.address:
        stored = None if stored.precision else replace(stored, address=address)
    if stored and (
        folded(stored.address) == folded(address) or is_same_address(stored.address, address)
    ):
        return stored
    if not geocoder:
        return None
    try:
        found = place_at(geocoder.locate(address, name), name)
    except NotLocatedError as error:
        raise not_located(address, error) from None
    if not stored or stored.precision:
        return found
    if (km := km_between(stored, found)) > _ONE_ADDRESS_KM[str(found.precision)]:
        raise CellError(
            "{cell} is {distance} from the coordinates that were given for this place. Give new "
            "ones, or have it looked up: dispatch place add NAME --update --address TEXT "
            "--latitude - --longitude -",
            address,
            distance=local_distance(km),
        )
    return stored


def to_position(record: Record, latitude: str, longitude: str, both: str) -> Position | None:
    """Return the position in the columns `latitude` and `longitude`, or else in `both`, if any."""
    if not (is_null(record.get(latitude)) and is_null(record.get(longitude))):
        parsers = {latitude: parse_latitude, longitude: parse_longitude}
        values = parse_fields(record, parsers, required=parsers)
        return values[latitude], values[longitude]
    return parse_fields(record, {both: parse_position}, required=()).get(both)
