"""A row of headings with the columns that they stand for, which gives each row's cells by name."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from dispatch.columns import OUTAGES, OUTBOUND_TIMES, Schema, column_of
from dispatch.io.cells.text import Cell
from dispatch.io.cells.times import start_and_end
from dispatch.io.files.sheet import cell_at
from dispatch.io.headings.combining import Source, combine
from dispatch.io.headings.vocabulary import is_iberian

# For a vehicle's column, the prefixes of the columns that may hold its value instead.
_COMBINED_IN = {
    **dict.fromkeys(("shift_start", "shift_end"), ("shift",)),
    **dict.fromkeys(("break_from", "break_until"), ("break_window", "break_minutes", "break")),
    **dict.fromkeys(("out_from", "out_until"), ("out_from", "out_until")),
    "id": ("plate",),
}


@dataclass(frozen=True, kw_only=True)
class Header:
    """A row of headings, matched to the columns of one kind of table.

    Attributes:
        schema: The kind of table.
        columns: Where each matched column stands, counted from 0. A column that is spread over
            several has a key for each: "status" and "status 2", or "origin" and "origin: city".
        headings: The text of every cell of the row.
        assumed: The cell that every row is taken to have, in columns that the table lacks.
        by_address: Whether, in a table of places, an address stands in for coordinates.
    """

    schema: Schema
    columns: dict[str, int]
    headings: list[str] = field(compare=False)
    assumed: dict[str, Cell] = field(default_factory=dict)
    by_address: bool = False

    @cached_property
    def keys(self) -> dict[str, list[str]]:
        """The keys of each column that it has."""
        keys: dict[str, list[str]] = {}
        for key in sorted(self.columns, key=lambda key: key != column_of(key)):
            keys.setdefault(column_of(key), []).append(key)
        return keys

    @cached_property
    def missing(self) -> list[str]:
        """The required columns that it lacks."""
        return self.lacking({*self.keys, *self.assumed})

    @property
    def required_found(self) -> int:
        """How many of the required columns have a heading."""
        return len(self.schema.required) - len(self.lacking(self.keys))

    @property
    def unused(self) -> dict[int, str]:
        """The headings that were matched to no column, by index."""
        taken = set(self.columns.values())
        return {at: text for at, text in enumerate(self.headings) if text and at not in taken}

    @cached_property
    def has_ranges(self) -> bool:
        """Whether one column holds both departure and return, as 08:00-11:00."""
        return "return" in self.columns and self.columns["return"] == self.columns.get("depart")

    @property
    def is_iberian(self) -> bool:
        """Whether its main headings are mostly in Portuguese or Spanish."""
        names = self.schema.names if self.schema is OUTAGES else self.schema.required
        if "depart" not in self.columns:
            names = (*names, *OUTBOUND_TIMES)
        headings = [self.heading(name) for name in names if name in self.keys]
        return 2 * sum(map(is_iberian, headings)) > len(headings)

    def lacking(self, given: Collection[str]) -> list[str]:
        """Return the required columns that are neither given nor stood in for."""
        has_address = self.by_address and "address" in given
        return self.schema.missing([*given, "coordinates"] if has_address else given)

    def heading(self, column: str) -> str:
        """Return a column's heading as the sheet has it, or its own name if it is absent."""
        key = self.keys.get(column, [column])[0]
        return self.headings[self.columns[key]] if key in self.columns else column

    def cell(self, cells: list[Cell], column: str) -> Cell:
        """Return a row's cell in a column, or None if the table has no such column."""
        if (index := self._plain.get(column)) is not None:
            return cells[index] if index < len(cells) else None
        if self.has_ranges and column in ("depart", "return"):
            return start_and_end(cell_at(cells, self.columns[column]))[column == "return"]
        if column in self.keys:
            return combine(column, self.sources(cells, column))
        return self.assumed.get(column)

    def column(self, rows: Iterable[list[Cell]], column: str) -> list[Cell]:
        """Return the `cell` of each row, which is quicker than asking row by row."""
        if (index := self._plain.get(column)) is not None:
            return [cells[index] if index < len(cells) else None for cells in rows]
        return [self.cell(cells, column) for cells in rows]

    def record(self, cells: list[Cell]) -> dict[str, Cell]:
        """Return a row's cells by column."""
        if len(cells) < self._width:
            cells = cells + [None] * (self._width - len(cells))
        record = {column: cells[index] for column, index in self._plain.items()}
        for column in self._derived:
            record[column] = self.cell(cells, column)
        return record

    def sources(self, cells: list[Cell], column: str) -> list[Source]:
        """Return a row's cells under each of a column's headings."""
        indices = ((key.partition(": ")[2], self.columns[key]) for key in self.keys.get(column, ()))
        return [Source(part, self.headings[at], cell_at(cells, at)) for part, at in indices]

    def column_to_report(self, column: str) -> str:
        """Return the column for an error to name: this one, or the one that holds its value."""
        prefixes = () if column in self.keys else _COMBINED_IN.get(column, ())
        others = (name for each in prefixes for name in self.keys if name.startswith(each))
        return next(others, column)

    @cached_property
    def _plain(self) -> dict[str, int]:
        """The columns that are one cell as it stands."""
        in_ranges = ("depart", "return") if self.has_ranges else ()
        alone = (name for name, keys in self.keys.items() if keys == [name])
        return {name: self.columns[name] for name in alone if name not in in_ranges}

    @cached_property
    def _derived(self) -> list[str]:
        return [name for name in (*self.keys, *self.assumed) if name not in self._plain]

    @cached_property
    def _width(self) -> int:
        return max(self.columns.values(), default=-1) + 1


def next_key(column: str, keys: Iterable[str]) -> str:
    """Return the key for one more heading of a column."""
    count = sum(key.startswith(column) and column_of(key) == column_of(column) for key in keys)
    return f"{column} {count + 1}" if column in keys else column
