"""Plans or replans a date, and keeps the result as its next version."""

import contextlib
import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dispatch.clock import MINUTES_PER_DAY
from dispatch.errors import DispatchError, StaleError, StoppedError
from dispatch.identity.likeness import is_generated_id
from dispatch.identity.questions import questions_about
from dispatch.model import Day, Plan, Request
from dispatch.planning.last_night import late_returns, misjudged_vehicles, overlapping_shifts
from dispatch.planning.replanning.changes import with_changes_since
from dispatch.text.message import tr
from dispatch.text.wording import listed
from dispatch.workflows.archive import Archive, LatestVersion, OvertakenError
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.file_archive import FileArchive
from dispatch.workflows.freshness import InputWatch, read_day_or_last_planned, with_earlier_ids
from dispatch.workflows.replanning import ReplanOptions, revise, with_standing_overrules
from dispatch.workflows.searching import search

_ATTEMPTS = 20  # each time, another replan has got in first


class PlanResult(NamedTuple):
    """A verified plan, and the files that were written of it."""

    plan: Plan
    files: list[Path]


@workflow
def plan_date(
    context: Context,
    date: datetime.date,
    replan: ReplanOptions | None = None,
    *,
    write: bool = True,
) -> PlanResult:
    """Plan a date afresh or, with `replan`, change its plan as little as it must.

    A store first imports the spreadsheets that the settings name. A replan that another has
    overtaken starts again from that one's result.
    """

    def attempt() -> PlanResult:
        archive = open_archive(context, date, write=write)
        with archive.updating(replan.moment(context, date) if replan else None) as notes:
            return plan_next_version(archive, notes, replan)

    for _ in range(_ATTEMPTS - 1 if replan else 0):
        with contextlib.suppress(OvertakenError):
            return attempt()
    return attempt()


def open_archive(context: Context, date: datetime.date, *, write: bool = True) -> Archive:
    """Return the date's archive, in the store or in files as the context says."""
    if not context.uses_store():
        return FileArchive(context, date, write=write)
    from dispatch.workflows.store_archive import StoreArchive  # SQLAlchemy is slow to load

    return StoreArchive(context, date, write=write)


def plan_next_version(
    archive: Archive, notes: Sequence[str], replan: ReplanOptions | None = None
) -> PlanResult:
    """Read the day, search, number the plan and save it. In a store, the date is locked."""
    check_is_open(archive)
    with archive.logging_run():
        latest, watch = archive.latest_version(), InputWatch(archive)
        if replan:
            check_is_latest(replan.if_version, latest)
        is_emergency = bool(replan and replan.is_emergency)
        day = read_day_or_last_planned(archive, watch.read_day, is_emergency)
        sources = archive.read_sources()
        if not replan or archive.replans_with_recent_km:
            day = with_recent_km(day, archive)
        day = _with_notes(day, *(replan.notes if replan else ()), *notes, *_overlaps(archive, day))
        if replan:
            from dispatch.io.reports.publish import check_writable  # its libraries are slow to load

            start, held = earlier_plans(archive, replan.version)
            check_writable(archive.context.settings.out, archive.date)
            plan = revise(archive, replan, day, start, held)
        else:
            plan = _plan_afresh(archive, day, latest)
        if plan.search.interrupted and archive.context.actor == "scheduler":
            raise StoppedError  # an interrupted search is never published as the nightly plan
        if replan or latest.is_kept:
            plan = replace(plan, version=latest.number + 1)
        questions = questions_about(_ahead(plan), sources)
        warnings = *watch.notes(), *_outdated_next_day(archive, plan), *questions
        plan = replace(plan, day=_with_notes(plan.day, *warnings))
        files = archive.save(plan)
    # Writing the files takes a while too. Only the caller can be told of a change in that time.
    return PlanResult(replace(plan, day=_with_notes(plan.day, *watch.notes())), files)


def check_is_open(archive: Archive) -> None:
    """Raise if the date is closed."""
    if archive.is_closed():
        raise DispatchError(
            "{date} is closed, so its plan stays as it is. "
            "To correct what happened, run dispatch close --date {date} with the right results; "
            "or with --reopen, if it was closed by mistake.",
            date=archive.date,
        )


def check_is_latest(seen: int | None, latest: LatestVersion) -> None:
    """Raise if a version is given, and is no longer the latest."""
    if seen not in (None, latest.number):
        raise StaleError(
            tr(
                "The plan is at version {latest}, so somebody has changed it since version {seen}. "
                "Nothing was changed.",
                latest=latest.number,
                seen=seen,
            )
        )


def _overlaps(archive: Archive, day: Day) -> list[str]:
    """Return a warning if the previous date has no plan to say when its night shifts are back."""
    ids = []
    if (previous := archive.neighbour(-1)) and previous.late_returns() is None:
        with contextlib.suppress(DispatchError):  # that date's mistakes do not hold this one up
            ids = overlapping_shifts(previous.read_input_day(), day)
    if not previous or not ids:
        return []
    note = tr(
        "The shift of {ids} on {date} runs into this day's, and no plan of that date was found. "
        "Plan it first, or this plan may count on a vehicle that is still out.",
        ids=listed(ids),
        date=previous.date,
    )
    return [note]


def _outdated_next_day(archive: Archive, plan: Plan) -> list[str]:
    """Return a warning if the next date's plan is wrong about when this one's vehicles are back."""
    returns, following = late_returns(plan), archive.neighbour(1)
    has_nights = returns or any(each.shift_end > MINUTES_PER_DAY for each in plan.day.vehicles)
    # The scheduler goes on to that date by itself.
    if not has_nights or not following or archive.context.actor == "scheduler":
        return []
    later = following.load_unless_damaged()
    if not later or not (ids := misjudged_vehicles(later, returns)):
        return []
    note = tr(
        "The plan for {date} is out of date, as this one changes when {ids} is back. "
        "Run dispatch replan --date {date}.",
        date=following.date,
        ids=listed(ids),
    )
    return [note]


def _plan_afresh(archive: Archive, day: Day, latest: LatestVersion) -> Plan:
    """Return a plan that owes nothing to the last, but its ids, its moves and its drivers."""
    has_generated_ids = any(is_generated_id(each.id) for each in day.requests)
    is_needed = latest.is_held or (has_generated_ids and archive.write)
    if earlier := archive.load_unless_damaged() if is_needed else None:
        day = with_earlier_ids(archive, earlier, day, -1)
        if _has_events(earlier):
            day = _with_notes(day, _fresh_start_note(latest.number))
    plan = search(archive.context, day, will_write=archive.write)
    plan = with_standing_overrules(archive.context, plan, day, earlier) if earlier else plan
    return with_changes_since(earlier, plan) if earlier and latest.is_held else plan


def _has_events(plan: Plan) -> bool:
    """Return whether a plan knows what no input says: the time, a breakdown, or a report."""
    if not (revision := plan.revision):
        return False
    outages = (outage for vehicle in plan.day.vehicles for outage in vehicle.outages)
    has_breakdown = any(each.cause == "breakdown" for each in outages)
    reports = revision.called_in or revision.overrules.ready or revision.overrules.no_shows
    return bool(revision.now or revision.delays or reports or has_breakdown)


def _ahead(plan: Plan) -> list[Request]:
    """Return the requests that it is not too late to ask about."""
    now = plan.revision.now if plan.revision else 0
    return [each for each in plan.day.requests if each.last_asked_time >= now]


def _with_notes(day: Day, *notes: str) -> Day:
    return replace(day, notes=tuple(dict.fromkeys([*notes, *day.notes])))


def earlier_plans(archive: Archive, version: int | None) -> tuple[Plan, Plan | None]:
    """Return the version to start from, and also the latest if a version was named."""
    if (start := archive.load(version)) is None:
        raise DispatchError(
            "There is no plan of {date} to change. Make one with dispatch plan, "
            "or give the --out or --db that it was made with.",
            date=archive.date,
        )
    return start, archive.load_unless_damaged() if version else None


def with_recent_km(day: Day, archive: Archive) -> Day:
    """Return the day with what each vehicle has driven in the `rotation_days` before it."""
    days = min(archive.context.settings.rotation_days, day.date.toordinal() - 1)
    if not days or len(day.vehicles) < 2:
        return day
    km = archive.recent_km(day.date - datetime.timedelta(days), day.date - datetime.timedelta(1))
    fleet = (replace(each, recent_km=km.get(each.id, 0)) for each in day.vehicles)
    return replace(day, vehicles=tuple(fleet))


def _fresh_start_note(version: int) -> str:
    return tr(
        "This plan starts the day afresh, and forgets what version {number} was told. "
        "To go on from that one, run dispatch replan --version {number}.",
        number=version,
    )
