"""A driver's break goes in one of the gaps of a route, where it has up to three slots.

A gap is known by the position `right` of the visit that follows it. The gaps before the start and
after the end are off duty. A vehicle without a break has one slot, before its start, which is free.
"""

import math
from typing import NamedTuple

from dispatch.optimizer.compiling import float64, inline, int64, subroutine, unlikely
from dispatch.optimizer.kernel.arrays import Record, Records
from dispatch.optimizer.kernel.data import OUTAGE, STANDS, ProblemData, job_of
from dispatch.optimizer.kernel.limits import driven
from dispatch.optimizer.kernel.rules import is_empty, riders
from dispatch.optimizer.problem import NO_LIMIT

# It is taken after the last visit, at its place; or at the base; or before the next, at its place.
AFTER, AT_BASE, BEFORE, _PLACINGS = range(4)


class BreakSlot(NamedTuple):
    """A slot is one way to take the break in the gap before the position `right`.

    Attributes:
        fits: Whether the visits on both sides leave time for it. In an empty gap that is enough,
            unless the route's duration is limited.
        left_latest, right_earliest: The bounds that it puts on the times of those visits.
        time, distance: From the one to the other, with the break.
    """

    right: int
    placing: int
    fits: bool
    left_latest: int
    right_earliest: int
    time: int
    distance: float


@inline
def gaps_for_break(spec: Record, visits: Records) -> tuple[int, int]:
    """Return the start and the stop of the range of gaps that reach into the break's window."""
    if not spec.break_length:
        return 0, 1
    start = 0
    while start < len(visits) and visits[start].latest < spec.break_opens + spec.break_length:
        start += 1
    stop = start
    while stop < len(visits) and visits[stop].earliest + spec.break_length <= spec.break_closes:
        stop += 1
    return start, stop + 1


@inline
def count_placings(spec: Record, visits: Records, right: int) -> int:
    """Return how many slots of a gap are worth trying: none if it is too short, or has riders."""
    if right == 0 or right == len(visits):
        return 1
    left = visits[right - 1]
    slack = visits[right].latest - left.earliest - left.time_to_next
    return _PLACINGS * bool((slack >= spec.break_length) & (riders(left.load) == 0))


@subroutine
def break_slot(
    data: ProblemData, spec: Record, visits: Records, right: int, placing: int
) -> BreakSlot:
    """Return one slot of a whole route. The break begins `lead` after the visit on its left."""
    exists, lead, gap, distance = True, int64(0), int64(0), float64(0)
    if 0 < right < len(visits):
        exists, lead, gap, distance = _way_through(data, spec, visits, right, placing)
    time, left_latest = gap + spec.break_length, spec.break_closes - spec.break_length - lead
    right_earliest = spec.break_opens + time - lead if spec.break_length else 0
    if right > 0:
        exists &= visits[right - 1].earliest <= left_latest
        right_earliest = max(right_earliest, visits[right - 1].earliest + time)
    fits = exists and (right == len(visits) or right_earliest <= visits[right].latest)
    return BreakSlot(right, placing, fits, left_latest, right_earliest, time, distance)


@inline
def put_break(spec: Record, slot: BreakSlot, times: Records) -> None:
    """Put the break in a copy of a route's visits, where it counts as service before its gap."""
    if slot.right > 0:
        left = times[slot.right - 1]
        left.latest = min(left.latest, slot.left_latest)
        left.time_to_next, left.distance = slot.time, slot.distance
        left.service += spec.break_length
    if slot.right < len(times):
        times[slot.right].earliest = max(times[slot.right].earliest, slot.right_earliest)


@inline
def _way_through(
    data: ProblemData, spec: Record, visits: Records, right: int, placing: int
) -> tuple[bool, int, int, float]:
    """Describe a slot between two visits, without the break's own time.

    Return whether it exists, the time to the break, and the time and distance to the next visit.
    """
    left, distance = visits[right - 1], float64(visits[right - 1].distance)
    service, gap = int64(left.service), int64(left.time_to_next)
    if unlikely(not is_empty(left)):
        stands = data.jobs[job_of(left.stop)].occupancy >= STANDS
        return stands and placing == BEFORE, gap, gap, distance
    leaves_work = right == len(visits) - 1 or (
        data.jobs[job_of(visits[right].stop)].occupancy == OUTAGE
    )
    if placing != AT_BASE:
        if leaves_work == (placing == AFTER):
            gap = service + _moved_drive(spec, gap - service)
        return True, service if placing == AFTER else gap, gap, distance
    home, out = data.arcs[left.place, spec.base], data.arcs[spec.base, visits[right].place]
    # If either drive takes no time, another slot is at the base already.
    exists = spec.time_cost != 0 and home.duration > 0 and out.duration > 0
    by_base = float64(home.distance) + out.distance
    if exists and unlikely(spec.max_distance < math.inf):
        exists = driven(visits) - distance + by_base <= spec.max_distance
    onward = _moved_drive(spec, out.duration) if leaves_work else int64(out.duration)
    return exists, service + home.duration, max(service + home.duration + onward, gap), by_base


@inline
def _moved_drive(spec: Record, duration: int) -> int:
    """Return the duration of a drive that the break moves to another time of day."""
    return min((int64(duration) * spec.drive_percent + 99) // 100, NO_LIMIT)
