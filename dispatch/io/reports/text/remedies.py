"""What would serve an unserved request, in sentences."""

from collections.abc import Iterator

from dispatch.clock import report_clock
from dispatch.io.reports.text.constraints import describe_features
from dispatch.model import Plan, Remedy, Request, Ride, Rules, Unserved, Vehicle
from dispatch.text.habits import local_distance, uses_miles
from dispatch.text.message import tr, trn
from dispatch.travel.great_circle import GreatCircle


def remedies_caveat(plan: Plan) -> str:
    """Return the advice to apply one remedy at a time."""
    return tr(
        "Each remedy fits its own request into this plan. Two requests may want the same room, "
        "so apply one at a time, and run {command} again.",
        command="dispatch replan" if plan.revision else "dispatch plan",
    )


def describe_remedy(remedy: Remedy, request: Request, plan: Plan) -> str:
    """Return a sentence with the changes that a remedy makes, and the rides that it gives."""
    changes = tr(", and ").join(_describe_changes(remedy, request, plan))
    return f"{changes[0].upper()}{changes[1:]} ({describe_rides(remedy)})."


def describe_rides(remedy: Remedy) -> str:
    """Return the vehicles and pickup times that a remedy gives, outbound and back."""
    outbound, back = (
        " + ".join(describe_ride(ride) for ride in remedy.rides if ride.leg == leg)
        for leg in ("outbound", "return")
    )
    if (spare := remedy.minutes_to_spare) is not None:
        outbound = tr("{rides}, with only {minutes} min to spare", rides=outbound, minutes=spare)
    return "; ".join(filter(None, [outbound, back and tr("back: {rides}", rides=back)]))


def describe_remedies(entry: Unserved, plan: Plan) -> list[str]:
    """Return a sentence for each of an unserved request's remedies, or on why a replan has none."""
    if not entry.remedies and plan.revision and _has_expired(entry, plan, plan.revision.now):
        why = tr(
            "No remedy is offered, as its time had passed by {time}. "
            "To try a later time, change the request and replan, or ask dispatch fit.",
            time=report_clock(plan.revision.now),
        )
        return [why]
    return [describe_remedy(remedy, entry.request, plan) for remedy in entry.remedies]


def _has_expired(entry: Unserved, plan: Plan, now: int) -> bool:
    """Return whether it is too late to pick up the party, or another refused leg of its journey."""
    journey = entry.request.journey.casefold()
    together = [e for e in plan.unserved if journey and e.request.journey.casefold() == journey]
    return any(
        _latest_pickup(each, plan.rules) < now
        for each in together or [entry]
        if each.reason not in ("stranded", "unreachable")  # for which no time would do
    )


def _latest_pickup(entry: Unserved, rules: Rules) -> int:
    """Return when the outbound window closes. If the refusal lacks it, drives are estimated."""
    if known := [leg.latest for leg in entry.blocked if leg.leg == "outbound"]:
        return known[0]
    request, ends = entry.request, []
    if request.depart is not None:
        ends.append(request.depart + rules.leave_tolerance)
    if request.arrive_by is not None:
        drive = GreatCircle(rules.speed_kmh, rules.stop_minutes).between(*request.ends("outbound"))
        ends.append(request.arrive_by - drive.minutes - rules.boarding(request))
    return min(ends, default=request.asked_time + 2 * rules.leave_tolerance)


def _describe_changes(remedy: Remedy, request: Request, plan: Plan) -> Iterator[str]:
    if remedy.kind == "as_asked":
        yield tr("serve it as asked, for {distance} more", distance=local_distance(remedy.extra_km))
    if remedy.max_ride is not None and remedy.max_ride > (request.max_ride or remedy.max_ride):
        yield tr("raise its own max_ride to {minutes} minutes", minutes=remedy.max_ride)
    if remedy.max_ride is not None and remedy.max_ride > plan.rules.max_ride:
        yield tr("raise the ride limit to {minutes} minutes", minutes=remedy.max_ride)
    if remedy.depart is not None:
        new, old = report_clock(remedy.depart), report_clock(request.asked_time)
        yield tr("leave at {new} instead of {old}", new=new, old=old)
    if remedy.arrive_by is not None:
        new, old = report_clock(remedy.arrive_by), report_clock(request.arrive_by or 0)
        yield tr("arrive by {new} instead of {old}", new=new, old=old)
    if remedy.not_before is not None:
        new, old = report_clock(remedy.not_before), report_clock(request.not_before or 0)
        yield tr("be ready from {new} instead of {old}", new=new, old=old)
    if remedy.return_at is not None:
        new, old = report_clock(remedy.return_at), report_clock(request.return_at or 0)
        if request.will_call:
            yield tr("write the return as will call {new} instead of {old}", new=new, old=old)
        else:
            yield tr("return at {new} instead of {old}", new=new, old=old)
    if remedy.lifted:
        yield {
            "wait": tr("let the vehicle go in between"),
            "alone": tr("let it share"),
            "vehicle": tr("unpin it from {id}", id=request.vehicle),
            "return_vehicle": tr("let any vehicle bring it back"),
            "share_group": tr("take it out of the group {name}", name=request.share_group),
            "max_ride": tr("lift its own ride limit"),
            "journey": tr("serve it apart from the journey {journey}", journey=request.journey),
        }[remedy.lifted]
    for id, km in remedy.max_km:
        # The column is in km whatever the office's unit, so that is the figure to type.
        value = f"{km} ({local_distance(km)})" if uses_miles() else km
        yield tr("raise {id}'s max_km to {km}", id=id, km=value)
    if remedy.parties:
        yield tr("split into {sizes}", sizes=" + ".join(map(str, remedy.parties)))
    for shift in remedy.shifts:
        current = next(e for e in plan.day.turns if (e.id, e.turn) == (shift.vehicle, shift.turn))
        if shift.start != current.shift_start:
            yield tr("start {id}'s shift at {time}", id=current.id, time=report_clock(shift.start))
        if shift.end != current.shift_end:
            yield tr("extend {id}'s shift to {time}", id=current.id, time=report_clock(shift.end))
    if vehicle := remedy.vehicle:
        added = trn(
            "add a vehicle of {count} seat at {base}, from {start} to {end}",
            "add a vehicle of {count} seats at {base}, from {start} to {end}",
            vehicle.seats,
            base=vehicle.base.name,
            start=report_clock(vehicle.shift_start),
            end=report_clock(vehicle.shift_end),
        )
        features = _describe_equipment(vehicle)
        yield tr("{added}, with {features}", added=added, features=features) if features else added


def _describe_equipment(vehicle: Vehicle) -> str:
    """Return the features of a vehicle to add, with its places where it needs more than one."""
    parts = [describe_features(vehicle.features)]
    if (count := vehicle.wheelchair_places or 0) > 1:
        parts.append(tr("{count} wheelchair places", count=count))
    if (count := vehicle.stretcher_places or 0) > 1:
        parts.append(tr("{count} stretcher places", count=count))
    return ", ".join(parts)


def describe_ride(ride: Ride) -> str:
    """Return a ride's vehicle and pickup time, such as "V1 at 09:00"."""
    vehicle = tr("the new vehicle") if ride.vehicle is None else ride.vehicle
    return tr("{vehicle} at {time}", vehicle=vehicle, time=report_clock(ride.pickup))
