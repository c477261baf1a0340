"""Whether legs would fit into a finished plan, and where."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dispatch.model import Day, Ride, Rules, Vehicle
from dispatch.optimizer.fitting import Fitter, Placing, Shifts
from dispatch.planning.legs import Leg
from dispatch.planning.problem import as_job, as_vehicle, build_problem, number_places
from dispatch.travel.source import Travel


class Fit(NamedTuple):
    rides: tuple[Ride, ...]
    extra_km: float
    extra_cost: float


class Trials:
    """The legs' places must be among the day's."""

    def __init__(
        self, day: Day, rules: Rules, travel: Travel, orders: Sequence[Sequence[int]]
    ) -> None:
        self.day, self.rules, self.travel = day, rules, travel
        self._numbers = number_places(day)
        self._fitter = Fitter(build_problem(day, rules, travel), orders)
        self.shifts = self._fitter.shifts

    def fit(
        self, legs: Sequence[Leg], shifts: Shifts | None = None, spare: Vehicle | None = None
    ) -> Fit | None:
        jobs = [as_job(leg, self._numbers, self.rules) for leg in legs]
        numbered = as_vehicle(spare, self._numbers) if spare else None
        allowed = np.ones((len(jobs), len(self.shifts) + 1), np.bool_)
        placings = self._fitter.fit(jobs, allowed, shifts, numbered)
        # The cheapest place for one leg may be the only place for the next.
        if not placings and jobs[1:]:
            placings = (self._fitter.fit(jobs[::-1], allowed, shifts, numbered) or [])[::-1]
        if not placings:
            return None
        return Fit(
            rides=tuple(map(self._ride, legs, placings)),
            extra_km=sum(placing.distance for placing in placings),
            extra_cost=sum(placing.cost for placing in placings),
        )

    def _ride(self, leg: Leg, placing: Placing) -> Ride:
        fleet = self.day.vehicles
        return Ride(
            leg=leg.kind,
            vehicle=fleet[placing.vehicle].id if placing.vehicle < len(fleet) else None,
            pickup=min(max(leg.wanted_pickup, placing.earliest[0]), placing.latest[0]),
            passengers=leg.request.passengers,
        )
