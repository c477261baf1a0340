"""Adds up the days of a period by department, vehicle, driver and day."""

import datetime
import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from dispatch.io.cells.text import folded, parse_text
from dispatch.io.cells.yes_no import is_null
from dispatch.io.reports.itinerary import ServedLeg
from dispatch.model import Plan
from dispatch.model.closing import TripResult
from dispatch.model.usage import Figures
from dispatch.workflows.accounts.period import KeptDay
from dispatch.workflows.accounts.results import (
    Results,
    Rides,
    actual_results,
    final_rides,
    planned_results,
)
from dispatch.workflows.accounts.running import DrivenRoute, driven_routes, driver_at, driver_shares
from dispatch.workflows.accounts.sharing import route_shares

# The figure that counts the requests with each result.
_COUNTS = {
    "no-show": "no_shows",
    "late-cancel": "late_cancels",
    "cancelled": "cancelled",
    "missed": "missed",
    "not-called": "not_called",
}
_COST_PARTS = ("distance", "fixed", "hours_out")


class FiguresByName:
    """Figures by name. Spellings that differ only by case, accents or spaces are one name."""

    def __init__(self) -> None:
        self._figures: dict[str, Figures] = defaultdict(Figures)
        self._uses: Counter[str] = Counter()

    def __getitem__(self, name: str) -> Figures:
        self._uses[name] += 1
        return self._figures[_key(name)]

    def by_name(self) -> dict[str, Figures]:
        """Return the figures, each under its commonest spelling."""
        names = {_key(name): parse_text(name) for name, _ in reversed(self._uses.most_common())}
        return {key and names[key]: figures for key, figures in self._figures.items()}


class Ledger:
    """The sums so far. With `by_requester`, a requester stands in for a missing department."""

    def __init__(self, *, by_requester: bool) -> None:
        self.total = Figures()
        self.departments, self.drivers = FiguresByName(), FiguresByName()
        self.vehicles: dict[str, Figures] = defaultdict(Figures)
        self.days: dict[datetime.date, Figures] = {}
        self.cost_parts = dict.fromkeys(_COST_PARTS, 0.0)
        self._by_requester = by_requester
        # Of the day that is being added: its figures, and those of each request's department.
        self._day, self._department_of = Figures(), dict[str, Figures]()

    def add(self, day: KeptDay) -> None:
        """Add one day."""
        plan, rides = day.plan, final_rides(day.plan)
        results = actual_results(planned_results(plan, rides), day.closing)
        self._day = self.days[plan.day.date] = Figures()
        self._department_of = self._departments_by_id(day, results)
        for vehicle in plan.day.vehicles:  # one that stood idle is worth a row
            self.vehicles.setdefault(vehicle.id, Figures())
        self._count_requests(plan, results)
        self._count_results(plan, results, rides)
        for driven in driven_routes(plan, day.closing, results):
            self._add_route(plan, driven, results)

    def _departments_by_id(self, day: KeptDay, results: Results) -> dict[str, Figures]:
        plan, names = day.plan, {each.request: each.department for each in results.values()}
        names |= {id: name for id, name in day.departments.items() if id in names}
        if self._by_requester:
            absent = plan.overrules.no_shows
            for request in (*plan.day.requests, *(each.request for each in absent)):
                if not _key(names[request.id]):
                    names[request.id] = request.requester
        return {id: self.departments[name] for id, name in names.items()}

    def _count_requests(self, plan: Plan, results: Results) -> None:
        reasons = {entry.request.id: entry.reason for entry in plan.unserved}
        legs: dict[str, list[str]] = defaultdict(list)
        for each in results.values():
            legs[each.request].append(each.result)
        for id, department in self._department_of.items():
            for figures in self.total, self._day, department:
                figures.requests += 1
                if id in reasons and "unserved" in legs[id]:
                    figures.refusals[reasons[id]] += 1

    def _count_results(self, plan: Plan, results: Results, rides: Rides) -> None:
        counted = set()
        for key, result in results.items():
            own = rides.get(key, ())
            if result.result == "done":
                self._count_trip(plan, result, own)
            elif (name := _COUNTS.get(result.result)) and (result.request, name) not in counted:
                counted.add((result.request, name))
                for figures in self._accounts(plan, result, own[0] if own else None):
                    setattr(figures, name, getattr(figures, name) + 1)

    def _count_trip(self, plan: Plan, result: TripResult, rides: Sequence[ServedLeg]) -> None:
        """A split party's trip goes to the vehicle that left first, and its riders to their own."""
        rest = result.passengers
        for ride in rides[1:]:
            rest -= ride.dropoff.passengers
            for figures in self._accounts(plan, result, ride):
                figures.riders += ride.dropoff.passengers
        for figures in self._accounts(plan, result, rides[0] if rides else None):
            figures.trips += 1
            figures.riders += rest

    def _accounts(self, plan: Plan, result: TripResult, ride: ServedLeg | None) -> list[Figures]:
        """Return all the figures in which a leg counts."""
        if ride:
            id, driver = ride.vehicle.id, driver_at(plan, ride.vehicle, ride.pickup.time)
        else:
            id, driver = result.vehicle, _driver_for(plan, result)
        department = self._department_of[result.request]
        return [self.total, self._day, department, self.vehicles[id], self.drivers[driver]]

    def _add_route(self, plan: Plan, driven: DrivenRoute, results: Results) -> None:
        route, shares = driven.route, route_shares(plan, driven.route, results)
        add = functools.partial(_add_running, driven, shares.empty)
        add([self.total, self._day, self.vehicles[route.vehicle.id]], 1, 1)
        for id, share in shares.requests.items():
            add([self._department_of[id] if id else self.departments[""]], share, share)
        for driver, distance, time in driver_shares(plan, route):
            add([self.drivers[driver]], distance, time)
        for name in _COST_PARTS:
            self.cost_parts[name] += getattr(driven.cost, name)


def _add_running(
    driven: DrivenRoute, empty: float, accounts: Iterable[Figures], distance: float, time: float
) -> None:
    """Add these fractions of a route's distance and of its time out, with what they cost."""
    route, cost, is_measured = driven
    km = distance * route.distance_km
    for figures in accounts:
        figures.distance_km += km
        figures.empty_km += empty * km
        figures.odometer_km += km if is_measured else 0
        figures.hours += time * (route.minutes_out or 0) / 60
        figures.cost += distance * (cost.distance + cost.fixed) + time * cost.hours_out


def _driver_for(plan: Plan, result: TripResult) -> str:
    """Return who was to fetch a leg that is in no route, if anybody."""
    time, turns = result.pickup or 0, [e for e in plan.day.turns if e.id == result.vehicle]
    begun = [each for each in turns if each.shift_start <= time] or turns[:1]
    return driver_at(plan, begun[-1], time) if begun else ""


@functools.lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return "" if is_null(name) else folded(name).replace(" ", "")
