"""What one thread owns while it searches."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.chance import Dice
from dispatch.optimizer.insertion import OFFER
from dispatch.optimizer.route import ROUTE, VISIT
from dispatch.optimizer.sets import IndexSet, new_set, private_zeros
from dispatch.optimizer.solution import TOTALS, route_width
from dispatch.optimizer.tables import Records, Tables, record

# `bond` runs from 0, where mates are served or not each on its own, to 1, where one is worthless
# without the other.
POLICY = record(bond="f8", swaps_tails="?")


class Workspace(NamedTuple):
    dice: Dice
    fleet: IndexSet  # the vehicles that this thread may use
    seeds: IndexSet  # the stops around which it may ruin
    prices: NDArray[np.float64]  # what the search charges for each unserved job
    policy: Records
    queue: IndexSet  # jobs waiting to be inserted, from the last to the first
    came_from: NDArray[np.int32]  # by queued job, its vehicle before the step
    keys: NDArray[np.float64]  # for sorting the queue
    asked: IndexSet  # the vehicles already tried for one job
    offer: Records


class Best(NamedTuple):
    """The best plan that a thread has seen, brought up to date one changed route at a time."""

    visits: Records
    routes: Records
    totals: Records
    stale: IndexSet  # the vehicles whose routes have changed since


def new_workspace(tables: Tables) -> Workspace:
    jobs, vehicles = len(tables.jobs), len(tables.vehicles)
    return Workspace(
        dice=private_zeros(1, np.uint64),
        fleet=new_set(vehicles),
        seeds=new_set(2 * jobs),
        prices=np.zeros(jobs),
        policy=private_zeros(1, POLICY),
        queue=new_set(jobs),
        came_from=private_zeros(jobs, np.int32),
        keys=private_zeros(jobs, np.float64),
        asked=new_set(vehicles),
        offer=private_zeros(1, OFFER),
    )


def new_best(tables: Tables) -> Best:
    vehicles = len(tables.vehicles)
    return Best(
        visits=np.zeros((vehicles, route_width(tables)), VISIT),
        routes=private_zeros(vehicles, ROUTE),
        totals=private_zeros(1, TOTALS),
        stale=new_set(vehicles),
    )
