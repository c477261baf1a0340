"""One cell to one value. A parser returns what the cell surely means, or raises `CellError`."""

import datetime
import re
import unicodedata

from dispatch.clock import MINUTES_PER_DAY
from dispatch.io.tables.sheet import Cell
from dispatch.wording import quoted

# A spreadsheet saved as CSV writes a date's midnight too.
DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ T]00?:00(?::00)?)?", re.ASCII)
TIME = re.compile(
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?(?: ?(?P<half>[ap])\.?m\.?)?",
    re.ASCII,
)
NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?", re.ASCII)
MAYBE_THOUSANDS_COMMA = re.compile(r"[1-9]\d{0,2},\d{3}", re.ASCII)
MAYBE_THOUSANDS_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}", re.ASCII)
INVISIBLE = dict.fromkeys(map(ord, "\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}"))


class CellError(ValueError):
    """Why a cell cannot be read, as a sentence."""


def parse_text(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)  # spreadsheets keep the id 7 as 7.0
    return " ".join(unicodedata.normalize("NFC", str(cell)).translate(INVISIBLE).split())


def parse_date(cell: Cell) -> datetime.date:
    if isinstance(cell, datetime.datetime):
        return cell.date()
    if isinstance(cell, datetime.date):
        return cell
    match = DATE.fullmatch(parse_text(cell))
    if not match:
        raise CellError(f"{quoted(cell)} is not a date written year first, like 2010-03-25.")
    try:
        return datetime.date(*map(int, match.groups()))
    except ValueError:
        raise CellError(f"{quoted(cell)} is not a day of the calendar.") from None


def parse_start_time(cell: Cell) -> int:
    """Minutes after midnight, within the day."""
    minutes = _minutes(cell)
    if not 0 <= minutes < MINUTES_PER_DAY:
        raise CellError(f"{quoted(cell)} is not between 00:00 and 23:59.")
    return minutes


def parse_end_time(cell: Cell) -> int:
    """Minutes after midnight; 25:30 is half past one on the next day."""
    minutes = _minutes(cell)
    if not 0 <= minutes < 2 * MINUTES_PER_DAY:
        raise CellError(f"{quoted(cell)} is not a time of this day or the next.")
    return minutes


def _minutes(cell: Cell) -> int:
    if isinstance(cell, datetime.time):
        return round(60 * cell.hour + cell.minute + cell.second / 60)
    if isinstance(cell, datetime.timedelta):
        return round(cell.total_seconds() / 60)
    if isinstance(cell, float) and 0 < cell < 1:  # a time cell that has lost its format
        return round(cell * MINUTES_PER_DAY)
    match = TIME.fullmatch(parse_text(cell).lower())
    if not match or (match["half"] and not 1 <= int(match["hour"]) <= 12):
        raise CellError(f"{quoted(cell)} is not a time like 08:30.")
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    return round(60 * hour + int(match["minute"]) + int(match["second"] or 0) / 60)


def parse_number(cell: Cell, low: float, high: float) -> float:
    """A number with a decimal point or a decimal comma."""
    text = parse_text(cell).replace("\N{MINUS SIGN}", "-")
    if not NUMBER.fullmatch(text):
        raise CellError(f"{quoted(cell)} is not a number.")
    if MAYBE_THOUSANDS_COMMA.fullmatch(text) and int(text.replace(",", "")) <= high:
        readings = text.replace(",", ""), text.replace(",", ".")
        raise CellError(f"{quoted(cell)} is ambiguous; write {readings[0]} or {readings[1]}.")
    number = float(text.replace(",", "."))
    if not low <= number <= high:
        raise CellError(f"{quoted(cell)} is not between {low:,} and {high:,}.")
    return number


def parse_money(cell: Cell, high: float) -> float:
    """A sum seldom has three decimals, and much of the world writes 1500 as 1.500."""
    if isinstance(cell, str) and MAYBE_THOUSANDS_POINT.fullmatch(text := parse_text(cell)):
        readings = text.replace(".", ""), f"{float(text):.2f}"
        raise CellError(f"{quoted(cell)} is ambiguous; write {readings[0]} or {readings[1]}.")
    return parse_number(cell, 0, high)


def parse_count(cell: Cell, high: int) -> int:
    number = parse_number(cell, 1, high)
    if not number.is_integer():
        raise CellError(f"{quoted(cell)} is not a whole number.")
    return int(number)
