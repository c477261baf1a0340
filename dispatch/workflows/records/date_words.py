"""Lets the dates in a command's cells be given as today or tomorrow."""

import re
from collections.abc import Collection

from dispatch.io.records.fields import Record
from dispatch.workflows.context import Context
from dispatch.workflows.dates import DAYS_AHEAD, parse_date

_DATE_WORD = re.compile("|".join(DAYS_AHEAD), re.IGNORECASE)


def with_dates(context: Context, cells: Record, columns: Collection[str]) -> Record:
    """Return the cells, with each word for a date in these columns replaced by that date."""
    return {
        column: _DATE_WORD.sub(lambda word: str(parse_date(context, word[0])), cell)
        if column in columns and isinstance(cell, str)
        else cell
        for column, cell in cells.items()
    }
