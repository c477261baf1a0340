"""Converts between wall-clock times and real minutes, for a day on which the clocks go forward.

Such a day is converted on its way into planning, and its plan on the way out, so that planning
never meets the skipped hour. When the clocks go back, planning stays on the wall clock: the
repeated hour goes unused, so every drive has at least its real minutes.
"""

from collections.abc import Callable, Mapping
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar

from dispatch.clock import MINUTES_PER_DAY, report_clock
from dispatch.model import (
    END_OF_PLAN,
    Blocked,
    Break,
    ClockChange,
    Day,
    DriverChange,
    Flag,
    Halt,
    NoShow,
    Outage,
    Plan,
    ReadyTime,
    Remedy,
    Request,
    Revision,
    Ride,
    Route,
    Shift,
    Stop,
    Turn,
    Unserved,
    Vehicle,
)
from dispatch.planning.replanning.events import Events
from dispatch.text.message import tr

# The fields that hold a time of day, or times by id. Durations are real minutes already, and rush
# hours stay on the wall clock, where the traffic code looks them up.
TIME_FIELDS: dict[type, tuple[str, ...]] = {
    Request: ("depart", "arrive_by", "not_before", "return_at"),
    Vehicle: ("shift_start", "shift_end"),
    Turn: ("start", "end"),
    Break: ("earliest", "latest"),
    Outage: ("start", "end"),
    Route: ("leaves_base", "back_at_base"),
    Stop: ("time",),
    Halt: ("time",),
    Ride: ("pickup",),
    Blocked: ("earliest", "latest"),
    Remedy: ("depart", "arrive_by", "not_before", "return_at"),
    Shift: ("start", "end"),
    Flag: ("time",),
    Revision: ("now", "delays", "called_in"),
    ReadyTime: ("time",),
    NoShow: ("time",),
    DriverChange: ("time",),
    Events: ("now", "ready"),
}

_Value = TypeVar("_Value")


class RealMinutes:
    """Converts the model's values for one day. Unless its clocks go forward, it changes nothing.

    A time in the skipped hour means the end of that hour. So that such a request or vehicle still
    reads as it was given, one that comes back unchanged is replaced by its original.
    """

    def __init__(self, change: ClockChange | None) -> None:
        self._at, self._skipped = (change.at, max(change.minutes, 0)) if change else (0, 0)
        self._originals: dict[Request | Vehicle, Request | Vehicle] = {}

    @property
    def differ(self) -> bool:
        """Whether real minutes differ from the wall clock's."""
        return bool(self._skipped)

    def from_wall(self, value: _Value) -> _Value:
        """Return a copy with its times in real minutes since the day began."""
        return _converted(value, self.minute, self._going_in) if self.differ else value

    def to_wall(self, value: _Value) -> _Value:
        """Return a copy with its times on the wall clock."""
        return _converted(value, self._wall_time, self._coming_out) if self.differ else value

    def existing(self, time: int) -> int:
        """Return a wall-clock time, or the end of the skipped hour if it falls in that."""
        return time and self._wall_time(self.minute(time))  # 0 also means "before the day"

    def minute(self, time: int) -> int:
        """Return the real minute of a wall-clock time."""
        return time if time < self._at else max(time - self._skipped, self._at)

    def _wall_time(self, time: int) -> int:
        return time if time < self._at else time + self._skipped

    def _going_in(self, wall: Any, real: Any) -> Any:
        if isinstance(real, Request | Vehicle):
            self._originals[real] = wall
        if isinstance(real, Break):  # the driver is owed it, even if its window is skipped
            return replace(real, latest=max(real.latest, real.earliest + real.minutes))
        return real

    def _coming_out(self, real: Any, wall: Any) -> Any:
        if isinstance(real, Request | Vehicle):
            return self._originals.get(real, wall)
        if isinstance(real, Revision):
            return replace(wall, now=real.now and wall.now)
        if isinstance(real, Unserved):
            remedies = (each for each in wall.remedies if _leaves_on_its_date(wall.request, each))
            return replace(wall, remedies=tuple(remedies))
        if isinstance(real, Plan):
            turns = {each.duty_id: each for each in wall.day.turns}
            routes = (replace(each, vehicle=turns[each.duty_id]) for each in wall.routes)
            return replace(wall, routes=tuple(routes))
        return wall


def with_clock_change(day: Day, change: ClockChange | None) -> Day:
    """Return the day with its change of the clocks, and a note if any shift spans that."""
    if not change:
        return day
    at, to = change.at, change.at + change.minutes
    times = {"at": report_clock(at), "to": report_clock(to)}
    note = tr(
        "At {at} the clocks go forward to {to}. Drives have their real minutes, and a time that "
        "is skipped counts as {to}.",
        **times,
    )
    if to < at:
        note = tr(
            "At {at} the clocks go back to {to}. The plan's times between the two are those "
            "before the change, but a ride or a drive that ends after {at} starts at the second.",
            **times,
        )
    first, last = sorted((at, to))
    is_spanned = any(each.shift_start < last and each.shift_end > first for each in day.turns)
    return replace(day, clock_change=change, notes=(*day.notes, note) if is_spanned else day.notes)


def _converted(value: Any, time: Callable[[int], int], finish: Callable[[Any, Any], Any]) -> Any:
    """Return a value with all its times converted. `finish` gets each record, before and after."""
    if isinstance(value, tuple):
        return tuple(_converted(each, time, finish) for each in value)
    if not is_dataclass(value) or isinstance(value, type):
        return value
    times = TIME_FIELDS.get(type(value), ())
    fields = {
        name: _times(part, time) if name in times else _converted(part, time, finish)
        for name, part in vars(value).items()
    }
    return finish(value, replace(value, **fields))


def _times(value: Any, time: Callable[[int], int]) -> Any:
    if isinstance(value, Mapping):
        return {id: time(each) for id, each in value.items()}
    if isinstance(value, tuple):
        return tuple((id, time(each)) for id, each in value)
    return value if value in (None, END_OF_PLAN) else time(value)  # which stands for "never"


def _leaves_on_its_date(request: Request, remedy: Remedy) -> bool:
    """Return whether a remedy's time can be booked. The date has fewer real minutes than usual."""
    moved = {name: at for name in TIME_FIELDS[Remedy] if (at := getattr(remedy, name)) is not None}
    return replace(request, **moved).asked_time < MINUTES_PER_DAY
