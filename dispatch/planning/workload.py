"""The legs to carry and the vehicles to carry them, numbered as the optimizer's jobs and stops."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dispatch.model import Action, Day, Place, Route, Rules
from dispatch.planning.duties import Duty, Span, whole_duty
from dispatch.planning.legs import Leg, legs_of
from dispatch.travel.source import Travel

Task = tuple[Leg, ...]  # one job: a leg, or both legs of a party that is waited for
Orders = list[list[int]]  # each vehicle's stops


class Visit(NamedTuple):
    """A stop that has no time yet."""

    leg: Leg
    action: Action

    @property
    def place(self) -> Place:
        return self.leg.origin if self.action == "pickup" else self.leg.destination


class Garaging(NamedTuple):
    """One end of an outage."""

    place: Place
    span: Span
    is_start: bool


@dataclass(frozen=True)
class Workload:
    """The tasks are the first jobs, and the outages follow."""

    day: Day
    rules: Rules
    travel: Travel
    legs: Sequence[Leg]
    duties: Sequence[Duty]  # in the order of the day's vehicles
    now: int = 0

    @cached_property
    def tasks(self) -> list[Task]:
        return as_tasks(self.legs)

    @cached_property
    def outages(self) -> list[tuple[int, Span]]:
        """With the position of the vehicle."""
        return [(n, span) for n, duty in enumerate(self.duties) for span in duty.hours.outages]

    def visits(self, order: Iterable[int]) -> Iterator[Visit | Garaging]:
        for stop in order:
            job, is_second = divmod(stop, 2)
            if job < len(self.tasks):
                yield from _halves(self.tasks[job])[is_second]
            else:
                vehicle, span = self.outages[job - len(self.tasks)]
                yield Garaging(self.duties[vehicle].vehicle.base, span, not is_second)

    def dropoffs_first(self, orders: Orders) -> Orders:
        """At one place the order costs nothing, but nobody should sit through another's wait."""
        sorted_orders: Orders = []
        for order in orders:
            stops: list[int] = []
            for stop in order:
                turn = len(stops)
                while turn and self._may_pass(stop, stops[turn - 1]):
                    turn -= 1
                stops.insert(turn, stop)
            sorted_orders.append(stops)
        return sorted_orders

    def least_orders(self) -> Orders:
        """Only what no other vehicle can do: those aboard or waited for, and then the outages."""
        orders: Orders = []
        for number, duty in enumerate(self.duties):
            held = [2 * job for job in self._held.get(duty.vehicle.id, [])]
            outages = [stop for _, stop in self._outage_stops(number)]
            orders.append([*held, *(stop + 1 for stop in held), *outages])
        return orders

    def orders_like(self, routes: Sequence[Route]) -> Orders:
        """Each task where these routes have it. They need not be valid any more."""
        numbers = {duty.vehicle.id: number for number, duty in enumerate(self.duties)}
        stops = [
            (stop.time, turn, numbers[route.vehicle.id], stop)
            for route in routes
            if route.vehicle.id in numbers
            for turn, stop in enumerate(route.stops)
        ]
        found = {
            (stop.request.id, stop.leg, stop.action, stop.place): (vehicle, (time, turn))
            for time, turn, vehicle, stop in sorted(stops, key=lambda each: each[:3])
        }
        timed = [self._outage_stops(number) for number in range(len(self.duties))]
        for job, task in enumerate(self.tasks):
            heads = [half[0] for half in _halves(task) if half]
            keys = [(v.leg.request.id, v.leg.kind, v.action, v.place) for v in heads]
            spots = [found[key] for key in keys if key in found]
            if len(spots) == len(keys) and spots[0][0] == spots[-1][0]:
                first = spots[0][1] if task[0].state == "ahead" else (-1, job)
                if first < spots[-1][1]:
                    timed[spots[0][0]] += [(first, 2 * job), (spots[-1][1], 2 * job + 1)]
        return [[stop for _, stop in sorted(each)] for each in timed]

    @cached_property
    def _held(self) -> dict[str, list[int]]:
        jobs: dict[str, list[int]] = {}
        for job, task in enumerate(self.tasks):
            if task[0].state != "ahead":
                jobs.setdefault(task[0].only, []).append(job)
        return jobs

    def _may_pass(self, stop: int, before: int) -> bool:
        if stop % 2 == 0 or before % 2 or stop == before + 1:
            return False
        off, on = self.tasks[stop // 2][0], self.tasks[before // 2][0]
        return on.state == "ahead" and on.origin == off.destination

    def _outage_stops(self, vehicle: int) -> list[tuple[tuple[int, float], int]]:
        """Each with a key that sorts it after the stops that are made by its start."""
        return [
            ((span[0], math.inf), 2 * job + end)
            for job, (owner, span) in enumerate(self.outages, start=len(self.tasks))
            if owner == vehicle
            for end in (0, 1)
        ]


def whole_day(day: Day, rules: Rules, travel: Travel) -> Workload:
    duties = list(map(whole_duty, day.vehicles))
    return Workload(day, rules, travel, legs_of(day.requests, rules, travel), duties)


def as_tasks(legs: Iterable[Leg]) -> list[Task]:
    tasks: list[Task] = []
    for leg in legs:
        if leg.waits and leg.kind == "return" and tasks and _leads_to(tasks[-1][-1], leg):
            tasks[-1] += (leg,)
        else:
            tasks.append((leg,))
    return tasks


def is_waited_for(task: Task) -> bool:
    return len(task) > 1 or task[0].state == "attended"


def _leads_to(leg: Leg, back: Leg) -> bool:
    return leg.kind == "outbound" and leg.request.id == back.request.id


def _halves(task: Task) -> tuple[list[Visit], list[Visit]]:
    """What each of the job's two stops stands for."""
    visits = [visit for leg in task for visit in (Visit(leg, "pickup"), Visit(leg, "dropoff"))]
    visits = visits[task[0].state == "aboard" :]
    second = 2 if is_waited_for(task) else 1
    return visits[:-second], visits[-second:]
