"""The steps that settle a table's columns once its rows are known."""

from dispatch.columns import IGNORE, REQUESTS, column_of
from dispatch.io.cells.features import with_meanings
from dispatch.io.files.sheet import cell_at
from dispatch.io.headings.converted import Converted
from dispatch.io.headings.doubts import Answer, Doubt
from dispatch.io.headings.matching import time_columns
from dispatch.io.headings.matching.address_columns import (
    match_address_parts,
    match_parts_of_a_place,
)
from dispatch.io.headings.matching.ambiguous_columns import match_ambiguous_columns
from dispatch.io.headings.matching.best_headings import Clash, match_headings
from dispatch.io.headings.matching.id_columns import settle_id
from dispatch.io.headings.matching.lacking_columns import guess_columns
from dispatch.io.headings.options import status_key
from dispatch.io.headings.table import Table
from dispatch.text.message import Message
from dispatch.text.wording import quoted


def match_main_columns(table: Table) -> None:
    """Match the columns by which a record is told from a title or a total."""
    header = table.header
    matched, clashes = match_headings(header.headings, header.schema, table.vocabulary, table.rows)
    table.doubts += [_doubt_clash(table, each) for each in clashes]
    if header.schema is REQUESTS:
        table.header = matched
        match_address_parts(table)
        time_columns.drop_logged_arrivals(table)
        time_columns.match_appointment_time(table)
        time_columns.match_dated_return(table)
        time_columns.match_dated_times(table)
        guess_columns(table)
        time_columns.match_dated_times(table)
    elif header.by_address:
        match_parts_of_a_place(table)


def match_other_columns(table: Table) -> None:
    """Match the columns that only records can confirm."""
    time_columns.merge_am_pm(table)
    time_columns.match_return_to_ranges(table)
    if table.header.schema is REQUESTS:
        settle_id(table)
    match_ambiguous_columns(table)
    if table.header.schema is REQUESTS:
        _apply_named_statuses(table)
        _apply_named_mobility(table)
    table.set_columns(dict(sorted(table.header.columns.items(), key=_in_order)))


def _in_order(item: tuple[str, int]) -> tuple[bool, int]:
    """As they stand, but for a column's further keys, which stay in order of preference."""
    key, index = item
    return (True, 0) if key[-1].isdigit() else (False, index)


def _apply_named_statuses(table: Table) -> None:
    """Replace each status that the settings name with what it means."""
    meanings = {status_key(text): meaning for text, meaning in table.options.statuses.items()}
    for key in table.header.keys.get("status", ()) if meanings else ():
        index = table.header.columns[key]
        for cells in table.rows.values():
            if meaning := meanings.get(status_key(cell := cell_at(cells, index))):
                cells[index] = Converted(meaning, cell)


def _apply_named_mobility(table: Table) -> None:
    """Put its meaning in place of each mobility word that the settings name."""
    meanings = {status_key(text): meaning for text, meaning in table.options.mobility.items()}
    keys = (*table.header.keys.get("mobility", ()), *table.header.keys.get("needs", ()))
    for index in (table.header.columns[key] for key in keys if meanings and ":" not in key):
        table.convert(index, lambda cell: with_meanings(cell, meanings))


def _doubt_clash(table: Table, clash: Clash) -> Doubt:
    one, other = table.header.headings[clash.taken], table.header.headings[clash.other]
    column = column_of(clash.column)
    values = {
        "sheet": table.sheet.label,
        "one": quoted(one),
        "other": quoted(other),
        "column": column,
    }
    if one.casefold() == other.casefold():
        return Doubt(
            Message("{sheet} has two columns called {one}; rename one.", values), stops=True
        )
    problem = Message("{sheet} has both {one} and {other}, and either may be {column}.", values)
    # To name one of two headings helps only if the settings do not name both already.
    is_named = column != clash.column or table.vocabulary.names(one, column)
    pair = ((other, IGNORE), (one, IGNORE)) if is_named else ((one, column), (other, column))
    return Doubt(problem, tuple(Answer("columns", *each) for each in pair), stops=True)
