"""Reads when a vehicle works: its shift, its weekdays, its driver's break, and its other turns."""

from collections.abc import Collection, Container
from functools import partial
from typing import Any

from dispatch.clock import MINUTES_PER_DAY, cell_clock
from dispatch.columns import VEHICLES
from dispatch.io.cells.numbers import SHORTEST_BREAK, parse_day_length
from dispatch.io.cells.text import Cell, CellError, parse_text
from dispatch.io.cells.times import TimeRange, TimeStyle, parse_end_time, parse_start_time
from dispatch.io.cells.turns import split_turns, write_range
from dispatch.io.cells.weekdays import (
    Week,
    parse_break,
    parse_shift,
    parse_week,
    parse_weekdays,
    parse_window,
)
from dispatch.io.cells.yes_no import says_no
from dispatch.io.records.fields import (
    ParsersByKind,
    Record,
    RecordError,
    column_parsers,
    parse_fields,
)
from dispatch.io.records.fleet.turns import all_turns, gap_within
from dispatch.model import Break, Turn, Vehicle, WeekdayShift
from dispatch.text.habits import local_times
from dispatch.text.message import tr

_HALF_A_DAY = MINUTES_PER_DAY // 2
_LONG_GAP = 3 * 60  # from this length on, the gap in a split shift is spent at the base


def hours_parsers(styles: Collection[TimeStyle]) -> ParsersByKind:
    """Return the parsers of the kinds of column that give a vehicle's hours."""
    return {
        "start_time": partial(parse_start_time, styles=styles),
        "end_time": partial(parse_end_time, styles=styles),
        "week": parse_week,
        "shift": partial(parse_shift, styles=styles),
        "break_length": parse_break,
        "time_range": parse_window,
        "day_length": lambda cell: None if says_no(cell) else parse_day_length(cell),
    }


def with_hours(given: dict[str, Any], columns: Container[str]) -> dict[str, Any]:
    """Return the parsed cells as fields of `Vehicle`, with those about hours combined.

    `columns` are all that the table has, including those that this row leaves empty.
    """
    values = dict(given)
    hours, gap = values.pop("shift", ({}, None))
    _expand_shift(hours, values)
    shift = values.get("shift_start", Vehicle.shift_start), _shift_end(values, columns)
    week: Week = values.pop("weekdays", {})
    shifts = {day: times or shift for day, times in week.items()}
    worked = list(shifts.values()) or [shift]
    gap = _gap(gap, values.pop("shift_gap", None), worked)
    ends = values.pop("break_from", None), values.pop("break_until", None)
    ends = values.pop("break_window", None) or ends
    minutes, window = values.pop("break_minutes", (None, None))
    if window and ends != (None, None):
        raise RecordError({"break_minutes": tr("The break's times are given twice.")})
    ends = window or ends
    if gap and ends in (gap, (None, None)) and minutes in (None, gap[1] - gap[0]):
        ends, gap = gap, None
    elif gap and gap[1] - gap[0] < _LONG_GAP:
        problem = tr("The gap in the shift is not the break that is given.")
        raise RecordError({"shift_gap" if "shift_gap" in given else "shift": problem})
    works_nights = any(end > MINUTES_PER_DAY for _, end in worked)
    begins, finishes = (_in_daytime(time, worked) for time in ends)
    pause = _break(minutes, (begins, finishes), works_nights, columns)
    if not gap and (gap := _as_gap(pause, worked)):
        pause = None
    return values | {
        "shift_end": shift[1],
        "week": tuple(WeekdayShift(weekday=n, start=a, end=b) for n, (a, b) in shifts.items()),
        "pause": pause,
        "gap": gap if any(gap_within(gap, each) for each in worked) else None,
    }


def parse_turns(cell: Cell) -> tuple[Turn, ...]:
    """Parse a list of turns, each as a row of its own would be."""
    return () if says_no(cell) else tuple(map(_to_turn, split_turns(cell)))


def week_of(vehicle: Vehicle) -> Week:
    """Return a vehicle's weekdays, with hours only for those that lack its usual shift."""
    usual = vehicle.shift_start, vehicle.shift_end
    worked = {each.weekday: (each.start, each.end) for each in vehicle.week}
    return {day: None if times == usual else times for day, times in worked.items()}


def note_odd_hours(vehicle: Vehicle) -> list[str]:
    """Return notes on a shift or a break that looks mistyped, as when 1:00 is meant as 13:00."""
    turns = all_turns(vehicle)
    notes: list[str] = [
        tr(
            "The shift of {vehicle} runs from {start} to {end} next day; is {likely} meant?",
            vehicle=vehicle.id,
            start=cell_clock(start),
            end=cell_clock(end - MINUTES_PER_DAY),
            likely=cell_clock(end - _HALF_A_DAY),
        )
        for start, end in ((turn.start, turn.end) for turn in turns)
        if MINUTES_PER_DAY < end < start + MINUTES_PER_DAY and start < _HALF_A_DAY
    ]
    for pause in dict.fromkeys(turn.pause for turn in turns):
        if pause and not any(_meets(turn, pause) for turn in turns if turn.pause == pause):
            note = tr(
                "The break of {vehicle}, from {start} to {end}, lies outside its shift.",
                vehicle=vehicle.id,
                start=cell_clock(pause.earliest),
                end=cell_clock(pause.latest),
            )
            notes.append(note)
    return notes


def _meets(turn: Turn, pause: Break) -> bool:
    days = 0, MINUTES_PER_DAY
    return any(turn.start < pause.latest + day and pause.earliest + day < turn.end for day in days)


def _to_turn(record: Record) -> Turn:
    parsers = {**column_parsers(VEHICLES, hours_parsers(())), "driver": parse_text}
    parsers["weekdays"] = lambda cell: dict.fromkeys(parse_weekdays(cell))
    try:
        values = with_hours(parse_fields(record, parsers, required=()), record)
    except RecordError as error:
        raise CellError(next(iter(error.problems.values()))) from None
    return Turn(
        start=values["shift_start"],
        end=values["shift_end"],
        driver=values.get("driver", ""),
        pause=values["pause"],
        longest_day=values.get("longest_day"),
        gap=values["gap"],
        weekdays=tuple(shift.weekday for shift in values["week"]),
    )


def _gap(
    in_shift: TimeRange | None, apart: TimeRange | None, shifts: Collection[TimeRange]
) -> TimeRange | None:
    """Return the gap of a split shift, from the shift's own cell or from `shift_gap`."""
    if apart is None:
        return in_shift
    gap = apart[0], apart[1] + MINUTES_PER_DAY * (apart[1] <= apart[0])
    if in_shift not in (None, gap):
        raise RecordError({"shift_gap": tr("The gap in the shift is given twice, and differs.")})
    if not any(gap_within(gap, shift) for shift in shifts):
        problem = tr(
            "{times} does not lie within the shift.", times=local_times(write_range(apart))
        )
        raise RecordError({"shift_gap": problem})
    return gap


def _as_gap(pause: Break | None, shifts: Collection[TimeRange]) -> TimeRange | None:
    """Return a break as a gap if it is long, and fixed within a shift.

    Such a break is a split shift in other words, and is how the first release stored one.
    """
    if pause is None or not _LONG_GAP <= pause.minutes == pause.latest - pause.earliest:
        return None
    start = pause.earliest % MINUTES_PER_DAY
    gap = start, start + pause.minutes
    return gap if any(gap_within(gap, shift) for shift in shifts) else None


def _expand_shift(shift: TimeRange | Week, values: dict[str, Any]) -> None:
    """Put what a shift cell says into `values`, as a start and an end or as weekdays."""
    if isinstance(shift, tuple):
        values["shift_start"], values["shift_end"] = shift
    elif shift:
        week: Week = values.get("weekdays", shift)
        if week.keys() != shift.keys() or any(week[day] not in (None, shift[day]) for day in week):
            raise RecordError({"shift": tr("The weekdays are given twice, and differ.")})
        values["weekdays"] = shift


def _in_daytime(time: int | None, shifts: Collection[TimeRange]) -> int | None:
    """Return a break's time, moved to the afternoon where a day shift's lunch at 1 means 13:00."""
    if time is None or any(start <= time or end > MINUTES_PER_DAY for start, end in shifts):
        return time
    later = time + _HALF_A_DAY
    return later if time < 6 * 60 and any(a <= later <= b for a, b in shifts) else time


def _break_without_times(column: str, columns: Container[str]) -> RecordError:
    if "break_from" in columns and "break_until" in columns:
        problem = tr("The cell is empty; a break needs both break_from and break_until.")
    elif "break_window" in columns:
        problem = tr("The cell is empty; a break needs its times, like 11:30-14:00.")
    else:
        problem = tr("A break needs both its times, as in 60 min between 11:30 and 14:00.")
    return RecordError({column: problem})


def _break(
    minutes: int | None,
    window: tuple[int | None, int | None],
    works_nights: bool,
    columns: Container[str],
) -> Break | None:
    start, end = window
    if minutes == 0 or (minutes is None and start is None and end is None):
        return None
    if start is None or end is None:
        raise _break_without_times("break_from" if start is None else "break_until", columns)
    if end < start and works_nights:
        end += MINUTES_PER_DAY
    if end - start < (minutes or SHORTEST_BREAK):
        problem = tr(
            "From {start} to {end} there is no room for a break of {minutes} minutes.",
            start=cell_clock(start),
            end=cell_clock(end),
            minutes=minutes or SHORTEST_BREAK,
        )
        raise RecordError({"break_until": problem})
    return Break(minutes=minutes or end - start, earliest=start, latest=end)


def _shift_end(given: dict[str, int], columns: Container[str]) -> int:
    """Return the end of the shift, which is past midnight for a night shift."""
    start = given.get("shift_start", Vehicle.shift_start)
    end = given.get("shift_end", Vehicle.shift_end)
    if end > start:
        return end
    times = {"start": cell_clock(start), "end": cell_clock(end)}
    # A night shift is believed only when both its ends were written down.
    for column in ("shift_start", "shift_end"):
        if column not in columns:
            problem = tr(
                "This makes the shift {start} to {end}; give both its start and its end.", **times
            )
            raise RecordError({column: problem})
        if column not in given:
            problem = tr(
                "The cell is empty, which makes the shift {start} to {end}; give both times.",
                **times,
            )
            raise RecordError({column: problem})
    if end == start:
        times["end"] = cell_clock(start + MINUTES_PER_DAY)
        problem = tr("The shift starts and ends at {start}; for all 24 hours write {end}.", **times)
        raise RecordError({"shift_end": problem})
    return end + MINUTES_PER_DAY
