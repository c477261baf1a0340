"""The plan as data for the page's scripts, in which places and requests go by their indices."""

from collections.abc import Iterable
from typing import NamedTuple

from dispatch.io.reports.itinerary import PlaceVisit, time_segments
from dispatch.io.reports.presentation import NO_TILES, Presentation
from dispatch.io.reports.text.phrases import turn_label
from dispatch.model import Plan, Request, Route, Stop
from dispatch.text.message import tr


class RouteLine(NamedTuple):
    """A route as the map draws it."""

    route: Route
    visits: list[PlaceVisit]
    visit_points: list[int]  # the index, among the line's points, of each visit
    colour: str
    text_colour: str
    variable: str  # that holds it in folium's script


def map_data(
    plan: Plan, requests: list[Request], lines: list[RouteLine], presentation: Presentation
) -> dict[str, object]:
    """Return the argument `plan` of the script's `showPlan`. `requests` are in the page's order."""
    bases = {vehicle.base for vehicle in plan.day.vehicles}
    places = {place: index for index, place in enumerate(plan.day.places)}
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

    return {
        "places": [
            {"name": each.name, "address": each.address, "at": (each.latitude, each.longitude)}
            | {"base": each in bases, "offMap": each.name in plan.travel.off_map}
            for each in places
        ],
        "requests": [
            {"id": each.id, "origin": places[each.origin], "destination": places[each.destination]}
            for each in requests
        ],
        "routes": [
            {
                "vehicle": turn_label(line.route.vehicle),
                "visits": list(map(visit_data, line.visits, line.visit_points)),
                "segments": list(time_segments(line.visits)),
                "outages": [(each.start, each.end) for each in line.route.vehicle.outages],
            }
            for line in lines
        ],
        "now": plan.revision and plan.revision.now,
        "tiles": None if presentation.tiles == NO_TILES else presentation.tiles,
        "credit": presentation.tiles_credit,
        "texts": _translated_texts(),
    }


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
        "stops": tr("stops"),
        "zoomIn": tr("Zoom in"),
        "zoomOut": tr("Zoom out"),
        "offline": tr("Streets are missing because this device is offline."),
        "unreachable": tr("Streets are missing because their server cannot be reached."),
        "switchedOff": tr("Streets are switched off in the settings."),
    }
