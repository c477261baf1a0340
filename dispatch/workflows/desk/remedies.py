"""Carries out a refusal's remedy: the edits that it asks for, and then a replan."""

import datetime
from collections import Counter
from typing import Literal

from sqlmodel import select

from dispatch.clock import clock
from dispatch.columns import OUTBOUND_TIMES
from dispatch.errors import DispatchError, StaleError
from dispatch.io.cells.open_returns import write_return
from dispatch.io.records.ids import numbered_id
from dispatch.model import ANY_VEHICLE, Plan, Remedy, Request, Vehicle
from dispatch.store.reading import stored_places, stored_plates
from dispatch.store.rows import vehicle_values
from dispatch.store.tables import StoredVehicle
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.desk.updating import PlanUpdate, update_plan
from dispatch.workflows.planning import check_is_latest, check_is_open, earlier_plans
from dispatch.workflows.records.fleet import put_vehicle
from dispatch.workflows.records.requests import edit_request
from dispatch.workflows.replanning import ReplanOptions
from dispatch.workflows.store_archive import StoreArchive

Reach = Literal["date", "fleet", "settings"]


def reach_of(remedy: Remedy, plan: Plan) -> Reach:
    """Return what a remedy changes: one date, a vehicle on every day, or a setting."""
    if (remedy.max_ride or 0) > plan.rules.max_ride:
        return "settings"
    return "fleet" if remedy.max_km or _earlier_starts(remedy, plan) else "date"


def remedy_cells(remedy: Remedy, request: Request) -> dict[str, str]:
    """Return the cells of its request that a remedy changes."""
    times = {name: getattr(remedy, name) for name in OUTBOUND_TIMES}
    cells = {name: clock(time) for name, time in times.items() if time is not None}
    if remedy.return_at is not None:
        cells["return"] = str(write_return(remedy.return_at, will_call=request.will_call))
    if remedy.max_ride is not None and request.max_ride:
        cells["max_ride"] = str(remedy.max_ride)
    if remedy.lifted:
        cells[remedy.lifted] = ANY_VEHICLE if remedy.lifted == "return_vehicle" else ""
    return cells | ({"split": "yes"} if remedy.parties else {})


@workflow
def apply_remedy(
    context: Context, date: datetime.date, id: str, number: int, if_version: int | None = None
) -> PlanUpdate:
    """Apply one of an unserved request's remedies, counted from 1, and replan.

    A vehicle is added for that date alone, and a longer shift is worked as overtime.
    """
    check_is_open(archive := StoreArchive(context, date))
    check_is_latest(if_version, archive.latest_version())
    plan = earlier_plans(archive, None)[0]
    entry = next((each for each in plan.unserved if each.request.id == id), None)
    if not entry or not 0 < number <= len(entry.remedies):
        raise DispatchError(tr("The plan has no remedy {number} for {id}.", number=number, id=id))
    remedy = entry.remedies[number - 1]
    if entry.request not in archive.read_input_day().requests:
        raise StaleError(tr("{id} has changed since it was refused. Update the plan.", id=id))
    if reach_of(remedy, plan) == "settings":
        raise DispatchError(tr("Raise the setting max_ride, and plan the day afresh."))
    _edit_fleet(context, remedy, plan)
    if cells := remedy_cells(remedy, entry.request):
        edit_request(context, id, date, cells)
    is_overtime = any(e.end > _turn_of(plan, e.vehicle, e.turn).shift_end for e in remedy.shifts)
    if not (is_overtime or remedy.kind == "as_asked"):
        return update_plan(context, date, ReplanOptions())
    moves = {each.leg: f"{id}:{each.leg}={each.vehicle}" for each in remedy.rides if each.vehicle}
    return update_plan(context, date, ReplanOptions(move=[*moves.values()], force=is_overtime))


def _turn_of(plan: Plan, id: str, turn: int) -> Vehicle:
    return next(each for each in plan.day.turns if (each.id, each.turn) == (id, turn))


def _earlier_starts(remedy: Remedy, plan: Plan) -> dict[Vehicle, int]:
    starts = {_turn_of(plan, each.vehicle, each.turn): each.start for each in remedy.shifts}
    return {vehicle: start for vehicle, start in starts.items() if start < vehicle.shift_start}


def _edit_fleet(context: Context, remedy: Remedy, plan: Plan) -> None:
    starts = _earlier_starts(remedy, plan)
    with context.store().reading() as session:
        for vehicle in starts:
            weekdays = session.exec(select(StoredVehicle.weekdays).filter_by(id=vehicle.id)).first()
            if vehicle.turn or ":" in (weekdays or ""):
                code = tr("{id} has several shifts. Edit its hours, and replan.", id=vehicle.id)
                raise DispatchError(code)
        added = remedy.vehicle and vehicle_values(remedy.vehicle, stored_places(session))
        id = numbered_id(tr("Extra"), stored_plates(session), Counter())
    for vehicle, start in starts.items():
        put_vehicle(context, {"id": vehicle.id, "shift_start": clock(start)}, update=True)
    for name, km in remedy.max_km:
        put_vehicle(context, {"id": name, "max_km": str(km)}, update=True)
    if added:
        only_then = dict.fromkeys(("in_service_from", "in_service_until"), str(plan.day.date))
        put_vehicle(context, added | only_then | {"id": id}, update=False)
