"""Says what a change has done, in flashes."""

from collections.abc import Iterator, Sequence
from typing import Any

from dispatch.io.reports.itinerary import served_legs
from dispatch.io.reports.text.parties import describe_pickups
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.model import Plan
from dispatch.text.language import local_date
from dispatch.text.message import tr
from dispatch.web.desk import Flash
from dispatch.workflows.desk.updating import PlanUpdate
from dispatch.workflows.records.results import Edit


def edit_flashes(headline: str, edit: Edit[Any], updates: Sequence[PlanUpdate]) -> Iterator[Flash]:
    """Yield how an edited request is now served in each plan, and then any warnings."""
    id, plans = edit.row.id, [each.plan for each in updates if each.plan]
    lines = [line for plan in plans if (line := describe_service(id, plan, dated=bool(plans[1:])))]
    if edit.has_changed and not updates:
        lines.append(tr("That day has no plan yet, so nothing else has changed."))
    is_refused = any(entry.request.id == id for plan in plans for entry in plan.unserved)
    yield Flash([headline, *lines], is_warning=is_refused)
    yield from (Flash([each], is_warning=True) for each in edit.warnings)
    yield from problem_flashes(updates)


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
