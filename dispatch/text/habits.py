"""The office's local habits: its unit of distance, its clock and its paper."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal, Self

from dispatch.text.language import local_number

KM_PER_MILE = 1.609344

# In a list of turns, what follows "at most" is a length, though it is written as a time is.
_TIME_OF_DAY = re.compile(r"(?<![\d:])(?<!at most )([0-4]\d):([0-5]\d)(?!:?\d)", re.ASCII)


@dataclass(frozen=True, kw_only=True)
class Habits:
    """How people read and type figures. Each field is the setting of that name."""

    distance_unit: Literal["km", "miles"] = "km"
    clock: Literal["24-hour", "12-hour"] = "24-hour"
    paper: Literal["A4", "Letter"] = "A4"


STANDARD = Habits()  # those of whatever is stored, or written for programs

_habits = ContextVar("habits", default=STANDARD)


class LocalValue(str):
    """A distance or some times, as written in the habits in force when it was made.

    It keeps its `standard` form, in km or HH:MM, so that a message that holds it can be stored,
    and worded again in other habits.
    """

    standard: Mapping[str, Any]

    def __new__(cls, text: str, **standard: object) -> Self:
        """Keep the arguments of the function that wrote the text."""
        value = super().__new__(cls, text)
        value.standard = standard
        return value

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """A copy is plain text, as a message's is."""
        return str, (str(self),)


@contextlib.contextmanager
def use_habits(habits: Habits) -> Iterator[None]:
    """Put habits in force within the block, for this thread alone."""
    token = _habits.set(habits)
    try:
        yield
    finally:
        _habits.reset(token)


def current_habits() -> Habits:
    """Return the habits in force."""
    return _habits.get()


def uses_miles() -> bool:
    """Return whether the office's unit of distance is the mile."""
    return current_habits().distance_unit == "miles"


def distance_symbol() -> str:
    """Return "km" or "mi"."""
    return "mi" if uses_miles() else "km"


def km_per_unit() -> float:
    """Return the kilometres in the office's unit of distance."""
    return KM_PER_MILE if uses_miles() else 1.0


def local_distance(km: float, decimals: int = 1) -> LocalValue:
    """Return a distance as people read it, such as "12.4 km" or "7.7 mi"."""
    text = f"{local_number(km / km_per_unit(), decimals)} {distance_symbol()}"
    return LocalValue(text, km=km, decimals=decimals)


def local_times(times: str) -> LocalValue:
    """Return a text with each HH:MM in it on the office's clock: 25:30 may be 1:30 AM (+1).

    It is for what Dispatch has written, such as a stored cell, and not for users' own text.
    """
    is_standard = current_habits().clock == STANDARD.clock
    return LocalValue(times if is_standard else _TIME_OF_DAY.sub(_am_or_pm, times), times=times)


def local_sentence(stored: str) -> str:
    """Return a sentence that is stored without its code, with its times on the office's clock.

    What it quotes is a user's text, and stays as it is.
    """
    parts = stored.split('"')
    return '"'.join(part if number % 2 else local_times(part) for number, part in enumerate(parts))


def local_value(standard: Mapping[str, Any]) -> LocalValue:
    """Return the value that has this standard form, in the habits now in force."""
    return local_times(**standard) if "times" in standard else local_distance(**standard)


def _am_or_pm(time: re.Match[str]) -> str:
    days, hour = divmod(int(time[1]), 24)
    written = f"{hour % 12 or 12}:{time[2]} {'AM' if hour < 12 else 'PM'}"
    return f"{written} (+{days})" if days else written
