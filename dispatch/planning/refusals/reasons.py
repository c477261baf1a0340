"""Finds the reason why a request is not in a plan."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

from dispatch.model import Blocked, Outage, Request, Unserved, Vehicle
from dispatch.planning.duties import outage_spans
from dispatch.planning.legs import Leg, request_legs
from dispatch.planning.refusals.remedies import find_remedies
from dispatch.planning.refusals.trials import InsertionTrials, Relaxation
from dispatch.travel.source import Travel

# Other systems read these codes from plan.json: add new ones, but never rename one.
Reason = Literal[
    "unreachable",
    "not_enough_seats",
    "ride_too_long",
    "outside_shifts",
    "fleet_busy",
    "cheaper_to_refuse",
    "search_cut_short",
    "needs_not_met",
    "pinned_vehicle",
    "cannot_arrive_in_time",
    "out_of_service",
    "driver_break",
    "longest_day",
    "wait",
    "alone",
    "too_late",
    "stranded",
    "not_before",
]

_FLEET_RELAXATIONS: dict[Reason, Relaxation] = {
    "out_of_service": lambda duty: replace(duty, outages=outage_spans(_days_off(duty.vehicle))),
    "driver_break": lambda duty: replace(duty, pause=None),
    "longest_day": lambda duty: replace(
        duty, max_duration=None, until=max(duty.until, duty.vehicle.shift_end)
    ),
}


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
    between, bases = trials.travel.between, {each.base for each in trials.day.vehicles}
    for leg in request_legs(request, trials.rules, trials.travel):
        start, end = leg.origin, leg.destination
        has_base = any(between(base, start).exists and between(end, base).exists for base in bases)
        if not between(start, end).exists or (bases and not has_base):
            return True
    return False


def _reason(request: Request, trials: InsertionTrials) -> tuple[Reason, list[Leg]]:
    """Return the first reason that applies, and the legs that it applies to."""
    legs = request_legs(request, trials.rules, trials.travel)
    large = [vehicle for vehicle in trials.day.vehicles if vehicle.has_seats_for(request)]
    if not large:
        return "not_enough_seats", []
    if not any(vehicle.has_features_for(request) for vehicle in large):
        return "needs_not_met", []
    if not any(map(legs[0].suits, trials.work.duties)):
        return "pinned_vehicle", []
    if long := [leg for leg in legs if leg.direct_minutes > leg.ride_limit]:
        return "ride_too_long", long
    if legs[0].latest_pickup < legs[0].earliest_pickup:
        is_too_early = (request.not_before or 0) > request.asked_time + trials.rules.leave_tolerance
        return "not_before" if is_too_early else "cannot_arrive_in_time", legs[:1]
    if legs[0].latest_pickup < trials.work.now:
        return "too_late", legs[:1]
    if fit := trials.fit(legs):
        costs_more = fit.placement.cost >= trials.rules.penalty * request.priority * len(legs)
        return "cheaper_to_refuse" if costs_more else "search_cut_short", []
    blocked = [leg for leg in legs if not trials.fit([leg])] or legs[-1:]
    for reason, relaxed, eased in _relaxations(request, trials):
        if relaxed.fit(request_legs(eased, trials.rules, trials.travel)):
            return reason, blocked
    at_work = [each for each in large if not _days_off(each)]
    if late := [leg for leg in legs if not any(_in_shift(leg, v, trials.travel) for v in at_work)]:
        return "outside_shifts", late
    return "fleet_busy", blocked


def _relaxations(
    request: Request, trials: InsertionTrials
) -> Iterator[tuple[Reason, InsertionTrials, Request]]:
    """Yield the trials and the request with one more rule removed each time, and that rule.

    Removals accumulate, so the rule at which the request first fits is one that blocks it.
    """
    of_the_request: dict[Reason, dict[str, Any]] = {
        "cannot_arrive_in_time": {} if request.depart is None else {"arrive_by": None},
        "not_before": {} if request.depart is None else {"not_before": None},
        "wait": {"wait": False},
        "alone": {"alone": False},
        "pinned_vehicle": {"vehicle": ""},
        "needs_not_met": {"needs": ()},
    }
    for reason, relax in _FLEET_RELAXATIONS.items():
        if (relaxed := trials.relaxed(relax)) is not trials:
            trials = relaxed
            yield reason, trials, request
    for reason, fields in of_the_request.items():
        if (eased := replace(request, **fields)) != request:
            request = eased
            yield reason, trials, request


def _days_off(vehicle: Vehicle) -> list[Outage]:
    return [each for each in vehicle.outages if each.cause == "day_off"]


def _in_shift(leg: Leg, vehicle: Vehicle, travel: Travel) -> bool:
    """Return whether the vehicle could drive the leg if it had nothing else to do."""
    there = vehicle.shift_start + travel.between(vehicle.base, leg.origin).minutes
    pickup = max(leg.earliest_pickup, there)
    must_go_home = vehicle.shift_end - travel.between(leg.destination, vehicle.base).minutes
    dropoff = pickup + leg.direct_minutes
    return pickup <= leg.latest_pickup and dropoff <= min(leg.latest_dropoff, must_go_home)
