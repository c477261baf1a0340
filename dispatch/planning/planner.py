"""The whole job for one day: search, set the times, verify."""

from dispatch.model import Day, Plan, Rules, SearchRecord
from dispatch.optimizer.options import Monitor, Result, SearchOptions
from dispatch.planning.assembly import assemble_plan
from dispatch.planning.problem import build_problem
from dispatch.planning.verify import verify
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
) -> Plan:
    travel = travel or GreatCircle(rules.speed_kmh, rules.stop_minutes)
    result = _search(day, rules, travel, options, monitor)
    record = SearchRecord(
        algorithm=options.algorithm,
        seed=options.seed,
        threads=result.threads,
        iterations=result.iterations,
        seconds=result.seconds,
        interrupted=result.interrupted,
        options=dict(options.options),
        stages=tuple((name, round, cost) for name, round, cost in result.stages),
    )
    plan = assemble_plan(day, rules, travel, result.routes, record, remedies=remedies)
    verify(plan, travel)
    return plan


def _search(
    day: Day, rules: Rules, travel: Travel, options: SearchOptions, monitor: Monitor
) -> Result:
    if not day.requests or not day.vehicles:
        idle: list[list[int]] = [[] for _ in day.vehicles]
        return Result(routes=idle, threads=0, iterations=0, seconds=0, interrupted=False)

    # Imported late, so that a day with nothing to search does not wait for numba.
    from dispatch.optimizer.search import solve

    return solve(build_problem(day, rules, travel), options, monitor)
