"""Reads an extract's streets, house numbers, named places and towns, with osmium."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from statistics import fmean
from typing import Any

import osmium
import shapely

from dispatch.travel.addresses.features import (
    House,
    Landmark,
    Locality,
    MapData,
    PostalTags,
    Rank,
    StreetPiece,
    is_landmark,
)
from dispatch.travel.extract.streets import MAJOR, MIDDLE, MINOR, DrawnStreet
from dispatch.travel.globe import BoundingBox, Point

Tags = Mapping[str, str]

_SIZES = {
    **dict.fromkeys(("motorway", "trunk", "primary"), MAJOR),
    **dict.fromkeys(("secondary", "tertiary", "motorway_link", "trunk_link"), MIDDLE),
    **dict.fromkeys(("primary_link", "secondary_link", "tertiary_link", "road"), MINOR),
    **dict.fromkeys(("residential", "unclassified", "living_street", "pedestrian"), MINOR),
}
_SIZES_IF_NAMED = {"service": MINOR, "track": MINOR}
_OTHER_STREETS = ("footway", "path", "steps", "cycleway")  # which have addresses, but are not drawn
_NAME_KEYS = ("name", "alt_name", "official_name", "short_name", "name:en", "name:pt", "name:es")
_TOWN_REACHES = {"city": 12_000, "municipality": 8_000, "town": 5_000, "village": 2_000}  # metres
_DISTRICTS = ("borough", "suburb", "quarter", "neighbourhood", "hamlet", "locality")
_REGIONS = ("country", "state", "province", "region", "county")
_LEVELS_OF_TOWNS = range(7, 9)
_CHECK_EVERY = 20_000  # objects


def read_extract(file: Any, check: Callable[[], None]) -> tuple[MapData, list[DrawnStreet]]:
    """Return what addresses are looked up in, and the streets to draw. `check` may stop it."""
    wanted = osmium.filter.KeyFilter("highway", "name", "addr:housenumber")
    processor = osmium.FileProcessor(file).with_areas(wanted).with_filter(wanted)
    collector = _Collector(_stated_box(processor.header))
    for count, each in enumerate(processor):
        if count % _CHECK_EVERY == 0:
            check()
        collector.add(each)
    return collector.data, collector.drawn


class _Collector:
    def __init__(self, box: BoundingBox | None) -> None:
        self.data, self.drawn, self._box = MapData(), list[DrawnStreet](), box
        self._without_street: dict[tuple[str, int], House] = {}  # by type and id

    def add(self, item: Any) -> None:
        if item.is_area():
            if not item.from_way() or _rank(item.tags):  # or else it has come as a way
                self._add_area(item, dict(item.tags))
        elif item.is_way():
            self._add_way(item, dict(item.tags))
        elif item.is_node() and item.location.valid():
            self._add_point(item, (item.location.lat, item.location.lon), dict(item.tags))
        elif item.is_relation() and "name" in item.tags:
            self._add_relation(item, dict(item.tags))

    def _add_relation(self, relation: Any, tags: Tags) -> None:
        if tags.get("type") == "associatedStreet":
            houses = (self._without_street.pop((e.type, e.ref), None) for e in relation.members)
            self.data.houses += [each._replace(street=tags["name"]) for each in houses if each]
        elif _rank(tags) == "region":  # whose boundary an extract seldom has whole
            self.data.localities.append(Locality(_names(tags), "region", (0, 0)))

    def _add_way(self, way: Any, tags: Tags) -> None:
        highway, names = tags.get("highway", ""), _names(tags)
        size = _SIZES.get(highway) or (names and _SIZES_IF_NAMED.get(highway))
        is_street = size or highway in _OTHER_STREETS or tags.get("place") == "square"
        if not (size or names or "addr:housenumber" in tags):
            return
        lines = list(_lines(way.nodes))
        for line in (each for each in lines if len(each) > 1 and is_street):
            if size and tags.get("area") != "yes":
                self.drawn.append(DrawnStreet(size, tags.get("name", ""), line))
            if names:
                is_cut = len(line) < len(way.nodes) or self._leaves_the_box(line)
                self.data.pieces.append(StreetPiece(names, line, _postal(tags), is_cut))
        if lines and not highway:
            self._add_point(way, _centre(set(lines[0])), tags)

    def _add_area(self, area: Any, tags: Tags) -> None:
        polygons = [
            shapely.Polygon(next(_lines(outer)), [next(_lines(e)) for e in area.inner_rings(outer)])
            for outer in area.outer_rings()
        ]
        if not polygons:
            return
        shape = shapely.MultiPolygon(polygons)
        north, east = shape.representative_point().coords[0]
        if not (rank := _rank(tags)):
            self._add_point(area, (north, east), tags)
        elif names := _names(tags):
            level = int(tags["admin_level"])
            self.data.localities.append(Locality(names, rank, (north, east), 0, shape, level))

    def _add_point(self, item: Any, point: Point, tags: Tags) -> None:
        point = round(point[0], 7), round(point[1], 7)
        if number := tags.get("addr:housenumber"):
            house = House(
                tags.get("addr:street") or tags.get("addr:place", ""), number, point, _postal(tags)
            )
            if house.street:
                self.data.houses.append(house)
            else:
                self._without_street[item.type_str(), item.id] = house
        if not (names := _names(tags)):
            return
        if (place := tags.get("place")) in _TOWN_REACHES:
            self.data.localities.append(Locality(names, "town", point, _TOWN_REACHES[place]))
        elif place in (*_DISTRICTS, *_REGIONS):
            rank: Rank = "district" if place in _DISTRICTS else "region"
            self.data.localities.append(Locality(names, rank, point))
        elif is_landmark(tags):
            self.data.landmarks.append(Landmark(names, point, _postal(tags)))

    def _leaves_the_box(self, line: list[Point]) -> bool:
        return bool(self._box and not (self._box.holds(line[0]) and self._box.holds(line[-1])))


def _stated_box(header: Any) -> BoundingBox | None:
    if not (box := header.box()).valid():
        return None
    return BoundingBox(
        box.bottom_left.lat, box.bottom_left.lon, box.top_right.lat, box.top_right.lon
    )


def _lines(nodes: Iterable[Any]) -> Iterator[list[Point]]:
    """Yield the runs of nodes that the extract has. It may lack those beyond its edge."""
    for is_known, run in groupby((node.location for node in nodes), lambda at: at.valid()):
        if is_known:
            yield [(at.lat, at.lon) for at in run]


def _centre(points: set[Point]) -> Point:
    latitudes, longitudes = zip(*points, strict=True)
    return fmean(latitudes), fmean(longitudes)


def _names(tags: Tags) -> tuple[str, ...]:
    if "name" not in tags:
        return ()
    names = (name.strip() for key in _NAME_KEYS for name in tags.get(key, "").split(";"))
    return tuple(dict.fromkeys(filter(None, names)))


def _postal(tags: Tags) -> PostalTags:
    postcode = tags.get("addr:postcode") or tags.get("postal_code", "")
    town, district, state = (tags.get(f"addr:{each}", "") for each in ("city", "suburb", "state"))
    return PostalTags(town, district, postcode, state)


def _rank(tags: Tags) -> Rank | None:
    """Return that of an administrative boundary."""
    level = tags.get("admin_level", "")
    if tags.get("boundary") != "administrative" or not level.isdecimal():
        return None
    if int(level) in _LEVELS_OF_TOWNS:
        return "town"
    return "region" if int(level) < _LEVELS_OF_TOWNS.start else "district"
