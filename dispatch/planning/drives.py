"""Times drives for the search and the timetable, which choose a drive's time only later.

Under traffic, a drive is given the longest that it can take within the window of the stop that it
leads to. A drive to a base has no such window, so it goes by that of the stop that it leaves.
"""

import math
from typing import NamedTuple

from dispatch.model import Day, Place, Rules
from dispatch.travel.source import Travel
from dispatch.travel.traffic import ALL_DAY, Span, Traffic, traffic_on

_PERCENT = 0.01  # the search rounds factors up to a whole one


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

    def after_break(self, minutes: int) -> int:
        """Return the most that the search takes a drive to last, if a break moves it in time."""
        return math.ceil(minutes * (self.traffic.worst + _PERCENT)) if self.traffic else minutes

    def leaving(self, here: Place, there: Place, time: int) -> int:
        """Return the minutes of a drive that leaves at this time."""
        return self.traffic.leaving(self.travel.between(here, there).minutes, time)

    def arriving(self, here: Place, there: Place, time: int) -> int:
        """Return the minutes of a drive that arrives at this time."""
        return self.traffic.arriving(self.travel.between(here, there).minutes, time)


def drives_on(day: Day, rules: Rules, travel: Travel) -> Drives:
    """Return the day's drives, with the rush hours of the rules."""
    return Drives(travel, traffic_on(day, rules))
