"""The STDS dissertation's genetic algorithm evolves the order in which vehicles are filled.

A step is one order decoded.
"""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from dispatch.optimizer.compiling import kernel
from dispatch.optimizer.kernel.arrays import Ints
from dispatch.optimizer.kernel.data import pickup_of
from dispatch.optimizer.published import permutations
from dispatch.optimizer.published.moves import RunState, commit_step, insert_in, solution_cost
from dispatch.optimizer.published.parameters import StdsParameters
from dispatch.optimizer.published.run import AlgorithmRun

POPULATION = 10


def search(run: AlgorithmRun, parameters: StdsParameters) -> None:
    """Alternate crossover and mutation until a round of both brings no improvement."""
    decoder = _OrderDecoder(run)
    largest_first = np.argsort(-run.data.vehicles["seats"], kind="stable")
    population = decoder.fittest(first_orders(largest_first))
    run.end_stage("first_orders", 0)
    for round in itertools.count(1):
        if not run.should_continue():
            return
        before, children = decoder.least_cost, []
        for mother, father in itertools.pairwise(population):
            children += cross(parameters.crossover, mother, father, run.random)
        population = decoder.fittest([*population, *children])
        run.end_stage("crossover", round)
        mutants = (_mutants(order, parameters.mutation_genes, run) for order in population)
        population = decoder.fittest(itertools.chain.from_iterable(mutants))
        run.end_stage("mutation", round)
        if decoder.least_cost >= before:
            return


def first_orders(largest_first: Ints) -> list[Ints]:
    """Return the initial population, made by the ten rules of section 5.3."""
    alternated = _alternations(largest_first)
    return [largest_first, largest_first[::-1].copy(), *alternated, *_alternations(alternated[3])]


def cross(kind: str, mother: Ints, father: Ints, random: np.random.Generator) -> list[Ints]:
    """Return two PMX children, or else one child for each half or third of each parent."""
    couples, length = [(mother, father), (father, mother)], len(mother)
    if kind == "pmx":
        kept = permutations.random_segment(length, random)
        return [permutations.partially_mapped_crossover(*couple, kept) for couple in couples]
    parts = 2 if kind == "one-point" else 3
    segments = [slice(length * n // parts, length * (n + 1) // parts) for n in range(parts)]
    return [permutations.order_crossover(*couple, kept) for kept in segments for couple in couples]


def _mutants(order: Ints, genes: int, run: AlgorithmRun) -> Iterable[Ints]:
    positions = permutations.random_positions(genes, len(order), run.random)
    return permutations.rearrangements(order, positions)


def _alternations(order: Ints) -> list[Ints]:
    """Return four zigzags: inwards from either end, then outwards from the middle either way."""
    middle = (len(order) - 1) // 2
    centre, left, right = order[middle : middle + 1], order[:middle][::-1], order[middle + 1 :]
    return [
        _interleave(order, order[::-1])[: len(order)],
        _interleave(order[::-1], order)[: len(order)],
        np.append(centre, _interleave(right, left)),
        np.append(centre, _interleave(left, right)),
    ]


def _interleave(one: Ints, other: Ints) -> Ints:
    genes = itertools.chain.from_iterable(itertools.zip_longest(one, other))
    return np.array([gene for gene in genes if gene is not None], np.int64)


class _OrderDecoder:
    """The decoder prices orders, and treats those that differ only in like vehicles as one."""

    def __init__(self, run: AlgorithmRun) -> None:
        self._run, self.least_cost = run, math.inf
        is_return = run.data.jobs["first_in_group"][run.jobs] < run.jobs
        self._legs = run.jobs[np.lexsort((run.data.stops["opens"][pickup_of(run.jobs)], is_return))]
        self._costs: dict[bytes, float] = {}

    def fittest(self, orders: Iterable[Ints]) -> list[Ints]:
        """Return the cheapest distinct orders, of those decoded before the budget ends."""
        distinct: dict[bytes, Ints] = {}
        for order in orders:
            key = self._run.data.vehicles["kind"][order].tobytes()
            if key not in self._costs:
                if not self._run.should_continue():
                    break
                self._costs[key] = self._decode(order)
            distinct.setdefault(key, order)
        return [distinct[key] for key in sorted(distinct, key=self._costs.__getitem__)[:POPULATION]]

    def _decode(self, order: Ints) -> float:
        self._run.load()
        cost = allocate(self._run.state, self._legs, order)
        if cost < self.least_cost:
            self.least_cost = cost
            self._run.submit()
        self._run.steps += 1
        return cost


@kernel
def allocate(state: RunState, legs: Ints, order: Ints) -> float:
    """Give each leg to the first vehicle that can take it, and return the solution's cost.

    A return, or any later leg of a group, is skipped if the first leg is unserved.
    """
    for leg in legs:
        first = state.data.jobs[leg].first_in_group
        if first < leg and state.solution.vehicle_of[first] < 0:
            continue
        for vehicle in order:
            if insert_in(state, leg, vehicle, math.inf):
                break
    commit_step(state)
    return solution_cost(state)
