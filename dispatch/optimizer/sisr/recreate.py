"""The recreate is SISR's greedy insertion with blinks: each job goes where it costs least."""

import math

from dispatch.optimizer.compiling import inline, int64, macro, unlikely
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.data import ProblemData, dropoff_of, job_of, pickup_of
from dispatch.optimizer.kernel.groups import next_in_group
from dispatch.optimizer.kernel.insertion import find_insertion, reset_cheapest
from dispatch.optimizer.kernel.rng import randrange, uniform
from dispatch.optimizer.kernel.solution import (
    UNSERVED,
    Solution,
    cost_change,
    idle_vehicle,
    insert,
    settle_costs,
)
from dispatch.optimizer.kernel.workspace import Workspace
from dispatch.optimizer.sisr.state import SearchState
from dispatch.optimizer.tuning import SISR

_ANY_VEHICLE, _IDLE_ONLY = -1, -2  # a restriction is one of these, or else the vehicle to avoid
_NEARBY, _IDLE, _FALLBACK = range(3)  # the groups of vehicles that are tried in turn


@inline
def sort_queue(state: SearchState) -> None:
    """Sort the queue by one of five orders, drawn at random.

    The job inserted first has the highest price, or the largest load, or is furthest from a depot,
    or is the longest ride; or else the order is random.
    """
    data, neighbours, solution, work = state
    by_price = sets.size(solution.unserved) and uniform(work.rng) < SISR.price_order_rate
    order = uniform(work.rng)
    for index in range(sets.size(work.queue)):
        job = sets.member(work.queue, index)
        pickup, dropoff = data.stops[pickup_of(job)], data.stops[dropoff_of(job)]
        key = 1e-3 * uniform(work.rng)
        if by_price:
            key += work.prices[job]
        elif order < 0.2:
            key += pickup.boarding + pickup.cargo
        elif order < 0.3:
            key += neighbours.kinds[job, 0].cost
        elif order < 0.65:
            key += data.arcs[pickup.place, dropoff.place].distance
        slot = index
        while slot and work.sort_keys[slot - 1] > key:
            work.sort_keys[slot] = work.sort_keys[slot - 1]
            sets.put(work.queue, slot, sets.member(work.queue, slot - 1))
            slot -= 1
        work.sort_keys[slot] = key
        sets.put(work.queue, slot, job)


@inline
def recreate(state: SearchState, threshold: float, fallbacks: int) -> bool:
    """Empty the queue, and return whether the whole step adds less than `threshold` to the cost.

    It gives up as soon as the threshold is reached. With an infinite one it is plainly greedy. If
    no vehicle nearby has room for a job, `fallbacks` others are tried.
    """
    data, _, solution, work = state
    cheapest, caps_at_price, blink, restriction = work.cheapest[0], True, 0.0, _ANY_VEHICLE
    if threshold < math.inf and sets.size(work.queue):
        # A job that is dearer alone than its price may be worth carrying with those that follow.
        caps_at_price, blink = uniform(work.rng) < 0.5, SISR.blink_rate
        draw = uniform(work.rng)
        if draw < SISR.idle_vehicle_rate:
            restriction = _IDLE_ONLY
        elif draw < SISR.idle_vehicle_rate + SISR.change_vehicle_rate:
            restriction = work.came_from[_next_job(work)]
    slack = threshold + (_refund(data, solution, work) - cost_change(solution))
    while sets.size(work.queue) and slack > 0:
        job = _next_job(work)
        sets.discard(work.queue, job)
        price = _unserved_price(data, solution, work, job)
        reset_cheapest(cheapest, min(slack, price) if caps_at_price else slack)
        _find_cheapest(state, job, restriction, fallbacks, blink)
        restriction = _ANY_VEHICLE
        if cheapest.vehicle >= 0:
            insert(data, solution, job, cheapest)
        slack -= cheapest.cost if cheapest.vehicle >= 0 else price
    sets.clear(work.queue)
    return slack > 0 and slack > settle_costs(data, solution)


@inline
def _next_job(work: Workspace) -> int:
    return sets.member(work.queue, sets.size(work.queue) - 1)


@inline
def _unserved_price(data: ProblemData, solution: Solution, work: Workspace, job: int) -> float:
    """Return the charge for leaving a job out.

    The first of a group to be left out also pays the coupled share of the others' prices.
    """
    coupling, others, other = work.policy[0].group_coupling, 0.0, next_in_group(data.jobs, job)
    while other != job:
        if _is_left_out(solution, work, other):
            return float(work.prices[job] * (1 - coupling))
        others, other = others + work.prices[other], next_in_group(data.jobs, other)
    return float(work.prices[job] + coupling * others)


@inline
def _refund(data: ProblemData, solution: Solution, work: Workspace) -> float:
    """Return what the queued jobs were charged for being unserved before this step."""
    refund = 0.0
    for index in range(sets.size(work.queue)):
        job = sets.member(work.queue, index)
        if sets.contains(solution.unserved, job):
            refund += _past_charge(data, solution, work, job)
    return refund


@inline
def _past_charge(data: ProblemData, solution: Solution, work: Workspace, job: int) -> float:
    """Return one job's part of `_refund`.

    If all of a group's unserved jobs are queued, they share what was charged for its other jobs.
    """
    coupling, served_prices, unserved = work.policy[0].group_coupling, 0.0, 1
    other = next_in_group(data.jobs, job)
    while other != job:
        if _is_left_out(solution, work, other):
            return float(work.prices[job] * (1 - coupling))
        if sets.contains(solution.unserved, other):
            unserved += 1
        else:
            served_prices += work.prices[other]
        other = next_in_group(data.jobs, other)
    return float(work.prices[job] + coupling * served_prices / unserved)


@inline
def _is_left_out(solution: Solution, work: Workspace, job: int) -> bool:
    """Return whether a job is unserved, and will stay so in this step."""
    return solution.vehicle_of[job] == UNSERVED and not sets.contains(work.queue, job)


@macro
def _find_cheapest(
    state: SearchState, job: int, restriction: int, fallbacks: int, blink: float
) -> None:
    """Try a job in the vehicles in use that pass nearby, then in idle ones, then in any."""
    data, neighbours, solution, work = state
    cheapest, candidates, fleet_size = work.cheapest[0], work.candidates, sets.size(work.fleet)
    sets.clear(candidates)
    for group in range(_FALLBACK + 1):
        tried = sets.size(candidates)
        if group == _NEARBY and restriction != _IDLE_ONLY:
            _add_nearby_vehicles(state, job)
        elif group == _IDLE:
            for kind in neighbours.kinds[job]:
                if kind.cost >= cheapest.cost:
                    break
                idle = idle_vehicle(solution, kind.index)
                if idle >= 0:
                    sets.add(candidates, idle)
        elif group == _FALLBACK and cheapest.vehicle < 0:
            start = randrange(work.rng, fleet_size)
            for index in range(start, start + min(fallbacks, fleet_size)):
                slot = index if index < fleet_size else index - fleet_size
                sets.add(candidates, sets.member(work.fleet, slot))
        for index in range(tried, sets.size(candidates)):
            vehicle = sets.member(candidates, index)
            if vehicle != restriction:
                find_insertion(data, solution, work, job, vehicle, blink)


@inline
def _add_nearby_vehicles(state: SearchState, job: int) -> None:
    """Make candidates of the job's assigned vehicle, the ruined ones, and its neighbours' ones."""
    data, neighbours, solution, work = state
    assigned = int64(data.jobs[job].assigned_vehicle)
    if unlikely(assigned >= 0) and sets.contains(work.fleet, assigned):
        sets.add(work.candidates, assigned)
    for index in range(min(sets.size(solution.changed), SISR.max_strings + 1)):
        sets.add(work.candidates, sets.member(solution.changed, index))
    most = SISR.priced_nearby_vehicles if data.vehicles[0].prices_time else SISR.nearby_vehicles
    enough = min(most, sets.size(work.fleet) - solution.totals[0].idle_count)
    last_stop = dropoff_of(job) if data.jobs[job].is_ride else pickup_of(job)
    for rank in range(1, neighbours.stops.shape[1]):
        if sets.size(work.candidates) >= enough:
            return
        for stop in range(pickup_of(job), last_stop + 1):
            vehicle = solution.vehicle_of[job_of(neighbours.stops[stop, rank].index)]
            sets.add_unless_negative(work.candidates, vehicle)
