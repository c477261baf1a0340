"""Joins a map's pieces and houses into streets, and says which town each is in."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import TypeVar

import numpy as np
import shapely

from dispatch.travel.addresses.features import (
    Feature,
    House,
    Landmark,
    Locality,
    MapData,
    StreetPiece,
)
from dispatch.travel.addresses.names import parse_name
from dispatch.travel.addresses.parsing import postcode_key
from dispatch.travel.globe import METRES_PER_DEGREE, Point, metres_between

Member = StreetPiece | House | Landmark
_Member = TypeVar("_Member", bound=Member)

_GAP = 0.002  # degrees; namesakes in neighbouring squares of this size are one feature
_TOWN_LEVELS = (8, 7)  # of a boundary, the likelier first
_FARTHEST_TOWN = 25_000  # metres


def features_of(data: MapData) -> Iterator[tuple[Feature, set[str]]]:
    """Yield each street and each named place, with all its names."""
    towns = TownFinder(data)
    streets = _by_name(list[Member](_under_own_names(data.pieces)))
    # A house may give the street's name in another language.
    others = {
        parse_name(name).whole: key
        for key, pieces in streets.items()
        for name in {name for each in pieces for name in _names(each)[1:]}
    }
    for key, houses in _by_name(data.houses).items():
        streets.setdefault(key if key in streets else others.get(key, key), []).extend(houses)
    for members in (*streets.values(), *_by_name(list[Member](data.landmarks)).values()):
        by_town: dict[str, list[Member]] = {}
        for member, town in zip(members, towns.by_boundary(members), strict=True):
            by_town.setdefault(town, []).append(member)
        for town, within in by_town.items():
            for group in _adjoining(within):
                feature = _feature(group, town, towns)
                yield feature, {name for member in group for name in _names(member)}


def _under_own_names(pieces: list[StreetPiece]) -> Iterator[StreetPiece]:
    """Yield the pieces. Another name that only a few of a street's have is a street of its own."""
    for namesakes in _by_name(pieces).values():
        has_others = any(each.names[1:] for each in namesakes)
        for street in _adjoining(namesakes) if has_others else [namesakes]:
            uses = Counter(name for each in street for name in each.names)
            for piece in street:
                rare = [name for name in piece.names[1:] if 2 * uses[name] <= len(street)]
                yield piece._replace(names=tuple(each for each in piece.names if each not in rare))
                yield from (piece._replace(names=(name,)) for name in rare)


class TownFinder:
    """Says which towns a point is in: by boundaries, by addresses, or by the nearest middles."""

    def __init__(self, data: MapData) -> None:
        self._bounded = [each for each in data.localities if each.boundary is not None]
        self._boundaries = shapely.STRtree(np.array([each.boundary for each in self._bounded]))
        shapely.prepare(self._boundaries.geometries)
        self._towns = [each for each in data.localities if each.rank == "town" and each.reach]
        self._middles = np.array([each.point for each in self._towns]).reshape(-1, 2)
        self._reaches = np.array([each.reach for each in self._towns])
        self._bounded_names = {each.names[0] for each in self._bounded}
        members: list[Member] = [*data.houses, *data.landmarks, *data.pieces]
        tagged = {(m.tags.town, _square(_middle(m))): _middle(m) for m in members if m.tags.town}
        self._tagged_towns = [(town, point) for (town, _), point in tagged.items()]
        self._tagged = shapely.STRtree([shapely.Point(each) for each in tagged.values()])

    def by_boundary(self, members: Sequence[Member]) -> list[str]:
        """Return the town whose boundary each member is within, or an empty name."""
        towns = []
        for around in map(self.around, map(_middle, members)):
            names = {each.level: each.names[0] for each in around}
            towns.append(next((names[level] for level in _TOWN_LEVELS if level in names), ""))
        return towns

    def around(self, point: Point) -> list[Locality]:
        """Return the localities whose boundaries hold the point."""
        near = self._boundaries.query(shapely.Point(point)) if self._bounded else ()
        boundaries = self._boundaries.geometries
        return [self._bounded[n] for n in near if shapely.contains_xy(boundaries[n], *point)]

    def likely(self, point: Point, *, is_bounded: bool) -> list[str]:
        """Return the towns that a point may be in, the likeliest first.

        Within a boundary, those are only the villages that have none of their own.
        """
        offsets = (self._middles - point) * (1, math.cos(math.radians(point[0])))
        metres = np.hypot(*offsets.T) * METRES_PER_DEGREE
        shares = metres / self._reaches
        near = (shares <= 1.5 * shares.min(initial=np.inf)) & (metres < _FARTHEST_TOWN)
        names = [self._towns[n].names[0] for n in sorted(np.flatnonzero(near), key=shares.item)]
        if is_bounded:
            return [name for name in names if name not in self._bounded_names]
        if self._tagged_towns:
            town, at = self._tagged_towns[self._tagged.nearest(shapely.Point(point))]
            names += [town] * (metres_between(point, at) < _FARTHEST_TOWN)
        return names


def _feature(members: list[Member], town: str, towns: TownFinder) -> Feature:
    pieces = [each for each in members if isinstance(each, StreetPiece)]
    houses = [each for each in members if isinstance(each, House)]
    middles = [_middle(each) for each in pieces or members]
    centre = tuple(np.mean(middles, axis=0))
    point = min(middles, key=lambda each: metres_between(each, centre))
    tagged = [name for name, _ in Counter(m.tags.town for m in members).most_common() if name]
    likely = towns.likely(point, is_bounded=bool(town))
    around = {name for at in middles for each in towns.around(at) for name in each.names}
    # A house's word counts for more than the distance to a town's middle.
    areas = {*around, *(tagged or likely), *(each.tags.district for each in members)}
    return Feature(
        name=Counter(_names(each)[0] for each in pieces or members).most_common(1)[0][0],
        is_street=bool(pieces or houses),
        point=point,
        town=next(filter(None, [town, *tagged, *likely]), ""),
        areas=sorted((areas | set(likely if town else likely[:1])) - {""}),
        postcodes=sorted({postcode_key(each.tags.postcode) for each in members} - {""}),
        lines=[each.points for each in pieces],
        houses=[(each.number, each.point) for each in houses],
        is_cut=any(each.is_cut for each in pieces),
    )


def _by_name(members: Sequence[_Member]) -> dict[str, list[_Member]]:
    keys = {name: parse_name(name).whole for name in {_names(each)[0] for each in members}}
    groups: dict[str, list[_Member]] = {}
    for member in members:
        groups.setdefault(keys[_names(member)[0]], []).append(member)
    return groups


def _adjoining(members: list[_Member]) -> Iterator[list[_Member]]:
    """Yield the members in groups that touch, or nearly."""
    if len(members) == 1:
        yield members
        return
    in_square: dict[tuple[int, int], set[int]] = {}
    squares = [set(map(_square, _along(each))) for each in members]
    for number, own in enumerate(squares):
        for square in own:
            in_square.setdefault(square, set()).add(number)
    left = set(range(len(members)))
    while left:
        group = [left.pop()]
        for number in group:  # which grows
            for (row, column), up, right in product(squares[number], (-1, 0, 1), (-1, 0, 1)):
                joined = in_square.pop((row + up, column + right), set()) & left
                left -= joined
                group += joined
        yield [members[number] for number in sorted(group)]


def _along(member: Member) -> Iterator[Point]:
    """Yield points of a member that are at most a square apart."""
    if not isinstance(member, StreetPiece):
        yield member.point
        return
    yield member.points[0]
    for (north, east), (to_north, to_east) in pairwise(member.points):
        steps = math.ceil(max(abs(to_north - north), abs(to_east - east)) / _GAP)
        for step in range(1, steps + 1):
            yield north + (to_north - north) * step / steps, east + (to_east - east) * step / steps


def _square(point: Point) -> tuple[int, int]:
    return math.floor(point[0] / _GAP), math.floor(point[1] / _GAP)


def _middle(member: Member) -> Point:
    if not isinstance(member, StreetPiece):
        return member.point
    count = len(member.points)
    one, other = member.points[(count - 1) // 2], member.points[count // 2]
    return (one[0] + other[0]) / 2, (one[1] + other[1]) / 2


def _names(member: Member) -> tuple[str, ...]:
    return (member.street,) if isinstance(member, House) else member.names
