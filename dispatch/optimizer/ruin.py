"""Take strings of stops out of the routes around one stop."""

from dispatch.optimizer import sets
from dispatch.optimizer.bounds import VALID
from dispatch.optimizer.chance import below, uniform
from dispatch.optimizer.compiling import inline, subroutine, wide
from dispatch.optimizer.nearness import Nearness
from dispatch.optimizer.route import EMPTY
from dispatch.optimizer.solution import UNSERVED, Solution, close_gaps, release
from dispatch.optimizer.tables import Tables
from dispatch.optimizer.workspace import Workspace

_MOST_STRINGS = 4
_LONGEST_STRING = 7
_SPLIT = 0.3  # how often stops in the middle of a string stay
_SPARE_ANOTHER = 0.9
_RETRY = 0.3  # how often an unserved job nearby is tried again


@inline
def ruin_around(
    tables: Tables, near: Nearness, solution: Solution, work: Workspace, seed: int
) -> int:
    """Each string comes from a route not yet touched. Unserved jobs nearby are queued as well.

    Returns the position of the gap in the first route ruined.
    """
    strings, gap = 1 + below(work.dice, _MOST_STRINGS), -1
    for choice in near.stops[seed]:
        job = choice.index >> 1
        vehicle = solution.vehicle_of[job]
        if vehicle >= 0 and not sets.contains(solution.touched, vehicle):
            position = _remove_string(tables, solution, work, vehicle, choice.index)
            gap = position if gap < 0 else gap
            strings -= 1
            if strings == 0:
                break
        elif (
            vehicle == UNSERVED
            and not sets.contains(solution.pending, job)
            and (choice.index == seed or uniform(work.dice) < _RETRY)
        ):
            enqueue(solution, work, job)
            mate = tables.jobs[job].mate
            if mate >= 0 and solution.vehicle_of[mate] == UNSERVED:
                enqueue(solution, work, mate)
    return gap


@inline
def enqueue(solution: Solution, work: Workspace, job: int) -> None:
    if sets.add(work.queue, job):
        work.came_from[job] = solution.vehicle_of[job]
        release(solution, job)


@subroutine
def mend(tables: Tables, solution: Solution, work: Workspace, vehicle: int) -> None:
    """Close a route's gaps, and queue the jobs at which it fails until it is valid.

    Without the triangle inequality, a route can fail merely by losing a stop.
    """
    trouble = close_gaps(tables, solution, vehicle)
    while trouble != VALID:
        position = min(trouble, solution.routes[vehicle].size - EMPTY)
        enqueue(solution, work, solution.visits[vehicle, position].stop >> 1)
        trouble = close_gaps(tables, solution, vehicle)


@inline
def position_of(solution: Solution, vehicle: int, stop: int) -> int:
    position = 1
    while solution.visits[vehicle, position].stop != stop:
        position += 1
    return position


@inline
def _remove_string(
    tables: Tables, solution: Solution, work: Workspace, vehicle: int, stop: int
) -> int:
    visits, stops = solution.visits[vehicle], solution.routes[vehicle].size - EMPTY
    length = min(1 + below(work.dice, _LONGEST_STRING), stops)
    spared = 0
    if 1 < length < stops and uniform(work.dice) < _SPLIT:
        spared = 1
        while length + spared < stops and uniform(work.dice) < _SPARE_ANOTHER:
            spared += 1
    centre = position_of(solution, vehicle, stop)
    lowest = max(1, centre - length - spared + 1)
    highest = min(centre, stops - length - spared + 1)
    first = lowest + below(work.dice, highest - lowest + 1)
    pause = 1 + below(work.dice, length - 1)
    for index in range(length):
        enqueue(solution, work, visits[first + index + spared * (index >= pause)].stop >> 1)
    gap = 0
    for position in range(1, first):
        gap += solution.vehicle_of[visits[position].stop >> 1] == vehicle
    mend(tables, solution, work, wide(vehicle))
    return gap
