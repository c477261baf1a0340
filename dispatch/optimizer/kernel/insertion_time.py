"""These functions price the time of an insertion: by a bound, by an estimate, and exactly.

The job's stops go after the positions `first` and `second` of the route as it stands.
"""

import math

from dispatch.optimizer.compiling import inline, int64, subroutine, unlikely
from dispatch.optimizer.kernel.arrays import Record, Records
from dispatch.optimizer.kernel.data import ProblemData, dropoff_of, pickup_of
from dispatch.optimizer.kernel.route import splice
from dispatch.optimizer.kernel.rules import distance_cost, is_empty, riders
from dispatch.optimizer.kernel.solution import Solution
from dispatch.optimizer.kernel.time_bounds import pull_latest
from dispatch.optimizer.kernel.time_cost import gap_between, max_break_saving
from dispatch.optimizer.kernel.time_labels import HEAD, TAIL, extend, join, label_at
from dispatch.optimizer.kernel.timetable import has_timetable, timetable_cost


@inline
def delay_cost(spec: Record, load: int, time: int) -> float:
    """Return the cost of keeping a load aboard for so much longer."""
    return float(spec.rider_cost * (riders(int64(load)) * time))


@inline
def base_saving(arcs: Records, spec: Record, visit: Record, after: Record) -> float:
    """Return the most that a stop between two visits saves, by lying on the way to the base."""
    if not is_empty(visit):
        return 0.0
    home, out = arcs[visit.place, spec.base], arcs[spec.base, after.place]
    detour_cost = distance_cost(spec, home.distance + out.distance - visit.distance)
    longest_wait = after.latest - visit.earliest - visit.time_to_next
    return float(min(detour_cost, spec.time_cost * longest_wait))


@inline
def estimated_time_cost_with(
    data: ProblemData, solution: Solution, job: int, vehicle: int, first: int, second: int
) -> float:
    """Estimate, by its labels, the cost that a route's time would have after an insertion.

    The break is taken to cost what it did. With fees an exact price follows, so this errs low.
    """
    spec, arcs, cache = data.vehicles[vehicle], data.arcs, solution.labels
    visits = solution.visits[vehicle, : solution.routes[vehicle].size]
    pickup, dropoff = data.stops[pickup_of(job)], data.stops[dropoff_of(job)]
    before, after = visits[first], visits[second + 1]
    gap = gap_between(before, pickup, before.load, data.arcs_into[pickup.place, before.place])
    head = extend(arcs, spec, label_at(data, cache, vehicle, visits, HEAD, first), gap, pickup)
    if data.jobs[job].is_ride:
        last, load = pickup, before.load + pickup.boarding
        for visit in visits[first + 1 : second + 1]:
            stop = data.stops[visit.stop]
            gap = gap_between(last, stop, load, arcs[last.place, stop.place])
            head = extend(arcs, spec, head, gap, stop)
            last, load = stop, visit.load + pickup.boarding
        gap = gap_between(last, dropoff, load, data.arcs_into[dropoff.place, last.place])
        head = extend(arcs, spec, head, gap, dropoff)
    gap = gap_between(dropoff, after, visits[second].load, arcs[dropoff.place, after.place])
    cost = join(arcs, spec, head, gap, label_at(data, cache, vehicle, visits, TAIL, second + 1))
    if unlikely(spec.has_fees):
        return cost - max_break_saving(spec)
    return float(cost + solution.routes[vehicle].break_cost)


@subroutine
def timetable_cost_with(
    data: ProblemData,
    solution: Solution,
    job: int,
    vehicle: int,
    first: int,
    second: int,
    estimate: float,
) -> float:
    """Return the cost of time and fees after a feasible insertion, or infinity without a timetable.

    Only fees are worth pricing a whole route for. Without them, the `estimate` of its time stands.
    """
    spec, size = data.vehicles[vehicle], solution.routes[vehicle].size
    splice(data, solution.visits[vehicle], size, job, first, second, solution.trial)
    added = 1 + data.jobs[job].is_ride
    longer, times = solution.trial[: size + added], solution.spare.times[: size + added]
    pull_latest(data.stops, longer, second + added, first)
    if spec.has_fees:
        return timetable_cost(data, vehicle, longer, solution.spare)[0]
    return estimate if has_timetable(data, spec, longer, times) else math.inf
