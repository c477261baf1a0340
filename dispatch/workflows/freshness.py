"""Says whether a plan still matches its requests and its fleet."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from dispatch.errors import DispatchError
from dispatch.identity.earlier_ids import keep_earlier_ids
from dispatch.model import Day, Plan, RejectedRow, Request, Vehicle
from dispatch.planning.clock_change import RealMinutes
from dispatch.planning.replanning.day_state import DayState
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.overrules.standing import with_no_shows_as_booked
from dispatch.text.message import in_standard_habits, tr
from dispatch.text.wording import describe_rejection, listed
from dispatch.workflows.archive import Archive
from dispatch.workflows.open_returns import requests_as_booked, waiting_parties

_Record = TypeVar("_Record", Request, Vehicle)


class InputWatch:
    """Reads a date's input, and notices if that changes while its plan is being made."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self._files = archive, archive.input_files()
        self._day: Day | None = None

    def read_day(self) -> Day:
        """Return the day as it now stands."""
        self._day = self.archive.read_day()
        return self._day

    def notes(self) -> list[str]:
        """Return a note if the plan is already out of date."""
        files = self.archive.input_files().items()
        changed = [path.name for path, state in files if state != self._files.get(path)]
        if self._day and (day := self.archive.reread_day()):
            changed += _differing(self._day.requests, day.requests)
            changed += _differing(self._day.vehicles, day.vehicles)
        if not changed:
            return []
        note = tr(
            "This plan is out of date: {names} changed while it was being made. "
            "Run dispatch replan --date {date}.",
            names=listed(changed),
            date=self.archive.date,
        )
        return [note]


def read_day_or_last_planned(archive: Archive, read: Callable[[], Day], is_emergency: bool) -> Day:
    """Return the day. If it cannot be read, an emergency is entered in the day as last planned."""
    try:
        return read()
    except DispatchError as error:
        if not (earlier := archive.load_unless_damaged() if is_emergency else None):
            raise
        note = tr("The requests and the fleet are as last planned: {cause}", cause=error.message)
        day = replace(earlier.day, requests=requests_as_booked(earlier), notes=(note,))
        return archive.completed(day)


def with_earlier_ids(archive: Archive, plan: Plan, day: Day, now: int) -> Day:
    """Return the day with the ids that a plan gave its requests, and those that did not show."""
    requests = with_no_shows_as_booked(plan.day.requests, plan)
    plan = replace(plan, day=replace(plan.day, requests=requests))
    return keep_earlier_ids(day, plan, now, archive.settled_ids(plan))


def follow_on(archive: Archive, plan: Plan, day: Day, now: int) -> Day:
    """Return the day as a replan of `plan` takes it, with the ids that people know.

    What the plan still has to drive is kept if it may be in a row with a new mistake, as that
    would pass for a cancellation. Such rows are then noted, and stay new for the next replan.
    """
    day = with_earlier_ids(archive, plan, day, now)
    rows, ids = hidden_by_mistakes(archive, plan, day, now)
    if not ids:
        return day
    note = tr(
        "{ids} may be in a row that cannot be read, and stay as last planned.", ids=listed(ids)
    )
    return replace(
        day,
        requests=(*day.requests, *(each for each in requests_as_booked(plan) if each.id in ids)),
        vehicles=(*day.vehicles, *(each for each in plan.day.vehicles if each.id in ids)),
        rejected=tuple(each for each in day.rejected if each not in rows),
        notes=(note, *map(describe_rejection, rows), *day.notes),
    )


def hidden_by_mistakes(
    archive: Archive, plan: Plan, day: Day, now: int
) -> tuple[list[RejectedRow], list[str]]:
    """Return the rows with a new mistake, and the ids still to be driven that they may hide."""
    known = set(map(_mistake, plan.day.rejected))
    new = [row for row in day.rejected if _mistake(row) not in known]
    if not (rows := list(filter(archive.may_hide_a_record, new))):
        return [], []
    requests, vehicles = {each.id for each in day.requests}, {each.id for each in day.vehicles}
    at_work = [route for route in plan.routes if route.back_at_base > now]
    ahead = [stop.request.id for route in at_work for stop in route.stops if stop.time > now]
    ahead += waiting_parties(plan, now)
    missing = [route.vehicle.id for route in at_work if route.vehicle.id not in vehicles]
    return rows, missing + [id for id in dict.fromkeys(ahead) if id not in requests]


def changed_since(archive: Archive, plan: Plan, now: int, day: Day | None = None) -> list[str]:
    """Return the ids and the rejected rows in which the input now differs from a plan.

    An edit counts only if it concerns the time from the minute `now` on; a new request always does.
    `day` is the input, if the caller has just read it.
    """
    then = plan.revision.now if plan.revision else 0
    day = follow_on(archive, plan, day or archive.read_day(), then)
    waiting = waiting_parties(plan, now)
    # Compared as they are planned, where two times in a skipped hour are the same.
    real = RealMinutes(day.clock_change)
    plan, day, now = real.from_wall(plan), real.from_wall(day), real.minute(now)
    if plan.revision:  # which knows of breakdowns, of calls, and of edits that came too late
        day = DayState(plan, day, Events(real.minute(then))).day
    planned = {each.id for each in plan.day.requests}
    ahead = {stop.request.id for route in plan.routes for stop in route.stops if stop.time >= now}
    both = (*plan.day.requests, *day.requests)
    ahead |= {each.id for each in both if each.last_asked_time >= now} | {*waiting}
    ids = _differing(plan.day.requests, day.requests)
    changed = [id for id in ids if id in ahead or id not in planned]
    if ahead:
        changed += _differing(plan.day.vehicles, day.vehicles)
    old_causes, causes = map(_causes, (plan.day, day))
    if old_causes != causes and (ahead or len(causes) > len(old_causes)):
        changed.append(tr("rejected rows"))
    return changed


def _mistake(row: RejectedRow) -> RejectedRow:
    """Return a rejected row apart from where it stands, and from the habits it was worded in."""
    return replace(row, row=0, file="", message=in_standard_habits(row.message))


def _causes(day: Day) -> list[str]:
    return sorted(_mistake(row).message for row in day.rejected)


def _differing(old: Iterable[_Record], new: Iterable[_Record]) -> list[str]:
    return sorted({each.id for each in {*map(_as_driven, old)} ^ {*map(_as_driven, new)}})


def _as_driven(record: Request | Vehicle) -> Request | Vehicle:
    """Leave out what is only for the office, which a plan of release 0.1 does not have."""
    return replace(record, department="", email="") if isinstance(record, Request) else record
