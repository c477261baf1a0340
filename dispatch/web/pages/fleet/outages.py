"""Drivers' leave and vehicles' outages, and the form of one."""

import datetime
from typing import Annotated

from fastapi import Query, Response

from dispatch.errors import DispatchError
from dispatch.io.records.fleet.outages import NO_END, NO_START
from dispatch.text.habits import local_times
from dispatch.text.language import local_date
from dispatch.text.message import tr
from dispatch.web.failures import status_of
from dispatch.web.forms import FormState, Texts
from dispatch.web.guards.routes import routes_for
from dispatch.web.pages.fleet.saving import EMPTY, is_weekdays, local_days, saved, seen_edit
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest, Visitor
from dispatch.workflows.dates import Period
from dispatch.workflows.records import outages
from dispatch.workflows.records.looking_up import OutageRow, fleet_names, one_outage
from dispatch.workflows.records.results import Edit

router = routes_for("dispatcher", prefix="/outages")

_Number = Annotated[int, Query(ge=0, lt=2**31)]
_CELLS = (
    *("vehicle", "driver", "date", "from", "last_date", "until", "reason"),
    *("repeat", "repeat_until", "except"),
)
_FIELDS = (*_CELLS, "no_end")
_MOST_PAST = 200


@router.get("")
def show_all(visitor: Guest) -> Response:
    """List the outages that are under way or to come, and then the latest that are over."""
    context = visitor.context
    coming = outages.list_outages(context, Period(first=context.settings.today))
    numbers = {each.number for each in coming}
    earlier = outages.list_outages(context, Period(last=context.settings.today))
    past = [each for each in reversed(earlier) if each.number not in numbers][:_MOST_PAST]
    return page(visitor, "fleet/outages", coming=coming, past=past, ends=_ends, rule=_rule)


@router.get("/new")
def show_new(visitor: Guest, vehicle: str = "", driver: str = "") -> Response:
    """Show the form of an outage that begins today."""
    values = {"vehicle": vehicle, "driver": driver, "date": str(visitor.desk.settings.today)}
    return _form(visitor, None, FormState(values))


@router.post("/new")
def add(visitor: Guest) -> Response:
    """Add an outage."""
    form = FormState.posted(visitor, _FIELDS)
    try:
        added = outages.add_outage(visitor.office, _cells(form))
    except DispatchError as error:
        return _form(visitor, None, form.failed(visitor, error), status_of(error))
    return _saved(visitor, added, tr("The absence of {name} is saved.", name=_whose(added.row)))


@router.get("/edit")
def show(visitor: Guest, number: _Number) -> Response:
    """Show an outage."""
    row = one_outage(visitor.context, number)
    return _form(visitor, row, FormState.editing(_texts(row)))


@router.post("/edit")
def edit(visitor: Guest, number: _Number) -> Response:
    """Change an outage."""
    row, form = one_outage(visitor.context, number), FormState.posted(visitor, _FIELDS)
    try:
        form.check_is_fresh(_texts(row))
        edited = outages.edit_outage(visitor.office, number, _cells(form), if_edit=row.edit)
    except DispatchError as error:
        row = one_outage(visitor.context, number)
        return _form(visitor, row, form.failed(visitor, error, _texts(row)), status_of(error))
    return _saved(visitor, edited, tr("The absence of {name} is saved.", name=_whose(edited.row)))


@router.post("/remove")
def remove(visitor: Guest, number: _Number) -> Response:
    """Put a vehicle or a driver back into service."""
    try:
        gone = outages.remove_outage(visitor.office, number, if_edit=seen_edit(visitor))
    except DispatchError as error:
        row = one_outage(visitor.context, number)
        form = FormState.editing(_texts(row)).failed(visitor, error)
        return _form(visitor, row, form, status_of(error))
    return _saved(visitor, gone, tr("The absence of {name} is removed.", name=_whose(gone.row)))


def _form(visitor: Visitor, row: OutageRow | None, form: FormState, status: int = 200) -> Response:
    fleet, drivers = fleet_names(visitor.context)
    vehicles = {v.id: " · ".join(filter(None, (v.id, v.plate, v.driver))) for v in fleet}
    options = {"vehicles": vehicles, "drivers": {name: name for name in drivers}}
    return page(visitor, "fleet/outage", status, outage=row, form=form, **options)


def _saved(visitor: Visitor, edit: Edit[OutageRow], outcome: str) -> Response:
    dates = [each.date for each in edit.outdated_plans]
    return saved(visitor, "/outages", outcome, edit.warnings, dates)


def _whose(row: OutageRow) -> str:
    return row.vehicle or row.driver or ""


def _texts(row: OutageRow) -> Texts:
    """An outage of one day shows no last date, and so moves with its first."""
    values = row.model_dump() | {
        "from": row.start_time,
        "until": row.end_time,
        "last_date": None if row.last_date in (row.date, NO_END) else row.last_date,
        "no_end": row.last_date == NO_END and "yes",
        "repeat": local_days(row.repeat),
        "except": row.except_dates,
    }
    return {name: str(values[name] or "") for name in _FIELDS}


def _cells(form: FormState) -> dict[str, str]:
    """Return all the cells, as the dates and times of an outage only make sense together."""
    cells = {name: form.values[name] or EMPTY for name in _CELLS}
    if form.values["no_end"]:
        cells |= {"last_date": str(NO_END), "until": EMPTY}
    if form.changes.get("repeat") == "":
        cells |= {"repeat_until": EMPTY, "except": EMPTY}
    return cells


def _rule(repeat: str) -> str:
    return tr("Every week: {days}", days=local_days(repeat)) if is_weekdays(repeat) else repeat


def _ends(row: OutageRow) -> tuple[str, str]:
    """Return when an outage begins and ends, in words."""

    def moment(date: datetime.date, time: str | None) -> str:
        return f"{local_date(date, tr('EEE d MMM yyyy'))} {local_times(time or '')}".strip()

    since = "" if row.date == NO_START else moment(row.date, row.start_time)
    if row.last_date == NO_END:
        return since, tr("Further notice")
    if row.last_date in (None, row.date):
        return since, local_times(row.end_time) if row.end_time else tr("The end of the day")
    return since, moment(row.last_date or row.date, row.end_time)
