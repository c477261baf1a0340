"""Lists and searches requests, shows one with its history, and edits or cancels it."""

import datetime
import json
from dataclasses import replace
from typing import Any

from fastapi import Response

from dispatch.columns import REQUESTS
from dispatch.errors import DispatchError, StaleError
from dispatch.io.reports.text import records
from dispatch.text.message import tr
from dispatch.web import request_form
from dispatch.web.desk import Flash
from dispatch.web.forms import FormState, Texts, whole_number
from dispatch.web.guards.routes import routes_for
from dispatch.web.outcomes import edit_flashes, skipped_date_flashes
from dispatch.web.rendering import address, page
from dispatch.web.visitor import Date, Guest, Visitor
from dispatch.workflows.dates import parse_period
from dispatch.workflows.desk.updating import update_outdated
from dispatch.workflows.records import requests
from dispatch.workflows.records.results import Edit

router = routes_for("dispatcher", prefix="/requests")

_MOST_LISTED = 600
_COLUMN_OF = {each.stored: each.name for each in REQUESTS.columns}


@router.get("")
def show_all(visitor: Guest, search: str = "", first: str = "", last: str = "") -> Response:
    """List the requests of a period, by default the coming week; or search those of all dates."""
    if not (search := search.strip()) and not first and not last:
        today = visitor.desk.settings.today
        first, last = str(today), str(today + datetime.timedelta(days=6))
    form, rows = FormState({"search": search, "first": first, "last": last}), []
    try:
        period = parse_period(visitor.context, first, last)
        rows = requests.find_requests(visitor.context, period, search, _MOST_LISTED + 1)
    except DispatchError as error:
        form = form.failed(visitor, error)
    rows = rows[::-1] if search else rows
    shown = {"rows": rows[:_MOST_LISTED], "has_more": len(rows) > _MOST_LISTED}
    return page(visitor, "requests/list", form=form, records=records, **shown)


@router.get("/show")
def show(visitor: Guest, id: str, date: Date) -> Response:
    """Show a request on one date, with its history and its rides."""
    row = requests.find_request(visitor.context, id, date)
    details = requests.show_request(visitor.context, id, date)
    wording = {"records": records, "column_of": _COLUMN_OF, "fields": request_form.fields_of(row)}
    return page(visitor, "requests/show", row=row, details=details, **wording)


@router.get("/edit")
def show_form(visitor: Guest, id: str, date: Date | None = None) -> Response:
    """Show the form of a request on one date; or without a date, of its whole series."""
    row = requests.find_request(visitor.context, id, date)
    form = FormState.editing(request_form.fields_of(row))
    return page(visitor, "requests/edit", row=row, date=date, form=form)


@router.post("/edit")
def edit(visitor: Guest, id: str, date: Date | None = None) -> Response:
    """Change a request, and bring the plans up to date."""
    row = requests.find_request(visitor.context, id, date)
    form = request_form.posted(visitor)
    try:
        form.check_is_fresh(request_form.fields_of(row))
        new_date, cells = request_form.date_of(visitor, form), request_form.changed_cells(form)
        result = requests.edit_request(
            visitor.office, id, date, cells, new_date=new_date, if_edit=row["edit"]
        )
    except DispatchError as error:
        row = requests.find_request(visitor.context, id, date)
        form = form.failed(visitor, error, request_form.fields_of(row))
        return page(visitor, "requests/edit", 422, row=row, date=date, form=form)
    name = records.name_request(vars(result.row))
    undo = None
    if (
        result.has_changed
        and date == new_date
        and not (row.get("series_from") or result.row.repeat)
    ):
        stored = json.dumps(request_form.fields_of(result.row.model_dump()))
        undo = address("/requests/edit", id=id, date=date), {**form.stored, "stored": stored}
    return _done(visitor, tr("Saved: {request}.", request=name), result, undo)


@router.post("/cancel")
def cancel(visitor: Guest, id: str, date: Date | None = None) -> Response:
    """Cancel a request, its whole series or only its return; or book it again."""
    what, seen = visitor.form.get("what"), whole_number(visitor.form.get("edit"))
    try:
        if what == "return":
            result = requests.cancel_return(visitor.office, id, date, if_edit=seen)
        else:
            result = requests.cancel_request(
                visitor.office, id, date, undo=what == "undo", if_edit=seen
            )
    except StaleError:
        problem = tr(
            "Somebody has changed this request meanwhile, so nothing was done. Look again."
        )
        on = date or requests.find_request(visitor.context, id, None)["date"]
        return visitor.redirect(address("/requests/show", id=id, date=on), Flash([problem], True))
    values = {"request": records.name_request(vars(result.row))}
    headlines = {
        "return": tr("Now one way: {request}.", **values),
        "undo": tr("Booked: {request}.", **values),
    }
    undo = None if what else (address("/requests/cancel", id=id, date=date), {"what": "undo"})
    headline = headlines.get(what or "", tr("Cancelled: {request}.", **values))
    return _done(visitor, headline, result, undo)


def _done(
    visitor: Visitor, headline: str, result: Edit[Any], undo: tuple[str, Texts] | None = None
) -> Response:
    undoing = whole_number(visitor.form.get("undoing"))
    updates = update_outdated(visitor.office, result, undoing)
    first, *others = edit_flashes(headline, result, updates)
    if undo and not undoing:
        version = updates[0].plan.version if len(updates) == 1 and updates[0].plan else ""
        first = replace(first, undo=(undo[0], {**undo[1], "undoing": version}))
    date = result.row.date
    date = max(date, visitor.desk.settings.today) if result.row.repeat else date
    return visitor.redirect(f"/days/{date}", first, *others, *skipped_date_flashes(visitor, result))
