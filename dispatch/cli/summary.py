"""A plan in a few lines, followed by whatever needs attention."""

from pathlib import Path

from dispatch.cli.terminal import figure_lines
from dispatch.io.outputs.phrases import REASONS, notes
from dispatch.model import Plan
from dispatch.wording import counted, describe_rejection


def summarize(plan: Plan, files: list[Path]) -> list[str]:
    day = plan.day
    served = len(day.requests) - len(plan.unserved)
    figures = {
        "Served": f"{served:,} of {counted(len(day.requests), 'request')}",
        "Unserved": f"{len(plan.unserved):,}",
        "Distance": f"{plan.distance_km:,.1f} km",
        "Vehicles": f"{len(plan.routes)} of {len(day.vehicles)}",
    }
    if day.rejected:
        figures["Rejected"] = counted(len(day.rejected), "row")
    if day.requests:
        figures["Search"] = f"{plan.search.seconds:.1f} s, {counted(plan.search.threads, 'thread')}"
    return [
        f"Plan for {day.date:%A} {day.date}",
        *figure_lines(figures),
        *_section("Files", [str(file) for file in files]),
        *_section("Unserved", _unserved_by_reason(plan)),
        *_section("Rejected rows", [describe_rejection(row) for row in day.rejected]),
        *_section("Notes", notes(plan)),
    ]


def _unserved_by_reason(plan: Plan) -> list[str]:
    """A line for each request would push the figures off the screen on a busy day."""
    ids: dict[str, list[str]] = {}
    for entry in plan.unserved:
        ids.setdefault(entry.reason, []).append(entry.request.id)
    return [f"{', '.join(each)}: {REASONS[reason]}" for reason, each in ids.items()]


def _section(title: str, lines: list[str]) -> list[str]:
    return ["", title, *(f"  {line}" for line in lines)] if lines else []
