"""Reads a travel table: an office's own distances and driving times."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from dispatch.columns import DRIVES
from dispatch.errors import DispatchError
from dispatch.io.cells.coordinates import Position, find_position
from dispatch.io.cells.distances import parse_km
from dispatch.io.cells.numbers import parse_minutes
from dispatch.io.cells.text import Cell, CellError, parse_text, phrase
from dispatch.io.headings.discovery import discover_tables
from dispatch.io.headings.matching.lacking_columns import doubt_lacking
from dispatch.io.headings.options import ReadingOptions
from dispatch.io.headings.table import Row, Table, rows_of
from dispatch.io.headings.table_notes import about_sheet
from dispatch.io.records.fields import RecordError, checked, parse_checked
from dispatch.io.records.findings import Findings
from dispatch.io.records.places.known import Places
from dispatch.io.records.stray_separators import check_not_shifted
from dispatch.io.records.suggestions import similar_names
from dispatch.model import Place
from dispatch.text.habits import local_distance
from dispatch.text.language import local_number
from dispatch.text.message import join_texts, tr
from dispatch.text.wording import quoted
from dispatch.travel.globe import km_between, point_of

Drives = dict[tuple[Position, Position], tuple[float, float]]  # kilometres and minutes

_NEAR_MISS = 0.8
_DIGITS = re.compile(r"\d+")
_MOST_UNKNOWN_COMPARED = 200
_FIGURES = {"km": partial(parse_km, high=20_000), "minutes": partial(parse_minutes, high=20_000)}
# Coordinates are rough, so a road may seem somewhat shorter than the straight line.
_LEAST_SHARE, _SLACK_KM = 0.8, 0.5
_FASTEST_KMH = 180
# What most drives of a sound table are above, though one alone may be slower or shorter.
_USUAL_SHARE, _USUAL_KMH, _FAR_KM = 0.95, 2.5, 2


def read_drives(
    path: Path, places: Iterable[Place], options: ReadingOptions
) -> tuple[Drives, Findings]:
    """Return a travel table's drives between these places. Mistakes in other rows do not count."""
    locator, findings = _PlaceLocator(places), Findings()
    kept: dict[tuple[Position, Position], _DriveRow] = {}
    for table in _tables(path, options, findings):
        drives = _read_rows(table, locator, findings)
        for drive in _check_units(table, drives, findings):
            with findings.rejecting(drive.row):
                drive.check_possible()
                drive.check_same_as(kept.setdefault(drive.ends, drive))
    return {ends: (drive.km, drive.minutes) for ends, drive in kept.items()}, findings


class _DriveRow(NamedTuple):
    """A row's places and figures, with the straight line between those places."""

    row: Row
    ends: tuple[Position, Position]
    km: float
    minutes: float
    straight_km: float

    @property
    def is_too_fast(self) -> bool:
        longest = self.minutes + (0.5 if self.minutes % 1 == 0 else 0.05)  # it may be rounded
        return self.km > _FASTEST_KMH * longest / 60

    def check_possible(self) -> None:
        """Raise a `RecordError` if no vehicle could drive so. A slow drive may be a ferry."""
        if self.km < _LEAST_SHARE * self.straight_km - _SLACK_KM:
            problem = tr(
                "The drive cannot be {distance}, as its places are {straight} apart.",
                distance=local_distance(self.km),
                straight=local_distance(self.straight_km),
            )
            raise RecordError({"km": problem})
        if self.straight_km and self.is_too_fast:
            problem = tr(
                "No vehicle drives {distance} in {minutes} minutes.",
                distance=local_distance(self.km),
                minutes=local_number(self.minutes, 2 if self.minutes % 1 else 0),
            )
            raise RecordError({"minutes": problem})

    def check_same_as(self, first: "_DriveRow") -> None:
        """Raise a `RecordError` if the first row between these places has other figures."""
        if (self.km, self.minutes) != (first.km, first.minutes):
            other = first.row.label_beside(self.row)
            raise RecordError({"km": tr("This drive has other figures in {row}.", row=other)})


def _read_rows(table: Table, locator: "_PlaceLocator", findings: Findings) -> list[_DriveRow]:
    """Return the drives between the day's places, and note the names that may be misspelt."""
    locate, figures = cache(locator.find), checked(_FIGURES, required=_FIGURES)
    drives = []
    unknown: dict[Cell, Row] = {}
    for row in rows_of([table]):
        record = row.record
        origin, destination = locate(record["from"]), locate(record["to"])
        if origin and destination:
            with findings.rejecting(row):
                check_not_shifted(row)
                values = parse_checked(record, figures)
                straight_km = km_between(_at(origin), _at(destination))
                drives.append(
                    _DriveRow(row, (origin, destination), **values, straight_km=straight_km)
                )
        elif origin or destination:
            unknown.setdefault(record["to" if origin else "from"], row)
    for cell, row in islice(unknown.items(), _MOST_UNKNOWN_COMPARED):
        if meant := locator.misspelt(cell):
            note = tr(
                "{row} is passed over, as {cell} is no place of this day; did you mean {name}?",
                row=row.label,
                cell=quoted(cell),
                name=quoted(meant),
            )
            findings.note(note)
    return drives


def _check_units(table: Table, drives: list[_DriveRow], findings: Findings) -> list[_DriveRow]:
    """Add an alert if most drives suggest another unit. Return those that may still be used."""
    far = [each for each in drives if each.straight_km > _FAR_KM and each.km and each.minutes]

    def most(test: Callable[[_DriveRow], bool]) -> bool:
        return 2 * sum(map(test, far)) > len(far)

    sheet = table.sheet.label
    if most(lambda drive: 60 * drive.km / drive.minutes < _USUAL_KMH):
        problem = tr(
            "Most drives in {sheet} are slower than walking, so it is passed over.", sheet=sheet
        )
        drives = []
    elif most(lambda drive: drive.is_too_fast):
        problem = tr("Most drives in {sheet} are too fast, and those are passed over.", sheet=sheet)
    elif most(lambda drive: drive.km < _USUAL_SHARE * drive.straight_km):
        problem = tr("Most drives in {sheet} are shorter than the straight line.", sheet=sheet)
    else:
        return drives
    advice = tr(
        "If {km} or {minutes} is in another unit, add that to the heading, "
        "such as (miles), (metres), (hours) or (seconds).",
        km=quoted(table.header.heading("km")),
        minutes=quoted(table.header.heading("minutes")),
    )
    findings.alert(join_texts([problem, advice], " "))
    return drives


@lru_cache(maxsize=20_000)
def _at(position: Position) -> Place:
    return Place(name="", latitude=position[0], longitude=position[1])


def _tables(path: Path, options: ReadingOptions, findings: Findings) -> list[Table]:
    found = discover_tables([path], options)
    for table in (tables := found.complete(DRIVES)):
        for doubt in table.doubts:
            if doubt.stops:
                raise DispatchError(doubt.message)
            findings.alert(doubt.message)
        findings.note(*table.notes)
    if tables:
        findings.alert(*found.alerts.values())
        return tables
    if incomplete := found.incomplete(DRIVES):
        raise DispatchError(about_sheet(incomplete[0], doubt_lacking(incomplete[0]).problem))
    names = ", ".join(DRIVES.required)
    raise DispatchError("{file} has no table with the columns {names}.", file=path, names=names)


class _PlaceLocator:
    """Finds which of a day's places a cell of a travel table means."""

    def __init__(self, places: Iterable[Place]) -> None:
        self._places = Places()
        self._names: dict[str, str] = {}
        self._by_rounded: dict[Position, Position] = {}
        for place in places:
            self._places.add(place, "; ".join(place.aliases))
            self._names[phrase(place.name)] = place.name
            self._by_rounded[_rounded(*point_of(place))] = point_of(place)

    def find(self, cell: Cell) -> Position | None:
        """Return the position of the place with this name, alias or coordinates, if any."""
        try:
            if self._places.knows(cell):
                return point_of(self._places.find(cell))
            position = find_position(parse_text(cell))
        except CellError:
            return None
        return self._by_rounded.get(_rounded(*position)) if position else None

    def misspelt(self, cell: Cell) -> str | None:
        """Return the name that the cell nearly is, strictly: most are just other days' places."""
        numbers = _DIGITS.findall(text := phrase(cell))  # or else Clinic 2 would be Clinic 1
        similar = similar_names(text, self._names, _NEAR_MISS)
        return next((name for name in similar if _DIGITS.findall(phrase(name)) == numbers), None)


def _rounded(latitude: float, longitude: float) -> Position:
    return round(latitude, 5), round(longitude, 5)
