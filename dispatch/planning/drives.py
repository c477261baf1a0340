"""Times drives for the search and the timetable, which choose a drive's time only later.

Under traffic, a drive is given the longest that it can take within the window of the stop that it
leads to. A drive to a base has no such window, so it goes by that of the stop that it leaves.
"""

import functools
from typing import NamedTuple

import numpy as np

from dispatch.model import END_OF_PLAN, Break, Day, Place, Rules
from dispatch.travel.source import Travel
from dispatch.travel.traffic import ALL_DAY, Span, Traffic, traffic_on

_LENGTHS = np.arange(1, 12 * 60)  # the traffic adds a smaller share to a longer drive


class Waypoint(NamedTuple):
    """A place, with the times at which a vehicle can arrive there and leave, where they matter."""

    place: Place
    arrives: Span | None = None
    leaves: Span = ALL_DAY


class Drives(NamedTuple):
    """The drives of one day."""

    travel: Travel
    traffic: Traffic

    def waypoint(self, place: Place, window: Span, service: int = 0) -> Waypoint:
        """Return the waypoint of a stop that begins within the window."""
        if not self.traffic:
            return Waypoint(place)
        return Waypoint(place, window, (window[0] + service, window[1] + service))

    def minutes(self, here: Waypoint, there: Waypoint) -> int:
        """Return the most that the drive between two waypoints can take."""
        minutes = self.travel.between(here.place, there.place).minutes
        if not (minutes and self.traffic):
            return minutes
        if there.arrives:
            return int(self.traffic.slowest_arriving(minutes, there.arrives))
        return int(self.traffic.slowest_leaving(minutes, here.leaves))

    def break_percent(self, pause: Break) -> int:
        """Return the percentage of its usual time that covers any drive to or from a break."""
        return (
            _percent_within(self.traffic, (pause.earliest, pause.latest)) if self.traffic else 100
        )

    def moved_by_break(self, minutes: int, pause: Break | None = None) -> int:
        """Return the time for a drive that a break moves away from the stop that would time it.

        Without a `pause`, it is enough for a break at any time.
        """
        percent = self.break_percent(pause or Break(minutes=0, earliest=0, latest=END_OF_PLAN))
        return -(-minutes * percent // 100)

    def leaving(self, here: Place, there: Place, time: int) -> int:
        """Return the minutes of a drive that leaves at this time."""
        return self.traffic.leaving(self.travel.between(here, there).minutes, time)

    def arriving(self, here: Place, there: Place, time: int) -> int:
        """Return the minutes of a drive that arrives at this time."""
        return self.traffic.arriving(self.travel.between(here, there).minutes, time)


@functools.lru_cache(maxsize=256)
def _percent_within(traffic: Traffic, span: Span) -> int:
    ways = traffic.slowest_arriving(_LENGTHS, span), traffic.slowest_leaving(_LENGTHS, span)
    # The result is rounded up, so it is enough to exceed a minute less.
    return int((100 * (np.maximum(*ways) - 1) // _LENGTHS + 1).max(initial=100))


def drives_on(day: Day, rules: Rules, travel: Travel) -> Drives:
    """Return the day's drives, with the rush hours of the rules."""
    return Drives(travel, traffic_on(day, rules))
