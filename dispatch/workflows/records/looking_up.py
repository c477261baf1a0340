"""Reads the stored vehicles, outages and places for a front that shows and edits them."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from sqlmodel import select

from dispatch.errors import NotFoundError
from dispatch.io.cells.text import folded
from dispatch.io.records.fleet.turns import all_turns
from dispatch.people import driver_key
from dispatch.store.desk.searching import find_places
from dispatch.store.editing import place_called
from dispatch.store.plans import list_plans
from dispatch.store.reading import stored_fleet, stored_places
from dispatch.store.rows import Values
from dispatch.store.tables import StoredOutage, StoredPlace, StoredVehicle
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow

# The rows are named here for the fronts, which do not import the store.
VehicleRow = StoredVehicle
OutageRow = StoredOutage
PlaceRow = StoredPlace


class FleetNames(NamedTuple):
    """Whom an outage can be of."""

    vehicles: Sequence[StoredVehicle]
    drivers: Sequence[str]


@workflow
def all_vehicles(context: Context) -> Sequence[StoredVehicle]:
    """Return the fleet, in the order in which it was added."""
    with context.store().reading() as session:
        return session.exec(select(StoredVehicle).order_by("number")).all()


@workflow
def fleet_names(context: Context) -> FleetNames:
    """Return the vehicles, and the drivers of all their turns."""
    with context.store().reading() as session:
        fleet = stored_fleet(session, stored_places(session))
    drivers = {driver_key(t.driver): t.driver for each in fleet for t in all_turns(each)}
    named = sorted((name for key, name in drivers.items() if key), key=folded)
    return FleetNames(all_vehicles(context), named)


@workflow
def one_vehicle(context: Context, id: str) -> StoredVehicle:
    """Return the vehicle with an id."""
    if found := next((each for each in all_vehicles(context) if each.id == id), None):
        return found
    raise _gone()


@workflow
def one_outage(context: Context, number: int) -> StoredOutage:
    """Return the outage with a number."""
    with context.store().reading() as session:
        if found := session.get(StoredOutage, number):
            return found
    raise _gone()


@workflow
def one_place(context: Context, name: str) -> StoredPlace:
    """Return the place with a name."""
    with context.store().reading() as session:
        if found := place_called(session, name):
            return found
    raise _gone()


@workflow
def places_with_words(context: Context, text: str = "") -> list[Values]:
    """Return the places whose names or address have these words, by name."""
    with context.store().reading() as session:
        return sorted(find_places(session, text), key=lambda row: folded(row["name"]))


@workflow
def dates_with_plans(context: Context) -> list[datetime.date]:
    """Return the dates from today on that have a plan."""
    with context.store().reading() as session:
        plans = list_plans(session, context.settings.today, datetime.date.max)
        return sorted({plan.date for plan in plans})


def _gone() -> NotFoundError:
    return NotFoundError(tr("This is not on the list. Somebody may have removed it."))
