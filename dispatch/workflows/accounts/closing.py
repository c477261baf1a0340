"""Closes a day, corrects its closing, and reopens it."""

import contextlib
import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

from dispatch.clock import report_clock, utc_now
from dispatch.errors import DispatchError, StaleError
from dispatch.io.cells.text import parse_text
from dispatch.io.reports.published_plans import plan_file, saving_alone
from dispatch.io.reports.text.closing import describe_reading
from dispatch.model import END_OF_PLAN, Plan
from dispatch.model.closing import ClosedDay, Closing, Correction, in_force
from dispatch.planning.replanning.overrules.standing import without_no_shows
from dispatch.text.message import Message, join_texts, tr
from dispatch.text.wording import listed
from dispatch.workflows.accounts import odometers
from dispatch.workflows.accounts.named_results import NamedResult, with_named_results
from dispatch.workflows.accounts.odometers import NamedReading, OdometerDoubt, Readings
from dispatch.workflows.accounts.period import has_store, open_period
from dispatch.workflows.accounts.reported import (
    closing_stamp,
    with_reported_readings,
    with_reported_results,
)
from dispatch.workflows.accounts.results import (
    Results,
    actual_results,
    final_rides,
    planned_results,
    stayed_at_base,
)
from dispatch.workflows.archive import Archive
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period, minutes_since_midnight
from dispatch.workflows.file_archive import FileArchive
from dispatch.workflows.freshness import with_earlier_ids
from dispatch.workflows.open_returns import waiting_parties
from dispatch.workflows.planning import open_archive

_NEAR_DAYS = 366  # within which a vehicle's other readings are looked for


class NeedsForceError(DispatchError):
    """A day is under way or a reading is odd, so it is recorded only with `force`."""


@dataclass(frozen=True, kw_only=True)
class CloseOptions:
    """What the dispatcher says of a day.

    Attributes:
        reason: Why it is closed or corrected so, for the record.
        force: Whether to close a day that is under way, and to confirm the readings given.
        if_stamp: That of the draft which this goes by. Nothing is recorded if the day has changed.
    """

    results: Sequence[NamedResult] = ()
    odometers: Sequence[NamedReading] = ()
    reason: str = ""
    force: bool = False
    if_stamp: str | None = None


@workflow
def close_day(context: Context, date: datetime.date, asked: CloseOptions) -> ClosedDay:
    """Record a day as its plan and its drivers say, but for what is asked; or correct that."""
    if date > context.settings.today:
        raise DispatchError("{date} has not come yet, so it cannot be closed.", date=date)
    with _locked(context, date) as archive:
        if not (plan := archive.load()):
            raise _no_plan(date)
        _check_stamp(archive, plan, asked.if_stamp)
        last, version = in_force(archive.closings()), plan.version or 1
        planned = planned_results(plan, final_rides(plan))
        reports = [] if last else archive.submissions()
        before = with_reported_results(archive, plan, actual_results(planned, last), reports)
        results = with_named_results(archive, plan, planned, before, asked.results)
        asked = replace(asked, odometers=with_reported_readings(plan, reports, asked.odometers))
        readings, doubts = _checked_readings(context, plan, results, _readings(last), asked)
        obstacles = [] if last else list(_still_under_way(context, plan))
        obstacles += [_describe(each) for each in doubts if each.is_refusal]
        if obstacles and not asked.force:
            code = "Nothing is recorded for {date}. If this is right, give --force:\n  {causes}"
            raise NeedsForceError(code, date=date, causes=join_texts(obstacles, "\n  "))
        closing = replace(
            _new_closing(context, version, asked.reason),
            action="corrected" if last else "closed",
            results=tuple(
                each
                for key, each in sorted(results.items())
                if each != planned.get(key) or each.result == "no-show"
            ),
            odometers=tuple(sorted(readings.values(), key=attrgetter("key"))),
        )
        corrections = _corrections(planned, last, closing)
        if last and not corrections:
            closing = last
        else:
            archive.add_closing(closing)
    questions = [] if asked.force else list(map(_describe, doubts))
    read = [route for each in closing.odometers for route in odometers.routes_of(each, plan)]
    stayed = [r.vehicle.id for r in plan.routes if stayed_at_base(r, results) and r not in read]
    withdrawn, unplanned = changed_since_planned(archive, plan, results)
    return ClosedDay(
        plan=plan,
        closing=closing,
        is_new=closing is not last,
        results=tuple(results.values()),
        corrections=tuple(corrections),
        questions=tuple(questions),
        stayed=tuple(dict.fromkeys(stayed)),
        withdrawn=tuple(withdrawn),
        unplanned=tuple(unplanned),
    )


@workflow
def reopen_day(
    context: Context, date: datetime.date, reason: str = "", *, if_stamp: str | None = None
) -> Closing:
    """Take back a date's closing, which is returned and stays on record."""
    with _locked(context, date) as archive:
        if not (last := in_force(archive.closings())):
            raise DispatchError("{date} is not closed.", date=date)
        if if_stamp is not None and (plan := archive.load()):
            _check_stamp(archive, plan, if_stamp)
        archive.add_closing(replace(_new_closing(context, last.version, reason), action="reopened"))
    return last


@workflow
def closing_history(
    context: Context, date: datetime.date
) -> list[tuple[Closing, list[Correction]]]:
    """Return a date's closings in order, each with what it changed."""
    archive = open_archive(context, date) if has_store(context) else FileArchive(context, date)
    closings, history = archive.closings(), []
    if not closings and not archive.load():
        raise _no_plan(date)
    for index, closing in enumerate(closings):
        planned: Results = {}
        with contextlib.suppress(DispatchError):  # the record outlives a plan's file
            if plan := archive.load(closing.version):
                planned = planned_results(plan, final_rides(plan))
        changes = _corrections(planned, in_force(closings[:index]), closing)
        history.append((closing, [] if closing.action == "reopened" else changes))
    return history


@contextlib.contextmanager
def _locked(context: Context, date: datetime.date) -> Iterator[Archive]:
    """Give the date's archive, while nobody else can save a plan or a closing of it."""
    if has_store(context):
        # Imported late, as SQLAlchemy is slow to load.
        from dispatch.workflows.store_archive import StoreArchive, describe_newer_files

        with (archive := StoreArchive(context, date)).locking(context.patience):
            if newer := archive.newer_in_files():
                raise DispatchError(describe_newer_files(date, newer))
            yield archive
    elif plan_file(context.settings.out, date).parent.is_dir():
        with saving_alone(context.settings.out):
            yield FileArchive(context, date)
    else:  # the lock would create the folder
        raise _no_plan(date)


def changed_since_planned(
    archive: Archive, plan: Plan, results: Results
) -> tuple[list[str], list[str]]:
    """Return the ids that count as done though they are cancelled, and those never planned."""
    date, context = archive.date, archive.context
    try:
        day = with_earlier_ids(archive, plan, archive.read_input_day(), END_OF_PLAN)
    except DispatchError:  # the spreadsheets may have moved on
        return [], []
    booked = {each.id for each in without_no_shows(day.requests, plan.overrules.no_shows)}
    gone = sorted({each.request for each in results.values() if each.result == "done"} - booked)
    if gone and not has_store(context):  # where a row may just have been cleared away
        cancelled = open_period(context, Period(date, date)).cancelled_requests(date)
        gone = [each.id for each in cancelled if each.id in gone]
    return gone, sorted(booked - {id for id, _ in results})


def _check_stamp(archive: Archive, plan: Plan, seen: str | None) -> None:
    if seen is not None and seen != closing_stamp(plan, archive.closings(), archive.submissions()):
        raise StaleError(
            tr(
                "The plan, the closing or a driver's report has changed since you opened this "
                "page, so nothing was recorded. Look the day over, and try again."
            )
        )


def _no_plan(date: datetime.date) -> DispatchError:
    return DispatchError(
        "There is no plan of {date} to close. Make one with dispatch plan, "
        "or give the --input, --out or --db that it was made with.",
        date=date,
    )


def _new_closing(context: Context, version: int, reason: str) -> Closing:
    reason = parse_text(reason).encode(errors="replace").decode()  # a terminal may send any bytes
    return Closing(version=version, made_at=utc_now(), made_by=context.author, reason=reason)


def _readings(closing: Closing | None) -> Readings:
    return {each.key: each for each in closing.odometers} if closing else {}


def _checked_readings(
    context: Context, plan: Plan, results: Results, before: Readings, asked: CloseOptions
) -> tuple[Readings, list[OdometerDoubt]]:
    """Return the day's readings with those that are asked, and the doubts about the latter."""
    readings, given = odometers.with_named_readings(plan, before, asked.odometers)
    given = [each for each in given if each != before.get(each.key)]  # which is beyond question
    if not given:
        return readings, []
    date = plan.day.date
    closings = open_period(context, Period.around(date, _NEAR_DAYS)).closings()
    days = {on: each.odometers for on, each in closings.items()} | {date: (*readings.values(),)}
    doubts = [d for each in given for d in odometers.doubts_about(each, plan, results, days)]
    for reading, *_ in () if asked.force else doubts:
        readings[reading.key] = replace(reading, questioned=True)
    return readings, doubts


def _describe(doubt: OdometerDoubt) -> Message:
    return join_texts([describe_reading(doubt.reading), doubt.cause], ": ")


def _still_under_way(context: Context, plan: Plan) -> Iterator[Message]:
    """Yield why it may be too early to close a day."""
    minute = minutes_since_midnight(context.settings.local(utc_now()), plan.day.date)
    if out := [route for route in plan.routes if route.back_at_base > minute]:
        yield tr(
            "The day is not over: the plan has work for {ids} until {time}.",
            ids=listed(list(dict.fromkeys(each.vehicle.id for each in out))),
            time=report_clock(max(each.back_at_base for each in out)),
        )
    is_on_shift = any(each.shift_end > minute for each in plan.day.vehicles)
    if is_on_shift and (waiting := waiting_parties(plan, minute)):
        yield tr("The day is not over: {ids} may still ring for the return.", ids=listed(waiting))


def _corrections(planned: Results, last: Closing | None, closing: Closing) -> list[Correction]:
    """Return what a closing changes of the last one, or of the plan if it is the first."""
    results = actual_results(planned, last), actual_results(planned, closing)
    readings = _readings(last), _readings(closing)
    return [
        Correction(before.get(key), after.get(key))
        for before, after in (results, readings)
        for key in sorted({*before, *after})
        if before.get(key) != after.get(key)
    ]
