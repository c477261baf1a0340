"""Finds the spot of a house number on a street: the house, between known ones, or the street."""

import contextlib
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from dispatch.model.place import Precision
from dispatch.text.habits import local_distance
from dispatch.text.message import Message, tr
from dispatch.text.wording import quoted
from dispatch.travel.addresses.features import Feature, NotLocatedError
from dispatch.travel.addresses.house_numbers import HouseNumber, house_numbers_in
from dispatch.travel.globe import METRES_PER_DEGREE, Point

Metres = NDArray[np.float64]  # north and east of the street's own point

# No result is farther than this from the house, which is three minutes at 20 km/h.
MOST_METRES_OFF = 1_000
_ONE_HOUSE = 300  # metres, within which all the points of one number lie
_BEYOND_THE_KNOWN = 500  # metres
_BESIDE_THE_STREET = 150  # metres
_SET_BACK = 50  # metres from the street to a usual house
_NEXT_DOOR = 20  # numbers


class StreetNumbers:
    """The line and the known numbers of one street, which may be in several parts."""

    def __init__(self, parts: Sequence[Feature]) -> None:
        self._parts, self._origin = tuple(parts), np.array(parts[0].point)
        self._scale = METRES_PER_DEGREE * np.array([1, math.cos(math.radians(self._origin[0]))])
        self._known: dict[int, list[tuple[str, Point]]] = {}
        houses = [
            (n, at) for part in parts for text, at in part.houses for n in house_numbers_in(text)
        ]
        self._has_blocks = 2 * sum(bool(n.in_block and not n.run[1:]) for n, _ in houses) > len(
            houses
        )
        self._has_zeros = any(n.label.startswith("0") and n.value for n, _ in houses)
        for number, point in houses:
            for value in (
                number.run if number.run[1:] and not self._has_blocks else [self._rank(number)]
            ):
                self._known.setdefault(value, []).append((number.label, point))

    def subject(self, number: HouseNumber | None) -> str:
        """Return a text that stands for a house, if there is a number.

        Its letter counts only if the map has it.
        """
        if not number:
            return ""
        rank = self._rank(number)
        labels = (label for label, _ in self._known.get(rank, ()))
        return f"{self._parts[0].point} {number.label if number.label in labels else rank}"

    def locate(self, number: HouseNumber | None) -> tuple[Point, Precision]:
        """Return the spot and its precision, or raise `NotLocatedError`."""
        number = number and number._replace(value=self._rank(number))
        precision: Precision = "street"
        if not number or not self._known:
            spot = self._middle(has_number=bool(number))
        elif number.value in self._known:
            spot, precision = self._house(number.value, number.label), "house"
        elif min(self._known) < number.value < max(self._known):
            spot, precision = self._between(number.value), "between"
        else:
            spot = self._beyond(number.value)
        north, east = np.round(self._origin + spot / self._scale, 6).tolist()
        return (north, east), precision

    def passes(self, point: Point) -> bool:
        """Return whether a building at this point may have its door on the street."""
        return bool(self._line.distance(shapely.Point(self._metres(point))) < _BESIDE_THE_STREET)

    @cached_property
    def _line(self) -> BaseGeometry:
        lines = [self._metres(line) for part in self._parts for line in part.lines]
        if lines:
            return shapely.line_merge(shapely.MultiLineString(lines))
        points = [point for part in self._parts for _, point in part.houses]
        return shapely.MultiPoint(self._metres(points))

    def _rank(self, number: HouseNumber) -> int:
        """Return the value by which numbers are ordered along the street."""
        if self._has_blocks:
            return number.in_block or 100 * number.value + 50
        if self._has_zeros and number.label.startswith(
            "0"
        ):  # as in Chile, beyond the street's zero
            return -number.value
        labelled = (v for v, own in self._known.items() if any(e == number.label for e, _ in own))
        return number.value if number.value in self._known else next(labelled, number.value)

    def _house(self, value: int, label: str = "") -> Metres:
        """Return the most central of the points that have a number, as each shop may have one."""
        known = self._known[value]
        points = self._metres([at for own, at in known if own == label] or [at for _, at in known])
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        central = distances.sum(axis=1).argmin()
        if np.median(distances[central]) > _ONE_HOUSE / 2:
            problem = tr(
                "the map has number {number} at several spots of {street}",
                number=self._label(value),
                street=self._name,
            )
            raise self._doubt(problem)
        return np.asarray(points[central])

    def _between(self, value: int) -> Metres:
        """Interpolate along the street, on the number's own side of it if that is known."""
        pairs = []
        for numbers in ([each for each in self._known if each % 2 == value % 2], self._known):
            below, above = [n for n in numbers if n < value], [n for n in numbers if n > value]
            pairs += [(max(below), min(above))] if below and above else []
        for low, high in pairs:
            ends = self._house(low), self._house(high)
            share, gap = (value - low) / (high - low), math.dist(*ends)
            if gap * min(share, 1 - share) <= MOST_METRES_OFF:
                return self._along(ends, share)
        raise self._far_from(*pairs[-1])

    def _along(self, ends: tuple[Metres, Metres], share: float) -> Metres:
        """Return the spot of the street at that share of the way from one house to another."""
        straight = ends[0] + share * (ends[1] - ends[0])
        spot, points = self._on_the_street(straight), [shapely.Point(each) for each in ends]
        line = min(shapely.get_parts(self._line), key=lambda each: each.distance(points).max())
        if not line.length or line.distance(points).max() > _BESIDE_THE_STREET:
            return spot
        start, end = (line.project(each) for each in points)
        # The two ways of a dual carriageway may be one line, which then goes a long way round.
        if abs(end - start) > 3 * math.dist(*ends) and math.dist(spot, straight) < _SET_BACK:
            return spot
        return np.array(line.interpolate(start + share * (end - start)).coords[0])

    def _beyond(self, value: int) -> Metres:
        """Carry the known numbers on a little, if the street is long enough for that."""
        low, high = min(self._known), max(self._known)
        nearest = low if value < low else high
        if high - low < 2:  # which gives no spacing, but no street has over one number a metre
            if abs(value - nearest) <= _NEXT_DOOR:
                return self._house(nearest)
            if abs(value - nearest) <= self._line.length:
                with contextlib.suppress(NotLocatedError):
                    return self._middle(has_number=True)
            raise self._far_from(low, high)
        step = (self._house(high) - self._house(low)) / (high - low) * (value - nearest)
        spot = self._on_the_street(guess := self._house(nearest) + step)
        if np.linalg.norm(step) > _BEYOND_THE_KNOWN or math.dist(spot, guess) > _BESIDE_THE_STREET:
            raise self._far_from(low, high)
        return spot

    def _middle(self, *, has_number: bool) -> Metres:
        points = shapely.get_coordinates(self._line)
        middle = self._on_the_street((points.min(axis=0) + points.max(axis=0)) / 2)
        if np.linalg.norm(points - middle, axis=1).max() > MOST_METRES_OFF:
            length = local_distance(math.dist(points.min(axis=0), points.max(axis=0)) / 1000)
            extent = tr("{street} runs for {length}", street=self._name, length=length)
        elif any(part.is_cut for part in self._parts):
            extent = tr("only a part of {street} is known", street=self._name)
        else:
            return middle
        if has_number:
            raise self._doubt(tr("{extent}, and the map lacks its numbers", extent=extent))
        raise self._doubt(tr("{extent}, and no number is given", extent=extent))

    def _on_the_street(self, spot: Metres) -> Metres:
        if not self._line.length:  # only its houses are known
            return spot
        return np.array(nearest_points(self._line, shapely.Point(spot))[0].coords[0])

    def _metres(self, points: ArrayLike) -> Metres:
        return np.asarray((np.array(points) - self._origin) * self._scale)

    @property
    def _name(self) -> str:
        return quoted(self._parts[0].name)

    def _far_from(self, low: int, high: int) -> NotLocatedError:
        problem = tr(
            "its number is far from those that the map has on {street} ({numbers})",
            street=self._name,
            numbers=", ".join(dict.fromkeys(self._label(each) for each in (low, high))),
        )
        return self._doubt(problem)

    def _label(self, value: int) -> str:
        return self._known[value][0][0] if self._has_blocks or value < 0 else str(value)

    def _doubt(self, problem: Message) -> NotLocatedError:
        return NotLocatedError(problem, self._parts)
