"""A timetable settles what only a whole route shows: its break, outages and soft-window fees.

Finding one takes time in proportion to the route, so only a vehicle that `needs_timetable` does.
"""

import math
from typing import NamedTuple

from dispatch.optimizer.compiling import float64, inline, int64, subroutine
from dispatch.optimizer.kernel.arrays import Record, Records
from dispatch.optimizer.kernel.data import ProblemData, job_of
from dispatch.optimizer.kernel.rules import VALID, distance_cost, is_empty, riders
from dispatch.optimizer.kernel.time_bounds import pull_latest, push_earliest
from dispatch.optimizer.kernel.time_cost import (
    rider_time_cost,
    vehicle_time_cost,
)
from dispatch.optimizer.problem import NO_LIMIT, Occupancy

STANDS, OUTAGE = int(Occupancy.STANDS), int(Occupancy.OUTAGE)


# A break is taken before a visit or after it, at its place, or at the base before the next visit.
_BEFORE, _AFTER, _AT_BASE, _SLOTS = range(4)


class SpareRows(NamedTuple):
    """Pricing a route overwrites these rows, of visits and of `TOUR_START`."""

    times: Records
    tours: Records


@subroutine
def timetable_cost(data: ProblemData, vehicle: int, visits: Records, spare: SpareRows) -> float:
    """Return a route's least cost of time and fees, or infinity if no timetable is valid.

    `visits` is a whole route that is valid but for its break, and its duration between outages.
    Each visit has three slots for the break.
    """
    spec, times, least = data.vehicles[vehicle], spare.times[: len(visits)], math.inf
    is_priced = spec.prices_time and has_work(data, visits)
    for slot in range(_SLOTS * len(visits) if spec.break_length else 1):
        if not spec.break_length:
            _copy(visits, times)
        elif slot >= _SLOTS and visits[slot // _SLOTS - 1].earliest > spec.break_closes:
            break
        elif not _place_break(data, spec, visits, slot, times):
            continue
        if _find_times(data, spec, times):
            cost = _fees(data, vehicle, times) if spec.has_fees else 0.0
            if is_priced and cost < least:
                cost += _time_cost_in_slot(data, spec, visits, slot, spare)
            elif cost == 0:
                return 0.0
            least = min(least, cost)
    return least


@inline
def _time_cost_in_slot(
    data: ProblemData, spec: Record, visits: Records, slot: int, spare: SpareRows
) -> float:
    """Return the cost of the times that the other steps have left in `spare.times`."""
    times, last, right = spare.times[: len(visits)], len(visits) - 1, (slot + _SLOTS - 1) // _SLOTS
    if spec.has_fees:
        pull_latest(data.stops, times, last - 1, 0)
    cost = rider_time_cost(data.stops, spec, times)
    if spec.break_length and 0 < right <= last:
        left, after = times[right - 1], times[right]
        cost += distance_cost(spec, left.distance - visits[right - 1].distance)
        cost -= spec.time_cost * spec.break_length
        # A wait between the break and the visit at its place cannot be spent at the base.
        if slot % _SLOTS == _AFTER and data.arcs[left.place, spec.base].duration:
            left.earliest = max(left.earliest, spec.break_opens - visits[right - 1].service)
        elif slot % _SLOTS == _BEFORE and data.arcs[spec.base, after.place].duration:
            after.latest = min(after.latest, spec.break_closes)
    return cost + vehicle_time_cost(data.stops, data.arcs, spec, times, spare.tours)


@inline
def has_work(data: ProblemData, visits: Records) -> bool:
    """Return whether a whole route has any job other than an outage."""
    return _skip_outages(data, visits, 1, 1) < len(visits) - 1


@inline
def last_work(data: ProblemData, visits: Records) -> int:
    """Return the last position of a whole route with a job other than an outage, or else 0."""
    return _skip_outages(data, visits, len(visits) - 2, -1)


@inline
def driven(visits: Records) -> float:
    """Return the distance from the first of some linked visits to the last."""
    distance = float64(0)
    for position in range(len(visits) - 1):
        distance += visits[position].distance
    return distance


@inline
def _skip_outages(data: ProblemData, visits: Records, position: int, step: int) -> int:
    """Move by `step` to the first visit that is not an outage, which may be a depot."""
    last = len(visits) - 1
    while 0 < position < last and data.jobs[job_of(visits[position].stop)].occupancy == OUTAGE:
        position += step
    return position


@inline
def _place_break(
    data: ProblemData, spec: Record, visits: Records, slot: int, times: Records
) -> bool:
    """Copy the visits into `times` with the break in one slot, unless it plainly does not fit.

    The break falls between the positions `left` and `right`, `lead` after the first. It counts as
    service there.
    """
    last, right, placing = len(visits) - 1, (slot + _SLOTS - 1) // _SLOTS, slot % _SLOTS
    left, lead, gap, distance = right - 1, int64(0), int64(0), 0.0
    leaves_work = False
    if 0 <= left < last:
        gap, distance = int64(visits[left].time_to_next), float(visits[left].distance)
        lead, leaves_work = int64(visits[left].service), _leaves_work(data, visits, right)
        if is_empty(visits[left]) and placing == (_AFTER if leaves_work else _BEFORE):
            gap = lead + _moved_drive(spec, gap - lead)
        lead = gap if placing == _BEFORE else lead
    if placing == _AT_BASE:
        if left == last or not (spec.time_cost and is_empty(visits[left])):
            return False
        home = data.arcs[visits[left].place, spec.base]
        out = data.arcs[spec.base, visits[right].place]
        if not (home.duration and out.duration):
            return False  # another slot is at the base already
        further = float64(home.distance) + out.distance - distance
        if spec.has_limits and driven(visits) + further > spec.max_distance:
            return False
        lead += home.duration
        onward = _moved_drive(spec, out.duration) if leaves_work else int64(out.duration)
        gap, distance = max(lead + onward, gap), float(home.distance) + out.distance
    left_latest = spec.break_closes - spec.break_length - lead
    right_earliest = spec.break_opens + spec.break_length + gap - lead
    if left >= 0:
        may_rest = is_empty(visits[left]) or (
            placing == _BEFORE and data.jobs[job_of(visits[left].stop)].occupancy >= STANDS
        )
        if visits[left].earliest > left_latest or not may_rest:
            return False
        right_earliest = max(right_earliest, visits[left].earliest + gap + spec.break_length)
    if right <= last and visits[right].latest < right_earliest:
        return False

    _copy(visits, times)
    if left >= 0:
        times[left].latest = min(times[left].latest, left_latest)
        times[left].time_to_next, times[left].distance = gap + spec.break_length, distance
        times[left].service += spec.break_length
    if right <= last:
        times[right].earliest = max(times[right].earliest, right_earliest)
    return True


@inline
def _leaves_work(data: ProblemData, visits: Records, position: int) -> bool:
    """Return whether a visit after the start is the route's end, or part of an outage."""
    is_end = position == len(visits) - 1
    return is_end or data.jobs[job_of(visits[position].stop)].occupancy == OUTAGE


@inline
def _moved_drive(spec: Record, duration: int) -> int:
    """Return the duration of a drive that the break moves to another time of day."""
    return min((int64(duration) * spec.drive_percent + 99) // 100, NO_LIMIT)


@inline
def _copy(visits: Records, into: Records) -> None:
    for position in range(len(visits)):
        into[position] = visits[position]


@inline
def _find_times(data: ProblemData, spec: Record, times: Records) -> bool:
    """Narrow a route's times to those that keep its duration too, and return whether any do."""
    last = len(times) - 1
    leaving = times[_skip_outages(data, times, 1, 1) - 1]
    finish = last_work(data, times)
    # After an outage, the vehicle still has to drive to an end that is not its base.
    back = times[finish + 1 if spec.ends_at_base or finish == 0 else last]
    while push_earliest(data.stops, times, 1, last, last) == VALID:
        if back.earliest - leaving.earliest <= spec.max_duration:
            pull_latest(data.stops, times, last - 1, 0)
            return True
        leaving.earliest = back.earliest - spec.max_duration
        if leaving.earliest > leaving.latest:
            break
    return False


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
