"""Finds a sheet's header, and gives the cells under it their columns' names."""

from dataclasses import dataclass
from itertools import islice

from dispatch.io.tables.schema import Schema, column_for
from dispatch.io.tables.sheet import Cell, Sheet, is_blank
from dispatch.model import DispatchError
from dispatch.wording import nearest, quoted

ROWS_TO_SEARCH = 30


@dataclass(frozen=True, kw_only=True)
class Row:
    number: int
    cells: dict[str, Cell]
    overflows: bool  # it has more cells than the header, so some may be in the wrong column


@dataclass(frozen=True, kw_only=True)
class Table:
    sheet: Sheet
    rows: list[Row]
    last_column: str
    notes: tuple[str, ...]


def read_table(sheet: Sheet, schema: Schema) -> Table:
    header_row = _find_header(sheet, schema)
    headings = sheet.rows[header_row]
    columns = _match_columns(sheet, headings, schema)
    ignored = [
        str(heading).strip()
        for index, heading in enumerate(headings)
        if index not in columns and not is_blank(heading)
    ]
    _check_required(sheet, schema, set(columns.values()), ignored)
    body = _rows_under(sheet, header_row, schema)
    absent = [column for column in schema.optional if column not in columns.values()]
    return Table(
        sheet=sheet,
        rows=[
            Row(
                number=number,
                cells={name: cells[index] for index, name in columns.items() if index < len(cells)},
                overflows=sheet.delimited and not all(map(is_blank, cells[len(headings) :])),
            )
            for number, cells in body.items()
        ],
        last_column=columns[max(columns)],
        notes=sheet.notes
        + _note_ignored(sheet, ignored, absent)
        + _note_unnamed(sheet, headings, list(body.values())),
    )


def _find_header(sheet: Sheet, schema: Schema) -> int:
    """The first of the rows that name most required columns; titles may stand above it."""
    if not sheet.rows:
        raise DispatchError(
            f"{sheet.label} is empty; it needs the headings {', '.join(schema.required)}."
        )
    return max(
        islice(sheet.rows, ROWS_TO_SEARCH),
        key=lambda number: _count_required(sheet.rows[number], schema),
    )


def _count_required(cells: list[Cell], schema: Schema) -> int:
    return len({*map(column_for, cells)} & {*schema.required})


def _rows_under(sheet: Sheet, header_row: int, schema: Schema) -> dict[int, list[Cell]]:
    """A header may be repeated after a page break, but rows under another would be misread."""
    columns = _match_columns(sheet, sheet.rows[header_row], schema)
    body = {}
    for number, cells in sheet.rows.items():
        if number <= header_row:
            continue
        if _count_required(cells, schema) < len(schema.required):
            body[number] = cells
        elif _match_columns(sheet, cells, schema) != columns:
            raise DispatchError(
                f"{sheet.label} has different headings in rows {header_row} and {number}; "
                "give all its rows the same columns."
            )
    return body


def _match_columns(sheet: Sheet, headings: list[Cell], schema: Schema) -> dict[int, str]:
    columns: dict[int, str] = {}
    for index, column in enumerate(map(column_for, headings)):
        if column in columns.values():
            raise DispatchError(f"{sheet.label} has two columns called {quoted(column)}.")
        if column in schema.columns:
            columns[index] = column
    return columns


def _check_required(sheet: Sheet, schema: Schema, found: set[str], ignored: list[str]) -> None:
    missing = [column for column in schema.required if column not in found]
    if len(missing) > 1:
        raise DispatchError(f"{sheet.label} lacks the columns {', '.join(map(quoted, missing))}.")
    if missing:
        similar = nearest(missing[0], ignored)
        hint = f"; if {quoted(similar)} is that column, rename it." if similar else "."
        raise DispatchError(f"{sheet.label} lacks the column {quoted(missing[0])}{hint}")


def _note_ignored(sheet: Sheet, ignored: list[str], absent: list[str]) -> tuple[str, ...]:
    def described(heading: str) -> str:
        # A misspelt "return" would otherwise make every trip one-way with little to show why.
        meant = nearest(heading, absent)
        return quoted(heading) + (f" (did you mean {quoted(meant)}?)" if meant else "")

    names = ", ".join(map(described, dict.fromkeys(ignored)))
    return (f"Columns ignored in {sheet.label}: {names}.",) if ignored else ()


def _note_unnamed(sheet: Sheet, headings: list[Cell], body: list[list[Cell]]) -> tuple[str, ...]:
    unnamed = {
        index + 1
        for cells in body
        for index, cell in enumerate(cells[: len(headings)] if sheet.delimited else cells)
        if (index >= len(headings) or is_blank(headings[index])) and not is_blank(cell)
    }
    numbers = ", ".join(map(str, sorted(unnamed)))
    return (f"Columns without a heading ignored in {sheet.label}: {numbers}.",) if unnamed else ()
