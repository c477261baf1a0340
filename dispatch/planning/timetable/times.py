"""Finds the best times for a sequence of visits, by a linear program for each of its variants.

The constraints only bound differences of two times by whole numbers, so the simplex method ends on
whole minutes. Whether to go back to the base in each gap is a switch, which is decided exactly.
"""

import contextlib
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from dispatch.model import END_OF_PLAN, Rules
from dispatch.planning.drives import Drives, Waypoint
from dispatch.planning.duties import KM_ROUNDING, Duty
from dispatch.planning.timetable.arrivals import Schedule, without_slack
from dispatch.planning.timetable.linear_program import UNBOUNDED, InfeasibleError, LinearProgram
from dispatch.planning.timetable.variants import (
    AnyVisit,
    BaseVisit,
    Variant,
    drive_minutes,
    is_waiting_for,
    parties_aboard,
    service_minutes,
    variants,
    waypoint,
    window,
)
from dispatch.planning.workload import Visit

_DELAY_TIE_BREAK = 0.0001  # the cost of a minute's delay to a break or an outage visit
_BASE_TIE_BREAK = 0.00001  # a vehicle stays where it is, unless going back is cheaper


class NoTimetableError(RuntimeError):
    """The stops cannot be made in this order, which is a bug in whatever chose the order."""


class _TimetableScore(NamedTuple):
    """Of two timetables the better has the lower score, with the fields compared in this order.

    Attributes:
        late: The minutes past limits that a replan has relaxed.
        into_margin: The minutes of `arrive_margin` that are lost.
        brought_forward: The minutes by which pickups are earlier than in the previous plan.
        put_off: The minutes by which they are later.
        cost: The price of the kilometres, the time out and the time aboard.
        aboard: The minutes aboard, summed over the passengers.
        off_request: The minutes between the other pickups and the times asked for.
        back: The time of the last return to the base.
    """

    late: int
    into_margin: int
    brought_forward: int
    put_off: int
    cost: float
    aboard: int
    off_request: float
    back: int


class _TimedGap(NamedTuple):
    """A gap lies between two consecutive times, which are variables of the program.

    Attributes:
        rest: The minutes of break, or of getting on or off, with which it begins.
        minutes: Its least length: the rest and the drive.
        may_leave: Whether the vehicle is free to go back to its base meanwhile.
        is_at_base: Whether the vehicle is empty, with its base at one end, so that it waits there.
    """

    earlier: int
    later: int
    here: Waypoint
    there: Waypoint
    rest: int
    minutes: int
    may_leave: bool
    is_at_base: bool


def timetable(
    duty: Duty, visits: Sequence[AnyVisit], rules: Rules, drives: Drives
) -> tuple[Schedule, int]:
    """Return the visits, any break and any returns to base with their times, and the day's end."""
    found = []
    for variant in variants(duty, visits, returns_to_base=rules.hourly_cost(duty.vehicle) > 0):
        with contextlib.suppress(InfeasibleError):
            found.append(_Timing(duty, variant, rules, drives).best())
    if not found:
        raise NoTimetableError(f"No times fit the stops chosen for vehicle {duty.vehicle.id}.")
    score, schedule = min(found, key=lambda each: each[0])
    return without_slack(duty, schedule, score.back, drives)


class _Timing:
    """The program that times one variant."""

    def __init__(self, duty: Duty, variant: Variant, rules: Rules, drives: Drives) -> None:
        self._duty, self._rules, self._drives = duty, rules, drives
        self._base = Waypoint(duty.vehicle.base)
        self._minute_cost = rules.hourly_cost(duty.vehicle) / 60
        self._program = program = LinearProgram()
        self._timed = [(visit, program.variable(*window(visit))) for visit in variant.visits]
        self._stops = [(visit, time) for visit, time in self._timed if isinstance(visit, Visit)]
        self._gaps = list(self._find_gaps(variant))
        self._switches: dict[_TimedGap, int] = {}  # each is 1 if the vehicle goes back in that gap
        for gap in self._gaps:
            program.constrain({gap.later: 1, gap.earlier: -1}, at_least=gap.minutes)
        self._limit_rides()
        self._spare_km = duty.max_km - sum(self._km(gap.here, gap.there) for gap in self._gaps)
        if self._spare_km < -KM_ROUNDING:
            raise InfeasibleError
        if duty.max_duration and self._timed:
            first, last = self._gaps[0], self._gaps[-1]
            longest = duty.max_duration - first.minutes - last.minutes
            if first.later != last.earlier:
                program.constrain({last.earlier: 1, first.later: -1}, at_most=longest)
            elif longest < 0:
                raise InfeasibleError

    def best(self) -> tuple[_TimetableScore, Schedule]:
        """Return the best times and their score, or raise `InfeasibleError`.

        Time aboard can be settled before the time out, as one timetable has the least of both.
        """
        program, last = self._program, self._gaps[-1]
        late = program.minimise(self._lateness())
        into_margin = program.minimise(self._margins_lost())
        brought_forward = program.minimise(self._pickups_off(-1, promised=True))
        signs = ((v, time, 1 if v.action == "dropoff" else -1) for v, time in self._stops)
        aboard = program.minimise({time: sign * v.leg.passengers for v, time, sign in signs})
        put_off = program.minimise(self._pickups_off(1, promised=True))
        cost = self._least_vehicle_cost() + aboard * self._rules.rider_cost_per_hour / 60
        delays = {time: _DELAY_TIE_BREAK for v, time in self._timed if not isinstance(v, Visit)}
        off_request = program.solve(self._pickups_off(1, -1, promised=False) | delays)
        back = round(program.values[last.earlier]) + last.minutes
        score = _TimetableScore(
            late, into_margin, brought_forward, put_off, round(cost, 6), aboard, off_request, back
        )
        return score, list(self._schedule())

    def _find_gaps(self, variant: Variant) -> Iterator[_TimedGap]:
        program, visits, duty = self._program, variant.visits, self._duty
        start = program.variable(variant.start, variant.start)
        end = program.variable(variant.end if variant.end < UNBOUNDED else 0, variant.end)
        times = pairwise([start, *(time for _, time in self._timed), end])
        points = [duty.start(self._drives), *(waypoint(visit, self._drives) for visit in visits)]
        points.append(Waypoint(duty.end_place))
        rests, driving = (
            [0, *map(service_minutes, visits)],
            drive_minutes(visits, points, self._drives),
        )
        each = zip(times, pairwise(points), rests, parties_aboard(visits), strict=True)
        for position, (variables, ends, rest, aboard) in enumerate(each):
            minutes = rest + driving[position]
            may_leave = not aboard and not is_waiting_for(visits[position:])
            is_at_base = not aboard and duty.vehicle.base in (ends[0].place, ends[1].place)
            yield _TimedGap(*variables, *ends, rest, minutes, may_leave, is_at_base)

    def _limit_rides(self) -> None:
        pickups = {visit.leg.id: time for visit, time in self._stops if visit.action == "pickup"}
        for (leg, action), time in self._stops:
            if action == "dropoff" and leg.state != "aboard":
                longest = leg.boarding + leg.ride_limit
                self._program.constrain({time: 1, pickups[leg.id]: -1}, at_most=longest)

    def _lateness(self) -> dict[int, float]:
        limits = [(time, visit.due) for visit, time in self._stops if visit.leg.max_lateness]
        if self._duty.max_overtime:
            limits.append((self._gaps[-1].earlier, self._duty.hours.end - self._gaps[-1].minutes))
        return {self._program.excess({time: 1}, due): 1 for time, due in limits}

    def _margins_lost(self) -> dict[int, float]:
        return {
            self._program.excess({time: 1}, leg.wanted_dropoff): 1
            for (leg, action), time in self._stops
            if action == "dropoff" and leg.wanted_dropoff is not None
        }

    def _pickups_off(self, *signs: int, promised: bool) -> dict[int, float]:
        """Return the minutes by which pickups miss the times promised, or else those asked for.

        The sign 1 counts those that are later, and -1 those that are earlier.
        """
        terms: dict[int, float] = {}
        for (leg, action), time in self._stops:
            previous = leg.previous.pickup if leg.previous else None
            if action == "pickup" and promised == (previous is not None):
                wanted = leg.wanted_pickup if previous is None else previous
                terms |= {self._program.excess({time: sign}, sign * wanted): 1 for sign in signs}
        return terms

    def _least_vehicle_cost(self) -> float:
        """Decide when the vehicle goes back to its base, and return the cost of its km and time."""
        program, gaps = self._program, self._gaps
        cost = sum(map(self._drive_cost, gaps))
        if not self._minute_cost:
            return cost
        waits, detours = [], {}
        for gap in (each for each in gaps if not each.is_at_base):
            length = {gap.later: 1.0, gap.earlier: -1.0}
            if gap.may_leave and (detour := self._add_switch(gap)) is not None:
                detours[self._switches[gap]] = detour
                length[self._switches[gap]] = -2 * END_OF_PLAN  # cancels any wait
            waits.append(program.excess(length, gap.minutes))
        if detours and self._spare_km < math.inf:
            further = {switch: self._detour_km(gap) for gap, switch in self._switches.items()}
            program.constrain(further, -UNBOUNDED, max(self._spare_km, 0) + KM_ROUNDING / 10)
        prices = {switch: detour + _BASE_TIE_BREAK for switch, detour in detours.items()}
        program.decide(list(detours), prices | dict.fromkeys(waits, self._minute_cost))
        cost += sum(detour for switch, detour in detours.items() if program.values[switch] > 0.5)
        return cost + self._minute_cost * program.minimise(dict.fromkeys(waits, 1))

    def _add_switch(self, gap: _TimedGap) -> float | None:
        """Let the vehicle go back to its base in this gap, and return what the detour costs."""
        base, between = self._base, self._drives.travel.between
        ways = (gap.here, base), (base, gap.there)
        if not all(between(here.place, there.place).exists for here, there in ways):
            return None
        switch = self._switches[gap] = self._program.variable(0, 1)
        longer = gap.rest + sum(self._drives.minutes(*ends) for ends in ways) - gap.minutes
        self._program.constrain({gap.later: 1, gap.earlier: -1, switch: -longer}, gap.minutes)
        return self._detour_km(gap) * self._duty.vehicle.cost_per_km + longer * self._minute_cost

    def _drive_cost(self, gap: _TimedGap) -> float:
        km, minutes = self._km(gap.here, gap.there), gap.minutes - gap.rest
        return km * self._duty.vehicle.cost_per_km + minutes * self._minute_cost

    def _km(self, here: Waypoint, there: Waypoint) -> float:
        return self._drives.travel.between(here.place, there.place).km

    def _detour_km(self, gap: _TimedGap) -> float:
        by_base = self._km(gap.here, self._base) + self._km(self._base, gap.there)
        return by_base - self._km(gap.here, gap.there)

    def _schedule(self) -> Iterator[tuple[AnyVisit | BaseVisit, int]]:
        """Yield each visit with its time, after any return to the base, which is made at once."""
        values, base = self._program.values, self._base
        for gap, (visit, time) in zip(self._gaps, self._timed, strict=False):
            begins = round(values[time])
            home = round(values[gap.earlier]) + gap.rest + self._drives.minutes(gap.here, base)
            is_away = gap.here.place != base.place
            is_early = self._minute_cost and gap.is_at_base and is_away and home < begins
            if is_early or (gap in self._switches and values[self._switches[gap]] > 0.5):
                yield BaseVisit(base.place), home
            yield visit, begins
