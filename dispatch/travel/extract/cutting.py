"""Cuts an extract to a box, in one pass and with eight bytes of memory for each node kept."""

from array import array
from bisect import bisect_left
from collections.abc import Callable
from pathlib import Path
from typing import Any

import osmium

from dispatch.travel.globe import BoundingBox

_CHECK_EVERY = 200_000  # objects
_RELATION_TYPES = ("restriction", "multipolygon", "boundary")


class _SortedIds:
    """Ids that are added in rising order, as an extract has them. A set takes ten times as much."""

    def __init__(self) -> None:
        self._ids = array("q")

    def add(self, id: int) -> None:
        if self._ids and id < self._ids[-1]:
            raise RuntimeError("its objects are out of order")
        self._ids.append(id)

    def __contains__(self, id: int) -> bool:
        at = bisect_left(self._ids, id)
        return at < len(self._ids) and self._ids[at] == id


def cut_extract(source: Any, target: Path, box: BoundingBox, check: Callable[[], None]) -> None:
    """Write the nodes in the box, the ways that touch it, and their relations.

    A way keeps its nodes beyond the box as ids alone. OSRM and `read_extract` end it there.
    """
    nodes, ways = _SortedIds(), _SortedIds()
    south, west, north, east = (round(degrees * 1e7) for degrees in box)  # as osmium keeps them
    with osmium.SimpleWriter(target) as writer:
        item: Any
        for count, item in enumerate(osmium.FileProcessor(source)):
            if count % _CHECK_EVERY == 0:
                check()
            if item.is_node():
                at = item.location
                if south <= at.y <= north and west <= at.x <= east:
                    nodes.add(item.id)
                    writer.add_node(item)
            elif item.is_way():
                own = item.nodes
                # Asking for every node would take several times as long.
                if len(own) and any(own[at].ref in nodes for at in (0, len(own) // 2, -1)):
                    ways.add(item.id)
                    writer.add_way(item)
            elif item.tags.get("type") in _RELATION_TYPES and any(
                member.type == "w" and member.ref in ways for member in item.members
            ):
                writer.add_relation(item)
