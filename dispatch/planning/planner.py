"""Plans one day from start to end: it searches, sets the times, and verifies."""

from collections.abc import Sequence
from dataclasses import replace

from dispatch.model import Day, Plan, Rules
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.assembly import assemble_plan
from dispatch.planning.proving.prover import (
    after_proof,
    before_proof,
    bound_day,
    for_refusals,
    with_proof,
)
from dispatch.planning.search.choices import search_choices
from dispatch.planning.search.rotation import balance_mileage
from dispatch.planning.verify import verify
from dispatch.planning.workload import Sequences, Workload, whole_day
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.source import Travel


def make_plan(
    day: Day,
    rules: Rules,
    options: SearchOptions,
    monitor: Monitor,
    travel: Travel | None = None,
    *,
    remedies: bool = True,
    prove: bool = False,
) -> Plan:
    """Return a verified plan for the day. Without `travel`, drives are straight lines."""
    work = whole_day(day, rules, travel or GreatCircle(rules.speed_kmh, rules.stop_minutes))
    plan = _searched(work, before_proof(work, options) if prove else options, monitor, remedies)
    if prove:
        plan = _proven(work, plan, options, monitor, remedies)
    verify(plan, work.travel)
    return plan


def _searched(
    work: Workload,
    options: SearchOptions,
    monitor: Monitor,
    remedies: bool,
    starts: Sequence[Sequences] = (),
) -> Plan:
    work, sequences, record = search_choices(work, options, monitor, starts)
    return assemble_plan(work, balance_mileage(work, sequences), record, remedies=remedies)


def _proven(
    work: Workload, plan: Plan, options: SearchOptions, monitor: Monitor, remedies: bool
) -> Plan:
    """Return the plan with its bound, or else a cheaper one that was found on the way to that."""
    if longer := for_refusals(work, plan, options):
        plan = _cheaper(plan, _searched(work, longer, monitor, remedies))
    bound = bound_day(work, plan, options, monitor)
    if bound.leads:
        starts = [*bound.leads, work.sequences_from(plan.routes)]
        quiet = replace(monitor, on_progress=Monitor().on_progress)
        plan = _cheaper(plan, _searched(work, after_proof(work, options), quiet, remedies, starts))
    seconds = plan.search.seconds + bound.seconds
    search = replace(plan.search, seconds=seconds, interrupted=monitor.stop.is_set())
    return with_proof(replace(plan, search=search), bound)


def _cheaper(first: Plan, second: Plan) -> Plan:
    """Return the cheaper plan, with the first one's record of the search and the time of both."""
    search = replace(first.search, seconds=first.search.seconds + second.search.seconds)
    return replace(second if second.cost < first.cost else first, search=search)
