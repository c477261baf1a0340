"""Finds the smallest changes that would fit a request into a plan.

Each remedy is proved by a trial insertion.
"""

import bisect
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dispatch.clock import MINUTES_PER_DAY
from dispatch.model import END_OF_PLAN, Remedy, RemedyKind, Request, Shift, Vehicle
from dispatch.optimizer.fitting import MOST_JOBS
from dispatch.planning.duties import shift_duty
from dispatch.planning.legs import Leg, request_legs
from dispatch.planning.refusals.trials import Insertion, InsertionTrials

_STEP = 5  # minutes; nobody is asked to leave at 09:37
_FURTHEST_MOVE = 6 * 60
_STRETCHES = range(0, 6 * 60 + 1, _STEP)
_MOST_OTHER_TIMES = 3
_TIMES = ("depart", "arrive_by", "not_before", "return_at")


def find_remedies(request: Request, trials: InsertionTrials) -> tuple[Remedy, ...]:
    """Return the request's remedies, from the least change to the last resort."""
    search = _RemedySearch(request, trials)
    if fit := trials.fit(search.legs(request)):
        return (search.remedy("raise_ride_limit" if search.max_ride else "as_asked", fit),)
    to_request = *search.other_times(), *search.rule_lifted(), *search.split()
    return (*to_request, *search.longer_shifts(), *search.another_vehicle())


class _RemedySearch:
    """Searches for one request's remedies, with a method for each kind."""

    def __init__(self, request: Request, trials: InsertionTrials) -> None:
        self._request, self._trials, self._rules = request, trials, trials.rules
        self._seats = max((vehicle.seats for vehicle in trials.day.vehicles), default=0)
        direct = [leg.direct_minutes for leg in self.legs(request)]
        self._direct = direct[0]
        # A trip over the ride limit needs that raised, whatever else it needs.
        self.max_ride = max(direct) if max(direct) > self._rules.max_ride else None
        self._rules = replace(self._rules, max_ride=self.max_ride or self._rules.max_ride)

    def legs(self, request: Request) -> list[Leg]:
        """Return the legs of a variant of the request, under any raised ride limit."""
        return request_legs(request, self._rules, self._trials.travel)

    def remedy(self, kind: RemedyKind, fit: Insertion, **changes: Any) -> Remedy:
        """Return a remedy with these changes, and any raised ride limit."""
        return self._trials.remedy(kind, fit, max_ride=self.max_ride, **changes)

    def other_times(self) -> Iterator[Remedy]:
        """Yield the nearest other times at which the request fits."""
        asked = self._request
        if asked.passengers > self._seats:
            return
        found = [*self._each_leg_moved(), *self._whole_trip_moved()]
        for moved in sorted(dict.fromkeys(found), key=self._minutes_moved)[:_MOST_OTHER_TIMES]:
            if fit := self._fit(moved):
                times = {name: getattr(moved, name) for name in _TIMES}
                changed = {name: at for name, at in times.items() if at != getattr(asked, name)}
                yield self.remedy("change_time", fit, **changed)

    def rule_lifted(self) -> Iterator[Remedy]:
        """Yield a remedy for each of the request's own rules without which it fits."""
        empty: dict[str, Any] = {"wait": False, "alone": False, "vehicle": ""}
        for column, value in empty.items():
            request = replace(self._request, **{column: value})
            if request != self._request and (fit := self._trials.fit(self.legs(request))):
                yield self.remedy("lift_rule", fit, lifted=column)

    def split(self) -> Iterator[Remedy]:
        """Yield a split of the party, made by taking the largest part that fits each time.

        It has at most one part more than the seats of the largest vehicle require.
        """
        left = self._request.passengers
        most = min(math.ceil(left / max(self._seats, 1)) + 1, MOST_JOBS // 2)
        parties: list[int] = []
        legs: list[Leg] = []
        fit = None
        while left and len(parties) < most:
            for size in range(min(left, self._seats), 0, -1):
                part = [replace(leg, passengers=size) for leg in self.legs(self._request)]
                if fit := self._trials.fit(legs + part):
                    parties, legs, left = [*parties, size], legs + part, left - size
                    break
            else:
                return
        if fit and not left:
            yield self.remedy("split_party", fit, parties=tuple(parties))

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
            options = _STRETCHES[: most // _STEP]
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
            Shift(vehicle=vehicle.id, start=start, end=end)
            for vehicle, (start, end) in zip(fleet, own.tolist(), strict=True)
            if (start, end) != (vehicle.shift_start, vehicle.shift_end)
        ]
        if fit and changed:
            yield self.remedy("extend_shift", fit, shifts=tuple(changed))

    def another_vehicle(self) -> Iterator[Remedy]:
        """Yield a vehicle to add, if possible only for the legs that the fleet cannot take."""
        legs = self.legs(self._request)
        for needed in filter(None, ([leg for leg in legs if not self._trials.fit([leg])], legs)):
            spare = self._vehicle_for(needed)
            if fit := self._trials.fit(legs, spare=shift_duty(spare)):
                yield self.remedy("add_vehicle", fit, vehicle=spare)
                return

    def _vehicle_for(self, legs: list[Leg]) -> Vehicle:
        """Return the smallest vehicle, with the shortest shift, that could carry the legs."""
        first, last, between = legs[0], legs[-1], self._trials.travel.between
        bases = dict.fromkeys(vehicle.base for vehicle in self._trials.day.vehicles)
        approach = {base: between(base, first.origin).minutes for base in bases}
        now = self._trials.work.now
        in_reach = [
            base
            for base in bases
            if now + approach[base] <= first.wanted_pickup
            and between(last.destination, base).exists
        ]
        base = min(in_reach, key=approach.__getitem__, default=first.origin)
        start = first.wanted_pickup - approach.get(base, 0)
        home = between(last.destination, base).minutes
        end = max(last.wanted_pickup, now) + last.direct_minutes + home
        return Vehicle(
            id="",
            seats=self._request.passengers,
            base=base,
            shift_start=max(start - start % _STEP, now),
            shift_end=_rounded_up(end),
            features=self._request.needs,
        )

    def _each_leg_moved(self) -> Iterator[Request]:
        def outbound_fits(request: Request) -> bool:
            return self._is_acceptable(request) and bool(self._trials.fit(self.legs(request)[:1]))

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
        arrive_by = max(asked.arrive_by, _rounded_up(time + self._direct))
        return replace(asked, depart=time, arrive_by=arrive_by)

    def _fit(self, request: Request) -> Insertion | None:
        return self._trials.fit(self.legs(request)) if self._is_acceptable(request) else None

    def _is_acceptable(self, moved: Request) -> bool:
        """Return whether a moved request leaves on its date and keeps at least half its stay."""
        asked = self._request
        is_on_date = 0 <= moved.asked_time < MINUTES_PER_DAY
        if moved.return_at is None or asked.return_at is None:
            return is_on_date
        away = asked.return_at - asked.asked_time
        stay = away - self._direct * (not asked.asks_for_arrival)
        lost = away - (moved.return_at - moved.asked_time)
        is_in_order = (moved.arrive_by or 0) <= moved.return_at < END_OF_PLAN
        return is_on_date and is_in_order and 2 * lost <= max(stay, 0)

    def _minutes_moved(self, moved: Request) -> int:
        asked = self._request
        back = (moved.return_at or 0) - (asked.return_at or 0)
        return abs(moved.asked_time - asked.asked_time) + abs(back)


def _rounded_up(time: int) -> int:
    return time + -time % _STEP


def _nearest(
    asked: int, moved_to: Callable[[int], Request], fits: Callable[[Request], object]
) -> Iterator[Request]:
    """Yield the request at the nearest later time that fits, and at the nearest earlier one."""
    later = range(asked - asked % _STEP + _STEP, asked + _FURTHEST_MOVE + 1, _STEP)
    earlier = range((asked - 1) - (asked - 1) % _STEP, asked - _FURTHEST_MOVE - 1, -_STEP)
    for times in (later, earlier):
        if found := next(filter(fits, map(moved_to, times)), None):
            yield found
