"""The genetic algorithm of the STDS dissertation. A chromosome is an order of the vehicles.

A step is one order decoded.
"""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from dispatch.optimizer.compiling import kernel
from dispatch.optimizer.published.moves import Bench, Numbers, place_in, plan_cost, settle
from dispatch.optimizer.published.orders import (
    any_positions,
    between,
    filled,
    mapped,
    rearranged,
    two_cuts,
)
from dispatch.optimizer.published.parameters import Stds
from dispatch.optimizer.published.run import Run

POPULATION = 10


def search(run: Run, parameters: Stds) -> None:
    decoder = _Decoder(run)
    largest_first = np.argsort(-run.tables.vehicles["seats"], kind="stable")
    population = decoder.fittest(first_orders(largest_first))
    run.end_stage("first_orders", 0)
    for round in itertools.count(1):
        if not run.goes_on():
            return
        before = decoder.least_cost
        children = [
            child
            for mother, father in itertools.pairwise(population)
            for child in cross(parameters.crossover, mother, father, run.random)
        ]
        population = decoder.fittest([*population, *children])
        run.end_stage("crossover", round)
        mutants = (
            mutant
            for order in population
            for mutant in rearranged(
                order, any_positions(parameters.mutation_genes, len(order), run.random)
            )
        )
        population = decoder.fittest(mutants)
        run.end_stage("mutation", round)
        if decoder.least_cost >= before:
            return


def first_orders(largest_first: Numbers) -> list[Numbers]:
    """The ten rules of section 5.3."""
    alternations = _alternations(largest_first)
    return [
        largest_first,
        largest_first[::-1].copy(),
        *alternations,
        *_alternations(alternations[3]),
    ]


def cross(
    kind: str, mother: Numbers, father: Numbers, random: np.random.Generator
) -> list[Numbers]:
    """With one or two points, each half or third of each parent founds a child."""
    couples, length = [(mother, father), (father, mother)], len(mother)
    if kind == "pmx":
        start, end = two_cuts(length, random)
        return [mapped(one, other, start, end) for one, other in couples]
    parts = 2 if kind == "one-point" else 3
    cuts = [length * part // parts for part in range(parts + 1)]
    return [
        filled(one, other, between(start, end, length))
        for start, end in itertools.pairwise(cuts)
        for one, other in couples
    ]


def _alternations(order: Numbers) -> list[Numbers]:
    """Inwards from the first and from the last, then from the middle to the right and the left."""
    middle = (len(order) - 1) // 2
    centre, left, right = order[middle : middle + 1], order[:middle][::-1], order[middle + 1 :]
    return [
        _by_turns(order, order[::-1])[: len(order)],
        _by_turns(order[::-1], order)[: len(order)],
        np.append(centre, _by_turns(right, left)),
        np.append(centre, _by_turns(left, right)),
    ]


def _by_turns(one: Numbers, other: Numbers) -> Numbers:
    turns = itertools.chain.from_iterable(itertools.zip_longest(one, other))
    return np.array([gene for gene in turns if gene is not None], np.int64)


class _Decoder:
    """Orders that differ only in like vehicles give the same plan, so they are decoded once."""

    def __init__(self, run: Run) -> None:
        self._run, self.least_cost = run, math.inf
        mates, leaves = run.tables.jobs["mate"][run.jobs], run.tables.stops["opens"][2 * run.jobs]
        is_return = (mates >= 0) & (mates < run.jobs)
        self._legs = run.jobs[np.lexsort((leaves, is_return))]
        self._costs: dict[bytes, float] = {}

    def fittest(self, orders: Iterable[Numbers]) -> list[Numbers]:
        ranked = sorted(self._distinct(orders), key=lambda each: each[0])
        return [order for _, order in ranked[:POPULATION]]

    def _distinct(self, orders: Iterable[Numbers]) -> Iterator[tuple[float, Numbers]]:
        kinds, seen = self._run.tables.vehicles["kind"], set()
        for order in orders:
            key = kinds[order].tobytes()
            if key not in self._costs:
                if not self._run.goes_on():
                    return
                self._costs[key] = self._decode(order)
            if key not in seen:
                seen.add(key)
                yield self._costs[key], order

    def _decode(self, order: Numbers) -> float:
        self._run.open()
        cost = allocate(self._run.bench, self._legs, order)
        if cost < self.least_cost:
            self.least_cost = cost
            self._run.submit()
        self._run.steps += 1
        return cost


@kernel
def allocate(bench: Bench, legs: Numbers, order: Numbers) -> float:
    """Each leg goes to the first vehicle that can take it. Nobody is fetched who was not taken."""
    for leg in legs:
        mate = bench.tables.jobs[leg].mate
        if 0 <= mate < leg and bench.solution.vehicle_of[mate] < 0:
            continue
        for vehicle in order:
            if place_in(bench, leg, vehicle, math.inf):
                break
    settle(bench)
    return plan_cost(bench)
