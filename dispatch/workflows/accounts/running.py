"""Works out how far and how long each route really ran, and at what cost."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from dispatch.costs import CostParts, cost_parts
from dispatch.io.reports.itinerary import TimeSegment, route_visits, time_segments
from dispatch.io.reports.wall_clock import minutes_between
from dispatch.model import DriverChange, Plan, Route, Vehicle
from dispatch.model.closing import Closing, OdometerReading
from dispatch.workflows.accounts.odometers import routes_of
from dispatch.workflows.accounts.results import Results, stayed_at_base


class DrivenRoute(NamedTuple):
    """A route with the distance that was driven on it, its time out, and its own cost.

    Attributes:
        is_measured: Whether the distance is an odometer's.
    """

    route: Route
    cost: CostParts
    is_measured: bool


class DriverShare(NamedTuple):
    """One driver's fractions of a route's distance and of its time out."""

    driver: str
    distance: float
    time: float


def driven_routes(plan: Plan, closing: Closing | None, results: Results) -> list[DrivenRoute]:
    """Return the routes that were driven. A vehicle's fixed cost is divided among its turns."""
    measured = {route.duty_id: route for route in _measured(plan, closing)} if closing else {}
    planned = (each for each in plan.routes if each.duty_id not in measured)
    routes = [each for each in planned if not (closing and stayed_at_base(each, results))]
    routes += (each for each in measured.values() if each.distance_km)
    driven = []
    for route in routes:
        if route.minutes_out is None:  # the first release did not save it
            change, out = plan.day.clock_change, _time_out(route, plan)
            minutes = sum(minutes_between(each.start, each.end, change) for each in out)
            route = replace(route, minutes_out=minutes)
        turns = [each for each in routes if each.vehicle.id == route.vehicle.id]
        cost = cost_parts([route], (), plan.rules)
        cost = cost._replace(fixed=cost.fixed * _fraction(route, turns), rider_time=0)
        driven.append(DrivenRoute(route, cost, route.duty_id in measured))
    return driven


def driver_at(plan: Plan, vehicle: Vehicle, time: int) -> str:
    """Return who drove a vehicle, in one of its turns, at that time."""
    for change in _changes(plan, vehicle):
        if time < change.time:
            return change.previous
    return vehicle.driver


def driver_shares(plan: Plan, route: Route) -> list[DriverShare]:
    """Return how a route is divided among those who drove it, at the minute of each change."""
    driving, out = Counter[str](), Counter[str]()
    for start, end, kind, _ in _time_out(route, plan) if _changes(plan, route.vehicle) else ():
        drivers = [driver_at(plan, route.vehicle, minute) for minute in range(start, end)]
        out.update(drivers)
        driving.update(drivers if kind in ("carrying", "empty") else ())
    if not driving:
        return [DriverShare(route.vehicle.driver, 1, 1)]
    return [DriverShare(e, driving[e] / driving.total(), out[e] / out.total()) for e in out]


def _measured(plan: Plan, closing: Closing) -> Iterator[Route]:
    """Yield the routes that odometers cover, with their distances in proportion to the plan's."""
    for reading in closing.odometers:
        if reading.km is None:
            continue
        routes = routes_of(reading, plan) or _unplanned(reading, plan)
        for route in routes:
            yield replace(route, distance_km=reading.km * _fraction(route, routes))


def _unplanned(reading: OdometerReading, plan: Plan) -> list[Route]:
    """Return an empty route for each turn that a reading covers, of a vehicle without routes."""
    turns = (each for each in plan.day.turns if each.id == reading.vehicle)
    return [
        Route(vehicle=each, stops=(), leaves_base=0, back_at_base=0, distance_km=0, minutes_out=0)
        for each in turns
        if reading.turn in (0, each.turn)
    ]


def _fraction(route: Route, routes: list[Route]) -> float:
    whole = sum(each.distance_km for each in routes)
    return route.distance_km / whole if whole else 1 / len(routes)


def _changes(plan: Plan, vehicle: Vehicle) -> list[DriverChange]:
    changes = plan.overrules.driver_changes
    return [each for each in changes if (each.vehicle, each.turn) == (vehicle.id, vehicle.turn)]


def _time_out(route: Route, plan: Plan) -> Iterator[TimeSegment]:
    """Yield the periods of a route, but for its breaks and its waits at the base."""
    visits = route_visits(route, plan.day.clock_change)
    for segment in time_segments(visits):
        is_parked = segment.kind == "waiting" and visits[segment.visit_index].is_at_base
        if not is_parked and segment.kind != "resting":
            yield segment
