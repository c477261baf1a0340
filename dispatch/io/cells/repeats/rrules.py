"""Parses an RFC 5545 recurrence rule, as calendars export it."""

import datetime
import re
from dataclasses import replace
from itertools import islice

from dispatch.io.cells.repeats.occurrences import SHORTEST_MONTH, first_dates
from dispatch.io.cells.text import Cell, CellError, folded
from dispatch.model import Repeat

LONGEST_INTERVAL = 52

_DAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_DAY, _NTH, _MONTH_DAY = "|".join(_DAYS), r"\+?[1-5]|-1", r"\+?(?:0?[1-9]|[12]\d|3[01])|-1"
_PARTS = {
    "FREQ": "DAILY|WEEKLY|MONTHLY",
    "INTERVAL": r"[1-9]\d?",
    "COUNT": r"[1-9]\d{0,3}",
    "UNTIL": r"\d{8}(?:T\d{6}Z?)?",
    "WKST": _DAY,
    "BYDAY": rf"(?:(?:{_NTH})?(?:{_DAY})(?:,|$))+",
    "BYMONTHDAY": rf"(?:(?:{_MONTH_DAY})(?:,|$))+",
    "BYSETPOS": rf"(?:(?:{_NTH})(?:,|$))+",
}


def is_rrule(cell: Cell) -> bool:
    """Return whether the cell is meant as a recurrence rule."""
    return "freq=" in folded(cell)


def parse_rrule(cell: Cell, start: datetime.date) -> Repeat:
    """Parse a daily, weekly or monthly rule whose DTSTART is `start`."""
    parts: dict[str, str] = {}
    text = folded(cell).upper().replace(" ", "").removeprefix("RRULE:")
    for part in filter(None, text.split(";")):
        name, _, value = part.partition("=")
        if name in parts or name not in _PARTS or not re.fullmatch(_PARTS[name], value, re.ASCII):
            raise _unsupported(cell, part)
        parts[name] = value
    read = _monthly if parts["FREQ"] == "MONTHLY" else _weekly
    repeat = replace(read(parts, start, cell), interval=int(parts.get("INTERVAL", 1)))
    if repeat.interval > (1 if parts["FREQ"] == "DAILY" else LONGEST_INTERVAL):
        raise _unsupported(cell, f"INTERVAL={repeat.interval}")
    return replace(repeat, until=_last_date(parts, start, repeat, cell))


def _items(parts: dict[str, str], name: str) -> list[str]:
    return list(filter(None, parts.get(name, "").split(",")))


def _weekly(parts: dict[str, str], start: datetime.date, cell: Cell) -> Repeat:
    names = _items(parts, "BYDAY")
    for name in ("BYMONTHDAY", "BYSETPOS", *["BYDAY"] * (not set(names) <= set(_DAYS))):
        if name in parts:
            raise _unsupported(cell, f"{name}={parts[name]}")
    usual = range(7) if parts["FREQ"] == "DAILY" else [start.weekday()]
    days = tuple(sorted(set(map(_DAYS.index, names)) or usual))
    # Weeks begin on Monday here. Another first day matters only if it parts these days.
    first = _DAYS.index(parts.get("WKST", "MO"))
    are_parted = len({day < first for day in (*days, start.weekday())}) > 1
    if are_parted and parts.get("INTERVAL", "1") != "1":
        raise _unsupported(cell, f"WKST={parts['WKST']}")
    return Repeat(weekdays=days)


def _monthly(parts: dict[str, str], start: datetime.date, cell: Cell) -> Repeat:
    names, positions = _items(parts, "BYDAY"), _items(parts, "BYSETPOS")
    if positions:
        if len(names) != 1 or names[0] not in _DAYS:
            raise _unsupported(cell, f"BYSETPOS={parts['BYSETPOS']}")
        names = [position + names[0] for position in positions]
    if not names:
        days = sorted(set(map(int, _items(parts, "BYMONTHDAY"))) or [start.day])
        return Repeat(month_days=tuple(days), skips_short_months=days[-1] > SHORTEST_MONTH)
    if "BYMONTHDAY" in parts or not set(names).isdisjoint(_DAYS):
        raise _unsupported(cell, f"BYDAY={parts['BYDAY']}")
    weekdays = {(int(name[:-2]), _DAYS.index(name[-2:])) for name in names}
    return Repeat(month_weekdays=tuple(sorted(weekdays)))


def _last_date(
    parts: dict[str, str], start: datetime.date, repeat: Repeat, cell: Cell
) -> datetime.date | None:
    if "UNTIL" in parts and "COUNT" not in parts:
        try:
            return datetime.date.fromisoformat(parts["UNTIL"][:8])
        except ValueError:
            raise _unsupported(cell, f"UNTIL={parts['UNTIL']}") from None
    if "COUNT" not in parts:
        return None
    last = next(islice(first_dates(start, repeat), int(parts["COUNT"]) - 1, None), None)
    if last is None or "UNTIL" in parts:
        raise _unsupported(cell, f"COUNT={parts['COUNT']}")
    return last


def _unsupported(cell: Cell, part: str) -> CellError:
    return CellError(
        "The rule {cell} cannot be followed, because of {part}; "
        "write it in words, like every 2 weeks on Mon or last Fri of the month.",
        cell,
        part=part[:40],
    )
