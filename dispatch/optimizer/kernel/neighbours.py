"""Neighbour lists keep a search step's work the same however large the problem is."""

from typing import NamedTuple

import numpy as np

from dispatch.optimizer.compiling import float64, inline, int64, kernel
from dispatch.optimizer.kernel.arrays import Floats, Ints, Mask, Record, Records, record_type
from dispatch.optimizer.kernel.data import OUTAGE, ProblemData, dropoff_of, other_stop, pickup_of
from dispatch.optimizer.kernel.groups import whole_groups
from dispatch.optimizer.kernel.rules import route_cost
from dispatch.optimizer.tuning import KERNEL

_NEIGHBOUR = record_type(cost="f4", index="i4")


class Neighbours(NamedTuple):
    """Each list here is a row of (cost, index), cheapest first, padded with infinite costs.

    Attributes:
        stops: For each job's stop: itself, then the stops nearest in place and time.
        kinds: For each job: the kinds of vehicle that can serve it alone, with the cost of that.
        max_solo_cost: For each job: the highest such cost, listed or not.
        speed: The mean speed, which turns a time into a distance where the two are added.
    """

    stops: Records
    kinds: Records
    max_solo_cost: Floats
    speed: float


def find_neighbours(data: ProblemData) -> Neighbours:
    """Build a problem's neighbour lists."""
    jobs = len(data.jobs)
    ids = stops_of_jobs(data, np.ones(jobs, np.bool_))
    stop_lists = _blank_lists(2 * jobs, min(KERNEL.neighbour_stops, len(ids)))
    kind_lists = _blank_lists(jobs, KERNEL.neighbour_kinds)
    neighbours = Neighbours(stop_lists, kind_lists, np.zeros(jobs), _mean_speed(data))
    ids = ids[np.argsort(data.stops["opens"][ids] + data.stops["closes"][ids], kind="stable")]
    _list_stops(data, ids, data.stops[ids], neighbours)
    _, one_of_each_kind = np.unique(data.vehicles["kind"], return_index=True)
    _list_kinds(data, data.vehicles[one_of_each_kind], neighbours)
    return neighbours


def stops_of_jobs(data: ProblemData, jobs: Mask) -> Ints:
    """Return the stops that the chosen jobs visit: two for a ride, and one for a delivery."""
    return np.flatnonzero(np.column_stack([jobs, jobs & data.jobs["is_ride"]]))


def servable_jobs(data: ProblemData, neighbours: Neighbours) -> Mask:
    """Mark each job that some vehicle could serve alone, if the same holds for its whole group."""
    possible = np.isfinite(neighbours.kinds["cost"][:, 0])
    return whole_groups(data.jobs, possible)


def remoteness(data: ProblemData, speed: float, stop: int, others: Ints) -> Floats:
    """Return the distance to each other stop, plus what could be driven between their windows."""
    centre, stops = data.stops[stop], data.stops[others]
    wait = np.maximum(stops["opens"] - centre["closes"], centre["opens"] - stops["closes"])
    distance = data.arcs["distance"][centre["place"], stops["place"]]
    return np.asarray(distance + speed * np.maximum(wait, 0))


def _mean_speed(data: ProblemData) -> float:
    sample = data.arcs[:: 1 + len(data.arcs) // 100]
    sample = sample[(sample["distance"] > 0) | (sample["duration"] == 0)]  # others are impassable
    return float(sample["distance"].sum(dtype=float) / max(sample["duration"].sum(dtype=float), 1))


def _blank_lists(rows: int, length: int) -> Records:
    lists = np.zeros((rows, length), _NEIGHBOUR)
    lists["cost"] = np.inf
    return lists


@kernel
def _list_stops(data: ProblemData, ids: Ints, stops: Records, neighbours: Neighbours) -> None:
    """Fill `neighbours.stops`. `ids` and `stops` are the jobs' stops in order of time."""
    reach = max(KERNEL.max_pairs_compared // (2 * len(stops)), KERNEL.neighbour_stops)
    for index in range(len(stops)):
        stop, nearest = stops[index], neighbours.stops[ids[index]]
        _insert_sorted(nearest, ids[index], -1.0)
        for direction, count in ((1, len(stops) - 1 - index), (-1, index)):
            for step in range(1, min(count, reach) + 1):
                other = index + direction * step
                arc = data.arcs[stop.place, stops[other].place]
                if arc.distance < nearest[-1].cost:
                    forward = _time_mismatch(stop, stops[other], arc.duration)
                    mismatch = min(forward, _time_mismatch(stops[other], stop, arc.duration))
                    cost = arc.distance + neighbours.speed * mismatch
                    if stop.boarding and cost < nearest[-1].cost:
                        cost += KERNEL.other_end_weight * _ends_apart(data, ids[index], ids[other])
                    _insert_sorted(nearest, ids[other], cost)


@inline
def _ends_apart(data: ProblemData, one: int, other: int) -> float:
    """Return the distance between the other stops of two stops' rides."""
    places = data.stops[other_stop(one)].place, data.stops[other_stop(other)].place
    return float(data.arcs[places].distance)


@inline
def _time_mismatch(stop: Record, following: Record, drive: int) -> float:
    """Return the least waiting, weighted, or lateness when one stop follows the other."""
    wait = following.opens - (stop.closes + stop.service)
    late = stop.opens + stop.service + drive - following.closes
    return float(KERNEL.waiting_weight * max(wait, 0) + max(late, 0))


@kernel
def _list_kinds(data: ProblemData, vehicles: Records, neighbours: Neighbours) -> None:
    """Fill `neighbours.kinds` and `max_solo_cost`, given one vehicle of each kind."""
    for job in range(len(data.jobs)):
        pickup, dropoff = data.stops[pickup_of(job)], data.stops[dropoff_of(job)]
        for spec in vehicles:
            start, end = data.stops[spec.start], data.stops[spec.start + 1]
            out = data.arcs_into[pickup.place, start.place]
            ride = data.arcs[pickup.place, dropoff.place]
            back = data.arcs[dropoff.place, end.place]
            pickup_time = max(start.opens + out.duration, pickup.opens)
            ride_time = ride.duration + (pickup.service if data.jobs[job].is_ride else 0)
            dropoff_time = max(pickup_time + ride_time, dropoff.opens)
            distance = float64(out.distance) + ride.distance + back.distance
            if (
                data.allowed[job, spec.kind]
                and (distance <= spec.max_distance or data.jobs[job].occupancy == OUTAGE)
                and pickup_time <= pickup.closes
                and ride_time <= pickup.max_span
                and dropoff_time <= dropoff.closes
                and dropoff_time + dropoff.service + back.duration <= end.closes
            ):
                cost = route_cost(spec, out.distance + ride.distance + back.distance)
                cost += spec.time_cost * (out.duration + ride_time + back.duration)
                _insert_sorted(neighbours.kinds[job], int64(spec.kind), cost)
                neighbours.max_solo_cost[job] = max(neighbours.max_solo_cost[job], cost)


@inline
def _insert_sorted(row: Records, index: int, cost: float) -> None:
    """Put an entry in a sorted list in place of the last, if it is cheaper than that."""
    slot = len(row) - 1
    if cost >= row[slot].cost:
        return
    while slot and row[slot - 1].cost > cost:
        row[slot] = row[slot - 1]
        slot -= 1
    row[slot].cost, row[slot].index = cost, index
