"""An office's own distances and times."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

from dispatch.io.cells.coordinates import Position, find_position
from dispatch.io.cells.numbers import parse_km, parse_minutes
from dispatch.io.cells.text import Cell, CellError, parse_text
from dispatch.io.tables.fields import Parsers, RecordError, parse_fields
from dispatch.io.tables.findings import Findings
from dispatch.io.tables.places import Places
from dispatch.io.tables.remarks import describe_lack
from dispatch.io.tables.schema import DRIVES
from dispatch.io.tables.shifted import check_not_shifted
from dispatch.io.tables.survey import survey
from dispatch.io.tables.table import Row, rows_of
from dispatch.io.tables.vocabulary import Vocabulary
from dispatch.language import tr
from dispatch.model import DispatchError, Place, RejectedRow

Drives = dict[tuple[Position, Position], tuple[float, float]]  # kilometres and minutes

_FIGURES: Parsers = {
    "km": partial(parse_km, high=20_000),
    "minutes": partial(parse_minutes, high=20_000),
}


def read_drives(
    path: Path, places: Iterable[Place], columns: Mapping[str, Sequence[str]]
) -> tuple[Drives, list[RejectedRow]]:
    """Those between these places. Mistakes in other rows do not count."""
    locate, findings = functools.cache(_Locator(places).find), Findings()
    found: dict[tuple[Position, Position], tuple[tuple[float, float], Row]] = {}
    for row in _rows(path, columns):
        record = row.record
        origin, destination = locate(record["from"]), locate(record["to"])
        if origin and destination:
            with findings.rejecting(row):
                check_not_shifted(row)
                values = parse_fields(record, _FIGURES, required=_FIGURES)
                figures = values["km"], values["minutes"]
                first, first_row = found.setdefault((origin, destination), (figures, row))
                if first != figures:
                    other = first_row.seen_from(row)
                    raise RecordError(
                        {"km": tr("This drive has other figures in {row}.", row=other)}
                    )
    return {pair: figures for pair, (figures, _) in found.items()}, findings.rejected


def _rows(path: Path, columns: Mapping[str, Sequence[str]]) -> list[Row]:
    found = survey([path], Vocabulary(columns))
    for table in (tables := found.whole(DRIVES)):
        if table.header.clashes:
            raise DispatchError(f"{table.sheet.label} {table.header.clashes[0]}")
    if tables:
        return rows_of(tables)
    if lacking := found.lacking(DRIVES):
        raise DispatchError(f"{lacking[0].sheet.label} {describe_lack(lacking[0])}")
    raise DispatchError(f"{path} has no table with the columns {', '.join(DRIVES.required)}.")


class _Locator:
    def __init__(self, places: Iterable[Place]) -> None:
        self._places, self._by_spot = Places(), dict[Position, Position]()
        for place in places:
            self._places.add(place, "; ".join(place.aliases))
            self._by_spot[_spot(place.latitude, place.longitude)] = place.latitude, place.longitude

    def find(self, cell: Cell) -> Position | None:
        """By name, alias or coordinates."""
        try:
            if self._places.knows(cell):
                place = self._places.find(cell)
                return place.latitude, place.longitude
            position = find_position(parse_text(cell))
        except CellError:
            return None
        return self._by_spot.get(_spot(*position)) if position else None


def _spot(latitude: float, longitude: float) -> Position:
    return round(latitude, 5), round(longitude, 5)
