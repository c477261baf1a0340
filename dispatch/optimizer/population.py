"""The plans that may become parents: good ones, and unlike each other."""

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.tables import Records, Tables
from dispatch.optimizer.tours import Individual
from dispatch.optimizer.worker import Random

_LEAST_DIFFERENCE = 0.15  # of the stops, at the start
_SMALLEST = 2
_ROUTE_ENDS, _NOT_SERVED = -1, -2


def links(tables: Tables, calls: Records) -> NDArray[np.int64]:
    """By stop, the next place driven to. It ignores which vehicle drives."""
    following = np.full(2 * len(tables.jobs), _NOT_SERVED)
    is_last = np.diff(calls["vehicle"], append=-1) != 0
    following[calls["stop"]] = np.where(is_last, _ROUTE_ENDS, np.roll(calls["place"], -1))
    return following


class Population:
    def __init__(self, tables: Tables, size: int) -> None:
        self._tables, self._size = tables, size
        self._members: list[tuple[Individual, NDArray[np.int64]]] = []

    def __len__(self) -> int:
        return len(self._members)

    def add(self, plan: Individual, progress: float) -> None:
        """Of two near copies the dearer goes first. Size and spacing shrink as the search ends."""
        self._members.append((plan, links(self._tables, plan.calls)))
        self._members.sort(key=lambda member: member[0].cost)
        if len(self) <= max(_SMALLEST, round(self._size * (1 - progress))):
            return
        genes = np.array([member[1] for member in self._members])
        differences = (genes[:, None] != genes).sum(axis=2)
        too_close = differences <= _LEAST_DIFFERENCE * (1 - progress) * len(plan.calls)
        copies = np.flatnonzero(np.tril(too_close, -1).any(axis=1))
        del self._members[copies[-1] if len(copies) else -1]
        if len(self) > max(_SMALLEST, round(self._size * (1 - progress))):
            del self._members[-1]

    def parents(self, random: Random) -> tuple[Individual, Individual]:
        """The first is the better of two drawn at random, and the second is any other."""
        one = random.integers(len(self), size=2).min()
        other = (one + random.integers(1, max(len(self), 2))) % len(self)
        return self._members[one][0], self._members[other][0]
