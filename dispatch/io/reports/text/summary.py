"""A plan in a few lines, followed by whatever needs attention."""

from collections.abc import Iterator
from pathlib import Path

from dispatch.io.reports.itinerary import vehicles_used
from dispatch.io.reports.text.constraints import unavailable_vehicles
from dispatch.io.reports.text.costs import price_advice, time_and_cost_figures
from dispatch.io.reports.text.margins import describe_tight_arrival, tight_arrivals
from dispatch.io.reports.text.notices import notices
from dispatch.io.reports.text.open_returns import (
    count_open_returns,
    describe_open_return,
    open_returns,
)
from dispatch.io.reports.text.phrases import plan_notes, plan_title, road_alerts, stage_lines
from dispatch.io.reports.text.proofs import proof_figures
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedies, remedies_caveat
from dispatch.io.reports.text.travel import describe_travel_source
from dispatch.model import Plan
from dispatch.text.habits import local_distance
from dispatch.text.language import local_number
from dispatch.text.message import join_texts, tr, trn
from dispatch.text.wording import (
    alert_lines,
    count_alerts,
    describe_rejection,
    figure_lines,
    first_lines,
    listed,
    section,
)

_MOST_EXPLAINED = 5  # more would push the figures off the screen


def headline(plan: Plan) -> str:
    """Return a plan's outcome in one line, for a mail's subject or a log."""
    requests = local_number(len(plan.day.requests))
    parts: list[str] = [
        tr("{served} of {requests} served", served=_served_count(plan), requests=requests)
    ]
    if plan.day.alerts:
        parts.append(count_alerts(plan.day.alerts))
    if count := len(plan.day.rejected):
        parts.append(trn("{count} row rejected", "{count} rows rejected", count))
    if count := len(open_returns(plan)):
        parts.append(count_open_returns(count))
    if plan.travel.failure:
        parts.append(tr("the road server failed"))
    return join_texts([_title(plan), ", ".join(parts)], ": ")


def summarize(plan: Plan, files: list[Path], *, all_changes: bool = False) -> list[str]:
    """Return the lines that a terminal or a mail shows for a plan and the files written for it.

    Without `all_changes`, it lists only as many changes and open returns as fit on a screen.
    """
    rejected = list(map(describe_rejection, plan.day.rejected))
    unavailable = [f"{id}: {period}" for id, period in unavailable_vehicles(plan)]
    open_lines = [f"! {describe_open_return(each)}" for each in open_returns(plan)]
    return [
        *road_alerts(plan),
        *alert_lines(plan.day.alerts, has_files=bool(files) or all_changes),
        _title(plan),
        *_change_lines(plan, all_changes),
        *figure_lines(dict(_figures(plan))),
        *section(tr("Open returns"), open_lines if all_changes else first_lines(open_lines)),
        *section(tr("Best cost after each stage"), stage_lines(plan.search.stages)),
        *section(tr("Files"), [*map(str, files), *file_notices(files)]),
        *section(tr("Unserved"), list(_unserved_lines(plan))),
        *section(tr("Tight arrivals"), list(_tight_arrival_lines(plan))),
        *section(tr("Not available"), first_lines(unavailable)),
        *section(tr("Rejected rows"), first_lines(rejected)),
        *section(tr("Notes"), first_lines([*price_advice(plan), *plan_notes(plan)])),
    ]


def file_notices(files: list[Path]) -> list[str]:
    """Return a warning if the workbook was written under another name, as plan.xlsx was locked."""
    usual = "plan.xlsx"
    return [
        tr("{old} is open or locked, and still holds the old plan. Use {new}.", old=usual, new=file)
        for file in files
        if file.suffix == ".xlsx" and file.name != usual
    ]


def _title(plan: Plan) -> str:
    return plan_title(plan, tr("EEEE yyyy-MM-dd"))


def _change_lines(plan: Plan, all_changes: bool) -> list[str]:
    if not plan.revision:
        return []
    lines = [
        f"{'!' if is_urgent else '-'} {', '.join(filter(None, [who, phone]))}: {what}"
        for who, phone, what, is_urgent in notices(plan)
    ]
    shown = lines if all_changes else first_lines(lines)
    return [*section(tr("Changes"), shown or [tr("Nothing changes for anybody.")]), ""]


def _served_count(plan: Plan) -> str:
    return local_number(len(plan.day.requests) - len(plan.unserved))


def _figures(plan: Plan) -> Iterator[tuple[str, str]]:
    day, served = plan.day, _served_count(plan)
    count = len(day.requests)
    share = trn("{served} of {count} request", "{served} of {count} requests", count, served=served)
    yield tr("Served"), share
    yield tr("Unserved"), local_number(len(plan.unserved))
    yield tr("Distance"), local_distance(plan.distance_km)
    yield tr("Vehicles"), tr("{used} of {fleet}", used=vehicles_used(plan), fleet=len(day.vehicles))
    yield from time_and_cost_figures(plan)
    yield from proof_figures(plan)
    for name, count in ((tr("Cancelled"), day.cancelled), (tr("Rejected"), len(day.rejected))):
        if count:
            yield name, trn("{count} row", "{count} rows", count)
    if day.requests:
        yield tr("Travel"), describe_travel_source(plan)
        threads = trn("{count} thread", "{count} threads", plan.search.threads)
        yield tr("Search"), f"{local_number(plan.search.seconds, 1)} s, {threads}"


def _tight_arrival_lines(plan: Plan) -> Iterator[str]:
    """Yield a line for each of the first few that are still to come, and one for the others."""
    now = plan.revision.now if plan.revision else 0
    arrivals = [each for each in tight_arrivals(plan) if each.stop.time >= now]
    yield from map(describe_tight_arrival, arrivals[:_MOST_EXPLAINED])
    if others := [each.stop.request.id for each in arrivals[_MOST_EXPLAINED:]]:
        yield _see_the_files(others)


def _see_the_files(ids: list[str]) -> str:
    return tr("The workbook and the map explain the rest: {ids}.", ids=listed(ids, most=30))


def _unserved_lines(plan: Plan) -> Iterator[str]:
    for entry in plan.unserved[:_MOST_EXPLAINED]:
        yield f"{entry.request.id}: {describe_reason(entry, plan)}"
        yield from (f"  - {remedy}" for remedy in describe_remedies(entry, plan))
    if others := [entry.request.id for entry in plan.unserved[_MOST_EXPLAINED:]]:
        yield _see_the_files(others)
    if sum(bool(entry.remedies) for entry in plan.unserved) > 1:
        yield remedies_caveat(plan)
