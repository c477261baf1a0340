"""The threads of one search, and what they share."""

import queue
import threading
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeVar

import numpy as np

from dispatch.optimizer.budget import Budget
from dispatch.optimizer.cooling import find_scales
from dispatch.optimizer.nearness import find_nearness, job_stops, mean_speed, servable
from dispatch.optimizer.options import REPORT_EVERY, Monitor, SearchOptions
from dispatch.optimizer.tables import Records, Tables
from dispatch.optimizer.tours import NO_CALLS, Individual, progress_of
from dispatch.optimizer.worker import Random, Scope, Worker

Outcome = TypeVar("Outcome")


class Crew:
    """Only the calling thread draws from `random`, submits and waits."""

    def __init__(
        self,
        tables: Tables,
        options: SearchOptions,
        threads: int,
        budget: Budget,
        monitor: Monitor,
        starts: Sequence[Records],
    ) -> None:
        self.tables, self.threads, self.budget = tables, threads, budget
        self.without = options.without
        self.random = np.random.default_rng(options.seed)
        self.near, self.speed = find_nearness(tables), mean_speed(tables)
        self.scope = Scope(np.arange(len(tables.vehicles)), servable(tables, self.near))
        self.stops = job_stops(tables, self.scope.jobs)
        self.steps = 0

        self._monitor, self._reported = monitor, -np.inf
        self._lock = threading.Lock()
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self._pool = ThreadPoolExecutor(threads)
        firsts = (
            self._with_worker(partial(self._first_plan, calls), self.random)
            for calls in starts or [NO_CALLS]
        )
        self.first = self._leader = min(firsts, key=lambda plan: plan.cost)
        self.from_scratch = not starts
        self.report()
        if len(self.stops):
            self.scales = find_scales(tables, self.near, self.first)

    def submit(self, task: Callable[[Worker, Random], Outcome]) -> Future[Outcome]:
        return self._pool.submit(self._with_worker, task, self.random.spawn(1)[0])

    def wait_for_one(self, futures: Collection[Future[Any]]) -> None:
        while not wait(futures, REPORT_EVERY, FIRST_COMPLETED).done:
            self.report()
        self.report()

    def result(self, future: Future[Outcome]) -> Outcome:
        self.wait_for_one([future])
        return future.result()

    def note(self, steps: int, plan: Individual | None = None) -> None:
        """Any thread may tell of its work. The plan is only for reports."""
        with self._lock:
            self.steps += steps
            if plan and plan.cost < self._leader.cost:
                self._leader = plan

    def report(self) -> None:
        seconds = self.budget.seconds
        if seconds - self._reported >= REPORT_EVERY:
            self._reported, fraction = seconds, self.budget.fraction(self.steps)
            self._monitor.on_progress(progress_of(self._leader, seconds, fraction))

    def dismiss(self) -> None:
        self.budget.close()
        self._pool.shutdown(cancel_futures=True)

    def _with_worker(self, task: Callable[[Worker, Random], Outcome], random: Random) -> Outcome:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = Worker(self.tables, self.near, "tail-swaps" not in self.without)
        try:
            return task(worker, random)
        finally:
            self._idle.put(worker)

    def _first_plan(self, calls: Records, worker: Worker, random: Random) -> Individual:
        worker.load(calls, self.scope, random)
        worker.serve_rest(random)
        return worker.finish()
