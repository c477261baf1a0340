"""Keeps the typed addresses that were looked up as rows of `places`, to be corrected there."""

from collections.abc import Iterable

from sqlmodel import Session, select

from dispatch.io.cells.text import folded
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.typed import is_typed
from dispatch.model import Place
from dispatch.store.rows import Values, place_values
from dispatch.store.tables import StoredPlace


def new_typed_places(session: Session, places: Iterable[Place]) -> list[Values]:
    """Return a row for each of the places that is a typed one, and that the store lacks."""
    if not (typed := {folded(each.name): each for each in places if is_typed(each)}):
        return []
    stored = set(map(folded, session.exec(select(StoredPlace.name))))
    return [place_values(place, Places()) for key, place in typed.items() if key not in stored]


def add_typed_places(session: Session, places: Iterable[Place]) -> None:
    """Store the `new_typed_places`."""
    session.add_all(StoredPlace(**row) for row in new_typed_places(session, places))
    session.flush()
