"""Cooperative coevolution for several depots. Each vehicle is a species, whose genes are its jobs.

Species evolve apart, on islands, and meet only to transfer the jobs on their borders. A step is
one generation of one species.
"""

import collections
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.chance import below, uniform
from dispatch.optimizer.compiling import inline, kernel, slicing
from dispatch.optimizer.nearness import separation
from dispatch.optimizer.published.construction import Reals
from dispatch.optimizer.published.moves import NOWHERE, Bench, Numbers
from dispatch.optimizer.published.orders import keep_and_fill
from dispatch.optimizer.published.parameters import Coevolution
from dispatch.optimizer.published.run import Run
from dispatch.optimizer.published.strain import Fines, submit_routes, weigh

_LATENESS = 1_000  # the paper has no windows; this is SA-RAI's fine
_SLICE = 25  # generations between looks at the clock


class Species:
    def __init__(self, run: Run, vehicle: int, jobs: Numbers, parameters: Coevolution) -> None:
        self._run, self._vehicle, self._parameters = run, vehicle, parameters
        members = np.tile(jobs, (parameters.islands, parameters.population, 1))
        self.genes = run.random.permuted(members, axis=2)  # [island, member, position]
        self._fitness = np.zeros(self.genes.shape[:2])

    def evolve(self, generations: int) -> None:
        run, length = self._run, self.genes.shape[2]
        fines, rate = Fines(0.0, _LATENESS * run.speed), self._parameters.mutation
        spare = np.empty_like(self.genes[0]), np.zeros(length, np.bool_), np.empty(2 * length, int)
        for genes, fitness in zip(self.genes, self._fitness, strict=True) if length else ():
            _evolve(run.bench, self._vehicle, genes, fitness, generations, rate, fines, *spare)
        run.steps += generations

    def migrate(self) -> None:
        """Each island's best replaces the worst of the next in the ring."""
        islands = np.arange(len(self.genes))
        best, worst = self._fitness.argmin(axis=1), self._fitness.argmax(axis=1)
        for values in (self.genes, self._fitness):
            values[islands, worst] = np.roll(values[islands, best], 1, axis=0)

    def compact(self, job: int) -> None:
        islands, members, length = self.genes.shape
        self.genes = self.genes[self.genes != job].reshape(islands, members, length - 1)

    def expand(self, job: int) -> None:
        """Each member takes the new gene at a random position."""
        islands, members, length = self.genes.shape
        at = self._run.random.integers(length + 1, size=(islands, members, 1))
        grown = np.full((islands, members, length + 1), job)
        grown[np.arange(length + 1) != at] = self.genes.ravel()
        self.genes = grown

    def best_stops(self) -> Numbers:
        jobs = self.genes[np.unravel_index(self._fitness.argmin(), self._fitness.shape)]
        stops = np.column_stack([2 * jobs, 2 * jobs + 1])
        paired = self._run.tables.jobs["paired"][jobs]
        return np.asarray(stops[np.column_stack([np.ones_like(paired), paired])])


def search(run: Run, parameters: Coevolution) -> None:
    owners = assign(run)
    fleet = [
        Species(run, vehicle, np.flatnonzero(owners == vehicle), parameters)
        for vehicle in range(len(run.tables.vehicles))
    ]
    done, border = 0, parameters.least_border
    submit_routes(run, (species.best_stops() for species in fleet))
    while done < parameters.generations and run.goes_on():
        if done and done % parameters.transfer_every == 0:
            for job, target in transfers(run, owners, border, parameters.transfers == "several"):
                fleet[owners[job]].compact(job)
                fleet[target].expand(job)
                owners[job] = target
            border += border < parameters.most_border
        periods = parameters.migration_every, parameters.transfer_every, _SLICE
        count = min(parameters.generations - done, *(each - done % each for each in periods))
        done += count
        for species in fleet:
            if run.goes_on(fraction=done / parameters.generations):
                species.evolve(count)
                if done % parameters.migration_every == 0:
                    species.migrate()
        submit_routes(run, (species.best_stops() for species in fleet))


def assign(run: Run) -> Numbers:
    """Each job's vehicle: one of those at the nearest depot that can take it."""
    tables, jobs = run.tables, run.jobs
    depots = tables.stops["place"][tables.vehicles["start"]]
    able = tables.allowed[jobs][:, tables.vehicles["kind"]]
    away = tables.arcs_into["distance"][tables.stops["place"][2 * jobs, None], depots]
    nearest = np.where(able, away, np.inf).argmin(axis=1)
    owners = np.full(len(tables.jobs), NOWHERE)
    for depot in np.unique(depots[nearest]):
        is_local, vehicles = depots[nearest] == depot, np.flatnonzero(depots == depot)
        local, from_depot = jobs[is_local], away[is_local, vehicles[0]]
        dealt = _deal(run, local, from_depot, able[is_local][:, vehicles].T)
        owners[local] = vehicles[dealt]
    return owners


def _deal(run: Run, jobs: Numbers, from_depot: Reals, able: NDArray[np.bool_]) -> Numbers:
    """Vehicles take turns. Each takes a job far from the others', then those nearest to it."""
    dealt, remoteness = np.full(len(jobs), NOWHERE), from_depot.astype(float)
    worst_rank, from_first = np.zeros(len(jobs)), dict[int, Reals]()
    while (dealt == NOWHERE).any():
        for vehicle, may_take in enumerate(able):
            free = np.flatnonzero((dealt == NOWHERE) & may_take)
            if len(free) and vehicle in from_first:
                dealt[free[from_first[vehicle][free].argmin()]] = vehicle
            elif len(free):
                first = free[remoteness[free].argmax()]
                dealt[first] = vehicle
                from_first[vehicle] = separation(run.tables, run.speed, 2 * jobs[first], 2 * jobs)
                ranks = np.argsort(np.argsort(-from_first[vehicle], kind="stable"))
                worst_rank = np.maximum(worst_rank, ranks)
                remoteness = -worst_rank
    return dealt


def transfers(run: Run, owners: Numbers, border: int, several: bool) -> list[tuple[int, int]]:
    """Jobs and their new vehicles, most important first. No vehicle takes part in two."""
    chosen: list[tuple[int, int]] = []
    involved: set[int] = set()
    for importance, job, target in sorted(_importances(run, owners, border), reverse=True):
        if importance > 0 and involved.isdisjoint((owners[job], target)):
            chosen.append((job, target))
            involved |= {owners[job], target}
    return chosen if several else chosen[:1]


def _importances(run: Run, owners: Numbers, border: int) -> Iterator[tuple[float, int, int]]:
    """Neighbours gained less those lost; an overload relieved or caused counts for them all."""
    tables = run.tables
    loads = tables.stops["cargo"][0 : 2 * len(owners) : 2]
    room = tables.vehicles["seats"] - np.bincount(
        owners[run.jobs], loads[run.jobs], len(tables.vehicles)
    )
    for job in run.jobs.tolist():
        nearby = run.near.stops[2 * job]
        others = nearby["index"][np.isfinite(nearby["cost"])] >> 1
        neighbours = [each for each in dict.fromkeys(others.tolist()) if each != job][:border]
        counts, own = collections.Counter(owners[neighbours].tolist()), owners[job]
        for target, count in counts.items():
            if (
                target not in (own, NOWHERE)
                and tables.allowed[job, tables.vehicles["kind"][target]]
            ):
                relieved = np.clip(-room[own], 0, loads[job])
                caused = np.clip(loads[job] - room[target], 0, loads[job])
                relief = (relieved - caused) / max(loads[job], 1)
                yield float(count - counts[own] + (border + 1) * relief), job, target


@kernel
def _evolve(
    bench: Bench,
    vehicle: int,
    genes: Numbers,
    fitness: Reals,
    generations: int,
    mutation: float,
    fines: Fines,
    children: Numbers,
    kept: NDArray[np.bool_],
    stops: Numbers,
) -> None:
    """One island. Its best survives; the rest are children of two tournaments' winners."""
    dice, (members, length) = bench.work.dice, genes.shape
    for generation in range(generations + 1):
        best = 0
        for member in range(members):
            fitness[member] = weigh(bench, vehicle, _stops(bench, genes[member], stops), fines)
            best = member if fitness[member] < fitness[best] else best
        if generation == generations:
            return
        for member in range(members):
            mother = genes[_tournament(bench, fitness) if member else best]
            child, cut = children[member], below(dice, length) if member else length
            for position in range(length):
                kept[position] = position < cut
            keep_and_fill(mother, genes[_tournament(bench, fitness)], kept, child, bench.spare[0])
            if member and uniform(dice) < mutation:
                one, other = below(dice, length), below(dice, length)
                child[one], child[other] = child[other], child[one]
        for member in range(members):
            for position in range(length):
                genes[member, position] = children[member, position]


@inline
def _tournament(bench: Bench, fitness: Reals) -> int:
    one, other = below(bench.work.dice, len(fitness)), below(bench.work.dice, len(fitness))
    return one if fitness[one] <= fitness[other] else other


@slicing
def _stops(bench: Bench, jobs: Numbers, into: Numbers) -> Numbers:
    """Each ride goes straight to its end."""
    count = 0
    for job in jobs:
        into[count], into[count + 1] = 2 * job, 2 * job + 1
        count += 1 + bench.tables.jobs[job].paired
    return into[:count]
