"""Serves travel from matrices that a road server or an office's table has filled."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from dispatch.model import Place
from dispatch.travel.globe import Point, point_of
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.source import UNREACHABLE, Drive, Matrices, row_blocks

Figures = NDArray[np.float32]  # [from, to]: NaN if not known, infinite if there is no road

_ROUNDING = 1e-4  # minutes; keeps a 32-bit 12.000001 from being rounded up to 13
_KM_DECIMALS = 4


def points_of(places: Iterable[Place]) -> list[Point]:
    """Return the distinct points of the places, sorted."""
    return sorted(set(map(point_of, places)))


def unknown_figures(size: int) -> Figures:
    """Return a square matrix in which all is unknown but the zeros of the diagonal."""
    figures = np.full((size, size), np.nan, np.float32)
    np.fill_diagonal(figures, 0)
    return figures


class MatrixTravel:
    """A source of travel that looks drives up in matrices of kilometres and driving minutes.

    Pairs whose minutes are unknown take the straight-line figures of `fallback`, and `estimated`
    counts them. The two matrices are taken over and overwritten, as copies may not fit in memory.
    """

    def __init__(
        self, points: Sequence[Point], km: Figures, minutes: Figures, fallback: GreatCircle
    ) -> None:
        self._numbers = {each: index for index, each in enumerate(points)}
        self._stop_minutes, is_unknown = fallback.stop_minutes, np.isnan(minutes)
        self._km, self._minutes = km, minutes.view(np.int32)
        for rows in row_blocks(len(points)):
            whole = np.fmin(np.ceil(minutes[rows] - _ROUNDING) + fallback.stop_minutes, UNREACHABLE)
            self._minutes[rows] = whole
            km[rows][whole == UNREACHABLE] = 0
        np.fill_diagonal(self._minutes, 0)
        self.estimated = int(is_unknown.sum())
        if self.estimated:
            places = [Place(name="", latitude=north, longitude=east) for north, east in points]
            estimate = fallback.matrices(places)
            np.copyto(self._km, estimate.km, where=is_unknown)
            np.copyto(self._minutes, estimate.minutes, where=is_unknown)
        # So that the search and a bound see the kilometres that the plan will be charged.
        self._km.round(_KM_DECIMALS, out=self._km)

    def between(self, origin: Place, destination: Place) -> Drive:
        """Return the drive between two places, which must be at known points."""
        pair = self._numbers[point_of(origin)], self._numbers[point_of(destination)]
        service = 0 if pair[0] == pair[1] else self._stop_minutes
        km = round(float(self._km[pair]), _KM_DECIMALS)
        return Drive(km, int(self._minutes[pair]) - service, service)

    def matrices(self, places: Sequence[Place], into: Matrices | None = None) -> Matrices:
        """Return the drives between all the places."""
        result = into or Matrices.empty(len(places))
        numbers = np.array([self._numbers[point_of(place)] for place in places], np.intp)
        for rows in row_blocks(len(places)):
            pairs = np.ix_(numbers[rows], numbers)
            result.km[rows], result.minutes[rows] = self._km[pairs], self._minutes[pairs]
        return result
