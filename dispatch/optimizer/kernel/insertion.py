"""`find_insertion` finds the cheapest valid position for a job in one route.

An insertion takes three steps:

1. Price: `find_insertion` and `_try_dropoffs` price and screen each position in constant time. The
   screens lose no valid position where the triangle inequality holds.
2. Check: `_check_and_record` tests exactly each position that would be the cheapest so far.
3. Apply: `solution.insert` makes the cheapest insertion recorded, once every vehicle is tried.

Where time has a price, step 1 finds only a lower bound on the cost, and step 2 estimates the rest.

In the screens, `&` and `|` stand for `and` and `or`, whose branches would be hard to predict.
"""

from typing import NamedTuple

from dispatch.optimizer.compiling import boolean, inline, int64, macro, unlikely
from dispatch.optimizer.kernel.arrays import Record, Records
from dispatch.optimizer.kernel.data import ProblemData, dropoff_of, pickup_of
from dispatch.optimizer.kernel.insertion_time import (
    base_saving,
    delay_cost,
    estimated_time_cost_with,
    timetable_cost_with,
)
from dispatch.optimizer.kernel.rng import uniform
from dispatch.optimizer.kernel.route import is_feasible_insertion
from dispatch.optimizer.kernel.rules import (
    DEPOT_VISITS,
    distance_cost,
    fits,
    free_seats,
    is_idle,
    route_cost,
)
from dispatch.optimizer.kernel.solution import Solution
from dispatch.optimizer.kernel.timetable import OUTAGE, has_work
from dispatch.optimizer.kernel.workspace import Workspace


class _PickupChoice(NamedTuple):
    """A job's first stop has passed the screens after position `first` of a vehicle's route.

    Attributes:
        seats_left: The capacity that the job leaves for other riders.
        other_cost: What the insertion costs besides its detour, or at least that if `is_priced`.
        detour: The distance that the stop adds.
        start: The earliest start of service there.
        onward: The arc from the stop to the next visit.
    """

    job: int
    vehicle: int
    first: int
    seats_left: int
    other_cost: float
    detour: float
    start: int
    onward: Record
    is_priced: bool


@inline
def reset_cheapest(cheapest: Record, limit: float) -> None:
    """Forget the cheapest insertion, so that any that costs less than `limit` will replace it."""
    cheapest.vehicle, cheapest.cost = -1, limit


@inline
def find_insertion(
    data: ProblemData, solution: Solution, work: Workspace, job: int, vehicle: int, blink: float
) -> None:
    """Replace `work.cheapest` if this vehicle can take the job for less.

    A share `blink` of the promising positions is skipped, so that repeated searches differ.
    """
    # The compiler makes a copy for each case, so that a search without prices is no slower.
    if data.vehicles[vehicle].prices_time:
        _try_pickups(data, solution, work, job, vehicle, blink, boolean(True))
    else:
        _try_pickups(data, solution, work, job, vehicle, blink, boolean(False))


@inline
def _try_pickups(
    data: ProblemData,
    solution: Solution,
    work: Workspace,
    job: int,
    vehicle: int,
    blink: float,
    is_priced: bool,
) -> None:
    """Price and screen each position for the job's first stop."""
    spec, route, visits = data.vehicles[vehicle], solution.routes[vehicle], solution.visits[vehicle]
    pickup, cheapest = data.stops[pickup_of(job)], work.cheapest[0]
    seats_left = free_seats(spec.seats, pickup.boarding, route.cargo + pickup.cargo)
    if not (fits(seats_left) and data.allowed[job, spec.kind] and route.size + 2 <= len(visits)):
        return
    opening_cost = _opening_cost(data, job, spec, route, visits)
    if is_priced and not (spec.needs_timetable or is_idle(route)):
        opening_cost = 0.0  # the present time cost stays, since a further job never lowers it
    spare_time = data.stops[spec.start].max_span - route.busy_time - pickup.service

    for first in range(_first_position(visits, route.size, pickup), route.size - 1):
        before, after = visits[first], visits[first + 1]
        if before.earliest > pickup.closes:
            break
        inward = data.arcs_into[pickup.place, before.place]
        onward = data.arcs[pickup.place, after.place]
        detour = _detour(inward, onward, before.distance)
        start = max(before.earliest + before.service + inward.duration, pickup.opens)
        added_time = before.service + inward.duration + onward.duration - before.time_to_next
        if (
            (is_priced | (opening_cost + distance_cost(spec, detour) < cheapest.cost))
            & fits(seats_left, before.load)
            & _is_in_time(pickup, start, onward, after)
            & (added_time <= spare_time)
        ):
            cost = opening_cost
            if is_priced:
                cost += delay_cost(spec, before.load, added_time)
                cost -= base_saving(data.arcs, spec, before, after)
            at = _PickupChoice(
                job, vehicle, first, seats_left, cost, detour, start, onward, is_priced
            )
            _try_dropoffs(data, solution, work, at, blink)


@macro
def _try_dropoffs(
    data: ProblemData, solution: Solution, work: Workspace, choice: _PickupChoice, blink: float
) -> None:
    """Price and screen each position for the drop-off. A delivery has just one, with no detour.

    Throughout, the vehicle leaves `place` at `clock` or later, `ride_time` or more after the
    pickup. From there, the next visit is `drive` away in time and `skipped` in distance.
    """
    job, vehicle, second = choice.job, choice.vehicle, choice.first
    spec, route, visits = data.vehicles[vehicle], solution.routes[vehicle], solution.visits[vehicle]
    pickup, dropoff = data.stops[pickup_of(job)], data.stops[dropoff_of(job)]
    place, clock, ride_time = pickup.place, choice.start + pickup.service, int64(pickup.service)
    drive, skipped = int64(choice.onward.duration), choice.onward.distance
    is_ride = data.jobs[job].is_ride
    while True:
        after, detour, cost, in_time = visits[second + 1], choice.detour, choice.other_cost, True
        if is_ride:
            inward = data.arcs_into[dropoff.place, place]
            onward = data.arcs[dropoff.place, after.place]
            detour += _detour(inward, onward, skipped)
            start = max(clock + inward.duration, dropoff.opens)
            aboard = ride_time + inward.duration
            is_hopeless = (start > dropoff.closes) | (aboard > pickup.max_span)
            if choice.is_priced:
                cost += delay_cost(spec, pickup.boarding, aboard)
                cost -= spec.rider_cost * pickup.direct_time
                is_hopeless |= cost + distance_cost(spec, choice.detour) >= work.cheapest[0].cost
            if is_hopeless:
                break  # and so is every later position
            in_time = _is_in_time(dropoff, start, onward, after)
            if choice.is_priced and in_time:
                before = visits[second]
                cost += delay_cost(spec, before.load, inward.duration + onward.duration - drive)
                cost -= base_saving(data.arcs, spec, before, after) if second > choice.first else 0
        cost += distance_cost(spec, detour)
        if in_time & (cost < work.cheapest[0].cost) and uniform(work.rng) >= blink:
            _check_and_record(data, solution, work.cheapest[0], choice, second, cost, detour)
        if not is_ride or second + DEPOT_VISITS == route.size:
            break
        clock = max(clock + drive, after.earliest) + after.service
        ride_time += drive + after.service
        if not fits(choice.seats_left, after.load):
            break
        place, drive, skipped = after.place, after.time_to_next - after.service, after.distance
        second += 1


@macro
def _check_and_record(
    data: ProblemData,
    solution: Solution,
    best: Record,
    at: _PickupChoice,
    second: int,
    cost: float,
    detour: float,
) -> None:
    """Test an insertion exactly, and write it in `best` if it is cheaper with its time and fees."""
    job, vehicle, first, time_cost = at.job, at.vehicle, at.first, 0.0
    spec, route, visits = data.vehicles[vehicle], solution.routes[vehicle], solution.visits[vehicle]
    if at.is_priced:
        cost = _opening_cost(data, job, spec, route, visits) + distance_cost(spec, detour)
        time_cost = estimated_time_cost_with(data, solution, job, vehicle, first, second)
    if cost + time_cost < best.cost and is_feasible_insertion(
        data, spec, route, visits, job, first, second, solution.trial
    ):
        if unlikely(spec.needs_timetable):
            time_cost = timetable_cost_with(data, solution, job, vehicle, first, second)
        if cost + time_cost < best.cost:
            best.cost, best.vehicle, best.first, best.second = (
                cost + time_cost,
                vehicle,
                first,
                second,
            )


@macro
def _opening_cost(
    data: ProblemData, job: int, spec: Record, route: Record, visits: Records
) -> float:
    """Return the fixed cost of a vehicle not yet at work, less its present time cost and fees."""
    if unlikely(data.jobs[job].occupancy == OUTAGE) and not has_work(data, visits[: route.size]):
        return float(-route.cost)
    return float(route_cost(spec, route.distance) - route.cost)


@inline
def _detour(inward: Record, onward: Record, skipped: float) -> float:
    """Return the distance added by driving two arcs in place of the distance `skipped`."""
    return float(float(inward.distance) + onward.distance - skipped)


@inline
def _is_in_time(stop: Record, start: int, onward: Record, after: Record) -> bool:
    """Return whether service from `start` keeps a stop's window and the next visit's."""
    return bool((start <= stop.closes) & (start + stop.service + onward.duration <= after.latest))


@inline
def _first_position(visits: Records, size: int, stop: Record) -> int:
    """Bisect for the first position whose next visit can wait until the stop has been served."""
    ready = stop.opens + stop.service
    low, count = 0, size - 1
    while count > 1:
        half = count // 2
        low += half * (visits[low + half].latest < ready)
        count -= half
    return low
