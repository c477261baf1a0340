"""Checks that each request gets all its rides, between the right places and in order."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from dispatch.model import ANY_VEHICLE, Flag, LegKind, Part, Plan, Request, Stop
from dispatch.planning.verify.exact_drives import ExactDrives
from dispatch.planning.verify.finding import Finding
from dispatch.planning.verify.rides import Carriage, rides_by_request
from dispatch.planning.verify.times import time_findings

_COUNTS = "passengers", "wheelchairs", "stretchers"


class _JourneyLeg(NamedTuple):
    time: tuple[int, bool]  # at one minute, an arrival comes before a departure
    id: str
    kind: str
    rides: list[Carriage]

    @property
    def has_begun(self) -> bool:
        return any(ride.has_begun for ride in self.rides)


def party_findings(plan: Plan, drives: ExactDrives) -> Iterator[Finding]:
    """Yield the broken rules that concern requests."""
    carried, asked = rides_by_request(plan), set(plan.day.requests)
    refused = Counter(entry.request for entry in plan.unserved)
    stranded = {entry.request for entry in plan.unserved if entry.reason == "stranded"}
    for request in [*carried, *refused]:
        if request not in asked:
            yield Finding(f"{request.id}: is not among the day's requests")
    for request in plan.day.requests:
        rides, is_stranded = carried.get(request, []), request in stranded
        by_part = _rides_by_part(request, rides)
        is_whole = _is_everybody(request, list(by_part))
        found = [f for own in by_part.values() for f in _leg_findings(own, is_stranded, plan)]
        if is_stranded and not is_whole:
            place = request.origin.name
            flag = Flag(kind="stranded", request=request.id, leg="outbound", place=place)
            found.append(Finding(f"{request.id}: is stranded", flag))
        elif rides and not is_whole:
            found.append(Finding(f"{request.id}: is not carried as one whole party"))
        elif rides and refused[request] and not found:
            found.append(Finding(f"{request.id}: is carried, yet listed as unserved"))
        elif not rides and refused[request] != 1:
            yield Finding(f"{request.id}: is not carried, and must be listed once as unserved")
        yield from found
        may_split = plan.rules.split_parties if request.split is None else request.split
        if any(by_part) and not may_split:
            yield Finding(f"{request.id}: is split, and must ride together")
        for own in by_part.values():
            yield from _ride_findings(own, plan, drives)
    yield from _journey_findings(plan, carried)


def _rides_by_part(request: Request, rides: list[Carriage]) -> dict[Part | None, list[Carriage]]:
    """Return the rides of each set of people who have ridden together throughout.

    A part that was split again counts only for those of its people who are in no smaller one.
    """
    parts = list(dict.fromkeys(ride.pickup.part for ride in rides))
    paths = {part: (*part.within, part.number) if part else () for part in parts}
    found: dict[Part | None, list[Carriage]] = {}
    for part, path in paths.items():
        smaller = [each for each in parts if each and each.within == path]
        left = {
            count: getattr(part or request, count) - sum(getattr(each, count) for each in smaller)
            for count in _COUNTS
        }
        if not smaller or any(left.values()):
            people = Part(number=path[-1] if path else 0, **left) if smaller else part
            own = (
                ride
                for ride in rides
                if paths[ride.pickup.part] == path[: len(paths[ride.pickup.part])]
            )
            found[people] = list(own)
    return found


def _is_everybody(request: Request, parts: list[Part | None]) -> bool:
    totals = (sum(getattr(part or request, count) for part in parts) for count in _COUNTS)
    return all(
        total == getattr(request, count) for total, count in zip(totals, _COUNTS, strict=True)
    )


def _leg_findings(rides: list[Carriage], is_stranded: bool, plan: Plan) -> Iterator[Finding]:
    """Check that a party, or one part of it, gets each of its legs once."""
    request = rides[0].pickup.request
    needed: list[LegKind] = ["outbound"] if request.return_at is None else ["outbound", "return"]
    legs = [ride.pickup.leg for ride in rides if not ride.dropoff.is_transfer]
    # Once the party has set out, room for its open return is held only if there is any.
    is_open = request.will_call and plan.revision and legs == ["outbound"]
    if is_stranded and legs == needed[: len(legs)] != needed and not is_open:
        yield rides[-1].finding("is stranded", "stranded", leg=needed[len(legs)])
    elif legs != needed and not is_open:
        yield Finding(f"{request.id}: needs the legs {needed} but is given {legs}")


def _ride_findings(rides: list[Carriage], plan: Plan, drives: ExactDrives) -> Iterator[Finding]:
    yield from _pin_and_wait_findings(rides[0].pickup.request, rides, plan)
    for before, after in pairwise(rides):
        if after.pickup.time < before.is_off_at:
            yield after.finding("is picked up before it has arrived")
    for leg in ("outbound", "return"):
        if own := [ride for ride in rides if ride.pickup.leg == leg]:
            yield from _place_findings(own)
            yield from time_findings(own, plan, drives)


def _journey_findings(plan: Plan, carried: Mapping[Request, list[Carriage]]) -> Iterator[Finding]:
    journeys: dict[str, list[_JourneyLeg]] = defaultdict(list)
    for each in (request for request in plan.day.requests if request.journey):
        times = {"outbound": (each.asked_time, not each.asks_for_arrival)}
        if each.return_at is not None:
            times["return"] = max(each.return_at, each.asked_time), True
        for leg, time in times.items():
            rides = [ride for ride in carried.get(each, []) if ride.pickup.leg == leg]
            journeys[each.journey.casefold()].append(_JourneyLeg(time, each.id, leg, rides))
    served = {each.id for each in carried}
    stranded = {entry.request.id for entry in plan.unserved if entry.reason == "stranded"}
    for name, legs in journeys.items():
        legs.sort()
        # A request that is added before a leg that has begun comes too late to be owed.
        begun = max((n for n, leg in enumerate(legs) if leg.has_begun), default=0)
        missing = [
            leg.id for leg in legs[begun:] if leg.kind == "outbound" and leg.id not in served
        ]
        made = [leg for leg in legs if leg.rides]
        if made and missing and stranded.isdisjoint(leg.id for leg in legs):
            yield Finding(f"the journey {name} is served without {missing[0]}")
        for before, after in pairwise(made):
            first = min(after.rides, key=lambda ride: ride.pickup.time)
            is_early = first.pickup.time < max(ride.is_off_at for ride in before.rides)
            # Within one request, each part of the party need only follow its own way out.
            if is_early and not after.has_begun and before.id != after.id:
                yield first.finding("leaves before the last leg of its journey has arrived")


def _place_findings(rides: list[Carriage]) -> Iterator[Finding]:
    first, last, request = rides[0], rides[-1], rides[0].pickup.request
    ends = request.origin, request.destination
    if first.pickup.leg == "return":
        ends = request.destination, request.return_to or request.origin
    is_joined = all(one.dropoff.place == two.pickup.place for one, two in pairwise(rides))
    gets_there = last.dropoff.is_transfer or last.dropoff.place == ends[1]
    if not (first.pickup.place == ends[0] and is_joined and gets_there):
        yield first.finding(f"must go from {ends[0].name} to {ends[1].name}")
    for ride in rides:
        if ride.dropoff.is_transfer:
            yield ride.finding("is put out on the way", "broken_down")


def _pin_and_wait_findings(
    request: Request, rides: list[Carriage], plan: Plan
) -> Iterator[Finding]:
    pins = {"outbound": request.vehicle, "return": request.return_vehicle or request.vehicle}
    if request.return_vehicle == ANY_VEHICLE:
        pins["return"] = ""
    for ride in rides:
        leg, vehicle = ride.pickup.leg, ride.route.vehicle.id
        if moved := plan.overrules.vehicle_of(request.id, leg):
            if moved != vehicle and not (ride.pickup.is_transfer or ride.has_begun):
                yield ride.finding(f"was moved to {moved}")
        elif (pin := pins[leg]) not in ("", vehicle):
            yield ride.finding(f"is pinned to {pin}", "other_vehicle")
    if request.wait and request.return_at is not None and rides[1:] and not _is_waited_for(rides):
        yield rides[-1].finding("is not waited for", "other_vehicle")


def _is_waited_for(rides: list[Carriage]) -> bool:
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
