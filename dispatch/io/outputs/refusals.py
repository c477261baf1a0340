"""Why a request is unserved, and what would serve it, in sentences."""

from collections.abc import Iterator

from dispatch.clock import report_clock
from dispatch.language import local_number, tr, trn
from dispatch.model import Blocked, LegKind, Plan, Remedy, Request, Ride, Unserved


def one_at_a_time() -> str:
    return tr(
        "Each remedy fits its own request into this plan. Two requests may want the same room, "
        "so apply one at a time, and plan again."
    )


def describe_reason(entry: Unserved, plan: Plan) -> str:
    legs = tr(", or ").join(map(_leg_and_window, entry.blocked)) or tr("the trip")
    ends = entry.request.origin.name, entry.request.destination.name
    match entry.reason:
        case "unreachable" if off := [name for name in ends if name in plan.travel.off_map]:
            return tr("{place} is off the road map, or cut off from it.", place=off[0])
        case "unreachable":
            return tr(
                "No road lets a vehicle drive from {origin} to {destination} and get back.",
                origin=ends[0],
                destination=ends[1],
            )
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
                limit=plan.rules.max_ride,
            )
        case "ride_too_long":  # as stored by the first schema
            return tr("Even driven directly, the trip takes longer than the ride limit.")
        case "outside_shifts":
            return tr("No vehicle with enough seats has a shift that covers {legs}.", legs=legs)
        case "fleet_busy":
            return tr("The fleet is busy: no vehicle has room for {legs}.", legs=legs)
        case "cheaper_to_refuse":
            return tr("The trip would cost more than the penalty set for refusing it.")
        case "search_cut_short":
            return tr("The trip would fit, but the search stopped before placing it.")
    raise ValueError(f"unknown reason {entry.reason}")


def describe_remedy(remedy: Remedy, request: Request, plan: Plan) -> str:
    changes = tr(", and ").join(_changes(remedy, request, plan))
    rides = "; ".join(filter(None, [_rides(remedy, "outbound"), _rides(remedy, "return")]))
    return f"{changes[0].upper()}{changes[1:]} ({rides})."


def describe_remedies(entry: Unserved, plan: Plan) -> list[str]:
    return [describe_remedy(remedy, entry.request, plan) for remedy in entry.remedies]


def _leg_and_window(blocked: Blocked) -> str:
    window = {"start": report_clock(blocked.earliest), "end": report_clock(blocked.latest)}
    if blocked.leg == "outbound":
        return tr("the outbound leg, leaving between {start} and {end}", **window)
    return tr("the return leg, leaving between {start} and {end}", **window)


def _changes(remedy: Remedy, request: Request, plan: Plan) -> Iterator[str]:
    if remedy.kind == "as_asked":
        km = local_number(remedy.extra_km, 1)
        yield tr("serve it as asked, for {km} km more", km=km)
    if remedy.max_ride is not None:
        yield tr("raise the ride limit to {minutes} minutes", minutes=remedy.max_ride)
    if remedy.depart is not None:
        new, old = report_clock(remedy.depart), report_clock(request.depart)
        yield tr("leave at {new} instead of {old}", new=new, old=old)
    if remedy.return_at is not None:
        new, old = report_clock(remedy.return_at), report_clock(request.return_at or 0)
        yield tr("return at {new} instead of {old}", new=new, old=old)
    if remedy.parties:
        yield tr("split into {sizes}", sizes=" + ".join(map(str, remedy.parties)))
    for shift in remedy.shifts:
        usual = next(vehicle for vehicle in plan.day.vehicles if vehicle.id == shift.vehicle)
        if shift.start != usual.shift_start:
            yield tr("start {id}'s shift at {time}", id=usual.id, time=report_clock(shift.start))
        if shift.end != usual.shift_end:
            yield tr("extend {id}'s shift to {time}", id=usual.id, time=report_clock(shift.end))
    if vehicle := remedy.vehicle:
        yield trn(
            "add a vehicle of {count} seat at {base}, from {start} to {end}",
            "add a vehicle of {count} seats at {base}, from {start} to {end}",
            vehicle.seats,
            base=vehicle.base.name,
            start=report_clock(vehicle.shift_start),
            end=report_clock(vehicle.shift_end),
        )


def _rides(remedy: Remedy, leg: LegKind) -> str:
    rides = " + ".join(_ride(ride) for ride in remedy.rides if ride.leg == leg)
    return tr("back: {rides}", rides=rides) if rides and leg == "return" else rides


def _ride(ride: Ride) -> str:
    vehicle = tr("the new vehicle") if ride.vehicle is None else ride.vehicle
    return tr("{vehicle} at {time}", vehicle=vehicle, time=report_clock(ride.pickup))
