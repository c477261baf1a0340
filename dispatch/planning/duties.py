"""When and where a vehicle can work, from the start of the day or from now on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from dispatch.model import END_OF_PLAN, Break, Halt, Outage, Place, Stop, Vehicle

Span = tuple[int, int]


class Hours(NamedTuple):
    start: int
    end: int
    outages: tuple[Span, ...]  # between the two; those at either end have shortened the hours
    limits: Span  # that no longer shift could pass


@dataclass(frozen=True, kw_only=True)
class Duty:
    vehicle: Vehicle
    place: Place
    free_from: int
    until: int
    outages: tuple[Span, ...]
    pause: Break | None
    longest: int | None
    # The rest is for a day that is under way.
    not_before: int = 0
    slack: int = 0  # minutes by which it may be back late, at a price
    left_base: int | None = None
    past: tuple[Stop | Halt, ...] = ()

    @cached_property
    def hours(self) -> Hours:
        start, floor, ceiling, between = self.free_from, self.not_before, 2 * END_OF_PLAN, []
        for begins, ends in self.outages:
            if begins <= start:
                start, floor = max(start, ends), max(floor, ends)
            elif ends >= self.until:
                ceiling = min(ceiling, begins)
            else:
                between.append((begins, ends))
        return Hours(start, min(self.until, ceiling), tuple(between), (floor, ceiling))

    @property
    def latest_end(self) -> int:
        return min(self.hours.end + self.slack, self.hours.limits[1])

    @property
    def is_resting(self) -> bool:
        """Its driver is not at work, which counts as a break."""
        return all(is_rest(each) for each in self.past[-1:])

    @property
    def is_broken(self) -> bool:
        return any(isinstance(each, Halt) and each.kind == "breakdown" for each in self.past[-1:])

    def without_outages(self) -> "Duty":
        days_off = [each for each in self.vehicle.outages if each.cause == "day_off"]
        return replace(self, outages=_spans(days_off, None))

    def without_pause(self) -> "Duty":
        return replace(self, pause=None)

    def without_longest(self) -> "Duty":
        return replace(self, longest=None, until=max(self.until, self.vehicle.shift_end))


def is_rest(entry: Stop | Halt) -> bool:
    return isinstance(entry, Halt) and entry.kind in ("base", "breakdown")


def whole_duty(vehicle: Vehicle) -> Duty:
    return Duty(
        vehicle=vehicle,
        place=vehicle.base,
        free_from=vehicle.shift_start,
        until=vehicle.shift_end,
        outages=_spans(vehicle.outages, vehicle.pause),
        pause=vehicle.pause,
        longest=vehicle.longest_day,
    )


def _spans(outages: Iterable[Outage], pause: Break | None) -> tuple[Span, ...]:
    """A gap too short for the break is closed, so that an idle driver can always take it."""
    spans: list[Span] = []
    for start, end in sorted((each.start, each.end) for each in outages):
        if spans and start - spans[-1][1] < (pause.minutes if pause else 1):
            spans[-1] = spans[-1][0], max(spans[-1][1], end)
        else:
            spans.append((start, end))
    return tuple(spans)
