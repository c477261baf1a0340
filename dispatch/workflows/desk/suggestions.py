"""Completes the names of places and riders as they are typed."""

import re
from collections.abc import Iterable
from itertools import combinations, islice

from sqlmodel import Session, func, select

from dispatch.io.cells.text import folded
from dispatch.model.user import User
from dispatch.people import names_in, share_a_name
from dispatch.store.desk.searching import find_places, requests_with_words
from dispatch.store.rows import Values
from dispatch.store.tables import StoredRequest, StoredVehicle
from dispatch.travel.addresses.parsing import names_a_street
from dispatch.workflows.context import Context, workflow

_MOST = 8
_MOST_ROWS = 400  # of the latest requests, in which different riders are looked for
_HOME = re.compile(r"\b(home|house|residence|flat|apt|casa|residencia|domicilio|apto)\b")


@workflow
def suggest_places(context: Context, text: str, staff: User | None = None) -> list[Values]:
    """Return the stored places with these words, the likeliest first.

    A member of `staff` is not offered what may be somebody else's home.
    """
    start = folded(text)
    with context.store().reading() as session:
        found = find_places(session, text)
        found.sort(key=lambda row: (not folded(row["name"]).startswith(start), len(row["name"])))
        if staff:
            found = _open_to(session, staff, found[: 5 * _MOST])
    return found[:_MOST]


@workflow
def suggest_people(context: Context, column: str, text: str) -> list[Values]:
    """Return the latest request of each rider or requester with these words.

    A requester who names no riders is taken for the rider.
    """
    table, start = StoredRequest.table(), folded(text)
    with context.store().reading() as session:
        rows = list(islice(requests_with_words(session, text, columns=[column]), _MOST_ROWS))
        if column == "names" and len(rows) < _MOST_ROWS:
            unnamed = func.coalesce(table.c.names, "") == ""
            found = requests_with_words(session, text, unnamed, columns=["requester"])
            rows += (row | {"names": row["requester"]} for row in islice(found, _MOST_ROWS))
    latest = {folded(row[column]): row for row in reversed(rows) if row[column]}
    names = sorted(latest, key=lambda name: (not name.startswith(start), name))
    return [latest[name] for name in names[:_MOST]]


def _open_to(session: Session, staff: User, places: Iterable[Values]) -> list[Values]:
    """Return the bases, the user's own places, and those that are unlikely to be anybody's home."""
    by_name, table = {row["name"]: row for row in places}, StoredRequest.table().c
    who = func.coalesce(func.nullif(table.names, ""), table.requester, "")
    people: dict[str, set[str]] = {name: set() for name in by_name}
    own, doorsteps = set(session.exec(select(StoredVehicle.base))), set()
    for end in (table.origin, table.destination, table.return_to):
        query = select(end, who, table.owner, table.return_at.is_(None)).where(end.in_(by_name))
        for name, person, owner, is_one_way in session.exec(query.distinct()):
            people[name].add(person)
            if owner == staff.number:
                own.add(name)
            if is_one_way or end is not table.destination:
                doorsteps.add(name)

    def is_public(name: str, place: Values) -> bool:
        if place["precision"] and not place["address"] and not place["aliases"]:
            return False  # somebody has typed it
        looks_private = name in doorsteps or _HOME.search(folded(name)) or names_a_street(name)
        return _is_shared(people[name]) or not looks_private

    shown = (row for name, row in by_name.items() if name in own or is_public(name, row))
    return [row | {"address": ""} for row in shown]


def _is_shared(people: set[str]) -> bool:
    """Return whether the trips of a place name nobody, or people who have no name in common."""
    names = [names_in(each) for each in sorted(people)[:_MOST_ROWS]]
    return not all(names) or any(not share_a_name(*pair) for pair in combinations(names, 2))
