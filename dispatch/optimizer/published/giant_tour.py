"""A genetic algorithm on one tour of all the jobs, which Prins's split cuts into routes.

A step is one tour split.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.compiling import inline, kernel, subroutine, wide
from dispatch.optimizer.published.construction import Reals, construct, find_bearings
from dispatch.optimizer.published.moves import (
    NOWHERE,
    Bench,
    Numbers,
    jobs_of,
    place_in,
    place_last,
    settle,
    take_back,
    take_out,
)
from dispatch.optimizer.published.orders import (
    any_positions,
    between,
    filled,
    mapped,
    rearranged,
    two_cuts,
)
from dispatch.optimizer.published.parameters import GiantTour
from dispatch.optimizer.published.run import Run
from dispatch.optimizer.route import EMPTY
from dispatch.optimizer.solution import driving_change, idle_vehicle
from dispatch.optimizer.tables import Records, Tables, record

_TAN_WEIGHTS = 0.7, 0.2, 0.1
_MUTATION_GENES = 3
_GAIN = 1e-4  # less is rounding

# By the number of a tour's jobs dealt with: the last route starts at `start`, in a `kind`.
_LABEL = record(fitness="f8", start="i8", kind="i8")


class Member(NamedTuple):
    fitness: float  # less is fitter
    tour: Numbers


def search(run: Run, parameters: GiantTour) -> None:
    breeder = Breeder(run, parameters)
    population = breeder.found()
    elite, least = round(parameters.elite * parameters.population), math.inf
    for generation in range(parameters.generations + 1):
        population.sort(key=lambda member: member.fitness)
        if population[0].fitness < least:
            least = population[0].fitness
            breeder.decode(population[0].tour)
            run.submit()
        if generation == parameters.generations:
            return
        following = [breeder.polish(member) for member in population[:elite]]
        while len(following) < parameters.population:
            if not run.goes_on(fraction=generation / parameters.generations):
                return
            following.append(breeder.breed(population))
        population = following


class Breeder:
    def __init__(self, run: Run, parameters: GiantTour) -> None:
        self._run, self._parameters, self._random = run, parameters, run.random
        self._labels = np.zeros(len(run.jobs) + 1, _LABEL)
        self._polished: set[bytes] = set()
        shares = [parameters.uniform, parameters.two_point, parameters.heuristic, parameters.pmx]
        self._wheel = np.cumsum(shares) / sum(shares)

    def found(self) -> list[Member]:
        """Solomon's I1, with four ways to open a route in turn; and random tours."""
        run, bearings, population = self._run, find_bearings(self._run), list[Member]()
        openings = [bearings.deadline, -bearings.distance, bearings.opening_costs(*_TAN_WEIGHTS)]
        while len(population) < self._parameters.population and run.goes_on():
            tour = self._random.permutation(run.jobs)
            if len(population) < self._parameters.inserted_share * self._parameters.population:
                at_random = self._random.random(len(bearings.distance))
                construct(run, [*openings, at_random][len(population) % 4], bearings.distance)
                tour = self._tour()
                run.submit()
            population.append(self.member(tour))
        return population

    def member(self, tour: Numbers) -> Member:
        self._run.steps += 1
        self._run.open()
        weights = self._parameters.vehicle_weight, self._parameters.distance_weight
        return Member(_split(self._run.bench, tour, *weights, self._labels), tour)

    def decode(self, tour: Numbers) -> None:
        self.member(tour)
        _drive(self._run.bench, tour, self._labels)

    def breed(self, ranked: list[Member]) -> Member:
        mother, father = self._random.integers(len(ranked), size=(2, self._parameters.tournament))
        tour = self._cross(ranked[mother.min()].tour, ranked[father.min()].tour)
        variants = [tour]
        if self._random.random() < self._parameters.mutation and len(tour) > 1:
            positions = any_positions(_MUTATION_GENES, len(tour), self._random)
            variants = list(rearranged(tour, positions))[1:]
        return min(map(self.member, variants), key=lambda member: member.fitness)

    def polish(self, member: Member) -> Member:
        """Osman's λ-interchange, to a local optimum."""
        run, parameters, key = self._run, self._parameters, member.tour.tobytes()
        if self._random.random() >= parameters.interchange or key in self._polished:
            return member
        self.decode(member.tour)
        route_worth = parameters.vehicle_weight / parameters.distance_weight
        changed = set(np.flatnonzero(run.bench.solution.routes["size"] > EMPTY).tolist())
        used = sorted(changed)
        while changed:
            pairs = [pair for pair in itertools.combinations(used, 2) if changed.intersection(pair)]
            changed = set()
            for pair in pairs:
                while run.goes_on() and interchange(
                    run.bench, *pair, parameters.interchange_size, route_worth
                ):
                    changed.update(pair)
        tour = self._tour()
        run.submit()
        self._polished |= {key, tour.tobytes()}
        return min(member, self.member(tour), key=lambda member: member.fitness)

    def _cross(self, mother: Numbers, father: Numbers) -> Numbers:
        random, length = self._random, len(mother)
        start, end = two_cuts(length, random)
        match int(np.searchsorted(self._wheel, random.random(), side="right")):
            case 0:
                return filled(mother, father, random.random(length) < 0.5)
            case 1:
                return filled(mother, father, between(start, end, length))
            case 2:
                return nearer_successors(self._run.tables, mother, father, start)
        return mapped(mother, father, start, end)

    def _tour(self) -> Numbers:
        """The open plan's routes one after another, then the jobs that it leaves out."""
        stops = self._run.save()["stop"].astype(np.int64)
        routed = stops[stops % 2 == 0] >> 1
        return np.append(routed, np.setdiff1d(self._run.jobs, routed))


def nearer_successors(tables: Tables, mother: Numbers, father: Numbers, first: int) -> Numbers:
    """The heuristic crossover. It starts with the mother's job at position `first`."""
    following = np.zeros((2, len(tables.jobs)), np.int64)
    following[0, mother], following[1, father] = np.roll(mother, -1), np.roll(father, -1)
    child = np.empty_like(mother)
    _follow(tables, following, np.roll(mother, -first), child, np.zeros(len(tables.jobs)))
    return child


@kernel
def _follow(
    tables: Tables, following: Numbers, rest: Numbers, child: Numbers, barred: Reals
) -> None:
    """Where both parents' next jobs are taken, the first free one of `rest` comes next."""
    job, free = rest[0], 0
    for position in range(len(child)):
        while barred[job]:
            job, free = rest[free], free + 1
        child[position], barred[job] = job, math.inf
        arcs = tables.arcs[tables.stops[2 * job + 1].place]
        hers, his = following[0, job], following[1, job]
        to_hers = barred[hers] + arcs[tables.stops[2 * hers].place].distance
        to_his = barred[his] + arcs[tables.stops[2 * his].place].distance
        job = hers if to_hers <= to_his else his


@kernel
def _split(
    bench: Bench, tour: Numbers, vehicle_weight: float, distance_weight: float, labels: Records
) -> float:
    """The shortest path over all routes of consecutive jobs, as if every kind were plentiful."""
    for done in range(len(labels)):
        labels[done].fitness = math.inf if done else 0.0
    for start in range(len(tour)):
        so_far = labels[start].fitness + vehicle_weight
        left_out = so_far + distance_weight * bench.tables.jobs[tour[start]].penalty
        _relax(labels, start, start + 1, wide(NOWHERE), left_out)
        for kind in range(len(bench.solution.kinds)):
            vehicle, end = wide(idle_vehicle(bench.solution, kind)), start
            while end < len(tour) and _extend(bench, tour[end], vehicle):
                end += 1
                cost = bench.solution.routes[vehicle].cost
                _relax(labels, start, end, kind, so_far + distance_weight * cost)
            take_back(bench)
    return float(labels[-1].fitness)


@inline
def _relax(labels: Records, start: int, end: int, kind: int, fitness: float) -> None:
    if fitness < labels[end].fitness:
        labels[end].fitness, labels[end].start, labels[end].kind = fitness, start, kind


@subroutine
def _extend(bench: Bench, job: int, vehicle: int) -> bool:
    """A tour cannot say which rides overlap, so a ride goes where it costs least."""
    if bench.tables.jobs[job].paired:
        return place_in(bench, job, vehicle, math.inf)
    return place_last(bench, job, vehicle)


@kernel
def _drive(bench: Bench, tour: Numbers, labels: Records) -> None:
    """Give the split's routes to real vehicles, while there are any."""
    end = len(tour)
    while end:
        label = labels[end]
        vehicle = wide(idle_vehicle(bench.solution, label.kind)) if label.kind >= 0 else NOWHERE
        for job in tour[label.start : end if vehicle >= 0 else 0]:
            _extend(bench, job, vehicle)
        settle(bench)
        end = label.start


@kernel
def interchange(bench: Bench, one: int, other: int, size: int, route_worth: float) -> bool:
    """Make the first exchange of up to `size` consecutive jobs from each route that gains."""
    mine, theirs = jobs_of(bench, one, bench.spare[0]), jobs_of(bench, other, bench.spare[1])
    if len(mine) == 0 or len(theirs) == 0:
        return False
    for given in range(size + 1):
        for taken in range(0 if given else 1, size + 1):
            for at in range(len(mine) - given + 1 if given else 1):
                for other_at in range(len(theirs) - taken + 1 if taken else 1):
                    going, coming = mine[at : at + given], theirs[other_at : other_at + taken]
                    frees_one = (given, taken) == (len(mine), 0) or (given, taken) == (
                        0,
                        len(theirs),
                    )
                    if _gains(bench, going, one, coming, other, route_worth * frees_one):
                        settle(bench)
                        return True
                    take_back(bench)
    return False


@inline
def _gains(
    bench: Bench, going: Numbers, one: int, coming: Numbers, other: int, bonus: float
) -> bool:
    if not (take_out(bench, going, one) and take_out(bench, coming, other)):
        return False
    for jobs, vehicle in ((going, other), (coming, one)):
        for job in jobs:
            if not place_in(bench, job, vehicle, bonus - _GAIN - driving_change(bench.solution)):
                return False
    return True
