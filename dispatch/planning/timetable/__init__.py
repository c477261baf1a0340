"""Sets the times of a duty's stops, once their order is known, and its returns to the base."""

from dispatch.planning.timetable.arrivals import Schedule
from dispatch.planning.timetable.times import NoTimetableError, timetable
from dispatch.planning.timetable.variants import AnyVisit, BaseVisit, BreakVisit

__all__ = ["AnyVisit", "BaseVisit", "BreakVisit", "NoTimetableError", "Schedule", "timetable"]
