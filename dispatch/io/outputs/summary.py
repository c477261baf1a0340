"""A plan in a few lines, followed by whatever needs attention."""

from collections.abc import Iterable
from pathlib import Path

from dispatch.io.outputs.phrases import REASONS, notes
from dispatch.model import Plan
from dispatch.wording import counted, describe_rejection, figure_lines, first_lines, section


def _title(plan: Plan) -> str:
    version = f", version {plan.version}" if plan.version else ""
    return f"Plan for {plan.day.date:%A} {plan.day.date}{version}"


def headline(plan: Plan) -> str:
    requests = len(plan.day.requests)
    rejected = f", {counted(len(plan.day.rejected), 'row')} rejected" if plan.day.rejected else ""
    return f"{_title(plan)}: {requests - len(plan.unserved)} of {requests} served{rejected}"


def summarize(plan: Plan, files: list[Path]) -> list[str]:
    day = plan.day
    served = len(day.requests) - len(plan.unserved)
    figures = {
        "Served": f"{served:,} of {counted(len(day.requests), 'request')}",
        "Unserved": f"{len(plan.unserved):,}",
        "Distance": f"{plan.distance_km:,.1f} km",
        "Vehicles": f"{len(plan.routes)} of {len(day.vehicles)}",
    }
    if day.cancelled:
        figures["Cancelled"] = counted(day.cancelled, "row")
    if day.rejected:
        figures["Rejected"] = counted(len(day.rejected), "row")
    if day.requests:
        figures["Search"] = f"{plan.search.seconds:.1f} s, {counted(plan.search.threads, 'thread')}"
    return [
        _title(plan),
        *figure_lines(figures),
        *section("Files", [str(file) for file in files]),
        *section("Unserved", _unserved_by_reason(plan)),
        *section("Rejected rows", _first(map(describe_rejection, day.rejected))),
        *section("Notes", _first(notes(plan))),
    ]


def _unserved_by_reason(plan: Plan) -> list[str]:
    """A line for each request would push the figures off the screen on a busy day."""
    ids: dict[str, list[str]] = {}
    for entry in plan.unserved:
        ids.setdefault(entry.reason, []).append(entry.request.id)
    return [f"{', '.join(each)}: {REASONS[reason]}" for reason, each in ids.items()]


def _first(lines: Iterable[str]) -> list[str]:
    return first_lines(list(lines), rest=", in the files")
