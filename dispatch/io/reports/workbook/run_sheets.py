"""The workbook's pages for drivers."""

from collections.abc import Sequence
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break

from dispatch.clock import report_clock
from dispatch.io.reports.file_names import turn_file_names
from dispatch.io.reports.itinerary import PlaceVisit, planned_visits
from dispatch.io.reports.text import constraints
from dispatch.io.reports.text.costs import describe_time_out
from dispatch.io.reports.text.open_returns import describe_open_return, open_returns
from dispatch.io.reports.text.parties import PartyRemarks
from dispatch.io.reports.text.phrases import (
    describe_address,
    describe_vehicle,
    request_label,
    turn_label,
)
from dispatch.io.reports.text.reported import describe_driver_changes, describe_halt_at
from dispatch.io.reports.workbook.sheet_writer import CellRow, SheetWriter, Time, fitting_widths
from dispatch.model import Plan, Route, Stop
from dispatch.text.habits import local_distance
from dispatch.text.language import local_date
from dispatch.text.message import tr

_LARGEST_FLEET_IN_TABS = 30
_WIDEST_COLUMN = 30  # more would shrink the print
_BOLD_COLUMNS = (1, 2)  # the time and the place


class _RunSheet(NamedTuple):
    route: Route
    visits: list[PlaceVisit]
    rows: list[CellRow]
    open_returns: list[str]  # of the parties that it carries


def add_run_sheets(workbook: Workbook, plan: Plan, other_titles: Sequence[str]) -> None:
    """Add a sheet for each route, or one for them all if the fleet is large.

    No sheet takes a name among `other_titles`.
    """
    has_boarding = any(stop.minutes for route in plan.routes for stop in route.stops)
    headings, pages = _headings(has_boarding), _run_sheets(plan, has_boarding)
    if len(plan.day.vehicles) > _LARGEST_FLEET_IN_TABS:
        _add_combined_sheet(workbook, plan, headings, pages)
        return
    titles = turn_file_names([route.vehicle for route in plan.routes], taken=other_titles)
    for page in pages:
        widths = fitting_widths(headings, page.rows, _WIDEST_COLUMN)
        sheet = SheetWriter(workbook, titles[page.route.duty_id], widths, frozen=3)
        _add_banner(sheet, page.route, plan)
        sheet.add_headings(headings)
        _add_rows(sheet, page)


def _run_sheets(plan: Plan, has_boarding: bool) -> list[_RunSheet]:
    parties, pages = PartyRemarks(plan), []
    still_open = {each.request.id: describe_open_return(each) for each in open_returns(plan)}
    for route in plan.routes:
        visits = planned_visits(route, plan)
        rows = [_row(visit, route, parties, has_boarding) for visit in visits]
        ids = dict.fromkeys(stop.request.id for stop in route.stops)
        pages.append(
            _RunSheet(route, visits, rows, [still_open[i] for i in ids if i in still_open])
        )
    return pages


def _add_combined_sheet(
    workbook: Workbook, plan: Plan, headings: list[str], pages: list[_RunSheet]
) -> None:
    """Add one sheet for all routes, with a page break after each.

    Each row names its vehicle, for the filter and for a route that runs on to a second page.
    """
    headings = [*headings, tr("Vehicle")]
    pages = [
        page._replace(rows=[[*row, turn_label(page.route.vehicle)] for row in page.rows])
        for page in pages
    ]
    widths = fitting_widths(headings, [row for page in pages for row in page.rows], _WIDEST_COLUMN)
    sheet = SheetWriter(workbook, tr("Run sheets"), widths, frozen=1)
    sheet.add_headings(headings)
    for page in pages:
        if sheet.rows > 1:
            sheet.worksheet.row_breaks.append(Break(id=sheet.rows))
        _add_banner(sheet, page.route, plan)
        _add_rows(sheet, page)
    sheet.filter(1, len(headings))


def _headings(has_boarding: bool) -> list[str]:
    where = [tr("Stop"), tr("Time"), tr("Place"), tr("Address")]
    who = [tr("Gets off"), tr("Gets on"), tr("Phone"), tr("Aboard")]
    boarding = [tr("Boarding (min)")] if has_boarding else []
    return [*where, *who, *boarding, tr("Wait (min)"), tr("Leave at")]


def _add_banner(sheet: SheetWriter, route: Route, plan: Plan) -> None:
    hours = f"{report_clock(route.leaves_base)} - {report_clock(route.back_at_base)}"
    sheet.add([f"{route.vehicle.id} · {describe_vehicle(route.vehicle)}"], "banner")
    details = local_date(plan.day.date), hours, local_distance(route.distance_km)
    more = describe_time_out(route), constraints.vehicle_constraints(route.vehicle)
    drivers = describe_driver_changes(route, plan)
    sheet.add_across(" · ".join(filter(None, [*details, *more, *drivers])), "paragraph")


def _add_rows(sheet: SheetWriter, page: _RunSheet) -> None:
    columns = range(len(sheet.widths))
    styles = ["strong" if column in _BOLD_COLUMNS else "entry" for column in columns]
    for visit, row in zip(page.visits, page.rows, strict=True):
        sheet.add(row, "alert" if visit.is_unconfirmed else styles if visit.number else "shaded")
    for text in page.open_returns:
        sheet.add_across(f"{tr('Open return')}: {text}", "alert")


def _row(visit: PlaceVisit, route: Route, parties: PartyRemarks, has_boarding: bool) -> CellRow:
    end = constraints.describe_route_end(visit, route)
    label = describe_halt_at(visit) if visit.halt else visit.number or end
    if outages := constraints.outages_during(visit, route.vehicle):
        label = f"{label}\n{outages}"
    where = label, Time(visit.time), visit.place.name, describe_address(visit.place)
    getting_off, getting_on = _parties(visit.dropoffs, parties), _parties(visit.pickups, parties)
    if visit.awaits_call:
        getting_on.append(tr("Skip the next stop unless it is called in"))
    who = "\n".join(getting_off), "\n".join(getting_on), _phones(visit)
    boarding = [visit.boarding or None] if has_boarding else []
    shows_wait = visit.wait and not visit.stays_on
    wait: CellRow = [visit.waiting or None, Time(visit.departure)] if shows_wait else [None, None]
    return [*where, *who, visit.passengers, *boarding, *wait]


def _parties(stops: Sequence[Stop], parties: PartyRemarks) -> list[str]:
    lines: list[str] = []
    for stop in stops:
        label = request_label(stop.request, stop.part)
        lines += [label, *parties.warnings(stop), *parties.details(stop)]
    return lines


def _phones(visit: PlaceVisit) -> str:
    requests = [stop.request for stop in visit.pickups]
    return "\n".join(
        f"{each.id}: {each.phone}" if len(requests) > 1 else each.phone
        for each in requests
        if each.phone
    )
