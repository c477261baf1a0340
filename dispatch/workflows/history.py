"""Lists and compares stored plans, and writes their files again."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from dispatch.model import Plan, Revision
from dispatch.planning.replanning.changes import with_changes_since
from dispatch.store.plans import find_plan, list_plans, load_plan
from dispatch.store.tables import StoredPlan
from dispatch.workflows.calls.untold import untold_revision
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period
from dispatch.workflows.planning import PlanResult
from dispatch.workflows.store_archive import StoreArchive


@workflow
def plan_history(context: Context, period: Period) -> Sequence[StoredPlan]:
    """Return the totals of every version of the period's plans."""
    with context.store_for_listing().reading() as session:
        return list_plans(session, *period)


@workflow
def stored_plan(context: Context, date: datetime.date, version: int | None = None) -> Plan:
    """Return a version of a date's plan, by default the latest."""
    with context.store().reading() as session:
        return load_plan(session, find_plan(session, date, version))


@workflow
def compare_versions(
    context: Context, date: datetime.date, earlier: int, later: int | None = None
) -> tuple[Plan, Plan]:
    """Return two versions. The changes of the second are all that differs from the first."""
    old, new = (stored_plan(context, date, each) for each in (earlier, later))
    revision = new.revision or Revision(now=0)
    as_of_both = min(revision.now, old.revision.now if old.revision else 0)
    new = replace(new, revision=replace(revision, now=as_of_both))
    return old, with_changes_since(old, new)


@workflow
def with_untold_changes(context: Context, plan: Plan) -> Plan:
    """Return the latest plan as its files show it, with every change that is still to be told."""
    untold = untold_revision(StoreArchive(context, plan.day.date), plan)
    return replace(plan, revision=untold or plan.revision)


@workflow
def report_plan(
    context: Context, date: datetime.date, version: int | None = None
) -> tuple[PlanResult, int]:
    """Write a stored plan's files again. Return them, and the date's latest version."""
    archive = StoreArchive(context, date)
    with archive.locking():
        plan = stored_plan(context, date, version)
        latest = archive.latest_version().number
        return PlanResult(plan, archive.write_files(plan)), latest
