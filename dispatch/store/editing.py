"""Adding and removing one record by hand. Values are read as a spreadsheet's cells are."""

import contextlib
import dataclasses
import datetime
from collections import Counter
from collections.abc import Iterator

from sqlmodel import Session, col, select

from dispatch.io.cells.text import CellError, parse_text
from dispatch.io.sheets.limits import MAX_REQUESTS_A_DAY
from dispatch.io.tables.fields import Record, RecordError
from dispatch.io.tables.ids import unused_id
from dispatch.io.tables.outliers import warn_of_outliers
from dispatch.io.tables.places import Places
from dispatch.io.tables.records import to_place, to_vehicle
from dispatch.io.tables.schema import ENDS
from dispatch.io.tables.trips import Habits, to_request
from dispatch.model import DispatchError, Place
from dispatch.store.reading import booked_by_date, stored_places
from dispatch.store.rows import Values, place_values, request_values, vehicle_values
from dispatch.store.tables import (
    BOOKED,
    FIRST_DATE,
    LAST_DATE,
    StoredPlace,
    StoredRequest,
    StoredVehicle,
)
from dispatch.wording import did_you_mean, listed, quoted


def add_request(session: Session, date: datetime.date, record: Record) -> StoredRequest:
    if not FIRST_DATE <= date <= LAST_DATE:
        raise DispatchError(
            f"--date: {date} is not between {FIRST_DATE.year} and {LAST_DATE.year}."
        )
    if booked_by_date(session, date, date).get(date, 0) >= MAX_REQUESTS_A_DAY:
        raise DispatchError(f"{date} has {MAX_REQUESTS_A_DAY:,} requests, the most for one day.")
    places = _known_places(session)
    with _naming_flags():
        request = to_request(record, date, places, Habits())
    taken = set(session.exec(select(StoredRequest.id).where(StoredRequest.date == date)))
    if request.id in taken:
        raise DispatchError(f"{date} already has a request {quoted(request.id)}.")
    request = dataclasses.replace(request, id=request.id or unused_id(request, taken, Counter()))
    stored = StoredRequest(**request_values(request, places))
    session.add(stored)
    return stored


def find_request(session: Session, id: str, date: datetime.date | None) -> StoredRequest:
    query = select(StoredRequest).where(StoredRequest.id == id).order_by("date")
    found = session.exec(query.where(StoredRequest.date == date) if date else query).all()
    if not found:
        on = f" on {date}" if date else ""
        raise DispatchError(f"There is no request {quoted(id)}{on}; see dispatch request list.")
    if len(found) > 1:
        dates = listed([str(each.date) for each in found])
        raise DispatchError(f"There is a request {quoted(id)} on {dates}; say which with --date.")
    return found[0]


def put_vehicle(session: Session, record: Record, *, update: bool) -> StoredVehicle:
    id = parse_text(record["id"])
    stored = session.exec(select(StoredVehicle).where(StoredVehicle.id == id)).first()
    places = _known_places(session)
    with _naming_flags():
        vehicle = to_vehicle(_over(stored, record, f"a vehicle {quoted(id)}", update), places)
    values = vehicle_values(vehicle, places)
    stored = stored.sqlmodel_update(values) if stored else StoredVehicle(**values)
    session.add(stored)
    return stored


def remove_vehicle(session: Session, id: str) -> None:
    fleet = {vehicle.id: vehicle for vehicle in session.exec(select(StoredVehicle))}
    if id not in fleet:
        raise DispatchError(f"There is no vehicle {quoted(id)}{did_you_mean(id, fleet)}")
    session.delete(fleet[id])


def put_place(session: Session, record: Record, *, update: bool) -> tuple[StoredPlace, list[str]]:
    """Returns warnings too."""
    stored, others = _place_called(session, parse_text(record["name"])), stored_places(session)
    record = _over(stored, record, f"a place {quoted(record['name'])}", update)
    with _naming_flags():
        place, alone = to_place(record), Places()
    alone.add(place, record.get("aliases"))
    values = place_values(place, alone)
    stored = stored.sqlmodel_update(values) if stored else StoredPlace(**values)
    session.add(stored)
    return stored, warn_of_outliers([place], others.listed)


def remove_place(session: Session, name: str, today: datetime.date) -> None:
    places, stored = stored_places(session), _place_called(session, parse_text(name))
    if stored is None:
        names = [place.name for place in places.listed]
        raise DispatchError(f"There is no place {quoted(name)}{did_you_mean(name, names)}")
    coming = select(StoredRequest).where(
        StoredRequest.status == BOOKED, col(StoredRequest.date) >= today
    )
    users = {f"vehicle {each.id}": [each.base] for each in session.exec(select(StoredVehicle))}
    for each in session.exec(coming):
        users[f"request {each.id} on {each.date}"] = [getattr(each, end) for end in ENDS]
    needing = [
        user
        for user, names in users.items()
        if any((found := _find(places, each)) and found.name == stored.name for each in names)
    ]
    if needing:
        raise DispatchError(f"{quoted(stored.name)} is still needed by {listed(needing)}.")
    session.delete(stored)


def _known_places(session: Session) -> Places:
    places = Places()
    places.fall_back_on(stored_places(session))
    return places


def _find(places: Places, name: str) -> Place | None:
    try:
        return places.find(name)
    except CellError:
        return None


def _place_called(session: Session, name: str) -> StoredPlace | None:
    stored = session.exec(select(StoredPlace))
    return next((each for each in stored if each.name.casefold() == name.casefold()), None)


def _over(
    stored: StoredPlace | StoredVehicle | None, record: Record, what: str, update: bool
) -> Values:
    """What is given, over what was there."""
    if stored and not update:
        raise DispatchError(f"The store already has {what}; --update changes it.")
    given = {column: cell for column, cell in record.items() if cell is not None}
    return {**record, **(vars(stored) if stored else {}), **given}


@contextlib.contextmanager
def _naming_flags() -> Iterator[None]:
    try:
        yield
    except RecordError as error:
        problems = [
            f"--{column.replace('_', '-')}: {problem.replace('The cell is empty', 'It is missing')}"
            for column, problem in error.problems.items()
        ]
        raise DispatchError(" ".join(problems)) from None
