"""The few lines that `dispatch usage` prints."""

from collections.abc import Sequence
from pathlib import Path

from dispatch.io.reports.usage.rounding import shown_usage
from dispatch.io.reports.usage.wording import (
    describe_days,
    describe_refusals,
    figure_headings,
    usage_title,
    usage_warnings,
)
from dispatch.model.usage import Figures, Usage
from dispatch.text.habits import distance_symbol
from dispatch.text.language import local_number
from dispatch.text.message import tr
from dispatch.text.wording import figure_lines, section

_MOST_DEPARTMENTS = 10


def summarize_usage(usage: Usage, files: Sequence[Path]) -> list[str]:
    """Return the totals, the departments that cost most, any warnings, and the files."""
    usage, headings = shown_usage(usage), figure_headings()
    total, refused = usage.total, usage.total.refusals.total()
    counts = "trips", "riders", "no_shows"
    figures = {
        tr("Days"): describe_days(usage),
        **{headings[name]: local_number(getattr(total, name)) for name in counts},
        tr("Refused"): f"{local_number(refused)} ({describe_refusals(total.refusals)})"
        if refused
        else "0",
        tr("Distance"): _distance(total),
        tr("Hours out"): local_number(total.hours, 1),
        tr("Cost"): local_number(total.cost, 2),
    }
    return [
        usage_title(usage),
        *figure_lines(figures),
        *section(tr("Departments"), _department_lines(usage)),
        *section(tr("Notes"), list(usage_warnings(usage))),
        *section(tr("Files"), list(map(str, files))),
    ]


def _department_lines(usage: Usage) -> list[str]:
    if list(usage.departments) == [""]:
        return [tr("No request has one. Fill the column department, or give --by-requester.")]
    rows = [
        (name or tr("No department"), _distance(figures), local_number(figures.cost, 2))
        for name, figures in usage.departments.items()
    ]
    shown, more = rows[:_MOST_DEPARTMENTS], len(rows) - _MOST_DEPARTMENTS
    first, second, third = (max((len(row[n]) for row in shown), default=0) for n in range(3))
    lines = [f"{name:<{first}}  {km:>{second}}  {cost:>{third}}" for name, km, cost in shown]
    return [*lines, tr("And {count} more.", count=local_number(more))] if more > 0 else lines


def _distance(shown: Figures) -> str:
    return f"{local_number(shown.distance_km, 1)} {distance_symbol()}"
