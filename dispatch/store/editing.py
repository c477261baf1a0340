"""Adds and removes one record at a time. Its values are read as a spreadsheet's cells are."""

import contextlib
import dataclasses
import datetime
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from sqlmodel import Session, select

from dispatch.columns import BOOKED, FIRST_DATE, HOURS_COLUMNS, LAST_DATE
from dispatch.errors import DispatchError, StaleError
from dispatch.io.cells.text import CellError, parse_text
from dispatch.io.cells.yes_no import is_null, says_no
from dispatch.io.files.limits import MAX_REQUESTS_A_DAY
from dispatch.io.headings.formats import Formats
from dispatch.io.records.fields import Record, RecordError, naming_flags
from dispatch.io.records.fleet.vehicles import PLACES_FOR, to_vehicle
from dispatch.io.records.ids import unused_id
from dispatch.io.records.places.known import Places
from dispatch.io.records.requests import read_flags
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.model import Place, Request
from dispatch.store.reading import (
    booked_by_date,
    request_sources,
    requests_within,
    stored_fleet,
    stored_places,
    stored_plates,
)
from dispatch.store.rows import Values, place_values, request_values, vehicle_values
from dispatch.store.tables import StoredOutage, StoredPlace, StoredRequest, StoredVehicle
from dispatch.store.typed_places import corrections
from dispatch.text.message import Message
from dispatch.text.wording import did_you_mean, listed, quoted


def add_request(
    session: Session, date: datetime.date, record: Record, locale: str | None
) -> StoredRequest:
    """Store a request for a date, with a generated id if it has none, and return it."""
    check_room(session, date)
    places = _known_places(session)
    request = _read_flags(session, date, record, places, locale)
    query = select(StoredRequest.id).where(StoredRequest.date == date)
    if request.id in (taken := set(session.exec(query))):
        raise DispatchError("{date} already has a request {id}.", date=date, id=quoted(request.id))
    taken.update(request_sources(session, date))  # or it could take the place of a series
    request = dataclasses.replace(request, id=request.id or unused_id(request, taken, Counter()))
    stored = StoredRequest(**request_values(request, places))
    session.add(stored)
    return stored


def check_room(session: Session, date: datetime.date) -> None:
    """Raise unless the store can take one more request on that date."""
    if not FIRST_DATE <= date <= LAST_DATE:
        message = "--date: {date} is not between {first} and {last}."
        raise DispatchError(message, date=date, first=FIRST_DATE.year, last=LAST_DATE.year)
    if booked_by_date(session, date, date).get(date, 0) >= MAX_REQUESTS_A_DAY:
        message = "{date} has {most:,} requests, the most for one day."
        raise DispatchError(message, date=date, most=MAX_REQUESTS_A_DAY)


def read_request(
    session: Session, date: datetime.date, record: Mapping[str, object], locale: str | None
) -> Values:
    """Return the SQL values of the request that a command's flags describe, but for its outcome."""
    places = _known_places(session)
    values = request_values(_read_flags(session, date, record, places, locale), places)
    return {column: value for column, value in values.items() if column not in ("id", "outcome")}


def _read_flags(
    session: Session,
    date: datetime.date,
    record: Mapping[str, object],
    places: Places,
    locale: str | None,
) -> Request:
    features = (name for each in stored_fleet(session, places) for name in each.features)
    fleet = VehicleLookup(stored_plates(session).items(), features)
    return read_flags(record, date, places, fleet, locale)


def check_unchanged(
    row: StoredVehicle | StoredPlace | StoredOutage | None, seen: int | None
) -> None:
    """Raise if an edit number is given, and is no longer the row's."""
    if seen is not None and not row:
        raise StaleError("It is no longer stored, so nothing was changed.")
    if row and seen not in (None, row.edit):
        raise StaleError(
            "It is at edit {edit}, so somebody has changed it since edit {seen}. "
            "Nothing was changed.",
            edit=row.edit,
            seen=seen,
        )


def put_vehicle(
    session: Session,
    record: Record,
    locale: str | None,
    *,
    add: bool,
    update: bool,
    if_edit: int | None = None,
) -> StoredVehicle:
    """Store a vehicle, or change the cells that are given of one that exists; and return it."""
    id = parse_text(record["id"])
    stored = session.exec(select(StoredVehicle).where(StoredVehicle.id == id)).first()
    if not stored and not add:
        raise _unknown("vehicle", id, stored_plates(session))
    check_unchanged(stored, if_edit)
    places = _known_places(session)
    with naming_flags():
        merged = _merged(stored, record, Message("a vehicle {id}", {"id": quoted(id)}), update)
        if stored:
            merged |= _follow_on_edits(stored, record, places)
        vehicle = to_vehicle(merged, places, Formats.of_locale(locale))
    values = vehicle_values(vehicle, places)
    stored = stored.sqlmodel_update(values) if stored else StoredVehicle(**values)
    session.add(stored)
    return stored


def _follow_on_edits(stored: StoredVehicle, record: Record, places: Places) -> Values:
    """Return the cells that an edit changes without naming them.

    A feature goes with the places that gave it. A gap that is stored as a break stays a gap.
    """
    cells: Values = {}
    with contextlib.suppress(RecordError):  # the edit may be what mends the row
        before = vehicle_values(to_vehicle(vars(stored), places, Formats()), places)
        if before["shift_gap"] and not stored.shift_gap:
            cells = {name: before[name] for name in HOURS_COLUMNS}
        lost = {f for c, f in PLACES_FOR.items() if before[c] and says_no(record.get(c))}
        cells["features"] = ", ".join(f for f in before["features"].split(", ") if f not in lost)
    return {name: cell for name, cell in cells.items() if record.get(name) is None}


def remove_vehicle(
    session: Session, id: str, today: datetime.date, if_edit: int | None = None
) -> None:
    """Delete a vehicle and its outages, unless a coming request is pinned to it."""
    fleet = {vehicle.id: vehicle for vehicle in session.exec(select(StoredVehicle))}
    if id not in fleet:
        raise _unknown("vehicle", id, fleet)
    check_unchanged(fleet[id], if_edit)
    coming = _coming_requests(session, today)
    _check_unused(id, [_name(each) for each in coming if id in (each.vehicle, each.return_vehicle)])
    for outage in session.exec(select(StoredOutage).where(StoredOutage.vehicle == id)).all():
        session.delete(outage)
    session.delete(fleet[id])


def place_cells(
    session: Session, record: Record, *, update: bool, if_edit: int | None = None
) -> Values:
    """Return all the cells of a place that is added or updated.

    Coordinates that were looked up go when the address changes, while given ones stay.
    """
    stored = place_called(session, parse_text(record["name"]))
    check_unchanged(stored, if_edit)
    what = Message("a place {name}", {"name": quoted(record["name"])})
    cells = _merged(stored, record, what, update)
    if record.get("latitude") is not None or record.get("longitude") is not None:
        cells["precision"] = None
    elif stored and stored.precision and not is_null(record.get("address")):
        cells["latitude"] = cells["longitude"] = None
    if stored and is_null(cells["latitude"]) and is_null(cells["address"]):
        cells["address"] = stored.name  # a typed address, which is to be looked up again
    return cells


def put_place(session: Session, place: Place, corrected: Iterable[Place]) -> StoredPlace:
    """Store or update a place, and move the looked-up ones that it has `corrected`."""
    stored, own = place_called(session, place.name), Places()
    own.add(place, "; ".join(place.aliases))
    values = place_values(place, own)
    stored = stored.sqlmodel_update(values) if stored else StoredPlace(**values)
    session.add(stored)
    for number, edit in corrections(session, corrected).items():
        session.get_one(StoredPlace, number).sqlmodel_update(edit)
    return stored


def remove_place(
    session: Session, name: str, today: datetime.date, if_edit: int | None = None
) -> None:
    """Delete a place, unless a vehicle or a coming request needs it."""
    places, stored = stored_places(session), place_called(session, parse_text(name))
    if stored is None:
        raise _unknown("place", name, [place.name for place in (*places.listed, *places.looked_up)])
    check_unchanged(stored, if_edit)
    fleet = session.exec(select(StoredVehicle))
    users: dict[str, list[str]] = {
        Message("vehicle {id}", {"id": each.id}): [each.base, each.end_place or ""]
        for each in fleet
    }
    for each in _coming_requests(session, today):
        users[_name(each)] = [each.origin, each.destination, each.return_to or ""]
    needing = [
        user
        for user, names in users.items()
        if any((found := _find(places, each)) and found.name == stored.name for each in names)
    ]
    _check_unused(stored.name, needing)
    session.delete(stored)


def _unknown(kind: str, name: str, known: Iterable[str]) -> DispatchError:
    hint = did_you_mean(name, known)
    return DispatchError("There is no {kind} {name}{hint}", kind=kind, name=quoted(name), hint=hint)


def _check_unused(name: str, users: list[str]) -> None:
    if users:
        message = "{name} is still needed by {users}."
        raise DispatchError(message, name=quoted(name), users=listed(users))


def _coming_requests(session: Session, today: datetime.date) -> Sequence[StoredRequest]:
    is_coming = requests_within(today, LAST_DATE)
    query = select(StoredRequest).where(StoredRequest.status == BOOKED, is_coming)
    return session.exec(query.order_by("number")).all()


def _name(request: StoredRequest) -> str:
    values = {"id": request.id, "date": request.repeat or request.date}
    return Message("request {id} on {date}", values)


def _known_places(session: Session) -> Places:
    places = Places()
    places.fall_back_on(stored_places(session))
    return places


def _find(places: Places, name: str) -> Place | None:
    try:
        return places.find(name)
    except CellError:
        return None


def place_called(session: Session, name: str) -> StoredPlace | None:
    """Return the stored place with a name, whatever its case."""
    stored = session.exec(select(StoredPlace))
    return next((each for each in stored if each.name.casefold() == name.casefold()), None)


def _merged(
    stored: StoredPlace | StoredVehicle | None, record: Record, what: str, update: bool
) -> Values:
    """Return the given cells, with the stored values for those that are not given."""
    if stored and not update:
        raise DispatchError("The store already has {what}; --update changes it.", what=what)
    given = {column: cell for column, cell in record.items() if cell is not None}
    return {**record, **(stored.model_dump() if stored else {}), **given}
