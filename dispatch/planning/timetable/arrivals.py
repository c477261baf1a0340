"""Brings arrivals forward, where the traffic is lighter than the timetable had to allow for."""

from dispatch.model import END_OF_PLAN
from dispatch.planning.drives import Drives
from dispatch.planning.duties import Duty
from dispatch.planning.timetable.variants import AnyVisit, BaseVisit, service_minutes
from dispatch.planning.workload import OutageVisit, Visit

Schedule = list[tuple[AnyVisit | BaseVisit, int]]


def without_slack(
    duty: Duty, schedule: Schedule, back: int, drives: Drives
) -> tuple[Schedule, int]:
    """Return the schedule and the day's end, with each arrival as soon as the vehicle gets there.

    A late arrival keeps its time, as a replan makes that time a limit for its next search.
    """
    if not (drives.traffic and schedule):
        return schedule, back
    place, leaves, exact = duty.start_place, duty.hours.start, Schedule()
    for visit, planned in schedule:
        arrival = leaves + drives.leaving(place, visit.place, leaves)
        is_free = exact or not duty.is_idle  # an idle driver's break may come first
        time = min(arrival, planned) if is_free and _is_timely_arrival(visit, planned) else planned
        exact.append((visit, time))
        place, leaves = visit.place, time + service_minutes(visit)
    home = leaves + drives.leaving(place, duty.end_place, leaves)
    own = duty.vehicle
    longest = (
        END_OF_PLAN if duty.left_base is None else duty.left_base + (own.longest_day or END_OF_PLAN)
    )
    return exact, min(home, back) if back <= min(own.shift_end, longest) else back


def _is_timely_arrival(visit: AnyVisit | BaseVisit, time: int) -> bool:
    if isinstance(visit, Visit):
        leg = visit.leg
        return visit.action == "dropoff" and time <= leg.timely_dropoff and not leg.is_late
    return isinstance(visit, BaseVisit) or (isinstance(visit, OutageVisit) and visit.is_start)
