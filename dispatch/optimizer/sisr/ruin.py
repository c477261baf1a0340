"""The ruin is SISR's adjacent string removal: it takes strings of stops out of nearby routes."""

from dispatch.optimizer.compiling import inline, int64, macro
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.data import job_of
from dispatch.optimizer.kernel.rng import randrange, uniform
from dispatch.optimizer.kernel.rules import DEPOT_VISITS
from dispatch.optimizer.kernel.solution import UNSERVED, Solution, next_unserved
from dispatch.optimizer.kernel.workspace import enqueue, repair_route
from dispatch.optimizer.sisr.state import SearchState
from dispatch.optimizer.tuning import SISR


@macro
def remove_adjacent_strings(state: SearchState, seed: int) -> int:
    """Queue a string of jobs from each of a few unchanged routes that pass near a seed stop.

    Unserved jobs nearby are queued as well, with those of their groups. Return the position of the
    gap in the first route ruined, or -1.
    """
    data, neighbours, solution, work = state
    strings, gap = 1 + randrange(work.rng, SISR.max_strings), -1
    for neighbour in neighbours.stops[seed]:
        stop = int64(neighbour.index)
        job = job_of(stop)
        vehicle = int64(solution.vehicle_of[job])
        if vehicle >= 0 and not sets.contains(solution.changed, vehicle):
            if stop != seed and uniform(work.rng) < SISR.skip_rate:
                continue
            position = _remove_string(state, vehicle, stop)
            gap = position if gap < 0 else gap
            strings -= 1
            if strings == 0:
                break
        elif (
            vehicle == UNSERVED
            and not sets.contains(solution.pending, job)
            and (stop == seed or uniform(work.rng) < SISR.retry_rate)
        ):
            enqueue(solution, work, job)
            other = next_unserved(data, solution, job)
            while other != job:
                enqueue(solution, work, other)
                other = next_unserved(data, solution, other)
    return gap


@inline
def position_of(solution: Solution, vehicle: int, stop: int) -> int:
    """Return the position of a stop in the route that has it."""
    position = 1
    while solution.visits[vehicle, position].stop != stop:
        position += 1
    return position


@inline
def _remove_string(state: SearchState, vehicle: int, stop: int) -> int:
    """Remove the jobs of a random string that contains a stop, and return where the gap is.

    In a split string, `kept` stops stay in the route after the first `split_at` that are removed.
    """
    data, _, solution, work = state
    visits, stops = solution.visits[vehicle], solution.routes[vehicle].size - DEPOT_VISITS
    length, kept = min(1 + randrange(work.rng, SISR.max_string_length), stops), 0
    if 1 < length < stops and uniform(work.rng) < SISR.split_rate:
        kept = 1
        while length + kept < stops and uniform(work.rng) < SISR.split_growth_rate:
            kept += 1
    centre = position_of(solution, vehicle, stop)
    lowest = max(1, centre - length - kept + 1)
    highest = min(centre, stops - length - kept + 1)
    first = lowest + randrange(work.rng, highest - lowest + 1)
    split_at = 1 + randrange(work.rng, length - 1)
    for index in range(length):
        position = first + index + (kept if index >= split_at else 0)
        enqueue(solution, work, job_of(visits[position].stop))
    gap = 0
    for position in range(1, first):
        gap += solution.vehicle_of[job_of(visits[position].stop)] == vehicle
    repair_route(data, solution, work, vehicle)
    return gap
