"""What a plan's bound proves, in words."""

import math
from collections.abc import Iterator

from dispatch.costs import gap_to_bound
from dispatch.model import Plan, Proof
from dispatch.text.language import local_number
from dispatch.text.message import tr


def proof_figures(plan: Plan) -> Iterator[tuple[str, str]]:
    """Yield the name and value of the proof, if the plan has one."""
    if plan.proof and plan.bound is not None and plan.day.requests:
        parts = _on_refusals(plan, plan.proof), _on_cost(plan, plan.proof, plan.bound)
        yield tr("Proof"), "; ".join(filter(None, parts))


def _on_refusals(plan: Plan, proof: Proof) -> str:
    are_too_dear = proof.is_best and not proof.serves_most
    if not plan.unserved or are_too_dear:
        return ""
    if not proof.serves_most:
        return tr("a plan that serves more is not ruled out")
    if len({each.priority for each in plan.day.requests}) > 1:
        return tr("no plan serves more, counting priorities")
    return tr("no plan serves more")


def _on_cost(plan: Plan, proof: Proof, bound: float) -> str:
    least = local_number(math.floor(bound * 10) / 10, 1)
    if proof.is_best:
        return tr("proven best")
    if proof.is_too_large:
        return tr("the day is too large to prove, but no plan costs less than {cost}", cost=least)
    if (gap := gap_to_bound(plan)) is None:
        return tr("no plan costs less than {cost}", cost=least)
    percent = math.ceil(1000 * gap) / 10
    return tr("within {percent}% of the best", percent=local_number(percent, 1))
