"""Encodes a workload as the numbers that the optimizer works on."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.problem import (
    NO_LIMIT,
    BreakWindow,
    Job,
    Occupancy,
    Problem,
    SoftWindow,
    StopSpec,
    VehicleSpec,
)
from dispatch.planning.duties import Duty, Span
from dispatch.planning.legs import Leg
from dispatch.planning.places import PlaceIndex
from dispatch.planning.workload import JobLegs, Sequences, Workload, is_waited_for

LATE_FEE, LATE_RATE = 1_000, 100  # for being late at all, and for each minute: above any detour
_OVERTIME_SHARE = 0.5  # of those, for a vehicle that is back late
_RETIMING_FEE, _RETIMING_RATE = 1 / 3, 1 / 30  # shares of the change cost, for moving a pickup
_ARRIVAL_SHARE = 0.5  # of those, for a later arrival, about which nobody need be telephoned
_MARGIN_RATE = 1 / 100  # the share of a margin's fee that each lost minute adds
ABOVE_ANY_DRIVING = 1e9


def build_problem(work: Workload, starts: Sequence[Sequences] = ()) -> Problem:
    """Return the optimizer's problem for a workload, with `starts` as initial solutions."""
    return ProblemEncoder(work).problem(starts)


class ProblemEncoder:
    """Encodes a workload's legs as jobs, and its duties as the optimizer's vehicles.

    It may be given the `places` of a workload with the same day, legs and starting places.
    """

    def __init__(self, work: Workload, places: PlaceIndex | None = None) -> None:
        self._work = work
        self._occupied = {leg.assigned_duty for leg in work.legs if leg.state != "pending"}
        starts = (duty.start_place for duty in work.duties if duty.id in self._occupied)
        self.places = places or PlaceIndex(work.day, work.travel, starts)
        finite_penalties = sum(leg.penalty for leg in work.legs if leg.penalty < math.inf)
        self._mandatory_penalty = 2 * finite_penalties + ABOVE_ANY_DRIVING

    def problem(self, starts: Sequence[Sequences] = ()) -> Problem:
        """Return the whole problem, with `starts` as initial solutions."""
        work, groups = self._work, dict[str, int]()
        jobs = [self.job(legs, groups.setdefault(legs[0].group, len(groups))) for legs in work.jobs]
        jobs += [self._outage(duty, span) for duty, span in work.outages]
        if work.outages or self._occupied:
            starts = [*starts, work.required_sequences()]
        return Problem(
            jobs,
            list(map(self.vehicle, work.duties)),
            *self.places.matrices,
            allowed=self._allowed(),
            positions=self.places.on_a_plane(),
            starts=tuple(starts),
            rider_cost=work.rules.rider_cost_per_hour / 60,
        )

    def job(self, legs: JobLegs, group: int = -1) -> Job:
        """Return the job for some legs, which need not be the workload's own."""
        first, last = legs[0], legs[-1]
        pickup, previous = self._first_stop(legs), first.previous
        # A pin leads to the duty that has its vehicle's id. `_allowed` is what enforces it.
        required = first.assigned_duty or first.pinned_vehicle
        preferred = required or (previous.duty_id if previous else "")
        job = Job(
            first=pickup,
            second=StopSpec(self.places.real[last.destination], pickup.opens, _hard_dropoff(last)),
            load=first.passengers,
            penalty=min(sum(leg.penalty for leg in legs), self._mandatory_penalty),
            ride_limit=first.ride_limit if first.state == "pending" else NO_LIMIT,
            direct_time=first.direct_minutes,
            group=group,
            occupancy=Occupancy.ALONE if first.request.alone or first.waits else Occupancy.SHARES,
            assigned_vehicle=self._work.duty_numbers.get(preferred, -1),
            reassignment_fee=previous.change_cost if previous and not required else 0,
        )
        boarding = _soft_pickup(first) if first.state == "pending" else SoftWindow()
        if is_waited_for(legs):
            place = self.places.waited_returns[last.origin, last.destination]
            back = StopSpec(place, last.earliest_pickup, _hard_pickup(last), last.direct_minutes)
            return job._replace(
                second=back,
                ride_limit=NO_LIMIT,
                occupancy=Occupancy.STANDS,
                soft_windows=(_soft_margin(first, at_pickup=True) or boarding, _soft_pickup(last)),
            )
        return job._replace(soft_windows=(boarding, _soft_margin(first) or _soft_dropoff(first)))

    def vehicle(self, duty: Duty) -> VehicleSpec:
        """Return the optimizer's vehicle for a duty, which need not be the workload's own."""
        vehicle, pause = duty.vehicle, duty.pause
        window = (pause.earliest, pause.latest, pause.minutes) if pause else (0, 0, 0)
        places = self.places.occupied_starts if duty.id in self._occupied else self.places.real
        # A vehicle that is under way drives home in any case, so only what is added to that counts.
        drive = self._work.travel.between(duty.start_place, vehicle.base)
        minute_cost = self._work.rules.hourly_cost(vehicle) / 60
        home = drive.km * vehicle.cost_per_km + drive.minutes * minute_cost
        return VehicleSpec(
            start=places[duty.start_place],
            end=self.places.real[vehicle.base],
            seats=vehicle.seats,
            shift_start=duty.hours.start,
            shift_end=duty.latest_end,
            max_duration=duty.max_duration or NO_LIMIT,
            distance_cost=vehicle.cost_per_km,
            fixed_cost=-home if duty.history else vehicle.fixed_cost,
            time_cost=minute_cost,
            pause=BreakWindow(*window),
            soft_end=_soft_deadline(duty.hours.end, duty.max_overtime, _OVERTIME_SHARE),
        )

    def _first_stop(self, legs: JobLegs) -> StopSpec:
        leg = legs[0]
        if leg.state != "pending":
            duty = self._work.duties[self._work.duty_numbers[leg.assigned_duty]]
            place = self.places.occupied_starts[duty.start_place]
            return StopSpec(place, duty.hours.start, duty.hours.start)
        closes = _hard_pickup(leg) if legs[1:] else leg.latest_pickup + leg.max_lateness
        return StopSpec(self.places.real[leg.origin], leg.earliest_pickup, closes)

    def _outage(self, duty: int, span: Span) -> Job:
        base = self.places.real[self._work.duties[duty].vehicle.base]
        ends = StopSpec(base, closes=span[0]), StopSpec(base, opens=span[1])
        job = Job(*ends, load=1, penalty=self._mandatory_penalty)
        return job._replace(occupancy=Occupancy.OUTAGE, assigned_vehicle=duty)

    def _allowed(self) -> NDArray[np.bool_] | None:
        """Return which duty may take which job, or None if every duty may take every job."""
        work = self._work
        restricted = {job: legs for job, legs in enumerate(work.jobs) if is_restricted(legs)}
        if not restricted and not work.outages:
            return None
        allowed = np.ones((len(work.jobs) + len(work.outages), len(work.duties)), np.bool_)
        for job, legs in restricted.items():
            allowed[job] = may_carry(legs, work.duties)
        for job, (duty, _) in enumerate(work.outages, start=len(work.jobs)):
            allowed[job] = np.arange(len(work.duties)) == duty
        return allowed


def is_restricted(legs: JobLegs) -> bool:
    """Return whether the job has a special rule, so that `may_carry` must be asked about it."""
    leg, request = legs[0], legs[0].request
    return any((leg.assigned_duty, leg.pinned_vehicle, leg.waits, request.needs, request.alone))


def may_carry(legs: JobLegs, duties: Sequence[Duty]) -> list[bool]:
    """Return, for each duty, whether it may carry the job."""
    # The job of a party that is waited for has no ride limit of its own, so it is checked here.
    is_possible = all(leg.direct_minutes <= leg.ride_limit for leg in legs)
    return [is_possible and legs[0].suits(duty) for duty in duties]


def _hard_pickup(leg: Leg) -> int:
    """Return the latest pickup, lateness included, of a leg that is driven without a detour."""
    return min(leg.latest_pickup + leg.max_lateness, _hard_dropoff(leg) - leg.direct_minutes)


def _hard_dropoff(leg: Leg) -> int:
    if leg.wanted_dropoff is not None and leg.margin_fee == math.inf and not leg.max_lateness:
        return min(leg.wanted_dropoff, leg.latest_dropoff)
    return leg.latest_dropoff + leg.max_lateness


def _soft_pickup(leg: Leg) -> SoftWindow:
    """Return the price of a late pickup, or else that of moving it from its previous time."""
    if leg.max_lateness or not leg.previous or leg.previous.pickup is None:
        return _soft_deadline(leg.latest_pickup, leg.max_lateness)
    return _retiming(leg.previous.pickup, leg.previous.pickup, leg.previous.change_cost)


def _soft_dropoff(leg: Leg) -> SoftWindow:
    """Return the price of a late drop-off, or else that of one after its previous time."""
    if leg.max_lateness or not leg.previous or leg.previous.dropoff is None:
        return _soft_deadline(leg.latest_dropoff, leg.max_lateness)
    return _retiming(0, leg.previous.dropoff, leg.previous.change_cost * _ARRIVAL_SHARE)


def _soft_margin(leg: Leg, *, at_pickup: bool = False) -> SoftWindow | None:
    """Return the price of losing the leg's margin, or None if it must be kept."""
    if leg.wanted_dropoff is None or leg.margin_fee == math.inf:
        return None
    due = leg.wanted_dropoff - leg.direct_minutes * at_pickup
    return SoftWindow(0, due, leg.margin_fee, leg.margin_fee * _MARGIN_RATE)


def _retiming(earliest: int, latest: int, cost: float) -> SoftWindow:
    return SoftWindow(earliest, latest, cost * _RETIMING_FEE, cost * _RETIMING_RATE)


def _soft_deadline(due: int, lateness: int, share: float = 1) -> SoftWindow:
    return SoftWindow(0, due, share * LATE_FEE, share * LATE_RATE) if lateness else SoftWindow()
