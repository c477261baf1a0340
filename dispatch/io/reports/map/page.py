"""map.html: the map, the timeline, the requests and the run sheets, in one file.

folium makes the map and the routes' lines. It is never given users' text, which it would run as a
template; that goes through map/page.html.jinja and its scripts, which keep it text.
"""

from itertools import cycle, product

import folium
from branca.element import Figure

from dispatch.io.reports.itinerary import time_totals, vehicles_used
from dispatch.io.reports.map.data import COLOURS, RouteLine, map_data, route_points
from dispatch.io.reports.pages.run_sheets import RouteSheet, run_sheet, sheet_context
from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.templates import render
from dispatch.io.reports.text import margins, refusals, remedies
from dispatch.io.reports.text.notices import notices
from dispatch.io.reports.text.open_returns import describe_open_return
from dispatch.io.reports.text.travel import describe_travel_source
from dispatch.model import Plan
from dispatch.text.wording import count_alerts, describe_rejection

_DASHES = (None, "10 7", "1 6")


class _SelfContainedMap(folium.Map):
    """A map that links to no script or style on the network. The template inlines Leaflet."""

    default_js: list[tuple[str, str]] = []  # noqa: RUF012 (folium declares them so)
    default_css: list[tuple[str, str]] = []  # noqa: RUF012
    glyphicons_css = ""


def map_page(plan: Plan, presentation: Presentation) -> bytes:
    """Return the content of map.html."""
    folium_map = _SelfContainedMap(
        tiles=None, max_zoom=18, zoom_snap=0.25, prefer_canvas=True, zoom_control=False
    )
    styles = cycle(product(_DASHES, COLOURS))
    lines = [
        _draw_route(run_sheet(plan, route), *next(styles), folium_map) for route in plan.routes
    ]
    unserved = {entry.request.id: entry for entry in plan.unserved}
    requests = sorted(plan.day.requests, key=lambda r: (r.id not in unserved, r.asked_time))
    return render(
        "map/page.html.jinja",
        **sheet_context(plan),
        lines=lines,
        lines_by_duty={line.sheet.route.duty_id: line for line in lines},
        vehicles_used=vehicles_used(plan),
        requests=requests,
        describe_open_return=describe_open_return,
        unserved=unserved,
        totals=time_totals(plan.routes),
        count_alerts=count_alerts,
        describe_rejection=describe_rejection,
        notices=notices(plan),
        travel_source=describe_travel_source(plan),
        margins=margins,
        refusals=refusals,
        remedies=remedies,
        data=map_data(plan, requests, lines, presentation),
        map_name=folium_map.get_name(),
        map_script=_script(folium_map),
    )


def _draw_route(
    sheet: RouteSheet, dash: str | None, colour: str, folium_map: folium.Map
) -> RouteLine:
    """Add a route's line to the map."""
    points, visit_points = route_points(sheet.route, sheet.visits)
    line = folium.PolyLine(points, color=colour, dash_array=dash)
    variable = line.add_to(folium_map).get_name()
    return RouteLine(sheet, points, visit_points, colour, COLOURS[colour], variable)


def _script(folium_map: folium.Map) -> str:
    """Return only the JavaScript of the page that folium would write."""
    figure = Figure()
    figure.add_child(folium_map)
    figure.render()
    return figure.script.render()
