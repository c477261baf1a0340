"""Looks up the addresses in a command's flags, before the transaction that stores its record."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlmodel import Session

from dispatch.columns import Schema
from dispatch.io.cells.open_returns import says_as_outbound
from dispatch.io.records.fields import Record, naming_flags, parse_fields
from dispatch.model import Place
from dispatch.store.connection import Store
from dispatch.store.reading import stored_places
from dispatch.store.typed_places import add_typed_places
from dispatch.workflows.context import Context
from dispatch.workflows.maps import open_geocoder


@contextmanager
def writing_with_places(
    context: Context, store: Store, schema: Schema, cells: Record
) -> Iterator[Session]:
    """Give a transaction to write in, with the places that the cells' addresses were found at.

    A lookup may have to build a map or wait for a server, and must keep no writer waiting.
    """
    places = _places_in(context, store, schema, cells)
    with store.writing(context.author, context.front) as session:
        add_typed_places(session, places)
        yield session


def _places_in(context: Context, store: Store, schema: Schema, cells: Record) -> list[Place]:
    """Return the places that the cells name, or raise with the flag of one that is not found."""
    columns = [each for each in schema.by_kind["place"] if not says_as_outbound(cells.get(each))]
    if not any(map(cells.get, columns)) or not (geocoder := open_geocoder(context)):
        return []
    with store.reading() as session:
        places = stored_places(session, geocoder)
    with naming_flags():
        return list(parse_fields(cells, dict.fromkeys(columns, places.find), ()).values())
