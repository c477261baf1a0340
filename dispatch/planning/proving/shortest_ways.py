"""Shortens each drive to the shortest way by any of a day's places, in distance and in time apart.

A bound relies on the triangle inequality, which a table of drives need not keep.
"""

from collections.abc import Sequence

import numpy as np

from dispatch.model import Place
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.source import UNREACHABLE, Drive, Matrices, Travel

_MOST_PLACES = 1_000  # the time grows with their cube


class ShortestWays:
    """A source of travel between some places, on which no drive is longer than on another."""

    def __init__(self, travel: Travel, places: Sequence[Place]) -> None:
        self._numbers = {place: number for number, place in enumerate(places)}
        km, minutes = travel.matrices(places)
        self._km = np.where(minutes < UNREACHABLE, km, np.inf)
        self._minutes = minutes.copy()
        for matrix in (self._km, self._minutes):
            for via in range(len(places)):  # Floyd-Warshall
                np.minimum(matrix, matrix[:, via, None] + matrix[via], out=matrix)
        self._km[np.isinf(self._km)] = 0

    def between(self, origin: Place, destination: Place) -> Drive:
        """Return the least distance and the least time from one place to another."""
        ends = self._numbers[origin], self._numbers[destination]
        return Drive(float(self._km[ends]), int(self._minutes[ends]), 0)

    def matrices(self, places: Sequence[Place], into: Matrices | None = None) -> Matrices:
        """Return those between all the places."""
        result, numbers = into or Matrices.empty(len(places)), [self._numbers[p] for p in places]
        cells = np.ix_(numbers, numbers)
        result.km[:], result.minutes[:] = self._km[cells], self._minutes[cells]
        return result


def shortest_ways(travel: Travel, places: Sequence[Place]) -> Travel | None:
    """Return travel that keeps the triangle inequality, or None if there are too many places."""
    if isinstance(travel, GreatCircle):
        return travel
    return ShortestWays(travel, places) if len(places) <= _MOST_PLACES else None
