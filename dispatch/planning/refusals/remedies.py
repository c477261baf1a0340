"""Finds the smallest changes that would fit a request into a plan.

Each remedy is proved by a trial insertion.
"""

import bisect
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from dispatch.clock import MINUTES_PER_DAY
from dispatch.model import ANY_VEHICLE, END_OF_PLAN, Remedy, RemedyKind, Request, Shift
from dispatch.planning.duties import shift_duty
from dispatch.planning.journeys import asked_order, journey_of, legs_in_order
from dispatch.planning.legs import Leg
from dispatch.planning.refusals.relaxations import WITHOUT_RANGES
from dispatch.planning.refusals.spare_vehicle import STEP, rounded_up, spare_vehicle
from dispatch.planning.refusals.trials import Insertion, InsertionTrials

_FURTHEST_MOVE = 6 * 60
_STRETCHES = range(0, 6 * 60 + 1, STEP)
_MOST_OTHER_TIMES = 3
_LIFTED: dict[str, Any] = {
    "wait": False, "alone": False, "vehicle": "", "return_vehicle": ANY_VEHICLE,
    "share_group": "", "max_ride": None, "journey": "",
}  # fmt: skip
_TIMES = ("depart", "arrive_by", "not_before", "return_at")


def find_remedies(request: Request, trials: InsertionTrials) -> tuple[Remedy, ...]:
    """Return the request's remedies, from the least change to the last resort."""
    search = _RemedySearch(request, trials)
    if as_asked := search.as_asked():
        return (as_asked,)
    to_request = *search.other_times(), *search.rule_lifted(), *search.split()
    return (
        *to_request,
        *search.longer_shifts(),
        *search.longer_ranges(),
        *search.another_vehicle(),
    )


def remedy_as_asked(request: Request, trials: InsertionTrials) -> Remedy | None:
    """Return how the request would be carried with nothing changed, if it can be."""
    search = _RemedySearch(request, trials)
    return None if search.max_ride else search.as_asked()


class _RemedySearch:
    """Searches for one request's remedies, with a method for each kind."""

    def __init__(self, request: Request, trials: InsertionTrials) -> None:
        self._request, self._trials, self._rules = request, trials, trials.rules
        direct = [leg.direct_minutes for leg in self._own(trials.legs(request))]
        self._direct = direct[0] + trials.rules.boarding(request)
        # A trip over the ride limit needs that raised, whatever else it needs.
        self.max_ride = max(direct) if max(direct) > self._rules.longest_ride(request) else None
        if self.max_ride:
            self._rules = replace(self._rules, max_ride=max(self.max_ride, self._rules.max_ride))
            self._request = replace(
                request, max_ride=request.max_ride and max(request.max_ride, self.max_ride)
            )

    def legs(self, request: Request) -> list[Leg]:
        """Return the legs of a variant of the request and its journey, at any raised limit."""
        return self._trials.legs(request, self._rules)

    def remedy(self, kind: RemedyKind, fit: Insertion, **changes: Any) -> Remedy:
        """Return a remedy with these changes, and any raised ride limit."""
        return self._trials.remedy(kind, self._request.id, fit, max_ride=self.max_ride, **changes)

    def as_asked(self) -> Remedy | None:
        """Return any remedy that changes nothing, except a ride limit that is too low."""
        fit = self._trials.fit(self.legs(self._request))
        if not fit and self._rules.may_split(self._request):
            _, fit = self._trials.fit_in_parts(self._request, self._rules) or ((), None)
        return fit and self.remedy("raise_ride_limit" if self.max_ride else "as_asked", fit)

    def other_times(self) -> Iterator[Remedy]:
        """Yield the nearest other times at which the request fits."""
        asked = self._request
        parties = {leg.party for leg in self.legs(asked)}
        if not all(any(v.can_carry(each) for v in self._trials.day.vehicles) for each in parties):
            return
        found = [*self._each_leg_moved(), *self._whole_trip_moved()]
        for moved in sorted(dict.fromkeys(found), key=self._minutes_moved)[:_MOST_OTHER_TIMES]:
            if fit := self._fit(moved):
                times = {name: getattr(moved, name) for name in _TIMES}
                changed = {name: at for name, at in times.items() if at != getattr(asked, name)}
                yield self.remedy("change_time", fit, **changed)

    def rule_lifted(self) -> Iterator[Remedy]:
        """Yield a remedy for each of the request's own rules without which it fits."""
        for column, value in _LIFTED.items():
            request = replace(self._request, **{column: value})
            is_idle = column == "return_vehicle" and not self._request.return_vehicle
            if (
                request != self._request
                and not is_idle
                and (fit := self._trials.fit(self.legs(request)))
            ):
                yield self.remedy("lift_rule", fit, lifted=column)

    def split(self) -> Iterator[Remedy]:
        """Yield a split of a party that must ride together as it is booked."""
        asked = self._request
        if not self._rules.may_split(asked) and (
            found := self._trials.fit_in_parts(asked, self._rules)
        ):
            parts, fit = found
            yield self.remedy("split_party", fit, parties=tuple(each.passengers for each in parts))

    def longer_shifts(self) -> Iterator[Remedy]:
        """Yield longer shifts in which the request fits.

        All shifts are extended alike until it fits. Then each end that is used is shortened again,
        as far as the request still fits.
        """
        legs, usual = self.legs(self._request), self._trials.shifts
        fleet = [duty.vehicle for duty in self._trials.work.duties]
        stretch = np.zeros_like(usual)

        def fit_with(minutes: int, where: Any) -> Insertion | None:
            stretch[where] = minutes
            return self._trials.fit(legs, self._trials.stretched(stretch))

        def least(where: Any, most: int) -> Insertion | None:
            options = _STRETCHES[: most // STEP]
            index = bisect.bisect(options, False, key=lambda m: bool(fit_with(m, where)))
            return fit_with(_STRETCHES[index], where)

        if not fit_with(_STRETCHES[-1], ...) or not (fit := least(..., _STRETCHES[-1])):
            return
        stretch[~np.isin(np.arange(len(fleet)), fit.placement.visits["vehicle"])] = 0
        for end in map(tuple, np.argwhere(stretch)):
            fit = least(end, stretch[end])
        longer = self._trials.stretched(stretch)
        own = np.where(longer == usual, [(v.shift_start, v.shift_end) for v in fleet], longer)
        changed = [
            Shift(vehicle=vehicle.id, start=start, end=end, turn=vehicle.turn)
            for vehicle, (start, end) in zip(fleet, own.tolist(), strict=True)
            if (start, end) != (vehicle.shift_start, vehicle.shift_end)
        ]
        turns = ((a, b) for a, b in pairwise(changed) if a.vehicle == b.vehicle)
        if fit and changed and all(one.end <= following.start for one, following in turns):
            yield self.remedy("extend_shift", fit, shifts=tuple(changed))

    def longer_ranges(self) -> Iterator[Remedy]:
        """Yield the ranges with which the request fits."""
        trials = self._trials.relaxed(WITHOUT_RANGES)
        if trials is self._trials or not (fit := trials.fit(self.legs(self._request))):
            return
        km = trials.km_by_vehicle(fit)
        needed = ((each, math.ceil(km[each.id])) for each in trials.day.vehicles)
        ranges = tuple(
            (v.id, far) for v, far in needed if v.max_km is not None and km[v.id] > v.max_km
        )
        if ranges:
            id = self._request.id
            yield trials.remedy("raise_range", id, fit, max_ride=self.max_ride, max_km=ranges)

    def another_vehicle(self) -> Iterator[Remedy]:
        """Yield a vehicle to add, if possible only for the legs that the fleet cannot take."""
        legs = self.legs(self._request)
        whole = self._trials.legs(self._request, self._rules, parts=())
        blocked = [leg for leg in legs if not self._trials.fit([leg])]
        for needed, tried in ((blocked, legs), (legs, legs), (whole, whole)):
            if not needed:
                continue
            spare = spare_vehicle(needed, self._trials.work)
            if fit := self._trials.fit(tried, spare=shift_duty(spare, self._trials.work.drives)):
                yield self.remedy("add_vehicle", fit, vehicle=spare)
                return

    def _own(self, legs: list[Leg]) -> list[Leg]:
        return [leg for leg in legs if leg.request.id == self._request.id]

    def _each_leg_moved(self) -> Iterator[Request]:
        def outbound_fits(request: Request) -> bool:
            if not self._is_acceptable(request):
                return False
            legs = self._own(self.legs(request))
            return bool(self._trials.fit([leg for leg in legs if leg.kind == "outbound"]))

        asked = self._request
        departures = _nearest(asked.asked_time, self._departure_moved, outbound_fits)
        for leaving in [asked] if outbound_fits(asked) else departures:
            if self._fit(leaving):
                yield leaving
            elif asked.return_at is not None:
                yield from self._return_moved(leaving, asked.return_at)

    def _return_moved(self, request: Request, back: int) -> Iterator[Request]:
        return _nearest(back, lambda time: replace(request, return_at=time), self._fit)

    def _whole_trip_moved(self) -> Iterator[Request]:
        asked = self._request
        if asked.return_at is not None:
            away = asked.return_at - asked.asked_time
            yield from _nearest(
                asked.asked_time,
                lambda time: replace(self._departure_moved(time), return_at=time + away),
                self._fit,
            )

    def _departure_moved(self, time: int) -> Request:
        """Return the request at another time. Its deadline moves only if it would be missed."""
        asked = self._request
        if asked.asks_for_arrival:
            return replace(asked, arrive_by=time)
        if asked.depart is None:
            return replace(asked, not_before=time)
        if asked.arrive_by is None or time < asked.depart:
            return replace(asked, depart=time)
        arrive_by = max(asked.arrive_by, rounded_up(time + self._direct))
        return replace(asked, depart=time, arrive_by=arrive_by)

    def _fit(self, request: Request) -> Insertion | None:
        return self._trials.fit(self.legs(request)) if self._is_acceptable(request) else None

    def _is_acceptable(self, moved: Request) -> bool:
        """Return whether a moved request leaves on its date and keeps at least half its stay.

        It must also keep its place in its journey.
        """
        asked = self._request
        if asked.journey and not self._keeps_its_place(moved):
            return False
        soonest = max(self._trials.work.now - 2 * self._rules.leave_tolerance, 0)
        is_on_date = soonest <= moved.asked_time < MINUTES_PER_DAY
        if moved.return_at is None or asked.return_at is None:
            return is_on_date
        away = asked.return_at - asked.asked_time
        stay = away - self._direct * (not asked.asks_for_arrival)
        lost = away - (moved.return_at - moved.asked_time)
        is_in_order = (moved.arrive_by or 0) <= moved.return_at < END_OF_PLAN
        return is_on_date and is_in_order and 2 * lost <= max(stay, 0)

    def _keeps_its_place(self, moved: Request) -> bool:
        """Return whether its journey's legs keep their order, and none overlaps its own."""
        journey = journey_of(moved, self._trials.day.requests)
        old, new = legs_in_order(journey_of(self._request, journey)), legs_in_order(journey)
        if [(each.id, kind) for each, kind in old] != [(each.id, kind) for each, kind in new]:
            return False
        for (one, kind), following in pairwise(new):
            ends = max(asked_order(one, kind)[0], (one.arrive_by or 0) * (kind == "outbound"))
            if (
                one is not following[0]
                and ends >= asked_order(*following)[0]
                and moved in (one, following[0])
            ):
                return False
        return True

    def _minutes_moved(self, moved: Request) -> int:
        asked = self._request
        back = (moved.return_at or 0) - (asked.return_at or 0)
        return abs(moved.asked_time - asked.asked_time) + abs(back)


def _nearest(
    asked: int, moved_to: Callable[[int], Request], fits: Callable[[Request], object]
) -> Iterator[Request]:
    """Yield the request at the nearest later time that fits, and at the nearest earlier one."""
    later = range(asked - asked % STEP + STEP, asked + _FURTHEST_MOVE + 1, STEP)
    earlier = range((asked - 1) - (asked - 1) % STEP, asked - _FURTHEST_MOVE - 1, -STEP)
    for times in (later, earlier):
        if found := next(filter(fits, map(moved_to, times)), None):
            yield found
