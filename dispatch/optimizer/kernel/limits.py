"""A vehicle that `has_limits` must keep its capacities, share groups and greatest distance.

These are left out of the visits and of the insertion's screens, so that other problems do not pay
for them. They are tested on each route, or part of one, that has passed everything else.
"""

from dispatch.optimizer.compiling import int64, subroutine
from dispatch.optimizer.kernel.arrays import Record, Records
from dispatch.optimizer.kernel.data import is_dropoff, job_of
from dispatch.optimizer.kernel.rules import VALID, is_empty, is_overloaded, room_taken


@subroutine
def first_misfit(jobs: Records, spec: Record, visits: Records) -> int:
    """Return the position of the first ride that may not join those aboard, or `VALID`.

    The vehicle leaves the first of `visits` empty. The last of them is not looked at.
    """
    room, share_group = spec.room, int64(0)
    for position in range(1, len(visits) - 1):
        job = jobs[job_of(visits[position].stop)]
        if is_dropoff(visits[position].stop):
            room += room_taken(spec, job)
        elif job.is_ride:
            room -= room_taken(spec, job)
            is_stranger = job.share_group != share_group and not is_empty(visits[position - 1])
            if is_stranger or is_overloaded(room):
                return position
            share_group = int64(job.share_group)
    return VALID
