"""Tells a column of journeys from one of ids or of descriptions that has the same heading."""

from collections.abc import Iterator
from itertools import pairwise

from dispatch.io.cells.dates import possible_dates
from dispatch.io.cells.parties import says_kind_of_trip
from dispatch.io.cells.repeats import says_repeat
from dispatch.io.cells.request_status import says_row_cancelled
from dispatch.io.cells.text import Cell, can_parse, folded
from dispatch.io.cells.yes_no import is_null
from dispatch.io.files.sheet import cell_at
from dispatch.io.headings.table import Row, Table
from dispatch.io.headings.vocabulary import HeadingMatch


def holds_journeys(table: Table, index: int, match: HeadingMatch) -> bool:
    """Return whether the cells at `index`, which are not all empty, name journeys.

    Journey may as well hold "single" and "return". Itinerary may describe a route, so it counts
    only if rows that share a value mostly go on from where the one before ends.
    """
    values = {cell_at(cells, index) for cells in table.rows.values()}
    if all(is_null(cell) or says_kind_of_trip(cell) for cell in values):
        return False
    if match.strong:
        return True
    chains = [_is_a_chain(rows) for rows in _shared_values(table, index)]
    return 2 * sum(chains) >= max(len(chains), 1)


def has_shared_values(table: Table, index: int) -> bool:
    """Return whether two trips of one date have the same value at `index`, as ids may not."""
    return any(_shared_values(table, index))


def _shared_values(table: Table, index: int) -> Iterator[list[Row]]:
    """Yield each set of rows with one value and one date. A bad date may be any."""
    by_value: dict[tuple[str, bool], dict[Cell, list[Row]]] = {}
    date: Cell = None
    for number, cells in table.rows.items():
        row, value = Row(table, number), cell_at(cells, index)
        date = row.cell("date") or date  # which may be written once for its rows
        if not is_null(value) and not says_row_cancelled(row.record):
            key = folded(value), says_repeat(row.cell("repeat"))  # a row may change a series' date
            by_value.setdefault(key, {}).setdefault(date, []).append(row)
    for by_date in by_value.values():
        groups = list(by_date.values())
        if len(groups) > 1 and not all(can_parse(possible_dates, each) for each in by_date):
            groups = [[row for rows in groups for row in rows]]
        yield from (rows for rows in groups if len(rows) > 1)


def _is_a_chain(rows: list[Row]) -> bool:
    ends = ((one.cell("destination"), other.cell("origin")) for one, other in pairwise(rows))
    return all(folded(end) == folded(start) for end, start in ends)
