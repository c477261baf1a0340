"""The optimizer's orders of stops, turned into a plan with times, reasons and totals."""

from dispatch.model import Day, Plan, Rules, SearchRecord
from dispatch.planning.legs import Leg, day_legs
from dispatch.planning.reasons import explain_unserved
from dispatch.planning.timetable import Visit, timed_route
from dispatch.travel.source import Travel


def assemble_plan(
    day: Day, rules: Rules, travel: Travel, orders: list[list[int]], search: SearchRecord
) -> Plan:
    """`orders` has a list for each vehicle, of stops numbered as in `build_problem`."""
    legs = day_legs(day, rules, travel)
    routes = tuple(
        timed_route(vehicle, [_visit(stop, legs) for stop in order], travel)
        for vehicle, order in zip(day.vehicles, orders, strict=True)
        if order
    )
    unserved = explain_unserved(day, rules, routes, travel)
    refused = {entry.request.id for entry in unserved}
    penalties = sum(
        rules.penalty * leg.request.priority for leg in legs if leg.request.id in refused
    )
    driving = sum(
        route.distance_km * route.vehicle.cost_per_km + route.vehicle.fixed_cost for route in routes
    )
    return Plan(
        day=day,
        rules=rules,
        routes=routes,
        unserved=unserved,
        distance_km=float(sum(route.distance_km for route in routes)),
        cost=float(driving + penalties),
        search=search,
    )


def _visit(stop: int, legs: list[Leg]) -> Visit:
    job, is_second = divmod(stop, 2)
    return Visit(legs[job], "dropoff" if is_second else "pickup")
