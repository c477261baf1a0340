"""These functions price a route's time: the vehicle's time out, and its riders' time aboard.

The order of the stops fixes the driving. Only the waiting depends on the timetable, and one
timetable has the least of it for both the riders and the vehicle, so the two are found apart:

- Riders wait only where their trip, from empty to empty, cannot be driven without a pause.
- The vehicle waits within each *tour*, from the base and back. A tour begins as late as it can and
  ends as early as it can, and a shortest path chooses where the tours part.
"""

import math
from typing import NamedTuple

from dispatch.optimizer.compiling import float64, inline, int64, subroutine, unlikely
from dispatch.optimizer.kernel.arrays import Record, Records, record_type
from dispatch.optimizer.kernel.rules import ALONE, distance_cost, riders

# A tour could begin here after waiting has cost `cost`, and leave late enough to absorb `wait`.
TOUR_START = record_type(cost="f8", wait="i8")


class Gap(NamedTuple):
    """A gap is the way from one visit's place to the next, with `load` aboard.

    It takes at least `time`, which is the service at the first place and then the `drive`.
    """

    here: int
    there: int
    load: int
    time: int
    drive: int
    distance: float


@inline
def gap_after(visit: Record, following: Record) -> Gap:
    """Return the gap between two linked visits."""
    here, there, time = int64(visit.place), int64(following.place), int64(visit.time_to_next)
    return Gap(here, there, int64(visit.load), time, time - visit.service, float64(visit.distance))


@inline
def gap_between(one: Record, other: Record, load: int, arc: Record) -> Gap:
    """Return the gap between two stops or visits that an arc would join."""
    here, there, drive = int64(one.place), int64(other.place), int64(arc.duration)
    return Gap(here, there, int64(load), one.service + drive, drive, float64(arc.distance))


@inline
def base_detour_cost(arcs: Records, spec: Record, gap: Gap) -> float:
    """Return what it adds to a gap's cost to wait at the base, or infinity if the vehicle cannot.

    A vehicle that must stand at a place, for a party or an outage, can only if that is its base.
    A wait that costs more than this is always long enough for the detour.
    """
    if gap.load == 0:
        home, out = arcs[gap.here, spec.base], arcs[spec.base, gap.there]
        further = max(float64(home.distance) + out.distance - gap.distance, 0.0)
        longer = max(home.duration + out.duration - gap.drive, 0)
        return float(distance_cost(spec, further) + spec.time_cost * longer)
    return 0.0 if gap.load == ALONE and is_at_base(arcs, spec, gap.there) else math.inf


@inline
def is_at_base(arcs: Records, spec: Record, place: int) -> bool:
    """Return whether a place is entered at the vehicle's base.

    It goes by distance, as the time to a party that is waited for includes its getting off.
    """
    return bool(arcs[spec.base, place].distance == 0)


@inline
def max_break_saving(spec: Record) -> float:
    """Return what the break saves if all of it takes the place of waiting, as it is not paid."""
    return float(spec.time_cost * spec.break_length)


@subroutine
def rider_time_cost(stops: Records, spec: Record, visits: Records) -> float:
    """Return the least cost of a valid route's riders' time, beyond that of their direct rides."""
    total, unparked = int64(0), int64(0)
    for position in range(1, len(visits)):
        before, visit = visits[position - 1], visits[position]
        aboard = riders(int64(before.load))
        total += aboard * before.time_to_next - stops[visit.stop].direct_time
        unparked = unparked + before.time_to_next if aboard else int64(visit.latest)
        if unlikely(unparked < visit.earliest):
            total += _parked_time(visits, position, unparked)
        unparked = min(max(unparked, visit.earliest), visit.latest)
    return float(spec.rider_cost * total)


@subroutine
def vehicle_time_cost(
    stops: Records, arcs: Records, spec: Record, visits: Records, tours: Records
) -> float:
    """Return the least cost of a valid route's time out, with its detours to the base.

    `tours` is a spare row of `TOUR_START`. Throughout, `waited` is the least waiting that the
    visits so far need, counted from time zero, and `cost` is the least that it can cost.
    """
    driving, waited, cost, starts = int64(0), int64(stops[visits[0].stop].opens), 0.0, 0
    for position in range(1, len(visits)):
        visit = visits[position]
        gap = gap_after(visits[position - 1], visit)
        driving += gap.time
        if riders(gap.load) == 0:
            tours[starts].cost = cost + base_detour_cost(arcs, spec, gap)
            tours[starts].wait = visit.latest - driving
            starts += 1
        wait = visit.earliest - driving
        if wait > waited:
            cost += spec.time_cost * (wait - waited)
            for index in range(starts - 1, -1, -1):
                tour = tours[index]
                if tour.wait <= waited:
                    break  # `cost` already accounts for this tour and the earlier ones
                cost = min(cost, tour.cost + spec.time_cost * max(wait - tour.wait, 0))
            waited = wait
    return float(spec.time_cost * driving + cost)


@inline
def _parked_time(visits: Records, position: int, arrival: int) -> int:
    """Return the riders' time spent parked, if a visit that is reached at `arrival` must be later.

    Each part of the delay goes into the emptiest of the earlier gaps that the windows leave open.
    """
    total = int64(0)
    while arrival < visits[position].earliest:
        delay, fewest, time = visits[position].earliest - arrival, int64(ALONE), arrival
        for earlier in range(position - 1, -1, -1):
            fewest = min(fewest, riders(visits[earlier].load))
            time -= visits[earlier].time_to_next
            if time >= visits[earlier].latest:
                break
            delay = min(delay, visits[earlier].latest - time)
        total, arrival = total + delay * fewest, arrival + delay
    return total
