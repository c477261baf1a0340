"""Tests whether further legs could be inserted into a finished plan, and where."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.model import END_OF_PLAN, Remedy, RemedyKind, Request, Ride, Route, Rules
from dispatch.optimizer.fitting import MOST_JOBS, Placement, Shifts, TrialInserter
from dispatch.optimizer.kernel.individual import unflatten
from dispatch.planning.drivers import Pair, successions
from dispatch.planning.duties import KM_ROUNDING, Duty
from dispatch.planning.journeys import journey_of
from dispatch.planning.legs import Leg
from dispatch.planning.parts import Parts, possible_parts, ways_to_split, without
from dispatch.planning.search.problem import ProblemEncoder
from dispatch.planning.search.shared_limits import (
    driver_pairs,
    km_driven,
    turns_by_vehicle,
    with_room_left,
)
from dispatch.planning.timetable import AnyVisit, Schedule, timetable
from dispatch.planning.windows import legs_of
from dispatch.planning.workload import JobLegs, Visit, Workload, as_jobs, visits_by_stop

Relaxation = Callable[[Workload], Workload]

_SPARE_PLACES = 2 * MOST_JOBS + 1  # for the stops of a trial, and the base of a spare duty


class Insertion(NamedTuple):
    """An insertion says where some jobs would go, under any other shifts or spare duty.

    `order` is 1 if they were inserted, and so numbered, from first to last, and -1 if in reverse.
    """

    jobs: list[JobLegs]
    order: int
    placement: Placement
    shifts: Shifts | None
    spare: Duty | None


class InsertionTrials:
    """Tries legs in a finished plan's routes, which it leaves as they are.

    The legs' places must be among the day's. Trials share the matrices of `stricter` ones.

    Attributes:
        shifts: The start and the end of each duty.
    """

    def __init__(
        self, work: Workload, routes: Sequence[Route], stricter: "InsertionTrials | None" = None
    ) -> None:
        self._routes, sequences = routes, work.sequences_from(routes)
        self.work = work = with_room_left(work, sequences)
        self.day, self.rules, self.travel = work.day, work.rules, work.travel
        self._sequences, places = sequences, stricter._encoder.places if stricter else None
        self._encoder: ProblemEncoder = ProblemEncoder(work, places, _SPARE_PLACES)
        arcs_of = stricter._inserter if stricter and places is self._encoder.places else None
        self._inserter: TrialInserter = TrialInserter(self._encoder.problem(), sequences, arcs_of)
        self._served = {
            v.leg.request.id for s in sequences for v in work.visits(s) if isinstance(v, Visit)
        }
        self._driver_pairs = [
            [work.duty_numbers[d.id] for d in pair] for pair in driver_pairs(work)
        ]
        ranged = (
            each for each in turns_by_vehicle(work.duties) if each[0].vehicle.max_km is not None
        )
        self._ranged_turns = [[work.duty_numbers[duty.id] for duty in turns] for turns in ranged]
        # None stands for `self`, as a cycle would keep the matrices until the next collection.
        self._relaxed: dict[Relaxation, InsertionTrials | None] = {}
        self._splits: dict[object, Parts] = {}
        self._planned_km: dict[int, float] = {}  # by duty number
        self.shifts, pairs = self._inserter.shifts, successions(work.day)
        self._bounds = np.array(
            [_shift_bounds(duty, pairs) for duty in work.duties], np.int64
        ).reshape(-1, 2)

    def legs(
        self, request: Request, rules: Rules | None = None, parts: Parts | None = None
    ) -> list[Leg]:
        """Return the legs that must all fit for a request to be served, with its journey's.

        A party that may be split is in its fewest parts, unless it is given these `parts`.
        """
        rules, journey = rules or self.rules, journey_of(request, self.day.requests)
        splits = {each.id: self._fewest_parts(each) for each in journey if rules.may_split(each)}
        splits |= {} if parts is None else {request.id: parts}
        legs = legs_of(journey, rules, self.work.drives, splits)
        served = self._served - {request.id} if len(journey) > 1 else ()
        return [leg for leg in legs if leg.request.id not in served]

    def fit_in_parts(
        self, request: Request, rules: Rules | None = None
    ) -> tuple[Parts, Insertion] | None:
        """Return parts in which a party fits, found by taking the largest that fits each time.

        There is at most one part more than the fleet would need if it had nothing else to do.
        """
        fewest = next(ways_to_split(request, self.day.vehicles), None)
        rest, parts, fit = request, Parts(), None
        while fewest is not None and rest.passengers and len(parts) <= max(len(fewest), 1):
            for part in possible_parts(rest, self.day.vehicles, len(parts) + 1):
                if fit := self.fit(self.legs(request, rules, (*parts, part))):
                    parts, rest = (*parts, part), without(rest, part)
                    break
            else:
                return None
        return (parts, fit) if fit and not rest.passengers and len(parts) > 1 else None

    def fit(
        self, legs: Sequence[Leg], shifts: Shifts | None = None, spare: Duty | None = None
    ) -> Insertion | None:
        """Return a cheap insertion of all the legs, or None if none is found.

        `shifts` replace the duties' own hours, and `spare` is one more duty that may be used. The
        legs keep their margins if they can.
        """
        insertion = self._fit(as_jobs(legs), shifts, spare)
        if not insertion and any(leg.wanted_dropoff is not None for leg in legs):
            return self._fit(as_jobs(replace(leg, margin_fee=0) for leg in legs), shifts, spare)
        return insertion

    def remedy(self, kind: RemedyKind, id: str, insertion: Insertion, **changes: Any) -> Remedy:
        """Return a request's remedy with these changes, and the times of the real timetable."""
        work, first = self.work, 2 * (len(self.work.jobs) + len(self.work.outages))
        jobs = insertion.jobs
        new_stops = [visits for legs in jobs[:: insertion.order] for visits in visits_by_stop(legs)]
        made: dict[tuple[str, str], tuple[Duty, int]] = {}  # by leg id and action
        extra_km = 0.0
        for number, stops in enumerate(unflatten(insertion.placement.visits, len(work.duties) + 1)):
            if stops:
                duty = self._duty(number, insertion)
                each = (work.visits([s]) if s < first else new_stops[s - first] for s in stops)
                schedule, km = self._schedule(duty, chain.from_iterable(each))
                extra_km += km - self._km_before(number, [s for s in stops if s < first])
                made |= {
                    (v.leg.id, v.action): (duty, at) for v, at in schedule if isinstance(v, Visit)
                }
        rides, spares = [], []
        for leg in (each for legs in jobs for each in legs if each.request.id == id):
            (duty, pickup), (_, dropoff) = made[leg.id, "pickup"], made[leg.id, "dropoff"]
            vehicle = None if duty is insertion.spare else duty.vehicle.id
            ride = Ride(leg=leg.kind, vehicle=vehicle, pickup=pickup, passengers=leg.passengers)
            rides.append(replace(ride, turn=duty.vehicle.turn))
            if leg.kind == "outbound" and leg.request.arrive_by is not None:
                spares.append(leg.request.arrive_by - dropoff)
        spare = min((each for each in spares if each < self.rules.arrive_margin), default=None)
        return Remedy(
            kind=kind, rides=tuple(rides), extra_km=extra_km, minutes_to_spare=spare, **changes
        )

    def km_by_vehicle(self, insertion: Insertion) -> dict[str, float]:
        """Return the least that each vehicle would drive in the whole day, with an insertion."""
        changed, km = _route_km(insertion.placement), defaultdict[str, float](float)
        for number, duty in enumerate(self.work.duties):
            ahead = changed.get(number) or self.work.km(number, self._sequences[number])
            km[duty.vehicle.id] += km_driven(duty, self.travel) + ahead
        return km

    def stretched(self, minutes: Shifts) -> Shifts:
        """Return the shifts, each end extended by its `minutes` as far as its bounds allow."""
        starts = np.maximum(self.shifts[:, 0] - minutes[:, 0], self._bounds[:, 0])
        ends = np.minimum(self.shifts[:, 1] + minutes[:, 1], self._bounds[:, 1])
        return np.column_stack([starts, ends])

    def relaxed(self, relax: Relaxation) -> "InsertionTrials":
        """Return trials on the same plan with a rule relaxed, or `self` if nothing changes."""
        if relax not in self._relaxed:
            old, work = self.work, relax(self.work)
            self._relaxed[relax] = (
                None if work == old else InsertionTrials(work, self._routes, self)
            )
        return self._relaxed[relax] or self

    def _fit(
        self, job_legs: list[JobLegs], shifts: Shifts | None, spare: Duty | None
    ) -> Insertion | None:
        if len(job_legs) > MOST_JOBS:
            return None
        encoder = self._encoder
        borrowed = encoder.places.borrow(encoder.nodes(job_legs, [spare] if spare else []))
        self._inserter.reread_places(borrowed)
        jobs = list(map(encoder.job, job_legs))
        rows = ([*encoder.may_carry(e), bool(spare and e[0].suits(spare))] for e in job_legs)
        spare_spec = encoder.vehicle(spare) if spare else None
        pending = [np.array(list(rows), np.bool_)]
        while pending:
            allowed = pending.pop()
            # The cheapest position for one leg may be the only position for the next.
            for order in (1, -1)[: len(jobs)]:
                trial = jobs[::order], allowed[::order].copy()
                if placement := self._inserter.fit(*trial, shifts, spare_spec):
                    if not (clashing := self._clashing(placement)):
                        return Insertion(job_legs, order, placement, shifts, spare)
                    pending += _without_each(allowed, clashing)
                    break
        return None

    def _fewest_parts(self, request: Request) -> Parts:
        """Return a party's parts, which are the same at every time that is tried for it."""
        party = request.passengers, request.wheelchairs, request.stretchers, request.needs
        if (key := (*party, request.vehicle, request.return_vehicle)) not in self._splits:
            self._splits[key] = next(ways_to_split(request, self.day.vehicles), ())
        return self._splits[key]

    def _clashing(self, placement: Placement) -> list[int]:
        """Return duties that a placement uses, and that together break a limit that they share."""
        if not (self._driver_pairs or self._ranged_turns):
            return []
        km, changed = _route_km(placement), set(placement.visits["vehicle"].tolist())
        for turns in self._ranged_turns:
            used = [n for n in turns if n in changed]
            before = [self.work.km(n, self._sequences[n]) for n in used]
            added = sum(km.get(n, 0) for n in used) - sum(before)
            if used[1:] and added > self.work.duties[used[0]].max_km - before[0] + KM_ROUNDING:
                return used
        return next((pair for pair in self._driver_pairs if changed.issuperset(pair)), [])

    def _duty(self, number: int, insertion: Insertion) -> Duty:
        """Return a duty as it was in an insertion's trial. The spare one is numbered last."""
        if insertion.spare and number == len(self.work.duties):
            return insertion.spare
        if insertion.shifts is None:
            return self.work.duties[number]
        start, end = insertion.shifts[number].tolist()
        return replace(self.work.duties[number], free_from=start, until=end)

    def _km_before(self, number: int, stops: list[int]) -> float:
        """Return the kilometres that a duty has ahead of it with only the plan's own stops."""
        if number == len(self.work.duties):  # the spare one
            return 0.0
        if number not in self._planned_km:
            own = self.work.duties[number]
            self._planned_km[number] = self._schedule(own, self.work.visits(stops))[1]
        return self._planned_km[number]

    def _schedule(self, duty: Duty, visits: Iterable[AnyVisit]) -> tuple[Schedule, float]:
        """Return the timetable of a duty that makes these visits, and the kilometres of them."""
        schedule, _ = timetable(duty, list(visits), self.rules, self.work.drives)
        places = [duty.start_place, *(visit.place for visit, _ in schedule), duty.end_place]
        return schedule, sum(self.travel.between(*ends).km for ends in pairwise(places))


def _route_km(placement: Placement) -> dict[int, float]:
    """Return the length of each changed route that has any, by the number of its duty."""
    routes = placement.visits[placement.visits["distance"] > 0]
    return dict(zip(routes["vehicle"].tolist(), routes["distance"].tolist(), strict=True))


def _without_each(allowed: NDArray[np.bool_], duties: list[int]) -> Iterator[NDArray[np.bool_]]:
    for duty in duties:
        yield allowed & (np.arange(allowed.shape[1]) != duty)


def _shift_bounds(duty: Duty, in_succession: list[Pair]) -> tuple[int, int]:
    """Return the earliest start and the latest end that a remedy may give the duty.

    A shift may not grow into another of its vehicle's or its driver's.
    """
    (floor, ceiling), own = duty.hours.bounds, duty.vehicle
    if duty.left_base is not None and own.longest_day:
        ceiling = min(ceiling, duty.left_base + own.longest_day)
    for first, second in in_succession:
        if second.duty_id == duty.id:
            floor = max(floor, min(duty.hours.start, first.shift_end))
        elif first.duty_id == duty.id:
            ceiling = min(ceiling, second.shift_start)
    return floor, max(min(ceiling, END_OF_PLAN - 1), duty.latest_end)
