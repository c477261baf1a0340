"""Adds, corrects and removes places."""

from collections.abc import Iterator
from dataclasses import replace

from dispatch.io.cells.text import CellError, folded
from dispatch.io.records.fields import Record, naming_flags
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.locator import AddressLocator
from dispatch.io.records.places.outliers import warn_of_outliers
from dispatch.io.records.places.rows import to_place
from dispatch.model import Place
from dispatch.store import editing
from dispatch.store.reading import stored_places
from dispatch.store.tables import StoredPlace
from dispatch.text.message import Message
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.maps import open_geocoder
from dispatch.workflows.records.results import Edit


@workflow
def put_place(
    context: Context, cells: Record, *, update: bool, if_edit: int | None = None
) -> Edit[StoredPlace]:
    """Add a place or, with `update`, change the cells that are given.

    The other spellings of its address follow it. Lookups are made between two transactions, and
    all is done again if somebody else changes the place meanwhile. With `if_edit`, the change is
    refused unless that is still its edit number.
    """
    store, geocoder = context.store(create=True), open_geocoder(context)
    while True:
        with store.reading() as session:
            record = editing.place_cells(session, cells, update=update, if_edit=if_edit)
            stored = stored_places(session, geocoder)
        others = [each for each in stored.given if folded(each.name) != folded(cells["name"])]
        with naming_flags():
            place = to_place(record, AddressLocator(geocoder, Places(), others))
        if place.precision and place.address == place.name:
            place = replace(place, address="")
        corrected = stored.corrected_by([place])
        warnings = [
            *warn_of_outliers([place], stored.listed),
            *_doubt_address(place, cells, stored),
        ]
        with store.writing(context.author, context.front) as session:
            if editing.place_cells(session, cells, update=update, if_edit=if_edit) == record:
                return Edit(editing.put_place(session, place, corrected), warnings=warnings)


@workflow
def remove_place(context: Context, name: str, *, if_edit: int | None = None) -> None:
    """Remove a place, unless a vehicle or a coming request needs it."""
    with context.store().writing(context.author, context.front) as session:
        editing.remove_place(session, name, context.settings.today, if_edit)


def _doubt_address(place: Place, cells: Record, stored: Places) -> Iterator[str]:
    """Yield a warning if a place gets an address that is not at its given coordinates."""
    if cells.get("address") and cells.get("latitude") is None and not place.precision:
        try:
            AddressLocator(stored.typed.geocoder, stored).locate(place.name, place.address)
        except CellError as error:
            yield Message("It keeps its coordinates. {cause}", {"cause": error.message})
