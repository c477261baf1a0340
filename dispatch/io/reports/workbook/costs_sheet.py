"""The workbook's sheet Costs."""

from collections.abc import Sequence

from openpyxl import Workbook

from dispatch.costs import cost_parts
from dispatch.io.reports.itinerary import time_totals
from dispatch.io.reports.text.costs import cost_part_names
from dispatch.io.reports.text.phrases import distance_heading
from dispatch.io.reports.workbook.sheet_writer import CellRow, add_table, distance_cell, one_decimal
from dispatch.model import Plan, Route, Rules, Unserved
from dispatch.text.message import tr


def add_costs(workbook: Workbook, plan: Plan) -> None:
    """Add the sheet with each vehicle's distance, time and costs, and then the whole plan's."""
    figures = [distance_heading(), tr("Hours out"), tr("Riders' extra minutes")]
    parts = [tr("Cost: {part}", part=name) for name in cost_part_names()]
    by_vehicle: dict[str, list[Route]] = {}  # its turns share one fixed cost
    for route in plan.routes:
        by_vehicle.setdefault(route.vehicle.id, []).append(route)
    rows = [_row(id, routes, (), plan.rules) for id, routes in by_vehicle.items()]
    total = _row(tr("Total"), plan.routes, plan.unserved, plan.rules)
    add_table(
        workbook, tr("Costs"), [tr("Vehicle"), *figures, *parts, tr("Cost")], rows, total=total
    )


def _row(name: str, routes: Sequence[Route], unserved: Sequence[Unserved], rules: Rules) -> CellRow:
    km, totals = sum(route.distance_km for route in routes), time_totals(routes)
    times = (one_decimal(totals.minutes_out / 60), totals.rider_minutes) if totals else (None, None)
    parts = cost_parts(routes, unserved, rules)
    return [name, distance_cell(km), *times, *map(one_decimal, (*parts, sum(parts)))]
