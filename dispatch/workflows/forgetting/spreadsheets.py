"""The office's own spreadsheets, which are read to learn whom they hold, and never written."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from dispatch.columns import ENDS, PLACES, REQUESTS, VEHICLES
from dispatch.errors import DispatchError
from dispatch.identity.personal.mentions import Redactor
from dispatch.identity.personal.survey import UNDATED, Survey
from dispatch.io.cells.coordinates import parse_latitude, parse_longitude, parse_position
from dispatch.io.cells.text import Cell, CellError, parse_text
from dispatch.io.files.opening import find_files, without_empty_folders
from dispatch.io.headings.discovery import Discovery, discover_file
from dispatch.io.headings.table import rows_of
from dispatch.io.records.places.rows import read_places
from dispatch.settings import Settings


class Spreadsheets:
    """The files of the input, and the `others` that are still on the disk.

    Attributes:
        unread: Those that cannot be opened.
    """

    def __init__(self, settings: Settings, others: Iterable[Path]) -> None:
        inputs = [path for path in settings.input if path.exists()]
        own = {file.resolve() for file in find_files(without_empty_folders(inputs))}
        files = own | {file.resolve() for file in others if file.is_file()}
        self.unread: list[Path] = []
        self._tables: dict[Path, Discovery] = {}
        for file in sorted(files):
            try:
                self._tables[file] = discover_file(file, file.name, settings.reading_options)
            except DispatchError:
                self.unread.append(file)
        self._input = [tables for file, tables in self._tables.items() if file in own]

    def survey_places(self, survey: Survey) -> None:
        """Add their tables of places."""
        for tables in self._tables.values():
            places = read_places(tables.complete(PLACES))[0]
            for place in places.listed:
                survey.add_listed_place(vars(place) | {"aliases": ";".join(places.aliases[place])})

    def survey_requests(self, survey: Survey) -> None:
        """Add their requests, also those that cannot be read. They have no date and no id."""
        for tables in self._tables.values():
            for record in (row.record for row in rows_of(tables.complete(REQUESTS))):
                texts = {name: parse_text(cell) for name, cell in record.items()}
                survey.add_request(
                    texts | _positions(record) | {"date": UNDATED, "id": "", "repeat": ""}
                )

    def survey_vehicles(self, survey: Survey) -> None:
        """Add the vehicles of the input."""
        for tables in self._input:
            for row in rows_of(tables.complete(VEHICLES)):
                survey.add_vehicle({k: parse_text(v) for k, v in row.record.items()}, UNDATED)

    def holding(self, redactor: Redactor) -> list[Path]:
        """Return the files in which any cell has one of the terms."""
        return [
            file
            for file, tables in self._tables.items()
            if any(map(redactor.finds, _texts(tables)))
        ]

    def with_requests(self) -> list[Path]:
        """Return the files that have a table of requests."""
        return [file for file, tables in self._tables.items() if tables.complete(REQUESTS)]


def _texts(tables: Discovery) -> set[str]:
    rows = (cells for table in tables.tables for cells in table.sheet.rows.values())
    return set(map(parse_text, {cell for cells in rows for cell in cells}))


def _positions(record: dict[str, Cell]) -> dict[str, float]:
    found: dict[str, float] = {}
    for end in ENDS:
        names = f"{end}_latitude", f"{end}_longitude"
        with contextlib.suppress(CellError):
            if both := record.get(f"{end}_coordinates"):
                found |= dict(zip(names, parse_position(both), strict=True))
            elif record.get(names[0]):
                position = parse_latitude(record[names[0]]), parse_longitude(record.get(names[1]))
                found |= dict(zip(names, position, strict=True))
    return found
