"""Adds, lists and removes vehicles and places."""

from dispatch.columns import VEHICLES, Schema
from dispatch.io.cells.text import parse_text
from dispatch.io.records.fields import Record, naming_flags
from dispatch.io.records.places.rows import to_place
from dispatch.store import editing
from dispatch.store.reading import stored_places, stored_table
from dispatch.store.tables import StoredPlace, StoredVehicle
from dispatch.store.typed_places import add_typed_places
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.maps import open_geocoder
from dispatch.workflows.records.date_words import with_dates
from dispatch.workflows.records.results import Edit, Listing
from dispatch.workflows.records.typed_places import places_in


@workflow
def put_vehicle(
    context: Context, cells: Record, *, update: bool, add: bool = True
) -> Edit[StoredVehicle]:
    """Add a vehicle or, with `update`, change the cells that are given.

    Without `add` it must exist. Its dates may be today or tomorrow.
    """
    record, locale = with_dates(context, cells, VEHICLES.by_kind["date"]), context.settings.locale
    places = places_in(context, store := context.store(create=add), VEHICLES, record)
    with store.writing(context.author) as session:
        add_typed_places(session, places)
        return Edit(editing.put_vehicle(session, record, locale, add=add, update=update))


@workflow
def remove_vehicle(context: Context, id: str) -> None:
    """Remove a vehicle and its outages, unless a coming request is pinned to it."""
    with context.store().writing(context.author) as session:
        editing.remove_vehicle(session, id, context.settings.today)


@workflow
def put_place(context: Context, cells: Record, *, update: bool) -> Edit[StoredPlace]:
    """Add a place or, with `update`, change the cells that are given."""
    store, geocoder = context.store(create=True), open_geocoder(context)
    if geocoder:  # which remembers the result, and so keeps no writer waiting
        with store.reading() as session:
            record = editing.place_cells(session, cells, update=update)
            geocoder.expect_around(stored_places(session).given)
        with naming_flags():
            to_place(record, geocoder=geocoder)
    with store.writing(context.author) as session:
        place, warnings = editing.put_place(session, cells, geocoder, update=update)
    return Edit(place, warnings=warnings)


@workflow
def remove_place(context: Context, name: str) -> None:
    """Remove a place, unless a vehicle or a coming request needs it."""
    with context.store().writing(context.author) as session:
        editing.remove_place(session, name, context.settings.today)


@workflow
def list_table(context: Context, schema: Schema) -> Listing:
    """Return all the stored vehicles, or all the places."""
    with context.store_for_listing().reading() as session:
        table = stored_table(session, schema)
    columns = {each.name: each for each in schema.in_store}
    rows = [list(map(parse_text, cells)) for cells in table.rows.values()]
    return Listing([columns[name] for name in table.header.columns], rows)
