"""Checks that each request gets all its rides, between the right places, in time."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from dispatch.clock import clock
from dispatch.model import Flag, FlagKind, LegKind, Plan, Request, Route, Rules, Stop
from dispatch.planning.verify.finding import Finding
from dispatch.travel.source import Travel


class _LegPart(NamedTuple):
    """The part of a leg that is in one vehicle. A leg has several only after a breakdown."""

    route: Route
    pickup: Stop
    dropoff: Stop

    def finding(
        self, fault: str, kind: FlagKind | None = None, minutes: int = 0, leg: LegKind | None = None
    ) -> Finding:
        """Return a finding about this ride, with a flag if a `kind` is given."""
        id, leg, vehicle = self.pickup.request.id, leg or self.pickup.leg, self.route.vehicle.id
        stop = self.pickup if kind in ("late_pickup", "other_vehicle") else self.dropoff
        flag = kind and Flag(
            kind=kind,
            vehicle=vehicle,
            request=id,
            leg=leg,
            time=stop.time,
            minutes=minutes,
            place=stop.place.name,
        )
        return Finding(f"{vehicle}: {id} {leg} {fault}", flag)


def party_findings(plan: Plan, travel: Travel) -> Iterator[Finding]:
    """Yield the broken rules that concern requests."""
    carried, asked = _rides(plan), set(plan.day.requests)
    refused = Counter(entry.request for entry in plan.unserved)
    stranded = {entry.request for entry in plan.unserved if entry.reason == "stranded"}
    for request in [*carried, *refused]:
        if request not in asked:
            yield Finding(f"{request.id}: is not among the day's requests")
    for request in plan.day.requests:
        rides = carried.get(request, [])
        is_one_way = request.return_at is None
        needed: list[LegKind] = ["outbound"] if is_one_way else ["outbound", "return"]
        legs = [ride.pickup.leg for ride in rides if not ride.dropoff.is_transfer]
        if rides and request in stranded and legs == needed[: len(legs)] != needed:
            yield rides[-1].finding("is stranded", "stranded", leg=needed[len(legs)])
        elif rides and legs != needed:
            yield Finding(f"{request.id}: needs the legs {needed} but is given {legs}")
        elif rides and refused[request]:
            yield Finding(f"{request.id}: is carried, yet listed as unserved")
        elif not rides and refused[request] != 1:
            yield Finding(f"{request.id}: is not carried, and must be listed once as unserved")
        yield from _pin_and_wait_findings(request, rides)
        for before, after in pairwise(rides):
            if after.pickup.time < before.dropoff.time:
                yield after.finding("is picked up before it has arrived")
        for leg in needed:
            if own := [ride for ride in rides if ride.pickup.leg == leg]:
                yield from _place_findings(own)
                yield from _time_findings(own, plan.rules, travel)


def _rides(plan: Plan) -> dict[Request, list[_LegPart]]:
    """Return each request's rides, in the order in which they are made."""
    found: list[_LegPart] = []
    for route in plan.routes:
        aboard: dict[str, Stop] = {}
        for stop in route.stops:
            if stop.action == "pickup":
                aboard[stop.leg_id] = stop
            elif pickup := aboard.pop(stop.leg_id, None):
                found.append(_LegPart(route, pickup, stop))
    found.sort(
        key=lambda r: (r.pickup.leg, r.pickup.is_transfer, not r.dropoff.is_transfer, r.pickup.time)
    )
    rides: dict[Request, list[_LegPart]] = {}
    for ride in found:
        rides.setdefault(ride.pickup.request, []).append(ride)
    return rides


def _place_findings(rides: list[_LegPart]) -> Iterator[Finding]:
    first, last, request = rides[0], rides[-1], rides[0].pickup.request
    ends = [request.origin, request.destination][:: 1 if first.pickup.leg == "outbound" else -1]
    is_joined = all(one.dropoff.place == two.pickup.place for one, two in pairwise(rides))
    gets_there = last.dropoff.is_transfer or last.dropoff.place == ends[1]
    if not (first.pickup.place == ends[0] and is_joined and gets_there):
        yield first.finding(f"must go from {ends[0].name} to {ends[1].name}")
    for ride in rides:
        if ride.dropoff.is_transfer:
            yield ride.finding("is put out on the way", "broken_down")


def _time_findings(rides: list[_LegPart], rules: Rules, travel: Travel) -> Iterator[Finding]:
    first, last, request = rides[0], rides[-1], rides[0].pickup.request
    pickup, dropoff = first.pickup.time, last.dropoff.time
    direct = travel.between(request.origin, request.destination).minutes
    depart, opens, closes = _departure_and_window(request, direct, rules)
    ready, deadlines = max(depart + direct, request.return_at or 0), {}
    if first.pickup.leg == "return":
        opens, closes = ready, ready + rules.return_wait
        direct = travel.between(request.destination, request.origin).minutes
    else:
        if request.return_at is not None:
            halfway = (depart + direct + ready) // 2
            deadlines["arrives with less than half of the visit left"] = halfway
        if request.arrive_by is not None:
            deadlines[f"arrives after {clock(request.arrive_by)}"] = request.arrive_by
    deadlines[f"rides for more than {rules.max_ride} minutes"] = pickup + rules.max_ride
    detour = f"has a detour of more than {rules.max_detour} minutes"
    deadlines[detour] = pickup + direct + rules.max_detour

    is_early = (
        pickup < max(opens, 0) and first.pickup not in first.route.entries[: first.route.settled]
    )
    if is_early or pickup > closes:
        outside = f"is picked up outside its window, at {clock(pickup)}"
        yield first.finding(outside, "late_pickup" if pickup > closes else None, pickup - closes)
    for fault, due in deadlines.items():
        if dropoff > due and not last.dropoff.is_transfer:
            yield last.finding(fault, "late_arrival", dropoff - due)


def _departure_and_window(request: Request, direct: int, rules: Rules) -> tuple[int, int, int]:
    """Return the departure that a request implies, and its earliest and latest outbound pickup."""
    leeway, not_before = rules.leave_tolerance, request.not_before
    if (depart := request.depart) is not None:
        return depart, max(depart - leeway, not_before or 0), depart + leeway
    if request.arrive_by is None:
        return request.asked_time, request.asked_time, request.asked_time + 2 * leeway
    depart = request.arrive_by - direct
    usual = depart - 2 * leeway - rules.arrive_margin
    return depart, usual if not_before is None else not_before, depart


def _pin_and_wait_findings(request: Request, rides: list[_LegPart]) -> Iterator[Finding]:
    for ride in rides:
        if request.vehicle not in ("", ride.route.vehicle.id):
            yield ride.finding(f"is pinned to {request.vehicle}", "other_vehicle")
    if request.wait and request.return_at is not None and rides[1:] and not _is_waited_for(rides):
        yield rides[-1].finding("is not waited for", "other_vehicle")


def _is_waited_for(rides: list[_LegPart]) -> bool:
    """Return whether one vehicle does nothing else from the first pickup to the last drop-off."""
    first, last = rides[0], rides[-1]
    if first.route is not last.route:
        return False
    entries, request = first.route.entries, first.pickup.request
    between = entries[entries.index(first.pickup) : entries.index(last.dropoff)]
    return all(
        each.request == request if isinstance(each, Stop) else each.place == request.destination
        for each in between
    )
