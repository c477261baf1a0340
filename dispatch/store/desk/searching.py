"""Finds requests and places by their words, whatever the case and the accents."""

import re
from collections.abc import Iterator, Mapping, Sequence

import sqlalchemy as sa
from sqlmodel import Session

from dispatch.io.cells.text import folded
from dispatch.store.rows import Values
from dispatch.store.tables import StoredPlace, StoredRequest

SEARCHED = (
    *("id", "names", "requester", "phone", "origin", "destination"),
    *("purpose", "department", "notes"),
)

_PLACE_TEXTS = ("name", "aliases", "address")
_MOST_WORDS, _LONGEST_WORD = 8, 60
_NEVER_ACCENTED = re.compile(r"[^bfhjkmpqvwx0-9]")
_ROWS_AT_ONCE = 200


def has_words(row: Mapping[str, object], text: str, columns: Sequence[str] = SEARCHED) -> bool:
    """Return whether each word of a text is somewhere in these columns of a row."""
    content = folded(" ".join(str(row[each] or "") for each in columns))
    return all(word in content for word in _words(text))


def find_places(session: Session, text: str) -> list[Values]:
    """Return the places whose names or address have each word of a text."""
    rows = (row._asdict() for row in session.connection().execute(StoredPlace.table().select()))
    return [row for row in rows if not text or has_words(row, text, _PLACE_TEXTS)]


def requests_with_words(
    session: Session,
    text: str,
    *conditions: sa.ColumnElement[bool],
    columns: Sequence[str] = SEARCHED,
) -> Iterator[Values]:
    """Yield the requests for which `has_words` holds, the latest date first."""
    table = StoredRequest.table()
    # No database ignores accents by itself, so SQL only narrows the rows down.
    patterns = (f"%{_NEVER_ACCENTED.sub('_', word)}%" for word in _words(text))
    likely = [sa.or_(*(table.c[each].ilike(pattern) for each in columns)) for pattern in patterns]
    light = table.select().with_only_columns(table.c.number, *table.c[tuple(columns)])
    query = light.where(*conditions, *likely).order_by(table.c.date.desc())
    is_match: dict[tuple[object, ...], bool] = {}  # the same riders come again and again
    numbers = []
    for number, *cells in session.connection().execute(query).all():
        if (key := tuple(cells)) not in is_match:
            is_match[key] = has_words(dict(zip(columns, cells, strict=True)), text, columns)
        if is_match[key]:
            numbers.append(number)
        if len(numbers) == _ROWS_AT_ONCE:
            yield from _whole_rows(session, numbers)
            numbers = []
    yield from _whole_rows(session, numbers)


def _whole_rows(session: Session, numbers: list[int]) -> list[Values]:
    table = StoredRequest.table()
    query = table.select().where(table.c.number.in_(numbers))
    rows = session.connection().execute(query.order_by(table.c.date.desc(), table.c.number.desc()))
    return [row._asdict() for row in rows]


def _words(text: str) -> list[str]:
    return [word[:_LONGEST_WORD] for word in folded(text).split()[:_MOST_WORDS]]
