"""The fleet, and the form of a vehicle."""

from fastapi import Response

from dispatch.columns import VEHICLES
from dispatch.errors import DispatchError
from dispatch.io.cells.text import parse_text
from dispatch.io.reports.text.constraints import describe_features
from dispatch.io.reports.text.records import with_local_times
from dispatch.planning.replanning.events import FIXED_ONCE_LEFT
from dispatch.text.habits import km_per_unit, uses_miles
from dispatch.text.message import tr
from dispatch.web.desk import Flash
from dispatch.web.failures import status_of
from dispatch.web.forms import FormState, Texts
from dispatch.web.guards.routes import routes_for
from dispatch.web.pages.fleet.saving import as_cells, local_days, saved, seen_edit
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest, Visitor
from dispatch.workflows.records import fleet
from dispatch.workflows.records.looking_up import VehicleRow, all_vehicles, one_vehicle

router = routes_for("dispatcher", prefix="/vehicles")

_EDITED = tuple(each.name for each in VEHICLES.columns if each.flag)
_IN_MILES = {"cost_per_km": "/mi", "max_km": " mi"}  # a bare number would be read as kilometres


@router.get("")
def show_all(visitor: Guest) -> Response:
    """List the fleet."""
    rows = [(each, _texts(each)) for each in all_vehicles(visitor.context)]
    return page(visitor, "fleet/vehicles", rows=rows)


@router.get("/new")
def show_new(visitor: Guest) -> Response:
    """Show an empty form, but for the base that the latest vehicle has."""
    others = all_vehicles(visitor.context)
    return _form(visitor, None, FormState({"base": others[-1].base} if others else {}))


@router.post("/new")
def add(visitor: Guest) -> Response:
    """Add a vehicle."""
    form = FormState.posted(visitor, ("id", *_EDITED))
    try:
        row = fleet.put_vehicle(visitor.office, _cells(form.values["id"], form), update=False).row
    except DispatchError as error:
        return _form(visitor, None, form.failed(visitor, error), status_of(error))
    return saved(visitor, "/vehicles", tr("{name} is added.", name=row.id))


@router.get("/edit")
def show(visitor: Guest, id: str) -> Response:
    """Show a vehicle."""
    row = one_vehicle(visitor.context, id)
    return _form(visitor, row, FormState.editing(_texts(row)))


@router.post("/edit")
def edit(visitor: Guest, id: str) -> Response:
    """Change a vehicle."""
    row, form = one_vehicle(visitor.context, id), FormState.posted(visitor, _EDITED)
    try:
        form.check_is_fresh(_texts(row))
        fleet.put_vehicle(
            visitor.office, _cells(id, form), update=True, add=False, if_edit=row.edit
        )
    except DispatchError as error:
        row = one_vehicle(visitor.context, id)
        return _form(visitor, row, form.failed(visitor, error, _texts(row)), status_of(error))
    response = saved(visitor, "/vehicles", tr("{name} is saved.", name=id))
    if _has_left(visitor, id) and not form.changes.keys().isdisjoint(FIXED_ONCE_LEFT):
        warning = tr(
            "{name} has already left, so today's plan keeps its base, seats and features. "
            "To take trips off it, move them on the board.",
            name=id,
        )
        visitor.tell(Flash([warning], is_warning=True))
    return response


@router.post("/remove")
def remove(visitor: Guest, id: str) -> Response:
    """Remove a vehicle, with its outages."""
    try:
        fleet.remove_vehicle(visitor.office, id, if_edit=seen_edit(visitor))
    except DispatchError as error:
        row = one_vehicle(visitor.context, id)
        form = FormState.editing(_texts(row)).failed(visitor, error)
        return _form(visitor, row, form, status_of(error))
    return saved(visitor, "/vehicles", tr("{name} is removed.", name=id))


def _has_left(visitor: Visitor, id: str) -> bool:
    board = visitor.desk.board(visitor.context, visitor.desk.settings.today)
    routes = board.plan.routes if board.plan and not board.is_closed else ()
    return any(each.vehicle.id == id and each.leaves_base <= board.minute for each in routes)


def _form(visitor: Visitor, row: VehicleRow | None, form: FormState, status: int = 200) -> Response:
    return page(visitor, "fleet/vehicle", status, vehicle=row, form=form)


def _texts(row: VehicleRow) -> Texts:
    """Return a vehicle's cells in the office's habits."""
    features = tuple((row.features or "").split(", "))
    values = row.model_dump() | {"features": describe_features(features)}
    if uses_miles():
        values["cost_per_km"] = round(row.cost_per_km * km_per_unit(), 4)
        values["max_km"] = row.max_km and round(row.max_km / km_per_unit(), 1)
    if isinstance(row.longest_day, int):  # SQLite lets another program store any text
        values["longest_day"] = f"{row.longest_day // 60}h{row.longest_day % 60:02}"
    texts = {name: with_local_times(name, parse_text(values[name])) for name in _EDITED}
    return texts | {"weekdays": local_days(row.weekdays)}


def _cells(id: str, form: FormState) -> dict[str, str | None]:
    changes = form.changes
    for name, unit in _IN_MILES.items():
        if uses_miles() and changes.get(name, "")[-1:].isdigit():
            changes[name] += unit
    return as_cells(VEHICLES, changes, VEHICLES.required) | {"id": id}
