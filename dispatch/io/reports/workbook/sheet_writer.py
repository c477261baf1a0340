"""Worksheets: typed cells, headings that stay in view, columns that fit."""

import datetime
import math
import re
import textwrap
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from dispatch.clock import MINUTES_PER_DAY, report_clock
from dispatch.io.reports.workbook.in_memory import begin_sheet
from dispatch.io.reports.workbook.in_memory import workbook_bytes as workbook_bytes
from dispatch.text.habits import current_habits, km_per_unit
from dispatch.text.message import tr


@dataclass(frozen=True)
class Time:
    """A cell that holds a time of day, in minutes after midnight."""

    minutes: int

    def __str__(self) -> str:
        return report_clock(self.minutes)


@dataclass(frozen=True)
class FormattedNumber:
    """A cell that holds a number, with an Excel number format."""

    value: float
    format: str

    def __str__(self) -> str:
        return f"{self.value:,.1f}"


Value = str | int | float | datetime.date | Time | FormattedNumber | None
CellRow = Sequence[Value]

_PAPER_SIZES = {"A4": Worksheet.PAPERSIZE_A4, "Letter": Worksheet.PAPERSIZE_LETTER}
_PADDING = 2
_FILTER_BUTTON = 2  # its width, in characters
_LINE_HEIGHT, _BANNER_HEIGHT, _MAX_HEIGHT = 15, 22, 409  # points
_LONGEST_MEASURED = 4_000  # characters, which fill the tallest row
# XML cannot hold these: openpyxl raises on some, and writes a broken file with the others.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _font(size: int = 11, **options: Any) -> Font:
    return Font(name="Calibri", size=size, **options)


HEADING_FONT = _font(bold=True, color="FFFFFF")
HEADING_FILL = PatternFill("solid", fgColor="1F3A5F")
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
_RULED = {"alignment": _WRAPPED, "border": Border(bottom=Side("thin", "C9D1DA"))}
_STYLES: dict[str, dict[str, Any]] = {
    "entry": {"font": _font(), **_RULED},
    "shaded": {"font": _font(), "fill": PatternFill("solid", fgColor="EAF0F7"), **_RULED},
    "strong": {"font": _font(bold=True), **_RULED},
    "alert": {"font": _font(bold=True, color="B3261E"), **_RULED},
    "heading": {"font": HEADING_FONT, "fill": HEADING_FILL, "alignment": _WRAPPED},
    "banner": {"font": _font(15, bold=True, color="1F3A5F")},
    "remark": {"font": _font(color="566370")},
    "paragraph": {"font": _font(color="566370"), "alignment": _WRAPPED},
}


def one_decimal(value: float) -> FormattedNumber:
    """Return a cell that shows one decimal, and holds three."""
    return FormattedNumber(round(value, 3), "#,##0.0")


def distance_cell(km: float) -> FormattedNumber:
    """Return a cell that holds a distance in the office's unit."""
    cell = one_decimal(km)
    return FormattedNumber(cell.value / km_per_unit(), cell.format)


def time_format() -> str:
    """Return Excel's number format for a time of day on the office's clock."""
    return "h:mm AM/PM" if current_habits().clock == "12-hour" else "hh:mm"


def new_book() -> Workbook:
    """Return an empty write-only workbook that has the named styles."""
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Dispatch"
    for name, parts in _STYLES.items():
        workbook.add_named_style(NamedStyle(name, **parts))
    return workbook


class SheetWriter:
    """Adds a worksheet to a workbook, and writes it row by row.

    The column widths and the number of `frozen` rows are given first, since a write-only sheet
    cannot take them later.
    """

    def __init__(self, workbook: Workbook, title: str, widths: list[int], frozen: int = 0) -> None:
        self.worksheet = sheet = workbook.create_sheet(title)
        self.rows = 0  # written so far
        self.widths = widths
        for number, width in enumerate(widths, start=1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.sheet_view.showGridLines = False
        print_one_page_wide(sheet, title_rows=frozen)
        if frozen:
            sheet.freeze_panes = f"A{frozen + 1}"

    def add(self, row: CellRow, style: str | Sequence[str] = "entry") -> None:
        """Append a row, in one named style or with a style for each cell."""
        styles = [style] * len(row) if isinstance(style, str) else style
        self._append(row, styles, self._height(row, style))

    def add_across(self, text: str, style: str) -> None:
        """Append a text that wraps across all the columns, so that none is cut off in print."""
        row, last = self.rows + 1, get_column_letter(len(self.widths))
        self.worksheet.merged_cells.add(f"A{row}:{last}{row}")
        self._append([text], [style], _LINE_HEIGHT * _line_count(text, sum(self.widths)))

    def add_headings(self, headings: Sequence[str]) -> None:
        """Append a row of headings, two lines high."""
        self.worksheet.row_dimensions[self.rows + 1].height = 2 * _LINE_HEIGHT + 2
        self.add(headings, "heading")

    def filter(self, first_row: int, columns: int) -> None:
        """Put an auto-filter on the rows from `first_row` to the last one written."""
        self.worksheet.auto_filter.ref = f"A{first_row}:{get_column_letter(columns)}{self.rows}"

    def _append(self, row: CellRow, styles: Sequence[str], height: int) -> None:
        # LibreOffice does not always fit a row to its text, and then prints lines over each other.
        if height > _LINE_HEIGHT:
            self.worksheet.row_dimensions[self.rows + 1].height = min(height, _MAX_HEIGHT)
        begin_sheet(self.worksheet)
        self.worksheet.append(list(map(self._cell, row, styles)))
        self.rows += 1

    def _height(self, row: CellRow, style: str | Sequence[str]) -> int:
        if style in ("banner", "remark", "heading"):
            return _BANNER_HEIGHT if style == "banner" else _LINE_HEIGHT
        return _LINE_HEIGHT * max(map(_line_count, row, self.widths), default=1)

    def _cell(self, value: Value, style: str) -> Cell:
        cell = WriteOnlyCell(self.worksheet)
        cell.style = style
        if isinstance(value, Time):
            # A time on the next day keeps its extra day, so that sorting and subtracting work.
            days = value.minutes // MINUTES_PER_DAY
            cell.number_format = time_format() + (f'" (+{days})"' if days else "")
            cell.value = datetime.timedelta(minutes=value.minutes)
        elif isinstance(value, FormattedNumber):
            cell.value, cell.number_format = value.value, value.format
        elif isinstance(value, datetime.date):
            cell.value, cell.number_format = value, tr("yyyy-mm-dd")
        elif not isinstance(value, str):
            cell.value = value
        elif value:
            cell.value = _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", value)
            # Left alone, "=1+1" would be a formula and "#N/A" an error, now or once it is edited.
            cell.data_type, cell.quotePrefix = "s", True
        return cell


def _line_count(value: Value, width: int) -> int:
    if not isinstance(value, str):
        return 1
    room = width - _PADDING
    lines = value[:_LONGEST_MEASURED].split("\n")
    return sum(len(textwrap.wrap(line, room)) if len(line) > room else 1 for line in lines)


def add_table(
    workbook: Workbook,
    title: str,
    headings: Sequence[str],
    rows: Sequence[CellRow],
    widest: int = 60,  # characters
    total: CellRow = (),
    *,
    alerts: Container[int] = (),
) -> SheetWriter:
    """Add a sheet with frozen headings, these rows and an auto-filter, and return its writer.

    A row of totals stands below the rows that are filtered. The rows whose indices are in `alerts`
    stand out.
    """
    widths = fitting_widths(headings, [*rows, total] if total else rows, widest)
    sheet = SheetWriter(workbook, title, widths, frozen=1)
    sheet.add_headings(headings)
    for index, row in enumerate(rows):
        sheet.add(row, "alert" if index in alerts else "entry")
    sheet.filter(1, len(headings))
    if total:
        sheet.add(total, "strong")
    return sheet


def fitting_widths(headings: Sequence[str], rows: Sequence[CellRow], widest: int) -> list[int]:
    """Return a width for each column, of at most `widest` characters.

    A heading may wrap onto a second line. A value wraps only in a column of the greatest width.
    """
    widths = []
    for index, heading in enumerate(headings):
        heading_width = max(math.ceil(len(heading) / 2), *map(len, heading.split()))
        texts = (str(row[index]) for row in rows if row[index] is not None)
        longest = max((len(line) for text in texts for line in text.split("\n")), default=0)
        widths.append(min(widest, max(heading_width + _FILTER_BUTTON, longest) + _PADDING))
    return widths


def print_one_page_wide(sheet: Worksheet, title_rows: int = 1) -> None:
    """Set a sheet to print in landscape, one page wide, with `title_rows` on every page."""
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = _PAPER_SIZES[current_habits().paper]
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    sheet.page_margins.top, sheet.page_margins.bottom = 0.8, 0.5
    if title_rows:
        sheet.print_title_rows = f"1:{title_rows}"
