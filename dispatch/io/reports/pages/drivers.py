"""A page for each vehicle or turn, which holds its own riders and no others."""

import contextlib
import html
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from dispatch.io.reports.file_names import turn_file_names
from dispatch.io.reports.pages.changes import Pickup, SheetChanges
from dispatch.io.reports.pages.run_sheets import run_sheet, sheet_context
from dispatch.io.reports.templates import render
from dispatch.model import Plan, Revision, Route

DRIVERS_FOLDER = "drivers"

# Each page records its own name, which a user's copy of it does not have, and the pickups that it
# has listed.
_RECORD = re.compile(r'<meta name="dispatch-run-sheet" content="([^"]*)">')

# By each file's name without .html, the pickups that it has listed; or None if it is a user's own.
EarlierPages = Mapping[str, list[Pickup] | None]


def read_driver_pages(folder: Path) -> EarlierPages:
    """Return what is known of the pages in a folder. A damaged one never stops a plan."""
    return {file.stem: _listed_pickups(file) for file in sorted(folder.glob("*.html"))}


def driver_pages(
    plan: Plan, earlier: EarlierPages, untold: Revision | None = None
) -> dict[str, bytes]:
    """Return the content of each page by its file's name. An `earlier` one may be left no trips.

    The changes in `untold` are marked as well as the plan's own.
    """
    if plan.revision and untold:
        both = (*plan.revision.changes, *untold.changes)
        plan = replace(plan, revision=replace(plan.revision, changes=both))
    ours = {name: listed for name, listed in earlier.items() if listed is not None}
    spellings = {name.casefold(): name for name in ours}  # V1.html is v1.html on Windows
    names = turn_file_names(plan.day.turns, taken=earlier.keys() - ours.keys())
    routes, context = {route.duty_id: route for route in plan.routes}, sheet_context(plan)

    def page(name: str, listed: list[Pickup], **values: object) -> bytes:
        record = json.dumps({"name": name, "pickups": listed})
        return render("driver/page.html.jinja", **context, name=name, record=record, **values)

    pages = {}
    for turn in plan.day.turns:
        name = spellings.get(names[turn.duty_id].casefold(), names[turn.duty_id])
        listed = ours.get(name, []) if plan.revision else []
        if route := routes.get(turn.duty_id):
            sheet = run_sheet(plan, route, listed)
            values = {"vehicle": route.vehicle, "sheet": sheet, "changes": sheet.changes}
            pages[name] = page(name, _with_pickups(listed, route), **values)
        elif name in ours:
            changes = SheetChanges(plan, turn, None, listed)
            pages[name] = page(name, listed, vehicle=turn, changes=changes)
    pages |= {name: page(name, []) for name in ours if name not in pages}  # no longer in the fleet
    return {f"{name}.html": content for name, content in pages.items()}


def _with_pickups(listed: list[Pickup], route: Route) -> list[Pickup]:
    """Return the pickups that were listed and those of the route, each leg at its latest time."""
    stops = (stop for stop in route.stops if stop.action == "pickup")
    pickups = [*listed, *(Pickup(stop.time, stop.request.id, stop.leg) for stop in stops)]
    return list({(each.request, each.leg): each for each in pickups}.values())


def _listed_pickups(file: Path) -> list[Pickup] | None:
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        if not (text := file.read_text(encoding="utf-8")):
            return []  # as a crash may leave it
        if found := _RECORD.search(text):
            record = json.loads(html.unescape(found[1]))
            if record["name"].casefold() == file.stem.casefold():
                return [Pickup(int(time), str(id), str(leg)) for time, id, leg in record["pickups"]]
    return None
