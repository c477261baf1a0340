"""Tests whether one more request fits into a plan as it stands, or a leg into another vehicle."""

from collections.abc import Sequence
from dataclasses import replace

from dispatch.model import Move, Plan, Remedy, Request, Unserved
from dispatch.planning.refusals.reasons import explain
from dispatch.planning.refusals.remedies import remedy_as_asked
from dispatch.planning.refusals.trials import InsertionTrials
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.replanner import Replanner
from dispatch.travel.source import Travel


def fit_request(
    plan: Plan, request: Request, now: int, travel: Travel, change_cost: float
) -> Remedy | Unserved:
    """Return how the request would be carried as asked, or else why not, with its remedies.

    The request's id must not be in the plan yet.
    """
    day = replace(plan.day, requests=(*plan.day.requests, request))
    work = Replanner(plan, day, Events(now), travel, change_cost).workload_as_planned()
    trials = InsertionTrials(work, plan.routes)
    return remedy_as_asked(request, trials) or explain(request, trials)


def other_vehicles_for(plan: Plan, moves: Sequence[Move], travel: Travel) -> list[str]:
    """Return the ids of the other vehicles into whose routes these legs fit."""
    moved = {(each.request, each.leg) for each in moves}
    now = plan.revision.now if plan.revision else 0
    work = Replanner(plan, plan.day, Events(now), travel, 0).workload_as_planned()
    own = [leg for leg in work.legs if (leg.request.id, leg.kind) in moved]
    if not own or any(leg.state != "pending" or leg.assigned_duty for leg in own):
        return []
    rest = replace(work, legs=[leg for leg in work.legs if leg not in own])
    # Those of the whole workload have numbered the legs' stops.
    trials = InsertionTrials(rest, plan.routes, InsertionTrials(work, plan.routes))
    carriers = (r for r in plan.routes if any((s.request.id, s.leg) in moved for s in r.stops))
    tried = {each.vehicle for each in moves}
    if len(present := {each.vehicle.id for each in carriers}) == 1:
        tried |= present
    return [
        id
        for id in (each.id for each in plan.day.vehicles if each.id not in tried)
        if trials.fit([replace(leg, pinned_vehicle=id, previous=None) for leg in own])
    ]
