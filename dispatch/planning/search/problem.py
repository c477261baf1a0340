"""Encodes a workload as the numbers that the optimizer works on."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from dispatch.model import Place, Vehicle
from dispatch.optimizer.problem import (
    NO_LIMIT,
    BreakWindow,
    Capacity,
    Job,
    Occupancy,
    Problem,
    SoftWindow,
    StopSpec,
    VehicleSpec,
)
from dispatch.planning.drives import Waypoint
from dispatch.planning.duties import KM_ROUNDING, Duty
from dispatch.planning.search.deadlines import (
    hard_dropoff,
    hard_pickup,
    soft_deadline,
    soft_dropoff,
    soft_margin,
    soft_pickup,
)
from dispatch.planning.search.places import PlaceIndex, PlaceNode, node_at
from dispatch.planning.workload import JobLegs, Sequences, Workload, is_waited_for
from dispatch.travel.traffic import Span

ABOVE_ANY_DRIVING = 1e9
_OVERTIME_SHARE = 0.5  # of the price of lateness, for a vehicle that is back late


def build_problem(work: Workload, starts: Sequence[Sequences] = ()) -> Problem:
    """Return the optimizer's problem for a workload, with `starts` as initial solutions."""
    return ProblemEncoder(work).problem(starts)


class ProblemEncoder:
    """Encodes a workload's legs as jobs, and its duties as the optimizer's vehicles.

    It uses the `places` of another workload of the day if they will do. Otherwise it numbers its
    own, with `spare` rows for the stops of other legs.
    """

    def __init__(self, work: Workload, places: PlaceIndex | None = None, spare: int = 0) -> None:
        self._work, requests = work, work.day.requests
        self._occupied = {leg.assigned_duty for leg in work.legs if leg.state != "pending"}
        nodes = [*self.nodes(work.jobs, work.duties)]
        if not (places and places.drives == work.drives and places.covers(nodes)):
            bases = (_depot(each.base) for each in work.day.vehicles)
            places = PlaceIndex(work.day, work.drives, [*bases, *nodes], spare)
        self.places = places
        finite_penalties = sum(leg.penalty for leg in work.legs if leg.penalty < math.inf)
        self._mandatory_penalty = 2 * finite_penalties + ABOVE_ANY_DRIVING
        self._counts_places = any(each.wheelchairs or each.stretchers for each in requests)
        groups = sorted({"", *(each.share_group.casefold() for each in requests)})
        self._share_groups = {name: number for number, name in enumerate(groups)}
        self._drivers = [duty.has_driver for duty in work.duties]

    def problem(self, starts: Sequence[Sequences] = ()) -> Problem:
        """Return the whole problem, with `starts` as initial solutions."""
        work = self._work
        jobs = list(map(self.job, work.jobs, _group_numbers(work.jobs)))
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

    def nodes(self, jobs: Iterable[JobLegs], duties: Iterable[Duty]) -> Iterator[PlaceNode]:
        """Yield the nodes that must be among `places` for these jobs and duties to be encoded."""
        for duty in duties:
            yield from (self._start(duty), _depot(duty.vehicle.base), _depot(duty.end_place))
        for legs in jobs:
            yield from (self._first_node(legs), self._second_node(legs))

    def job(self, legs: JobLegs, group: int = -1) -> Job:
        """Return the job for some legs, which need not be the workload's own."""
        first, last, party = legs[0], legs[-1], legs[0].party
        pickup, previous = self._first_stop(legs), first.previous
        place = self.places[self._second_node(legs)]
        # A pin leads to the duty that has its vehicle's id. `_allowed` is what enforces it.
        required = first.assigned_duty or first.pinned_vehicle
        preferred = required or (previous.duty_id if previous else "")
        opens = max(pickup.opens, first.earliest_dropoff)
        seated = max(party.passengers - party.wheelchairs - party.stretchers, 0)
        job = Job(
            first=pickup,
            second=StopSpec(place, opens, hard_dropoff(last), last.boarding),
            load=first.passengers,
            amounts=(seated, party.wheelchairs, party.stretchers) if self._counts_places else (),
            share_group=self._share_groups.get(party.share_group.casefold(), 0),
            penalty=min(sum(leg.penalty for leg in legs), self._mandatory_penalty),
            ride_limit=first.ride_limit if first.state == "pending" else NO_LIMIT,
            direct_time=pickup.service + first.direct_minutes,
            group=group,
            occupancy=Occupancy.ALONE if party.alone or first.waits else Occupancy.SHARES,
            assigned_vehicle=self._work.duty_numbers.get(preferred, -1),
            reassignment_fee=previous.change_cost if previous and not required else 0,
        )
        boarding = soft_pickup(first) if first.state == "pending" else SoftWindow()
        if is_waited_for(legs):
            return job._replace(
                second=StopSpec(place, last.earliest_pickup, hard_pickup(last), last.busy_minutes),
                ride_limit=NO_LIMIT,
                occupancy=Occupancy.STANDS,
                soft_windows=(soft_margin(first, at_pickup=True) or boarding, soft_pickup(last)),
            )
        return job._replace(soft_windows=(boarding, soft_margin(first) or soft_dropoff(first)))

    def vehicle(self, duty: Duty) -> VehicleSpec:
        """Return the optimizer's vehicle for a duty, which need not be the workload's own."""
        vehicle, work, window = duty.vehicle, self._work, BreakWindow(0, 0, 0)
        if pause := duty.pause:
            slowdown = work.drives.break_percent(pause)
            window = BreakWindow(pause.earliest, pause.latest, pause.minutes, slowdown)
        # A vehicle that is under way drives home in any case, so only what is added to that counts.
        minute_cost = work.rules.hourly_cost(vehicle) / 60
        home = work.travel.between(duty.start_place, duty.end_place).km * vehicle.cost_per_km
        home += work.drives.minutes(duty.start(work.drives), Waypoint(duty.end_place)) * minute_cost
        capacities = _capacities(vehicle) if self._counts_places else ()
        return VehicleSpec(
            start=self.places[self._start(duty)],
            end=self.places[_depot(duty.end_place)],
            base=self.places[_depot(vehicle.base)],
            seats=sum(each.limit for each in capacities) or vehicle.seats,
            capacities=capacities,
            shift_start=duty.hours.start,
            shift_end=duty.latest_end,
            max_duration=duty.max_duration or NO_LIMIT,
            max_distance=duty.max_km + KM_ROUNDING,
            distance_cost=vehicle.cost_per_km,
            fixed_cost=-home if duty.history else duty.fixed_cost,
            time_cost=minute_cost,
            pause=window,
            soft_end=soft_deadline(duty.hours.end, duty.max_overtime, _OVERTIME_SHARE),
        )

    def may_carry(self, legs: JobLegs) -> list[bool]:
        """Return whether each duty may carry the job, but for seats, which the search counts."""
        if not _is_restricted(legs):
            return self._drivers
        # The job of a party that is waited for has no ride limit of its own, so it is checked here.
        is_possible = all(leg.direct_minutes <= leg.ride_limit for leg in legs)
        return [is_possible and all(leg.suits(duty) for leg in legs) for duty in self._work.duties]

    def _start(self, duty: Duty) -> PlaceNode:
        start = duty.start(self._work.drives)
        return PlaceNode(start, start, is_start=duty.id in self._occupied)

    def _own_duty(self, legs: JobLegs) -> Duty:
        return self._work.duties[self._work.duty_numbers[legs[0].assigned_duty]]

    def _first_node(self, legs: JobLegs) -> PlaceNode:
        if legs[0].state != "pending":
            return self._start(self._own_duty(legs))
        return node_at(legs[0].pickup(self._work.drives))

    def _second_node(self, legs: JobLegs) -> PlaceNode:
        first, last, drives = legs[0], legs[-1], self._work.drives
        if not is_waited_for(legs):
            return node_at(last.dropoff(drives))
        if first is last:  # the party has arrived
            return PlaceNode(last.pickup(drives), last.dropoff(drives))
        return PlaceNode(first.dropoff(drives), last.dropoff(drives), delay=first.boarding)

    def _first_stop(self, legs: JobLegs) -> StopSpec:
        leg, place = legs[0], self.places[self._first_node(legs)]
        if leg.state != "pending":
            start = self._own_duty(legs).hours.start
            return StopSpec(place, start, start)
        closes = hard_pickup(leg) if legs[1:] else leg.latest_pickup + leg.max_lateness
        return StopSpec(place, leg.earliest_pickup, closes, leg.boarding)

    def _outage(self, duty: int, span: Span) -> Job:
        base = self.places[_depot(self._work.duties[duty].vehicle.base)]
        ends = StopSpec(base, closes=span[0]), StopSpec(base, opens=span[1])
        job = Job(*ends, load=1, penalty=self._mandatory_penalty)
        return job._replace(occupancy=Occupancy.OUTAGE, assigned_vehicle=duty)

    def _allowed(self) -> NDArray[np.bool_] | None:
        """Return which duty may take which job, or None if every duty may take every job."""
        work = self._work
        restricted = [job for job, legs in enumerate(work.jobs) if _is_restricted(legs)]
        if not restricted and not work.outages and all(self._drivers):
            return None
        allowed = np.tile(self._drivers, (len(work.jobs) + len(work.outages), 1))
        for job in restricted:
            allowed[job] = self.may_carry(work.jobs[job])
        for job, (duty, _) in enumerate(work.outages, start=len(work.jobs)):
            allowed[job] = np.arange(len(work.duties)) == duty
        return allowed


def _is_restricted(legs: JobLegs) -> bool:
    leg, party = legs[0], legs[0].party
    return any((leg.assigned_duty, leg.pinned_vehicle, leg.waits, party.needs, party.alone))


def _depot(place: Place) -> PlaceNode:
    return node_at(Waypoint(place))


def _capacities(vehicle: Vehicle) -> tuple[Capacity, ...]:
    """Return a vehicle's limits on those who are seated, in wheelchairs and on stretchers."""
    if vehicle.wheelchair_places is None and vehicle.stretcher_places is None:
        return ()
    seats = Capacity(vehicle.seats, (1, vehicle.seats_taken(1, 1, 0), vehicle.seats_taken(1, 0, 1)))
    places = (vehicle.wheelchair_places, (0, 1, 0)), (vehicle.stretcher_places, (0, 0, 1))
    return seats, *(Capacity(count, weights) for count, weights in places if count is not None)


def _group_numbers(jobs: Sequence[JobLegs]) -> list[int]:
    """Return the number of each job's group, or -1 for a job that is served on its own."""
    sizes = Counter(legs[0].group for legs in jobs)
    numbers = {group: n for n, group in enumerate(group for group in sizes if sizes[group] > 1)}
    return [numbers.get(legs[0].group, -1) for legs in jobs]
