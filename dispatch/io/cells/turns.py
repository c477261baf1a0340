"""Splits the cell that lists a vehicle's further turns, and writes it.

A turn is written as "Mon-Fri 14:00-22:00 Ben, break 30 min 17:00-19:00, at most 7:00".
"""

import re
from collections.abc import Iterable

from dispatch.clock import clock
from dispatch.io.cells.text import Cell, CellError, parse_text
from dispatch.io.cells.times import TimeRange
from dispatch.io.cells.weekdays import write_weekdays
from dispatch.io.files.limits import MAX_TURNS
from dispatch.model import Turn

_TIME = r"\d\d?(?:[:h.]\d\d|h)(?: ?[ap]m\b)?(?: ?\(\+1\))?"
_TO = " ?[-\N{EN DASH}] ?"
_BARE_NAME = re.compile(r'(?![AaPp][Mm]\b)[^\d",;]+')  # any other is in quotation marks
_ITEM = re.compile(r'(?:"[^"]*"?|[^";\r\n])+')
_TURN = re.compile(
    rf'(?:(?P<weekdays>[^":]{{1,80}}?),? )?(?P<shift>{_TIME}{_TO}{_TIME})'
    rf'(?:,? (?:"(?P<quoted>(?:[^"]|"")*)"|(?P<driver>{_BARE_NAME.pattern})))??'
    rf"(?:, ?gap (?P<shift_gap>{_TIME}{_TO}{_TIME}))?"
    r"(?:, ?break (?:(?P<break_minutes>[^,]{1,20}?) )?"
    rf"(?P<break_from>{_TIME}){_TO}(?P<break_until>{_TIME}))?"
    r"(?:, ?at most (?P<longest_day>[^,]{1,20}))?",
    re.IGNORECASE,
)


def split_turns(cell: Cell) -> list[dict[str, Cell]]:
    """Return each turn of the cell as the cells that a row of its own would have."""
    items = [text for each in _ITEM.findall(str(cell)) if (text := parse_text(each))]
    if len(items) >= MAX_TURNS:
        raise CellError("A vehicle may have {limit} turns at most.", limit=MAX_TURNS)
    return list(map(_cells, items))


def write_turns(turns: Iterable[Turn]) -> str:
    """Return turns as text that `split_turns` reads back."""
    return "; ".join(map(_write_turn, turns))


def write_range(times: TimeRange) -> str:
    """Return a range of times, such as 10:00-15:00."""
    return f"{clock(times[0])}-{clock(times[1])}"


def _cells(text: str) -> dict[str, Cell]:
    if not (found := _TURN.fullmatch(text)):
        raise CellError(
            "{cell} is not a turn like Mon-Fri 14:00-22:00 Ben, break 30 min 17:00-19:00, "
            "at most 7h.",
            text,
        )
    cells = found.groupdict()
    if quoted := cells.pop("quoted"):
        cells["driver"] = quoted.replace('""', '"')
    return dict(cells)


def _write_turn(turn: Turn) -> str:
    name, pause = turn.driver, turn.pause
    if name and not _BARE_NAME.fullmatch(name):
        name = '"' + name.replace('"', '""') + '"'
    parts = [
        f"{write_weekdays(turn.weekdays)} {write_range((turn.start, turn.end))} {name}".strip()
    ]
    if turn.gap:
        parts.append(f"gap {write_range(turn.gap)}")
    if pause:
        parts.append(f"break {pause.minutes} min {write_range((pause.earliest, pause.latest))}")
    if turn.longest_day:
        parts.append(f"at most {clock(turn.longest_day)}")
    return ", ".join(parts)
