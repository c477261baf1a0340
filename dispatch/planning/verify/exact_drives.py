"""Gives the checks the length of a drive at the very time at which a plan has it."""

from dispatch.model import Place, Plan
from dispatch.travel.source import Travel
from dispatch.travel.traffic import traffic_on


class ExactDrives:
    """The drives of one plan's day, through its rush hours."""

    def __init__(self, plan: Plan, travel: Travel) -> None:
        self._travel, self._traffic = travel, traffic_on(plan.day, plan.rules)

    def km(self, here: Place, there: Place) -> float:
        """Return the length of a drive."""
        return self._travel.between(here, there).km

    def arrival(self, here: Place, there: Place, leaves: int) -> int:
        """Return when a drive ends that begins at this time."""
        return leaves + self._traffic.leaving(self._travel.between(here, there).minutes, leaves)

    def departure(self, here: Place, there: Place, due: int) -> int:
        """Return the last time at which a drive can begin, to have ended by `due`."""
        return due - self._traffic.arriving(self._travel.between(here, there).minutes, due)

    def slowest(self, here: Place, there: Place, earliest: int, due: int) -> int:
        """Return the most minutes that a drive takes between these times."""
        minutes = self._travel.between(here, there).minutes
        if not self._traffic:
            return minutes
        return int(self._traffic.slowest_arriving(minutes, (earliest + minutes, due)))
