"""The three tables and their columns."""

import re
from dataclasses import dataclass

from dispatch.io.tables.sheet import Cell


@dataclass(frozen=True)
class Schema:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.optional


REQUESTS = Schema(
    "requests",
    required=("date", "depart", "origin", "destination", "passengers"),
    optional=("id", "return", "priority", "requester", "names", "phone", "purpose"),
)
VEHICLES = Schema(
    "vehicles",
    required=("id", "seats", "base"),
    optional=("shift_start", "shift_end", "driver", "plate", "cost_per_km", "fixed_cost"),
)
PLACES = Schema("places", required=("name", "latitude", "longitude"), optional=("address",))

SCHEMAS = (REQUESTS, VEHICLES, PLACES)


def heading_key(heading: Cell) -> str:
    """A heading without case, spaces or punctuation, so that "Shift start" is shift_start."""
    return re.sub(r"[\W_]+", "", heading).casefold() if isinstance(heading, str) else ""


_COLUMNS = {heading_key(column): column for schema in SCHEMAS for column in schema.columns}


def column_for(heading: Cell) -> str | None:
    """The column, of any table, that a heading stands for."""
    return _COLUMNS.get(heading_key(heading))
