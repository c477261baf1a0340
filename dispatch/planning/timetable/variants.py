"""Lists the variants of a sequence of visits: one for each place that its break could have."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from dispatch.model import Break, Place
from dispatch.planning.drives import Drives, Waypoint
from dispatch.planning.duties import Duty
from dispatch.planning.timetable.linear_program import UNBOUNDED
from dispatch.planning.workload import OutageVisit, Visit


class BreakVisit(NamedTuple):
    """The driver's break at one place, before it has a time."""

    place: Place
    pause: Break


class BaseVisit(NamedTuple):
    """A return to the base between two trips, to wait there."""

    place: Place


AnyVisit = Visit | OutageVisit | BreakVisit


class Variant(NamedTuple):
    """A sequence of visits with one placement of the break, and its time bounds."""

    visits: Sequence[AnyVisit]
    start: int
    end: float


def variants(duty: Duty, visits: Sequence[AnyVisit], returns_to_base: bool) -> Iterator[Variant]:
    """Yield a variant for each way to take the break.

    It may come before or after all the work, or at either end of a drive that is made empty. With
    `returns_to_base`, it may also be taken at the base between two trips.
    """
    variant = _without_outer_outages(duty, visits)
    pause, visits = duty.pause, variant.visits
    if not pause:
        yield variant
        return
    ends_from, begins_by = pause.earliest + pause.minutes, pause.latest - pause.minutes
    # Between two tours, or beside a broken vehicle, a break still to come must be on the run sheet.
    if duty.is_idle and not (duty.history and pause.earliest >= variant.start):
        yield variant._replace(start=max(variant.start, ends_from))
    yield variant._replace(end=min(variant.end, begins_by))

    for position, aboard in enumerate(parties_aboard(visits)):
        before, after = visits[:position], visits[position:]
        if before and window(before[-1])[0] > begins_by:
            return
        if aboard or (after and window(after[0])[1] < ends_from):
            continue
        places = [before[-1].place if before else duty.start_place, *(v.place for v in after[:1])]
        if returns_to_base and after and not is_waiting_for(after):
            places.insert(0, duty.vehicle.base)
        for place in dict.fromkeys(places):
            yield variant._replace(visits=[*before, BreakVisit(place, pause), *after])


def parties_aboard(visits: Sequence[AnyVisit]) -> Iterator[int]:
    """Yield the number of parties aboard before each visit, and after the last."""
    changes = [(1 if v.action == "pickup" else -1) if isinstance(v, Visit) else 0 for v in visits]
    return accumulate(changes, initial=-sum(changes))


def is_waiting_for(ahead: Sequence[AnyVisit]) -> bool:
    """Return whether an empty vehicle with these visits ahead must stay where its party is."""
    visit = next((each for each in ahead if not isinstance(each, BreakVisit)), None)
    return isinstance(visit, Visit) and visit.leg.waits and visit.leg.kind == "return"


def window(visit: AnyVisit) -> tuple[float, float]:
    """Return the earliest and the latest time at which the visit may begin."""
    if isinstance(visit, BreakVisit):
        return visit.pause.earliest, visit.pause.latest - visit.pause.minutes
    if isinstance(visit, OutageVisit):
        return (0, visit.span[0]) if visit.is_start else (visit.span[1], UNBOUNDED)
    leg = visit.leg
    earliest = leg.earliest_pickup if visit.action == "pickup" else leg.earliest_dropoff
    return earliest, visit.due + leg.max_lateness


def waypoint(visit: AnyVisit, drives: Drives) -> Waypoint:
    """Return where and when the visit may be made."""
    if isinstance(visit, BreakVisit):
        pause = visit.pause
        begins = pause.earliest, pause.latest - pause.minutes
        return drives.waypoint(visit.place, begins, pause.minutes)
    return visit.waypoint(drives) if isinstance(visit, Visit) else Waypoint(visit.place)


def drive_minutes(
    visits: Sequence[AnyVisit], points: Sequence[Waypoint], drives: Drives
) -> list[int]:
    """Return the time for each drive, given the waypoints of the start, the visits and the end.

    Those beside a break get just the time that the search gives them, as a replan relies on that.
    """
    minutes = [drives.minutes(*ends) for ends in pairwise(points)]
    for position, visit in enumerate(visits):
        if isinstance(visit, BreakVisit) and drives.traffic:
            before, after, base = points[position], points[position + 2], Waypoint(visit.place)
            if after.arrives and visit.place == after.place:
                into, onward = drives.moved_by_break(drives.minutes(before, after), visit.pause), 0
            else:
                into = drives.minutes(before, base)
                onward = drives.minutes(before if visit.place == before.place else base, after)
                onward = onward if after.arrives else drives.moved_by_break(onward, visit.pause)
            minutes[position : position + 2] = into, onward
    return minutes


def service_minutes(visit: AnyVisit | BaseVisit) -> int:
    """Return how long the visit itself takes: a break, or getting on or off."""
    if isinstance(visit, BreakVisit):
        return visit.pause.minutes
    return visit.leg.boarding if isinstance(visit, Visit) else 0


def _without_outer_outages(duty: Duty, visits: Sequence[AnyVisit]) -> Variant:
    """Turn the outages that come before or after all the work into bounds on its times."""
    start, end, visits = duty.hours.start, duty.latest_end, list(visits)
    ends_at_base = duty.end_place == duty.vehicle.base
    while ends_at_base and visits and isinstance(last := visits[-1], OutageVisit):
        end, visits = last.span[0], visits[:-2]
    is_at_base = duty.is_idle and duty.start_place == duty.vehicle.base
    while is_at_base and visits and isinstance(first := visits[0], OutageVisit):
        start, visits = first.span[1], visits[2:]
    return Variant(visits, start, end if visits else UNBOUNDED)
