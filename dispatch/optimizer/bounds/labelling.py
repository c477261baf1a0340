"""Labelling extends the beginnings of routes stop by stop, in order of time, for one vehicle.

A route's cost is never overstated. Each party and the vehicle wait only as long as they each must,
and a break may be taken anywhere along an empty drive.
"""

import math
from typing import NamedTuple

from dispatch.optimizer.bounds.labels import (
    NONE,
    SET_DOWN,
    LabelStore,
    can_fetch,
    find_ride,
    keep_unless_dominated,
    latest_dropoff,
    next_label,
    parking_cost,
    rides_of,
)
from dispatch.optimizer.compiling import boolean, float64, inline, int64, kernel, subroutine
from dispatch.optimizer.kernel.arrays import Floats, Ints, Mask, Record
from dispatch.optimizer.kernel.data import (
    STANDS,
    ProblemData,
    dropoff_of,
    is_dropoff,
    job_of,
    pickup_of,
)
from dispatch.optimizer.kernel.rules import (
    distance_cost,
    fits,
    is_overloaded,
    riders,
    room_taken,
    route_cost,
)
from dispatch.optimizer.kernel.time_cost import Gap, base_detour_cost

FINISHED, PAUSED, FULL = range(3)


class PricingProblem(NamedTuple):
    """A pricing problem asks for one vehicle's route of least cost, less the duals of its jobs.

    Attributes:
        allowed: Whether the vehicle may serve each job.
        bits: Each job's bit in a label's `tracked`, or zero.
        together, apart: The bits of each pair of jobs that must share a route, or must not.
        most_aboard: A heuristic run has at most so many jobs aboard at once.
    """

    vehicle: int
    duals: Floats
    allowed: Mask
    bits: Ints
    together: Ints
    apart: Ints
    most_aboard: int
    is_exact: bool


@kernel
def extend_labels(data: ProblemData, store: LabelStore, task: PricingProblem, count: int) -> int:
    """Extend up to so many labels. Return `FINISHED`, `PAUSED`, or `FULL` if the store is."""
    spec, counts, jobs = data.vehicles[task.vehicle], store.counts[0], len(data.jobs)
    if counts.labels == 0:
        _begin(data, store, task)
    for _ in range(count):
        index = next_label(store)
        if index == NONE:
            return FINISHED
        label, most_drafts = store.labels[index], 4 * jobs + 1
        rides_needed = most_drafts * (label.ride_count + 1)
        if counts.labels + most_drafts > len(store.labels):
            return FULL
        if counts.rides + rides_needed > len(store.rides):
            return FULL
        first, end = rides_of(store, label)
        due, share_group = int64(store.rides[first].deadline), int64(-1)
        for ride in store.rides[first + 1 : end]:
            if ride.deadline != SET_DOWN:
                due, share_group = min(due, ride.deadline), data.jobs[ride.job].share_group
                _go_to(data, store, task, index, int64(dropoff_of(ride.job)))
        if label.aboard_count == 0:
            label.finished_cost = _finished_cost(data, task, label)
        for job in range(jobs if label.aboard_count < task.most_aboard else 0):
            pickup = data.stops[pickup_of(job)]
            if (
                (task.allowed[job] & (pickup.opens <= due) & (label.ready <= pickup.closes))
                and (label.load == 0 or data.jobs[job].share_group == share_group)
                and fits(spec.seats, label.load, pickup.boarding)
                and not is_overloaded(label.room - room_taken(spec, data.jobs[job]))
                and can_fetch(data, label, job)
                and find_ride(store, label, job) == NONE
                and not _joins_pair(task.apart, label.tracked, task.bits[job])
            ):
                _go_to(data, store, task, index, pickup_of(job))
    return PAUSED


@inline
def _begin(data: ProblemData, store: LabelStore, task: PricingProblem) -> None:
    """Queue the labels at the vehicle's start: one before its break, and one after it."""
    spec = data.vehicles[task.vehicle]
    start = data.stops[spec.start]
    for has_rested in range(0 if spec.break_length else 1, 2):
        label, day = store.labels[store.counts[0].labels], store.rides[store.counts[0].rides]
        label.ready = max(start.opens, (spec.break_opens + spec.break_length) * has_rested)
        label.cost, label.finished_cost, label.distance = route_cost(spec, 0.0), math.inf, 0.0
        label.parent, label.stop, label.place = NONE, spec.start, start.place
        label.unwaited, label.has_rested, label.room = start.closes, has_rested, spec.room
        label.load = label.aboard_count = label.tracked = label.key = 0
        label.first_ride, label.ride_count = store.counts[0].rides, 1
        day.job, day.deadline, day.allowance = job_of(spec.start), start.closes, start.max_span
        day.unparked = start.closes
        if label.ready <= start.closes:
            keep_unless_dominated(data, store, spec, task.is_exact)


@inline
def _finished_cost(data: ProblemData, task: PricingProblem, label: Record) -> float:
    """Return the cost of an empty label with the drive to its end, which it can make in time."""
    spec = data.vehicles[task.vehicle]
    arc = data.arcs[label.place, data.stops[spec.start + 1].place]
    if label.parent == NONE or label.distance + arc.distance > spec.max_distance:
        return math.inf
    for pair in task.together:
        if label.tracked & pair not in (0, pair):
            return math.inf
    return float(label.cost + distance_cost(spec, arc.distance) + spec.time_cost * arc.duration)


@inline
def _joins_pair(pairs: Ints, tracked: int, bit: int) -> bool:
    """Return whether a job's bit would complete one of the pairs."""
    for pair in pairs:  # noqa: SIM110 (a kernel cannot run a generator)
        if (tracked | bit) & pair == pair:
            return True
    return False


@subroutine
def _go_to(
    data: ProblemData, store: LabelStore, task: PricingProblem, parent: int, stop: int
) -> None:
    """Extend a label to a stop in every way: with the break or not, and by the base or not."""
    spec, label, target = data.vehicles[task.vehicle], store.labels[parent], data.stops[stop]
    arc = data.arcs[label.place, target.place]
    is_free = label.load == 0 or data.jobs[job_of(stop)].occupancy == STANDS
    by_base = math.inf
    if is_free and spec.time_cost and label.unwaited + arc.duration < target.closes:
        ends, drive = (int64(label.place), int64(target.place)), int64(arc.duration)
        gap = Gap(*ends, int64(label.load), drive, drive, float64(arc.distance))
        by_base = base_detour_cost(data.arcs, spec, gap)
    for rests in range(2 if is_free and not label.has_rested else 1):
        for waits_at_base in range(2 if by_base < math.inf else 1):
            if _draft(data, store, task, parent, stop, boolean(rests), boolean(waits_at_base)):
                store.labels[store.counts[0].labels].cost += by_base if waits_at_base else 0.0
                keep_unless_dominated(data, store, spec, task.is_exact)


@inline
def _draft(
    data: ProblemData,
    store: LabelStore,
    task: PricingProblem,
    parent: int,
    stop: int,
    rests: bool,
    waits_free: bool,
) -> bool:
    """Draft the label after one more stop, and return whether it could still be completed."""
    spec, old = data.vehicles[task.vehicle], store.labels[parent]
    job, target, new = job_of(stop), data.stops[stop], store.labels[store.counts[0].labels]
    arc = data.arcs[old.place, target.place]
    gap, closes = int64(arc.duration + spec.break_length * rests), int64(target.closes)
    start = max(old.ready + gap, target.opens, (spec.break_opens + spec.break_length) * rests)
    if is_dropoff(stop):
        closes = min(closes, store.rides[find_ride(store, old, job)].deadline)
    new.ready, new.has_rested = start + target.service, old.has_rested or rests
    if start > closes or not (new.has_rested or new.ready + spec.break_length <= spec.break_closes):
        return False

    unwaited, sign = closes if waits_free else old.unwaited + gap, -1 if is_dropoff(stop) else 1
    new.unwaited = min(max(unwaited, start), closes) + target.service
    new.parent, new.stop, new.place, new.key = parent, stop, target.place, old.key ^ store.keys[job]
    new.load, new.aboard_count = old.load + target.boarding, old.aboard_count + sign
    new.room = old.room - sign * room_taken(spec, data.jobs[job])
    new.tracked, new.finished_cost = old.tracked | task.bits[job], math.inf
    new.distance = old.distance + arc.distance if spec.max_distance < math.inf else 0.0
    rider_time = riders(old.load) * arc.duration + riders(new.load) * target.service
    new.cost = old.cost + distance_cost(spec, arc.distance) - task.duals[job] * (sign > 0)
    new.cost += spec.time_cost * (arc.duration + max(start - unwaited, 0) + target.service)
    new.cost += spec.rider_cost * (rider_time - target.direct_time)
    _draft_rides(data, store, spec, gap, closes + target.service)
    return bool(new.distance <= spec.max_distance) and _can_finish(data, store, new)


@inline
def _draft_rides(data: ProblemData, store: LabelStore, spec: Record, gap: int, latest: int) -> None:
    """Write the draft's rides, and add the cost of the time that they spend parked.

    The vehicle took at least `gap` to reach the draft's stop, and leaves it by `latest`.
    """
    new = store.labels[store.counts[0].labels]
    stop, end = data.stops[new.stop], store.counts[0].rides
    new.first_ride = end
    for index in range(*rides_of(store, store.labels[new.parent])):
        store.rides[end] = store.rides[index]
        ride = store.rides[end]
        if ride.deadline == SET_DOWN or ride.job == job_of(new.stop):
            ride.deadline = SET_DOWN
            end += can_fetch(data, new, int64(ride.job))
        else:
            ride.allowance -= gap + stop.service
            ride.deadline = latest_dropoff(ride, latest)
            ride.unparked += gap + stop.service
            new.cost += parking_cost(data, spec, ride, int64(new.ready))
            ride.unparked = min(max(ride.unparked, new.ready), latest)
            end += 1
    if not is_dropoff(new.stop):
        ride = store.rides[end]
        ride.job, ride.allowance = job_of(new.stop), stop.max_span - stop.service
        ride.deadline = min(data.stops[new.stop + 1].closes, latest + ride.allowance)
        ride.unparked = latest
        end += 1
    new.ride_count = end - new.first_ride


@inline
def _can_finish(data: ProblemData, store: LabelStore, new: Record) -> bool:
    """Return whether each ride aboard, and each two of them, could still be set down in time."""
    for one in range(*rides_of(store, new)):
        for other in range(new.first_ride, one + 1):
            first, second = store.rides[one], store.rides[other]
            if min(first.deadline, second.deadline) != SET_DOWN and not (
                _can_set_down(data, new, first, second) or _can_set_down(data, new, second, first)
            ):
                return False
    return True


@inline
def _can_set_down(data: ProblemData, label: Record, first: Record, second: Record) -> bool:
    """Return whether two rides, or one given twice, can be set down next in this order."""
    one, other = data.stops[dropoff_of(first.job)], data.stops[dropoff_of(second.job)]
    time = label.ready + data.arcs[label.place, one.place].duration
    if time > latest_dropoff(first, label.ready):
        return False
    time += one.service + data.arcs[one.place, other.place].duration
    return bool(first.job == second.job or time <= latest_dropoff(second, label.ready))
