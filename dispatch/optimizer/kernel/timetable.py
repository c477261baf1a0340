"""A timetable settles what only a whole route shows: its break, outages and soft-window fees.

Finding one takes time in proportion to the route, so only a vehicle that `needs_timetable` does.
"""

import math
from typing import NamedTuple

from dispatch.optimizer.compiling import inline, int64, subroutine
from dispatch.optimizer.kernel.arrays import Record, Records
from dispatch.optimizer.kernel.breaks import (
    AFTER,
    BEFORE,
    BreakSlot,
    break_slot,
    count_placings,
    gaps_for_break,
    put_break,
)
from dispatch.optimizer.kernel.data import OUTAGE, ProblemData, job_of
from dispatch.optimizer.kernel.rules import VALID, distance_cost, is_empty, riders
from dispatch.optimizer.kernel.time_bounds import pull_latest, push_earliest
from dispatch.optimizer.kernel.time_cost import (
    is_at_base,
    max_break_saving,
    rider_time_cost,
    vehicle_time_cost,
)
from dispatch.optimizer.problem import NO_LIMIT

_ROUNDING = 1e-9


class SpareRows(NamedTuple):
    """Pricing a route overwrites these rows, of visits and of `TOUR_START`."""

    times: Records
    tours: Records


@subroutine
def timetable_cost(
    data: ProblemData, vehicle: int, visits: Records, spare: SpareRows
) -> tuple[float, float]:
    """Return a route's least cost of time and fees, or infinity if no timetable is valid.

    `visits` is a whole route that is valid but for its break, and its duration between outages.
    Also return what the break adds to the cost of time, or zero if there are fees.
    """
    spec, times = data.vehicles[vehicle], spare.times[: len(visits)]
    is_priced = spec.prices_time and has_work(data, visits)
    if spec.has_fees:
        return _cost_with_fees(data, vehicle, visits, is_priced, spare), 0.0
    if not is_priced:
        return 0.0 if has_timetable(data, spec, visits, times) else math.inf, 0.0

    # The riders' time is the same wherever the break is. The vehicle's cannot go below `floor`.
    unbroken, busy_time = vehicle_time_cost(data.stops, data.arcs, spec, visits, spare.tours), 0
    for position in range(len(visits) - 1):
        busy_time += visits[position].time_to_next
    floor, least = max(unbroken - max_break_saving(spec), spec.time_cost * busy_time), math.inf
    for right in range(*gaps_for_break(spec, visits)):
        for placing in range(count_placings(spec, visits, right)):
            if least <= floor + _ROUNDING:
                break
            slot = break_slot(data, spec, visits, right, placing)
            if _find_times(data, spec, visits, slot, times):
                least = min(least, _vehicle_time_cost_with(data, spec, visits, slot, spare))
    return rider_time_cost(data.stops, spec, visits) + least, least - unbroken


@subroutine
def has_timetable(data: ProblemData, spec: Record, visits: Records, times: Records) -> bool:
    """Return whether `timetable_cost` is finite. `times` is a spare row, as long as `visits`."""
    is_limited = min(spec.max_duration, data.stops[spec.start].max_span) < NO_LIMIT
    for right in range(*gaps_for_break(spec, visits)):
        for placing in range(count_placings(spec, visits, right)):
            slot = break_slot(data, spec, visits, right, placing)
            is_spanned = is_limited or (right > 0 and not is_empty(visits[right - 1]))
            if _find_times(data, spec, visits, slot, times) if is_spanned else slot.fits:
                return True
    return False


@inline
def _cost_with_fees(
    data: ProblemData, vehicle: int, visits: Records, is_priced: bool, spare: SpareRows
) -> float:
    spec, times, least = data.vehicles[vehicle], spare.times[: len(visits)], math.inf
    for right in range(*gaps_for_break(spec, visits)):
        for placing in range(count_placings(spec, visits, right)):
            slot = break_slot(data, spec, visits, right, placing)
            if not _find_times(data, spec, visits, slot, times):
                continue
            cost = _fees(data, vehicle, times)
            if is_priced and cost < least:
                pull_latest(data.stops, times, len(times) - 2, 0)
                cost += rider_time_cost(data.stops, spec, times)
                cost += _vehicle_time_cost_with(data, spec, visits, slot, spare)
            elif cost == 0:
                return 0.0
            least = min(least, cost)
    return least


@inline
def _vehicle_time_cost_with(
    data: ProblemData, spec: Record, visits: Records, slot: BreakSlot, spare: SpareRows
) -> float:
    """Return the cost of the vehicle's time, once `spare.times` has the break in this slot."""
    times, right, cost = spare.times[: len(visits)], slot.right, 0.0
    if 0 < right < len(visits):
        left, after = times[right - 1], times[right]
        cost += distance_cost(spec, left.distance - visits[right - 1].distance)
        cost -= max_break_saving(spec)
        # A wait between the break and the visit at its place cannot be spent at the base.
        if slot.placing == AFTER and data.arcs[left.place, spec.base].duration:
            left.earliest = max(left.earliest, spec.break_opens - visits[right - 1].service)
        elif slot.placing == BEFORE and not is_at_base(data.arcs, spec, int64(after.place)):
            after.latest = min(after.latest, spec.break_closes)
    return cost + vehicle_time_cost(data.stops, data.arcs, spec, times, spare.tours)


@inline
def has_work(data: ProblemData, visits: Records) -> bool:
    """Return whether a whole route has any job other than an outage."""
    return last_work(data, visits) > 0


@inline
def last_work(data: ProblemData, visits: Records) -> int:
    """Return the last position of a whole route with a job other than an outage, or else 0."""
    return _skip_outages(data, visits, len(visits) - 2, -1)


@inline
def _skip_outages(data: ProblemData, visits: Records, position: int, step: int) -> int:
    """Move by `step` to the first visit that is not an outage, which may be a depot."""
    last = len(visits) - 1
    while 0 < position < last and data.jobs[job_of(visits[position].stop)].occupancy == OUTAGE:
        position += step
    return position


@subroutine
def _find_times(
    data: ProblemData, spec: Record, visits: Records, slot: BreakSlot, times: Records
) -> bool:
    """Write in `times` the visits with the break in a slot, and return whether they are valid."""
    if not slot.fits:
        return False
    for position in range(len(visits)):
        times[position] = visits[position]
    put_break(spec, slot, times)
    last, left = len(times) - 1, min(slot.right, len(times) - 1) - 1
    if push_earliest(data.stops, times, max(slot.right, 1), slot.right, last) != VALID:
        return False
    pull_latest(data.stops, times, left, left)
    return _keep_duration(data, spec, times)


@inline
def _keep_duration(data: ProblemData, spec: Record, times: Records) -> bool:
    """Put off a route's start until it keeps its duration too, and return whether it can."""
    if spec.max_duration == NO_LIMIT:
        return True
    last, finish = len(times) - 1, last_work(data, times)
    leaving = times[_skip_outages(data, times, 1, 1) - 1]
    # After an outage, the vehicle still has to drive to an end that is not its base.
    back = times[finish + 1 if spec.ends_at_base or finish == 0 else last]
    while back.earliest - leaving.earliest > spec.max_duration:
        leaving.earliest = back.earliest - spec.max_duration
        if leaving.earliest > leaving.latest:
            return False
        if push_earliest(data.stops, times, 1, last, last) != VALID:
            return False
    return True


@inline
def _fees(data: ProblemData, vehicle: int, visits: Records) -> float:
    """Return the fees if each visit is made as soon as it can be once its soft window opens.

    A pickup is put off, though, rather than leave its riders parked. Each visit's times are
    narrowed to those that add no further fee, so that its waiting can be priced.
    """
    for position in range(len(visits) - 2, 0, -1):
        visit, after = visits[position], visits[position + 1]
        if riders(int64(visit.load)):
            wanted = max(after.earliest, min(data.soft_windows[after.stop].opens, after.latest))
            visit.earliest = max(visit.earliest, min(wanted - visit.time_to_next, visit.latest))
    time, fees = 0, 0.0
    for visit in visits:
        window = data.soft_windows[visit.stop]
        time = max(time, visit.earliest, min(window.opens, visit.latest))
        miss = max(time - window.closes, window.opens - time)
        if miss > 0:
            fees += window.fee + window.rate * miss
        if window.reassignment_fee and data.jobs[job_of(visit.stop)].assigned_vehicle != vehicle:
            fees += window.reassignment_fee
        visit.earliest, visit.latest = time, min(visit.latest, max(window.closes, time))
        time += visit.time_to_next
    return fees
