"""A worker pool runs the tasks of one search on its threads."""

import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from dispatch.optimizer.budget import Budget
from dispatch.optimizer.kernel.arrays import Records
from dispatch.optimizer.kernel.data import OUTAGE, ProblemData, job_of
from dispatch.optimizer.kernel.individual import NO_VISITS, Individual, by_cost
from dispatch.optimizer.kernel.neighbours import find_neighbours, servable_jobs, stops_of_jobs
from dispatch.optimizer.options import REPORT_EVERY, Monitor, SearchOptions
from dispatch.optimizer.sisr.cooling import CoolingSchedule, ScheduleFromScratch, find_scales
from dispatch.optimizer.sisr.worker import Scope, Worker
from dispatch.optimizer.tuning import ANNEALING

Args = ParamSpec("Args")
Result = TypeVar("Result")
Task = Callable[Concatenate["WorkerPool", Worker, Args], Result]


class WorkerPool:
    """The pool holds a search's threads, their workers, and what they share.

    Making one builds the first solution greedily, from the best of `starts` if there are any. Only
    the calling thread draws from `random`, submits and waits.

    Attributes:
        without: The components that are switched off.
        scope: Every vehicle, and every job that can be served at all.
        stops: The stops of those jobs.
        steps: The steps taken so far, over all threads.
        scales: The problem's units of cost and price, if it has any stops.
        from_scratch: Whether the problem came without initial solutions, but for its outages.
    """

    def __init__(
        self,
        data: ProblemData,
        options: SearchOptions,
        threads: int,
        budget: Budget,
        monitor: Monitor,
        starts: Sequence[Records],
    ) -> None:
        self.data, self.threads, self.budget = data, threads, budget
        self.without, self.random = options.without, np.random.default_rng(options.seed)
        self.neighbours = find_neighbours(data)
        self.scope = Scope(np.arange(len(data.vehicles)), servable_jobs(data, self.neighbours))
        self.stops = stops_of_jobs(data, self.scope.jobs)
        given = (data.jobs["occupancy"][job_of(each["stop"])] for each in starts)
        self.steps, self.from_scratch = 0, all((each == OUTAGE).all() for each in given)

        self._monitor, self._reported_at = monitor, -np.inf
        self._lock = threading.Lock()
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self._executor = ThreadPoolExecutor(threads)
        greedy = (self._run(self.random, _greedy_solution, each) for each in starts or [NO_VISITS])
        self.first_solution = self._best_reported = min(greedy, key=by_cost)
        self._report()
        if len(self.stops):
            self.scales = find_scales(data, self.neighbours, self.first_solution)

    def cooling(self, temperature: float) -> CoolingSchedule:
        """Return the schedule for a run of annealing that starts from a finished solution."""
        return CoolingSchedule(self.data, self.scales, temperature)

    def full_cooling(self) -> CoolingSchedule:
        """Return the schedule for a run of annealing on the whole problem."""
        if self.from_scratch:
            return ScheduleFromScratch(self.data, self.scales)
        return self.cooling(ANNEALING.start_temperature)

    def serves_all(self, individual: Individual) -> bool:
        """Return whether a solution serves every job that can be served at all."""
        return bool(individual.served[self.scope.jobs].all())

    def submit(
        self, task: Task[Args, Result], *args: Args.args, **kwargs: Args.kwargs
    ) -> Future[Result]:
        """Run `task(pool, worker, ...)` on a thread, with a random generator of its own."""
        random = self.random.spawn(1)[0]
        return self._executor.submit(lambda: self._run(random, task, *args, **kwargs))

    def result(self, future: Future[Result]) -> Result:
        """Wait for a task, reporting progress meanwhile, and return its result."""
        return self.pop_result([future])

    def pop_result(self, futures: list[Future[Result]]) -> Result:
        """Wait for the oldest of some tasks, take it off the list, and return its result.

        A timed search, which cannot repeat anyway, takes whichever task ends first.
        """
        awaited = futures if self.budget.is_timed else futures[:1]
        while not wait(awaited, REPORT_EVERY, FIRST_COMPLETED).done:
            self._report()
        self._report()
        done = next(future for future in futures if future.done())
        futures.remove(done)
        return done.result()

    def record(self, steps: int, individual: Individual | None = None) -> None:
        """Count steps taken, and note a solution for progress reports. Any thread may call this."""
        with self._lock:
            self.steps += steps
            if individual and individual.cost < self._best_reported.cost:
                self._best_reported = individual

    def shut_down(self) -> None:
        """End the running tasks, cancel the rest, and wait for the threads."""
        self.budget.close()
        self._executor.shutdown(cancel_futures=True)

    def _report(self) -> None:
        seconds = self.budget.seconds
        if seconds - self._reported_at >= REPORT_EVERY:
            self._reported_at, fraction = seconds, self.budget.fraction(self.steps)
            self._monitor.on_progress(self._best_reported.as_progress(seconds, fraction))

    def _run(
        self, random: np.random.Generator, task: Callable[..., Result], *args: Any, **kwargs: Any
    ) -> Result:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = Worker(self.data, self.neighbours, "tail-swaps" not in self.without)
        worker.random = random
        try:
            return task(self, worker, *args, **kwargs)
        finally:
            self._idle.put(worker)


def _greedy_solution(pool: WorkerPool, worker: Worker, visits: Records) -> Individual:
    worker.load(visits, pool.scope)
    worker.insert_unserved()
    return worker.finish()
