"""An extract of two small towns. Spots are in metres east and north of Springfield's middle.

         | Long Road, to y = 3,000
 +---+---+  Rua Coronel Xavier de Toledo
 +---+---+  Calle Santa Ana
 +---+---+--------- County Road ---------+--- Shelbyville, at x = 8,000
Main Street, where number n is at x = 10 n
"""

from itertools import pairwise

import osmium
import pytest
from osmium.osm import mutable

from tests.support.roads import OSRM

needs_osrm = pytest.mark.skipif(not OSRM.exists(), reason="make test installs OSRM")

_METRES = 111_195
STREETS = [
    ("Main Street", [(0, 0), (500, 0), (1000, 0)]),
    ("Calle Santa Ana", [(0, 300), (500, 300), (1000, 300)]),
    ("Rua Coronel Xavier de Toledo", [(0, 600), (500, 600), (1000, 600)]),
    ("Oak Avenue", [(0, 0), (0, 300), (0, 600)]),
    ("North 5th Street", [(500, 0), (500, 300), (500, 600)]),
    ("Long Road", [(1000, 0), (1000, 300), (1000, 600), (1000, 3000)]),
    ("Rua Treze de Maio", [(0, 600), (0, 900)]),
    ("Rua Itapeva", [(500, 600), (500, 900)]),
    ("Mill Crescent", [(0, 0), (0, -400), (200, -400), (200, -100)]),
    ("Church Lane", [(500, 0), (500, -300)]),
    ("County Road", [(1000, 0), (8000, 0)]),
    ("Church Lane", [(8000, 0), (8000, 300)]),
]
HOUSES = [
    *(("Main Street", str(n), (10 * n, 20), "62701") for n in (2, 12, 20, 40)),
    *(("Main Street", str(n), (10 * n + 50, -20), "62701") for n in (11, 31)),
    ("Main Street", "12b", (130, 40), "62701"),
    ("Main Street", "50-54", (520, 20), "62701"),
    ("Calle Santa Ana", "5", (100, 310), "28013"),
    ("Rua Coronel Xavier de Toledo", "100", (100, 610), "01310-100"),
    ("Rua Coronel Xavier de Toledo", "900", (900, 610), "01310-100"),
    ("Mill Crescent", "2", (-10, -100), ""),
    ("Mill Crescent", "18", (210, -100), ""),
    ("Church Lane", "3", (510, -100), "62701"),
    ("Church Lane", "3", (8010, 100), "62565"),
]
POINTS = [
    ({"place": "town", "name": "Springfield"}, (0, 0)),
    ({"place": "town", "name": "Shelbyville"}, (8000, 0)),
    ({"place": "suburb", "name": "Old Town"}, (300, 300)),
    ({"amenity": "hospital", "name": "Saint Mary's Hospital"}, (1020, 2500)),
    ({"amenity": "hospital", "name": "Hospital"}, (700, 20)),
    ({"amenity": "clinic", "name": "Riverside Clinic"}, (800, 320)),
    ({"shop": "bakery", "name": "Corner Bakery"}, (20, 20)),
    ({"shop": "bakery", "name": "Corner Bakery"}, (8020, 20)),
    ({"highway": "bus_stop", "name": "Market Cross"}, (600, 0)),
]


def at(east, north):
    """Returns a spot's latitude and longitude."""
    return round(1 + north / _METRES, 6), round(10 + east / _METRES, 6)


def spot(latitude, longitude):
    """The reverse, to the nearest 10 m."""
    return round((longitude - 10) * _METRES, -1), round((latitude - 1) * _METRES, -1)


def write_towns(file, streets=STREETS, houses=HOUSES, points=POINTS, boundaries=()):
    """A street is a way from each of its points to the next. A boundary is a name and a ring."""
    nodes, ways, relations = {}, [], []

    def node(where, tags=()):
        return nodes.setdefault((where, tuple(dict(tags).items())), len(nodes) + 1)

    for name, line, *tags in streets:
        own = {"highway": "residential", "name": name} | dict(*tags)
        ways += [([node(a), node(b)], own) for a, b in pairwise(line)]
    for street, number, where, postcode in houses:
        tags = {"addr:street": street, "addr:housenumber": number, "addr:postcode": postcode}
        node(where, tags)
    for tags, where in points:
        node(where, tags)
    for name, ring in boundaries:
        ways.append(([*map(node, ring), node(ring[0])], {}))
        tags = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": name}
        relations.append(([("w", len(ways), "outer")], tags))
    with osmium.SimpleWriter(file, overwrite=True) as writer:
        for (where, tags), id in nodes.items():
            writer.add_node(mutable.Node(id=id, location=at(*where)[::-1], tags=dict(tags)))
        for id, (ids, tags) in enumerate(ways, 1):
            writer.add_way(mutable.Way(id=id, nodes=ids, tags=tags))
        for id, (members, tags) in enumerate(relations, 1):
            writer.add_relation(mutable.Relation(id=id, members=members, tags=tags))
    return file


def grid(blocks, metres=100):
    """Returns the streets of a square city."""
    steps = range(0, blocks * metres + 1, metres)
    rows = [(f"Row {n} Street", [(x, y) for x in steps]) for n, y in enumerate(steps, 1)]
    return rows + [(f"Column {n} Avenue", [(x, y) for y in steps]) for n, x in enumerate(steps, 1)]
