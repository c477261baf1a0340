"""A label is the beginning of a route. Pricing keeps only those that no other dominates.

Ride limits are exact, as in Gschwind and Irnich (2015): each ride aboard has a `deadline` and an
`allowance`, and leaving at the time `t` it must be set down by `min(deadline, t + allowance)`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import inline, int64, subroutine
from dispatch.optimizer.kernel.arrays import Record, Records, record_type
from dispatch.optimizer.kernel.data import ProblemData, pickup_of
from dispatch.optimizer.kernel.rules import riders
from dispatch.optimizer.tuning import BOUNDING

NONE = -1  # in place of a label's index
SET_DOWN = -1  # in place of a deadline

LABEL = record_type(
    cost="f8",  # reduced by the duals of the jobs picked up
    finished_cost="f8",  # with the drive to the end, or infinity if the route cannot end here
    distance="f8",  # counted only if the vehicle's range is limited
    room="i8",
    tracked="i8",  # a bit for each job served that a branching decision names
    key="i8",  # a hash of the jobs aboard
    parent="i4",
    stop="i4",
    place="i4",
    ready="i4",  # the earliest time of leaving
    unwaited="i4",  # the latest time of leaving that needs no more paid waiting
    load="i4",
    first_ride="i4",
    ride_count="i2",
    aboard_count="i2",
    next_in_bucket="i4",
    next_in_queue="i4",
    has_rested="?",
    is_dominated="?",
)
# A label's first ride is the vehicle's own day. The others are the jobs aboard, and those set down
# so lately that they could be picked up again.
RIDE = record_type(
    job="i4",
    deadline="i4",
    allowance="i4",
    unparked="i4",  # the latest time of leaving that keeps its riders waiting no longer
)
_QUEUE = record_type(first="i4", last="i4")
_COUNTS = record_type(labels="i8", rides="i8", time="i8")


class LabelStore(NamedTuple):
    """The store holds the labels of one pricing run. A new one is drafted in the first free slot.

    Attributes:
        buckets: A hash table of the labels with the same place and the same jobs aboard.
        queues: The labels still to be extended, by their `ready` time.
        keys: A random number for each job, and then for each place.
        counts: One record: the slots in use, and the time of the queue that is being emptied.
    """

    labels: Records
    rides: Records
    buckets: NDArray[np.int32]
    queues: Records
    keys: NDArray[np.int64]
    counts: Records


def new_store(data: ProblemData) -> LabelStore:
    """Allocate a store, whose pages are touched only as they are filled."""
    jobs, size = len(data.jobs), BOUNDING.max_labels
    horizon = (data.stops["closes"] + data.stops["service"]).max()
    return LabelStore(
        labels=np.empty(size, LABEL),
        rides=np.empty(size * BOUNDING.rides_per_label, RIDE),
        buckets=np.empty(BOUNDING.buckets, np.int32),
        queues=np.empty(horizon + 1, _QUEUE),
        keys=np.random.default_rng(0).integers(2**62, size=jobs + len(data.arcs)),
        counts=np.zeros(1, _COUNTS),
    )


def clear_store(store: LabelStore) -> None:
    """Forget every label."""
    store.buckets[:], store.queues["first"], store.counts[:] = NONE, NONE, 0


@inline
def rides_of(store: LabelStore, label: Record) -> tuple[int, int]:
    """Return the start and the stop of the range of a label's rides."""
    return int64(label.first_ride), int64(label.first_ride + label.ride_count)


@subroutine
def keep_unless_dominated(
    data: ProblemData, store: LabelStore, spec: Record, is_exact: bool
) -> None:
    """Queue the draft, and drop the labels that it dominates, unless it is dominated itself.

    Its rivals have the same jobs aboard, or one fewer. With the triangle inequality, a route loses
    nothing by skipping a drop-off.
    """
    counts = store.counts[0]
    draft = store.labels[counts.labels]
    key = draft.key ^ store.keys[len(data.jobs) + draft.place]
    first, end = rides_of(store, draft)
    for index in range(first, end):
        ride = store.rides[index]
        if ride.deadline != SET_DOWN:
            without = store.keys[ride.job] if index > first else 0
            rival = store.buckets[(key ^ without) & (len(store.buckets) - 1)]
            while rival != NONE:
                if _dominates(data, store, store.labels[rival], draft, spec, is_exact):
                    return
                rival = store.labels[rival].next_in_bucket

    bucket, last = key & (len(store.buckets) - 1), draft
    rival, store.buckets[bucket] = store.buckets[bucket], counts.labels
    while rival != NONE:
        other = store.labels[rival]
        other.is_dominated = _dominates(data, store, draft, other, spec, is_exact)
        if not other.is_dominated:
            last.next_in_bucket, last = rival, other
        rival = other.next_in_bucket
    last.next_in_bucket = NONE
    _enqueue(store, draft)


@inline
def next_label(store: LabelStore) -> int:
    """Take the label that is ready first off its queue, and return its index, or `NONE`."""
    counts = store.counts[0]
    while counts.time < len(store.queues):
        queue = store.queues[counts.time]
        index = int64(queue.first)
        if index == NONE:
            counts.time += 1
            continue
        queue.first = store.labels[index].next_in_queue
        if not store.labels[index].is_dominated:
            return index
    return NONE


@inline
def find_ride(store: LabelStore, label: Record, job: int) -> int:
    """Return the index of a job among a label's rides, or `NONE`."""
    for index in range(*rides_of(store, label)):
        if store.rides[index].job == job:
            return index
    return NONE


@inline
def can_fetch(data: ProblemData, label: Record, job: int) -> bool:
    """Return whether the vehicle could still reach a job's pickup in time."""
    pickup = data.stops[pickup_of(job)]
    return bool(label.ready + data.arcs[label.place, pickup.place].duration <= pickup.closes)


@inline
def latest_dropoff(ride: Record, ready: int) -> int:
    """Return when a ride must be set down, if the vehicle leaves at the time `ready`."""
    return min(int64(ride.deadline), int64(ready) + ride.allowance)


@inline
def parking_cost(data: ProblemData, spec: Record, ride: Record, ready: int) -> float:
    """Return the cost of a ride's further time parked, if the vehicle leaves only at `ready`."""
    aboard = riders(data.stops[pickup_of(ride.job)].boarding)
    return float(spec.rider_cost * (aboard * max(ready - ride.unparked, 0)))


@inline
def _enqueue(store: LabelStore, draft: Record) -> None:
    counts, queue = store.counts[0], store.queues[draft.ready]
    if queue.first == NONE:
        queue.first = counts.labels
    else:
        store.labels[queue.last].next_in_queue = counts.labels
    queue.last, draft.next_in_queue, draft.is_dominated = counts.labels, NONE, False
    counts.labels += 1
    counts.rides += draft.ride_count


@inline
def _dominates(
    data: ProblemData,
    store: LabelStore,
    one: Record,
    other: Record,
    spec: Record,
    is_exact: bool,
) -> bool:
    """Return whether every way on from the other label is open to this one, for no more.

    Unless `is_exact`, the rides' limits and the jobs already set down are not compared.
    """
    cost = one.cost + spec.time_cost * max(other.unwaited - one.unwaited, 0)
    if not (
        (one.ready <= other.ready)
        & (cost <= other.cost)
        & (one.distance <= other.distance)
        & (one.place == other.place)
        & (one.has_rested == other.has_rested)
        & (one.tracked == other.tracked)
        & (one.parent != NONE)  # which cannot end its route yet, as the other may
    ):
        return False
    for index in range(*rides_of(store, one)):
        ride = store.rides[index]
        match = find_ride(store, other, int64(ride.job))
        if ride.deadline == SET_DOWN:
            if is_exact and match == NONE and can_fetch(data, other, int64(ride.job)):
                return False
            continue
        if match == NONE or store.rides[match].deadline == SET_DOWN:
            return False
        theirs = store.rides[match]
        cost += parking_cost(data, spec, ride, int64(theirs.unparked))
        if is_exact and (
            ride.deadline < theirs.deadline
            or latest_dropoff(ride, other.ready) < latest_dropoff(theirs, other.ready)
        ):
            return False
    return bool(cost <= other.cost or not is_exact)
