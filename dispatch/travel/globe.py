"""Computes great-circle distances, without loading numpy."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from dispatch.model import Place

Point = tuple[float, float]  # latitude and longitude

EARTH_RADIUS_KM = 6371
METRES_PER_DEGREE = math.radians(1000 * EARTH_RADIUS_KM)  # of latitude


class BoundingBox(NamedTuple):
    """An area between two latitudes and two longitudes."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, points: Iterable[Point], metres: float = 0) -> "BoundingBox":
        """Return the least box that holds the points, with a margin."""
        latitudes, longitudes = zip(*points, strict=True)
        south, north, up = min(latitudes), max(latitudes), metres / METRES_PER_DEGREE
        across = up / max(math.cos(math.radians((south + north) / 2)), 0.01)
        return cls(south - up, min(longitudes) - across, north + up, max(longitudes) + across)

    def holds(self, point: Point) -> bool:
        """Return whether a point is within it."""
        return self.south <= point[0] <= self.north and self.west <= point[1] <= self.east


def point_of(place: Place) -> Point:
    """Return a place's latitude and longitude."""
    return place.latitude, place.longitude


def km_between(origin: Place, destination: Place) -> float:
    """Return the great-circle distance between two places."""
    return _km(point_of(origin), point_of(destination))


def metres_between(origin: Point, destination: Point) -> float:
    """Return the great-circle distance between two points."""
    return 1000 * _km(origin, destination)


def _km(origin: Point, destination: Point) -> float:
    """The haversine formula."""
    start, end = math.radians(origin[0]), math.radians(destination[0])
    eastward = math.radians(destination[1]) - math.radians(origin[1])
    north_south = math.sin((end - start) / 2) ** 2
    east_west = math.cos(start) * math.cos(end) * math.sin(eastward / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(north_south + east_west)))
