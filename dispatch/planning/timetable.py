"""Times for a vehicle's stops, once their order is known.

Pickups come as near as they can to the times asked for, in total minutes. Among such timetables
the one with the fewest minutes aboard wins, so the vehicle waits empty wherever it can.

This is a linear program. Its constraints only bound differences of two times by whole numbers,
so the simplex method ends on whole minutes.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from dispatch.model import Action, Place, Route, Stop, Vehicle
from dispatch.planning.legs import Leg
from dispatch.travel.source import Travel

_UNBOUNDED = highspy.kHighsInf


class Visit(NamedTuple):
    """A stop that has no time yet."""

    leg: Leg
    action: Action

    @property
    def place(self) -> Place:
        return self.leg.origin if self.action == "pickup" else self.leg.destination


class NoTimetableError(RuntimeError):
    """The stops cannot be made in this order: a fault in whatever chose the order."""


def timed_route(vehicle: Vehicle, visits: Sequence[Visit], travel: Travel) -> Route:
    places = [vehicle.base, *(visit.place for visit in visits), vehicle.base]
    drives = [travel.between(here, there) for here, there in pairwise(places)]
    times = _best_times(vehicle, visits, [drive.minutes for drive in drives])
    moves_on = [time - drive.minutes for time, drive in zip(times, drives, strict=False)][1:]
    stops = tuple(
        Stop(
            time=time,
            place=visit.place,
            action=visit.action,
            request=visit.leg.request,
            leg=visit.leg.kind,
            wait=leaves - time,
        )
        for visit, time, leaves in zip(visits, times, [*moves_on, times[-1]], strict=True)
    )
    return Route(
        vehicle=vehicle,
        stops=stops,
        leaves_base=times[0] - drives[0].minutes,
        back_at_base=times[-1] + drives[-1].minutes,
        distance_km=sum(drive.km for drive in drives),
    )


def _best_times(vehicle: Vehicle, visits: Sequence[Visit], drive_minutes: list[int]) -> list[int]:
    program = _Program()
    # Moving any set of stops by a minute saves at most a minute aboard for each leg, so with
    # this weight no such saving outweighs a minute of punctuality.
    punctuality = len(visits)
    times = []
    picked_up: dict[Leg, int] = {}
    for leg, action in visits:
        if action == "pickup":
            time = program.variable(leg.earliest_pickup, leg.latest_pickup, cost=-1)
            wanted = program.variable(leg.wanted_pickup, leg.wanted_pickup)
            program.charge_for_gap(time, wanted, cost=punctuality)
            picked_up[leg] = time
        else:
            time = program.variable(0, leg.latest_dropoff, cost=1)
            program.keep_apart(picked_up[leg], time, at_most=leg.ride_limit)
        times.append(time)

    shift_start = program.variable(vehicle.shift_start, vehicle.shift_start)
    shift_end = program.variable(vehicle.shift_end, vehicle.shift_end)
    in_order = pairwise([shift_start, *times, shift_end])
    for (earlier, later), minutes in zip(in_order, drive_minutes, strict=True):
        program.keep_apart(earlier, later, at_least=minutes)

    values = program.solve()
    if values is None:
        raise NoTimetableError(f"No times fit the stops chosen for vehicle {vehicle.id}.")
    return [round(values[time]) for time in times]


class _Program:
    """HiGHS by column number, which is several times quicker than its algebraic interface."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("solver", "simplex")

    def variable(self, lowest: float, highest: float, cost: float = 0) -> int:
        self._highs.addCol(cost, lowest, highest, 0, np.empty(0, np.int32), np.empty(0))
        return self._highs.getNumCol() - 1

    def keep_apart(
        self, earlier: int, later: int, at_least: float = 0, at_most: float = _UNBOUNDED
    ) -> None:
        self._constrain({later: 1, earlier: -1}, at_least, at_most)

    def charge_for_gap(self, one: int, other: int, cost: float) -> None:
        above, below = self.variable(0, _UNBOUNDED, cost), self.variable(0, _UNBOUNDED, cost)
        self._constrain({one: 1, other: -1, above: -1, below: 1}, 0, 0)

    def solve(self) -> list[float] | None:
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return list(self._highs.getSolution().col_value)

    def _constrain(self, factors: dict[int, float], lowest: float, highest: float) -> None:
        columns = np.array(list(factors), np.int32)
        self._highs.addRow(lowest, highest, len(factors), columns, np.array([*factors.values()]))
