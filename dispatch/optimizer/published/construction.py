"""Solomon's insertion heuristics, which fill one route at a time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import kernel, wide
from dispatch.optimizer.published.moves import (
    Bench,
    Numbers,
    ask,
    ask_idle,
    invite_offers,
    place_in,
    settle,
    take_offer,
    unserved_jobs,
)
from dispatch.optimizer.published.run import Run
from dispatch.optimizer.solution import UNSERVED

Reals = NDArray[np.float64]


class Bearings(NamedTuple):
    """By job, as seen from the nearest base."""

    distance: Reals
    deadline: Reals  # as the distance that could be driven by then
    turn: Reals  # the polar angle, from 0 to 1

    def opening_costs(self, alpha: float, beta: float, gamma: float) -> Reals:
        """The job for which this is least opens the next route."""
        return -alpha * self.distance + beta * self.deadline + gamma * self.turn * self.distance


def find_bearings(run: Run) -> Bearings:
    """A ride is placed at its end that is further from a base."""
    tables, jobs = run.tables, np.arange(len(run.tables.jobs))
    bases = np.unique(tables.stops["place"][tables.vehicles["start"]])
    ends = tables.stops["place"][: 2 * len(jobs)].reshape(-1, 2)
    away = tables.arcs["distance"][bases[:, None, None], ends].astype(float)
    further = away.min(axis=0).argmax(axis=1)
    away = away[:, jobs, further]
    turn = np.zeros(len(jobs))
    if run.positions is not None:
        offsets = run.positions[ends[jobs, further]] - run.positions[bases[away.argmin(axis=0)]]
        turn = np.angle(offsets) / math.tau % 1
    return Bearings(away.min(axis=0), run.speed * tables.stops["closes"][2 * jobs], turn)


def construct(run: Run, opening_costs: Reals, pull: Reals) -> None:
    """Open a new plan. A route takes the job whose added cost, less its `pull`, is least."""
    run.open()
    _fill_routes(run.bench, np.argsort(opening_costs, kind="stable"), pull)


@kernel
def _fill_routes(bench: Bench, openers: Numbers, pull: Reals) -> None:
    offer = bench.work.offer[0]
    for opener in openers:
        if bench.solution.vehicle_of[opener] != UNSERVED:
            continue
        invite_offers(bench, math.inf)
        ask_idle(bench, opener)
        vehicle, chosen = offer.vehicle, opener if take_offer(bench, opener) else -1
        while chosen >= 0:
            chosen, least = wide(-1), math.inf
            for job in unserved_jobs(bench, bench.spare[0]):
                invite_offers(bench, least + pull[job])
                ask(bench, job, vehicle)
                if offer.vehicle >= 0:
                    chosen, least = job, offer.cost - pull[job]
            if chosen >= 0:
                place_in(bench, chosen, vehicle, math.inf)
        settle(bench)
