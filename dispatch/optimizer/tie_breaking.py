"""The search ends with a short descent that settles what annealing cannot tell apart.

Annealing sees neither a tie-break on riders' time, which would slow its every step on a problem
without prices, nor small differences between penalties, for which it has prices of its own.
"""

from dispatch.optimizer.budget import TaskLimit
from dispatch.optimizer.kernel.data import breaking_ties
from dispatch.optimizer.kernel.individual import Individual
from dispatch.optimizer.parallel.pool import WorkerPool
from dispatch.optimizer.sisr.cooling import AnnealingLevel
from dispatch.optimizer.sisr.worker import Worker
from dispatch.optimizer.tuning import ANNEALING, SEARCH


def tie_break_share(pool: WorkerPool) -> float:
    """Return the share of the budget to keep for `break_ties`."""
    wanted = SEARCH.min_tie_break_steps / max(pool.budget.expected_steps(1), 1)
    return max(SEARCH.tie_break_share, min(wanted, SEARCH.max_tie_break_share))


def break_ties(pool: WorkerPool, worker: Worker, best: Individual, limit: TaskLimit) -> Individual:
    """Return the best solution after a descent at the true penalties, with riders' time priced."""
    is_priced = pool.data.vehicles["prices_time"].any()
    level, done = AnnealingLevel(0.0, pool.data.jobs["penalty"], group_coupling=1.0), 0
    with worker.at_prices(pool.data if is_priced else breaking_ties(pool.data)):
        worker.load(best.visits, pool.scope)
        while done < limit.steps and not pool.budget.is_over:
            steps = int(min(ANNEALING.min_slice_steps, limit.steps - done))
            worker.anneal(pool.stops, steps, level)
            pool.record(steps)
            done += steps
        return worker.finish()
