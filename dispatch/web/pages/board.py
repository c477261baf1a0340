"""The board of a date, the parts that keep it up to date, and its dialogs."""

import datetime
from typing import Any

from fastapi import Response

from dispatch.errors import NotFoundError
from dispatch.io.reports.itinerary import planned_visits, served_legs, time_totals, vehicles_used
from dispatch.io.reports.map.data import route_points
from dispatch.io.reports.map.streets import street_data
from dispatch.io.reports.text import constraints, parties, phrases
from dispatch.io.reports.text.submissions import describe_submission
from dispatch.model import LegKind, Plan
from dispatch.text.message import tr
from dispatch.travel.globe import point_of
from dispatch.web.attention import attention_for
from dispatch.web.desk import Flash
from dispatch.web.guards.routes import routes_for
from dispatch.web.live import stamp_of, unchanged
from dispatch.web.rendering import page, take_flashes
from dispatch.web.timeline import duty_colours, lay_out
from dispatch.web.visitor import Date, Guest, Visitor
from dispatch.workflows.desk.board import Board, office_outline
from dispatch.workflows.desk.waiting import list_reports, list_waiting
from dispatch.workflows.open_returns import requests_as_booked
from dispatch.workflows.overruling.no_shows import can_be_missed

router = routes_for("dispatcher")

_WORDING = {"phrases": phrases, "constraints": constraints, "parties": parties}


@router.get("/days")
def go_to(visitor: Guest, date: Date) -> Response:
    """Lead from the picker of dates to a board."""
    return visitor.redirect(f"/days/{date}")


@router.get("/days/{date}")
def show(visitor: Guest, date: Date) -> Response:
    """Show a date's board."""
    values = _board_values(visitor, date, _stamp(visitor, date))
    values["flashes"] = [*take_flashes(visitor), *_search_flashes(visitor, date)]
    return page(visitor, "board/page", **values)


@router.get("/days/{date}/parts")
def parts(visitor: Guest, date: Date, stamp: str = "") -> Response:
    """Give the board's parts, unless they are as `stamp` says. Without one, add the flashes."""
    if stamp == (current := _stamp(visitor, date)):
        return unchanged()
    flashes = [*([] if stamp else take_flashes(visitor)), *_search_flashes(visitor, date)]
    values = _board_values(visitor, date, current)
    return page(visitor, "board/parts", flashes=flashes, clears_flashes=not stamp, **values)


@router.get("/days/{date}/others")
def other_days(visitor: Guest, date: Date) -> Response:
    """Give a line on each other date with something to do. The board does not wait for it."""
    outline = office_outline(visitor.context)
    boards = (visitor.desk.board(visitor.context, each) for each in outline.planned if each != date)
    counts = {each.date: attention_for(each, ()).count for each in boards}
    left_open = [each for each in outline.left_open if each != date]
    return page(visitor, "board/others", counts=counts, left_open=left_open)


@router.get("/days/{date}/trip")
def trip(visitor: Guest, date: Date, id: str, leg: LegKind | None = None) -> Response:
    """Show a trip, with all that can be done to it."""
    board, plan = _planned(visitor, date)
    request = next((each for each in requests_as_booked(plan) if each.id == id), None)
    if not request:
        raise NotFoundError(tr("The plan no longer has this trip."))
    reports = [each for each in list_reports(visitor.context, date) if each.request == id]
    legs = served_legs(plan).get(id, {})
    rides = legs.get(leg or "outbound")
    period = (rides[0].pickup.time, rides[0].dropoff.time) if rides else (request.asked_time,) * 2
    return page(
        visitor,
        "board/trip",
        board=board,
        request=request,
        legs=legs,
        leg=leg,
        reports=reports,
        free={row.vehicle.id for row in lay_out(plan, ()).rows if row.is_free(*period)},
        can_be_missed=can_be_missed(plan, id, leg or "outbound", board.minute),
        is_cancelled=board.day and all(each.id != id for each in board.day.requests),
        **_WORDING,
    )


@router.get("/days/{date}/vehicle")
def vehicle(visitor: Guest, date: Date, id: str, turn: int = 0) -> Response:
    """Show a vehicle in one turn, with all that can be reported of it."""
    board, plan = _planned(visitor, date)
    reports = [e for e in list_reports(visitor.context, date) if (e.vehicle, e.turn) == (id, turn)]
    for row in lay_out(plan, ()).rows:
        if (row.vehicle.id, row.vehicle.turn) == (id, turn):
            said = [(e.made_at, describe_submission(e)) for e in reports if not e.leg]
            return page(visitor, "board/vehicle", board=board, row=row, said=said, **_WORDING)
    raise NotFoundError(tr("The plan no longer has this vehicle."))


@router.get("/days/{date}/map")
def map_data(visitor: Guest, date: Date) -> dict[str, object]:
    """Give what the board's map draws."""
    plan = _planned(visitor, date)[1]
    colours, routes = duty_colours(plan), []
    for route in plan.routes:
        visits = planned_visits(route, plan)
        stops = [
            {"at": point_of(stop.place), "name": stop.place.name, "request": stop.request.id}
            | {"leg": stop.leg}
            for stop in route.stops
        ]
        look = {"name": phrases.turn_label(route.vehicle), "colour": colours.get(route.duty_id)}
        routes.append({**look, "points": route_points(route, visits)[0], "stops": stops})
    unserved = [
        {"name": phrases.request_label(each), "points": list(map(point_of, each.ends("outbound")))}
        for each in (entry.request for entry in plan.unserved)
    ]
    bases = {each.base.name: point_of(each.base) for each in plan.day.vehicles}
    return {"routes": routes, "unserved": unserved, "bases": bases}


@router.get("/streets")
def streets(visitor: Guest) -> dict[str, object]:
    """Give the streets around the office's places, or where to get them."""
    outline = office_outline(visitor.context)
    return street_data(outline.points, outline.map_digest, visitor.desk.settings.presentation)


def _stamp(visitor: Visitor, date: datetime.date) -> str:
    search = visitor.desk.searches.running(date)
    return stamp_of(visitor, date, search and (search.progress, search.stop.is_set()))


def _board_values(visitor: Visitor, date: datetime.date, stamp: str) -> dict[str, Any]:
    context, search = visitor.context, visitor.desk.searches.running(date)
    board = visitor.desk.board(context, date)
    values: dict[str, Any] = {"board": board, "stamp": stamp, "search": search, **_WORDING}
    values["attention"] = attention_for(board, list_waiting(context))
    values |= {"describe_submission": describe_submission, "can_be_missed": can_be_missed}
    values["neighbours"] = [date + datetime.timedelta(days) for days in (-1, 1)]
    if not (plan := board.plan):
        return values | {"outline": office_outline(context)}
    figures = {"totals": time_totals(plan.routes), "vehicles_used": vehicles_used(plan)}
    return values | figures | {"timeline": lay_out(plan, list_reports(context, date))}


def _search_flashes(visitor: Visitor, date: datetime.date) -> list[Flash]:
    return [Flash([each], is_warning=True) for each in visitor.desk.searches.take_problems(date)]


def _planned(visitor: Visitor, date: datetime.date) -> tuple[Board, Plan]:
    if not (board := visitor.desk.board(visitor.context, date)).plan:
        raise NotFoundError(tr("This day has no plan yet."))
    return board, board.plan
