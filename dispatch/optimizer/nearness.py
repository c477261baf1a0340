"""Short lists that keep a search step's work the same however large the problem is."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import inline, kernel, wide
from dispatch.optimizer.tables import Record, Records, Tables, partners, record

CHOICE = record(cost="f4", index="i4")

_NEIGHBOURS = 40
_HOMES = 8
_WAITING = 0.03  # against driving for as long: a vehicle often waits where it has set down
_PAIRS_COMPARED = 100_000_000  # beyond this, a stop is compared only with those nearest in time


class Nearness(NamedTuple):
    """Each list is a row of choices, cheapest first, filled up with infinite costs."""

    stops: Records  # for each job's stop: itself, then the stops nearest in place and time
    homes: Records  # for each job: the kinds of vehicle that can serve it alone
    dearest_alone: NDArray[np.float64]  # for each job: the highest such cost, listed or not


def job_stops(tables: Tables, jobs: NDArray[np.bool_]) -> NDArray[np.int64]:
    return np.flatnonzero(np.column_stack([jobs, jobs & tables.jobs["paired"]]))


def servable(tables: Tables, near: Nearness) -> NDArray[np.bool_]:
    """The jobs that some vehicle could serve alone, and their mates as well."""
    possible = np.isfinite(near.homes["cost"][:, 0])
    return np.asarray(possible & possible[partners(tables)])


def separation(tables: Tables, speed: float, stop: int, others: NDArray[Any]) -> NDArray[Any]:
    """The distance to each of the other stops, plus what is driven between their windows."""
    centre, stops = tables.stops[stop], tables.stops[others]
    wait = np.maximum(stops["opens"] - centre["closes"], centre["opens"] - stops["closes"])
    distance = tables.arcs["distance"][centre["place"], stops["place"]]
    return np.asarray(distance + speed * np.maximum(wait, 0))


def mean_speed(tables: Tables) -> float:
    sample = tables.arcs[:: 1 + len(tables.arcs) // 100]
    sample = sample[(sample["distance"] > 0) | (sample["duration"] == 0)]  # or else there is no way
    return float(sample["distance"].sum(dtype=float) / max(sample["duration"].sum(dtype=float), 1))


def find_nearness(tables: Tables) -> Nearness:
    jobs = len(tables.jobs)
    ids = job_stops(tables, np.ones(jobs, np.bool_))
    near = Nearness(
        _blank_lists(2 * jobs, min(_NEIGHBOURS, len(ids))),
        _blank_lists(jobs, _HOMES),
        np.zeros(jobs),
    )
    stops = tables.stops[ids]
    by_time = np.argsort(stops["opens"] + stops["closes"], kind="stable")
    _list_stops(tables, ids[by_time], stops[by_time], mean_speed(tables), near.stops)
    _, examples = np.unique(tables.vehicles["kind"], return_index=True)
    _list_homes(tables, tables.vehicles[examples], near)
    return near


def _blank_lists(rows: int, length: int) -> Records:
    lists = np.zeros((rows, length), CHOICE)
    lists["cost"] = np.inf
    return lists


@kernel
def _list_stops(
    tables: Tables, ids: NDArray[np.int64], stops: Records, speed: float, lists: Records
) -> None:
    reach = max(_PAIRS_COMPARED // (2 * len(stops)), _NEIGHBOURS)
    for index in range(len(stops)):
        stop, choices = stops[index], lists[ids[index]]
        _offer(choices, ids[index], -1.0)
        for direction, count in ((1, len(stops) - 1 - index), (-1, index)):
            for step in range(1, min(count, reach) + 1):
                other = index + direction * step
                arc = tables.arcs[stop.place, stops[other].place]
                if arc.distance < choices[-1].cost:
                    misfit = min(
                        _misfit(stop, stops[other], arc.duration),
                        _misfit(stops[other], stop, arc.duration),
                    )
                    _offer(choices, ids[other], arc.distance + speed * misfit)


@inline
def _misfit(stop: Record, following: Record, drive: int) -> float:
    """The least waiting or lateness when one stop follows the other."""
    wait = following.opens - (stop.closes + stop.service)
    late = stop.opens + stop.service + drive - following.closes
    return float(_WAITING * max(wait, 0) + max(late, 0))


@kernel
def _list_homes(tables: Tables, kinds: Records, near: Nearness) -> None:
    for job in range(len(tables.jobs)):
        pickup, dropoff = tables.stops[2 * job], tables.stops[2 * job + 1]
        for spec in kinds:
            start, end = tables.stops[spec.start], tables.stops[spec.start + 1]
            out = tables.arcs_into[pickup.place, start.place]
            ride = tables.arcs[pickup.place, dropoff.place]
            back = tables.arcs[dropoff.place, end.place]
            boards = max(start.opens + out.duration, pickup.opens)
            riding = ride.duration + pickup.service * tables.jobs[job].paired
            alights = max(boards + riding, dropoff.opens)
            if (
                tables.allowed[job, spec.kind]
                and boards <= pickup.closes
                and riding <= pickup.span
                and alights <= dropoff.closes
                and alights + dropoff.service + back.duration <= end.closes
            ):
                distance = out.distance + ride.distance + back.distance
                cost = spec.fixed_cost + spec.distance_cost * distance
                _offer(near.homes[job], wide(spec.kind), cost)
                near.dearest_alone[job] = max(near.dearest_alone[job], cost)


@inline
def _offer(choices: Records, index: int, cost: float) -> None:
    slot = len(choices) - 1
    if cost >= choices[slot].cost:
        return
    while slot and choices[slot - 1].cost > cost:
        choices[slot] = choices[slot - 1]
        slot -= 1
    choices[slot].cost, choices[slot].index = cost, index
