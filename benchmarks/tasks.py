"""Days and standard instances alike as a `Problem` to solve, and a judge of routes for it."""

import datetime
from pathlib import Path

from benchmarks.sets import Case
from dispatch.instances import problem as instance_problem
from dispatch.instances.reader import read_instance
from dispatch.instances.verify import verify as verify_solution
from dispatch.io.records.reader import read_files
from dispatch.model import Rules, SearchRecord
from dispatch.optimizer.problem import Problem
from dispatch.planning.search import problem as day_problem
from dispatch.planning.verify import verify as verify_plan
from dispatch.planning.workload import whole_day
from dispatch.travel.great_circle import GreatCircle

_RULES = Rules()
_TRAVEL = GreatCircle(_RULES.speed_kmh, _RULES.stop_minutes)


class DayTask:
    """An office's day under the default rules, with straight-line travel."""

    # Peers take whole numbers: metres, beside minutes and seats.
    distance_scale: float = 1_000
    load_scale: float = 1

    def __init__(self, path: Path, date: str) -> None:
        day = read_files([path]).day(datetime.date.fromisoformat(date))
        self._work = whole_day(day, _RULES, _TRAVEL)

    def problem(self) -> Problem:
        """Return the day as the optimizer's numbers."""
        return day_problem.build_problem(self._work)

    def judge(self, routes: list[list[int]]) -> tuple[float, int]:
        """Return the distance and the unserved legs. Raises `RuntimeError` for a broken rule."""
        # This loads HiGHS, which cannot share a solver's process with OR-Tools.
        from dispatch.planning.assembly import assemble_plan

        search = SearchRecord(algorithm="", seed=0, threads=0, iterations=0, seconds=0)
        plan = assemble_plan(self._work, routes, search)
        verify_plan(plan, _TRAVEL)
        carried = sum(len(route.stops) for route in plan.routes) // 2
        return plan.distance_km, len(self._work.legs) - carried


class InstanceTask:
    """A standard instance, under its family's usual distances."""

    def __init__(self, path: Path) -> None:
        self._instance = read_instance(path)
        self._distance = self._instance.family.usual_distance
        # Scaled like the times, so that a peer's penalties weigh all three as the file does.
        ticks = instance_problem.ticks_per_unit(self._instance, self._distance)
        self.distance_scale = self.load_scale = ticks

    def problem(self) -> Problem:
        """Return the instance as the optimizer's numbers."""
        return instance_problem.build_problem(self._instance, self._distance)

    def judge(self, routes: list[list[int]]) -> tuple[float, int]:
        """Return the cost and the unserved orders. Raises `RuntimeError` for a broken rule."""
        solution = instance_problem.read_routes(self._instance, self._distance, routes)
        verify_solution(self._instance, solution)
        return solution.cost, len(solution.unserved)


Task = DayTask | InstanceTask


def load_task(case: Case) -> Task:
    """Read a case's files."""
    return DayTask(Path(case.path), case.date) if case.date else InstanceTask(Path(case.path))
