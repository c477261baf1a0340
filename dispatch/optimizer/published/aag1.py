"""AAG1, by Oliveira, Souza, Alvarenga and Silva, is a genetic algorithm that relies on mutation.

A chromosome is a set of routes. A step is one child.
"""

import math
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.compiling import inline, int64, kernel, macro, subroutine
from dispatch.optimizer.kernel.arrays import Floats, Ints, Records
from dispatch.optimizer.kernel.data import job_of
from dispatch.optimizer.kernel.individual import FLAT_VISIT, load_solution, save_solution
from dispatch.optimizer.kernel.rng import randrange, uniform
from dispatch.optimizer.kernel.rules import is_idle
from dispatch.optimizer.kernel.solution import UNSERVED, cost_change, idle_vehicle
from dispatch.optimizer.published import moves
from dispatch.optimizer.published.construction import construct, find_seed_criteria
from dispatch.optimizer.published.moves import NO_VEHICLE, RunState
from dispatch.optimizer.published.parameters import Aag1Parameters
from dispatch.optimizer.published.run import AlgorithmRun

_PAPER_TIME_LIMIT = 30 * 60  # seconds
_IMPROVING_EXCHANGE, _FORCED_EXCHANGE, _CUT, _DOUBLE_CUT, _REMOVAL = range(5)


class Generation(NamedTuple):
    """Member `m` of a generation has the visits `visits[m, : counts[m]]`, and costs `costs[m]`."""

    visits: Records
    counts: Ints
    costs: Floats


def search(run: AlgorithmRun, parameters: Aag1Parameters) -> None:
    """Breed whole generations until a limit is reached, or without one until the search stalls.

    Our addition: while a limit lasts, a population that has stalled is replaced by a new one.
    """
    parents, children = (_new_generation(run, parameters.population) for _ in range(2))
    while _initialise(run, parameters, parents):
        _evolve(run, parameters, parents, children)
        if run.budget.is_default:
            return


def _evolve(
    run: AlgorithmRun, parameters: Aag1Parameters, parents: Generation, children: Generation
) -> None:
    """Breed from a population until it stalls, or the budget ends."""
    patience = parameters.patience if run.budget.is_default else parameters.restart
    least, since_improvement = parents.costs.min(), 0
    while run.should_continue(parameters.population) and since_improvement < patience:
        if run.budget.is_default and run.budget.seconds >= _PAPER_TIME_LIMIT:
            return
        couples = roulette(parents.costs, run.random)
        _breed(run.state, parents, couples, children, parameters.crossover, parameters.mutation)
        parents, children, since_improvement = children, parents, since_improvement + 1
        best = parents.costs.argmin()
        if parents.costs[best] < least * (1 - 1e-12):
            least, since_improvement = parents.costs[best], 0
            run.load(parents.visits[best, : parents.counts[best]])
            run.submit()


def roulette(costs: Floats, random: np.random.Generator) -> Ints:
    """Return two parents for each child, drawn in proportion to their lead over the worst.

    The first child's parents are both the best member.
    """
    wheel = np.cumsum(costs.max() - costs + 1e-9)
    couples = np.searchsorted(wheel, wheel[-1] * random.random((len(costs), 2)))
    couples[0] = costs.argmin()
    return np.asarray(couples)


def _new_generation(run: AlgorithmRun, size: int) -> Generation:
    visits = np.zeros((size, 2 * len(run.data.jobs)), FLAT_VISIT)
    return Generation(visits, np.zeros(size, np.int64), np.zeros(size))


def _initialise(run: AlgorithmRun, parameters: Aag1Parameters, members: Generation) -> bool:
    """Build the members by push-forward insertion. Return False if the budget ends first.

    Some have the given weights, some random weights, and the rest random seed jobs.
    """
    criteria, jobs, size = find_seed_criteria(run), len(run.data.jobs), parameters.population
    for member in range(size):
        if not run.should_continue():
            return False
        if member < round(size * parameters.plain_share):
            costs = criteria.seed_costs(parameters.alpha, parameters.beta, parameters.gamma)
        elif member < round(size * (parameters.plain_share + parameters.varied_share)):
            costs = criteria.seed_costs(*run.random.random(3))
        else:
            costs = run.random.random(jobs)
        construct(run, costs, bonus=np.zeros(jobs))
        _store(run.state, members, member)
        run.submit()
    return True


@macro
def _load(state: RunState, visits: Records) -> None:
    load_solution(state.data, state.solution, state.work, state.in_scope, visits)


@kernel
def _store(state: RunState, members: Generation, member: int) -> None:
    routes, visits = state.solution.routes, state.solution.visits
    members.counts[member] = save_solution(routes, visits, state.work.fleet, members.visits[member])
    members.costs[member] = moves.solution_cost(state)


@kernel
def _breed(
    state: RunState,
    old: Generation,
    couples: Ints,
    new: Generation,
    p_cross: float,
    p_mutate: float,
) -> None:
    """Fill `new` with children, crossed and mutated with these chances. The first is the elite."""
    for child in range(len(couples)):
        one, other = couples[child, 0], couples[child, 1]
        mother = old.visits[one, : old.counts[one]]
        if child and uniform(state.work.rng) < p_cross:
            cross_routes(state, mother, old.visits[other, : old.counts[other]], new.visits[child])
        else:
            _load(state, mother)
        if child and uniform(state.work.rng) < p_mutate:
            _mutate(state)
        _store(state, new, child)


@kernel
def cross_routes(state: RunState, mother: Records, father: Records, child: Records) -> None:
    """Build a working solution from random routes of each parent in turn, then insert the rest.

    A route that repeats a job is discarded. `child` is a spare row of visits.
    """
    _load(state, child[:0])
    hers = _shuffled_route_starts(state, mother, state.scratch[0])
    his = _shuffled_route_starts(state, father, state.scratch[1])
    count = int64(0)
    for turn in range(max(len(hers), len(his))):
        if turn < len(hers):
            count = _inherit_route(state, mother[hers[turn] :], child, count)
        if turn < len(his):
            count = _inherit_route(state, father[his[turn] :], child, count)
    _insert_unserved(state)


@macro
def _shuffled_route_starts(state: RunState, visits: Records, into: Ints) -> Ints:
    count = 0
    for index in range(len(visits)):
        if index == 0 or visits[index].vehicle != visits[index - 1].vehicle:
            into[count] = index
            count += 1
    moves.shuffle(into[:count], state.work.rng)
    return into[:count]


@subroutine
def _inherit_route(state: RunState, visits: Records, child: Records, count: int) -> int:
    """Add the first route of `visits` to the child's, if it can be, and return their new count."""
    host, length = idle_vehicle(state.solution, state.data.vehicles[visits[0].vehicle].kind), 0
    while length < len(visits) and visits[length].vehicle == visits[0].vehicle:
        if host < 0 or state.solution.vehicle_of[job_of(visits[length].stop)] != UNSERVED:
            return count
        child[count + length].vehicle, child[count + length].stop = host, visits[length].stop
        length += 1
    _load(state, child[: count + length])
    return count + length


@subroutine
def _mutate(state: RunState) -> None:
    """Apply one of the five mutations to a random route, then insert the unserved jobs."""
    rng = state.work.rng
    kind, vehicle = randrange(rng, _REMOVAL + 1), _random_route(state)
    if kind == _REMOVAL and vehicle >= 0:  # makes room, in which another mutation works
        jobs = moves.route_jobs(state, vehicle, state.scratch[0])
        moves.shuffle(jobs, rng)
        moves.remove(state, jobs[: 1 + randrange(rng, len(jobs))], vehicle)
        moves.commit_step(state)
        kind, vehicle = randrange(rng, int64(_REMOVAL)), _random_route(state)
    if vehicle >= 0:
        jobs = moves.route_jobs(state, vehicle, state.scratch[0])
        one, other = randrange(rng, len(jobs) + 1), randrange(rng, len(jobs) + 1)
        if kind == _CUT:
            cut(state, vehicle, jobs[:one] if uniform(rng) < 0.5 else jobs[one:])
        elif kind == _DOUBLE_CUT:
            moves.remove(state, jobs[: min(one, other)], vehicle)
            moves.remove(state, jobs[max(one, other) :], vehicle)
            moves.commit_step(state)
        else:
            exchange(state, vehicle, jobs, kind == _FORCED_EXCHANGE)
    _insert_unserved(state)


@kernel
def exchange(state: RunState, vehicle: int, jobs: Ints, even_if_worse: bool) -> None:
    """Move each of a route's jobs in turn to its cheapest position in another route."""
    for index in range(len(jobs)):
        is_intact = moves.remove(state, jobs[index : index + 1], vehicle)
        limit = math.inf if even_if_worse else -cost_change(state.solution)
        if is_intact and moves.insert_anywhere(state, jobs[index], vehicle, limit):
            moves.commit_step(state)
        else:
            moves.rollback_step(state)


@kernel
def cut(state: RunState, vehicle: int, jobs: Ints) -> None:
    """Move some of a route's jobs to the other routes, as far as those can take them."""
    moves.remove(state, jobs, vehicle)
    for job in jobs:
        moves.insert_anywhere(state, job, vehicle, math.inf)
    moves.commit_step(state)


@subroutine
def _insert_unserved(state: RunState) -> None:
    jobs = moves.unserved_jobs(state, state.scratch[0])
    moves.shuffle(jobs, state.work.rng)
    for job in jobs:
        moves.insert_anywhere(state, job, int64(NO_VEHICLE), math.inf)
    moves.commit_step(state)


@inline
def _random_route(state: RunState) -> int:
    """Return a random vehicle that has jobs, or `NO_VEHICLE`."""
    routes = state.solution.routes
    to_skip = randrange(state.work.rng, len(routes) - state.solution.totals[0].idle_count)
    for vehicle in range(len(routes)):
        to_skip -= not is_idle(routes[vehicle])
        if to_skip < 0:
            return vehicle
    return NO_VEHICLE
