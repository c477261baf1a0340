"""Travel between a day's places by figures from outside. Gaps take the straight line's."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from dispatch.model import Place
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.source import NO_WAY, Drive, Matrices

Point = tuple[float, float]  # latitude and longitude
Figures = NDArray[np.float32]  # [from, to]: NaN if not known, infinite if there is no way

_ROUNDING = 1e-4  # minutes; 32 bits must not turn 12 into a little more, and so into 13


def point(place: Place) -> Point:
    return place.latitude, place.longitude


def points_of(places: Iterable[Place]) -> list[Point]:
    return sorted(set(map(point, places)))


def unknown_figures(size: int) -> Figures:
    figures = np.full((size, size), np.nan, np.float32)
    np.fill_diagonal(figures, 0)
    return figures


class Measured:
    def __init__(
        self, points: Sequence[Point], km: Figures, minutes: Figures, fallback: GreatCircle
    ) -> None:
        self._numbers = {each: index for index, each in enumerate(points)}
        is_unknown = np.isnan(minutes)
        whole = np.fmin(np.ceil(minutes - _ROUNDING) + fallback.stop_minutes, NO_WAY)
        self._minutes = whole.astype(np.int32)
        self._km = np.where(self._minutes < NO_WAY, km, np.float32(0))
        np.fill_diagonal(self._minutes, 0)
        self.estimated = int(is_unknown.sum())
        if self.estimated:
            places = [Place(name="", latitude=north, longitude=east) for north, east in points]
            for own, estimate in zip(
                (self._km, self._minutes), fallback.matrices(places), strict=True
            ):
                np.copyto(own, estimate, where=is_unknown)

    def between(self, origin: Place, destination: Place) -> Drive:
        pair = self._numbers[point(origin)], self._numbers[point(destination)]
        return Drive(round(float(self._km[pair]), 4), int(self._minutes[pair]))

    def matrices(self, places: Sequence[Place]) -> Matrices:
        numbers = [self._numbers[point(place)] for place in places]
        pairs = np.ix_(numbers, numbers)
        return Matrices(self._km[pairs], self._minutes[pairs])
