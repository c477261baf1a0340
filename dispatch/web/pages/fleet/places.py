"""The list of places, and the form of one with its pin."""

import math
import statistics
from typing import Annotated

from fastapi import Query, Response

from dispatch.columns import PLACES
from dispatch.errors import DispatchError
from dispatch.text.message import tr
from dispatch.web.failures import status_of
from dispatch.web.forms import FormState, Texts
from dispatch.web.guards.routes import routes_for
from dispatch.web.pages.fleet.saving import as_cells, saved, seen_edit
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest, Visitor
from dispatch.workflows.records import places
from dispatch.workflows.records.looking_up import PlaceRow, one_place, places_with_words

router = routes_for("dispatcher", prefix="/places")

_EDITED = tuple(each.name for each in PLACES.columns if each.flag)
_PER_PAGE, _MOST_NEAR = 100, 40


@router.get("")
def show_all(visitor: Guest, search: str = "", start: Annotated[int, Query(ge=0)] = 0) -> Response:
    """List a page of the places that have some words."""
    found = places_with_words(visitor.context, search)
    start = start if start < len(found) else 0
    paging = {"start": start, "step": _PER_PAGE, "count": len(found)}
    rows = found[start : start + _PER_PAGE]
    return page(visitor, "fleet/places", rows=rows, search=search, **paging)


@router.get("/new")
def show_new(visitor: Guest, name: str = "") -> Response:
    """Show the form of a new place."""
    return _form(visitor, None, FormState({"name": name}))


@router.post("/new")
def add(visitor: Guest) -> Response:
    """Add a place."""
    form = FormState.posted(visitor, ("name", *_EDITED))
    try:
        added = places.put_place(visitor.office, _cells(form.values["name"], form), update=False)
    except DispatchError as error:
        return _form(visitor, None, form.failed(visitor, error), status_of(error))
    return saved(visitor, "/places", tr("{name} is added.", name=added.row.name), added.warnings)


@router.get("/edit")
def show(visitor: Guest, name: str) -> Response:
    """Show a place."""
    row = one_place(visitor.context, name)
    return _form(visitor, row, FormState.editing(_texts(row)))


@router.post("/edit")
def edit(visitor: Guest, name: str) -> Response:
    """Change a place."""
    row, form = one_place(visitor.context, name), FormState.posted(visitor, _EDITED)
    try:
        form.check_is_fresh(_texts(row))
        cells = _cells(row.name, form)
        edited = places.put_place(visitor.office, cells, update=True, if_edit=row.edit)
    except DispatchError as error:
        row = one_place(visitor.context, name)
        return _form(visitor, row, form.failed(visitor, error, _texts(row)), status_of(error))
    return saved(visitor, "/places", tr("{name} is saved.", name=row.name), edited.warnings)


@router.post("/remove")
def remove(visitor: Guest, name: str) -> Response:
    """Remove a place that nothing needs."""
    try:
        places.remove_place(visitor.office, name, if_edit=seen_edit(visitor))
    except DispatchError as error:
        row = one_place(visitor.context, name)
        form = FormState.editing(_texts(row)).failed(visitor, error)
        return _form(visitor, row, form, status_of(error))
    return visitor.redirect("/places", tr("{name} is removed.", name=name))


def _form(visitor: Visitor, row: PlaceRow | None, form: FormState, status: int = 200) -> Response:
    return page(visitor, "fleet/place", status, place=row, form=form, near=_near(visitor, row))


def _near(visitor: Visitor, row: PlaceRow | None) -> list[tuple[float, float, str]]:
    """Return the places nearest to one, or to the middle of all. A map may have no streets."""
    rows = places_with_words(visitor.context)
    others = [(e["latitude"], e["longitude"], e["name"]) for e in rows]
    if not others:
        return []
    middle = [statistics.median(each[axis] for each in others) for axis in (0, 1)]
    centre = [row.latitude, row.longitude] if row else middle
    others.sort(key=lambda each: math.dist(each[:2], centre))
    return [each for each in others if not row or each[2] != row.name][:_MOST_NEAR]


def _texts(row: PlaceRow) -> Texts:
    return {name: str(getattr(row, name)) for name in _EDITED}


def _cells(name: str, form: FormState) -> dict[str, str | None]:
    return as_cells(PLACES, form.changes, ["name"]) | {"name": name}
