"""A vehicle's turns: whether they fit together, and which are worked on a weekday.

As it is read and stored, a vehicle has the hours of its first row, and its other rows as `turns`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations, product

from dispatch.clock import MINUTES_PER_DAY
from dispatch.io.cells.times import TimeRange
from dispatch.io.cells.turns import write_range
from dispatch.model import Break, Turn, Vehicle
from dispatch.text.habits import local_times
from dispatch.text.message import Message, tr

_WEEK = 7


def all_turns(vehicle: Vehicle) -> list[Turn]:
    """Return a turn for each of the vehicle's own shifts, and then its other turns."""
    days: dict[TimeRange, tuple[int, ...]] = {}
    for shift in vehicle.week:
        days[shift.start, shift.end] = (*days.get((shift.start, shift.end), ()), shift.weekday)
    own = Turn(
        start=vehicle.shift_start,
        end=vehicle.shift_end,
        driver=vehicle.driver,
        pause=vehicle.pause,
        longest_day=vehicle.longest_day,
        gap=vehicle.gap,
    )
    by_day = [
        replace(own, start=a, end=b, weekdays=each, gap=gap_within(own.gap, (a, b)) and own.gap)
        for (a, b), each in days.items()
    ]
    return [*(by_day or [own]), *vehicle.turns]


def joined_drivers(turns: Iterable[Turn]) -> str:
    """Return the names of the turns' drivers as one text."""
    return " / ".join(dict.fromkeys(turn.driver for turn in turns if turn.driver))


def share_a_weekday(turns: Sequence[Turn]) -> bool:
    """Return whether any two of the turns are worked on one day."""
    return any(_days(one) & _days(other) for one, other in combinations(turns, 2))


def describe_overlap(pairs: Iterable[tuple[Turn, Turn]]) -> Message | None:
    """Return a sentence on the first two turns that overlap, if any do.

    Turns of different weekdays never do: a night that runs late only delays the next day.
    """
    for one, other in pairs:
        if _days(one) & _days(other) and _overlap(one, other):
            return tr(
                "The shifts {one} and {other} overlap; drivers must take a vehicle in turn.",
                one=local_times(write_range((one.start, one.end))),
                other=local_times(write_range((other.start, other.end))),
            )
    return None


def turns_on(vehicle: Vehicle, weekday: int) -> list[Turn]:
    """Return that weekday's turns in order, with their breaks and gaps in the times of that day.

    A split shift with another driver's turn in its gap becomes two turns.
    """
    worked = [turn for turn in all_turns(vehicle) if weekday in _days(turn)]
    turns = []
    for turn in worked:
        gap, pause = gap_within(turn.gap, (turn.start, turn.end)), _break_in_shift(turn)
        whole = replace(turn, gap=gap, pause=pause, weekdays=())
        if gap and any(gap[0] <= other.start < gap[1] for other in worked):
            is_early = pause is not None and pause.earliest < gap[0]
            turns.append(replace(whole, end=gap[0], gap=None, pause=pause if is_early else None))
            turns.append(replace(whole, start=gap[1], gap=None, pause=None if is_early else pause))
        else:
            turns.append(whole)
    return sorted(turns, key=lambda turn: turn.start)


def gap_within(gap: TimeRange | None, shift: TimeRange) -> TimeRange | None:
    """Return the gap if it parts the shift in two, moved to the next day where a night meets it."""
    for day in (0, MINUTES_PER_DAY):
        if gap and shift[0] < gap[0] + day and gap[1] + day < shift[1]:
            return gap[0] + day, gap[1] + day
    return None


def _break_in_shift(turn: Turn) -> Break | None:
    """Return the turn's break, moved to the next day if a night shift meets it there."""
    pause = turn.pause
    if pause is None or pause.latest > turn.start:
        return pause
    earliest, latest = pause.earliest + MINUTES_PER_DAY, pause.latest + MINUTES_PER_DAY
    if earliest >= turn.end:
        return pause
    return Break(minutes=pause.minutes, earliest=earliest, latest=latest)


def _days(turn: Turn) -> set[int]:
    return set(turn.weekdays or range(_WEEK))


def _overlap(one: Turn, other: Turn) -> bool:
    """Return whether two turns want the vehicle at once, on one day or on neighbouring ones."""
    offsets = [
        days * MINUTES_PER_DAY
        for days in (-1, 0, 1)
        if any((day + days) % _WEEK in _days(other) for day in _days(one))
    ]
    return any(
        a < d + offset and c + offset < b
        for (a, b), (c, d), offset in product(_parts(one), _parts(other), offsets)
    )


def _parts(turn: Turn) -> list[TimeRange]:
    gap = gap_within(turn.gap, (turn.start, turn.end))
    return [(turn.start, gap[0]), (gap[1], turn.end)] if gap else [(turn.start, turn.end)]
