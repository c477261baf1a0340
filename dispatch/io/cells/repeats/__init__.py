"""The rule by which a request or an outage repeats: its text, and the dates that it gives."""

from dispatch.io.cells.repeats.occurrences import falls_on, first_dates
from dispatch.io.cells.repeats.phrases import parse_repeat, says_repeat
from dispatch.io.cells.repeats.writing import write_repeat

__all__ = ["falls_on", "first_dates", "parse_repeat", "says_repeat", "write_repeat"]
