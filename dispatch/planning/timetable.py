"""Times for a vehicle's stops, once their order is known.

Pickups come as near as they can to the times promised, and then to those asked for, in total
minutes. Among such timetables the one with the fewest minutes aboard wins, so the vehicle waits
empty wherever it can.

This is a linear program, solved once for each place that the break could have. Its constraints only
bound differences of two times by whole numbers, so the simplex method ends on whole minutes.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from dispatch.model import Break, Place
from dispatch.planning.duties import Duty
from dispatch.planning.legs import Leg
from dispatch.planning.linear_program import UNBOUNDED, LinearProgram
from dispatch.planning.workload import Garaging, Visit
from dispatch.travel.source import Travel

_SOONER = 0.0001  # a minute, for breaks and outages: enough to settle a tie, and no more


class Resting(NamedTuple):
    place: Place
    pause: Break


Mark = Visit | Garaging | Resting
Timed = list[tuple[Mark, int]]


class _Course(NamedTuple):
    marks: Sequence[Mark]
    start: int
    end: float


class _Times(NamedTuple):
    timed: Timed
    back: int
    minutes_late: int
    cost: float


class NoTimetableError(RuntimeError):
    """The stops cannot be made in this order: a fault in whatever chose the order."""


def timetable(duty: Duty, marks: Sequence[Mark], travel: Travel) -> tuple[Timed, int]:
    """With the time at which the vehicle is back."""
    courses = _with_pause(duty, _without_outer_outages(duty, marks))
    found = [times for course in courses if (times := _best_times(duty, course, travel))]
    if not found:
        raise NoTimetableError(f"No times fit the stops chosen for vehicle {duty.vehicle.id}.")
    best = min(found, key=lambda times: (times.minutes_late, times.cost, times.back))
    return best.timed, best.back


def _without_outer_outages(duty: Duty, marks: Sequence[Mark]) -> _Course:
    """An outage before or after all the work only bounds it."""
    start, end, marks = duty.hours.start, duty.latest_end, list(marks)
    while marks and isinstance(last := marks[-1], Garaging):
        end, marks = last.span[0], marks[:-2]
    is_at_home = duty.is_resting and duty.place == duty.vehicle.base
    while is_at_home and marks and isinstance(first := marks[0], Garaging):
        start, marks = first.span[1], marks[2:]
    return _Course(marks, start, end if marks else UNBOUNDED)


def _with_pause(duty: Duty, course: _Course) -> Iterator[_Course]:
    """Off duty, or else at either end of each drive that is made empty."""
    pause, marks = duty.pause, course.marks
    if not pause:
        yield course
        return
    ends_from, begins_by = pause.earliest + pause.minutes, pause.latest - pause.minutes
    # Between two tours, or beside a broken vehicle, a break still to come goes on the run sheet.
    if duty.is_resting and not (duty.past and pause.earliest >= course.start):
        yield course._replace(start=max(course.start, ends_from))
    yield course._replace(end=min(course.end, begins_by))

    boardings = [_boarding(mark) for mark in marks]
    for turn, aboard in enumerate(accumulate(boardings, initial=-sum(boardings))):
        before, after = marks[:turn], marks[turn:]
        if before and _window(before[-1])[0] > begins_by:
            return
        if aboard or (after and _window(after[0])[1] < ends_from):
            continue
        here = before[-1].place if before else duty.place
        for place in dict.fromkeys([here, *(mark.place for mark in after[:1])]):
            yield course._replace(marks=[*before, Resting(place, pause), *after])


def _boarding(mark: Mark) -> int:
    return (1 if mark.action == "pickup" else -1) if isinstance(mark, Visit) else 0


def _window(mark: Mark) -> tuple[float, float]:
    if isinstance(mark, Resting):
        return mark.pause.earliest, mark.pause.latest - mark.pause.minutes
    if isinstance(mark, Garaging):
        return (0, mark.span[0]) if mark.is_start else (mark.span[1], UNBOUNDED)
    earliest = mark.leg.earliest_pickup if mark.action == "pickup" else 0
    return earliest, _due(mark) + mark.leg.slack


def _due(visit: Visit) -> int:
    return visit.leg.latest_pickup if visit.action == "pickup" else visit.leg.latest_dropoff


def _best_times(duty: Duty, course: _Course, travel: Travel) -> _Times | None:
    marks, program = course.marks, LinearProgram()
    places = [duty.place, *(mark.place for mark in marks), duty.vehicle.base]
    stands = [0, *(mark.pause.minutes if isinstance(mark, Resting) else 0 for mark in marks)]
    gaps = [
        s + travel.between(*way).minutes for s, way in zip(stands, pairwise(places), strict=True)
    ]
    times = _add_times(program, marks)
    start = program.variable(course.start, course.start)
    end = program.variable(course.end if course.end < UNBOUNDED else 0, course.end)
    for (earlier, later), minutes in zip(pairwise([start, *times, end]), gaps, strict=True):
        program.keep_apart(earlier, later, at_least=minutes)
    if duty.longest and times:
        program.keep_apart(times[0], times[-1], at_most=duty.longest - gaps[0] - gaps[-1])

    values = program.solve()
    if values is None:
        return None
    timed = [(mark, round(values[time])) for mark, time in zip(marks, times, strict=True)]
    back = (timed[-1][1] if timed else course.start) + gaps[-1]
    late = [time - _due(mark) for mark, time in timed if isinstance(mark, Visit)]
    minutes_late = sum(max(0, each) for each in (*late, back - duty.hours.end))
    return _Times(timed, back, minutes_late, program.cost)


def _add_times(program: LinearProgram, marks: Sequence[Mark]) -> list[int]:
    # Moving any set of stops by a minute saves at most a minute aboard for each leg, so with
    # this weight no such saving outweighs a minute of punctuality.
    punctuality = sum(isinstance(mark, Visit) for mark in marks)
    times = []
    picked_up: dict[Leg, int] = {}
    for mark in marks:
        if not isinstance(mark, Visit):
            time = program.variable(*_window(mark), cost=_SOONER)
        elif mark.action == "pickup":
            time = picked_up[mark.leg] = program.variable(*_window(mark), cost=-1)
            promised = mark.leg.promise.pickup if mark.leg.promise else None
            wanted = mark.leg.wanted_pickup if promised is None else promised
            weight = punctuality if promised is None else punctuality**2
            program.charge_for_gap(time, program.variable(wanted, wanted), cost=weight)
        else:
            time = program.variable(*_window(mark), cost=1)
            if mark.leg.state != "aboard":
                program.keep_apart(picked_up[mark.leg], time, at_most=mark.leg.ride_limit)
        times.append(time)
    return times
