"""A driver's page, and the reports that it sends."""

import datetime
from typing import Any

from fastapi import Response
from pydantic import BaseModel, Field, Json, ValidationError

from dispatch.clock import MINUTES_PER_DAY
from dispatch.errors import DispatchError
from dispatch.io.cells.closing import parse_reading
from dispatch.io.cells.numbers import parse_minutes
from dispatch.io.cells.text import CellError
from dispatch.io.reports.pages.run_sheets import sheet_context
from dispatch.io.reports.text.closing import describe_odometer
from dispatch.model.call import Contact
from dispatch.text.message import tr
from dispatch.web.assets import asset_response
from dispatch.web.driver_sheets import driver_sheet
from dispatch.web.failures import status_of
from dispatch.web.forms import whole_number
from dispatch.web.guards.routes import routes_for
from dispatch.web.live import stamp_of, unchanged
from dispatch.web.rendering import address, page
from dispatch.web.visitor import Date, Guest, Visitor
from dispatch.workflows.calls.ticking import tick_off
from dispatch.workflows.desk.board import Board
from dispatch.workflows.desk.driving import StopName, Tap, TapKind, handed_over, own_turns, send_tap
from dispatch.workflows.desk.waiting import list_reports
from dispatch.workflows.replanning import LONGEST_DELAY

router = routes_for("driver", prefix="/drive")

_DAY = datetime.timedelta(days=1)
_NIGHT_ENDS = 34 * 60  # until then, last night's sheet may be the one under way
_WINDING_UP_MINUTES = 90  # after a route's end, for its odometer


class _SentTap(BaseModel):
    key: str = Field(min_length=8, max_length=100)
    kind: TapKind
    date: Date
    vehicle: str
    turn: int = Field(ge=0, le=1_000)
    stops: Json[list[StopName]]
    value: str
    age: int = Field(ge=0, le=30 * 86_400)  # seconds


@router.get("/")
def show(visitor: Guest, date: Date | None = None) -> Response:
    """Show the driver's run sheets of a date, by default the one under way."""
    return page(visitor, "drive/page", **_values(visitor, date, _stamp(visitor)))


@router.get("/parts")
def parts(visitor: Guest, date: Date | None = None, stamp: str = "") -> Response:
    """Give the sheets, unless they are as `stamp` says."""
    if stamp == (current := _stamp(visitor)):
        return unchanged()
    return page(visitor, "drive/parts", **_values(visitor, date, current))


@router.post("/tap")
def tap(visitor: Guest) -> Response:
    """Take a report. A refusal comes as plain text, for the page to show beside it."""
    try:
        sent = _SentTap.model_validate(visitor.form)
        send_tap(visitor.office, visitor.user, sent.date, _to_tap(sent))
    except ValidationError:
        return _refused(tr("This report is incomplete. Load the page again."), 422)
    except DispatchError as error:
        return _refused(visitor.explain(error), status_of(error))
    return Response(status_code=204)


@router.post("/seen")
def seen(visitor: Guest, date: Date, asked_for: Date | None = None) -> Response:
    """Tick off the driver's own call, as of the version that the page showed."""
    plan = visitor.desk.board(visitor.context, date).plan
    own = [Contact.driver(each) for each in own_turns(plan, visitor.user)] if plan else []
    if own:
        tick_off(visitor.office, own, date, whole_number(visitor.form.get("version")))
    return visitor.redirect(address("/drive/", date=asked_for))


@router.get("/worker.js")
def worker() -> Response:
    """Give the script that shows the page without a connection, also for the driver's link."""
    response = asset_response("offline.js")
    response.headers.update({"Cache-Control": "no-cache", "Service-Worker-Allowed": "/"})
    return response


def _stamp(visitor: Visitor) -> str:
    return stamp_of(visitor, visitor.desk.settings.today)


def _values(visitor: Visitor, asked_for: datetime.date | None, stamp: str) -> dict[str, Any]:
    context, today = visitor.context, visitor.desk.settings.today
    if asked_for and abs(asked_for - today) <= 7 * _DAY:
        board = visitor.desk.board(context, asked_for)
    else:
        board = _board_under_way(visitor)
    values: dict[str, Any] = {
        "board": board,
        "asked_for": asked_for,
        "stamp": stamp,
        "sheets": [],
        "handovers": [],
        "day": _DAY,
    }
    if not (plan := board.plan):
        return values
    values["handovers"] = handed_over(plan, visitor.user)
    reports, turns = list_reports(context, board.date), own_turns(plan, visitor.user)
    sheets = [driver_sheet(plan, each, board.minute, board.calls, reports) for each in turns]
    return values | {
        "sheets": sheets,
        "describe_odometer": describe_odometer,
        **sheet_context(plan),
    }


def _board_under_way(visitor: Visitor) -> Board:
    """Return today's; or last night's, while the driver is still out on it."""
    board = visitor.desk.board(visitor.context, visitor.desk.settings.today)
    if board.minute + MINUTES_PER_DAY < _NIGHT_ENDS:
        night = visitor.desk.board(visitor.context, board.date - _DAY)
        own = {each.duty_id for each in own_turns(night.plan, visitor.user)} if night.plan else ()
        routes = night.plan.routes if night.plan and not night.is_closed else ()
        ends = (each.back_at_base for each in routes if each.duty_id in own)
        if any(night.minute < end + _WINDING_UP_MINUTES for end in ends):
            return night
    return board


def _to_tap(sent: _SentTap) -> Tap:
    try:
        amount = parse_reading(sent.value) if sent.kind.startswith("odometer") else 0
        amount = parse_minutes(sent.value, LONGEST_DELAY) if sent.kind == "late" else amount
    except CellError as error:
        raise DispatchError(error.message) from None
    about = sent.model_dump(include={"key", "kind", "vehicle", "turn"})
    return Tap(**about, stops=sent.stops, amount=amount, age=datetime.timedelta(seconds=sent.age))


def _refused(reason: str, status: int) -> Response:
    return Response(reason, status, media_type="text/plain")
