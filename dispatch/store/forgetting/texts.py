"""Removes personal data from the store's logs and messages."""

import datetime
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from dispatch.identity.personal.erasure import Erasure
from dispatch.identity.personal.mentions import QUOTATION
from dispatch.identity.personal.survey import Survey, as_date
from dispatch.store.rows import Values
from dispatch.store.tables import METADATA
from dispatch.text.message import tr

# The columns of free text, or of messages as JSON, outside the records and the plans.
TEXT_COLUMNS = {
    "runs": ("log",),
    "rejected_rows": ("message", "message_code", "journey"),
    "sources": ("notes",),
    "closings": ("reason",),
    "trip_results": ("department",),
    "submissions": ("reply",),
}


def survey_texts(connection: sa.Connection, survey: Survey) -> None:
    """Add every line of those columns."""
    for name, columns in TEXT_COLUMNS.items():
        for row in connection.execute(sa.select(*METADATA.tables[name].c[columns])):
            survey.texts.update(line for text in _texts(list(row)) for line in text.split("\n"))


def erase_texts(connection: sa.Connection, erasure: Erasure) -> set[str]:
    """Edit those columns. Return the quotations from spreadsheets that have gone from them."""
    gone: set[str] = set()
    for name, columns in TEXT_COLUMNS.items():
        table = METADATA.tables[name]
        for row in connection.execute(table.select()).mappings().all():
            old = {column: row[column] for column in columns}
            if (new := _erased_row(erasure, name, dict(row), old)) != old:
                found = (key == row[key.name] for key in table.primary_key)
                connection.execute(table.update().where(*found), new)
                gone |= _quotations(old) - _quotations(new) if name != "runs" else set()
    return gone


def _erased_row(erasure: Erasure, table: str, row: Values, old: Values) -> Values:
    if table == "runs" and erasure.is_old(row["date"] or row["started_at"].date()):
        return {"log": tr("The log has been forgotten.") if row["log"] else ""}
    if table == "closings":
        return {"reason": "" if erasure.is_old(row["date"]) else erasure.remark(row["reason"])}
    new = {column: _erased(erasure, value, row.get("date")) for column, value in old.items()}
    if old.get("journey"):  # which must still be that of the journey's other requests
        new["journey"] = erasure.label(old["journey"], row["date"])
    return new


def _erased(erasure: Erasure, value: Any, date: datetime.date | None) -> Any:
    if isinstance(value, list):
        return [_erased(erasure, each, date) for each in value]
    if isinstance(value, dict) and "is_event" in value:  # a note of a source, with its own date
        return value | {"message": _erased(erasure, value["message"], as_date(value["date"]))}
    return erasure.message(value, date)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts([each for key, each in value.items() if key not in ("code", "plural")])
    elif isinstance(value, list):
        for each in value:
            yield from _texts(each)


def _quotations(row: Values) -> set[str]:
    return {each[1:-1] for text in _texts(row) for each in QUOTATION.findall(text)}
