"""map.html: the routes on a map, in one file that needs no network.

folium makes the map and each vehicle's layer. It is never given users' text, which it would run
as a template; that goes through map.html.jinja and map.js, which keep it text.
"""

from itertools import cycle

import folium
from branca.element import Figure

from dispatch.clock import report_clock
from dispatch.io.outputs.phrases import ACTIONS, REASONS, notes
from dispatch.io.outputs.templates import render
from dispatch.model import Place, Plan, Route

# Each is dark enough to carry white numbers.
_COLOURS = (
    *("#0067a5", "#c8500a", "#00795a", "#a83f86", "#5b3fb5", "#8a6d00"),
    *("#c21f3a", "#3d4852", "#007c8a", "#7a4420", "#527a00", "#1b2f7a"),
)


class _BareMap(folium.Map):
    """Links to no script or style on the network. The template inlines Leaflet instead."""

    default_js: list[tuple[str, str]] = []  # noqa: RUF012 (folium declares them so)
    default_css: list[tuple[str, str]] = []  # noqa: RUF012
    glyphicons_css = ""


def map_page(plan: Plan) -> bytes:
    places = _places_shown(plan)
    number = {place: index for index, place in enumerate(places)}
    colours = [colour for _, colour in zip(plan.routes, cycle(_COLOURS))]
    folium_map = _BareMap(tiles=None, control_scale=True, max_zoom=18, zoom_snap=0.25)
    layers = [
        _layer(route, colour).add_to(folium_map)
        for route, colour in zip(plan.routes, colours, strict=True)
    ]

    bases = {vehicle.base for vehicle in plan.day.vehicles}
    data = {
        "places": [
            {"name": place.name, "address": place.address, "at": _at(place), "base": place in bases}
            for place in places
        ],
        "routes": [
            {"vehicle": route.vehicle.id, "colour": colour, "stops": _stops(route, number)}
            for route, colour in zip(plan.routes, colours, strict=True)
        ],
        "unserved": [
            {"request": entry.request.id, "place": number[entry.request.destination]}
            for entry in plan.unserved
        ],
    }
    page = render(
        "map.html.jinja",
        plan=plan,
        notes=notes(plan),
        colours=colours,
        actions=ACTIONS,
        reasons=REASONS,
        data=data,
        map_name=folium_map.get_name(),
        layer_names=[layer.get_name() for layer in layers],
        map_script=_script(folium_map),
    )
    return page.encode(errors="replace")


def _script(folium_map: folium.Map) -> str:
    """Only the JavaScript of the page that folium would write."""
    figure = Figure()
    figure.add_child(folium_map)
    figure.render()
    return figure.script.render()


def _places_shown(plan: Plan) -> list[Place]:
    bases = [vehicle.base for vehicle in plan.day.vehicles]
    visited = [stop.place for route in plan.routes for stop in route.stops]
    missed = [entry.request.destination for entry in plan.unserved]
    return list(dict.fromkeys(bases + visited + missed))


def _layer(route: Route, colour: str) -> folium.FeatureGroup:
    base = route.vehicle.base
    path = [_at(place) for place in (base, *(stop.place for stop in route.stops), base)]
    layer = folium.FeatureGroup()
    line = folium.PolyLine(path, color=colour, weight=3, opacity=0.75)  # type: ignore[no-untyped-call]
    line.add_to(layer)
    return layer


def _stops(route: Route, number: dict[Place, int]) -> list[dict[str, object]]:
    return [
        {
            "place": number[stop.place],
            "time": report_clock(stop.time),
            "task": f"{ACTIONS[stop.action]} {stop.request.id}",
        }
        for stop in route.stops
    ]


def _at(place: Place) -> tuple[float, float]:
    return place.latitude, place.longitude
