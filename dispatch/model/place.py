"""A place that trips and vehicles start from or go to."""

from dataclasses import dataclass, field
from typing import Literal

Precision = Literal["house", "between", "street"]


@dataclass(frozen=True, kw_only=True)
class Place:
    """A place is a named point, in degrees. Its aliases are other names that a sheet may use.

    Attributes:
        precision: For a place that was looked up, whether its point is the house, lies between
            known house numbers, or is only on the street. It is None if coordinates were given.
    """

    name: str
    latitude: float
    longitude: float
    address: str = ""
    aliases: tuple[str, ...] = field(default=(), compare=False)
    precision: Precision | None = field(default=None, compare=False)
