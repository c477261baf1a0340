"""Adjusts the penalties that the search sees, for what a penalty times a priority cannot say.

A plan's own cost is always worked out from the plain penalties.
"""

import math
from dataclasses import replace

from dispatch.planning.legs import Leg
from dispatch.planning.search.problem import ABOVE_ANY_DRIVING
from dispatch.planning.workload import Workload

_PRIORITY_STEPS = 1000  # priorities count to three decimals
_TIES_AT_ONCE = 16  # so many legs' surcharges stay below the least real difference of penalties
_MAX_PENALTY = 1e12  # beside a higher one, distances would be lost to rounding


def with_essentials_first(work: Workload) -> Workload:
    """Return the workload, with each essential leg outweighing all the others and any driving."""
    optional = [leg for leg in work.legs if leg.penalty < math.inf]
    least = min((leg.penalty for leg in optional if leg.request.is_essential), default=math.inf)
    floor = ABOVE_ANY_DRIVING + sum(leg.penalty for leg in optional if not leg.request.is_essential)
    if least >= floor:
        return work

    def raised(leg: Leg) -> Leg:
        return replace(leg, penalty=leg.penalty * floor / least if least else leg.penalty + floor)

    return replace(
        work, legs=[raised(leg) if leg.request.is_essential else leg for leg in work.legs]
    )


def with_ties_ranked(work: Workload) -> Workload:
    """Return the workload, with penalties that serve the higher priority where the sums tie.

    Each priority gets a surcharge that grows with its rank. All penalties are then scaled up until
    the surcharges outweigh driving. That is sound only if the penalty outweighs driving already, so
    with a low one the cost alone decides.
    """
    ordinary = [leg for leg in work.legs if leg.penalty < math.inf and not leg.request.is_essential]
    levels = sorted({leg.request.priority for leg in ordinary})
    driving = dearest_day(work)
    if len(levels) < 2 or work.rules.penalty * levels[0] <= driving:
        return work
    step = math.gcd(*(round(level * _PRIORITY_STEPS) for level in levels)) / _PRIORITY_STEPS
    most = step / (_TIES_AT_ONCE * levels[-1])
    surcharges = {level: most * (n / (len(levels) - 1)) ** 2 for n, level in enumerate(levels)}
    wanted = driving / (work.rules.penalty * levels[1] * surcharges[levels[1]])
    scale = max(min(wanted, _MAX_PENALTY / max(leg.penalty for leg in ordinary)), 1)
    factors = (scale * (1 + surcharges.get(leg.request.priority, 0)) for leg in work.legs)
    pairs = zip(work.legs, factors, strict=True)
    return replace(work, legs=[replace(leg, penalty=leg.penalty * by) for leg, by in pairs])


def dearest_day(work: Workload) -> float:
    """Return more than any vehicle's day costs: 1,000 km and 24 hours, with every seat full."""
    rules, fleet = work.rules, [duty.vehicle for duty in work.duties]
    hours = (rules.hourly_cost(each) + each.room * rules.rider_cost_per_hour for each in fleet)
    pairs = zip(fleet, hours, strict=True)
    return max(each.fixed_cost + 1000 * each.cost_per_km + 24 * hour for each, hour in pairs)
