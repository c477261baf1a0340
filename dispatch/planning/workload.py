"""Numbers the legs to carry and the duties to carry them, as the optimizer needs.

Job `j` has the stops `2j` and `2j + 1`. The jobs made of legs come first. After them, each outage
within a duty's hours is a job that keeps its vehicle at the base.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from dispatch.model import Action, Day, Place, Route, Rules
from dispatch.planning.drives import Drives, Waypoint, drives_on
from dispatch.planning.duties import Duty, shift_duty
from dispatch.planning.legs import Leg
from dispatch.planning.parts import fewest_parts
from dispatch.planning.windows import legs_of
from dispatch.travel.source import Travel
from dispatch.travel.traffic import Span

JobLegs = tuple[Leg, ...]  # one leg, or both legs of a party that its vehicle waits for
Sequences = list[list[int]]  # for each duty, the numbers of its stops in driving order


class Visit(NamedTuple):
    """A visit is a pickup or a drop-off that has no time yet."""

    leg: Leg
    action: Action

    @property
    def place(self) -> Place:
        """The leg's origin for a pickup, and its destination for a drop-off."""
        return self.leg.origin if self.action == "pickup" else self.leg.destination

    @property
    def due(self) -> int:
        """The latest time at which it is made without being late."""
        return self.leg.latest_pickup if self.action == "pickup" else self.leg.latest_dropoff

    def waypoint(self, drives: Drives) -> Waypoint:
        """Return where and when it may be made."""
        return self.leg.pickup(drives) if self.action == "pickup" else self.leg.dropoff(drives)


class OutageVisit(NamedTuple):
    """The vehicle must be at its base for the start of an outage, and again for its end."""

    place: Place
    span: Span
    is_start: bool


@dataclass(frozen=True)
class Workload:
    """A workload is what is to be planned, for a whole day or for the rest of one from `now`."""

    day: Day
    rules: Rules
    travel: Travel
    legs: Sequence[Leg]
    duties: Sequence[Duty]
    now: int = 0

    @cached_property
    def drives(self) -> Drives:
        """The day's drives, with its traffic."""
        return drives_on(self.day, self.rules, self.travel)

    @cached_property
    def jobs(self) -> list[JobLegs]:
        """The legs of each job, by the job's number. Outages are not among them."""
        return as_jobs(self.legs)

    @cached_property
    def outages(self) -> list[tuple[int, Span]]:
        """The outages that become jobs, each with the number of its duty."""
        return [(n, span) for n, duty in enumerate(self.duties) for span in duty.hours.outages]

    @cached_property
    def duty_numbers(self) -> dict[str, int]:
        """Each duty's position in `duties`, by its id."""
        return {duty.id: number for number, duty in enumerate(self.duties)}

    def visits(self, sequence: Iterable[int]) -> Iterator[Visit | OutageVisit]:
        """Yield the visits that a sequence of stop numbers stands for."""
        for stop in sequence:
            job, is_second = divmod(stop, 2)
            if job < len(self.jobs):
                yield from visits_by_stop(self.jobs[job])[is_second]
            else:
                duty, span = self.outages[job - len(self.jobs)]
                yield OutageVisit(self.duties[duty].vehicle.base, span, not is_second)

    def km(self, duty: int, sequence: Sequence[int]) -> float:
        """Return the distance that a duty has ahead of it, if it never goes back to wait."""
        own, visits = self.duties[duty], list(self.visits(sequence))
        if not own.history and not any(isinstance(each, Visit) for each in visits):
            return 0.0
        places = [own.start_place, *(visit.place for visit in visits), own.end_place]
        return sum(self.travel.between(*ends).km for ends in pairwise(places))

    def left_out(self, sequences: Sequences) -> list[JobLegs]:
        """Return the legs of each job that is in none of the sequences."""
        placed = {stop // 2 for sequence in sequences for stop in sequence}
        return [legs for job, legs in enumerate(self.jobs) if job not in placed]

    def dropoffs_first(self, sequence: list[int]) -> list[int]:
        """Return the sequence with each drop-off moved ahead of the pickups at the same place.

        That costs nothing, and nobody then sits aboard while another party is waited for.
        """
        stops: list[int] = []
        for stop in sequence:
            position = len(stops)
            while position and self._may_overtake(stop, stops[position - 1]):
                position -= 1
            stops.insert(position, stop)
        return stops

    def required_sequences(self) -> Sequences:
        """Return the stops that each duty must make: its parties under way, then its outages."""
        started: Sequences = [[] for _ in self.duties]
        for job, (leg, *_) in enumerate(self.jobs):
            if leg.state != "pending":
                started[self.duty_numbers[leg.assigned_duty]].append(2 * job)
        return [
            [*firsts, *(stop + 1 for stop in firsts), *(stop for _, stop in self._outage_stops(n))]
            for n, firsts in enumerate(started)
        ]

    def sequences_from(self, routes: Sequence[Route]) -> Sequences:
        """Return sequences that have each job where the routes have it, if they have it.

        The routes may be from an earlier plan, so the sequences need not be feasible.
        """
        stops = [
            (stop.time, position, self.duty_numbers[route.duty_id], stop)
            for route in routes
            if route.duty_id in self.duty_numbers
            for position, stop in enumerate(route.stops)
        ]
        found = {
            (stop.leg_id, stop.action, stop.place): (duty, (time, position))
            for time, position, duty, stop in sorted(stops, key=lambda each: each[:3])
        }
        timed = [self._outage_stops(number) for number in range(len(self.duties))]
        for job, legs in enumerate(self.jobs):
            visits = [of_stop[0] for of_stop in visits_by_stop(legs) if of_stop]
            matches = [found.get((each.leg.id, each.action, each.place)) for each in visits]
            if (first := matches[0]) and (last := matches[-1]) and first[0] == last[0]:
                begins = first[1] if legs[0].state == "pending" else (-1, job)
                if begins < last[1]:
                    timed[first[0]] += [(begins, 2 * job), (last[1], 2 * job + 1)]
        return [[stop for _, stop in sorted(each)] for each in timed]

    def _may_overtake(self, stop: int, before: int) -> bool:
        """Return whether `stop` is a drop-off, and `before` another job's pickup at its place."""
        if stop % 2 == 0 or before % 2 or stop == before + 1:
            return False
        alighting, boarding = self.jobs[stop // 2][0], self.jobs[before // 2][0]
        is_same_place = boarding.state == "pending" and boarding.origin == alighting.destination
        # The time to get off would delay the pickup, and traffic would time the drives anew.
        return is_same_place and not alighting.boarding and not self.drives.traffic

    def _outage_stops(self, duty: int) -> list[tuple[tuple[int, float], int]]:
        """Return a duty's outage stops, each with a key that sorts it after the earlier stops."""
        return [
            ((span[0], math.inf), 2 * job + end)
            for job, (owner, span) in enumerate(self.outages, start=len(self.jobs))
            if owner == duty
            for end in (0, 1)
        ]


def whole_day(day: Day, rules: Rules, travel: Travel) -> Workload:
    """Return the workload of a day that has not begun, with a duty for each shift or turn."""
    drives = drives_on(day, rules, travel)
    legs = legs_of(day.requests, rules, drives, fewest_parts(day.requests, day.vehicles, rules))
    return Workload(day, rules, travel, legs, [shift_duty(each, drives) for each in day.turns])


def as_jobs(legs: Iterable[Leg]) -> list[JobLegs]:
    """Return a job for each leg, except that a return that is waited for joins its outbound leg."""
    jobs: list[JobLegs] = []
    for leg in legs:
        if leg.waits and leg.kind == "return" and jobs and _is_way_out(jobs[-1][-1], leg):
            jobs[-1] += (leg,)
        else:
            jobs.append((leg,))
    return jobs


def _is_way_out(leg: Leg, back: Leg) -> bool:
    return (leg.kind, leg.request.id, leg.part) == ("outbound", back.request.id, back.part)


def is_waited_for(legs: JobLegs) -> bool:
    """Return whether the job ends with a return that its vehicle waits for."""
    return len(legs) > 1 or legs[0].state == "waited_for"


def visits_by_stop(legs: JobLegs) -> tuple[list[Visit], list[Visit]]:
    """Return the visits of the job's first stop, and those of its second.

    A return that is waited for is all one stop. A party that is aboard has no visit for its pickup.
    """
    visits = [visit for leg in legs for visit in (Visit(leg, "pickup"), Visit(leg, "dropoff"))]
    visits = visits[legs[0].state == "aboard" :]
    in_second = 2 if is_waited_for(legs) else 1
    return visits[:-in_second], visits[-in_second:]
