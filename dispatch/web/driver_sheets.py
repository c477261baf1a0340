"""How a driver sees a run sheet: what is done, what comes next, and what has changed."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dispatch.clock import report_clock
from dispatch.io.reports.itinerary import PlaceVisit
from dispatch.io.reports.pages.run_sheets import RouteSheet, run_sheet
from dispatch.model import Plan, Stop, Vehicle
from dispatch.model.call import Call, Contact, DriverNews
from dispatch.model.submission import Submission
from dispatch.text.message import tr
from dispatch.workflows.desk.driving import StopName

# A driver who never taps must still be shown the right stop.
_PASSED_AFTER_MINUTES = 45


class SheetStop(NamedTuple):
    """A stop, with what the driver has reported of it, and words on how it has changed."""

    stop: Stop
    report: Submission | None
    change: str


class SheetVisit(NamedTuple):
    """A visit with its stops."""

    visit: PlaceVisit
    stops: list[SheetStop]

    @property
    def open_stops(self) -> list[Stop]:
        """Those that the driver has not reported on."""
        return [each.stop for each in self.stops if not each.report]


@dataclass(frozen=True, kw_only=True)
class DriverSheet:
    """A vehicle in one turn, for its driver.

    Attributes:
        next: The first of those `ahead` that has somebody to fetch or set down.
        call: What the driver has yet to be told.
        reports: The latest of each kind that is about the vehicle, such as "late".
    """

    vehicle: Vehicle
    sheet: RouteSheet | None
    past: list[SheetVisit]
    ahead: list[SheetVisit]
    next: SheetVisit | None
    call: Call | None
    reports: dict[str, Submission]

    def tap(self, kind: str, stops: Sequence[Stop] = (), value: object = "") -> str:
        """Return the fields of a report, as JSON for its button."""
        names = json.dumps([_name(each) for each in stops])
        duty = {"vehicle": self.vehicle.id, "turn": self.vehicle.turn}
        return json.dumps({"kind": kind, "stops": names, "value": value, **duty})


def driver_sheet(
    plan: Plan, vehicle: Vehicle, minute: int, calls: Sequence[Call], reports: Sequence[Submission]
) -> DriverSheet:
    """Return a vehicle's sheet at a minute of its date."""
    own = [each for each in reports if (each.vehicle, each.turn) == (vehicle.id, vehicle.turn)]
    # A no-show that the plan has taken in is no longer a stop, unless the party came after all.
    of_stops = {(e.request, e.leg, e.action): e for e in own if e.leg and e.state != "accepted"}
    absent = {each.request: each for each in of_stops.values() if each.kind == "no-show"}
    own_calls = (each for each in calls if each.contact == Contact.driver(vehicle))
    call = next((each for each in own_calls if not _is_for_the_last_driver(each)), None)
    route = next((each for each in plan.routes if each.duty_id == vehicle.duty_id), None)
    sheet, visits = run_sheet(plan, route) if route else None, []

    def report_on(stop: Stop) -> Submission | None:
        no_show = absent.get(stop.request.id)
        is_moot = no_show and no_show.leg in ("outbound", stop.leg)
        return of_stops.get(_name(stop)) or (no_show if is_moot else None)

    for visit in sheet.visits if sheet else ():
        stops = (*visit.dropoffs, *visit.pickups)
        visits.append(
            SheetVisit(visit, [SheetStop(s, report_on(s), _change(s, sheet, call)) for s in stops])
        )
    count = _count_past(visits, minute)
    due = (each for each in visits[count:] if each.open_stops and not each.visit.is_unconfirmed)
    return DriverSheet(
        vehicle=vehicle,
        sheet=sheet,
        past=visits[:count],
        ahead=visits[count:],
        next=next(due, None),
        call=call,
        reports={each.kind: each for each in own if not each.leg},
    )


def _name(stop: Stop) -> StopName:
    return StopName(stop.request.id, stop.leg, stop.action)


def _is_for_the_last_driver(call: Call) -> bool:
    return isinstance(call.news, DriverNews) and call.news.relieved_by is not None


def _count_past(visits: list[SheetVisit], minute: int) -> int:
    """Return how many visits are behind: those up to the last that was reported, or long ago."""
    count = 0
    for index, each in enumerate(visits):
        is_reported = any(
            report and (report.action, report.leg) == (stop.action, stop.leg)
            for stop, report, _ in each.stops
        )
        if is_reported:
            count = index if each.open_stops else index + 1
        leaves = each.visit.leaves_again or each.visit.time
        if leaves < minute - _PASSED_AFTER_MINUTES:
            count = index + 1
    return count


def _change(stop: Stop, sheet: RouteSheet | None, call: Call | None) -> str:
    if call and isinstance(news := call.news, DriverNews):
        if stop in news.added:
            return tr("NEW")
        if (was := dict(news.retimed).get(stop)) is not None:
            return tr("CHANGED, was {time}", time=report_clock(was))
    return sheet.changes.mark(stop) if sheet else ""
