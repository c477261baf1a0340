"""What the macros of run_sheet/sheet.html.jinja show of a vehicle or turn."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from dispatch.io.reports.itinerary import PlaceVisit, planned_visits
from dispatch.io.reports.pages.changes import Pickup, SheetChanges
from dispatch.io.reports.text import constraints, costs, phrases, reported
from dispatch.io.reports.text.open_returns import open_returns
from dispatch.io.reports.text.parties import PartyRemarks
from dispatch.model import Plan, Route

_NAVIGATION_URL = "https://www.google.com/maps/dir/?api=1&destination={:.6f},{:.6f}"


@dataclass(frozen=True)
class RouteSheet:
    """A route, as its driver reads it."""

    route: Route
    visits: list[PlaceVisit]
    changes: SheetChanges


def run_sheet(plan: Plan, route: Route, listed: Iterable[Pickup] = ()) -> RouteSheet:
    """Return a route's run sheet. `listed` is as `SheetChanges` takes it."""
    changes = SheetChanges(plan, route.vehicle, route, listed)
    return RouteSheet(route, planned_visits(route, plan), changes)


def sheet_context(plan: Plan) -> Mapping[str, object]:
    """Return the values that a page must be rendered with, to import the macros."""
    return {
        "plan": plan,
        # On paper, even a first plan must be told apart from the one that follows it.
        "edition": phrases.plan_title(replace(plan, version=plan.version or 1)),
        "parties": PartyRemarks(plan),
        "open_returns": {each.request.id: each for each in open_returns(plan)},
        "navigation_url": _NAVIGATION_URL.format,
        "phrases": phrases,
        "constraints": constraints,
        "costs": costs,
        "reported": reported,
    }
