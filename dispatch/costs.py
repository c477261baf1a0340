"""Works out the parts of a plan's cost, as docs/model.md defines them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dispatch.model import Plan, Route, Rules, Unserved


class CostParts(NamedTuple):
    """The parts that add up to a plan's cost.

    Attributes:
        distance, fixed: The cost of the kilometres, and of using each vehicle at all.
        hours_out, rider_time: The cost of the vehicles' hours out, and of riders' extra time.
        unserved: The penalties.
    """

    distance: float
    fixed: float
    hours_out: float
    rider_time: float
    unserved: float


def cost_parts(routes: Sequence[Route], unserved: Iterable[Unserved], rules: Rules) -> CostParts:
    """Return the parts of the cost of a plan with these routes and unserved requests."""
    requests = (entry.request for entry in unserved)
    legs = sum(each.priority * (1 if each.return_at is None else 2) for each in requests)
    fixed_costs = {each.vehicle.id: each.vehicle.fixed_cost for each in routes}  # once for turns
    return CostParts(
        distance=float(sum(each.distance_km * each.vehicle.cost_per_km for each in routes)),
        fixed=float(sum(fixed_costs.values())),
        hours_out=sum((r.minutes_out or 0) * rules.hourly_cost(r.vehicle) for r in routes) / 60,
        rider_time=sum(each.rider_minutes or 0 for each in routes) * rules.rider_cost_per_hour / 60,
        unserved=float(rules.penalty * legs),
    )


def penalties_of(plan: Plan) -> float:
    """Return the part of a plan's cost that is for its unserved requests."""
    return cost_parts((), plan.unserved, plan.rules).unserved


def gap_to_bound(plan: Plan) -> float | None:
    """Return the share by which a plan may cost more than the best, if its proof says that.

    Penalties that every plan must pay are left out, as they would hide the gap.
    """
    proof, least = plan.proof, (plan.bound or 0) - penalties_of(plan)
    if not proof or proof.is_too_large or not proof.serves_most or least <= 0:
        return None
    return (plan.cost - penalties_of(plan)) / least - 1
