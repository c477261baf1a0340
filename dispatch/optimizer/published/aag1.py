"""AAG1, by Oliveira, Souza, Alvarenga and Silva: a genetic algorithm that lives on its mutations.

A chromosome is a set of routes. A step is one child.
"""

import math
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.chance import below, uniform
from dispatch.optimizer.compiling import inline, kernel, slicing, subroutine, wide
from dispatch.optimizer.published.construction import Reals, construct, find_bearings
from dispatch.optimizer.published.moves import (
    NOWHERE,
    Bench,
    Numbers,
    jobs_of,
    open_plan,
    place,
    plan_cost,
    save_plan,
    settle,
    shuffle,
    take_back,
    take_out,
    unserved_jobs,
)
from dispatch.optimizer.published.parameters import Aag1
from dispatch.optimizer.published.run import Run
from dispatch.optimizer.route import EMPTY
from dispatch.optimizer.solution import UNSERVED, driving_change, idle_vehicle
from dispatch.optimizer.tables import Records
from dispatch.optimizer.tours import CALL

PAPERS_SECONDS = 30 * 60
_IMPROVING_EXCHANGE, _FORCED_EXCHANGE, _CUT, _DOUBLE_CUT, _REMOVAL = range(5)


class Generation(NamedTuple):
    calls: Records  # [member, call]
    counts: Numbers
    costs: Reals


def search(run: Run, parameters: Aag1) -> None:
    parents, children = (new_generation(run, parameters.population) for _ in range(2))
    if not _found(run, parameters, parents):
        return
    least, barren = parents.costs.min(), 0
    while run.goes_on(parameters.population):
        if run.budget.is_default and (
            barren >= parameters.patience or run.budget.seconds >= PAPERS_SECONDS
        ):
            return
        couples = roulette(parents.costs, run.random)
        _breed(run.bench, parents, couples, children, parameters.crossover, parameters.mutation)
        parents, children, barren = children, parents, barren + 1
        leader = parents.costs.argmin()
        if parents.costs[leader] < least * (1 - 1e-12):
            least, barren = parents.costs[leader], 0
            run.open(parents.calls[leader, : parents.counts[leader]])
            run.submit()


def new_generation(run: Run, size: int) -> Generation:
    calls = np.zeros((size, 2 * len(run.tables.jobs)), CALL)
    return Generation(calls, np.zeros(size, np.int64), np.zeros(size))


def roulette(costs: Reals, random: np.random.Generator) -> Numbers:
    """Two parents a child. A member's slice is its lead over the worst. The best is first."""
    wheel = np.cumsum(costs.max() - costs + 1e-9)
    couples = np.searchsorted(wheel, wheel[-1] * random.random((len(costs), 2)))
    couples[0] = costs.argmin()
    return np.asarray(couples)


def _found(run: Run, parameters: Aag1, members: Generation) -> bool:
    """Push-forward insertion: as published, with random weights, or with random openers."""
    bearings, jobs, size = find_bearings(run), len(run.tables.jobs), parameters.population
    for member in range(size):
        if not run.goes_on():
            return False
        if member < round(size * parameters.plain_share):
            costs = bearings.opening_costs(parameters.alpha, parameters.beta, parameters.gamma)
        elif member < round(size * (parameters.plain_share + parameters.varied_share)):
            costs = bearings.opening_costs(*run.random.random(3))
        else:
            costs = run.random.random(jobs)
        construct(run, costs, pull=np.zeros(jobs))
        _store(run.bench, members, member)
        run.submit()
    return True


@kernel
def _store(bench: Bench, members: Generation, member: int) -> None:
    members.counts[member] = save_plan(bench, members.calls[member])
    members.costs[member] = plan_cost(bench)


@kernel
def _breed(
    bench: Bench,
    parents: Generation,
    couples: Numbers,
    children: Generation,
    crossover: float,
    mutation: float,
) -> None:
    """The first child is the elite, and is left as it is."""
    for child in range(len(couples)):
        one, other = couples[child, 0], couples[child, 1]
        mother = parents.calls[one, : parents.counts[one]]
        if child and uniform(bench.work.dice) < crossover:
            father = parents.calls[other, : parents.counts[other]]
            cross_routes(bench, mother, father, children.calls[child])
        else:
            open_plan(bench, mother)
        if child and uniform(bench.work.dice) < mutation:
            _mutate(bench)
        _store(bench, children, child)


@kernel
def cross_routes(bench: Bench, mother: Records, father: Records, child: Records) -> None:
    """The parents give random routes by turns. One that repeats a job is discarded."""
    open_plan(bench, child[:0])
    hers, his = _routes(bench, mother, bench.spare[0]), _routes(bench, father, bench.spare[1])
    count = wide(0)
    for turn in range(max(len(hers), len(his))):
        if turn < len(hers):
            count = _adopt(bench, mother[hers[turn] :], child, count)
        if turn < len(his):
            count = _adopt(bench, father[his[turn] :], child, count)
    _place_rest(bench)


@slicing
def _routes(bench: Bench, calls: Records, into: Numbers) -> Numbers:
    """Where each route starts, in a random order."""
    count = 0
    for index in range(len(calls)):
        if index == 0 or calls[index].vehicle != calls[index - 1].vehicle:
            into[count] = index
            count += 1
    shuffle(into[:count], bench.work.dice)
    return into[:count]


@subroutine
def _adopt(bench: Bench, calls: Records, child: Records, count: int) -> int:
    """Add the first route of `calls` to the child's `count` calls, if it can be."""
    host, length = idle_vehicle(bench.solution, bench.tables.vehicles[calls[0].vehicle].kind), 0
    while length < len(calls) and calls[length].vehicle == calls[0].vehicle:
        if host < 0 or bench.solution.vehicle_of[calls[length].stop >> 1] != UNSERVED:
            return count
        child[count + length].vehicle, child[count + length].stop = host, calls[length].stop
        length += 1
    open_plan(bench, child[: count + length])
    return count + length


@subroutine
def _mutate(bench: Bench) -> None:
    kind, vehicle = below(bench.work.dice, _REMOVAL + 1), _any_route(bench)
    if kind == _REMOVAL and vehicle >= 0:  # makes room, in which another mutation works
        jobs = jobs_of(bench, vehicle, bench.spare[0])
        shuffle(jobs, bench.work.dice)
        take_out(bench, jobs[: 1 + below(bench.work.dice, len(jobs))], vehicle)
        settle(bench)
        kind, vehicle = below(bench.work.dice, _REMOVAL), _any_route(bench)
    if vehicle >= 0:
        length = len(jobs_of(bench, vehicle, bench.spare[0]))
        one, other = below(bench.work.dice, length + 1), below(bench.work.dice, length + 1)
        if kind == _CUT:
            is_head = uniform(bench.work.dice) < 0.5
            cut(bench, vehicle, 0 if is_head else one, one if is_head else length)
        elif kind == _DOUBLE_CUT:
            _cut_ends(bench, vehicle, min(one, other), max(one, other))
        else:
            exchange(bench, vehicle, kind == _FORCED_EXCHANGE)
    _place_rest(bench)


@kernel
def exchange(bench: Bench, vehicle: int, even_if_worse: bool) -> None:
    """Each of a route's jobs in turn moves to its best place in another."""
    jobs = jobs_of(bench, vehicle, bench.spare[0])
    for index in range(len(jobs)):
        is_intact = take_out(bench, jobs[index : index + 1], vehicle)
        limit = math.inf if even_if_worse else -driving_change(bench.solution)
        if is_intact and place(bench, jobs[index], vehicle, limit):
            settle(bench)
        else:
            take_back(bench)


@kernel
def cut(bench: Bench, vehicle: int, start: int, end: int) -> None:
    """A branch of a route's jobs moves to the other routes, as far as they can take it."""
    branch = jobs_of(bench, vehicle, bench.spare[0])[start:end]
    take_out(bench, branch, vehicle)
    for job in branch:
        place(bench, job, vehicle, math.inf)
    settle(bench)


@inline
def _cut_ends(bench: Bench, vehicle: int, start: int, end: int) -> None:
    jobs = jobs_of(bench, vehicle, bench.spare[0])
    take_out(bench, jobs[:start], vehicle)
    take_out(bench, jobs[end:], vehicle)
    settle(bench)


@subroutine
def _place_rest(bench: Bench) -> None:
    jobs = unserved_jobs(bench, bench.spare[0])
    shuffle(jobs, bench.work.dice)
    for job in jobs:
        place(bench, job, wide(NOWHERE), math.inf)
    settle(bench)


@subroutine
def _any_route(bench: Bench) -> int:
    routes = bench.solution.routes
    skipped = below(bench.work.dice, len(routes) - bench.solution.totals[0].idle)
    for vehicle in range(len(routes)):
        skipped -= routes[vehicle].size > EMPTY
        if skipped < 0:
            return vehicle
    return NOWHERE
