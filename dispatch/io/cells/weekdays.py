"""Parses days of the week, and the shifts and breaks that go with them, and writes them back."""

import re
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from dispatch.clock import MINUTES_PER_DAY, clock
from dispatch.io.cells.numbers import parse_break_length
from dispatch.io.cells.text import Cell, CellError, folded
from dispatch.io.cells.times import (
    TIME_RANGE,
    TimeRange,
    TimeStyle,
    parse_end_time,
    parse_range,
    range_text,
    split_range,
)
from dispatch.io.cells.vocabulary import abbreviations, any_of, load, regex
from dispatch.io.cells.yes_no import says_no

Week = dict[int, TimeRange | None]  # from Monday as 0, with the hours where they are given

_DAWN, _EVENING = 6 * 60, 18 * 60

_WORDS = load("calendar")
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NAME_OF = abbreviations(_WORDS["weekdays"]) | abbreviations(_WORDS["listed_weekdays"])
_GROUPS = [
    *((rf"\b{any_of(entry)}\b", days) for days, entry in _WORDS["weekday_groups"].items()),
    (rf"\b{any_of(_WORDS['all_days'])}$", "Mon-Sun"),
]
_FILLERS = regex(r"-? ?<weekday_endings>\b|\b(?:<weekday_fillers>|<and>)\b|[.:()]", "calendar")
_TO = regex(r"\b(?:<weekday_to>|<weekday_until>)\b|\.\.+", "calendar")
_END_WITHOUT_START = regex(r"(?:^|[a-z]-[a-z]+)\W*\b<weekday_until>\b", "calendar")
_ORDINAL = re.compile(r"\b([2-6])\.?[ao°](?!\w)")
_LENGTH_AND_WINDOW = re.compile(rf"(.{{1,20}}?)[ ,]+\(?({TIME_RANGE.pattern})\)?", re.ASCII)
_BETWEEN_PARTS = regex(r"[ ,;/|+&]*<and>? ?", "calendar")


class ParsedShift(NamedTuple):
    """What a shift cell says: one range for every day, or a range for each weekday."""

    hours: TimeRange | Week
    gap: TimeRange | None = None  # between the parts of a split shift


def parse_weekdays(cell: Cell) -> tuple[int, ...]:
    """Parse weekdays without hours, such as Mon-Fri, into numbers from Monday as 0."""
    week = parse_week(cell)
    if any(week.values()):
        raise _not_weekdays(cell)
    return tuple(week)


def parse_week(cell: Cell) -> Week:
    """Parse weekdays with any hours, such as "Mon-Thu; Fri 07:00-13:00".

    Hours hold for the days before them, back to a semicolon or to a range and its comma.
    """
    week: Week = {}
    for names, hours in _groups(cell):
        if any(week.values()) and not names.strip(" ,/+&"):
            raise _two_shifts(cell)
        days, times = _days(names, cell), _shift(hours) if hours else None
        for day in days:
            if times and week.get(day) not in (None, times):
                raise _two_shifts(cell)
            week[day] = times or week.get(day)
    if not week:
        raise _not_weekdays(cell)
    return dict(sorted(week.items()))


def parse_shift(cell: Cell, styles: Collection[TimeStyle] = ()) -> ParsedShift:
    """Parse a shift: hours for every day, or weekdays with their hours."""
    if TIME_RANGE.fullmatch(text := range_text(cell)):
        hours = _shift(text)
        if TimeStyle.TWELVE_HOURS in styles:  # beside 8am-5pm, 1:00-9:00 may start after noon
            parse_range(text, [TimeStyle.TWELVE_HOURS])
        return ParsedShift(hours)
    if split := _split_shift(cell):
        return split
    if TIME_RANGE.search(text) and any((week := parse_week(cell)).values()):
        return ParsedShift(week)
    raise _not_a_shift(cell)


def parse_break(cell: Cell) -> tuple[int | None, TimeRange | None]:
    """Parse a break that is written as 60, 12:00-13:00, or 60 min between 11:30 and 14:00."""
    if says_no(cell):
        return 0, None
    if TIME_RANGE.fullmatch(text := range_text(cell)):
        return None, parse_range(text)
    if both := _LENGTH_AND_WINDOW.fullmatch(text):
        return parse_break_length(both[1]), parse_range(both[2])
    return parse_break_length(cell), None


def parse_window(cell: Cell) -> TimeRange | None:
    """Parse the range of times within which a break falls, or a word for none."""
    if says_no(cell):
        return None
    if not (ends := split_range(range_text(cell))):
        raise CellError("{cell} is not a range of times like 11:30-14:00.", cell)
    return parse_end_time(ends[0]), parse_end_time(ends[1])  # at night, 25:00-26:30


def write_weekdays(days: Collection[int]) -> str:
    """Return weekdays as text, such as "Mon-Wed, Fri"."""
    return ", ".join(_runs(days))


def write_week(week: Week) -> str:
    """Return a week as text that `parse_week` reads back."""
    parts = []
    for times in dict.fromkeys(week.values()):
        days = [day for day in week if week[day] == times]
        if times:
            parts += [f"{run} {clock(times[0])}-{clock(times[1])}" for run in _runs(days)]
        else:
            parts.append(write_weekdays(days))
    return "; ".join(parts)


def _runs(days: Collection[int]) -> Iterator[str]:
    """Yield the days' names, with three or more in a row as a range."""
    for _, pairs in groupby(enumerate(sorted(days)), key=lambda pair: pair[1] - pair[0]):
        names = [DAY_NAMES[day] for _, day in pairs]
        yield from [f"{names[0]}-{names[-1]}"] if len(names) > 2 else names


def _split_shift(cell: Cell) -> ParsedShift | None:
    """Parse a split shift, such as 08:00-12:00 and 13:00-17:00 after any weekdays, if it is one."""
    text = range_text(_weekdays_spelt_out(folded(cell)))
    parts = list(TIME_RANGE.finditer(text))
    if len(parts) != 2 or text[parts[1].end() :].strip(" ."):
        return None
    if not _BETWEEN_PARTS.fullmatch(text, parts[0].end(), parts[1].start()):
        return None
    (start, pauses), (resumes, end) = (_shift(part[0]) for part in parts)
    if start >= _EVENING and resumes < _DAWN:  # or else the parts may just be out of order
        resumes, end = resumes + MINUTES_PER_DAY, end + MINUTES_PER_DAY
    if resumes < pauses:
        raise _not_a_shift(cell)
    names, full_day = text[: parts[0].start()], f"{clock(start)}-{clock(end)}"
    hours = parse_week(names + full_day) if names.strip() else (start, end)
    begins = pauses % MINUTES_PER_DAY
    return ParsedShift(hours, (begins, begins + resumes - pauses) if pauses < resumes else None)


def _weekdays_spelt_out(text: str) -> str:
    """Replace Portuguese ordinal weekdays, or else 2a a 6a would look like a range of hours."""
    return _ORDINAL.sub(lambda found: DAY_NAMES[int(found[1]) - 2].lower(), text)


def _groups(cell: Cell) -> Iterator[tuple[str, str]]:
    """Yield each group of days' names, with the hours that follow it or ""."""
    for part in re.split(r"[;|\r\n]", str(cell)):
        text = _weekdays_spelt_out(folded(part))
        for group, days in _GROUPS:
            text = re.sub(group, days.lower(), text)
        if _END_WITHOUT_START.search(_FILLERS.sub(" ", text)):  # "until Fri", "daily until Fri"
            raise _not_weekdays(cell)
        start = 0
        for hours in TIME_RANGE.finditer(text):
            names = _without_fillers(text[start : hours.start()])
            if ranged := re.fullmatch(r"(.*-\w+) ?,(\W*\w.*)", names):
                yield ranged[1], ""
            yield ranged[2] if ranged else names, hours[0]
            start = hours.end()
        if (rest := _without_fillers(text[start:])).strip(" ,/"):
            yield rest, ""


def _without_fillers(names: str) -> str:
    words = " ".join(_FILLERS.sub(" ", _TO.sub("-", names)).split())
    return re.sub(r" ?-[ -]*", "-", words).strip(" -")


def _days(names: str, cell: Cell) -> list[int]:
    days = []
    for item in re.findall(r"[^ ,/+&]+", names) or [""]:
        if not all(name in _NAME_OF for name in item.split("-")):
            raise _not_weekdays(cell)
        found = [DAY_NAMES.index(_NAME_OF[name]) for name in item.split("-")]
        if len(found) == 2:  # three, as in Mon-Wed-Fri, are a list
            found = [(found[0] + step) % 7 for step in range((found[1] - found[0]) % 7 + 1)]
        days += found
    return days


def _shift(hours: str) -> TimeRange:
    start, end = parse_range(hours)
    if end == start or (end < start and hours[-1].isdigit() and not re.search("[:h.]", hours)):
        raise _not_a_shift(hours)
    return start, end if end > start else end + MINUTES_PER_DAY


def _two_shifts(cell: Cell) -> CellError:
    return CellError(
        "{cell} gives one day two shifts; write the whole day, and the gap as a break.", cell
    )


def _not_a_shift(cell: Cell) -> CellError:
    return CellError("{cell} is not a shift like 07:00-13:00.", cell)


def _not_weekdays(cell: Cell) -> CellError:
    return CellError("{cell} is not a list of weekdays like Mon-Fri or Mon, Wed.", cell)
