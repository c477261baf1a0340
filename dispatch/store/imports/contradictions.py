"""Finds where a sheet's new cells and the store's own edits would make a record unreadable."""

from dispatch.columns import HOURS_COLUMNS, OUTAGES, VEHICLES, Schema
from dispatch.io.headings.formats import Formats
from dispatch.io.records.fields import RecordError
from dispatch.io.records.fleet.outages import to_outage_period
from dispatch.io.records.fleet.vehicles import PLACES_FOR, to_vehicle
from dispatch.io.records.places.known import Places
from dispatch.store.rows import Values

_ANY_VEHICLE: Values = {"id": "any", "seats": 1, "base": "any"}
# The stored columns that can contradict one another.
_OF_VEHICLES = (
    set(HOURS_COLUMNS),
    {*PLACES_FOR, "seats_per_wheelchair", "seats", "features"},
    set(VEHICLES.by_kind["date"]),
)
_OF_OUTAGES = {
    *("date", "start_time", "last_date", "end_time"),
    *("repeat", "repeat_until", "except_dates"),
}


def contradictions(schema: Schema, cells: Values) -> set[str]:
    """Return the groups of a vehicle's or an outage's columns that do not fit together."""
    record = {each.name: cells.get(each.stored) for each in schema.columns if each.stored}
    if schema is OUTAGES:
        try:
            to_outage_period(record, Formats())
        except RecordError:
            return _OF_OUTAGES
    found: set[str] = set()
    for group in _OF_VEHICLES if schema is VEHICLES else ():
        given = {name: record.get(name) for name in group}
        try:
            to_vehicle(_ANY_VEHICLE | given, Places(has_table=False), Formats())
        except RecordError:
            found |= group
    return found
