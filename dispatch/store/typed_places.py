"""Keeps the typed addresses that were looked up as rows of `places`, to be corrected there."""

from collections.abc import Iterable

from sqlmodel import Session, col, select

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


def corrections(session: Session, places: Iterable[Place]) -> dict[int, Values]:
    """Return the new points of these places by their rows' numbers, but for given coordinates."""
    edits = {
        each.name: {name: getattr(each, name) for name in ("latitude", "longitude", "precision")}
        for each in places
    }
    query = select(StoredPlace.number, StoredPlace.name).where(col(StoredPlace.precision) > "")
    rows = session.exec(query) if edits else ()
    return {number: edits[name] for number, name in rows if name in edits}
