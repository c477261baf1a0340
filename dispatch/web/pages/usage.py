"""A month's usage, or that of any period, with its charts and its workbook."""

import calendar
import datetime
import math
from typing import Annotated, NamedTuple

from fastapi import Depends, Query, Response

from dispatch.columns import FIRST_DATE, LAST_DATE
from dispatch.errors import DispatchError, NotFoundError
from dispatch.io.reports.usage import wording
from dispatch.io.reports.usage.rounding import shown_usage
from dispatch.model.usage import Usage
from dispatch.text.message import tr
from dispatch.web.guards.routes import routes_for
from dispatch.web.rendering import download, page
from dispatch.web.visitor import Guest
from dispatch.workflows.accounts.usage import measure_usage, usage_download, usage_period
from dispatch.workflows.dates import Period

router = routes_for("dispatcher", prefix="/usage")

_LONGEST_CALENDAR = 92  # days; the chart of a longer period leaves out those without a plan
_MOST_STEPS = 4  # of an axis


class UsageQuery(NamedTuple):
    """What an address asks for."""

    period: Period
    by_requester: bool


def _asked(
    visitor: Guest,
    month: Annotated[str, Query(pattern=r"^((19|2[0-9])[0-9]{2}-(0[1-9]|1[0-2]))?$")] = "",
    first: Annotated[str, Query(alias="from")] = "",
    last: Annotated[str, Query(alias="to")] = "",
    by_requester: str = "",
) -> UsageQuery:
    """This month ends today, as it does for the command."""
    context = visitor.context
    if month and not (first or last):
        start, today = datetime.date.fromisoformat(f"{month}-01"), context.settings.today
        end = today if start == today.replace(day=1) else _end_of_month(start)
        return UsageQuery(Period(start, end), bool(by_requester))
    period = usage_period(context, first, last)
    if period.first < FIRST_DATE or period.last > LAST_DATE:
        raise DispatchError(tr("This address or form has a mistake in it."))
    return UsageQuery(period, bool(by_requester))


_Asked = Annotated[UsageQuery, Depends(_asked)]


@router.get("")
def show(visitor: Guest, asked: _Asked) -> Response:
    """Show a period's figures."""
    (first, last), day = asked.period, datetime.timedelta(1)
    try:
        measured = measure_usage(visitor.context, asked.period, by_requester=asked.by_requester)
        usage = shown_usage(measured)
    except NotFoundError:
        usage = None
    start, end = first.replace(day=1), _end_of_month(first)
    return page(
        visitor,
        "usage/period",
        usage=usage,
        first=first,
        last=last,
        by_requester=asked.by_requester,
        is_month=first == start and last in (end, visitor.desk.settings.today) and last <= end,
        months=(f"{start - day:%Y-%m}", f"{end + day:%Y-%m}"),
        dates=_chart_dates(usage) if usage else [],
        axis=_axis,
        wording=wording,
        headings=wording.figure_headings(),
    )


@router.get("/usage.xlsx")
def usage_workbook(visitor: Guest, asked: _Asked) -> Response:
    """Give the workbook that the command writes."""
    content = usage_download(visitor.office, asked.period, by_requester=asked.by_requester)
    return download("usage.xlsx", content)


def _end_of_month(date: datetime.date) -> datetime.date:
    return date.replace(day=calendar.monthrange(date.year, date.month)[1])


def _chart_dates(usage: Usage) -> list[datetime.date]:
    """A month that has just begun is drawn whole, so that its bars keep their width."""
    last = max(usage.last, _end_of_month(usage.first)) if usage.first.day == 1 else usage.last
    if (count := (last - usage.first).days + 1) > _LONGEST_CALENDAR:
        return sorted(usage.days)
    return [usage.first + datetime.timedelta(days) for days in range(count)]


def _axis(highest: float) -> range:
    """Return whole, round numbers from 0 up to at least the highest value."""
    least = max(highest / _MOST_STEPS, 1)
    power = 10 ** math.floor(math.log10(least))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= least)
    return range(0, step * max(math.ceil(highest / step), 1) + 1, step)
