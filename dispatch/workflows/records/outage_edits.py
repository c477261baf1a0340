"""Reads the flags of the outage commands into stored rows, and finds the dates that those touch."""

import datetime
from collections.abc import Iterable

from sqlmodel import Session

from dispatch.clock import clock
from dispatch.columns import OUTAGES, VEHICLES
from dispatch.errors import DispatchError
from dispatch.io.cells.dates import looks_like_a_date, split_datetime
from dispatch.io.cells.repeats import says_repeat
from dispatch.io.cells.text import Cell, CellError
from dispatch.io.cells.vehicle_status import says_no_end
from dispatch.io.cells.yes_no import is_null
from dispatch.io.headings.formats import Formats
from dispatch.io.records.fields import Record, RecordError, naming_flags
from dispatch.io.records.fleet.drivers import DriverLookup
from dispatch.io.records.fleet.outages import to_outage_period
from dispatch.io.records.fleet.vehicle_rows import read_vehicles
from dispatch.io.records.request_times import EVENING_STARTS
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.store.editing import check_unchanged
from dispatch.store.reading import stored_places, stored_plates, stored_table
from dispatch.store.rows import Values, outage_values
from dispatch.store.tables import StoredOutage
from dispatch.text.message import tr

_EVENING = clock(EVENING_STARTS)


def add_outage(session: Session, record: Record, locale: str | None) -> StoredOutage:
    """Store an outage, and return it with its number."""
    stored = StoredOutage(**_read(session, record, locale))
    session.add(stored)
    session.flush()
    return stored


def edit_outage(session: Session, stored: StoredOutage, given: Record, locale: str | None) -> bool:
    """Change the cells that are given, and return whether that makes a difference."""
    values = _read(session, {**_kept_cells(stored, given), **given}, locale)
    changes = {
        c: value for c, value in values.items() if (getattr(stored, c) or "") != (value or "")
    }
    session.add(stored.sqlmodel_update(changes))
    return bool(changes)


def find_outage(session: Session, number: int, if_edit: int | None = None) -> StoredOutage:
    """Return the outage with that number, which must still be at any edit that is given."""
    if not (stored := session.get(StoredOutage, number)):
        raise DispatchError("There is no outage {number}; see dispatch outage list.", number=number)
    check_unchanged(stored, if_edit)
    return stored


def warn_of_unknown_driver(session: Session, outage: StoredOutage) -> list[str]:
    """Return a warning if the outage is of a driver who has no vehicle."""
    if not outage.driver:
        return []
    fleet, _ = read_vehicles([stored_table(session, VEHICLES)], stored_places(session), {})
    note = DriverLookup(fleet).note_if_unknown(outage.driver, tr("The outage"))
    return [note] if note else []


def touched(
    outage: StoredOutage, periods: Iterable[tuple[datetime.date, datetime.date]]
) -> list[datetime.date]:
    """Return the first date of each period that an outage, or one of its repeats, overlaps."""
    try:
        period = to_outage_period(_cells(outage), Formats())
    except RecordError:  # a row from another program, which every plan of its dates rejects
        ends = datetime.date.max if outage.repeat else outage.last_date or outage.date
        return [first for first, last in periods if outage.date <= last and first <= ends]
    return [first for first, last in periods if period.touches(first, last)]


def _read(session: Session, record: Record, locale: str | None) -> Values:
    if not (plates := stored_plates(session)):
        raise DispatchError("The store has no vehicles: add them with dispatch vehicle add.")
    has_driver = not is_null(record.get("driver"))
    if has_driver != is_null(record.get("vehicle")):
        raise DispatchError("Name either a vehicle or, with --driver, a driver.")
    try:
        id = "" if has_driver else VehicleLookup(plates.items()).find(record["vehicle"])
    except CellError as error:
        raise DispatchError(*error.args) from None
    with naming_flags():
        return outage_values(to_outage_period({**record, "vehicle": id}, Formats.of_locale(locale)))


def _cells(outage: StoredOutage) -> dict[str, Cell]:
    return {each.name: getattr(outage, each.stored) for each in OUTAGES.columns if each.stored}


def _kept_cells(outage: StoredOutage, given: Record) -> dict[str, Cell]:
    """Return an outage's cells, but for those that the given ones replace by implication.

    An end that is given with a date loses its old date. An outage of one day or one night keeps
    its end only as a time, and so moves with its start.
    """
    cells = _cells(outage)
    days = ((outage.last_date or outage.date) - outage.date).days
    is_a_night = (
        days == 1
        and "" < (outage.end_time or "") <= "12:00"
        and (outage.start_time or "") >= _EVENING
    )
    until = given.get("until")
    is_dated = _has_date(until) or says_no_end(until) or ("until" in given and is_null(until))
    ends_repeats = "repeat" in given and not says_repeat(given["repeat"])
    drops = {
        "date": _has_date(given.get("from")),
        "last_date": days == 0 or is_a_night or is_dated,
        "vehicle": not is_null(given.get("driver")),
        "driver": "driver" not in given and not is_null(given.get("vehicle", outage.vehicle)),
        **dict.fromkeys(("repeat_until", "except"), ends_repeats),
    }
    return {name: cell for name, cell in cells.items() if not drops.get(name)}


def _has_date(cell: Cell) -> bool:
    return split_datetime(cell)[0] is not None or looks_like_a_date(cell)
