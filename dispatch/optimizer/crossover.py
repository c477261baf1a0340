"""Children of two plans. Loading one drops the jobs that clash, to be inserted afresh."""

import lap
import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.nearness import separation
from dispatch.optimizer.tables import Records, Tables
from dispatch.optimizer.worker import Indices, Random

_CUTS_TRIED = 3


def exchange_routes(
    tables: Tables, speed: float, mother: Records, father: Records, random: Random
) -> Records:
    """The father's routes around one stop replace those of the mother that are most like them."""
    apart = separation(tables, speed, random.choice(father["stop"]), father["stop"])
    nearest = list(dict.fromkeys(father["vehicle"][np.argsort(apart, kind="stable")].tolist()))
    donors = nearest[: random.integers(1, len(nearest) // 2 + 2)]
    gift = father[np.isin(father["vehicle"], donors)]

    kinds = tables.vehicles["kind"]
    given = np.isin(mother["stop"], gift["stop"])
    loss = np.bincount(mother["vehicle"], np.where(given, -1, 1), len(kinds))
    host = np.arange(len(kinds))
    for donor in donors:
        host[donor] = np.where(kinds == kinds[donor], loss, np.inf).argmin()
        loss[host[donor]] = np.inf
    gift["vehicle"] = host[gift["vehicle"]]
    return np.concatenate([mother[~given & np.isfinite(loss[mother["vehicle"]])], gift])


def join_at_time(
    tables: Tables, speed: float, mother: Records, father: Records, random: Random
) -> Records:
    """The mother's day up to a quiet moment, and the father's from then on."""
    pickups = mother[mother["stop"] % 2 == 0]
    starts = tables.stops["opens"][: 2 * len(tables.jobs) : 2].copy()
    starts[pickups["stop"] >> 1] = pickups["earliest"]
    times = np.sort(starts)[(random.uniform(0.15, 0.85, _CUTS_TRIED) * len(starts)).astype(int)]
    aboard = (mother["earliest"] < times[:, None]) @ tables.stops["boarding"][mother["stop"]]
    is_early = starts < times[aboard.argmin()]

    heads, tails = mother[is_early[mother["stop"] >> 1]], father[~is_early[father["stop"] >> 1]]
    fleet = np.union1d(mother["vehicle"], father["vehicle"])
    _, _, host = lap.lapjv(_joining_costs(tables, speed, heads, tails, fleet))
    tails["vehicle"] = fleet[host[np.searchsorted(fleet, tails["vehicle"])]]
    calls = np.concatenate([heads, tails])
    return calls[np.lexsort((calls["earliest"], calls["vehicle"]))]


def _joining_costs(
    tables: Tables, speed: float, heads: Records, tails: Records, fleet: Indices
) -> NDArray[np.float64]:
    """Roughly, for each vehicle with its head to take on each tail."""
    specs, count, distance = tables.vehicles[fleet], len(fleet), tables.arcs["distance"]
    bases, homes = tables.stops[specs["start"]], tables.stops["place"][specs["start"] + 1]
    row, column = np.searchsorted(fleet, heads["vehicle"]), np.searchsorted(fleet, tails["vehicle"])
    free_in, free_at = bases["place"].copy(), bases["opens"].copy()
    last = _last_of_each(row)
    free_in[row[last]] = heads["place"][last]
    free_at[row[last]] = heads["earliest"][last] + tables.stops["service"][heads["stop"][last]]

    costs = np.repeat(distance[free_in, homes].astype(float)[:, None], count, axis=1)
    last = _last_of_each(column)
    first = np.append(0, last + 1)[:-1]
    joints = tables.arcs[free_in[:, None], tails["place"][first]]
    late = np.maximum(free_at[:, None] + joints["duration"] - tails["latest"][first], 0)
    going_home = distance[tails["place"][last], homes[:, None]]
    costs[:, column[last]] = joints["distance"] + speed * late + going_home

    # Each call that overloads the vehicle is counted as one more drive of the usual length.
    cargo = tables.stops["cargo"]
    room = specs["seats"] - np.bincount(row, cargo[heads["stop"]], count)
    carried = np.cumsum(cargo[tails["stop"]])
    carried -= np.repeat(np.append(0, carried)[first], last + 1 - first)
    if len(tails):
        overloads = np.add.reduceat(tails["load"] + carried > room[:, None], first, 1, int)
        costs[:, column[last]] += joints["distance"].mean() * overloads
    return costs


def _last_of_each(groups: Indices) -> Indices:
    return np.flatnonzero(np.diff(groups, append=-1))
