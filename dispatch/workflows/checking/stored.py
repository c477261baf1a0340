"""The places and vehicles of the office's store, which the input may name without listing them."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from dispatch.errors import StoreError
from dispatch.io.records.places.known import Places
from dispatch.model import Vehicle
from dispatch.workflows.context import Context

if TYPE_CHECKING:
    from dispatch.store.connection import Store


class StoredNames(NamedTuple):
    """What the `store` knows: its places, each plate by id, and its usable vehicles."""

    store: str
    places: Places
    plates: dict[str, str]
    fleet: list[Vehicle]


def stored_names(context: Context) -> StoredNames | None:
    """Return them, if the office plans from a store that has any. It is not made or upgraded."""
    settings = context.settings
    has_default = "input" in context.overridden and (context.folder / settings.store).exists()
    if not settings.db and not has_default:
        return None
    # SQLAlchemy is slow to load.
    from dispatch.store.address import parse_address
    from dispatch.store.connection import Store
    from dispatch.store.copying import copy_to_file

    store = Store(address := parse_address(settings.store, context.folder))
    if address.file and not address.file.exists():
        return None
    try:
        return _read(store, address.label)
    except StoreError:  # its schema may be an earlier release's
        if not address.file:
            raise
    with tempfile.TemporaryDirectory() as folder:
        return _read(copy_to_file(store, Path(folder, "upgraded.db")), address.label)


def _read(store: "Store", label: str) -> StoredNames | None:
    from sqlalchemy import inspect

    from dispatch.store.reading import stored_fleet, stored_places, stored_plates

    with store.reading() as session:
        if not inspect(session.connection()).has_table("places"):
            return None
        places, plates = stored_places(session), stored_plates(session)
        fleet = stored_fleet(session, places)
    return (
        StoredNames(label, places, plates, fleet)
        if places.listed or places.looked_up or plates
        else None
    )
