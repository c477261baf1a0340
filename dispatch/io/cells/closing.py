"""Parses what is said of a day as it is closed: a trip's result, and an odometer's readings."""

import re
from typing import cast

from dispatch.io.cells.numbers import parse_number
from dispatch.io.cells.text import Cell, CellError, folded, words
from dispatch.io.cells.vocabulary import load, meanings, regex
from dispatch.io.cells.yes_no import says_no
from dispatch.model.closing import ResultCode
from dispatch.text.habits import distance_symbol, km_per_unit

_RESULTS = {
    spelling.replace(" ", ""): None if result == "planned" else cast("ResultCode", result)
    for spelling, result in meanings(load("answers")["results"]).items()
}
_BETWEEN_READINGS = regex(r"-|\.\.|\b<odometer_to>\b", "answers")
# An odometer shows no thousandths, so a mark before three digits parts thousands.
_GROUPED = re.compile(r"(\d{1,3}([,.' _])(?:\d{2,3}\2)*\d{3})((?!\2)[.,]\d{1,2})?")
_HIGHEST_READING = 9_999_999


def parse_result(cell: Cell) -> ResultCode | None:
    """Parse a trip's result. None stands for whatever its plan says."""
    if (word := "".join(words(cell))) not in _RESULTS:
        raise CellError(
            "{cell} is not a result; "
            "write done, no-show, late-cancel, cancelled, missed or planned.",
            cell,
        )
    return _RESULTS[word]


def parse_odometer(cell: Cell) -> tuple[float, float] | None:
    """Parse START-END, in the office's unit, into kilometres; or a word for no reading."""
    if says_no(cell):
        return None
    ends = [each.strip() for each in _BETWEEN_READINGS.split(folded(cell))]
    if len(ends) != 2 or not all(ends):
        raise CellError("{cell} is not a start and an end, like 12300-12380.", cell)
    return parse_reading(ends[0]), parse_reading(ends[1])


def parse_reading(cell: Cell) -> float:
    """Parse what an odometer shows, in the office's unit, into kilometres."""
    text = folded(cell).removesuffix(distance_symbol()).strip()
    if grouped := _GROUPED.fullmatch(text):
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    return parse_number(text, 0, _HIGHEST_READING) * km_per_unit()
