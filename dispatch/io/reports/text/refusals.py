"""Why a request is unserved, in sentences."""

from collections.abc import Iterator

from dispatch.clock import report_clock
from dispatch.io.reports.text.constraints import describe_features
from dispatch.model import Blocked, Plan, Request, Unserved
from dispatch.text.message import tr
from dispatch.text.wording import listed


def describe_reason(entry: Unserved, plan: Plan) -> str:
    """Return the sentences that say why a request is unserved."""
    legs = tr(", or ").join(map(_leg_and_window, entry.blocked)) or tr("the trip")
    ends = entry.request.origin.name, entry.request.destination.name
    match entry.reason:
        case "unreachable" if off_map := [name for name in ends if name in plan.travel.off_map]:
            return tr("{place} is off the road map, or cut off from it.", place=off_map[0])
        case "unreachable":
            return tr(
                "No road lets a vehicle drive from {origin} to {destination} and get back.",
                origin=ends[0],
                destination=ends[1],
            )
        case "not_enough_seats" if not plan.day.vehicles:
            return tr("No vehicle is in service on this date.")
        case "not_enough_seats":
            return tr(
                "No vehicle has enough seats: the party is {people}, and the largest has {seats}.",
                people=entry.request.passengers,
                seats=max((vehicle.seats for vehicle in plan.day.vehicles), default=0),
            )
        case "ride_too_long" if entry.blocked:
            return tr(
                "Even driven directly the trip takes {minutes} minutes; the ride limit is {limit}.",
                minutes=max(leg.direct_minutes for leg in entry.blocked),
                limit=plan.rules.longest_ride(entry.request),
            )
        case "ride_too_long":  # as stored by the first schema
            return tr("Even driven directly, the trip takes longer than the ride limit.")
        case "outside_shifts":
            return tr("No vehicle with enough seats has a shift that covers {legs}.", legs=legs)
        case "fleet_busy":
            busy = tr("The fleet is busy: no vehicle has room for {legs}.", legs=legs)
            return " ".join([busy, *_describe_delays(entry, plan)])
        case "cheaper_to_refuse":
            return tr(
                "The trip would cost more than the penalty set for refusing it. "
                "To serve such trips, raise the setting penalty."
            )
        case "search_cut_short":
            return tr("The trip would fit, but the search stopped before placing it.")
        case "stranded":
            return " ".join(_describe_stranding(entry.request, plan))
    return _describe_fleet_rule(entry, legs, plan) or _describe_constraint(entry, legs, plan)


def _describe_delays(entry: Unserved, plan: Plan) -> Iterator[str]:
    """Yield a sentence for each vehicle that is held up until a blocked leg could have left."""
    for id, until in plan.revision.delays if plan.revision else ():
        if any(until >= leg.earliest for leg in entry.blocked):
            yield tr("{id} is held up until {time}.", id=id, time=report_clock(until))


def _describe_stranding(request: Request, plan: Plan) -> Iterator[str]:
    """Yield sentences on where a stranded party is, why nothing can fetch it, and what to do."""
    flags, now = (plan.revision.flags, plan.revision.now) if plan.revision else ((), 0)
    own_flags = [flag for flag in flags if flag.request == request.id]
    place = next(
        (flag.place for flag in own_flags if flag.kind == "stranded"), request.destination.name
    )
    yield tr("The party is at {place}, and no vehicle can fetch it.", place=place)
    working = [
        vehicle
        for vehicle in plan.day.vehicles
        if not any(each.start <= now and each.end >= vehicle.shift_end for each in vehicle.outages)
    ]
    may_split = plan.rules.may_split(request)
    large_enough = [each for each in working if may_split or each.has_seats_for(request)]
    if working and not large_enough:
        yield tr("None in service has {count} seats.", count=request.passengers)
    elif large_enough and not any(each.has_features_for(request) for each in large_enough):
        features = describe_features(request.needs)
        yield tr("None in service with enough seats has {features}.", features=features)
    elif ranged := [each.id for each in large_enough if each.max_km is not None]:
        yield tr("It may be beyond the range (max_km) of {ids}.", ids=listed(ranged))
    yield tr("Add a vehicle to the fleet, and replan.")
    if working and not any(flag.kind == "broken_down" for flag in own_flags):
        yield tr("Or empty its return, and book one-way trips that the other vehicles can take.")


def _describe_fleet_rule(entry: Unserved, legs: str, plan: Plan) -> str | None:
    """Return the sentence for a reason that lies in the vehicles or their drivers."""
    match entry.reason:
        case "out_of_service":
            return tr("A vehicle is out of service that could take {legs}.", legs=legs)
        case "driver_break":
            return tr("A driver's break leaves no room for {legs}.", legs=legs)
        case "longest_day":
            return tr("A driver's longest working day leaves no room for {legs}.", legs=legs)
        case "driver_away":
            return tr("A driver is away who could take {legs}.", legs=legs)
        case "driver_busy":
            return tr(
                "A driver is given another vehicle than the one that could take {legs}.", legs=legs
            )
        case "still_out":
            return tr("A vehicle is still out from last night that could take {legs}.", legs=legs)
        case "max_km":
            return tr("No vehicle has the range left (max_km) for {legs}.", legs=legs)
        case "end_place":
            return tr("No vehicle could reach its end place in its shift after {legs}.", legs=legs)
        case "not_enough_places" if entry.blocked:
            return tr("The places for wheelchairs or stretchers are full for {legs}.", legs=legs)
        case "not_enough_places":
            return " ".join(_describe_places(entry.request, plan))
    return None


def _describe_places(request: Request, plan: Plan) -> Iterator[str]:
    yield tr("No vehicle has places for the whole party.")
    if request.wheelchairs:
        most = max(each.wheelchair_places or 0 for each in plan.day.vehicles)
        counts = {"count": request.wheelchairs, "most": most}
        yield tr("Wheelchairs: it has {count}, and the most places are {most}.", **counts)
    if request.stretchers:
        most = max(each.stretcher_places or 0 for each in plan.day.vehicles)
        counts = {"count": request.stretchers, "most": most}
        yield tr("Stretchers: it has {count}, and the most places are {most}.", **counts)


def _describe_journey(request: Request, plan: Plan) -> str:
    name = request.journey.casefold()
    others = (
        e for e in plan.unserved if e.request.journey.casefold() == name and e.request != request
    )
    if causes := [each.request.id for each in others if each.reason != "journey"]:
        return tr(
            "The journey {journey} is served whole or not at all, and {ids} cannot be served.",
            journey=request.journey,
            ids=listed(causes),
        )
    return tr(
        "The trip does not fit together with the rest of the journey {journey}.",
        journey=request.journey,
    )


def _describe_constraint(entry: Unserved, legs: str, plan: Plan) -> str:
    """Return the sentence for a reason that lies in the request's own rules."""
    request, features = entry.request, describe_features(entry.request.needs)
    kinds = [each.leg for each in entry.blocked] or ["outbound", "return"]
    pins = listed(list(dict.fromkeys(filter(None, map(request.pin, kinds)))) or [request.vehicle])
    match entry.reason:
        case "needs_not_met" if entry.blocked:
            return tr(
                "No vehicle with {features} has room for {legs}.", features=features, legs=legs
            )
        case "needs_not_met":
            return tr("No vehicle with enough seats has {features}.", features=features)
        case "pinned_vehicle" if entry.blocked:
            return tr("It is pinned to {id}, which has no room for {legs}.", id=pins, legs=legs)
        case "pinned_vehicle":
            return tr(
                "It is pinned to {id}, which lacks the seats or features, or is not in the fleet.",
                id=pins,
            )
        case "cannot_arrive_in_time":
            time = report_clock(request.arrive_by or 0)
            return tr("No vehicle can leave as asked and arrive by {time}.", time=time)
        case "not_before":
            time = report_clock(request.not_before or 0)
            return tr("No vehicle can leave as asked without coming before {time}.", time=time)
        case "journey":
            return _describe_journey(request, plan)
        case "share_group":
            return tr("The trip fits only if it shares a vehicle with a party of another group.")
        case "max_ride":
            return tr(
                "The trip fits only with a ride of more than its own limit, {limit} minutes.",
                limit=request.max_ride,
            )
        case "boarding_time":
            return tr("The time for getting on and off leaves no room for {legs}.", legs=legs)
        case "rush_hour":
            return tr("The slower drives of the rush hours leave no room for {legs}.", legs=legs)
        case "wait":
            return tr("No vehicle is free to wait with the party until it returns.")
        case "alone":
            return tr("The trip fits only if it shares a vehicle, and it must ride alone.")
        case "too_late":
            return tr("The time has passed for {legs}.", legs=legs)
    raise ValueError(f"unknown reason {entry.reason}")


def _leg_and_window(blocked: Blocked) -> str:
    window = {"start": report_clock(blocked.earliest), "end": report_clock(blocked.latest)}
    if blocked.leg == "outbound":
        return tr("the outbound leg, leaving between {start} and {end}", **window)
    return tr("the return leg, leaving between {start} and {end}", **window)
