"""Adds, lists and removes vehicles. Places are listed in the same way."""

from dispatch.columns import VEHICLES, Schema
from dispatch.io.cells.text import parse_text
from dispatch.io.records.fields import Record
from dispatch.store import editing
from dispatch.store.reading import stored_table
from dispatch.store.tables import StoredVehicle
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.records.date_words import with_dates
from dispatch.workflows.records.results import Edit, Listing
from dispatch.workflows.records.typed_places import writing_with_places


@workflow
def put_vehicle(
    context: Context, cells: Record, *, update: bool, add: bool = True, if_edit: int | None = None
) -> Edit[StoredVehicle]:
    """Add a vehicle or, with `update`, change the cells that are given.

    Without `add` it must exist. Its dates may be today or tomorrow. With `if_edit`, the change
    is refused unless that is still its edit number.
    """
    record, locale = with_dates(context, cells, VEHICLES.by_kind["date"]), context.settings.locale
    with writing_with_places(context, context.store(create=add), VEHICLES, record) as session:
        row = editing.put_vehicle(session, record, locale, add=add, update=update, if_edit=if_edit)
        return Edit(row)


@workflow
def remove_vehicle(context: Context, id: str, *, if_edit: int | None = None) -> None:
    """Remove a vehicle and its outages, unless a coming request is pinned to it."""
    with context.store().writing(context.author, context.front) as session:
        editing.remove_vehicle(session, id, context.settings.today, if_edit)


@workflow
def list_table(context: Context, schema: Schema) -> Listing:
    """Return all the stored vehicles, or all the places."""
    with context.store_for_listing().reading() as session:
        table = stored_table(session, schema)
    columns = {each.name: each for each in schema.in_store}
    rows = [list(map(parse_text, cells)) for cells in table.rows.values()]
    return Listing([columns[name] for name in table.header.columns], rows)
