"""What the peers need done to a problem before their search, and to their routes after it."""

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.problem import Problem, StopSpec

_SPARE_MINUTES = 10


def whole_distances(problem: Problem, scale: float) -> NDArray[np.int64]:
    """Return the distances, scaled and rounded to the integers that peers take."""
    return np.rint(problem.distance.astype(np.float64) * scale).astype(np.int64)


def ride_stops(problem: Problem) -> list[StopSpec]:
    """Return the stops by number, without the times that the direct drive rules out."""
    stops = []
    for job in problem.jobs:
        if job.second:
            direct = int(problem.duration[job.first.place, job.second.place])
            stops += [
                job.first._replace(closes=min(job.first.closes, job.second.closes - direct)),
                job.second._replace(opens=max(job.second.opens, job.first.opens + direct)),
            ]
    return stops


def narrowed_stops(problem: Problem) -> list[StopSpec]:
    """Return `ride_stops` with windows so narrow that no ride within them is too long."""
    stops, groups = ride_stops(problem), set[int]()
    for number in range(len(stops) // 2):
        job, pickup, dropoff = problem.jobs[number], stops[2 * number], stops[2 * number + 1]
        direct = int(problem.duration[pickup.place, dropoff.place])
        width = pickup.closes - pickup.opens
        is_return = job.group in groups
        groups |= {job.group} - {-1}
        if not is_return and job.ride_limit - direct - width < _SPARE_MINUTES:
            # Giving up the earliest pickups leaves more room to share around the time asked for.
            pickup = pickup._replace(opens=pickup.opens + width // 3)
        dropoff = dropoff._replace(closes=min(dropoff.closes, pickup.opens + job.ride_limit))
        pickup = pickup._replace(closes=min(pickup.closes, dropoff.closes - direct))
        stops[2 * number : 2 * number + 2] = pickup, dropoff
    return stops


def whole_requests(problem: Problem, routes: list[list[int]]) -> list[list[int]]:
    """Return the routes without any group that is served in part, which no peer can forbid."""
    served = {stop // 2 for route in routes for stop in route}
    broken = {job.group for number, job in enumerate(problem.jobs) if number not in served} - {-1}
    return [
        [stop for stop in each if problem.jobs[stop // 2].group not in broken] for each in routes
    ]
