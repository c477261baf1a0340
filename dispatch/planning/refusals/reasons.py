"""Finds the reason why a request is not in a plan."""

from collections.abc import Sequence
from dataclasses import replace

from dispatch.model import Blocked, Place, Reason, Request, Unserved, Vehicle
from dispatch.planning.drives import Drives
from dispatch.planning.legs import Leg
from dispatch.planning.refusals.relaxations import relaxations
from dispatch.planning.refusals.remedies import find_remedies
from dispatch.planning.refusals.trials import InsertionTrials


def explain(request: Request, trials: InsertionTrials, *, remedies: bool = True) -> Unserved:
    """Return the plan's entry for an unserved request: its reason and, if asked, its remedies."""
    if _is_unreachable(request, trials):
        return Unserved(request=request, reason="unreachable")
    reason, legs = _reason(request, trials)
    found = find_remedies(request, trials) if remedies else ()
    blocked = (
        Blocked(
            leg=leg.kind,
            earliest=leg.earliest_pickup,
            latest=leg.latest_pickup,
            direct_minutes=leg.direct_minutes,
        )
        for leg in legs
    )
    return Unserved(request=request, reason=reason, blocked=tuple(blocked), remedies=found)


def _is_unreachable(request: Request, trials: InsertionTrials) -> bool:
    """Return whether a leg has no road between its ends, or none from and to any one base."""
    between = trials.travel.between
    depots = {(duty.vehicle.base, duty.end_place) for duty in trials.work.duties}
    for leg in trials.legs(replace(request, journey="")):
        start, end = leg.origin, leg.destination
        has_base = any(between(a, start).exists and between(end, b).exists for a, b in depots)
        if not between(start, end).exists or (depots and not has_base):
            return True
    return False


def _reason(request: Request, trials: InsertionTrials) -> tuple[Reason, list[Leg]]:
    """Return the first reason that applies, and the legs that it applies to."""
    alone, together = replace(request, journey=""), trials.legs(request)
    legs = trials.legs(alone)
    if found := _unsuitable(legs, trials) or _impossible(legs, trials):
        return found
    if fit := trials.fit(together):
        penalty = sum(leg.penalty for leg in together)
        return "cheaper_to_refuse" if fit.placement.cost >= penalty else "search_cut_short", []
    if len(together) > len(legs) and trials.fit(legs):
        return "journey", []
    of_each_kind = [[leg for leg in legs if leg.kind == kind] for kind in ("outbound", "return")]
    blocked = [own[0] for own in of_each_kind if own and not trials.fit(own)] or legs[-1:]
    for reason, relaxed, eased in relaxations(alone, trials):
        if relaxed.fit(relaxed.legs(eased)):
            return reason, blocked
    return _outside_shifts(legs, trials) or ("fleet_busy", blocked)


def _unsuitable(legs: list[Leg], trials: InsertionTrials) -> tuple[Reason, list[Leg]] | None:
    """Return the reason why no vehicle could carry the party at any time, if none could."""
    request, fleet, party = legs[0].request, trials.day.vehicles, legs[0].party
    pins = {leg.pinned_vehicle for leg in legs} - {""}
    if not pins <= {vehicle.id for vehicle in fleet}:
        return "pinned_vehicle", []
    equipped = [vehicle for vehicle in fleet if vehicle.has_features_for(request)]
    large = [vehicle for vehicle in fleet if vehicle.has_seats_for(party)]
    if not (large or (fleet and trials.rules.may_split(request) and not equipped)):
        return "not_enough_seats", []
    if not any(vehicle.has_features_for(party) for vehicle in large):
        return "needs_not_met", []
    if not any(vehicle.can_carry(party) for vehicle in large):
        return "not_enough_places", []
    duties = [replace(duty, has_driver=True) for duty in trials.work.duties]
    return None if all(any(map(leg.suits, duties)) for leg in legs) else ("pinned_vehicle", [])


def _impossible(legs: list[Leg], trials: InsertionTrials) -> tuple[Reason, list[Leg]] | None:
    """Return the reason why the request's own times cannot be kept, if they cannot."""
    first, request = legs[0], legs[0].request
    if long := {leg.kind: leg for leg in legs if leg.direct_minutes > leg.ride_limit}:
        return "ride_too_long", list(long.values())
    if first.latest_pickup < first.earliest_pickup:
        plain = trials.travel.between(first.origin, first.destination).minutes + first.boarding
        fits_without_traffic = first.earliest_pickup + plain <= (request.arrive_by or 0)
        is_too_early = (request.not_before or 0) > request.asked_time + trials.rules.leave_tolerance
        if fits_without_traffic and not is_too_early:
            return "rush_hour", [first]
        return "not_before" if is_too_early else "cannot_arrive_in_time", [first]
    return ("too_late", [first]) if first.latest_pickup < trials.work.now else None


def _outside_shifts(legs: list[Leg], trials: InsertionTrials) -> tuple[Reason, list[Leg]] | None:
    """Return the legs that no shift covers, and whether only the drive to an end place is why."""
    drives, turns = trials.work.drives, trials.day.turns
    at_work = [each for each in turns if all(o.cause != "day_off" for o in each.outages)]

    def is_covered(leg: Leg, ends: Sequence[Place | None]) -> bool:
        pairs = zip(at_work, ends, strict=True)
        large = ((each, end) for each, end in pairs if each.has_seats_for(leg.party))
        return any(_in_shift(leg, each, end or each.base, drives) for each, end in large)

    ends = [each.end_place for each in at_work]
    if late := list({leg.kind: leg for leg in legs if not is_covered(leg, ends)}.values()):
        fits_to_base = all(is_covered(leg, [None] * len(ends)) for leg in late)
        return "end_place" if fits_to_base else "outside_shifts", late
    is_too_large = len({leg.part for leg in legs}) > len(trials.day.vehicles)
    return ("not_enough_seats", []) if is_too_large else None


def _in_shift(leg: Leg, vehicle: Vehicle, end: Place, drives: Drives) -> bool:
    """Return whether the vehicle could drive the leg if it had nothing else to do."""
    there = vehicle.shift_start + drives.leaving(vehicle.base, leg.origin, vehicle.shift_start)
    pickup = max(leg.earliest_pickup, there)
    must_go_home = vehicle.shift_end - drives.arriving(leg.destination, end, vehicle.shift_end)
    dropoff = pickup + leg.boarding + leg.direct_minutes
    due = min(leg.latest_dropoff, must_go_home - leg.boarding)
    return pickup <= leg.latest_pickup and dropoff <= due
