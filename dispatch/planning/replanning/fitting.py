"""Tests whether one more request fits into a plan as it stands."""

from dataclasses import replace

from dispatch.model import Plan, Remedy, Request, Unserved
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
