"""The optimizer's orders of stops, turned into a plan with times, reasons and totals."""

from itertools import pairwise

from dispatch.model import Day, Place, Plan, Request, Rules, SearchRecord, Unserved
from dispatch.planning.legs import Leg, day_legs
from dispatch.planning.timetable import Visit, timed_route
from dispatch.travel.source import Travel


def assemble_plan(
    day: Day,
    rules: Rules,
    travel: Travel,
    orders: list[list[int]],
    search: SearchRecord,
    *,
    remedies: bool = True,
) -> Plan:
    """`orders` has a list for each vehicle, of stops numbered as in `build_problem`."""
    legs = day_legs(day, rules, travel)
    routes = tuple(
        timed_route(vehicle, [_visit(stop, legs) for stop in order], travel)
        for vehicle, order in zip(day.vehicles, orders, strict=True)
        if order
    )
    served = {stop.request.id for route in routes for stop in route.stops}
    bases = list(dict.fromkeys(vehicle.base for vehicle in day.vehicles))
    penalties = sum(
        rules.penalty * leg.request.priority for leg in legs if leg.request.id not in served
    )
    driving = sum(
        route.distance_km * route.vehicle.cost_per_km + route.vehicle.fixed_cost for route in routes
    )
    return Plan(
        day=day,
        rules=rules,
        routes=routes,
        unserved=_explain(
            [r for r in day.requests if r.id not in served], day, rules, travel, orders, remedies
        ),
        distance_km=float(sum(route.distance_km for route in routes)),
        cost=float(driving + penalties),
        search=search,
        separate_km=float(sum(_km_alone(r, bases, travel) for r in day.requests if r.id in served)),
    )


def _explain(
    refused: list[Request],
    day: Day,
    rules: Rules,
    travel: Travel,
    orders: list[list[int]],
    remedies: bool,
) -> tuple[Unserved, ...]:
    if not refused:
        return ()

    # Imported late, so that a day without requests does not wait for numba.
    from dispatch.planning.reasons import explain
    from dispatch.planning.trials import Trials

    trials = Trials(day, rules, travel, orders)
    return tuple(explain(request, trials, remedies=remedies) for request in refused)


def _km_alone(request: Request, bases: list[Place], travel: Travel) -> float:
    """In a car of its own from the best base, which waits there for the return."""
    trip = [request.origin, request.destination]
    if request.return_at is not None:
        trip.append(request.origin)
    ways = ((travel.between(b, trip[0]), travel.between(trip[-1], b)) for b in bases)
    empty = min((out.km + back.km for out, back in ways if out.exists and back.exists), default=0)
    return empty + sum(travel.between(here, there).km for here, there in pairwise(trip))


def _visit(stop: int, legs: list[Leg]) -> Visit:
    job, is_second = divmod(stop, 2)
    return Visit(legs[job], "dropoff" if is_second else "pickup")
