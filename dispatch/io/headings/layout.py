"""Finds the tables on a sheet, and tells their records from titles, totals and captions."""

import re
from itertools import compress, zip_longest
from pathlib import Path

from dispatch.columns import OUTAGES, REQUESTS
from dispatch.io.cells import vocabulary as cell_words
from dispatch.io.cells.request_status import says_row_cancelled
from dispatch.io.cells.text import Cell, folded, parse_text, phrase
from dispatch.io.cells.yes_no import is_null, says_no
from dispatch.io.files.cell_values import ErrorValue, is_blank
from dispatch.io.files.csv_file import SEPARATORS
from dispatch.io.files.sheet import Rows, Sheet
from dispatch.io.headings.captions import doubt_captions
from dispatch.io.headings.header import Header
from dispatch.io.headings.matching.lacking_columns import assume_columns
from dispatch.io.headings.matching.steps import match_main_columns, match_other_columns
from dispatch.io.headings.matching.table_kind import as_places_by_address, match_header
from dispatch.io.headings.options import ReadingOptions
from dispatch.io.headings.remarks import apply_remarks
from dispatch.io.headings.table import Table
from dispatch.io.headings.vocabulary import Vocabulary

_ROWS_TO_SEARCH = 100

# How many required columns make a row the first header, and a later one. A record may happen to
# hold two such words.
_TO_BEGIN, _TO_INTERRUPT = 2, 3
# Columns of requests that are often filled in down the sheet beforehand, with anything or with no.
_PREFILLED = ("status", "cancelled", *REQUESTS.by_kind["id"], *REQUESTS.by_kind["vehicle"])
_REMARKS = ("notes", "email", "department")  # which may as well stand beside a date without trips
_TICK_BOXES = (
    "repeat",
    "via",
    "round_trip",
    *REQUESTS.by_kind["yes_no"],
    *REQUESTS.by_kind["features"],
)
_DIGIT = re.compile(r"\d")
_TOTAL, _PAGE = (
    cell_words.pattern(cell_words.load("titles")[name]) for name in ("totals", "pages")
)


def find_tables(sheets: list[Sheet], options: ReadingOptions) -> list[Table]:
    """Return the tables on a file's sheets, including those that lack required columns.

    Lacking columns are assumed only if no table of that kind in the file has them all. Beside
    one that does, a list of times and places is more likely a summary or a timetable.
    """
    by_sheet = [_tables_and_titles(sheet, options) for sheet in sheets]
    found = [table for tables, _ in by_sheet for table in tables]
    whole = {table.header.schema for table in found if table.rows and not table.header.missing}
    for tables, titles in by_sheet:
        for table in tables:
            own_titles = titles if table is tables[0] else {}
            if table.header.schema not in whole:
                assume_columns(table, own_titles)
            _separate_records(table, titles, is_first=table is tables[0])
            match_other_columns(table)
            apply_remarks(table)
            if table.header.schema is REQUESTS:
                doubt_captions(table, own_titles)
    return found


def _tables_and_titles(sheet: Sheet, options: ReadingOptions) -> tuple[list[Table], Rows]:
    """Return a sheet's tables with their main columns, and the rows above the first.

    Rows under a repeated header join the table of its first appearance.
    """
    tables: list[Table] = []
    titles: Rows = {}
    table, header_ends = None, 0
    for number, cells in sheet.rows.items():
        if number <= header_ends:
            continue
        if table and _has_number(table, cells):
            table.rows[number] = cells
            continue
        header, last_row = _header_at(sheet, number, options)
        if _begins_table(header, cells, table):
            table, header_ends = next((t for t in tables if t.header == header), None), last_row
            if table is None:
                own = options.for_headings(header.headings)
                table = Table(sheet=sheet, header=header, header_row=number, options=own)
                tables.append(table)
        elif table:
            table.rows[number] = cells
        elif len(titles) < _ROWS_TO_SEARCH:
            titles[number] = cells
        else:
            break
    for table in tables:
        match_main_columns(table)
    return _without_false_headers(tables, titles), titles


def _has_number(table: Table, cells: list[Cell]) -> bool:
    """Return whether the row has a number where every record does, and so is no header."""
    schema = table.header.schema
    other = "date" if schema is OUTAGES else "coordinates"
    cell = table.cell(cells, schema.numeric_column) or table.cell(cells, other)
    if schema is REQUESTS and "passengers" not in table.header.keys:
        cell = table.cell(cells, "depart") or table.cell(cells, "arrive_by")
    elif table.header.by_address:
        cell = cell or table.cell(cells, "address")
    return bool(_DIGIT.search(cell)) if isinstance(cell, str) else cell is not None


def _begins_table(header: Header, cells: list[Cell], current: Table | None) -> bool:
    if current is None or (current.header.missing and not current.rows):
        return header.required_found >= _TO_BEGIN or header.schema is OUTAGES
    numbers = sum(parse_text(cell).lstrip("-")[:1].isdigit() for cell in cells)
    return (header.required_found >= _TO_INTERRUPT or header.schema is OUTAGES) and numbers < 2


def _header_at(sheet: Sheet, number: int, options: ReadingOptions) -> tuple[Header, int]:
    """Return a row as a header, joined with the next if that helps, and the last row it takes."""
    title = f"{Path(sheet.file).name} {sheet.name}"
    lower = sheet.rows.get(number + 1)
    vocabulary = Vocabulary(options.for_headings(sheet.rows[number]).columns)
    header = match_header(sheet.rows[number], vocabulary, title, lower or ())
    if options.looks_up_addresses:
        header = as_places_by_address(header, sheet.rows[number], vocabulary)
    is_header = header.required_found >= _TO_BEGIN
    if is_header and lower and not _DIGIT.search(str(list(map(parse_text, lower)))):
        pairs = zip_longest(sheet.rows[number], lower)  # such as Time over Out and Back
        merged = [a if is_blank(b) else b for a, b in pairs]
        both = match_header(merged, Vocabulary(options.for_headings(merged).columns), title)
        if len(both.columns) > len(header.columns) and match_header(lower, vocabulary).missing:
            return both, number + 1
    return header, number


def _without_false_headers(tables: list[Table], titles: Rows) -> list[Table]:
    """Drop tables without records, as a title like "Date ... From ... To" passes for a header."""
    kept = [table for table in tables if table is tables[-1] or _has_records(table)]
    for table in tables:
        if table not in kept:
            (kept[0].skipped if not table.header.missing else titles).update(table.rows)
    return kept


def _has_records(table: Table) -> bool:
    fewest = min(table.header.required_found, _TO_INTERRUPT)
    return any(len(_filled(table, cells)) >= fewest for cells in table.rows.values())


def _filled(table: Table, cells: list[Cell]) -> dict[str, Cell]:
    record = table.header.record(cells)
    return {name: cell for name, cell in record.items() if not is_blank(cell)}


def _separate_records(table: Table, titles: Rows, is_first: bool) -> None:
    """Keep a table's records in its `rows`, and move totals and captions to its `skipped`."""
    header = table.header
    # Sorting a sheet can leave its header among the records.
    above = {
        number: cells
        for number, cells in titles.items()
        if is_first and _has_number(table, cells) and not header.lacking(_filled(table, cells))
    }
    title_texts = {_texts(cells) for cells in titles.values()}
    body, table.rows = table.rows, above
    doubtful = _rows_with_gaps(table.header, body)
    for number, cells in body.items():
        if number not in doubtful or not header.lacking(_filled(table, cells)):
            table.rows[number] = cells
        elif _texts(cells) not in title_texts:  # which come again after a page break
            is_record = _is_faulty_record(table, number, cells)
            (table.rows if is_record else table.skipped)[number] = cells


def _rows_with_gaps(header: Header, rows: Rows) -> set[int]:
    """Return the rows with a required cell empty. Each distinct cell is looked at once."""
    numbers: set[int] = set()
    for column in header.schema.required:
        cells = header.column(rows.values(), column)
        if blanks := set(filter(is_blank, set(cells))):
            numbers.update(compress(rows, map(blanks.__contains__, cells)))
    return numbers


def _texts(cells: list[Cell]) -> tuple[str, ...]:
    return tuple(folded(cell) for cell in cells if not is_blank(cell))


def _is_faulty_record(table: Table, number: int, cells: list[Cell]) -> bool:
    """Return whether a row that lacks a required cell was meant as a record all the same."""
    schema, texts, filled = table.header.schema, _texts(cells), _filled(table, cells)
    missing = len(table.header.lacking(filled))
    if any(_TOTAL.match(phrase(each)) for each in texts) and (
        missing > 1 or schema is not REQUESTS
    ):
        return False
    if any(_PAGE.match(phrase(each)) and _DIGIT.search(each) for each in texts):
        return False
    # To cancel one date of a repeat, or another table's trip, takes an id, a date and a status.
    if filled.keys() >= {"id", "date"} and says_row_cancelled(filled):
        return True
    if len(texts) == 1:
        # A whole record in one cell was typed with another separator.
        unsplit = max(map(texts[0].count, SEPARATORS)) >= len(schema.required) - 1
        return unsplit or (schema is not REQUESTS and number - 1 in table.rows)
    return schema is not REQUESTS or any(
        _shows_a_trip(*each) for each in filled.items() if each[0] not in table.header.assumed
    )


def _shows_a_trip(column: str, cell: Cell) -> bool:
    """Return whether a filled cell was typed for a trip, rather than filled in beforehand.

    Ids, dates, statuses and lookups often run down the sheet past the last request.
    """
    if column == "date":
        return not _DIGIT.search(parse_text(cell))
    if column in REQUESTS.required:
        return True
    is_empty = isinstance(cell, ErrorValue) or is_null(cell)
    if column in _TICK_BOXES and says_no(cell):
        return False
    return not is_empty and column not in (*_PREFILLED, *_REMARKS)
