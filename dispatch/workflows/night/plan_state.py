"""What the night needs to know of one date's plan."""

import datetime
from typing import NamedTuple

from dispatch.errors import DispatchError
from dispatch.model import Plan
from dispatch.store import plans
from dispatch.store.tables import StoredPlan
from dispatch.workflows.dates import minutes_since_midnight
from dispatch.workflows.freshness import changed_since
from dispatch.workflows.open_returns import waiting_parties
from dispatch.workflows.store_archive import StoreArchive


class PlanState(NamedTuple):
    """A date's latest stored plan, at one moment.

    Attributes:
        changed: What the input has changed since it was made.
        is_held: Whether people may have been given it, or its day has begun.
        is_under_way: Whether a vehicle has left, so that only a person may change it.
        is_finished: Whether nothing of it is still to come.
        waiting: The ids of the parties that have set out, and have yet to ring for their returns.
        mailed: The latest version that was mailed, if any.
        is_closed: Whether the day is closed. It is then finished, and nothing counts as changed.
    """

    stored: StoredPlan
    plan: Plan
    changed: list[str]
    is_held: bool
    is_under_way: bool
    is_finished: bool
    waiting: list[str]
    mailed: int | None
    is_closed: bool

    @property
    def needs_new_version(self) -> bool:
        """Whether the scheduler must make one."""
        is_rough = self.plan.search.interrupted and not self.is_held
        return not (self.is_under_way or self.is_closed) and (bool(self.changed) or is_rough)

    @property
    def needs_mailing(self) -> bool:
        """Whether people lack it. On the day itself, the dispatcher tells them of a replan."""
        is_told = self.is_under_way and self.plan.revision and self.stored.made_by == "person"
        return not (self.stored.mailed_at or self.is_finished or is_told)


def plan_state(archive: StoreArchive, now: datetime.datetime) -> PlanState | None:
    """Return the state of a date's plan at the office's time `now`, or None if it has none."""
    with archive.context.store().reading() as session:
        if not (stored := plans.latest_plan(session, archive.date)):
            return None
        plan = plans.load_plan(session, stored)
        versions = plans.list_plans(session, archive.date, archive.date)
    minute = minutes_since_midnight(now, archive.date)
    is_closed = archive.is_closed()
    has_left = any(route.leaves_base <= minute for route in plan.routes)
    waiting = [] if is_closed else waiting_parties(plan, minute)
    return PlanState(
        stored=stored,
        plan=plan,
        changed=[] if is_closed else _changed(archive, plan, max(minute, 0)),
        is_held=minute >= 0 or archive.latest_version().is_held,
        is_under_way=has_left or bool(plan.revision and plan.revision.now > max(minute, 0)),
        is_finished=is_closed or (minute >= _last_minute(plan) and not waiting),
        waiting=waiting,
        mailed=max((each.version for each in versions if each.mailed_at), default=None),
        is_closed=is_closed,
    )


def _changed(archive: StoreArchive, plan: Plan, now: int) -> list[str]:
    """Return what the input has changed. An `email` counts only where requesters are mailed."""
    try:
        changed = changed_since(archive, plan, now)
        if archive.context.settings.notify_requesters:
            emails = {each.id: each.email for each in archive.read_input_day().requests}
            ahead = (each for each in plan.day.requests if each.last_asked_time >= now)
            changed += [each.id for each in ahead if emails.get(each.id, each.email) != each.email]
    except DispatchError as error:  # it could be read when it was planned
        return [error.message]
    return list(dict.fromkeys(changed))


def _last_minute(plan: Plan) -> int:
    """Return when the last vehicle is back. Without routes, the requests or the shifts decide."""
    ends = [route.back_at_base for route in plan.routes]
    ends = ends or [each.last_asked_time for each in plan.day.requests]
    return max(ends or [each.shift_end for each in plan.day.vehicles], default=0)
