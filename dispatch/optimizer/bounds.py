"""The earliest and the latest time of each visit of a route."""

from dispatch.optimizer.compiling import inline
from dispatch.optimizer.problem import NO_LIMIT
from dispatch.optimizer.tables import Records

VALID = 0  # in place of the position at which a route fails


@inline
def push_earliest(stops: Records, visits: Records, first: int, through: int, last: int) -> int:
    """Raise `earliest` until every constraint holds, or return the position of one that cannot.

    Only the constraints that end at positions `first` to `through` may be broken at the outset.
    """
    position = first
    while position <= last:
        visit, before = visits[position], visits[position - 1]
        arrival = before.earliest + before.gap
        if arrival > visit.earliest:
            visit.earliest = min(arrival, NO_LIMIT + 1)
        elif position > through:
            break
        if visit.earliest > visit.latest:
            return position
        span = stops[visit.stop].span
        if visit.stop & 1 and span < NO_LIMIT:
            origin, riding = position - 1, before.gap + 0
            while visits[origin].stop != visit.stop - 1:
                origin -= 1
                riding += visits[origin].gap
            pickup = visits[origin]
            if visit.earliest - pickup.earliest > span:
                pickup.earliest = visit.earliest - span
                if riding > span or pickup.earliest > pickup.latest:
                    return position
                through, position = max(through, position), origin
        position += 1
    return VALID


@inline
def pull_latest(stops: Records, visits: Records, first: int, through: int) -> None:
    """The mirror image of `push_earliest`, from `first` down, on a route known to be valid."""
    position = first
    while position >= 0:
        visit = visits[position]
        departure = visits[position + 1].latest - visit.gap
        if departure < visit.latest:
            visit.latest = departure
        elif position < through:
            break
        span = stops[visit.stop].span
        if not visit.stop & 1 and span < NO_LIMIT:
            target = position + 1
            while visits[target].stop != visit.stop + 1:
                target += 1
            if visits[target].latest - visit.latest > span:
                visits[target].latest = visit.latest + span
                through, position = min(through, position), target
        position -= 1
