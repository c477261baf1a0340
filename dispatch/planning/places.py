"""A day's places as the rows of the optimizer's matrices, with two kinds that are not real.

A *way back* is entered at a party's destination and left at its origin. It makes one stop of a
return that is waited for. A *gate* is where a vehicle that is under way stands with its parties.
No road leads there, so their jobs come first in its route.
"""

import math
from collections.abc import Iterable

import numpy as np

from dispatch.model import Day, Place
from dispatch.optimizer.problem import Positions
from dispatch.travel.source import NO_WAY, Matrices, Travel


class Numbering:
    def __init__(self, day: Day, gates: Iterable[Place] = ()) -> None:
        self.real = _in_bands(day.places)
        ways = sorted(
            {(each.destination, each.origin) for each in day.requests if each.wait},
            key=lambda way: [self.real[place] for place in way],
        )
        self.ways_back = {way: n for n, way in enumerate(ways, start=len(self.real))}
        first_gate = len(self.real) + len(ways)
        self.gates = {at: n for n, at in enumerate(dict.fromkeys(gates), start=first_gate)}

    def matrices(self, travel: Travel) -> Matrices:
        if not self.ways_back and not self.gates:
            return travel.matrices(list(self.real))
        entered = [self.real[place] for place in self._ends(0)]
        left = [self.real[place] for place in self._ends(1)]
        real, pairs = travel.matrices(list(self.real)), np.ix_(left, entered)
        km, minutes = real.km[pairs], real.minutes[pairs]
        for way, number in self.ways_back.items():
            km[number] += travel.between(*way).km
        for number in self.gates.values():
            km[:, number], minutes[:, number] = 0, NO_WAY
            minutes[number, number] = 0
        return Matrices(km, minutes)

    def on_a_plane(self) -> Positions:
        places = self._ends(0)
        narrowing = math.cos(math.radians(places[0].latitude))
        return np.array([complex(place.longitude * narrowing, place.latitude) for place in places])

    def _ends(self, end: int) -> list[Place]:
        return [*self.real, *(way[end] for way in self.ways_back), *self.gates]


def _in_bands(places: list[Place]) -> dict[Place, int]:
    """Neighbours side by side in the matrices are read faster, which tells on a large day."""
    by_latitude = sorted(places, key=lambda p: (p.latitude, p.longitude, p.name))
    width = 4 * math.isqrt(len(by_latitude))
    bands = (by_latitude[start : start + width] for start in range(0, len(by_latitude), width))
    ordered = (place for band in bands for place in sorted(band, key=lambda place: place.longitude))
    return {place: index for index, place in enumerate(ordered)}
