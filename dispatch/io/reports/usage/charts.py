"""The sheet of charts in usage.xlsx. Each is Excel's own, and follows its table's cells."""

from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RichTextProperties,
)

from dispatch.io.reports.workbook.sheet_writer import SheetWriter
from dispatch.text.message import tr

_COLOUR, _GRID_COLOUR = "0072B2", "D9DEE4"
_MOST_BARS = 15
_COLUMN_WIDTH = 82  # characters, which hold one chart
_WIDTH_CM, _HEIGHT_CM, _ROWS_PER_CHART = 15, 10.5, 21
_TITLE_FONT = CharacterProperties(sz=1200, b=True)  # in hundredths of a point
_SLANT = -45 * 60_000  # of the dates, in Excel's unit


class ChartPage:
    """A sheet that takes charts, two abreast, and prints on one page."""

    def __init__(self, workbook: Workbook, title: str) -> None:
        self._sheet, self._count = SheetWriter(workbook, tr("Charts"), [_COLUMN_WIDTH] * 2), 0
        setup = self._sheet.worksheet.page_setup
        setup.orientation, setup.fitToHeight = "portrait", 1
        self._sheet.add([title], "banner")

    def add_bars(self, title: str, table: SheetWriter, column: int, rows: int) -> None:
        """Chart a column of a table, counted from 1, as a bar for each of its first rows."""
        if rows > _MOST_BARS:
            title = tr("{chart}: the first {count}", chart=title, count=_MOST_BARS)
        if chart := self._add(title, table, column, min(rows, _MOST_BARS)):
            chart.type, chart.x_axis.scaling.orientation = "bar", "maxMin"
            chart.x_axis.tickLblSkip, chart.y_axis.crosses = 1, "max"  # which keeps its scale below
            series = chart.series[0]
            series.cat = AxDataSource(strRef=StrRef(f=series.cat.numRef.f))

    def add_dates(self, title: str, table: SheetWriter, column: int, rows: int) -> None:
        """Chart a column of a table against the dates in its first."""
        if chart := self._add(title, table, column, rows):
            chart.x_axis.number_format = tr("dd mmm")
            plain = Paragraph(pPr=ParagraphProperties(defRPr=CharacterProperties()))
            chart.x_axis.txPr = RichText(RichTextProperties(rot=_SLANT), p=[plain])

    def _add(self, title: str, table: SheetWriter, column: int, rows: int) -> Any:
        if not rows:
            return None
        chart: Any = BarChart()
        chart.add_data(
            Reference(table.worksheet, column, 1, column, rows + 1), titles_from_data=True
        )
        chart.set_categories(Reference(table.worksheet, 1, 2, 1, rows + 1))
        chart.series[0].graphicalProperties.solidFill = _COLOUR
        chart.title, chart.legend, chart.gapWidth = title, None, 40
        chart.title.tx.rich.p[0].r[0].rPr = _TITLE_FONT
        chart.width, chart.height = _WIDTH_CM, _HEIGHT_CM
        chart.title.overlay = chart.varyColors = chart.roundedCorners = False
        chart.x_axis.delete = chart.y_axis.delete = False  # or Excel shows no axes
        chart.y_axis.scaling.min, chart.y_axis.number_format = 0, "General"
        grid = GraphicalProperties(ln=LineProperties(solidFill=_GRID_COLOUR))
        chart.y_axis.majorGridlines.spPr = grid
        row, side = divmod(self._count, 2)
        self._sheet.worksheet.add_chart(chart, f"{'AB'[side]}{3 + row * _ROWS_PER_CHART}")
        self._count += 1
        return chart
