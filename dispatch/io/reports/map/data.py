"""The plan as data for the page's scripts, in which places and requests go by their indices."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polyline

from dispatch.io.reports.itinerary import PlaceVisit, time_segments
from dispatch.io.reports.map.streets import street_data
from dispatch.io.reports.pages.run_sheets import RouteSheet
from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.text.phrases import describe_address, turn_label
from dispatch.model import Place, Plan, Request, Route, Stop
from dispatch.text.habits import uses_miles
from dispatch.text.message import tr
from dispatch.travel.globe import Point, point_of

# Okabe and Ito's colours for all kinds of colour vision, each with a text colour that shows on it.
COLOURS = {
    **{"#0072b2": "#fff", "#d55e00": "#000", "#009e73": "#000", "#222222": "#fff"},
    **{"#cc79a7": "#000", "#e69f00": "#000", "#56b4e9": "#000"},
}


class RouteLine(NamedTuple):
    """A route as the map draws it."""

    sheet: RouteSheet
    points: list[Point]
    visit_points: list[int]  # the index, among the line's points, of each visit
    colour: str
    text_colour: str
    variable: str  # that holds it in folium's script


def route_points(route: Route, visits: list[PlaceVisit]) -> tuple[list[Point], list[int]]:
    """Return a route's line, along its streets where they are known, and each visit's index."""
    points: list[Point] = []
    visit_points = []
    for visit in visits:
        if route.paths and visit.path_index is not None and route.paths[visit.path_index]:
            points += polyline.decode(route.paths[visit.path_index])
        visit_points.append(len(points))
        points.append(point_of(visit.place))
    return points, visit_points


def map_data(
    plan: Plan, requests: list[Request], lines: list[RouteLine], presentation: Presentation
) -> dict[str, object]:
    """Return the argument `plan` of the script's `showPlan`. `requests` are in the page's order."""
    bases = {vehicle.base for vehicle in plan.day.vehicles}
    places = {place: index for index, place in enumerate(plan.day.places)}
    # A replan has some places from the last plan, and those may lack their aliases.
    ends = (at for each in requests for at in (each.origin, *each.ends("return")))
    aliases = {each: each.aliases for each in ends if each.aliases}
    request_indices = {request.id: index for index, request in enumerate(requests)}

    def indices(stops: Iterable[Stop]) -> list[int]:
        return [request_indices[stop.request.id] for stop in stops]

    def visit_data(visit: PlaceVisit, point: int) -> dict[str, object]:
        where = {"number": visit.number, "place": places[visit.place], "time": visit.time}
        who = {"off": indices(visit.dropoffs), "on": indices(visit.pickups)}
        aboard = {"aboard": indices(visit.aboard), "people": visit.passengers}
        is_held = bool(visit.aboard) and all(stop.is_unconfirmed for stop in visit.aboard)
        state = {"atBase": visit.is_at_base, "held": is_held, "unconfirmed": visit.is_unconfirmed}
        return {**where, **who, **aboard, "point": point, **state}

    def request_data(request: Request) -> dict[str, object]:
        ends = request.origin, *request.ends("return")
        return {
            "id": request.id,
            **dict(zip(("origin", "destination", "end"), map(places.get, ends), strict=True)),
            "times": [each for each in (request.asked_time, request.return_at) if each is not None],
            "stranded": [(places[at], places[to]) for at, to in _stranded_legs(request, plan)],
        }

    def route_data(line: RouteLine) -> dict[str, object]:
        vehicle, visits = line.sheet.route.vehicle, line.sheet.visits
        changes = plan.overrules.driver_changes
        earlier = (e.previous for e in changes if (e.vehicle, e.turn) == (vehicle.id, vehicle.turn))
        return {
            "vehicle": turn_label(vehicle),
            "names": [vehicle.id, vehicle.driver, vehicle.plate, *earlier],
            "visits": list(map(visit_data, visits, line.visit_points)),
            "segments": list(time_segments(visits)),
            "outages": [(each.start, each.end) for each in vehicle.outages],
        }

    points = [point_of(each) for each in places]
    points += (point for line in lines for point in line.points)
    return {
        "places": [
            {"name": each.name, "address": describe_address(each), "aliases": aliases.get(each, ())}
            | {"at": point_of(each), "base": each in bases}
            | {"offMap": each.name in plan.travel.off_map}
            for each in places
        ],
        "requests": list(map(request_data, requests)),
        "routes": list(map(route_data, lines)),
        "now": plan.revision and plan.revision.now,
        **street_data(points, plan.travel.digest, presentation),
        "miles": uses_miles(),
        "texts": _translated_texts(),
    }


def _stranded_legs(request: Request, plan: Plan) -> Iterator[tuple[Place, Place]]:
    """Yield where a stranded party or each part of it waits, and where it was to be taken."""
    for flag in plan.revision.flags if plan.revision else ():
        if (flag.kind, flag.request) == ("stranded", request.id):
            start, end = request.ends(flag.leg or "outbound")
            known = (start, *plan.day.places)
            yield next((each for each in known if each.name == flag.place), start), end


def _translated_texts() -> dict[str, str]:
    return {
        "carrying": tr("Carrying"),
        "empty": tr("Driving empty"),
        "waiting": tr("Waiting"),
        "boarding": tr("Boarding"),
        "held": tr("Not confirmed"),
        "parked": tr("At base"),
        "resting": tr("Break"),
        "out": tr("Not available"),
        "on": tr("Gets on"),
        "off": tr("Gets off"),
        "unserved": tr("Unserved"),
        "stranded": tr("Stranded"),
        "stops": tr("stops"),
        "zoomIn": tr("Zoom in"),
        "zoomOut": tr("Zoom out"),
        "close": tr("Close"),
        "leaflet": tr("The library that draws this map"),
    }
