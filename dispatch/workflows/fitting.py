"""Says whether one more trip fits into a date's plan. Nothing is imported, stored or written."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from dispatch.io.records.parties.journeys import check_joins_journey
from dispatch.io.records.requests import read_flags
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.model import Day, Plan, Remedy, Unserved
from dispatch.planning.clock_change import RealMinutes
from dispatch.planning.replanning.day_state import DayState
from dispatch.planning.replanning.events import Events
from dispatch.same_trip import needs_replanning
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import minute_of_day
from dispatch.workflows.freshness import with_earlier_ids
from dispatch.workflows.planning import open_archive
from dispatch.workflows.searching import search, with_short_search
from dispatch.workflows.travelling import DayTravel

_DRAFT_STEPS = 8_000  # a rougher plan than the night's, but the caller is waiting


class FitResult(NamedTuple):
    """Whether a trip fits.

    Attributes:
        answer: How the trip would be served, or else why not, with the remedies.
        plan: The plan that it was tried in, with the input's present alerts.
        is_draft: Whether that plan was made for the purpose, as the date has none.
        not_counted: The ids of the requests and vehicles that have changed since it was made.
    """

    answer: Remedy | Unserved
    plan: Plan
    is_draft: bool
    not_counted: list[str]


@workflow
def fit_trip(
    context: Context,
    date: datetime.date,
    trip: Mapping[str, object],
    now: int | None = None,
    draft: Plan | None = None,
) -> FitResult:
    """Try a trip, given as the cells of a request by column, in the date's latest plan.

    The `draft` of an earlier answer saves making another, if the day is still the same.
    """
    archive, settings = open_archive(context, date), context.settings
    day, latest = archive.read_day(), archive.load()
    now = minute_of_day(context, now, day) or 0
    features = (name for each in day.vehicles for name in each.features)
    fleet = VehicleLookup(((each.id, each.plate) for each in day.vehicles), features)
    request = read_flags(trip, date, archive.read_places(), fleet)
    check_joins_journey(request, day.requests)
    if latest:
        day = with_earlier_ids(archive, latest, day, now)
    real = RealMinutes(day.clock_change)
    not_counted = _changed_since(*real.from_wall((latest, day)), real.minute(now)) if latest else []
    if draft and (draft.day.requests, draft.day.vehicles) != (day.requests, day.vehicles):
        draft = None
    plan = latest or draft or search(with_short_search(context, _DRAFT_STEPS), day, draft=True)
    source = DayTravel.for_revision(plan, replace(plan.day, requests=(request,)), context)
    # Imported late, so that a mistake in the trip is reported without waiting for numba.
    from dispatch.optimizer.compiling import announcing
    from dispatch.planning.replanning.fitting import fit_request

    now = max(now, plan.revision.now if plan.revision else 0)
    plan = replace(plan, day=replace(plan.day, clock_change=day.clock_change, alerts=day.alerts))
    asked = *real.from_wall((plan, request)), real.minute(now)
    with announcing(context.monitor.on_compile):
        answer = real.to_wall(fit_request(*asked, source.travel, settings.change_cost))
    return FitResult(answer, source.record_in(plan, with_paths=False), not latest, not_counted)


def _changed_since(plan: Plan, day: Day, now: int) -> list[str]:
    """Return the ids of the new and edited requests, and of the vehicles that have changed."""
    known = {(each.id, outage.end) for each in plan.day.vehicles for outage in each.outages}
    coming = [(v.id, o.end) for v in day.vehicles for o in v.outages if o.end > max(now, o.start)]
    if plan.revision:  # a call, a no-show, or an estimate that has passed, is no edit
        day = DayState(plan, day, Events(plan.revision.now)).day
    planned = {each.id: each for each in plan.day.requests}
    ids = [r.id for r in day.requests if r.id not in planned or needs_replanning(planned[r.id], r)]
    ids += [id for id, end in coming if (id, end) not in known]
    fleet = {replace(each, outages=()) for each in plan.day.vehicles}
    ids += [each.id for each in day.vehicles if replace(each, outages=()) not in fleet]
    return list(dict.fromkeys(ids))
