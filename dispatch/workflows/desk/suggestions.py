"""Completes the names of places and riders as they are typed."""

from collections.abc import Iterable
from itertools import islice

from sqlmodel import Session, col, func, select

from dispatch.io.cells.text import folded
from dispatch.model.user import User
from dispatch.store.desk.searching import has_words, requests_with_words
from dispatch.store.rows import Values
from dispatch.store.tables import StoredPlace, StoredRequest, StoredVehicle
from dispatch.workflows.context import Context, workflow

_MOST = 8
_MOST_ROWS = 400  # of the latest requests, in which different riders are looked for
_PLACE_TEXTS = ("name", "aliases", "address")


@workflow
def suggest_places(context: Context, text: str, staff: User | None = None) -> list[Values]:
    """Return the stored places with these words, the likeliest first.

    A member of `staff` is not offered what may be somebody else's home.
    """
    table, start = StoredPlace.table(), folded(text)
    with context.store().reading() as session:
        rows = (row._asdict() for row in session.connection().execute(table.select()))
        found = [row for row in rows if has_words(row, text, _PLACE_TEXTS)]
        found.sort(key=lambda row: (not folded(row["name"]).startswith(start), len(row["name"])))
        if staff:
            found = _open_to(session, staff, found[: 5 * _MOST])
    return found[:_MOST]


@workflow
def suggest_people(context: Context, column: str, text: str) -> list[Values]:
    """Return the latest request of each rider or requester with these words."""
    with context.store().reading() as session:
        rows = islice(requests_with_words(session, text, columns=[column]), _MOST_ROWS)
        latest = {folded(row[column]): row for row in reversed(list(rows)) if row[column]}
    start = folded(text)
    names = sorted(latest, key=lambda name: (not name.startswith(start), name))
    return [latest[name] for name in names[:_MOST]]


def _open_to(session: Session, staff: User, places: Iterable[Values]) -> list[Values]:
    """Return those that the user has been to, the bases, and listed places of nobody's own."""
    by_name = {row["name"]: row for row in places}
    who = func.coalesce(func.nullif(StoredRequest.names, ""), StoredRequest.requester, "")
    people: dict[str, set[str]] = {name: set() for name in by_name}
    own = set(session.exec(select(StoredVehicle.base)))
    for end in map(col, (StoredRequest.origin, StoredRequest.destination, StoredRequest.return_to)):
        query = select(end, who, StoredRequest.owner).where(end.in_(by_name)).distinct()
        for name, person, owner in session.exec(query):
            people[str(name)].add(folded(person))
            own |= {str(name)} if owner == staff.number else set()
    return [
        row
        for name, row in by_name.items()
        if name in own
        or not (_is_typed(row) or (len(people[name]) == 1 and "" not in people[name]))
    ]


def _is_typed(place: Values) -> bool:
    return bool(place["precision"] and not place["address"] and not place["aliases"])
