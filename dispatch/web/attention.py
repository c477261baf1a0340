"""What on a board needs the dispatcher's attention."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dispatch.io.reports.text import phrases
from dispatch.io.reports.text.open_returns import OpenReturn, open_returns
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedies
from dispatch.model import Plan, Request, Unserved
from dispatch.model.call import Call
from dispatch.model.submission import Submission
from dispatch.text.wording import describe_rejection
from dispatch.workflows.desk.board import Board
from dispatch.workflows.desk.remedies import reach_of


class OfferedRemedy(NamedTuple):
    """A remedy in words. `reach` is as `reach_of` gives it, or empty if it is only advice."""

    number: int
    sentence: str
    reach: str


class ExplainedRefusal(NamedTuple):
    """An unserved request, with its reason in words."""

    request: Request
    reason: str
    remedies: list[OfferedRemedy]


@dataclass(frozen=True, kw_only=True)
class Attention:
    """The lists at the top of a board. The `notes` need no action, and are not counted.

    Attributes:
        waiting: Those of all dates, each with its request if this board has that.
    """

    waiting: Sequence[tuple[Submission, Request | None]]
    cancelled: Sequence[Request] = ()
    refusals: Sequence[ExplainedRefusal] = ()
    open_returns: Sequence[OpenReturn] = ()
    calls: Sequence[Call] = ()
    alerts: Sequence[str] = ()
    questions: Sequence[str] = ()
    notes: Sequence[str] = ()
    is_outdated: bool = False

    @property
    def count(self) -> int:
        """How many things there are to do."""
        lists = self.refusals, self.open_returns, self.calls, self.alerts, self.questions
        return len(self.waiting) + len(self.cancelled) + sum(map(len, lists)) + self.is_outdated


def attention_for(board: Board, waiting: Sequence[Submission]) -> Attention:
    """Return what a board lists."""
    plan, day = board.plan, board.day or (board.plan and board.plan.day)
    requests = {(board.date, each.id): each for each in day.requests} if day else {}
    sent = [(each, requests.get((each.date, each.request))) for each in waiting]
    sent.sort(key=lambda pair: (pair[0].date != board.date, not pair[0].vehicle))
    if board.is_closed or not day:
        return Attention(waiting=sent)
    alerts = [*day.alerts, *map(describe_rejection, day.rejected)]
    if not plan:
        return Attention(waiting=sent, alerts=alerts, questions=board.questions, notes=day.notes)
    # Once a request has been edited or cancelled, its refusal is out of date.
    refused = (each for each in plan.unserved if each.request.id not in board.changed)
    return Attention(
        waiting=sent,
        cancelled=[each for each in plan.day.requests if each.id in board.cancelled],
        refusals=[_explained(each, plan, board.minute) for each in refused],
        open_returns=open_returns(plan),
        calls=board.calls,
        alerts=[*phrases.road_alerts(plan), *alerts],
        questions=board.questions,
        notes=[each for each in phrases.plan_notes(plan) if each not in board.questions],
        is_outdated=bool(board.changed or board.has_new_sheets),
    )


def _explained(entry: Unserved, plan: Plan, minute: int) -> ExplainedRefusal:
    sentences = describe_remedies(entry, plan)
    offers = [OfferedRemedy(0, each, "") for each in sentences if not entry.remedies]
    offers += [
        OfferedRemedy(number, sentence, reach_of(remedy, plan))
        for number, (remedy, sentence) in enumerate(zip(entry.remedies, sentences, strict=False), 1)
        if all(ride.pickup >= minute for ride in remedy.rides)
    ]
    return ExplainedRefusal(entry.request, describe_reason(entry, plan), offers)
