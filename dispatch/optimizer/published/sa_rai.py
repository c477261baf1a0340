"""SA-RAI: simulated annealing with a self-tuned start, reheats, and a descent from each new best.

Routes may break the rules, at a fine. A step is one neighbour tried.
"""

import math
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.chance import below, uniform
from dispatch.optimizer.compiling import inline, kernel, subroutine, wide
from dispatch.optimizer.published.construction import Reals
from dispatch.optimizer.published.moves import (
    Bench,
    Numbers,
    place_last,
    settle,
    shuffle,
    unserved_jobs,
)
from dispatch.optimizer.published.parameters import SaRai
from dispatch.optimizer.published.run import Run
from dispatch.optimizer.published.strain import Fines, submit_routes, weigh
from dispatch.optimizer.route import EMPTY
from dispatch.optimizer.tables import Record, Records, record

_SLICE = 20_000  # steps between looks at the clock
_SAMPLE = 1_000_000  # most neighbours tried at one temperature while heating
_RIDE_PAST_ANOTHER = 0.3  # how often a moved ride's drop-off comes one stop later still
_GAIN = 1e-7  # less is rounding

_STATE = record(weight="f8", least="f8", temperature="f8", tried="i8", one="i8", other="i8")


class Lists(NamedTuple):
    """A row for each vehicle. The last two hold the neighbour's routes `one` and `other`."""

    stops: Numbers
    sizes: Numbers
    weights: Reals
    jobs: Numbers
    vehicle_of: Numbers
    fines: Fines
    state: Records


def search(run: Run, parameters: SaRai) -> None:
    overload = parameters.overload
    longest = float(run.tables.arcs["distance"].max())
    fines = Fines(longest if overload is None else overload, parameters.lateness * run.speed)
    lists = _first_lists(run, fines)
    state, moves = lists.state[0], parameters.moves or len(lists.jobs)
    first = _first_temperature(run, lists, parameters, min(moves, _SAMPLE))
    starts = start_temperatures(first, parameters.reheats, parameters.last_reheat)
    for number, start in enumerate(starts):
        state["temperature"], state["tried"] = start, 0
        while state["temperature"] > parameters.frozen:
            cooled = math.log(start / state["temperature"]) / math.log(start / parameters.frozen)
            if not run.goes_on(fraction=(number + cooled) / len(starts)):
                return
            run.steps += _anneal(run.bench, lists, moves, parameters.cooling, parameters.frozen)
            if state["weight"] < state["least"] - _GAIN:
                _descend(run, lists)
                state["least"] = state["weight"]
                _submit(run, lists)
        _submit(run, lists)


def start_temperatures(first: float, reheats: int, last: float) -> list[float]:
    """Formula 13, which steps evenly on a log scale."""
    starts = [first]
    for left in range(reheats, 0, -1):
        starts.append(starts[-1] / math.exp(math.log(starts[-1] / last) / left))
    return starts


def new_lists(run: Run, routes: list[list[int]], fines: Fines) -> Lists:
    rows, width = len(routes) + 2, len(run.bench.solution.trial) + 2
    stops, sizes, weights = (
        np.zeros((rows, width), np.int64),
        np.zeros(rows, np.int64),
        np.zeros(rows),
    )
    vehicle_of = np.full(len(run.tables.jobs), -1)
    for vehicle, route in enumerate(routes):
        stops[vehicle, : len(route)], sizes[vehicle] = route, len(route)
        vehicle_of[stops[vehicle, : len(route)] >> 1] = vehicle
        weights[vehicle] = weigh(run.bench, vehicle, stops[vehicle, : len(route)], fines)
    state = np.zeros(1, _STATE)
    state["weight"] = state["least"] = weights.sum()
    return Lists(stops, sizes, weights, np.flatnonzero(vehicle_of >= 0), vehicle_of, fines, state)


def _first_lists(run: Run, fines: Fines) -> Lists:
    """The paper has as many vehicles as it needs. Here the jobs left over join routes at random."""
    run.open()
    _fill_at_random(run.bench)
    tables, routes = run.tables, [list[int]() for _ in run.tables.vehicles]
    for vehicle, stop in run.save()[["vehicle", "stop"]].tolist():
        routes[vehicle].append(stop)
    room = len(run.bench.solution.trial) - EMPTY - 2
    for job in run.jobs[run.bench.solution.vehicle_of[run.jobs] < 0]:
        able = np.flatnonzero(tables.allowed[job, tables.vehicles["kind"]])
        if len(route := routes[run.random.choice(able)]) <= room:
            route += range(2 * job, 2 * job + 1 + tables.jobs["paired"][job])
    run.submit()
    return new_lists(run, routes, fines)


def _first_temperature(run: Run, lists: Lists, parameters: SaRai, moves: int) -> float:
    temperature = parameters.first_temperature
    while len(lists.jobs) and temperature < 1e30 and run.goes_on(moves):
        if _share_accepted(run.bench, lists, moves, temperature) >= parameters.acceptance:
            break
        temperature *= parameters.heating
    return temperature


def _descend(run: Run, lists: Lists) -> None:
    """Swap jobs until a whole round of them brings nothing."""
    index = barren = 0
    while barren < len(lists.jobs) and run.goes_on():
        before, count = lists.state[0]["weight"], 1 + _SLICE // (8 * len(lists.jobs))
        run.steps += _swap_while_better(run.bench, lists, index, count)
        barren = barren + count if lists.state[0]["weight"] == before else 0
        index = (index + count) % len(lists.jobs)


def _submit(run: Run, lists: Lists) -> None:
    rows = zip(lists.stops[:-2], lists.sizes, strict=False)
    submit_routes(run, (stops[:size] for stops, size in rows))


@kernel
def _fill_at_random(bench: Bench) -> None:
    for vehicle in range(len(bench.tables.vehicles)):
        jobs = unserved_jobs(bench, bench.spare[0])
        shuffle(jobs, bench.work.dice)
        for job in jobs:
            place_last(bench, job, vehicle)
        settle(bench)


@kernel
def _share_accepted(bench: Bench, lists: Lists, moves: int, temperature: float) -> float:
    """Of the neighbours that are allowed at all."""
    allowed = accepted = 0
    for _ in range(moves):
        change = _any_neighbour(bench, lists)
        allowed += change < math.inf
        accepted += _accepts(bench, change, temperature)
    return accepted / allowed if allowed else 0.0


@kernel
def _anneal(bench: Bench, lists: Lists, moves: int, cooling: float, frozen: float) -> int:
    """Returns the steps taken, early if it is frozen or has found a new best."""
    state = lists.state[0]
    state.weight = _total(lists)
    for step in range(_SLICE):
        change = _any_neighbour(bench, lists)
        if _accepts(bench, change, state.temperature):
            move_to_neighbour(lists)
        state.tried += 1
        if state.tried >= moves:
            state.temperature, state.tried = state.temperature * cooling, 0
        if state.temperature <= frozen or state.weight < state.least - _GAIN:
            return step + 1
    return _SLICE


@kernel
def _swap_while_better(bench: Bench, lists: Lists, first: int, count: int) -> int:
    steps = 0
    for turn in range(first, first + count):
        index = turn % len(lists.jobs)
        for other in lists.jobs[index + 1 :]:
            if try_swap(bench, lists, lists.jobs[index], other) < -_GAIN:
                move_to_neighbour(lists)
            steps += 1
    return steps


@inline
def _accepts(bench: Bench, change: float, temperature: float) -> bool:
    return change < 0 or uniform(bench.work.dice) < math.exp(-change / temperature)


@subroutine
def _any_neighbour(bench: Bench, lists: Lists) -> float:
    """A job swaps with another, or moves behind any entry of the paper's one list."""
    dice, count = bench.work.dice, len(lists.jobs)
    if count == 0:
        return math.inf
    job = lists.jobs[below(dice, count)]
    if uniform(dice) < 0.5:
        return try_swap(bench, lists, job, lists.jobs[below(dice, count)])
    entry = below(dice, count + len(bench.tables.vehicles))
    vehicle = lists.vehicle_of[lists.jobs[entry]] if entry < count else entry - count
    position = 1 + below(dice, lists.sizes[vehicle]) if entry < count else 0
    passed = wide(0)
    while bench.tables.jobs[job].paired and uniform(dice) < _RIDE_PAST_ANOTHER:
        passed += 1
    return try_move(bench, lists, job, vehicle, position, passed)


@kernel
def try_swap(bench: Bench, lists: Lists, job: int, other: int) -> float:
    """Make the neighbour in which two jobs have each other's turns, and return what it adds."""
    state = _copy_routes(lists, lists.vehicle_of[job], lists.vehicle_of[other], wide(-1))
    for row in range(-2, -1 if state.one == state.other else 0):
        stops = lists.stops[row]
        for position in range(lists.sizes[row]):
            if stops[position] >> 1 == job:
                stops[position] += 2 * (other - job)
            elif stops[position] >> 1 == other:
                stops[position] += 2 * (job - other)
    return _change(bench, lists)


@kernel
def try_move(
    bench: Bench, lists: Lists, job: int, vehicle: int, position: int, passed: int
) -> float:
    """Likewise for a job at a new position. A ride ends after it has `passed` so many stops."""
    state = _copy_routes(lists, lists.vehicle_of[job], vehicle, job)
    row = -2 if state.one == state.other else -1
    for end in range(1 + bench.tables.jobs[job].paired):
        stops, size = lists.stops[row], lists.sizes[row]
        at = min(position + end * (1 + passed), size)
        for later in range(size, at, -1):
            stops[later] = stops[later - 1]
        stops[at], lists.sizes[row] = 2 * job + end, size + 1
    return _change(bench, lists)


@kernel
def move_to_neighbour(lists: Lists) -> None:
    state = lists.state[0]
    for row in range(-2, -1 if state.one == state.other else 0):
        vehicle = state.one if row == -2 else state.other
        lists.sizes[vehicle], lists.weights[vehicle] = lists.sizes[row], lists.weights[row]
        for position in range(lists.sizes[row]):
            lists.stops[vehicle, position] = lists.stops[row, position]
            lists.vehicle_of[lists.stops[row, position] >> 1] = vehicle
    state.weight = _total(lists)


@inline
def _total(lists: Lists) -> float:
    """Summed afresh, as huge fines would leave rounding errors in a running total."""
    total = 0.0
    for weight in lists.weights[:-2]:
        total += weight
    return total


@subroutine
def _copy_routes(lists: Lists, one: int, other: int, without: int) -> Record:
    state = lists.state[0]
    state.one, state.other = one, other
    for row, vehicle in ((-2, one), (-1, other)):
        size = 0
        for stop in lists.stops[vehicle, : lists.sizes[vehicle]]:
            lists.stops[row, size] = stop
            size += stop >> 1 != without
        lists.sizes[row] = size
    return state


@subroutine
def _change(bench: Bench, lists: Lists) -> float:
    state, change = lists.state[0], 0.0
    for row in range(-2, -1 if state.one == state.other else 0):
        vehicle = state.one if row == -2 else state.other
        lists.weights[row] = weigh(
            bench, vehicle, lists.stops[row, : lists.sizes[row]], lists.fines
        )
        change += lists.weights[row] - lists.weights[vehicle]
    return change
