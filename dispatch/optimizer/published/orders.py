"""Operators on chromosomes that are orders of distinct whole numbers.

`slots` is a spare row with room for the largest gene.
"""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import kernel
from dispatch.optimizer.published.moves import Numbers


@kernel
def keep_and_fill(
    mother: Numbers, father: Numbers, kept: NDArray[np.bool_], child: Numbers, slots: Numbers
) -> None:
    """The mother's genes stay where `kept` says. The rest follow the father's order."""
    for position in range(len(mother)):
        slots[mother[position]] = kept[position]
    source = 0
    for position in range(len(mother)):
        if kept[position]:
            child[position] = mother[position]
        else:
            while slots[father[source]]:
                source += 1
            child[position] = father[source]
            source += 1


@kernel
def map_partially(
    mother: Numbers, father: Numbers, start: int, end: int, child: Numbers, slots: Numbers
) -> None:
    """The mother's middle between the father's ends, whose repeats take the genes displaced."""
    for position in range(len(mother)):
        slots[mother[position]] = position
    for position in range(len(mother)):
        gene = mother[position]
        if not start <= position < end:
            gene = father[position]
            while start <= slots[gene] < end:
                gene = father[slots[gene]]
        child[position] = gene


def filled(mother: Numbers, father: Numbers, kept: NDArray[np.bool_]) -> Numbers:
    child = np.empty_like(mother)
    keep_and_fill(mother, father, kept, child, np.empty(mother.max() + 1, np.int64))
    return child


def mapped(mother: Numbers, father: Numbers, start: int, end: int) -> Numbers:
    child = np.empty_like(mother)
    map_partially(mother, father, start, end, child, np.empty(mother.max() + 1, np.int64))
    return child


def between(start: int, end: int, length: int) -> NDArray[np.bool_]:
    kept = np.zeros(length, np.bool_)
    kept[start:end] = True
    return kept


def two_cuts(length: int, random: np.random.Generator) -> list[int]:
    return sorted(random.choice(length + 1, 2, replace=False).tolist())


def any_positions(count: int, length: int, random: np.random.Generator) -> list[int]:
    return list(random.choice(length, min(count, length), replace=False).tolist())


def rearranged(order: Numbers, positions: Sequence[int]) -> Iterator[Numbers]:
    """Every way to deal out the genes at these positions, starting with the order as it is."""
    for genes in itertools.permutations(order[list(positions)]):
        variant = order.copy()
        variant[list(positions)] = genes
        yield variant
