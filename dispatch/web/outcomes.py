"""Says what a change has done, in flashes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from dispatch.columns import BOOKED
from dispatch.io.reports.itinerary import served_legs
from dispatch.io.reports.text.notices import Notice, notices
from dispatch.io.reports.text.overrules import differences
from dispatch.io.reports.text.parties import describe_pickups
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.model import Plan
from dispatch.text.language import local_date
from dispatch.text.message import Message, tr, trn
from dispatch.web.desk import Flash
from dispatch.web.visitor import Visitor
from dispatch.workflows.desk.updating import PlanUpdate
from dispatch.workflows.records.results import Edit


class PlanEffect(NamedTuple):
    """Who is affected by going from one plan to another, and how each total changes."""

    notices: list[Notice]
    differences: dict[str, str]


def effect_of(before: Plan, after: Plan) -> PlanEffect:
    """Return the effect of a plan whose changes are counted from `before`."""
    totals = differences(before, after)
    if len(before.unserved) != len(after.unserved):
        del totals[tr("Cost")]  # which would be mostly the search's penalty
    if before.revision and after.revision:  # each version repeats the day's earlier flags
        new = tuple(each for each in after.revision.flags if each not in before.revision.flags)
        after = replace(after, revision=replace(after.revision, flags=new))
    return PlanEffect(notices(after), totals)


def edit_flashes(headline: str, edit: Edit[Any], updates: Sequence[PlanUpdate]) -> Iterator[Flash]:
    """Yield how an edited request is now served in each plan, and then any warnings."""
    id, plans = edit.row.id, [each.plan for each in updates if each.plan]
    lines = [line for plan in plans if (line := describe_service(id, plan, dated=bool(plans[1:])))]
    # Such as that the edit came too late, as the party has set out.
    notes = [note for plan in plans for note in plan.day.notes if _is_about(note, id)]
    if edit.has_changed and not edit.outdated_plans:
        lines.append(tr("That day has no plan yet, so nothing else has changed."))
    is_refused = any(entry.request.id == id for plan in plans for entry in plan.unserved)
    others = (line for plan in plans for line in describe_others(id, plan))
    yield Flash([headline, *lines, *notes, *others], is_warning=is_refused or bool(notes))
    yield from (Flash([each], is_warning=True) for each in edit.warnings)
    yield from problem_flashes(updates)


def skipped_date_flashes(visitor: Visitor, edit: Edit[Any]) -> Iterator[Flash]:
    """Yield a warning if a series that is booked does not run on its own first date."""
    row = edit.row
    if row.repeat and row.status == BOOKED and row.date >= visitor.desk.settings.today:
        day = visitor.desk.board(visitor.context, row.date).day
        if day and all(each.id != row.id for each in day.requests):
            warning = tr(
                "{id} does not run on {date}. A trip that repeats skips the days on which the "
                "office does not work, and those that its rule leaves out.",
                id=row.id,
                date=local_date(row.date),
            )
            yield Flash([warning], is_warning=True)


def describe_others(id: str, plan: Plan) -> Iterator[str]:
    """Yield how many other requests a replan has changed, if any."""
    changes = plan.revision.changes if plan.revision else ()
    if others := {each.request.id for each in changes} - {id}:
        yield trn(
            "{count} other trip has changed too. See the calls to make.",
            "{count} other trips have changed too. See the calls to make.",
            len(others),
        )


def problem_flashes(updates: Sequence[PlanUpdate]) -> Iterator[Flash]:
    """Yield what went wrong in bringing plans up to date."""
    for date, plan, problems in updates:
        lacks = tr("The plan of {date} does not have this change yet.", date=local_date(date))
        if problems:
            yield Flash(problems if plan else [lacks, *problems], is_warning=True)


def describe_service(id: str, plan: Plan, *, dated: bool = False) -> str:
    """Return who fetches a request and when, or why nobody does; or "" if the plan lacks it."""
    legs, text = served_legs(plan).get(id, {}), ""
    if legs:
        out, back = (describe_pickups(legs.get(leg, [])) for leg in ("outbound", "return"))
        rides = "; ".join(filter(None, [out, back and tr("back: {rides}", rides=back)]))
        text = tr("In the plan: {rides}.", rides=rides)
    for entry in (each for each in plan.unserved if each.request.id == id):
        text = tr("It is unserved. {reason}", reason=describe_reason(entry, plan))
    return f"{local_date(plan.day.date)}: {text}" if text and dated else text


def _is_about(note: str, id: str) -> bool:
    values = note.values if isinstance(note, Message) else {}
    who = str(values.get("id") or values.get("who"))
    return who == id or who.endswith(f"({id})")
