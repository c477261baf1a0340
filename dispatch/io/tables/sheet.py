"""A grid of cells, whichever kind of file it came from."""

import datetime
from dataclasses import dataclass

Cell = str | float | datetime.date | datetime.time | datetime.timedelta | None


class Formula(str):
    """The text of a formula whose result was never saved. It must not pass for an empty cell."""


@dataclass(frozen=True, kw_only=True)
class Sheet:
    file: str
    name: str = ""  # of the sheet within a workbook
    rows: dict[int, list[Cell]]  # those not empty, numbered as a spreadsheet program does
    delimited: bool = False  # if so, a stray separator shifts the cells after it
    notes: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
