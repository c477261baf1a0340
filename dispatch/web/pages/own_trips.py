"""The pages of staff who book: their own trips, and the form for one."""

import datetime
from functools import partial
from typing import Any

from fastapi import Response

from dispatch.errors import DispatchError, NotFoundError
from dispatch.io.reports.text.records import with_local_times
from dispatch.model import LegKind
from dispatch.text.message import tr
from dispatch.web import request_form
from dispatch.web.forms import FormState, whole_number
from dispatch.web.guards.routes import routes_for
from dispatch.web.live import stamp_of, unchanged
from dispatch.web.rendering import page, take_flashes
from dispatch.web.trip_cards import trip_cards
from dispatch.web.visitor import Date, Guest, Visitor
from dispatch.workflows.desk import own_trips
from dispatch.workflows.records.requests import Values

router = routes_for("staff", prefix="/trips")

_FIELDS = ("date", "will_call", *own_trips.STAFF_COLUMNS)
_AS_LAST_TIME = ("origin", "phone", "department", "email")


@router.get("")
def show_all(visitor: Guest) -> Response:
    """List the user's trips."""
    return page(visitor, "trips/page", **_listing(visitor, _stamp(visitor)))


@router.get("/parts")
def parts(visitor: Guest, stamp: str = "") -> Response:
    """Give the list, unless it is as `stamp` says. Without one, give the flashes too."""
    if stamp == (current := _stamp(visitor)):
        return unchanged()
    flashes = [] if stamp else take_flashes(visitor)
    return page(visitor, "trips/parts", flashes=flashes, **_listing(visitor, current))


@router.get("/new")
def show_form(visitor: Guest, replacing: int | None = None) -> Response:
    """Show the form for a new trip, or for one `replacing` a request that still waits."""
    own, today = _own_trips(visitor), visitor.desk.settings.today
    values = {"date": str(today + datetime.timedelta(days=1)), "passengers": "1"}
    if last := max(own.rows, key=lambda row: row["number"], default=None):
        fields = request_form.fields_to_copy(last)
        values |= {name: fields[name] for name in _AS_LAST_TIME}
    for each in (each for each in own.submissions if each.number == replacing):
        values = request_form.fields_of_cells(each.cells) | {"date": str(each.date)}
    return page(visitor, "trips/form", form=FormState(values), row=None, replacing=replacing)


@router.post("/new")
def ask(visitor: Guest) -> Response:
    """Book a trip, or leave it for the dispatcher."""
    form, replacing = (
        FormState.posted(visitor, _FIELDS),
        whole_number(visitor.form.get("replacing")),
    )
    try:
        date, cells = request_form.date_of(visitor, form), request_form.cells_of(form.values)
        key = visitor.form_key
        waits = own_trips.ask_for_trip(visitor.office, visitor.user, date, cells, key, replacing)
    except DispatchError as error:
        form = form.failed(visitor, error)
        return page(visitor, "trips/form", 422, form=form, row=None, replacing=replacing)
    return visitor.redirect("/trips", _waits() if waits else tr("Your trip is booked."))


@router.get("/edit")
def show_trip(visitor: Guest, id: str, date: Date) -> Response:
    """Show the form of a trip."""
    row = _row_in(own := _own_trips(visitor), id, date)
    stored, asked = _fields(row), {}
    for each in own.submissions:
        if (each.kind, each.state, each.request, each.date) == ("change", "waiting", id, date):
            asked = request_form.fields_of_cells(each.cells)  # which a new change replaces
    return page(
        visitor, "trips/form", form=FormState(stored | asked, stored), row=row, replacing=None
    )


@router.post("/edit")
def edit(visitor: Guest, id: str, date: Date) -> Response:
    """Change a trip, or leave that for the dispatcher."""
    row, form = _row_in(_own_trips(visitor), id, date), FormState.posted(visitor, _FIELDS)
    try:
        form.check_is_fresh(_fields(row))
        cells, new_date = request_form.changed_cells(form), request_form.date_of(visitor, form)
        waits = own_trips.change_own_trip(
            *(visitor.office, visitor.user, id, date, cells, visitor.form_key),
            new_date=new_date,
            if_edit=row["edit"],
        )
    except DispatchError as error:
        form = form.failed(visitor, error, _fields(_row_in(_own_trips(visitor), id, date)))
        return page(visitor, "trips/form", 422, form=form, row=row, replacing=None)
    return visitor.redirect("/trips", _waits() if waits else tr("Saved."))


@router.post("/cancel")
def cancel(visitor: Guest, id: str, date: Date) -> Response:
    """Cancel a trip."""
    own_trips.cancel_own_trip(visitor.office, visitor.user, id, date)
    return visitor.redirect("/trips", tr("Your trip is cancelled."))


@router.post("/withdraw")
def withdraw(visitor: Guest, number: int) -> Response:
    """Take back a request or a change that still waits."""
    own_trips.withdraw(visitor.office, visitor.user, number)
    return visitor.redirect("/trips", tr("You have taken it back."))


@router.post("/ready")
def ready(visitor: Guest, id: str, date: Date, leg: LegKind) -> Response:
    """Say that the party is ready."""
    own_trips.say_ready(visitor.office, visitor.user, id, date, leg, visitor.form_key)
    return visitor.redirect("/trips")


def _stamp(visitor: Visitor) -> str:
    return stamp_of(visitor, visitor.desk.settings.today)


def _listing(visitor: Visitor, stamp: str) -> dict[str, Any]:
    cards = trip_cards(_own_trips(visitor), partial(visitor.desk.board, visitor.context))
    return {"cards": cards, "stamp": stamp, "local_time": partial(with_local_times, "depart")}


def _own_trips(visitor: Visitor) -> own_trips.OwnTrips:
    return own_trips.list_own_trips(visitor.context, visitor.user)


def _row_in(own: own_trips.OwnTrips, id: str, date: datetime.date) -> Values:
    for row in own.rows:
        if (row["id"], row["date"]) == (id, date):
            return row
    raise NotFoundError(tr("You have no such trip."))


def _fields(row: Values) -> dict[str, str]:
    return {name: text for name, text in request_form.fields_of(row).items() if name in _FIELDS}


def _waits() -> str:
    return tr("That day is already planned, so the dispatcher will answer you here.")
