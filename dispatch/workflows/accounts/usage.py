"""Accounts for a period: what each department, vehicle, driver and day did and cost."""

import calendar
from pathlib import Path
from typing import NamedTuple

from dispatch.errors import DispatchError, NotFoundError
from dispatch.io.reports.text.closing import reading_label
from dispatch.model.usage import Usage
from dispatch.text.message import join_texts
from dispatch.workflows.accounts.ledger import Ledger
from dispatch.workflows.accounts.period import open_period
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period, parse_date, parse_period


class UsageReport(NamedTuple):
    """A period's usage, and the files that were written of it."""

    usage: Usage
    files: list[Path]


def usage_period(context: Context, first: str | None, last: str | None) -> Period:
    """Return the period between two dates. By default it ends today, and begins with its month."""
    end = parse_date(context, last or "today")
    start = parse_date(context, first) if first else end.replace(day=1)
    if start > end and not last:
        end = start.replace(day=calendar.monthrange(start.year, start.month)[1])
    return parse_period(context, str(start), str(end))


@workflow
def measure_usage(context: Context, period: Period, *, by_requester: bool = False) -> Usage:
    """Return the figures of a period, from each date's latest plan and its closing.

    With `by_requester`, a request without a department goes by its requester.
    """
    kept, ledger = open_period(context, period), Ledger(by_requester=by_requester)
    left_open, questioned = [], []
    for day in kept.days():
        ledger.add(day)
        date = day.plan.day.date
        if day.closing:
            questioned += [(date, reading_label(e)) for e in day.closing.odometers if e.questioned]
        else:
            left_open.append(date)
    if not ledger.days:
        raise _no_plans(period, list(kept.faults.values()))
    return Usage(
        first=period.first,
        last=period.last,
        total=ledger.total,
        departments=ledger.departments.by_name(),
        vehicles=dict(ledger.vehicles),
        drivers=ledger.drivers.by_name(),
        days=ledger.days,
        cost_parts=ledger.cost_parts,
        left_open=tuple(left_open),
        unplanned=tuple(kept.unplanned()),
        faults=tuple(sorted(kept.faults.items())),
        questioned=tuple(questioned),
    )


@workflow
def report_usage(context: Context, period: Period, *, by_requester: bool = False) -> UsageReport:
    """Measure a period's usage, and write usage.xlsx and usage.json into the output folder."""
    from dispatch.io.reports.usage.files import write_usage  # openpyxl is slow to load

    usage = measure_usage(context, period, by_requester=by_requester)
    return UsageReport(usage, write_usage(usage, context.settings.out))


@workflow
def usage_download(context: Context, period: Period, *, by_requester: bool = False) -> bytes:
    """Return the content of a period's usage.xlsx, and write no file."""
    from dispatch.io.reports.usage.workbook import usage_workbook  # openpyxl is slow to load

    return usage_workbook(measure_usage(context, period, by_requester=by_requester))


def _no_plans(period: Period, faults: list[str]) -> DispatchError:
    if faults:
        code = "No plan from {first} to {last} can be read:\n  {causes}"
        return DispatchError(code, causes=join_texts(faults, "\n  "), **period._asdict())
    return NotFoundError(
        "There are no plans from {first} to {last}. Give another --from and --to, "
        "or the --input, --out or --db that they were made with.",
        **period._asdict(),
    )
