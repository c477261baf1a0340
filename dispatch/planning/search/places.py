"""Numbers a day's places as the rows and columns of the optimizer's matrices."""

import functools
import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dispatch.model import Day, Place, Rules
from dispatch.optimizer.problem import Positions, empty_matrices
from dispatch.planning.drives import Drives, Waypoint
from dispatch.travel.source import UNREACHABLE, Matrices
from dispatch.travel.traffic import ALL_DAY


class PlaceNode(NamedTuple):
    """A node is what the optimizer takes for a place.

    Attributes:
        entered, left: They differ for a return that a vehicle waits for, which is all one stop.
        delay: The minutes that are added to every drive to it.
        is_start: Whether a vehicle begins there with parties aboard or waited for. Nothing else
            leads there, so those parties' jobs come first in its route.
    """

    entered: Waypoint
    left: Waypoint
    delay: int = 0
    is_start: bool = False


def node_at(waypoint: Waypoint) -> PlaceNode:
    """Return the node that is entered and left at one waypoint."""
    return PlaceNode(waypoint, waypoint)


class PlaceIndex:
    """Numbers the real places, then the other nodes, then some spare rows for nodes to come.

    Under traffic each stop has a node of its own, as its window decides how long drives take. The
    real places then have a number only where they are among the `nodes`.
    """

    def __init__(
        self, day: Day, drives: Drives, nodes: Iterable[PlaceNode], spare: int = 0
    ) -> None:
        self.drives, self._real = drives, _in_bands(day.places)
        plain = [] if drives.traffic else [node_at(Waypoint(place)) for place in self._real]
        others = sorted(dict.fromkeys(nodes), key=self._sort_key)
        self._numbers = {node: n for n, node in enumerate(dict.fromkeys([*plain, *others]))}
        self._plain_count, self._borrowed = len(plain), dict[PlaceNode, int]()
        self._size = len(self._numbers) + spare * (len(self._numbers) > len(plain))
        self._entered, self._left, self._delay = np.zeros((3, self._size), np.int64)
        self._own_km = np.zeros(self._size, np.float32)
        self._is_start, self._has_window = np.zeros((2, self._size), np.bool_)
        self._is_start[len(self._numbers) :] = True  # nothing leads to a spare row yet
        for node, number in self._numbers.items():
            self._describe(number, node)

    def __getitem__(self, node: PlaceNode) -> int:
        return self._numbers[node] if node in self._numbers else self._borrowed[node]

    def covers(self, nodes: Iterable[PlaceNode]) -> bool:
        """Return whether all these nodes have numbers of their own."""
        return all(node in self._numbers for node in nodes)

    def borrow(self, nodes: Iterable[PlaceNode]) -> list[int]:
        """Give the nodes without a number spare rows, until the next call. Return those rows."""
        new = dict.fromkeys(node for node in nodes if node not in self._numbers)
        self._borrowed = {node: n for n, node in enumerate(new, len(self._numbers))}
        for node, number in self._borrowed.items():
            self._describe(number, node)
            self._time(number, node)
        for number in self._borrowed.values():
            self._fill(self.matrices, number)
        return list(self._borrowed.values())

    @cached_property
    def matrices(self) -> Matrices:
        """The distances and times between all the nodes.

        They take most of a large day's memory, so those of the real places are filled in place.
        """
        matrices, count = Matrices(*empty_matrices(self._size)), self._plain_count
        corner = Matrices(matrices.km[:count, :count], matrices.minutes[:count, :count])
        self._plain = self.drives.travel.matrices(list(self._real), into=corner if count else None)
        if traffic := self.drives.traffic:
            self._lengths = np.unique(self._plain.minutes)
            self._arriving, self._leaving = np.zeros((2, self._size, len(self._lengths)), np.int32)
            self._slowest_arriving, self._slowest_leaving = (
                functools.cache(functools.partial(slowest, self._lengths))
                for slowest in (traffic.slowest_arriving, traffic.slowest_leaving)
            )
            for node, number in self._numbers.items():
                self._time(number, node)
        for number in range(count, self._size):
            self._fill(matrices, number)
        return matrices

    def on_a_plane(self) -> Positions:
        """Return each node as a point of an equirectangular projection."""
        places = list(self._real)
        east_scale = math.cos(math.radians(places[0].latitude))
        points = np.array([complex(at.longitude * east_scale, at.latitude) for at in places])
        return np.asarray(points[self._entered])

    def _sort_key(self, node: PlaceNode) -> tuple[bool, int, int]:
        return node.is_start, self._real[node.entered.place], self._real[node.left.place]

    def _describe(self, number: int, node: PlaceNode) -> None:
        ends = node.entered.place, node.left.place
        self._entered[number], self._left[number] = (self._real[place] for place in ends)
        self._own_km[number] = 0 if ends[0] == ends[1] else self.drives.travel.between(*ends).km
        self._delay[number], self._is_start[number] = node.delay, node.is_start
        self._has_window[number] = node.entered.arrives is not None

    def _time(self, number: int, node: PlaceNode) -> None:
        """Record how long a drive of each length takes to the node, and from it to a base."""
        if self.drives.traffic:
            self._arriving[number] = self._slowest_arriving(node.entered.arrives or ALL_DAY)
            self._leaving[number] = self._slowest_leaving(node.left.leaves)

    def _fill(self, matrices: Matrices, number: int) -> None:
        """Write a node's row and its column, by the rule of `Drives.minutes`."""
        every = np.arange(self._size)
        pairs: Any = (number, every), (every, number)
        for rows, columns in pairs:
            ends, is_closed = (self._left[rows], self._entered[columns]), self._is_start[columns]
            minutes = self._plain.minutes[ends]
            if self.drives.traffic:
                length = np.searchsorted(self._lengths, minutes)
                slowest = self._arriving[columns, length], self._leaving[rows, length]
                minutes = np.where(self._has_window[columns], *slowest)
            km, minutes = self._plain.km[ends] + self._own_km[rows], minutes + self._delay[columns]
            matrices.km[rows, columns] = np.where(is_closed, 0, km)
            matrices.minutes[rows, columns] = np.where(is_closed, UNREACHABLE, minutes)
        if self._is_start[number]:
            matrices.minutes[number, number] = 0


def count_places(day: Day, rules: Rules) -> int:
    """Return about how many nodes a whole day's matrices have, and never fewer than its places."""
    if not rules.traffic:
        return len(day.places) + len({each.ends("return") for each in day.requests if each.wait})
    trips = {
        (each.ends("return"), each.origin, each.asked_time, each.return_at) for each in day.requests
    }
    stops = sum(2 if back is None else 4 for *_, back in trips)
    return max(len(day.places), stops + len({each.base for each in day.vehicles}))


def _in_bands(places: list[Place]) -> dict[Place, int]:
    """Number the places by bands of latitude, and within each from west to east.

    Neighbours then lie close together in the matrices, which speeds up the search on a large day.
    """
    by_latitude = sorted(places, key=lambda p: (p.latitude, p.longitude, p.name))
    width = 4 * math.isqrt(len(by_latitude))
    bands = (by_latitude[start : start + width] for start in range(0, len(by_latitude), width))
    ordered = (place for band in bands for place in sorted(band, key=lambda place: place.longitude))
    return {place: index for index, place in enumerate(ordered)}
