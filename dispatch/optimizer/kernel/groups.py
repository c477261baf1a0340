"""The jobs of a group are all served, or none is. A job outside any is a group of its own.

Each group is a ring, along `next_in_group`, and its lowest job is the `first_in_group`.
"""

import numpy as np

from dispatch.optimizer.compiling import inline, int64
from dispatch.optimizer.kernel.arrays import Mask, Records


@inline
def next_in_group(jobs: Records, job: int) -> int:
    """Return the job after this one in its ring, which is itself if it is alone."""
    return int64(jobs[job].next_in_group)


@inline
def group_penalty(jobs: Records, job: int) -> float:
    """Return the sum of the penalties in a job's group."""
    total, other = jobs[job].penalty, next_in_group(jobs, job)
    while other != job:
        total, other = total + jobs[other].penalty, next_in_group(jobs, other)
    return float(total)


def whole_groups(jobs: Records, marked: Mask) -> Mask:
    """Mark the jobs whose whole group is marked."""
    has_gap = np.zeros(len(jobs), np.bool_)
    has_gap[jobs["first_in_group"][~marked]] = True
    return np.asarray(~has_gap[jobs["first_in_group"]])
