"""Parses distances and costs by distance into kilometres, from a cell that may be in miles."""

import re

from dispatch.io.cells.numbers import parse_number, parse_rate
from dispatch.io.cells.text import Cell, folded
from dispatch.text.habits import KM_PER_MILE

MILES = r"(?:mi|miles?|milhas?|millas?)"

_UNIT = re.compile(rf"(?<=[\d.,]) ?(?:km|(?P<miles>{MILES}))$")


def split_unit(cell: Cell, *, in_miles: bool) -> tuple[Cell, bool]:
    """Return a distance without its unit, and whether it is in miles.

    `in_miles` is what the heading says. A unit in the cell itself comes first.
    """
    if isinstance(cell, str) and (unit := _UNIT.search(text := folded(cell))):
        return text[: unit.start()], bool(unit["miles"])
    return cell, in_miles


def parse_km(cell: Cell, high: float, *, in_miles: bool = False) -> float:
    """Parse a distance, with or without its unit, into kilometres."""
    number, in_miles = split_unit(cell, in_miles=in_miles)
    return parse_number(cell, 0, high, number) * (KM_PER_MILE if in_miles else 1)


def parse_cost_per_km(cell: Cell, high: float, *, in_miles: bool = False) -> float:
    """Parse the cost of a kilometre, or of a mile into that of a kilometre."""
    rate = parse_rate(cell, high)
    return round(rate / KM_PER_MILE, 6) if in_miles else rate
