"""Reads the tables of places, and the coordinates in any record."""

from dataclasses import replace
from typing import get_args

from dispatch.columns import PLACES
from dispatch.io.cells.coordinates import Position, parse_latitude, parse_longitude, parse_position
from dispatch.io.cells.text import CellError, parse_text
from dispatch.io.cells.yes_no import is_null
from dispatch.io.headings.table import Row, Table, rows_of
from dispatch.io.records.fields import Record, RecordError, column_parsers, empty_cell, parse_fields
from dispatch.io.records.findings import Findings
from dispatch.io.records.places.known import Places, alias_entries
from dispatch.io.records.places.locator import NO_LOCATOR, AddressLocator
from dispatch.io.records.places.outliers import warn_of_outliers
from dispatch.io.records.stray_separators import check_not_shifted
from dispatch.model import Place
from dispatch.model.place import Precision
from dispatch.text.message import tr
from dispatch.text.wording import quoted
from dispatch.travel.addresses.geocoder import Geocoder


def read_places(
    tables: list[Table], earlier: Places | None = None, geocoder: Geocoder | None = None
) -> tuple[Places, Findings]:
    """Return the places in these tables.

    The `earlier` places that the tables do not give again can be found by name too. Without a
    `geocoder`, theirs is used.
    """
    others = earlier or Places()
    geocoder = geocoder or others.typed.geocoder
    has_table = bool(tables or geocoder or others.has_any)
    places, findings = Places(has_table, geocoder), Findings()
    rows = list(rows_of(tables))
    by_address = {row for row in rows if _has_only_an_address(row.record)}
    for row in (each for each in rows if each not in by_address):
        _add_row(places, row, findings, NO_LOCATOR)
    # Last, as any other row may give the coordinates of their addresses.
    if by_address:
        locator = AddressLocator(geocoder, others, places.listed)
        for row in (each for each in rows if each in by_address):
            _add_row(places, row, findings, locator)
    if earlier:
        places.fall_back_on(earlier)
    findings.note(*warn_of_outliers(places.listed, others.listed))
    if geocoder:
        geocoder.expect_around(places.given)
    return places, findings


def _add_row(places: Places, row: Row, findings: Findings, locator: AddressLocator) -> None:
    record, rejected_before = row.record, len(findings.rejected)
    with findings.rejecting(row):
        check_not_shifted(row)
        place = to_place(record, locator)
        if not places.add(place, record.get("aliases")):
            name = quoted(place.name)
            problem = tr("{place} is listed twice, with different coordinates.", place=name)
            raise RecordError({"name": problem})
        findings.note_errors_in_text(row, record)
    if len(findings.rejected) > rejected_before:
        places.mark_rejected(record.get("name"), record.get("aliases"))


def _has_only_an_address(record: Record) -> bool:
    return not is_null(record.get("address")) and all(
        is_null(record.get(each)) for each in ("latitude", "longitude", "coordinates")
    )


def to_place(record: Record, locator: AddressLocator) -> Place:
    """Return the place that a record describes, or raise `RecordError`."""
    parsers = column_parsers(PLACES, {"id": parse_text, "text": parse_text})
    values = parse_fields(record, parsers, required=["name"])
    values["aliases"] = tuple(alias_entries(record.get("aliases")))
    if position := to_position(record, "latitude", "longitude", "coordinates"):
        precision = record.get("precision")
        values["precision"] = precision if precision in get_args(Precision) else None
        return Place(**values, latitude=position[0], longitude=position[1])
    problem = empty_cell()
    if "address" in values:
        try:
            if place := locator.locate(values["name"], values["address"]):
                return replace(place, **values)
        except CellError as error:
            raise RecordError({"address": error.message}) from None
        problem = tr(
            "The cell is empty. To look the address up, set travel to an OpenStreetMap extract."
        )
    raise RecordError({"latitude" if "latitude" in record else "coordinates": problem})


def to_position(record: Record, latitude: str, longitude: str, both: str) -> Position | None:
    """Return the position in the columns `latitude` and `longitude`, or else in `both`, if any."""
    if not (is_null(record.get(latitude)) and is_null(record.get(longitude))):
        parsers = {latitude: parse_latitude, longitude: parse_longitude}
        values = parse_fields(record, parsers, required=parsers)
        return values[latitude], values[longitude]
    return parse_fields(record, {both: parse_position}, required=()).get(both)
