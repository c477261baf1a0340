"""Says which town a point of a map is in: by boundaries, by addresses, or by the nearest middle."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from dispatch.travel.addresses.features import Locality, MapData, Member, middle_of
from dispatch.travel.globe import METRES_PER_DEGREE, Point, metres_between

_TOWN_LEVELS = (8, 7)  # of a boundary, the likelier first
_NEIGHBOURS, _DISTRICT, _FARTHEST_TOWN = 1_000, 1_500, 25_000  # metres
_SQUARES_IN_A_DEGREE = 500  # of which each counts once for a town that its addresses name


class _NamedPoints:
    def __init__(self, entries: Sequence[tuple[str, Point]]) -> None:
        self._entries = entries
        self._tree = shapely.STRtree([shapely.Point(point) for _, point in entries])

    def within(self, point: Point, metres: float) -> list[str]:
        """Return the names that are so near, the nearest first."""
        degrees = metres / METRES_PER_DEGREE / math.cos(math.radians(point[0]))
        near = self._tree.query(shapely.Point(point), "dwithin", degrees) if self._entries else ()
        found = sorted((metres_between(point, self._entries[n][1]), n) for n in near)
        return list(dict.fromkeys(self._entries[n][0] for far, n in found if far <= metres))

    def nearest(self, point: Point, metres: float) -> list[str]:
        """Return the nearest name, if it is so near."""
        if not self._entries:
            return []
        name, at = self._entries[int(self._tree.nearest(shapely.Point(point)))]
        return [name] if metres_between(point, at) <= metres else []


class TownFinder:
    """The towns and districts of one map."""

    def __init__(self, data: MapData) -> None:
        self._bounded = [each for each in data.localities if each.boundary is not None]
        self._bounded_names = {each.names[0] for each in self._bounded}
        self._boundaries = shapely.STRtree(np.array([each.boundary for each in self._bounded]))
        shapely.prepare(self._boundaries.geometries)
        self._towns = [each for each in data.localities if each.rank == "town" and each.reach]
        self._middles = np.array([each.point for each in self._towns]).reshape(-1, 2)
        self._reaches = np.array([each.reach for each in self._towns])
        districts = (each for each in data.localities if each.rank == "district")
        unbounded = (each for each in districts if each.boundary is None)
        self._districts = _NamedPoints([(each.names[0], each.point) for each in unbounded])
        tagged = ((each.tags.town, middle_of(each)) for each in data.members if each.tags.town)
        thinned = {
            (town, *(round(each * _SQUARES_IN_A_DEGREE) for each in point)): (town, point)
            for town, point in tagged
        }
        self._tagged = _NamedPoints(list(thinned.values()))

    def by_boundary(self, members: Sequence[Member]) -> list[str]:
        """Return the town whose boundary each member is within, or an empty name."""
        towns = []
        for around in map(self.around, map(middle_of, members)):
            names = {each.level: each.names[0] for each in around}
            towns.append(next((names[level] for level in _TOWN_LEVELS if level in names), ""))
        return towns

    def around(self, point: Point) -> list[Locality]:
        """Return the localities whose boundaries hold the point."""
        near = self._boundaries.query(shapely.Point(point)) if self._bounded else ()
        boundaries = self._boundaries.geometries
        return [self._bounded[n] for n in near if shapely.contains_xy(boundaries[n], *point)]

    def districts_at(self, point: Point) -> list[str]:
        """Return the district without a boundary that a point is most likely in, if any."""
        return self._districts.nearest(point, _DISTRICT)

    def likely(self, point: Point, tagged: list[str], *, is_bounded: bool) -> list[str]:
        """Return the towns that an address at a point may name, the likeliest first.

        Those of its own addresses, `tagged`, or else of its neighbours', count before any middle.
        A town with neither a boundary nor addresses there must then have its middle close by.
        """
        offsets = (self._middles - point) * (1, math.cos(math.radians(point[0])))
        metres = np.hypot(*offsets.T) * METRES_PER_DEGREE
        shares = metres / self._reaches
        near = (shares <= 1.5 * shares.min(initial=np.inf)) & (metres < _FARTHEST_TOWN)
        by_share = {self._towns[n].names[0]: shares[n] for n in np.flatnonzero(near)}
        by_middle = sorted(by_share, key=by_share.__getitem__)
        if not tagged and not is_bounded:
            tagged = self._tagged.within(point, _NEIGHBOURS)
        if not tagged and not is_bounded:
            return by_middle or self._tagged.nearest(point, _FARTHEST_TOWN)
        return tagged + [e for e in by_middle if e not in self._bounded_names and by_share[e] < 0.5]
