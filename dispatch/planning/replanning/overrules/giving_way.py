"""Puts an overruled party off, where fetching it in time would cost a promised request its trip."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.legs import Leg
from dispatch.planning.replanning.relaxation import relax_leg, tighten_legs
from dispatch.planning.routes import timed_routes
from dispatch.planning.search.choices import Outcome, search_choices
from dispatch.planning.workload import Workload

_LONGEST_WAIT = 4 * 60


def with_parties_put_off(
    work: Workload,
    found: Outcome,
    patient: Collection[str],
    promised: Collection[str],
    options: SearchOptions,
    monitor: Monitor,
) -> Outcome:
    """Return what the search `found` in a workload, or an outcome that drops fewer requests.

    `patient` and `promised` hold the ids of the requests that may be late, and of those to keep.
    New requests are left out while the lateness is settled, so that they cannot cause any.
    """
    dropped = _left_out(found) & {*promised}
    if not dropped or not patient or found.record.interrupted:
        return found
    owed = [leg for leg in work.legs if leg.is_committed or leg.request.id in promised]
    relaxed = {
        leg.id: relax_leg(leg, _slack(leg, owed), work.now, work.drives)
        for leg in owed
        if leg.is_committed and leg.state != "aboard" and leg.request.id in patient
    }
    trial = replace(work, legs=[relaxed.get(leg.id, leg) for leg in owed])
    start = trial.sequences_from(timed_routes(found.work, found.sequences))
    quiet = replace(monitor, on_progress=Monitor().on_progress)
    tried = search_choices(trial, options, quiet, [start])
    missed = (leg for legs in tried.work.left_out(tried.sequences) for leg in legs)
    if len(_left_out(tried)) >= len(dropped) or any(leg.penalty == math.inf for leg in missed):
        return found
    routes = timed_routes(tried.work, tried.sequences)
    later = {leg.id: leg for leg in tighten_legs([*relaxed.values()], routes)}
    work = replace(work, legs=[later.get(leg.id, leg) for leg in work.legs])
    return search_choices(work, options, quiet, [work.sequences_from(routes)])


def _left_out(outcome: Outcome) -> set[str]:
    return {legs[0].request.id for legs in outcome.work.left_out(outcome.sequences)}


def _slack(leg: Leg, legs: Sequence[Leg]) -> int:
    """Return how late a leg may be, and still arrive before its party's next one leaves."""
    following = (each for each in legs if leg.id in each.follows)
    gaps = (each.earliest_pickup - leg.boarding - leg.latest_dropoff for each in following)
    return max(min([_LONGEST_WAIT, *gaps]), 0)
