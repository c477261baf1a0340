"""Sets of small integers, with every operation in constant time.

A set is one array, so that it is cheap to pass: its size, its members, then each member's slot.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from dispatch.optimizer.compiling import inline, wide

IndexSet = NDArray[np.uint32]

_CACHE_LINES = 128  # bytes


def private_zeros(length: int, dtype: DTypeLike) -> NDArray[Any]:
    """An array that shares no cache line with another, which a second thread may be writing."""
    margin = -(-_CACHE_LINES // np.dtype(dtype).itemsize)
    return np.zeros(length + 2 * margin, dtype)[margin : margin + length]


def new_set(capacity: int) -> IndexSet:
    return private_zeros(1 + 2 * (capacity + 1), np.uint32)


@inline
def size(items: IndexSet) -> int:
    return wide(items[0])


@inline
def member(items: IndexSet, index: int) -> int:
    return wide(items[1 + index])


@inline
def contains(items: IndexSet, item: int) -> bool:
    slot = items[1 + len(items) // 2 + item]
    return bool((slot < items[0]) & (items[1 + slot] == item))


@inline
def put(items: IndexSet, index: int, item: int) -> None:
    """Overwrite one position, as part of a change that leaves each member there once."""
    items[1 + index] = item
    items[1 + len(items) // 2 + item] = index


@inline
def add(items: IndexSet, item: int) -> bool:
    """Whether the item is new."""
    if contains(items, item):
        return False
    put(items, size(items), item)
    items[0] += 1
    return True


@inline
def add_unless_negative(items: IndexSet, item: int) -> None:
    """Without branches, which would be hard to predict. It may write to the one spare slot."""
    count, at = items[0], 1 + len(items) // 2 + max(item, 0)
    slot = items[at]
    is_new = (item >= 0) & ((slot >= count) | (items[1 + slot] != item))
    items[1 + count] = item
    items[at] = count if is_new else slot
    items[0] = count + is_new


@inline
def discard(items: IndexSet, item: int) -> None:
    if contains(items, item):
        items[0] -= 1
        put(items, wide(items[1 + len(items) // 2 + item]), member(items, size(items)))


@inline
def clear(items: IndexSet) -> None:
    items[0] = 0


def fill(items: IndexSet, members: NDArray[np.int64]) -> None:
    """Replace the contents, from Python."""
    items[0] = len(members)
    items[1 : 1 + len(members)] = members
    items[1 + len(items) // 2 + members] = np.arange(len(members))
