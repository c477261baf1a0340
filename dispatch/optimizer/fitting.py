"""Trial insertion tells where further jobs would fit in a finished plan, without changing it."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dispatch.optimizer.compiling import kernel
from dispatch.optimizer.kernel import sets
from dispatch.optimizer.kernel.arrays import Ints, Mask, Records
from dispatch.optimizer.kernel.data import (
    ProblemData,
    fits_alone,
    job_stop_rows,
    loads_and_amounts,
    pack,
    pack_jobs,
    pickup_of,
    vehicle_rules,
    vehicle_stop_rows,
)
from dispatch.optimizer.kernel.individual import FLAT_VISIT, flatten, load_solution, save_solution
from dispatch.optimizer.kernel.insertion import find_insertion, reset_cheapest
from dispatch.optimizer.kernel.solution import (
    Solution,
    cost_change,
    insert,
    new_solution,
    rollback,
    settle_costs,
)
from dispatch.optimizer.kernel.time_labels import clear_cache
from dispatch.optimizer.kernel.workspace import Workspace, new_workspace
from dispatch.optimizer.problem import NO_LIMIT, Job, Problem, StopSpec, VehicleSpec

MOST_JOBS = 32  # in one trial

Shifts = Ints  # a start and an end for each vehicle

_NO_SPARE = VehicleSpec(start=0, end=0, seats=0)


class Placement(NamedTuple):
    """A placement says where some trial jobs would go, and what they would add to the cost.

    Attributes:
        visits: The flat visits of the routes that change. The trial jobs are numbered after the
            problem's own, and so is the spare vehicle.
    """

    visits: Records
    cost: float


class TrialInserter:
    """The inserter puts jobs in fixed routes by the search's own insertion, then takes them out.

    No job of the plan changes its vehicle or its order, though its times may move. `arcs_of` is an
    inserter for the same matrices, whose arcs are then shared.
    """

    def __init__(
        self,
        problem: Problem,
        routes: Sequence[Sequence[int]],
        arcs_of: "TrialInserter | None" = None,
    ) -> None:
        placeholder = Job(StopSpec(0), StopSpec(0), load=1, penalty=0)
        jobs = [*problem.jobs, *[placeholder] * MOST_JOBS]
        # Packed without shifts, so that a longest duration holds however they are stretched.
        vehicles = [each._replace(shift_start=0, shift_end=NO_LIMIT) for each in problem.vehicles]
        vehicles.append(_NO_SPARE)
        widened = dataclasses.replace(problem, jobs=jobs, vehicles=vehicles, allowed=None)
        data = pack(widened, arcs_of._data if arcs_of else None)
        data.allowed[:] = True  # `fit` is told instead
        data.vehicles["has_limits"] = True  # a trial job may be the first with a share group
        self._data: ProblemData = data
        self._problem = problem
        # Vehicles with the same seats and capacities are asked only once whether a job fits.
        layouts = [
            _NO_SPARE._replace(seats=v.seats, capacities=v.capacities) for v in vehicles[:-1]
        ]
        self._layouts = list(dict.fromkeys(layouts))
        self._layout_of = [*map(self._layouts.index, layouts), len(self._layouts)]
        self._first_job = len(problem.jobs)
        self._solution, self._work = new_solution(data), new_workspace(data)
        self._changed = np.zeros(2 * len(jobs), FLAT_VISIT)
        self._visits = flatten(routes)
        shifts = [(each.shift_start, each.shift_end) for each in problem.vehicles]
        self.shifts: Shifts = np.array(shifts, np.int64).reshape(-1, 2)
        sets.fill(self._work.fleet, np.arange(len(vehicles)))
        self._set_fleet(self.shifts, _NO_SPARE)

    def fit(
        self,
        jobs: Sequence[Job],
        allowed: Mask,
        shifts: Shifts | None = None,
        spare: VehicleSpec | None = None,
    ) -> Placement | None:
        """Put each job in turn where it costs least. Return None unless all of them fit.

        Args:
            allowed: Whether a vehicle may serve a job, indexed [job, vehicle], with the spare last.
            shifts: Other shifts for this trial, at least as long as the plan's.
            spare: One more vehicle for this trial.
        """
        if shifts is None and spare is None:
            return self._fit(jobs, allowed)
        self._set_fleet(self.shifts if shifts is None else shifts, spare or _NO_SPARE)
        placement = self._fit(jobs, allowed)
        self._set_fleet(self.shifts, _NO_SPARE)
        return placement

    def reread_places(self, places: Sequence[int]) -> None:
        """Take in the changed rows and columns of places that no route has.

        The matrices must be from `empty_matrices`, and must not have been symmetric.
        """
        arcs, arcs_into = self._data.arcs, self._data.arcs_into
        for place in places:
            arcs_into[place], arcs_into[:, place] = arcs[:, place], arcs[place]

    def _fit(self, jobs: Sequence[Job], allowed: Mask) -> Placement | None:
        data, first = self._data, self._first_job
        last = first + len(jobs)
        stops = [row for job in jobs for row in job_stop_rows(job)]
        data.stops[pickup_of(first) : pickup_of(last)] = stops
        data.jobs[first:last] = pack_jobs(jobs, first)
        clear_cache(self._solution.labels)
        allowed = allowed & self._has_room(jobs)
        size, cost = _try_jobs(data, self._solution, self._work, first, allowed, self._changed)
        return Placement(self._changed[:size].copy(), cost) if size else None

    def _has_room(self, jobs: Sequence[Job]) -> Mask:
        """Return whether each job would fit alone in each vehicle, indexed [job, vehicle]."""
        sizes = loads_and_amounts(jobs)
        by_layout = [fits_alone(vehicle, *sizes) for vehicle in (*self._layouts, self._spare)]
        return np.column_stack(by_layout)[:, self._layout_of]

    def _set_fleet(self, shifts: Shifts, spare: VehicleSpec) -> None:
        data = self._data
        depots = data.stops[2 * len(data.jobs) :].reshape(-1, 2)
        depots["opens"][:-1], depots["closes"][:-1] = shifts[:, :1], shifts[:, 1:]
        depots[-1] = vehicle_stop_rows(spare)
        self._spare, rules = spare, vehicle_rules(self._problem, spare)
        rules["needs_timetable"] |= data.vehicles["has_fees"][-1]
        for field, value in (rules | {"has_limits": True, "time_cost": spare.time_cost}).items():
            data.vehicles[field][-1] = value
        no_jobs = np.zeros(len(data.jobs), np.bool_)
        load_solution(data, self._solution, self._work, no_jobs, self._visits)


@kernel
def _try_jobs(
    data: ProblemData, solution: Solution, work: Workspace, first: int, allowed: Mask, out: Records
) -> tuple[int, float]:
    """Insert the jobs numbered from `first`, write the routes that change in `out`, and roll back.

    Return the number of visits written, which is zero unless every job fits, and the added cost.
    """
    cheapest, size = work.cheapest[0], 0
    for index in range(len(allowed)):
        reset_cheapest(cheapest, np.inf)
        for vehicle in range(len(data.vehicles)):
            if allowed[index, vehicle]:
                find_insertion(data, solution, work, first + index, vehicle, 0.0)
        if cheapest.vehicle < 0:
            break
        insert(data, solution, first + index, cheapest)
    else:
        size = save_solution(solution.routes, solution.visits, solution.changed, out)
    settle_costs(data, solution)
    cost = cost_change(solution)
    rollback(solution)
    return size, cost
