"""What to tell a caller who asks whether a trip can be done."""

from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedy, describe_rides
from dispatch.model import Plan, Remedy, Unserved
from dispatch.text.habits import local_distance
from dispatch.text.message import tr


def describe_answer(answer: Remedy | Unserved, plan: Plan) -> list[str]:
    """Return the lines of a yes with its rides, or of a no with its reason and remedies."""
    if isinstance(answer, Remedy):
        return [tr("Yes: {rides}.", rides=describe_rides(answer)) + f" {_extra_distance(answer)}"]
    lines: list[str] = [tr("No. {reason}", reason=describe_reason(answer, plan))]
    for remedy in answer.remedies:
        lines.append(
            f"  - {describe_remedy(remedy, answer.request, plan)} {_extra_distance(remedy)}"
        )
    return lines


def _extra_distance(remedy: Remedy) -> str:
    return tr("{distance} extra.", distance=local_distance(max(remedy.extra_km, 0)))
