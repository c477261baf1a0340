"""Runs the optimizer on a workload, first with every margin kept."""

from collections.abc import Sequence
from dataclasses import replace

from dispatch.model import SearchRecord
from dispatch.optimizer.options import Monitor, SearchOptions, SearchResult
from dispatch.planning.search.deadlines import LATE_FEE
from dispatch.planning.search.priorities import dearest_day, with_essentials_first, with_ties_ranked
from dispatch.planning.search.problem import build_problem
from dispatch.planning.workload import Sequences, Workload

_SECOND_SEARCH_SHARE, _MIN_SECOND_SEARCH_STEPS = 0.1, 2000


def search(
    work: Workload, options: SearchOptions, monitor: Monitor, starts: Sequence[Sequences] = ()
) -> tuple[Sequences, SearchRecord]:
    """Run the optimizer, and return each duty's sequence of stops and a record of the search."""
    result = SearchResult(
        routes=work.required_sequences(), threads=0, iterations=0, seconds=0, interrupted=False
    )
    if work.legs and work.duties:
        work = with_essentials_first(
            with_ties_ranked(work) if options.algorithm == "hybrid" else work
        )
        has_margins = any(leg.wanted_dropoff is not None for leg in work.legs)
        result = (_solve_with_margins if has_margins else _solve)(work, options, monitor, starts)
    return list(map(work.dropoffs_first, result.routes)), SearchRecord(
        algorithm=options.algorithm,
        seed=options.seed,
        threads=result.threads,
        iterations=result.iterations,
        seconds=result.seconds,
        interrupted=result.interrupted,
        options=dict(options.options),
        stages=tuple((name, round, cost) for name, round, cost in result.stages),
    )


def _solve(
    work: Workload, options: SearchOptions, monitor: Monitor, starts: Sequence[Sequences]
) -> SearchResult:
    # Imported late, so that a day with nothing to search does not wait for numba.
    from dispatch.optimizer.search import solve

    return solve(build_problem(work, starts), options, monitor)


def _solve_with_margins(
    work: Workload, options: SearchOptions, monitor: Monitor, starts: Sequence[Sequences]
) -> SearchResult:
    """Search with every margin kept. If legs are left out, try to serve them by giving some up.

    Margins that may be given up make each step slower, so only the short second search has them.
    """
    seconds = options.time_limit
    first_options = replace(options, time_limit=seconds and seconds * (1 - _SECOND_SEARCH_SHARE))
    first = _solve(work, first_options, monitor, starts)
    if first.interrupted or not (missed := _penalty(work, first.routes)):
        return first
    # A margin is worth more than any driving, and less than a leg.
    fee = min(max(dearest_day(work), LATE_FEE), *(leg.penalty / 4 for leg in work.legs))
    relaxed = replace(work, legs=[replace(leg, margin_fee=fee) for leg in work.legs])
    steps = max(round(first.iterations * _SECOND_SEARCH_SHARE), _MIN_SECOND_SEARCH_STEPS)
    options = replace(
        options, iterations=steps, time_limit=seconds and seconds * _SECOND_SEARCH_SHARE
    )
    second = _solve(
        relaxed, options, replace(monitor, on_progress=Monitor().on_progress), [first.routes]
    )
    return replace(
        second if _penalty(work, second.routes) < missed else first,
        iterations=first.iterations + second.iterations,
        seconds=first.seconds + second.seconds,
        interrupted=second.interrupted,
    )


def _penalty(work: Workload, sequences: Sequences) -> float:
    return sum(leg.penalty for legs in work.left_out(sequences) for leg in legs)
