"""Plans or replans a date and mails its requesters, as the commands do, for a caller that waits."""

import datetime
from collections.abc import Sequence
from typing import Any, NamedTuple

from dispatch.errors import DispatchError
from dispatch.model import Plan
from dispatch.workflows.archive import UnpublishedError
from dispatch.workflows.calls.mailing import mail_after_planning
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.planning import open_archive, plan_date
from dispatch.workflows.records.results import Edit
from dispatch.workflows.replanning import ReplanOptions


class PlanUpdate(NamedTuple):
    """A date's new plan, or None if it got none; and what went wrong on the way."""

    date: datetime.date
    plan: Plan | None
    problems: Sequence[str]


@workflow
def update_plan(context: Context, date: datetime.date, replan: ReplanOptions | None) -> PlanUpdate:
    """Do as `plan_date`, and then send the mail. It raises only if the plan is unchanged."""
    try:
        plan, problems = plan_date(context, date, replan).plan, list[str]()
    except UnpublishedError as error:
        plan, problems = error.plan, [error.message]
    try:
        mailing = mail_after_planning(context, plan)
        problems += [*mailing.undelivered, *mailing.failures]
    except DispatchError as error:
        problems.append(error.message)
    return PlanUpdate(date, plan, problems)


@workflow
def update_outdated(
    context: Context, edit: Edit[Any], undoing: int | None = None
) -> list[PlanUpdate]:
    """Replan each date whose plan lacks an edit. The edit stands even if that fails.

    A replan makes a plan held, so the draft of any date but the request's own is left alone.
    An edit that takes back the one behind the version `undoing` starts from the version before,
    so that the old rides return, unless another has followed.
    """
    updates = []
    for date in (on for on, is_held in edit.outdated_plans if is_held or on == edit.row.date):
        asked = ReplanOptions()
        if undoing and undoing == open_archive(context, date).latest_version().number:
            asked = ReplanOptions(version=undoing - 1, if_version=undoing)
        try:
            updates.append(update_plan(context, date, asked))
        except DispatchError as error:
            updates.append(PlanUpdate(date, None, [error.message]))
    return updates
