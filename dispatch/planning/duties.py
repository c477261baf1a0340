"""Says when and where a vehicle can work, for a whole day or for the rest of one."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dispatch.model import END_OF_PLAN, Break, Halt, Outage, Place, Stop, Vehicle
from dispatch.planning.drives import Drives, Waypoint
from dispatch.travel.traffic import Span

Entry = Stop | Halt

KM_ROUNDING = 0.0005  # by so much a route may exceed `max_km`, as the optimizer rounds distances


class WorkingHours(NamedTuple):
    """A duty's hours, shortened by any outage that covers their start or their end.

    Attributes:
        outages: The outages that lie between `start` and `end`.
        bounds: The earliest start and the latest end that a longer shift could have.
    """

    start: int
    end: int
    outages: tuple[Span, ...]
    bounds: Span


@dataclass(frozen=True, kw_only=True)
class Duty:
    """A duty is one vehicle's shift, or one of its turns, which one route fills.

    The attributes from `not_before` on are set only when a day that is under way is replanned.

    Attributes:
        id: It is unique within the day, and the duty's route has it as its `duty_id`.
        start_place: Where the vehicle is at the time `free_from`.
        end_place: Where it must be by the time `until`.
        pause: The driver's break, if it is still to be taken.
        max_duration: The most minutes from leaving the base to coming back.
        max_km: The most that it may drive from `start_place` on.
        fixed_cost: What the search charges for using it. A vehicle's turns pay only once.
        has_driver: It is false if its driver is given another vehicle, so that it takes no legs.
        not_before: The time before which it could not start, even with a longer shift.
        max_overtime: The minutes by which it may be back late, at a price.
        reserved_km: The part of `max_km` that the committed legs need.
        left_base: The time at which it left its base, if it has.
        history: The stops and halts that it has made, or is already driving to.
    """

    id: str
    vehicle: Vehicle
    start_place: Place
    end_place: Place
    free_from: int
    until: int
    outages: tuple[Span, ...]
    pause: Break | None
    max_duration: int | None
    max_km: float = math.inf
    fixed_cost: float = 0
    has_driver: bool = True
    not_before: int = 0
    max_overtime: int = 0
    reserved_km: float = 0
    left_base: int | None = None
    history: tuple[Entry, ...] = ()

    @cached_property
    def hours(self) -> WorkingHours:
        """The hours that the outages leave for work."""
        start, floor, ceiling, between = self.free_from, self.not_before, 2 * END_OF_PLAN, []
        for begins, ends in self.outages:
            if begins <= start:
                start, floor = max(start, ends), max(floor, ends)
            elif ends >= self.until:
                ceiling = min(ceiling, begins)
            else:
                between.append((begins, ends))
        return WorkingHours(start, min(self.until, ceiling), tuple(between), (floor, ceiling))

    @property
    def latest_end(self) -> int:
        """The latest time at which the vehicle may be back, overtime included."""
        return min(self.hours.end + self.max_overtime, self.hours.bounds[1])

    def start(self, drives: Drives) -> Waypoint:
        """Return where it starts. Once under way it moves on at once, or after its break."""
        if not (self.history and drives.traffic):
            return Waypoint(self.start_place)
        last = max(self.hours.start, self.pause.latest if self.pause else 0)
        return Waypoint(self.start_place, leaves=(self.hours.start, last))

    @property
    def is_idle(self) -> bool:
        """Whether the vehicle is at its base or broken down, which counts as a driver's break."""
        return all(is_idle_halt(each) for each in self.history[-1:])

    @property
    def is_out_for_the_day(self) -> bool:
        """Whether an outage takes all the rest of its hours."""
        return self.hours.start > self.free_from and self.hours.start >= self.until

    @property
    def is_broken(self) -> bool:
        """Whether the vehicle still stands where it broke down."""
        return any(isinstance(e, Halt) and e.kind == "breakdown" for e in self.history[-1:])


def is_idle_halt(entry: Entry) -> bool:
    """Return whether the entry is a halt at the base or a breakdown, where no work is done."""
    return isinstance(entry, Halt) and entry.kind in ("base", "breakdown")


def shift_duty(vehicle: Vehicle, drives: Drives) -> Duty:
    """Return the duty that covers the whole shift of a vehicle, or of one of its turns."""
    outages = outage_spans(vehicle.outages, vehicle.pause)
    return Duty(
        id=vehicle.duty_id,
        vehicle=vehicle,
        start_place=vehicle.base,
        end_place=_end_place(vehicle, outages, drives),
        free_from=vehicle.shift_start,
        until=vehicle.shift_end,
        outages=outages,
        pause=vehicle.pause,
        max_duration=vehicle.longest_day,
        max_km=math.inf if vehicle.max_km is None else vehicle.max_km,
        fixed_cost=vehicle.fixed_cost,
    )


def _end_place(vehicle: Vehicle, outages: Iterable[Span], drives: Drives) -> Place:
    """Return the vehicle's end place, or its base if an outage there leaves no time to go on."""
    if not vehicle.end_place:
        return vehicle.base
    drive, pause = (
        drives.minutes(Waypoint(vehicle.base), Waypoint(vehicle.end_place)),
        vehicle.pause,
    )
    for begins, ends in outages:
        # A break after the outage may begin just too soon for the drive to come first.
        needed = 2 * drive + pause.minutes if pause and pause.latest > ends else drive
        if begins < vehicle.shift_end < ends + max(needed, 1):
            return vehicle.base
    return vehicle.end_place


def outage_spans(outages: Iterable[Outage], pause: Break | None = None) -> tuple[Span, ...]:
    """Return the outages' periods in order, with those that overlap or touch merged.

    A gap too short for the break is closed too, so that an idle driver can always take the break.
    """
    spans: list[Span] = []
    for start, end in sorted((each.start, each.end) for each in outages):
        if spans and start - spans[-1][1] < (pause.minutes if pause else 1):
            spans[-1] = spans[-1][0], max(spans[-1][1], end)
        else:
            spans.append((start, end))
    return tuple(spans)
