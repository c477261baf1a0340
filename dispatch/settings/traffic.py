"""Reads the table `[traffic]`: periods of the week, each with the factor that slows its drives."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from dispatch.clock import MINUTES_PER_DAY
from dispatch.errors import DispatchError
from dispatch.io.cells.text import CellError
from dispatch.io.cells.times import TIME_RANGE, range_text
from dispatch.io.cells.weekdays import parse_shift, parse_weekdays
from dispatch.model import RushHour
from dispatch.text.wording import quoted

NO_TRAFFIC = "none"  # by which a flag or a variable sets the file's table aside

_HIGHEST_FACTOR = 10
_PERIOD = re.compile(rf"(?:(?P<days>.*?)[ ,]+)??(?P<hours>{TIME_RANGE.pattern})", re.ASCII)
_ENTRY = re.compile(r"[^=;]+(?:=[^,;]*)?|=[^,;]*")  # a comma before the = is between weekdays


def rush_hours(given: object, settings: Collection[str]) -> tuple[RushHour, ...]:
    """Return the periods of a table, or of texts like "mon-fri 07:00-09:00=1.5".

    `settings` are the names that would be keys of the table if they were written below it.
    """
    if isinstance(given, Mapping):
        entries = [(str(key), factor) for key, factor in given.items()]
    else:
        items: Sequence[Any] = given if isinstance(given, list | tuple) else [given]
        if all(isinstance(each, RushHour) for each in items):  # as a plan's rules have them
            return tuple(items)
        entries = [entry for each in items for entry in _entries(str(each))]
    for key, _ in entries:
        if key in settings:
            raise DispatchError("{key} is a setting; move it above the line [traffic].", key=key)
    return tuple(_rush_hour(key, factor) for key, factor in entries)


def _entries(text: str) -> list[tuple[str, object]]:
    if text.strip().casefold() == NO_TRAFFIC:
        return []
    entries: list[tuple[str, object]] = []
    for entry in filter(None, (each.strip(" ,") for each in _ENTRY.findall(text))):
        period, equals, factor = entry.partition("=")
        if not equals:
            message = "{entry} should be a period and a factor, like 07:00-09:00=1.5."
            raise DispatchError(message, entry=quoted(entry))
        entries.append((period.strip(), factor.strip()))
    return entries


def _rush_hour(key: str, factor: object) -> RushHour:
    period = _PERIOD.fullmatch(range_text(key))
    try:
        hours = parse_shift(period["hours"]).hours if period else None
    except CellError:
        hours = None
    if not period or not isinstance(hours, tuple) or hours[1] - hours[0] > MINUTES_PER_DAY:
        message = '{key} is not a period like "07:00-09:00" or "mon-fri 16:30-19:00".'
        raise DispatchError(message, key=quoted(key))
    try:
        weekdays = parse_weekdays(period["days"]) if period["days"] else RushHour.weekdays
    except CellError as error:
        raise DispatchError("In {key}, {cause}", key=quoted(key), cause=error.args[0]) from None
    return RushHour(start=hours[0], end=hours[1], factor=_factor(key, factor), weekdays=weekdays)


def _factor(key: str, given: object) -> float:
    try:
        if 1 <= (factor := float(str(given))) <= _HIGHEST_FACTOR:
            return factor
    except ValueError:
        pass
    message = "{key} has the factor {value}, but it should be a number from 1 to {most}, like 1.5."
    raise DispatchError(message, key=quoted(key), value=quoted(given), most=_HIGHEST_FACTOR)
