"""The workbook's pages for drivers."""

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break

from dispatch.clock import report_clock
from dispatch.io.reports.file_names import safe_file_names
from dispatch.io.reports.itinerary import PlaceVisit, ServedRequests, route_visits, served_legs
from dispatch.io.reports.text import constraints
from dispatch.io.reports.text.costs import describe_time_out
from dispatch.io.reports.text.margins import margin_warning
from dispatch.io.reports.text.phrases import describe_return, describe_vehicle, request_label
from dispatch.io.reports.workbook.sheet_writer import CellRow, SheetWriter, Time, fitting_widths
from dispatch.model import Plan, Route, Rules, Vehicle
from dispatch.text.language import local_date, local_number
from dispatch.text.message import tr

_LARGEST_FLEET_IN_TABS = 30
_WIDEST_COLUMN = 30  # more would shrink the print
_BOLD_COLUMNS = (1, 2)  # the time and the place


def add_run_sheets(workbook: Workbook, plan: Plan, other_titles: Sequence[str]) -> None:
    """Add a sheet for each route, or one for them all if the fleet is large.

    No sheet takes a name among `other_titles`.
    """
    served = served_legs(plan)
    tables = [
        [_row(visit, route.vehicle, plan.rules, served) for visit in route_visits(route)]
        for route in plan.routes
    ]
    if len(plan.day.vehicles) > _LARGEST_FLEET_IN_TABS:
        _add_combined_sheet(workbook, plan, tables)
        return
    titles = safe_file_names([route.vehicle.id for route in plan.routes], taken=other_titles)
    for route, title, rows in zip(plan.routes, titles, tables, strict=True):
        widths = fitting_widths(_headings(), rows, _WIDEST_COLUMN)
        sheet = SheetWriter(workbook, title, widths, frozen=3)
        _add_banner(sheet, route, plan)
        sheet.add_headings(_headings())
        _add_rows(sheet, rows)


def _add_combined_sheet(workbook: Workbook, plan: Plan, tables: list[list[CellRow]]) -> None:
    """Add one sheet for all routes, with a page break after each.

    Each row names its vehicle, for the filter and for a route that runs on to a second page.
    """
    headings = [*_headings(), tr("Vehicle")]
    ids = (route.vehicle.id for route in plan.routes)
    tables = [[[*row, id] for row in rows] for id, rows in zip(ids, tables, strict=True)]
    widths = fitting_widths(headings, [row for rows in tables for row in rows], _WIDEST_COLUMN)
    sheet = SheetWriter(workbook, tr("Run sheets"), widths, frozen=1)
    sheet.add_headings(headings)
    for route, rows in zip(plan.routes, tables, strict=True):
        if sheet.rows > 1:
            sheet.worksheet.row_breaks.append(Break(id=sheet.rows))
        _add_banner(sheet, route, plan)
        _add_rows(sheet, rows)
    sheet.filter(1, len(headings))


def _headings() -> list[str]:
    where = [tr("Stop"), tr("Time"), tr("Place"), tr("Address")]
    who = [tr("Gets off"), tr("Gets on"), tr("Phone"), tr("Aboard")]
    return [*where, *who, tr("Wait (min)"), tr("Leave at")]


def _add_banner(sheet: SheetWriter, route: Route, plan: Plan) -> None:
    hours = f"{report_clock(route.leaves_base)} - {report_clock(route.back_at_base)}"
    sheet.add([f"{route.vehicle.id} · {describe_vehicle(route.vehicle)}"], "banner")
    details = local_date(plan.day.date), hours, f"{local_number(route.distance_km, 1)} km"
    more = describe_time_out(route), constraints.vehicle_constraints(route.vehicle)
    sheet.add([" · ".join(filter(None, [*details, *more]))], "remark")


def _add_rows(sheet: SheetWriter, rows: Sequence[CellRow]) -> None:
    styles = ["strong" if column in _BOLD_COLUMNS else "entry" for column in range(len(rows[0]))]
    for row in rows:  # only a visit with stops has a number
        sheet.add(row, styles if isinstance(row[0], int) else "shaded")


def _row(visit: PlaceVisit, vehicle: Vehicle, rules: Rules, served: ServedRequests) -> CellRow:
    at_base = tr("Leave base") if visit.path_index is None else tr("Back at base")
    label = constraints.describe_halt(visit.halt) if visit.halt else visit.number or at_base
    if outages := constraints.outages_during(visit, vehicle):
        label = f"{label}\n{outages}"
    alighting, boarding, phones = [], [], []
    for stop in visit.dropoffs:
        remarks = margin_warning(stop, rules), describe_return(stop, served)
        alighting += [request_label(stop.request), *remarks]
    for request in (stop.request for stop in visit.pickups):
        boarding += [request_label(request), constraints.request_constraints(request, visit.place)]
        if request.phone:
            prefix = f"{request.id}: " if len(visit.pickups) > 1 else ""
            phones.append(prefix + request.phone)
    who = ["\n".join(filter(None, lines)) for lines in (alighting, boarding, phones)]
    shows_wait = visit.wait and not visit.stays_on
    wait: CellRow = [visit.wait, Time(visit.departure)] if shows_wait else [None, None]
    place = visit.place
    return [label, Time(visit.time), place.name, place.address, *who, visit.passengers, *wait]
