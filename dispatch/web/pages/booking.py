"""Books a trip while the caller waits, or one that a member of staff has asked for."""

import datetime
from collections import Counter

from fastapi import Response

from dispatch.columns import OUTBOUND_TIMES
from dispatch.errors import DispatchError, FieldsError
from dispatch.io.reports.text import answer, refusals, remedies
from dispatch.io.reports.text.records import name_request
from dispatch.model.submission import Submission
from dispatch.text.message import tr
from dispatch.web import request_form
from dispatch.web.forms import FormState
from dispatch.web.guards.routes import routes_for
from dispatch.web.outcomes import edit_flashes, skipped_date_flashes
from dispatch.web.rendering import page
from dispatch.web.visitor import Date, Guest, Visitor
from dispatch.workflows.desk import waiting
from dispatch.workflows.desk.remedies import remedy_cells
from dispatch.workflows.desk.suggestions import suggest_people
from dispatch.workflows.desk.updating import update_outdated
from dispatch.workflows.fitting import fit_trip
from dispatch.workflows.records.requests import book_request, find_request

router = routes_for("dispatcher")

# What is likely to be the same as last time, for a rider and for a requester.
_KNOWN_OF = {
    "names": (
        *("phone", "origin", "requester", "department", "email"),
        *("wheelchairs", "stretchers", "needs", "boarding_minutes"),
    ),
    "requester": ("phone", "department", "email"),
}


@router.get("/book")
def show(visitor: Guest, date: Date | None = None, like: str = "") -> Response:
    """Show the form: empty, or filled in `like` the request of that id and date."""
    today = visitor.desk.settings.today
    if like:
        values = request_form.fields_to_copy(find_request(visitor.context, like, date))
    else:
        day = visitor.desk.board(visitor.context, date := max(date or today, today)).day
        bases = Counter(each.base.name for each in (day.vehicles if day else ()))
        values = {
            "date": str(date),
            "passengers": "1",
            "origin": max(bases, key=bases.__getitem__, default=""),
        }
    return page(visitor, "requests/book", form=FormState(values), asked=None)


@router.post("/book")
def book(visitor: Guest) -> Response:
    """Book a trip, and put it into its date's plan."""
    form = request_form.posted(visitor)
    key = visitor.form_key if visitor.form.get("key") else None
    try:
        date, cells = request_form.date_of(visitor, form), request_form.cells_of(form.values)
        edit = book_request(visitor.office, date, cells, key)
    except DispatchError as error:
        return page(visitor, "requests/book", 422, form=form.failed(visitor, error), asked=None)
    headline = tr("Booked: {request}.", request=name_request(vars(edit.row)))
    flashes = edit_flashes(headline, edit, update_outdated(visitor.office, edit))
    return visitor.redirect(f"/days/{date}", *flashes, *skipped_date_flashes(visitor, edit))


@router.post("/fit")
def fit(visitor: Guest) -> Response:
    """Say whether the trip in a form fits, as far as it is filled in."""
    form = request_form.posted(visitor)
    given = form.values
    if not (given["origin"] and given["destination"] and any(map(given.get, OUTBOUND_TIMES))):
        return page(visitor, "requests/fit", result=None, problems=[])
    trip = request_form.trip_cells(request_form.cells_of(given))
    try:
        date = request_form.date_of(visitor, form)
        _check_is_to_come(visitor, date)
        result = fit_trip(visitor.context, date, trip, draft=visitor.desk.drafts.get(date))
    except DispatchError as error:
        problems = (
            error.problems.items() if isinstance(error, FieldsError) else [("", error.message)]
        )
        return page(visitor, "requests/fit", result=None, problems=problems)
    visitor.desk.drafts = {date: result.plan} if result.is_draft else visitor.desk.drafts
    wording = {"answer": answer, "refusals": refusals, "remedies": remedies}
    fields = {"remedy_cells": remedy_cells, "fields_of_cells": request_form.fields_of_cells}
    return page(visitor, "requests/fit", result=result, problems=[], **wording, **fields)


@router.get("/suggest/people")
def people(visitor: Guest, column: str, text: str = "") -> list[dict[str, object]]:
    """Give the riders or the requesters that a text may be the start of, with what is known."""
    found = suggest_people(visitor.context, column, text) if column in _KNOWN_OF else []
    return [
        {
            "value": fields[column],
            "detail": " · ".join(filter(None, [fields["phone"], fields["origin"]])),
            "fill": {name: fields[name] for name in _KNOWN_OF[column] if fields[name]},
        }
        for fields in map(request_form.fields_to_copy, found)
    ]


@router.get("/waiting/{number}")
def review(visitor: Guest, number: int) -> Response:
    """Show a trip or a change that waits, in the form, where it can be altered and accepted."""
    asked = waiting.find_waiting(visitor.context, number)
    if not asked.is_about_booking:
        return visitor.redirect(f"/days/{asked.date}")
    stored = _stored_fields(visitor, asked)
    values = {"date": str(asked.date), **stored, **request_form.fields_of_cells(asked.cells)}
    return page(visitor, "requests/book", form=FormState(values, stored), asked=asked)


@router.post("/waiting/{number}")
def accept(visitor: Guest, number: int) -> Response:
    """Book what waits, as the form has it, and put it into the plan."""
    asked = waiting.find_waiting(visitor.context, number)
    if not asked.is_about_booking:
        return visitor.redirect(f"/days/{asked.date}")
    form, stored = request_form.posted(visitor), _stored_fields(visitor, asked)
    try:
        form.check_is_fresh(stored)
        date = request_form.date_of(visitor, form)
        cells = request_form.changed_cells(form) | {"date": str(date)}
        edit, updates = waiting.accept(visitor.office, number, cells)
    except DispatchError as error:
        form = form.failed(visitor, error, stored)
        return page(visitor, "requests/book", 422, form=form, asked=asked)
    assert edit
    headline = tr("Accepted: {request}.", request=name_request(vars(edit.row)))
    return visitor.redirect(f"/days/{date}", *edit_flashes(headline, edit, updates))


def _stored_fields(visitor: Visitor, asked: Submission) -> dict[str, str]:
    if asked.kind == "request":
        return {}
    return request_form.fields_of(find_request(visitor.context, asked.request, asked.date))


def _check_is_to_come(visitor: Visitor, date: datetime.date) -> None:
    if date < visitor.desk.settings.today - datetime.timedelta(days=1):  # a night may still run
        raise FieldsError({"date": tr("That day is over.")})
