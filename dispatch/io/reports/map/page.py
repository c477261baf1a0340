"""map.html: the map, the timeline, the requests and the run sheets, in one file.

folium makes the map and the routes' lines. It is never given users' text, which it would run as a
template; that goes through map/page.html.jinja and its scripts, which keep it text.
"""

import re
from itertools import cycle, product

import folium
import polyline
from branca.element import Figure

from dispatch.io.reports.itinerary import PlaceVisit, route_visits, time_totals, vehicles_used
from dispatch.io.reports.map.data import RouteLine, map_data
from dispatch.io.reports.presentation import NO_TILES, Presentation
from dispatch.io.reports.templates import render
from dispatch.io.reports.text import constraints, costs, margins, phrases, refusals, remedies
from dispatch.io.reports.text.notices import no_changes_text, notices
from dispatch.io.reports.text.open_returns import describe_open_return, open_returns
from dispatch.io.reports.text.parties import PartyRemarks
from dispatch.io.reports.text.travel import describe_travel_source
from dispatch.model import Plan, Route
from dispatch.text.wording import describe_rejection

# Okabe and Ito's colours for all kinds of colour vision, each with a text colour that shows on it.
_COLOURS = {
    **{"#0072b2": "#fff", "#d55e00": "#000", "#009e73": "#000", "#222222": "#fff"},
    **{"#cc79a7": "#000", "#e69f00": "#000", "#56b4e9": "#000"},
}
_DASHES = (None, "10 7", "1 6")
_NAVIGATION_URL = "https://www.google.com/maps/dir/?api=1&destination={:.6f},{:.6f}"
_PHONE_NUMBER = re.compile(r"\+?\d[\d ().-]{2,}")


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
    styles = cycle(product(_DASHES, _COLOURS))
    lines = [
        _draw_route(route, route_visits(route, plan.day.clock_change), *next(styles), folium_map)
        for route in plan.routes
    ]
    parties = PartyRemarks(plan)
    unserved = {entry.request.id: entry for entry in plan.unserved}
    requests = sorted(plan.day.requests, key=lambda r: (r.id not in unserved, r.asked_time))
    return render(
        "map/page.html.jinja",
        plan=plan,
        lines=lines,
        lines_by_duty={line.route.duty_id: line for line in lines},
        vehicles_used=vehicles_used(plan),
        requests=requests,
        served=parties.served,
        parties=parties,
        open_returns={each.request.id: each for each in open_returns(plan)},
        describe_open_return=describe_open_return,
        unserved=unserved,
        totals=time_totals(plan.routes),
        rejected=list(map(describe_rejection, plan.day.rejected)),
        notices=notices(plan),
        no_changes_text=no_changes_text(),
        travel_source=describe_travel_source(plan),
        phrases=phrases,
        constraints=constraints,
        costs=costs,
        margins=margins,
        refusals=refusals,
        remedies=remedies,
        navigation_url=_NAVIGATION_URL.format,
        dialable_number=_dialable_number,
        has_streets=presentation.tiles != NO_TILES,
        data=map_data(plan, requests, lines, presentation),
        map_name=folium_map.get_name(),
        map_script=_script(folium_map),
    )


def _draw_route(
    route: Route, visits: list[PlaceVisit], dash: str | None, colour: str, folium_map: folium.Map
) -> RouteLine:
    """Add a route's line to the map: along its streets where they are known, and else straight."""
    points: list[tuple[float, float]] = []
    visit_points = []
    for visit in visits:
        if route.paths and visit.path_index is not None and route.paths[visit.path_index]:
            points += polyline.decode(route.paths[visit.path_index])
        visit_points.append(len(points))
        points.append((visit.place.latitude, visit.place.longitude))
    line = folium.PolyLine(points, color=colour, dash_array=dash)  # type: ignore[no-untyped-call]
    variable = line.add_to(folium_map).get_name()
    return RouteLine(route, visits, visit_points, colour, _COLOURS[colour], variable)


def _script(folium_map: folium.Map) -> str:
    """Return only the JavaScript of the page that folium would write."""
    figure = Figure()
    figure.add_child(folium_map)
    figure.render()
    return figure.script.render()


def _dialable_number(phone: str) -> str:
    """Return the first phone number in a text as a tel: link takes it, or an empty text."""
    found = _PHONE_NUMBER.search(phone)
    return re.sub(r"[^+\d]", "", found[0]) if found else ""
