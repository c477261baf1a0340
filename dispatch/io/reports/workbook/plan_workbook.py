"""plan.xlsx: the plan for dispatchers and drivers."""

from typing import Any

from openpyxl import Workbook

from dispatch.io.reports.itinerary import ServedLeg, served_legs
from dispatch.io.reports.text.constraints import request_constraints
from dispatch.io.reports.text.margins import margin_warning
from dispatch.io.reports.text.notices import no_changes_text, notices
from dispatch.io.reports.text.phrases import plan_title
from dispatch.io.reports.text.refusals import describe_reason, describe_remedies, remedies_caveat
from dispatch.io.reports.workbook import sheet_writer
from dispatch.io.reports.workbook.costs_sheet import add_costs
from dispatch.io.reports.workbook.run_sheets import add_run_sheets
from dispatch.io.reports.workbook.sheet_writer import CellRow, SheetWriter, Time
from dispatch.io.reports.workbook.summary_sheet import add_rules, add_summary
from dispatch.model import Plan, Request
from dispatch.text.message import tr

_WIDEST_NAME = 24
_REASON_AND_REMEDY_WIDTHS = [38, 70]


def workbook(plan: Plan) -> bytes:
    """Return the content of plan.xlsx."""
    xlsx = sheet_writer.new_book()
    if plan.revision:
        _add_changes(xlsx, plan)
    add_summary(xlsx, plan)
    _add_assignments(xlsx, plan)
    _add_unserved(xlsx, plan)
    add_run_sheets(xlsx, plan, [*xlsx.sheetnames, tr("Rejected rows"), tr("Costs"), tr("Rules")])
    _add_rejected(xlsx, plan)
    add_costs(xlsx, plan)
    add_rules(xlsx, plan)
    sheet: Any
    for sheet in xlsx.worksheets:  # a printed page must say which plan it is of
        sheet.oddHeader.left.text = "&[Tab]"
        sheet.oddHeader.right.text = plan_title(plan)
        if plan.travel.failure:
            sheet.oddHeader.center.text = tr("The road server failed: times may be wrong")
    return sheet_writer.workbook_bytes(xlsx)


def _add_changes(xlsx: Workbook, plan: Plan) -> None:
    sheet = SheetWriter(xlsx, tr("Changes"), widths=[36, 18, 80], frozen=2)
    changes = notices(plan)
    sheet.add([plan_title(plan)], "banner")
    sheet.add_headings([tr("Tell"), tr("Phone"), tr("What")])
    for who, phone, what, is_urgent in changes:
        sheet.add([who, phone, what], "alert" if is_urgent else "entry")
    if not changes:
        sheet.add([no_changes_text()], "remark")


def _add_assignments(xlsx: Workbook, plan: Plan) -> None:
    served = served_legs(plan)
    rows = [
        [
            *_request_cells(request),
            *(_time_cell(request.depart), *_leg_cells(legs["outbound"])),
            *(_time_cell(request.return_at), *_leg_cells(legs.get("return"))),
            _remarks(legs["outbound"], plan),
        ]
        for request in sorted(plan.day.requests, key=lambda request: request.asked_time)
        if (legs := served.get(request.id))
    ]
    headings = [
        *_request_headings(),
        *(tr("Asked departure"), tr("Outbound pickup"), tr("Outbound arrival")),
        *(tr("Outbound vehicle"), tr("Outbound driver")),
        *(tr("Asked return"), tr("Return pickup"), tr("Return arrival")),
        *(tr("Return vehicle"), tr("Return driver")),
        tr("Purpose"),
    ]
    sheet_writer.add_table(xlsx, tr("Assignments"), headings, rows, _WIDEST_NAME)


def _remarks(outbound: ServedLeg, plan: Plan) -> str:
    request, warning = outbound.pickup.request, margin_warning(outbound.dropoff, plan.rules)
    return "\n".join(filter(None, [request.purpose, request_constraints(request), warning]))


def _leg_cells(leg: ServedLeg | None) -> CellRow:
    if leg is None:
        return [None] * 4
    ids = " → ".join(each.id for each in leg.vehicles)
    return [Time(leg.pickup.time), Time(leg.dropoff.time), ids, leg.vehicle.driver]


def _add_unserved(xlsx: Workbook, plan: Plan) -> None:
    headings = [*_request_headings(), tr("Asked departure"), tr("Asked return"), tr("Phone")]
    rows = [
        [*_request_cells(each), _time_cell(each.depart), _time_cell(each.return_at), each.phone]
        for each in (entry.request for entry in plan.unserved)
    ]
    widths = sheet_writer.fitting_widths(headings, rows, _WIDEST_NAME) + _REASON_AND_REMEDY_WIDTHS
    sheet = SheetWriter(xlsx, tr("Unserved"), widths, frozen=1)
    sheet.add_headings([*headings, tr("Reason"), tr("Remedies")])
    for row, entry in zip(rows, plan.unserved, strict=True):
        remedies = "\n".join(f"• {remedy}" for remedy in describe_remedies(entry, plan))
        reason = filter(None, [describe_reason(entry, plan), request_constraints(entry.request)])
        sheet.add([*row, "\n".join(reason), remedies])
    sheet.filter(1, len(widths))
    if any(entry.remedies for entry in plan.unserved):
        sheet.add([])
        sheet.add([remedies_caveat(plan)], "remark")
    if not rows:
        sheet.add([tr("No request is unserved.")], "remark")


def _add_rejected(xlsx: Workbook, plan: Plan) -> None:
    rows: list[CellRow] = [
        (row.file, row.sheet, row.row, row.heading or row.column, row.message)
        for row in plan.day.rejected
    ]
    headings = [tr("File"), tr("Sheet"), tr("Row"), tr("Column"), tr("Cause")]
    sheet = sheet_writer.add_table(xlsx, tr("Rejected rows"), headings, rows)
    if not rows:
        sheet.add([tr("No row was rejected.")], "remark")


def _request_headings() -> list[str]:
    return [tr("Request"), tr("Who"), tr("People"), tr("From"), tr("To")]


def _request_cells(request: Request) -> CellRow:
    who = "\n".join(filter(None, [request.requester, request.names]))
    return [request.id, who, request.passengers, request.origin.name, request.destination.name]


def _time_cell(time: int | None) -> Time | None:
    return None if time is None else Time(time)
