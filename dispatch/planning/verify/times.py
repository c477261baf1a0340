"""Checks that a leg is picked up within its window, and arrives in time."""

from collections.abc import Iterator

from dispatch.clock import clock
from dispatch.model import Plan, Request, Rules
from dispatch.planning.verify.exact_drives import ExactDrives
from dispatch.planning.verify.finding import Finding
from dispatch.planning.verify.rides import Carriage


def time_findings(rides: list[Carriage], plan: Plan, drives: ExactDrives) -> Iterator[Finding]:
    """Yield the limits on time that one leg's rides break."""
    first, last, request, rules = rides[0], rides[-1], rides[0].pickup.request, plan.rules
    pickup, dropoff, boarding = first.pickup.time, last.dropoff.time, _boarding(request, rules)
    origin, destination = request.origin, request.destination
    depart, opens, closes = _departure_and_window(request, rules, drives)
    arrival = drives.arrival(origin, destination, depart + boarding)
    if request.depart is None and request.arrive_by is not None:
        arrival = request.arrive_by
    ready, deadlines = max(arrival + boarding, request.return_at or 0), {}
    direct = arrival - depart - boarding
    calls = dict(plan.revision.called_in if plan.revision else ())
    overrules = plan.overrules
    if first.pickup.leg == "return":
        opens, closes = calls.get(request.id, ready), ready + rules.return_wait
        origin, destination = destination, request.return_to or origin
        direct = drives.arrival(origin, destination, ready + boarding) - ready - boarding
    else:
        is_retimed = request.id in calls or any(e.request == request.id for e in overrules.ready)
        if request.return_at is not None and not is_retimed:
            halfway = (arrival + ready - boarding) // 2
            deadlines["arrives with less than half of the visit left"] = halfway
        if request.arrive_by is not None:
            deadlines[f"arrives after {clock(request.arrive_by)}"] = request.arrive_by
    if (told := overrules.ready_at(request.id, first.pickup.leg)) is not None:
        wait = rules.return_wait if first.pickup.leg == "return" else rules.leave_tolerance
        opens, closes = told, max(closes, told + wait)
        direct = drives.arrival(origin, destination, told + boarding) - told - boarding
    longest = min(rules.max_ride, request.max_ride or rules.max_ride)
    last_arrival = closes + boarding + min(longest, direct + rules.max_detour)
    slowest = drives.slowest(origin, destination, opens, min([last_arrival, *deadlines.values()]))
    sets_off = pickup + first.pickup.minutes
    deadlines[f"rides for more than {longest} minutes"] = sets_off + longest
    detour = f"has a detour of more than {rules.max_detour} minutes"
    deadlines[detour] = sets_off + slowest + rules.max_detour

    if (pickup < max(opens, 0) and not first.has_begun) or pickup > closes:
        outside = f"is picked up outside its window, at {clock(pickup)}"
        yield first.finding(outside, "late_pickup" if pickup > closes else None, pickup - closes)
    for fault, due in deadlines.items():
        if dropoff > due and not last.dropoff.is_transfer:
            yield last.finding(fault, "late_arrival", dropoff - due)
    for ride in rides:
        # A breakdown may have cut a stop short.
        settled = ride.route.entries[: ride.route.settled]
        stops = [each for each in (ride.pickup, ride.dropoff) if each not in settled]
        if any(each.minutes != _boarding(each.party, rules) for each in stops):
            yield ride.finding("is not given its time to get on and off")


def _boarding(party: Request, rules: Rules) -> int:
    lifted = party.wheelchairs + party.stretchers
    return party.boarding_minutes + rules.wheelchair_minutes * lifted


def _departure_and_window(
    request: Request, rules: Rules, drives: ExactDrives
) -> tuple[int, int, int]:
    """Return the departure that a request implies, and its earliest and latest outbound pickup."""
    leeway, not_before = rules.leave_tolerance, request.not_before
    if (depart := request.depart) is not None:
        return depart, max(depart - leeway, not_before or 0), depart + leeway
    if request.arrive_by is None:
        return request.asked_time, request.asked_time, request.asked_time + 2 * leeway
    depart, with_margin = (
        drives.departure(request.origin, request.destination, due) - _boarding(request, rules)
        for due in (request.arrive_by, request.arrive_by - rules.arrive_margin)
    )
    return depart, max(with_margin - 2 * leeway, 0) if not_before is None else not_before, depart
