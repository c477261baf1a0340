"""Joins a map's pieces and houses into streets."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import TypeVar

import numpy as np

from dispatch.travel.addresses.features import (
    Feature,
    House,
    MapData,
    Member,
    StreetPiece,
    middle_of,
)
from dispatch.travel.addresses.names import parse_name
from dispatch.travel.addresses.parsing import postcode_key
from dispatch.travel.addresses.town_finder import TownFinder
from dispatch.travel.globe import Point, metres_between

_Member = TypeVar("_Member", bound=Member)

_GAP = 0.002  # degrees; namesakes in neighbouring squares of this size are one feature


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


def _feature(members: list[Member], town: str, towns: TownFinder) -> Feature:
    """Return the members as one feature. `town` is that of their boundary, if they are in one."""
    pieces = [each for each in members if isinstance(each, StreetPiece)]
    houses = [each for each in members if isinstance(each, House)]
    middles = [middle_of(each) for each in pieces or members]
    centre = tuple(np.mean(middles, axis=0))
    point = min(middles, key=lambda each: metres_between(each, centre))
    tagged = _commonest_first(each.tags.town for each in members)
    likely = towns.likely(point, tagged, is_bounded=bool(town))
    around = [each for at in middles for each in towns.around(at)]
    districts = _commonest_first(each.tags.district for each in members)
    districts += _commonest_first(each.names[0] for each in around if each.rank == "district")
    districts = districts or towns.districts_at(point)
    return Feature(
        name=_commonest_first(_names(each)[0] for each in pieces or members)[0],
        is_street=bool(pieces or houses),
        point=point,
        town=town or "".join(likely[:1]),
        district="".join(districts[:1]),
        areas=sorted({*(each.names[0] for each in around), *likely, *districts}),
        postcodes=sorted({postcode_key(each.tags.postcode) for each in members} - {""}),
        lines=[each.points for each in pieces],
        houses=[(each.number, each.point) for each in houses],
        is_cut=any(each.is_cut for each in pieces),
    )


def _commonest_first(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(names).most_common() if name]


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


def _names(member: Member) -> tuple[str, ...]:
    return (member.street,) if isinstance(member, House) else member.names
