"""Writes how something repeats, for the store, for exports and for listings."""

from dispatch.io.cells.weekdays import write_weekdays
from dispatch.model import Repeat

_SUFFIXES = {1: "st", 2: "nd", 3: "rd", 21: "st", 22: "nd", 23: "rd", 31: "st"}


def write_repeat(repeat: Repeat) -> str:
    """Return a rule, without its `until` and `skipped`, as text that `parse_repeat` reads back.

    The text names its days, so it means the same if the series comes to start on a later one.
    """
    interval = repeat.interval
    if repeat.weekdays:
        days = write_weekdays(repeat.weekdays)
        return days if interval == 1 else f"every {interval} weeks on {days}"
    if repeat.skips_short_months:  # which only a recurrence rule says
        numbers = ",".join(map(str, repeat.month_days))
        return f"FREQ=MONTHLY;INTERVAL={interval};BYMONTHDAY={numbers}"
    names = [_ordinal(day) + " day" * (day < 0) for day in sorted(repeat.month_days, key=_from_end)]
    for nth, day in sorted(repeat.month_weekdays, key=lambda each: _from_end(each[0])):
        names.append(f"{_ordinal(nth)} {write_weekdays([day])}")
    how_often = "monthly" if interval == 1 else f"every {interval} months"
    return f"{how_often} on the {', '.join(names)}"


def _ordinal(number: int) -> str:
    return "last" if number < 0 else f"{number}{_SUFFIXES.get(number, 'th')}"


def _from_end(number: int) -> bool:
    return number < 0
