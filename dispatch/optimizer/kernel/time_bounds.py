"""These two passes find the earliest and the latest valid time of each visit of a route."""

from dispatch.optimizer.compiling import inline, int64
from dispatch.optimizer.kernel.arrays import Records
from dispatch.optimizer.kernel.data import is_dropoff, other_stop
from dispatch.optimizer.kernel.rules import VALID
from dispatch.optimizer.problem import NO_LIMIT


@inline
def push_earliest(stops: Records, visits: Records, first: int, through: int, last: int) -> int:
    """Raise `earliest` until every constraint holds. Return `VALID`, or the position that fails.

    Where a ride would be too long, its pickup is put off and the pass goes back to it. Only the
    constraints that end at positions `first` to `through` may be broken at the outset.
    """
    position = first
    while position <= last:
        visit, before = visits[position], visits[position - 1]
        arrival = before.earliest + before.time_to_next
        if arrival > visit.earliest:
            visit.earliest = min(arrival, NO_LIMIT + 1)
        elif position > through:
            break
        if visit.earliest > visit.latest:
            return position
        # The search for the pickup is slow, and its window mostly shows that it is not needed.
        max_span, opens = stops[visit.stop].max_span, stops[other_stop(visit.stop)].opens
        if is_dropoff(visit.stop) & (visit.earliest - opens > max_span):
            origin, ride_time = position - 1, int64(before.time_to_next)
            while visits[origin].stop != visit.stop - 1:
                origin -= 1
                ride_time += visits[origin].time_to_next
            pickup = visits[origin]
            if visit.earliest - pickup.earliest > max_span:
                pickup.earliest = visit.earliest - max_span
                if ride_time > max_span or pickup.earliest > pickup.latest:
                    return position
                through, position = max(through, position), origin
        position += 1
    return VALID


@inline
def pull_latest(stops: Records, visits: Records, first: int, through: int) -> None:
    """Lower `latest` from position `first` down, as `push_earliest` mirrored, on a valid route."""
    position = first
    while position >= 0:
        visit = visits[position]
        latest = visits[position + 1].latest - visit.time_to_next
        if latest < visit.latest:
            visit.latest = latest
        elif position < through:
            break
        max_span, closes = stops[visit.stop].max_span, stops[other_stop(visit.stop)].closes
        if (not is_dropoff(visit.stop)) & (closes - visit.latest > max_span):
            target = position + 1
            while visits[target].stop != visit.stop + 1:
                target += 1
            if visits[target].latest - visit.latest > max_span:
                visits[target].latest = visit.latest + max_span
                through, position = min(through, position), target
        position -= 1
