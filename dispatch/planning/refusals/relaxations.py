"""Takes the rules away one by one, to find one that keeps a request out of a plan."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from dispatch.model import OutageCause, Reason, Request
from dispatch.planning.duties import Duty, outage_spans
from dispatch.planning.refusals.trials import InsertionTrials, Relaxation
from dispatch.planning.search.shared_limits import driver_pairs
from dispatch.planning.workload import Workload

_ENOUGH_PLACES = 999


def relaxations(
    request: Request, trials: InsertionTrials
) -> Iterator[tuple[Reason, InsertionTrials, Request]]:
    """Yield the trials and the request with one more rule removed each time, and that rule.

    Removals accumulate, so the rule at which the request first fits is one that blocks it.
    """
    has_departure = request.depart is not None
    steps: list[tuple[Reason, Relaxation | None, dict[str, Any]]] = [
        *((reason, relax, {}) for reason, relax in _OF_THE_FLEET.items()),
        ("cannot_arrive_in_time", None, {"arrive_by": None} if has_departure else {}),
        ("not_before", None, {"not_before": None} if has_departure else {}),
        ("wait", None, {"wait": False}),
        ("alone", None, {"alone": False}),
        ("share_group", _without_share_groups, {}),
        ("max_ride", None, {"max_ride": None}),
        ("pinned_vehicle", None, {"vehicle": "", "return_vehicle": ""}),
        ("not_enough_places", _WITH_ENOUGH_PLACES if _is_lifted(request) else None, {}),
        ("needs_not_met", None, _without_needs(request, trials)),
        ("boarding_time", _without_boarding, {"boarding_minutes": 0}),
        ("rush_hour", _without_traffic, {}),
    ]
    for reason, relax, fields in steps:
        relaxed, eased = trials.relaxed(relax) if relax else trials, replace(request, **fields)
        if relaxed is not trials or eased != request:
            trials, request = relaxed, eased
            yield reason, trials, request


def _is_lifted(request: Request) -> bool:
    return bool(request.wheelchairs or request.stretchers)


def _without_needs(request: Request, trials: InsertionTrials) -> dict[str, Any]:
    """Return the fields of a party that any vehicle may carry, and that boards no sooner."""
    boarding = trials.rules.boarding(request)
    return {"needs": (), "wheelchairs": 0, "stretchers": 0, "boarding_minutes": boarding}


def _of_each_duty(relax: Callable[[Duty], Duty]) -> Relaxation:
    return lambda work: replace(work, duties=list(map(relax, work.duties)))


def _without_outages(*causes: OutageCause) -> Relaxation:
    def relax(duty: Duty) -> Duty:
        vehicle = duty.vehicle
        kept = tuple(each for each in vehicle.outages if each.cause not in causes)
        if kept == vehicle.outages:
            return duty
        spans = outage_spans(kept, vehicle.pause)
        return replace(duty, vehicle=replace(vehicle, outages=kept), outages=spans)

    return _of_each_duty(relax)


def _without_double_bookings(work: Workload) -> Workload:
    if all(duty.has_driver for duty in work.duties) and not any(driver_pairs(work)):
        return work
    fleet = tuple(
        replace(each, driver="", turns=tuple(replace(turn, driver="") for turn in each.turns))
        for each in work.day.vehicles
    )
    duties = [replace(duty, has_driver=True) for duty in work.duties]
    return replace(work, day=replace(work.day, vehicles=fleet), duties=duties)


def _without_range(duty: Duty) -> Duty:
    return replace(duty, vehicle=replace(duty.vehicle, max_km=None), max_km=math.inf)


def _without_longest_day(duty: Duty) -> Duty:
    return replace(duty, max_duration=None, until=max(duty.until, duty.vehicle.shift_end))


def _with_enough_places(duty: Duty) -> Duty:
    vehicle = duty.vehicle
    places: dict[str, Any] = {
        name: _ENOUGH_PLACES
        for name in ("wheelchair_places", "stretcher_places")
        if getattr(vehicle, name)
    }
    return replace(duty, vehicle=replace(vehicle, seats_per_wheelchair=0, **places))


def _without_share_groups(work: Workload) -> Workload:
    requests = tuple(replace(r, share_group="") if r.share_group else r for r in work.day.requests)
    return replace(work, day=replace(work.day, requests=requests))


def _without_boarding(work: Workload) -> Workload:
    if not any(leg.boarding for leg in work.legs):
        return work
    legs = [replace(leg, boarding=0) for leg in work.legs]
    return replace(work, legs=legs, rules=replace(work.rules, wheelchair_minutes=0))


def _without_traffic(work: Workload) -> Workload:
    if not work.drives.traffic:
        return work
    legs = [replace(leg, earliest_dropoff=0) for leg in work.legs]
    return replace(work, legs=legs, rules=replace(work.rules, traffic=()))


WITHOUT_RANGES = _of_each_duty(_without_range)
_WITH_ENOUGH_PLACES = _of_each_duty(_with_enough_places)
_OF_THE_FLEET: dict[Reason, Relaxation] = {
    "out_of_service": _without_outages("booked", "breakdown"),
    "driver_away": _without_outages("driver_away"),
    "still_out": _without_outages("still_out"),
    "driver_busy": _without_double_bookings,
    "max_km": WITHOUT_RANGES,
    "driver_break": _of_each_duty(lambda duty: replace(duty, pause=None)),
    "longest_day": _of_each_duty(_without_longest_day),
    "outside_shifts": _without_outages("shift_gap"),
}
