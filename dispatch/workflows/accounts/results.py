"""Says what became of each leg of a day: by its plan, and by its closing."""

from collections.abc import Mapping

from dispatch.io.reports.itinerary import ServedLeg, plan_rides
from dispatch.model import LegKind, Plan, Request, Route
from dispatch.model.closing import Closing, LegKey, ResultCode, TripResult
from dispatch.workflows.overruling.named_legs import NamedLeg, booked_legs

Results = dict[LegKey, TripResult]
Rides = Mapping[LegKey, list[ServedLeg]]

# A driver need not set off for a leg with one of these results.
_NOT_FETCHED = ("late-cancel", "cancelled", "missed", "not-called")


def final_rides(plan: Plan) -> Rides:
    """Return the ride in which each leg reaches its end. A split party has one for each part."""
    rides: dict[LegKey, list[ServedLeg]] = {}
    for ride in plan_rides(plan):
        if not ride.dropoff.is_transfer:
            rides.setdefault((ride.pickup.request.id, ride.pickup.leg), []).append(ride)
    return rides


def planned_results(plan: Plan, rides: Rides) -> Results:
    """Return the result of each leg if all went as planned. `rides` are the plan's final ones."""
    unserved = {entry.request.id: entry.request for entry in plan.unserved}
    results: Results = {}
    for request in ({each.id: each for each in plan.day.requests} | unserved).values():
        for leg in legs_of(request):
            own, code = rides.get((request.id, leg), []), _planned_code(request, leg)
            if not own and code == "done":
                code = "unserved"
            elif request.id in unserved:  # a stranded party may have made its first leg
                has_arrived = sum(each.dropoff.passengers for each in own) >= request.passengers
                code = code if has_arrived else "unserved"
            fetched = (own[0].vehicle.id, own[0].pickup.time) if own else ()
            results[request.id, leg] = trip_result(request, leg, code, *fetched)
    for no_show in plan.overrules.no_shows:
        request, legs = no_show.request, legs_of(no_show.request)
        for leg in legs if no_show.leg == "outbound" else [no_show.leg]:
            time = no_show.time if leg == no_show.leg else None
            results[request.id, leg] = trip_result(request, leg, "no-show", no_show.vehicle, time)
    return results


def actual_results(planned: Results, closing: Closing | None) -> Results:
    """Return the planned results, but for those that a closing has recorded."""
    return planned | {each.key: each for each in closing.results} if closing else planned


def legs_of(request: Request) -> list[LegKind]:
    """Return the legs that a request asks for."""
    return booked_legs(NamedLeg(request, None, None))


def trip_result(
    request: Request, leg: LegKind, code: ResultCode, vehicle: str = "", pickup: int | None = None
) -> TripResult:
    """Return the result of one of a request's legs."""
    return TripResult(
        request=request.id,
        leg=leg,
        result=code,
        passengers=request.passengers,
        department=request.department,
        vehicle=vehicle,
        pickup=pickup,
    )


def stayed_at_base(route: Route, results: Results) -> bool:
    """Return whether a route had nobody left to fetch, and no replan knew it to be under way."""
    codes = (results[stop.request.id, stop.leg].result for stop in route.stops)
    return bool(route.stops) and not route.settled and all(each in _NOT_FETCHED for each in codes)


def _planned_code(request: Request, leg: LegKind) -> ResultCode:
    return "not-called" if request.will_call and leg == "return" else "done"
