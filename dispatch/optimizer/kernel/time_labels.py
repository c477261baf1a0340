"""Labels estimate the cost that a route's time would have after a change, without walking it all.

A visit's *head* label sums up the route as far as that visit, and its *tail* label the route from
there on, in negated time. A changed route is priced by extending a head through the new visits, and
joining it to a tail. That is only an estimate, because a label can revise only its latest choice of
whether to go back to the base.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import inline, int64, subroutine, unlikely
from dispatch.optimizer.kernel.arrays import Record, Records, padded_zeros, record_type
from dispatch.optimizer.kernel.data import ProblemData
from dispatch.optimizer.kernel.rules import riders
from dispatch.optimizer.kernel.time_cost import Gap, base_detour_cost, gap_after

HEAD, TAIL = 0, 1
# A `TimeLabel`, and a key that is its stop plus one.
_KEPT_LABEL = record_type(cost="f8", unwaited="i4", unparked="i4", to_base="f8", key="i8")


class TimeLabel(NamedTuple):
    """A label sums up a part of a route that ends at one visit.

    Attributes:
        cost: The cost of its time.
        unwaited: The latest time of the visit that needs no more waiting by the vehicle.
        unparked: The latest that needs no more waiting by its riders.
        to_base: What it would add to go back to the base before the present trip. That would raise
            `unwaited` to `unparked`.
    """

    cost: float
    unwaited: int
    unparked: int
    to_base: float


class LabelCache(NamedTuple):
    """Labels are kept for as long as the stops that they sum up stay the same.

    Attributes:
        labels: They are indexed [position from one end, vehicle, `HEAD` or `TAIL`]. So those in use
            lie together, and the pages of the rest are never touched.
        checked: How many labels from each end are known to fit the route as it now is.
    """

    labels: Records
    checked: NDArray[np.int32]


def new_cache(vehicles: int, width: int) -> LabelCache:
    """Allocate an empty cache, for routes of up to `width` visits."""
    labels = np.zeros((width + 1, vehicles, 2), _KEPT_LABEL)
    return LabelCache(labels, padded_zeros(2 * vehicles, np.int32).reshape(vehicles, 2))


def clear_cache(cache: LabelCache) -> None:
    """Forget every label, because the stops' own times or places have changed."""
    cache.labels["key"][0] = cache.checked[:] = 0


@inline
def mark_changed(cache: LabelCache, vehicle: int) -> None:
    """Have a route's labels checked before they are next used."""
    cache.checked[vehicle, HEAD] = cache.checked[vehicle, TAIL] = 0


@inline
def label_at(
    data: ProblemData, cache: LabelCache, vehicle: int, visits: Records, end: int, position: int
) -> TimeLabel:
    """Return the `HEAD` or the `TAIL` label at a position of a whole route."""
    labels = cache.labels[:, vehicle, end]
    index = position if end == HEAD else len(visits) - 1 - position
    if unlikely(index >= cache.checked[vehicle, end]):
        span = int64(cache.checked[vehicle, end]), int64(index)
        _update(data.stops, data.arcs, data.vehicles[vehicle], visits, labels, int64(end), span)
        cache.checked[vehicle, end] = index + 1
    return _unpack(labels[index])


@inline
def extend(arcs: Records, spec: Record, head: TimeLabel, gap: Gap, stop: Record) -> TimeLabel:
    """Return the head label after one more gap, which leads to a stop."""
    return _extend(arcs, spec, head, gap, _own_label(spec, stop, stop.opens), stop.closes)


@inline
def join(arcs: Records, spec: Record, head: TimeLabel, gap: Gap, tail: TimeLabel) -> float:
    """Return the time cost of a head, a gap and a tail, without any break."""
    staying = TimeLabel(tail.cost, -tail.unwaited, -tail.unparked, 0.0)
    going = TimeLabel(tail.cost + tail.to_base, -tail.unparked, -tail.unparked, 0.0)
    cost = _extend(arcs, spec, head, gap, staying, 0).cost
    return min(cost, _extend(arcs, spec, head, gap, going, 0).cost)


@subroutine
def _update(
    stops: Records,
    arcs: Records,
    spec: Record,
    visits: Records,
    labels: Records,
    end: int,
    span: tuple[int, int],
) -> None:
    """Check the labels from one end whose indices are in the span, and renew those that differ."""
    for index in range(span[0], span[1] + 1):
        position = index if end == HEAD else len(visits) - 1 - index
        kept, key = labels[index], visits[position].stop + 1
        if kept.key == key:
            continue
        stop = stops[visits[position].stop]
        opens, closes = (stop.opens, stop.closes) if end == HEAD else (-stop.closes, -stop.opens)
        label = _own_label(spec, stop, opens)
        if index:
            gap = gap_after(visits[position - 1 + end], visits[position + end])
            label = _extend(arcs, spec, _unpack(labels[index - 1]), gap, label, closes)
        kept.cost, kept.unwaited, kept.unparked, kept.to_base = label
        kept.key, labels[index + 1].key = key, 0


@inline
def _unpack(kept: Record) -> TimeLabel:
    return TimeLabel(kept.cost, int64(kept.unwaited), int64(kept.unparked), kept.to_base)


@inline
def _own_label(spec: Record, stop: Record, opens: int) -> TimeLabel:
    """Return the label of one stop. It takes off the price of a direct ride, which is free."""
    return TimeLabel(-spec.rider_cost * stop.direct_time, int64(opens), int64(opens), 0.0)


@inline
def _extend(
    arcs: Records, spec: Record, label: TimeLabel, gap: Gap, ahead: TimeLabel, closes: int
) -> TimeLabel:
    """Return the label after a gap. Coming before the times in `ahead` means a wait."""
    aboard, early, late = riders(gap.load), label.unwaited + gap.time, label.unparked + gap.time
    unparked = max(late, ahead.unparked)
    cost = spec.time_cost * gap.time + spec.rider_cost * (aboard * (unparked - label.unparked))
    # The wait costs the least of three: as things are, by the base earlier, or by the base now.
    wait = spec.time_cost * max(ahead.unwaited - early, 0)
    by_base = label.to_base + spec.time_cost * max(ahead.unwaited - late, 0)
    unwaited, wait = max(late if by_base <= wait else early, ahead.unwaited), min(wait, by_base)
    if aboard == 0:
        unparked, by_base = int64(closes), base_detour_cost(arcs, spec, gap)
        unwaited, wait = unparked if by_base <= wait else unwaited, min(wait, by_base)
    cost += label.cost + wait + ahead.cost
    return TimeLabel(cost, min(unwaited, closes), min(unparked, closes), by_base - wait)
