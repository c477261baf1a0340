"""SA-RAI is simulated annealing with a self-tuned start, reheats, and a descent from each new best.

Routes may break the rules, at a penalty. A step is one neighbour tried.
"""

import math
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.compiling import inline, int64, kernel, macro, subroutine
from dispatch.optimizer.kernel.arrays import Floats, Ints, Record, Records, record_type
from dispatch.optimizer.kernel.data import job_of, pickup_of
from dispatch.optimizer.kernel.individual import unflatten
from dispatch.optimizer.kernel.rng import randrange, uniform
from dispatch.optimizer.kernel.rules import DEPOT_VISITS
from dispatch.optimizer.published.moves import RunState, append, commit_step, shuffle, unserved_jobs
from dispatch.optimizer.published.parameters import SaRaiParameters
from dispatch.optimizer.published.penalised_cost import Penalties, penalised_cost, submit_routes
from dispatch.optimizer.published.run import AlgorithmRun

_SLICE_STEPS = 20_000  # between looks at the clock
_MAX_HEATING_MOVES = 1_000_000  # at one temperature
_LATER_DROPOFF_RATE = 0.3  # how often a moved ride's drop-off comes one stop later still
_MIN_GAIN = 1e-7  # less is rounding
_ONE, _OTHER = -2, -1  # the rows of `RouteLists` that hold a neighbour's two routes

_STATUS = record_type(cost="f8", least="f8", temperature="f8", tried="i8", one="i8", other="i8")


class RouteLists(NamedTuple):
    """These lists hold the current solution, which may be infeasible, and one neighbour of it.

    Attributes:
        stops, sizes, costs: Each vehicle's stops, their number and their penalised cost. Two more
            rows hold the routes that the vehicles `one` and `other` have in the neighbour.
        jobs: The jobs that are in a route.
        status: One record: the current and the least cost, the temperature, the moves `tried` at
            it, and those two vehicles, which may be the same.
    """

    stops: Ints
    sizes: Ints
    costs: Floats
    jobs: Ints
    vehicle_of: Ints
    penalties: Penalties
    status: Records


def search(run: AlgorithmRun, parameters: SaRaiParameters) -> None:
    """Find a starting temperature, then cool from it and from each reheat.

    Our addition: while a time limit lasts, it does so again with twice the moves.
    """
    longest = float(run.data.arcs["distance"].max())
    overload = longest if parameters.overload is None else parameters.overload
    lists = _initial_lists(run, Penalties(overload, parameters.lateness * run.neighbours.speed))
    moves = parameters.moves or len(lists.jobs)
    first = _first_temperature(run, lists, parameters, min(moves, _MAX_HEATING_MOVES))
    starts = start_temperatures(first, parameters.reheats, parameters.last_reheat)
    _cool(run, lists, parameters, starts, moves)
    while run.budget.is_timed and max(starts) > parameters.frozen and run.should_continue():
        moves *= 2
        _cool(run, lists, parameters, starts, moves)


def _cool(
    run: AlgorithmRun,
    lists: RouteLists,
    parameters: SaRaiParameters,
    starts: list[float],
    moves: int,
) -> None:
    """Cool from each of some temperatures in turn, with so many moves at each step down."""
    status = lists.status[0]
    for number, start in enumerate(starts):
        status["temperature"], status["tried"] = start, 0
        while status["temperature"] > parameters.frozen:
            cooled = math.log(start / status["temperature"]) / math.log(start / parameters.frozen)
            fraction = None if run.budget.is_timed else (number + cooled) / len(starts)
            if not run.should_continue(fraction=fraction):
                return
            run.steps += _anneal(run.state, lists, moves, parameters.cooling, parameters.frozen)
            if status["cost"] < status["least"] - _MIN_GAIN:
                _descend(run, lists)
                status["least"] = status["cost"]
                _submit(run, lists)
        _submit(run, lists)


def start_temperatures(first: float, reheats: int, last: float) -> list[float]:
    """Return each cooling's first temperature, by formula 13: even steps on a log scale."""
    starts = [first]
    for left in range(reheats, 0, -1):
        starts.append(starts[-1] / math.exp(math.log(starts[-1] / last) / left))
    return starts


def new_lists(run: AlgorithmRun, routes: list[list[int]], penalties: Penalties) -> RouteLists:
    """Return the lists that hold these routes as the current solution."""
    stops = np.zeros((len(routes) + 2, len(run.state.solution.trial) + 2), np.int64)
    sizes, costs = np.zeros(len(stops), np.int64), np.zeros(len(stops))
    vehicle_of, status = np.full(len(run.data.jobs), -1), np.zeros(1, _STATUS)
    for vehicle, route in enumerate(routes):
        stops[vehicle, : len(route)], sizes[vehicle] = route, len(route)
        vehicle_of[job_of(stops[vehicle, : len(route)])] = vehicle
        costs[vehicle] = penalised_cost(run.state, vehicle, stops[vehicle, : len(route)], penalties)
    status["cost"] = status["least"] = costs.sum()
    jobs = np.flatnonzero(vehicle_of >= 0)
    return RouteLists(stops, sizes, costs, jobs, vehicle_of, penalties, status)


def _initial_lists(run: AlgorithmRun, penalties: Penalties) -> RouteLists:
    """Fill the vehicles at random. The paper's fleet has no limit; here the rest join any route."""
    run.load()
    _fill_at_random(run.state)
    data, routes = run.data, unflatten(run.save(), len(run.data.vehicles))
    max_size = len(run.state.solution.trial) - DEPOT_VISITS - 2
    for job in run.jobs[run.state.solution.vehicle_of[run.jobs] < 0]:
        allowed = np.flatnonzero(data.allowed[job, data.vehicles["kind"]])
        if len(route := routes[run.random.choice(allowed)]) <= max_size:
            route += range(pickup_of(job), pickup_of(job) + 1 + data.jobs["is_ride"][job])
    run.submit()
    return new_lists(run, routes, penalties)


def _first_temperature(
    run: AlgorithmRun, lists: RouteLists, parameters: SaRaiParameters, moves: int
) -> float:
    """Heat until enough of the neighbours would be accepted, and return that temperature."""
    temperature = float(parameters.first_temperature)
    while len(lists.jobs) and temperature < 1e30 and run.should_continue(moves):
        if _acceptance_rate(run.state, lists, moves, temperature) >= parameters.acceptance:
            break
        temperature *= parameters.heating
    return temperature


def _descend(run: AlgorithmRun, lists: RouteLists) -> None:
    """Swap jobs until a whole round of them brings no improvement."""
    index = since_improvement = 0
    while since_improvement < len(lists.jobs) and run.should_continue():
        before, count = lists.status[0]["cost"], 1 + _SLICE_STEPS // (8 * len(lists.jobs))
        run.steps += _swap_while_better(run.state, lists, index, count)
        since_improvement = since_improvement + count if lists.status[0]["cost"] == before else 0
        index = (index + count) % len(lists.jobs)


def _submit(run: AlgorithmRun, lists: RouteLists) -> None:
    rows = zip(lists.stops[:_ONE], lists.sizes, strict=False)
    submit_routes(run, (stops[:size] for stops, size in rows))


@kernel
def _fill_at_random(state: RunState) -> None:
    for vehicle in range(len(state.data.vehicles)):
        jobs = unserved_jobs(state, state.scratch[0])
        shuffle(jobs, state.work.rng)
        for job in jobs:
            append(state, job, vehicle)
        commit_step(state)


@kernel
def _acceptance_rate(state: RunState, lists: RouteLists, moves: int, temperature: float) -> float:
    """Return the share accepted among those random neighbours whose cost is finite."""
    finite = accepted = 0
    for _ in range(moves):
        change = _try_random_neighbour(state, lists)
        finite += change < math.inf
        accepted += _accepts(state, change, temperature)
    return accepted / finite if finite else 0.0


@kernel
def _anneal(state: RunState, lists: RouteLists, moves: int, cooling: float, frozen: float) -> int:
    """Take a slice of steps, or fewer if it freezes or finds a new best, and return how many."""
    status = lists.status[0]
    status.cost = _total_cost(lists)
    for step in range(_SLICE_STEPS):
        if _accepts(state, _try_random_neighbour(state, lists), status.temperature):
            move_to_neighbour(lists)
        status.tried += 1
        if status.tried >= moves:
            status.temperature, status.tried = status.temperature * cooling, 0
        if status.temperature <= frozen or status.cost < status.least - _MIN_GAIN:
            return step + 1
    return _SLICE_STEPS


@kernel
def _swap_while_better(state: RunState, lists: RouteLists, first: int, count: int) -> int:
    """Make each improving swap of `count` jobs with later ones, and return the steps taken."""
    steps = 0
    for turn in range(first, first + count):
        index = turn % len(lists.jobs)
        for other in lists.jobs[index + 1 :]:
            if try_swap(state, lists, lists.jobs[index], other) < -_MIN_GAIN:
                move_to_neighbour(lists)
            steps += 1
    return steps


@inline
def _accepts(state: RunState, change: float, temperature: float) -> bool:
    return change < 0 or uniform(state.work.rng) < math.exp(-change / temperature)


@macro
def _try_random_neighbour(state: RunState, lists: RouteLists) -> float:
    """Try swapping a job with another, or moving it behind any job or depot of the solution."""
    rng, count = state.work.rng, len(lists.jobs)
    if count == 0:
        return math.inf
    job = lists.jobs[randrange(rng, count)]
    if uniform(rng) < 0.5:
        return try_swap(state, lists, job, lists.jobs[randrange(rng, count)])
    entry = randrange(rng, count + len(state.data.vehicles))
    vehicle = lists.vehicle_of[lists.jobs[entry]] if entry < count else entry - count
    position = 1 + randrange(rng, lists.sizes[vehicle]) if entry < count else 0
    between = int64(0)
    while state.data.jobs[job].is_ride and uniform(rng) < _LATER_DROPOFF_RATE:
        between += 1
    return try_move(state, lists, job, vehicle, position, between)


@kernel
def try_swap(state: RunState, lists: RouteLists, job: int, other: int) -> float:
    """Build the neighbour in which two jobs change places, and return what it adds to the cost."""
    status = _copy_routes(lists, lists.vehicle_of[job], lists.vehicle_of[other], int64(-1))
    for row in range(_ONE, _last_row(status) + 1):
        stops = lists.stops[row]
        for position in range(lists.sizes[row]):
            if job_of(stops[position]) == job:
                stops[position] += pickup_of(other) - pickup_of(job)
            elif job_of(stops[position]) == other:
                stops[position] += pickup_of(job) - pickup_of(other)
    return _price_neighbour(state, lists)


@kernel
def try_move(
    state: RunState, lists: RouteLists, job: int, vehicle: int, position: int, between: int
) -> float:
    """Build the neighbour with a job at a new position, and return what it adds to the cost.

    A ride has up to `between` other stops between its own two.
    """
    row = _last_row(_copy_routes(lists, lists.vehicle_of[job], vehicle, job))
    for end in range(1 + state.data.jobs[job].is_ride):
        stops, size = lists.stops[row], lists.sizes[row]
        at = min(position + end * (1 + between), size)
        for later in range(size, at, -1):
            stops[later] = stops[later - 1]
        stops[at], lists.sizes[row] = pickup_of(job) + end, size + 1
    return _price_neighbour(state, lists)


@kernel
def move_to_neighbour(lists: RouteLists) -> None:
    """Make the neighbour last built the current solution."""
    status = lists.status[0]
    for row in range(_ONE, _last_row(status) + 1):
        vehicle = status.one if row == _ONE else status.other
        lists.sizes[vehicle], lists.costs[vehicle] = lists.sizes[row], lists.costs[row]
        for position in range(lists.sizes[row]):
            lists.stops[vehicle, position] = lists.stops[row, position]
            lists.vehicle_of[job_of(lists.stops[row, position])] = vehicle
    status.cost = _total_cost(lists)


@inline
def _last_row(status: Record) -> int:
    return _ONE if status.one == status.other else _OTHER


@inline
def _total_cost(lists: RouteLists) -> float:
    """Sum the routes' costs afresh, since huge penalties leave rounding errors in a running sum."""
    total = 0.0
    for cost in lists.costs[:_ONE]:
        total += cost
    return total


@subroutine
def _copy_routes(lists: RouteLists, one: int, other: int, without: int) -> Record:
    """Start a neighbour from two vehicles' routes, less the job `without`. Return the status."""
    status = lists.status[0]
    status.one, status.other = one, other
    for row, vehicle in ((_ONE, one), (_OTHER, other)):
        size = 0
        for stop in lists.stops[vehicle, : lists.sizes[vehicle]]:
            lists.stops[row, size] = stop
            size += job_of(stop) != without
        lists.sizes[row] = size
    return status


@macro
def _price_neighbour(state: RunState, lists: RouteLists) -> float:
    status, change = lists.status[0], 0.0
    for row in range(_ONE, _last_row(status) + 1):
        vehicle = status.one if row == _ONE else status.other
        stops = lists.stops[row, : lists.sizes[row]]
        lists.costs[row] = penalised_cost(state, vehicle, stops, lists.penalties)
        change += lists.costs[row] - lists.costs[vehicle]
    return change
