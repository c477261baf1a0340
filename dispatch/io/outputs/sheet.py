"""A table as a worksheet: typed cells, headings that stay in view, columns that fit."""

import datetime
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from dispatch.clock import MINUTES_PER_DAY, report_clock


@dataclass(frozen=True)
class Time:
    minutes: int

    def __str__(self) -> str:
        return report_clock(self.minutes)


Value = str | int | float | datetime.date | Time | None
Row = Sequence[Value]

_WIDEST_COLUMN = 60
_PADDING = 2
_FILTER_BUTTON = 2
_TWO_LINES = 32  # points
# XML cannot hold these: openpyxl raises on some, and writes a broken file with the others.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

HEADING_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
HEADING_FILL = PatternFill("solid", fgColor="1F3A5F")
_BAND_FILL = PatternFill("solid", fgColor="EAF0F7")
_ALIGNMENT = Alignment(horizontal="left", vertical="top", wrap_text=True)


def add_sheet(
    book: Workbook,
    title: str,
    headings: Sequence[str],
    groups: Sequence[Sequence[Row]],
    *,
    filters: bool = True,
) -> None:
    """Every other group of rows is shaded. The book must be write-only."""
    sheet = book.create_sheet(title)
    rows = [row for group in groups for row in group]
    for index, heading in enumerate(headings):
        width = _width(heading, [row[index] for row in rows])
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
    sheet.row_dimensions[1].height = _TWO_LINES
    sheet.freeze_panes = "A2"
    if filters:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(rows) + 1}"
    print_one_page_wide(sheet)

    sheet.append([_heading_cell(sheet, heading) for heading in headings])
    for number, group in enumerate(groups):
        for row in group:
            sheet.append([_cell(sheet, value, shaded=number % 2 == 1) for value in row])


def _width(heading: str, values: list[Value]) -> int:
    """A heading may wrap onto a second line; a value wraps only in the widest column."""
    words = heading.split()
    heading_width = max(math.ceil(len(heading) / 2), *map(len, words)) + _FILTER_BUTTON
    lengths = [len(str(value)) for value in values if value is not None]
    return min(_WIDEST_COLUMN, max([heading_width, *lengths]) + _PADDING)


def print_one_page_wide(sheet: Worksheet) -> None:
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = Worksheet.PAPERSIZE_A4
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.print_title_rows = "1:1"


def _heading_cell(sheet: Worksheet, heading: str) -> Cell:
    cell = _cell(sheet, heading, shaded=False)
    cell.font, cell.fill = HEADING_FONT, HEADING_FILL
    return cell


def _cell(sheet: Worksheet, value: Value, *, shaded: bool) -> Cell:
    if isinstance(value, str):
        cell = _text_cell(sheet, value)
    elif isinstance(value, Time):
        cell = _time_cell(sheet, value.minutes)
    else:
        cell = WriteOnlyCell(sheet)
        cell.value = value
    cell.alignment = _ALIGNMENT
    if shaded:
        cell.fill = _BAND_FILL
    return cell


def _text_cell(sheet: Worksheet, text: str) -> Cell:
    if not text:
        return WriteOnlyCell(sheet)
    cell = WriteOnlyCell(sheet, _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text))
    # Left alone, "=1+1" would be a formula and "#N/A" an error, now or once the cell is edited.
    cell.data_type = "s"
    cell.quotePrefix = True
    return cell


def _time_cell(sheet: Worksheet, minutes: int) -> Cell:
    """A time on the next day keeps its extra day, so that sorting and subtracting work."""
    cell = WriteOnlyCell(sheet)
    cell.value = datetime.timedelta(minutes=minutes)
    days = minutes // MINUTES_PER_DAY
    cell.number_format = f'hh:mm" (+{days})"' if days else "hh:mm"
    return cell
