"""A run gives a published algorithm its working solution and limits, and keeps its best result."""

import math

import numpy as np

from dispatch.optimizer.budget import Budget
from dispatch.optimizer.kernel import individual, sets
from dispatch.optimizer.kernel.arrays import Records
from dispatch.optimizer.kernel.data import ProblemData
from dispatch.optimizer.kernel.neighbours import Neighbours, servable_jobs
from dispatch.optimizer.kernel.solution import new_solution
from dispatch.optimizer.kernel.workspace import new_workspace
from dispatch.optimizer.options import REPORT_EVERY, Monitor, SearchOptions, SearchStage
from dispatch.optimizer.problem import Occupancy, Positions
from dispatch.optimizer.published.moves import RunState, complete_requests, force_outages


class AlgorithmRun:
    """One run of a published algorithm takes one thread.

    Attributes:
        state: The working solution, as kernels take it.
        jobs: The jobs that can be served at all.
        steps: The steps taken so far. Each algorithm says what a step is.
        best: The cheapest valid solution submitted.
    """

    def __init__(
        self,
        data: ProblemData,
        neighbours: Neighbours,
        positions: Positions | None,
        options: SearchOptions,
        budget: Budget,
        monitor: Monitor,
    ) -> None:
        self.data, self.neighbours = data, neighbours
        self.positions, self.budget = positions, budget
        self.random = np.random.default_rng(options.seed)
        in_scope, work = servable_jobs(data, neighbours), new_workspace(data)
        work.rng[0] = self.random.integers(2**63)
        sets.fill(work.fleet, np.arange(len(data.vehicles)))
        scratch = np.zeros((2, len(in_scope)), np.int64)
        self.state = RunState(data, new_solution(data), work, in_scope, scratch)
        self.jobs, self.steps = np.flatnonzero(in_scope), 0
        self.stages: list[SearchStage] = []
        self.best = individual.evaluate(data, individual.NO_VISITS)
        self._step_limit = options.iterations or math.inf
        self._outages = np.flatnonzero(data.jobs["occupancy"] == Occupancy.OUTAGE)
        self._by_penalty = self.jobs[np.argsort(-data.jobs["penalty"][in_scope], kind="stable")]
        self._monitor, self._reported_at = monitor, -math.inf
        self._has_solution, self._fraction = False, 0.0

    def should_continue(self, steps: int = 0, fraction: float | None = None) -> bool:
        """Count the steps just taken, report progress, and return whether the search may go on.

        It always may until it has a solution. `fraction` is how far its own schedule has got.
        """
        self.steps += steps
        self._fraction = self._fraction if fraction is None else fraction
        if self._has_solution and self.budget.seconds - self._reported_at >= REPORT_EVERY:
            self._report()
        return not self._has_solution or (self.steps < self._step_limit and not self.budget.is_over)

    def load(self, visits: Records = individual.NO_VISITS) -> None:
        """Make these visits the working solution, less the jobs that break a rule."""
        state = self.state
        individual.load_solution(self.data, state.solution, state.work, state.in_scope, visits)

    def save(self) -> Records:
        """Return the working solution's visits."""
        return individual.saved_visits(self.data, self.state.solution, self.state.work.fleet)

    def submit(self) -> None:
        """Repair the working solution, and keep it if it is the cheapest so far."""
        force_outages(self.state, self._outages)
        complete_requests(self.state, self._by_penalty)
        candidate = individual.evaluate(self.data, self.save())
        if candidate.cost < self.best.cost or not self._has_solution:
            self.best, self._has_solution = candidate, True
            self._report()

    def end_stage(self, name: str, round: int) -> None:
        """Note the best cost at the end of a stage, for the summary."""
        self.stages.append(SearchStage(name, round, self.best.cost))

    def _report(self) -> None:
        self._reported_at = seconds = self.budget.seconds
        limits = self.steps / self._step_limit, seconds / self.budget.time_limit
        fraction = min(max(self._fraction, *limits), 1)
        self._monitor.on_progress(self.best.as_progress(seconds, fraction))
