"""The office's local habits: its unit of distance, its clock and its paper."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

from dispatch.text.language import local_number

KM_PER_MILE = 1.609344


@dataclass(frozen=True, kw_only=True)
class Habits:
    """How people read and type figures. Each field is the setting of that name."""

    distance_unit: Literal["km", "miles"] = "km"
    clock: Literal["24-hour", "12-hour"] = "24-hour"
    paper: Literal["A4", "Letter"] = "A4"


STANDARD = Habits()  # those of whatever is stored, or written for programs

_habits = ContextVar("habits", default=STANDARD)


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


def distance_symbol() -> str:
    """Return "km" or "mi"."""
    return "mi" if current_habits().distance_unit == "miles" else "km"


def km_per_unit() -> float:
    """Return the kilometres in the office's unit of distance."""
    return KM_PER_MILE if current_habits().distance_unit == "miles" else 1.0


def local_distance(km: float, decimals: int = 1) -> str:
    """Return a distance as people read it, such as "12.4 km" or "7.7 mi"."""
    return f"{local_number(km / km_per_unit(), decimals)} {distance_symbol()}"
