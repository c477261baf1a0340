"""Shares the time between a search and a proof, and says what the proof shows of the plan."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from dispatch.costs import penalties_of
from dispatch.model import Plan, Proof
from dispatch.optimizer.budget import default_steps
from dispatch.optimizer.options import REPORT_EVERY, Monitor, SearchOptions, SearchProgress
from dispatch.optimizer.problem import Problem
from dispatch.planning.proving.relaxation import Relaxation
from dispatch.planning.proving.shortest_ways import shortest_ways
from dispatch.planning.search.problem import build_problem
from dispatch.planning.workload import Sequences, Workload

if TYPE_CHECKING:
    from dispatch.optimizer.bounds.proof import Bound

MOST_LEGS = 250  # of a day for which a proof is tried
DEFAULT_SECONDS = 60

_SEARCH_SHARE, _REPAIR_SHARE = 0.5, 0.03  # of the time limit
_TIMES_FOR_REFUSALS = 10  # the usual steps
_ROUNDING = 2e-6  # more than the share that 32 bits can add to a shortest way's length
_TOLERANCE = 1e-5  # a plan whose routes cost no more than this share too much is the best


class DayBound(NamedTuple):
    """No valid plan costs less than `cost`, or has less than `penalty` in penalties.

    Attributes:
        is_too_large: Whether the `cost` is only the rough one.
        leads: Routes that beat the plan under the relaxed rules, and may do so under the true ones.
    """

    cost: float
    penalty: float = 0
    is_too_large: bool = False
    leads: Sequence[Sequences] = ()
    seconds: float = 0


def before_proof(work: Workload, options: SearchOptions) -> SearchOptions:
    """Return the options of a search that leaves most of any time limit for the proof."""
    if options.time_limit is None or len(work.legs) > MOST_LEGS:
        return options
    steps = default_steps(len(work.legs)) if options.algorithm == "hybrid" else None
    seconds = _SEARCH_SHARE * options.time_limit
    return replace(options, time_limit=seconds, iterations=options.iterations or steps)


def for_refusals(work: Workload, plan: Plan, options: SearchOptions) -> SearchOptions | None:
    """Return the options of a longer search, if `before_proof` may have cost somebody a trip."""
    is_cut_short = before_proof(work, options).iterations != options.iterations
    if not (plan.unserved and is_cut_short) or plan.search.interrupted:
        return None
    seconds = _SEARCH_SHARE * (options.time_limit or 0) - plan.search.seconds
    steps = _TIMES_FOR_REFUSALS * default_steps(len(work.legs))
    is_longer = seconds > plan.search.seconds
    return replace(options, time_limit=seconds, iterations=steps) if is_longer else None


def after_proof(work: Workload, options: SearchOptions) -> SearchOptions:
    """Return the options of the short search that goes on from a proof's leads."""
    return options.follow_up(_REPAIR_SHARE, steps=100 * len(work.legs))


def bound_day(work: Workload, plan: Plan, options: SearchOptions, monitor: Monitor) -> DayBound:
    """Bound a whole day's cost, in the time that its plan's search has left."""
    if not (work.legs and work.duties):
        return DayBound(plan.cost, penalties_of(plan))
    if not (shortest := shortest_ways(work.travel, work.day.places)):
        return DayBound(0, is_too_large=True)
    relaxation = Relaxation(work, shortest)
    rough = _rough_bound(relaxation.work) * (1 - _ROUNDING)
    if len(work.legs) > MOST_LEGS:
        return DayBound(rough, is_too_large=True)

    problem = build_problem(relaxation.work, [relaxation.jobs_in(plan.routes)])
    problem.distance[:] *= 1 - _ROUNDING
    seconds: float = DEFAULT_SECONDS
    if options.time_limit is not None:
        seconds = options.time_limit * (1 - _REPAIR_SHARE) - plan.search.seconds
    bound = _find_bound(problem, plan, max(seconds, 1e-3), monitor)
    return DayBound(
        cost=max(rough, bound.penalty, bound.cost or 0),
        penalty=bound.penalty,
        is_too_large=bound.cost is None and not monitor.stop.is_set(),
        leads=list(map(relaxation.sequences, bound.solutions)),
        seconds=bound.seconds,
    )


def with_proof(plan: Plan, bound: DayBound) -> Plan:
    """Return the plan with its bound, and with what that shows."""
    penalty = penalties_of(plan)
    proof = Proof(
        is_best=plan.cost - bound.cost <= _TOLERANCE * (plan.cost - penalty) + 1e-12 * penalty,
        serves_most=not plan.unserved or 0 < penalty <= bound.penalty * (1 + 1e-12),
        is_too_large=bound.is_too_large,
    )
    return replace(plan, bound=bound.cost, proof=proof)


def _find_bound(problem: Problem, plan: Plan, seconds: float, monitor: Monitor) -> "Bound":
    """Run the proof on a thread of its own, so that this one reports progress and hears Ctrl-C."""
    # Imported late, so that a day with nothing to prove does not wait for numba.
    from dispatch.optimizer.bounds.proof import find_bound

    started, searched = time.perf_counter(), plan.search.seconds
    unserved = sum(1 + (each.request.return_at is not None) for each in plan.unserved)
    with ThreadPoolExecutor(1) as executor:
        future = executor.submit(
            find_bound, problem, plan.cost, penalties_of(plan), seconds, monitor
        )
        while not wait([future], REPORT_EVERY).done:
            spent = searched + time.perf_counter() - started
            progress = SearchProgress(
                seconds=spent,
                fraction=min(spent / (searched + seconds), 1),
                cost=plan.cost,
                distance=plan.distance_km,
                unserved_jobs=unserved,
            )
            monitor.on_progress(progress)
        return future.result()


def _rough_bound(work: Workload) -> float:
    """Return the cost if every leg went directly, in a vehicle that was always full."""
    fleet = [(duty.vehicle, max(duty.vehicle.room, 1)) for duty in work.duties]
    per_km = min(vehicle.cost_per_km / room for vehicle, room in fleet)
    per_minute = min(work.rules.hourly_cost(vehicle) / 60 / room for vehicle, room in fleet)
    total = 0.0
    for leg in work.legs:
        drive = work.travel.between(leg.origin, leg.destination)
        total += min(leg.passengers * (drive.km * per_km + drive.minutes * per_minute), leg.penalty)
    return total
