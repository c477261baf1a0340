"""A workspace holds one thread's scratch arrays, among them the queue of jobs to insert."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import inline
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.arrays import Floats, Records, padded_zeros, record_type
from dispatch.optimizer.kernel.data import ProblemData, job_of
from dispatch.optimizer.kernel.rng import RngState
from dispatch.optimizer.kernel.rules import DEPOT_VISITS, VALID
from dispatch.optimizer.kernel.solution import Solution, drop_unassigned, unassign

_INSERTION = record_type(cost="f8", vehicle="i8", first="i8", second="i8")
_POLICY = record_type(group_coupling="f8", swaps_tails="?")


class Workspace(NamedTuple):
    """One thread owns these arrays while it searches.

    Attributes:
        fleet: The vehicles that this thread may use.
        seeds: The stops around which it may ruin.
        prices: What the search charges for each unserved job.
        policy: One record. Its `group_coupling` runs from 0, where a group's jobs are served or not
            each on its own, to 1, where they are worthless unless all are served.
        queue: The jobs waiting to be inserted, from the last to the first.
        came_from: Each queued job's vehicle before the step.
        sort_keys: The keys by which the queue is sorted.
        candidates: The vehicles to try for the job being inserted.
        cheapest: One record: that job's cheapest insertion so far. Its stops go after the positions
            `first` and `second` of the route as it stands. `vehicle` is -1 while there is none.
    """

    rng: RngState
    fleet: sets.IndexSet
    seeds: sets.IndexSet
    prices: Floats
    policy: Records
    queue: sets.IndexSet
    came_from: NDArray[np.int32]
    sort_keys: Floats
    candidates: sets.IndexSet
    cheapest: Records


def new_workspace(data: ProblemData) -> Workspace:
    """Allocate a workspace, with an empty fleet and an unseeded generator."""
    jobs, vehicles = len(data.jobs), len(data.vehicles)
    return Workspace(
        rng=padded_zeros(1, np.uint64),
        fleet=sets.new_set(vehicles),
        seeds=sets.new_set(2 * jobs),
        prices=np.zeros(jobs),
        policy=padded_zeros(1, _POLICY),
        queue=sets.new_set(jobs),
        came_from=padded_zeros(jobs, np.int32),
        sort_keys=padded_zeros(jobs, np.float64),
        candidates=sets.new_set(vehicles),
        cheapest=padded_zeros(1, _INSERTION),
    )


@inline
def enqueue(solution: Solution, work: Workspace, job: int) -> None:
    """Unassign a job, and queue it to be inserted."""
    if sets.add(work.queue, job):
        work.came_from[job] = solution.vehicle_of[job]
        unassign(solution, job)


@inline
def repair_route(data: ProblemData, solution: Solution, work: Workspace, vehicle: int) -> None:
    """Drop a route's unassigned jobs, then queue the jobs at which it fails until it is valid.

    Without the triangle inequality, a route can fail merely by losing a stop.
    """
    while True:
        failure = drop_unassigned(data, solution, vehicle)
        if failure == VALID:
            return
        position = min(failure, solution.routes[vehicle].size - DEPOT_VISITS)
        enqueue(solution, work, job_of(solution.visits[vehicle, position].stop))
