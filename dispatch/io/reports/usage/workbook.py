"""usage.xlsx: a summary, a page of charts, and a table for each breakdown."""

from collections.abc import Mapping, Sequence

from openpyxl import Workbook

from dispatch.io.reports.text.costs import cost_part_names
from dispatch.io.reports.usage import wording
from dispatch.io.reports.usage.charts import ChartPage
from dispatch.io.reports.usage.rounding import shown_usage
from dispatch.io.reports.workbook import sheet_writer
from dispatch.io.reports.workbook.sheet_writer import CellRow, FormattedNumber, SheetWriter, Value
from dispatch.model.usage import Figures, Usage
from dispatch.text.message import tr

_MONEY, _MEASURE, _COUNT = "#,##0.00", "#,##0.0", "#,##0"
_OF_REQUESTS = ("requests", "refusals")  # which belong to no vehicle and no driver


class _Number(FormattedNumber):
    """A number that is measured at its widest, as Excel hides one that does not fit its column."""

    def __str__(self) -> str:
        return f"{self.value:,.2f} "


def usage_workbook(usage: Usage) -> bytes:
    """Return the content of usage.xlsx. Its cells hold what they show, so columns add up."""
    usage, workbook = shown_usage(usage), sheet_writer.new_book()
    headings = wording.figure_headings()
    of_routes = [name for name in headings if name not in _OF_REQUESTS]
    _add_summary(workbook, usage)
    charts = ChartPage(workbook, wording.usage_title(usage))

    def add(
        title: str, label: str, rows: Mapping[str, Figures], nobody: str, names: Sequence[str]
    ) -> SheetWriter:
        labelled = [([name or nobody], figures) for name, figures in rows.items()]
        return _add_breakdown(workbook, title, [label], labelled, names, usage.total)

    def column(name: str, labels: int = 1) -> int:
        return labels + 1 + list(headings).index(name)

    sheet = add(
        tr("Departments"), tr("Department"), usage.departments, tr("No department"), [*headings]
    )
    charts.add_bars(tr("Cost by department"), sheet, column("cost"), len(usage.departments))
    sheet = add(tr("Vehicles"), tr("Vehicle"), usage.vehicles, tr("No vehicle"), of_routes)
    title = tr("{figure}, by vehicle", figure=headings["distance_km"])
    charts.add_bars(title, sheet, column("distance_km"), len(usage.vehicles))
    sheet = add(tr("Drivers"), tr("Driver"), usage.drivers, tr("No driver named"), of_routes)
    charts.add_bars(tr("Hours out by driver"), sheet, column("hours"), len(usage.drivers))
    days = _add_days(workbook, usage)
    charts.add_bars(
        tr("Refusals by reason"), _add_refusals(workbook, usage), 2, len(usage.total.refusals)
    )
    for name in "trips", "cost":
        title = tr("{figure}, by day", figure=headings[name])
        charts.add_dates(title, days, column(name, labels=2), len(usage.days))
    return sheet_writer.workbook_bytes(workbook)


def _add_summary(workbook: Workbook, usage: Usage) -> None:
    sheet = SheetWriter(workbook, tr("Summary"), widths=[34, 22, 60])
    sheet.add([wording.usage_title(usage)], "banner")
    sheet.add([tr("Days"), wording.describe_days(usage)])
    for name, heading in wording.figure_headings().items():
        sheet.add([heading, _cell(usage.total, name)], "strong" if name == "cost" else "entry")
        if name == "cost":
            for part, cost in zip(cost_part_names(), usage.cost_parts.values(), strict=False):
                sheet.add([tr("Cost: {part}", part=part), _Number(cost, _MONEY)])
    sheet.add([])
    for warning in wording.usage_warnings(usage):
        sheet.add_across(warning, "alert")
    for rule in wording.usage_rules():
        sheet.add_across(rule, "paragraph")


def _add_days(workbook: Workbook, usage: Usage) -> SheetWriter:
    left_open = set(usage.left_open)
    rows: list[tuple[CellRow, Figures]] = [
        ([date, tr("not closed: as planned") if date in left_open else tr("closed")], figures)
        for date, figures in usage.days.items()
    ]
    labels, names = [tr("Date"), tr("Closing")], list(wording.figure_headings())
    return _add_breakdown(workbook, tr("Days"), labels, rows, names, usage.total)


def _add_refusals(workbook: Workbook, usage: Usage) -> SheetWriter:
    names, refusals = wording.reason_names(), usage.total.refusals
    rows: list[CellRow] = [(names.get(code, code), n, code) for code, n in refusals.most_common()]
    headings = [tr("Reason"), tr("Refused"), tr("Code")]
    total: CellRow = [tr("Total"), refusals.total(), None]
    return sheet_writer.add_table(workbook, tr("Refusals"), headings, rows, total=total)


def _add_breakdown(
    workbook: Workbook,
    title: str,
    labels: Sequence[str],
    rows: Sequence[tuple[CellRow, Figures]],
    names: Sequence[str],
    total: Figures,
) -> SheetWriter:
    """Add a table whose rows have these labels, and then the figures of these names."""
    has_reasons = "refusals" in names and bool(total.refusals)

    def cells(figures: Figures) -> list[Value]:
        reasons = [wording.describe_refusals(figures.refusals)] if has_reasons else []
        return [*(_cell(figures, name) for name in names), *reasons]

    headings = [*labels, *map(wording.figure_headings().__getitem__, names)]
    headings += [tr("Reasons")] if has_reasons else []
    table = [[*own, *cells(figures)] for own, figures in rows]
    last: CellRow = [tr("Total"), *[None] * (len(labels) - 1), *cells(total)]
    return sheet_writer.add_table(workbook, title, headings, table, widest=40, total=last)


def _cell(figures: Figures, name: str) -> FormattedNumber:
    value = figures.refusals.total() if name == "refusals" else getattr(figures, name)
    measure = _MONEY if name == "cost" else _MEASURE
    return _Number(value, _COUNT if isinstance(value, int) else measure)
