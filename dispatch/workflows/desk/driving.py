"""Finds a driver's own routes, and takes their reports. No report changes a plan by itself."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from sqlmodel import Session

from dispatch.clock import utc_now
from dispatch.errors import DispatchError, NotFoundError
from dispatch.io.reports.text.phrases import turn_label
from dispatch.model import DriverChange, LegKind, Plan, Vehicle
from dispatch.model.submission import Submission, SubmissionState
from dispatch.model.user import User
from dispatch.people import driver_key
from dispatch.store.actuals.closings import closed_dates
from dispatch.store.desk.submissions import is_delivered, load_submissions, save_submission, settle
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.store_archive import StoreArchive

TapKind = Literal["done", "no-show", "undo", "late", "odometer-start", "odometer-end"]


class StopName(NamedTuple):
    """What tells a stop from the others of its route, in every version of the plan."""

    request: str
    leg: LegKind
    action: Literal["pickup", "dropoff"]


@dataclass(frozen=True, kw_only=True)
class Tap:
    """One report of a driver's: of some stops, or with an `amount` of the vehicle.

    Attributes:
        key: Made by the phone, which sends it until it hears that it has arrived.
        age: How long ago it was made.
    """

    key: str
    kind: TapKind
    vehicle: str
    turn: int = 0
    stops: Sequence[StopName] = ()
    amount: float = 0
    age: datetime.timedelta = datetime.timedelta()


def own_turns(plan: Plan, user: User) -> list[Vehicle]:
    """Return the vehicles, each in one turn, that a user drives in a plan."""
    turns = {each.duty_id: each for each in plan.day.turns}
    turns |= {route.duty_id: route.vehicle for route in plan.routes}  # with their last drivers
    if user.vehicle:
        return [each for each in turns.values() if user.vehicle in (each.id, turn_label(each))]
    return [each for each in turns.values() if _is_called(user, each.driver)]


def handed_over(plan: Plan, user: User) -> list[DriverChange]:
    """Return the changes by which others have taken over a user's vehicles."""
    own = {(each.id, each.turn) for each in own_turns(plan, user)}
    changes = (each for each in plan.overrules.driver_changes if _is_called(user, each.previous))
    return [each for each in changes if (each.vehicle, each.turn) not in own]


def _is_called(user: User, driver: str) -> bool:
    return bool(name := driver_key(driver)) and name == driver_key(user.label, placeholders=True)


@workflow
def send_tap(context: Context, user: User, date: datetime.date, tap: Tap) -> None:
    """Keep a driver's report, once however often it is sent."""
    key, plan = f"{user.number}/{tap.key}", StoreArchive(context, date).load()
    with context.store().writing() as session:
        if is_delivered(session, f"{key}/0"):
            return
        _check(context, plan, user, tap)
        if closed_dates(session, date, date):
            raise DispatchError(tr("This day is closed. Tell the dispatcher."))
        for index, report in enumerate(_reports(user, date, tap)):
            if tap.kind == "done" and _is_of_a_no_show(session, report):
                report = replace(report, state="withdrawn")
            else:
                _replace_earlier(session, report)
            save_submission(session, report, f"{key}/{index}")


def _check(context: Context, plan: Plan | None, user: User, tap: Tap) -> None:
    duty = tap.vehicle, tap.turn
    own = [(each.id, each.turn) for each in own_turns(plan, user)] if plan else []
    # A phone may send what was tapped before a handover only after it.
    own += (
        [(each.vehicle, each.turn) for each in handed_over(plan, user)] if plan and tap.age else []
    )
    if not plan or duty not in own:
        raise NotFoundError(tr("This run sheet is not yours any more. Tell the dispatcher."))
    if plan.day.date > context.settings.today:
        raise DispatchError(tr("This day has not begun."))
    routes = (each for each in plan.routes if (each.vehicle.id, each.vehicle.turn) == duty)
    stops = {(stop.request.id, stop.leg, stop.action) for route in routes for stop in route.stops}
    if not stops.issuperset(tap.stops):
        raise NotFoundError(tr("That stop is no longer on your run sheet. Tell the dispatcher."))
    is_of_stops = tap.kind in ("done", "no-show", "undo")
    if is_of_stops != bool(tap.stops) or (
        tap.kind == "no-show" and any(each.action != "pickup" for each in tap.stops)
    ):
        raise DispatchError(tr("This report is incomplete. Load the page again."))


def _reports(user: User, date: datetime.date, tap: Tap) -> list[Submission]:
    """An undoing is kept as a withdrawn report, so that its key is known too."""
    states: dict[str, SubmissionState] = {"no-show": "waiting", "late": "waiting"}
    report = Submission(
        date=date,
        kind="done" if tap.kind == "undo" else tap.kind,
        state="withdrawn" if tap.kind == "undo" else states.get(tap.kind, "noted"),
        account=user.number,
        made_by=user.name,
        made_at=utc_now() - tap.age,
        vehicle=tap.vehicle,
        turn=tap.turn,
        amount=tap.amount,
    )
    return [replace(report, **each._asdict()) for each in tap.stops] or [report]


def _is_of_a_no_show(session: Session, report: Submission) -> bool:
    """A page without a connection still counts a no-show among those who get on and off."""
    same = {name: getattr(report, name) for name in ("date", "vehicle", "turn", "request")}
    no_shows = load_submissions(session, kind="no-show", **same)
    return any(
        e.state in ("waiting", "noted") and e.leg in ("outbound", report.leg) for e in no_shows
    )


def _replace_earlier(session: Session, report: Submission) -> None:
    """Withdraw what the driver has said before of the same stop, delay or reading."""
    same = ("date", "vehicle", "turn", *(("request", "leg", "action") if report.leg else ("kind",)))
    for each in load_submissions(session, **{name: getattr(report, name) for name in same}):
        if each.state in ("waiting", "noted"):
            settle(session, each.number, "withdrawn", report.made_by)
