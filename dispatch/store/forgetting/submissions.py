"""Finds and removes personal data in what staff have asked for at the desk."""

from collections.abc import Iterator, Mapping
from typing import Any

import sqlalchemy as sa

from dispatch.identity.personal.erasure import Erasure
from dispatch.identity.personal.survey import Cells, Survey
from dispatch.store.tables import StoredRequest, StoredSubmission

_TABLE = StoredSubmission.table()


def survey_submissions(connection: sa.Connection, survey: Survey) -> None:
    """Add each request that was asked for, as it would be."""
    for _, cells in _as_requests(connection):
        survey.add_request(cells)


def erase_submissions(connection: sa.Connection, erasure: Erasure) -> None:
    """Withdraw and empty those that name what is forgotten. Call it before requests are edited."""
    for number, cells in list(_as_requests(connection)):
        if erasure.request_row(cells):
            emptied = _TABLE.update().values(state="withdrawn", cells={}, reply="")
            connection.execute(emptied.filter_by(number=number))


def _as_requests(connection: sa.Connection) -> Iterator[tuple[int, Cells]]:
    """Yield each one's number and cells. Those of a change are laid over its request's."""
    query = _TABLE.select().where(_TABLE.c.state.in_(("waiting", "declined")))
    for row in connection.execute(query.where(_TABLE.c.kind.in_(("request", "change")))).all():
        of_change = StoredRequest.table().select().filter_by(id=row.request, date=row.date)
        stored: Mapping[Any, Any] = connection.execute(of_change).mappings().first() or {}
        own = {"id": row.request, "date": row.date, "return_at": row.cells.get("return") or None}
        yield row.number, {**stored, **row.cells, **own}
