"""Keeps a vehicle from a day's work while the previous date's plan still has it out."""

from collections.abc import Mapping
from dataclasses import replace

from dispatch.clock import MINUTES_PER_DAY, report_clock
from dispatch.model import Day, Outage, Plan, Vehicle
from dispatch.text.message import tr

LateReturns = Mapping[str, int]  # by vehicle id, the time on the next date at which it is back


def late_returns(plan: Plan) -> LateReturns:
    """Return when each vehicle is back that the plan keeps out past midnight."""
    ends = sorted((route.back_at_base - MINUTES_PER_DAY, route.vehicle.id) for route in plan.routes)
    return {id: back for back, id in ends if back > 0}


def with_vehicles_still_out(day: Day, returns: LateReturns) -> Day:
    """Return the day with an outage and a note for each vehicle that is back late for its shift.

    They replace any such outages that the day has.
    """
    fleet, notes = [], list(day.notes)
    for vehicle in day.vehicles:
        outages = tuple(each for each in vehicle.outages if each.cause != "still_out")
        if _is_at_work_before(vehicle, back := returns.get(vehicle.id, 0)):
            outages = (Outage(start=0, end=back, cause="still_out"), *outages)
            note = tr(
                "{id} is out on the previous day's plan until {time}, and is not free before.",
                id=vehicle.id,
                time=report_clock(back),
            )
            notes.append(note)
        fleet.append(vehicle if outages == vehicle.outages else replace(vehicle, outages=outages))
    return replace(day, vehicles=tuple(fleet), notes=tuple(dict.fromkeys(notes)))


def misjudged_vehicles(plan: Plan, returns: LateReturns) -> list[str]:
    """Return the ids of the vehicles that a plan takes to be back at another time than they are."""
    now = plan.revision.now if plan.revision else 0

    def free_from(vehicle: Vehicle) -> int:
        return max([now, *(each.end for each in vehicle.outages if each.cause == "still_out")])

    pairs = zip(plan.day.vehicles, with_vehicles_still_out(plan.day, returns).vehicles, strict=True)
    return [old.id for old, new in pairs if free_from(old) != free_from(new)]


def overlapping_shifts(previous: Day, day: Day) -> list[str]:
    """Return the ids of the vehicles whose shifts of the previous date reach into this day's."""
    ends = {each.id: _end_of_work(each) - MINUTES_PER_DAY for each in previous.vehicles}
    return [each.id for each in day.vehicles if _is_at_work_before(each, ends.get(each.id, 0))]


def _is_at_work_before(vehicle: Vehicle, time: int) -> bool:
    """Return whether its shift begins before that time, and no day off or the like covers it."""
    start = vehicle.shift_start
    others = (each for each in vehicle.outages if each.cause != "still_out")
    return start < time and not any(each.start <= start and each.end >= time for each in others)


def _end_of_work(vehicle: Vehicle) -> int:
    end = vehicle.shift_end
    return min([end, *(each.start for each in vehicle.outages if each.end >= end)])
