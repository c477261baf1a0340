"""An Excel workbook's sheets, with the values that Excel would show."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.cell_range import CellRange

from dispatch.io.tables.schema import heading_key
from dispatch.io.tables.sheet import Cell, Formula, Sheet, is_blank
from dispatch.model import DispatchError

MAX_UNZIPPED_MB = 500
MERGED_RANGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z0-9:]+)""")

Rows = dict[int, list[Cell]]


def read_workbook(path: Path, names: Sequence[str]) -> list[Sheet]:
    """The sheets with these names, in this order."""
    try:
        _check_unzipped_size(path)
        with warnings.catch_warnings():
            # openpyxl warns of features that it would lose on saving; nothing is saved here.
            warnings.simplefilter("ignore")
            with closing(openpyxl.load_workbook(path, read_only=True)) as book:
                return [_read_sheet(path, _find_sheet(path, book, name)) for name in names]
    except (DispatchError, PermissionError):
        raise
    except Exception as error:  # a damaged file raises whatever the zip or XML layer meets first
        raise DispatchError(
            f"{path.name} cannot be read as an Excel workbook: it is damaged, "
            "protected by a password, or of another format."
        ) from error


def _check_unzipped_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNZIPPED_MB * 1e6:
            raise DispatchError(f"{path.name} holds more than {MAX_UNZIPPED_MB} MB unzipped.")


def _find_sheet(path: Path, book: openpyxl.Workbook, name: str) -> Any:
    found = [sheet for sheet in book.worksheets if heading_key(sheet.title) == name]
    if len(found) != 1:
        raise DispatchError(
            f"{path.name} needs one sheet called {name}; it has {', '.join(book.sheetnames)}."
        )
    return found[0]


def _read_sheet(path: Path, worksheet: Any) -> Sheet:
    rows = _read_rows(worksheet)
    if any(isinstance(cell, Formula) for cells in rows.values() for cell in cells):
        with closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book:
            _fill_in_results(rows, book[worksheet.title])
    rows = {number: cells for number, cells in rows.items() if not all(map(is_blank, cells))}
    _fill_in_merged(rows, worksheet)
    return Sheet(file=path.name, name=worksheet.title, rows=rows)


def _read_rows(worksheet: Any) -> Rows:
    worksheet.reset_dimensions()  # the stored ones may be too small, which would drop rows
    return {
        number: [_value(cell, worksheet.parent.epoch) for cell in cells]
        for number, cells in enumerate(worksheet.iter_rows(), start=1)
        if any(cell.value is not None for cell in cells)
    }


def _value(cell: Any, epoch: datetime.datetime) -> Cell:
    value: Cell = cell.value
    if cell.data_type == "f":
        return Formula(value if isinstance(value, str) else "=")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.year <= epoch.year + 1:
        # A time from 24:00 on arrives as a date at the start of Excel's calendar.
        return datetime.timedelta(days=to_excel(value, epoch))  # type: ignore[no-untyped-call]
    return value


def _fill_in_results(rows: Rows, results: Any) -> None:
    results.reset_dimensions()
    for number, cells in enumerate(results.iter_rows(), start=1):
        for index, cell in enumerate(rows.get(number, ())):
            result = cells[index]
            # The type "str" with no value is a formula that came out as empty text.
            if isinstance(cell, Formula) and (
                result.value is not None or result.data_type == "str"
            ):
                rows[number][index] = _value(result, results.parent.epoch)


def _fill_in_merged(rows: Rows, worksheet: Any) -> None:
    """A cell merged down several rows belongs to each, but only the first stores it."""
    with worksheet._get_source() as source:  # read-only sheets do not list their merged ranges
        ranges = [CellRange(found.decode()) for found in MERGED_RANGE.findall(source.read())]
    for merged in ranges:
        first, index = rows.get(merged.min_row, []), merged.min_col - 1
        if index >= len(first):
            continue
        for number in range(merged.min_row + 1, merged.max_row + 1):
            if cells := rows.get(number):
                cells.extend([None] * (index + 1 - len(cells)))
                cells[index] = first[index]
