"""Knows a place again under its aliases, and its earlier names and coordinates."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dispatch.io.cells.coordinates import Position, find_position
from dispatch.io.cells.text import folded
from dispatch.model import Place
from dispatch.text.message import tr

PlaceKey = str | Position  # a listed or an unknown place's folded name, or any other's position

_SAME_POSITION = 1e-3  # degrees, within which the reader takes a listed place for the one meant
_SQUARES_IN_A_DEGREE = 100
_STAND_IN = re.compile(r".+ \(-?\d+\.\d\d5, -?\d+\.\d\d5\)")


class PlaceReference(NamedTuple):
    """A place as one record names it."""

    name: str
    position: Position | None = None

    @classmethod
    def of(cls, cells: Mapping[str, Any], name: str = "name", prefix: str = "") -> "PlaceReference":
        """Return the place in some cells, whose coordinates may be text, as in the log."""
        text = str(cells.get(name) or "")
        try:
            return cls(
                text, (float(cells[f"{prefix}latitude"]), float(cells[f"{prefix}longitude"]))
            )
        except (KeyError, TypeError, ValueError):
            return cls(text)


@dataclass
class PlaceFacts:
    """All that is known of one place. Its present name and position come first."""

    names: dict[str, None] = field(default_factory=dict)
    addresses: set[str] = field(default_factory=set)
    positions: dict[Position, None] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """Its present name."""
        return next(iter(self.names), "")

    @property
    def texts(self) -> set[str]:
        """Its names, aliases and addresses."""
        return {*self.names, *self.addresses} - {""}

    @property
    def is_stand_in(self) -> bool:
        """Whether it has taken the place of a home already."""
        return bool(_STAND_IN.fullmatch(self.name))

    def stand_in(self) -> Place | None:
        """Return the middle of its square, about 1 km wide, or None if it has no position."""
        if not self.positions:
            return None
        latitude, longitude = map(_middle, next(iter(self.positions)), (90, 180))
        title = tr("Forgotten place")
        name = f"{title} ({latitude:.3f}, {longitude:.3f})"
        return Place(name=name, latitude=latitude, longitude=longitude)


class PlaceSurvey:
    """The places that records name. Add all the listed ones before any other."""

    def __init__(self) -> None:
        self.facts: dict[PlaceKey, PlaceFacts] = {}
        self._names: dict[str, str] = {}
        self._aliases: dict[str, str] = {}
        self._keys: dict[PlaceReference, PlaceKey] = {}

    def add_listed(
        self, present_name: str, place: PlaceReference, address: str, aliases: Iterable[str]
    ) -> None:
        """Add a row of a table of places, as it is or once was."""
        key = folded(present_name)
        self._names |= {folded(place.name): self._names.get(folded(place.name), key), key: key}
        self._note(key, place, address)
        for alias in aliases:
            self._aliases.setdefault(folded(alias), key)
            self.facts[key].names[alias] = None
        self._keys.clear()

    def add(self, place: PlaceReference, address: str = "") -> PlaceKey:
        """Add a place that a request or a vehicle names, and return its key."""
        if place not in self._keys or address:
            self._keys[place] = self.key(place)
            self._note(self._keys[place], place, address)
        return self._keys[place]

    def key(self, place: PlaceReference) -> PlaceKey:
        """Return what all the references to one place share."""
        if place in self._keys:
            return self._keys[place]
        name = folded(place.name)
        listed = self._names.get(name) or self._aliases.get(name)
        if listed and (not place.position or self._is_near(listed, place.position)):
            return listed
        position = place.position or find_position(place.name)
        return (round(position[0], 5), round(position[1], 5)) if position else name

    def _is_near(self, key: str, position: Position) -> bool:
        return any(
            max(abs(latitude - position[0]), abs(longitude - position[1])) < _SAME_POSITION
            for latitude, longitude in self.facts[key].positions
        )

    def _note(self, key: PlaceKey, place: PlaceReference, address: str) -> None:
        facts = self.facts.setdefault(key, PlaceFacts())
        facts.names |= {place.name: None} if place.name else {}
        facts.addresses.add(address)
        position = place.position or (None if isinstance(key, str) else key)
        if position and all(map(math.isfinite, position)):
            facts.positions[position] = None


def _middle(degrees: float, limit: int) -> float:
    square = min(math.floor(degrees * _SQUARES_IN_A_DEGREE), limit * _SQUARES_IN_A_DEGREE - 1)
    return round((square + 0.5) / _SQUARES_IN_A_DEGREE, 3)
