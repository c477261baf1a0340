"""Checks a plan's times as people will read them, on a day when the clocks go forward.

The other checks see that day in real minutes. This one would catch a fault in the conversion.
"""

from collections.abc import Iterator
from itertools import pairwise

from dispatch.clock import clock
from dispatch.model import Plan
from dispatch.planning.verify.faults import InvalidPlanError
from dispatch.travel.source import Travel


def verify_wall_clock(plan: Plan, travel: Travel) -> None:
    """Raise `InvalidPlanError` if a time does not exist, or a drive lacks its real minutes."""
    if faults := list(_faults(plan, travel)):
        raise InvalidPlanError("\n".join(["The plan misses the change of the clocks:", *faults]))


def _faults(plan: Plan, travel: Travel) -> Iterator[str]:
    if not (change := plan.day.clock_change) or change.minutes < 0:
        return
    skipped = range(change.at, change.at + change.minutes)
    for route in plan.routes:
        id, entries = route.vehicle.id, route.entries
        times = [route.leaves_base, *(each.time for each in entries), route.back_at_base]
        yield from (f"{id}: there is no {clock(time)} today" for time in times if time in skipped)
        stays = [0, *(each.minutes for each in entries)]  # for boarding, or a break
        drives = list(zip(pairwise(route.places), pairwise(times), stays, strict=False))
        # Settled drives were timed with an earlier plan's travel figures.
        settled = len(drives) if 0 < route.settled == len(entries) else route.settled
        for (here, there), (time, due), stay in drives[settled:]:
            minutes = sum(minute not in skipped for minute in range(time, due))
            if minutes < stay + travel.between(here, there).minutes:
                yield f"{id}: has only {minutes} real minutes to reach {there.name} by {clock(due)}"
