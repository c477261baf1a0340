"""Checks what the dispatcher reports, and revises a plan whose day is under way."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from dispatch.clock import cell_clock, utc_now
from dispatch.columns import FIRST_DATE, LAST_DATE
from dispatch.errors import DispatchError, require_no_rejected_rows
from dispatch.model import Day, Overrules, Plan, Revision
from dispatch.planning.clock_change import RealMinutes
from dispatch.planning.fleet_scenarios import resolve_vehicle_ids
from dispatch.planning.replanning.day_state import DayState
from dispatch.planning.replanning.events import Events
from dispatch.text.message import join_texts
from dispatch.text.wording import describe_rejection, listed
from dispatch.workflows.archive import Archive
from dispatch.workflows.context import Context
from dispatch.workflows.dates import minute_of_day
from dispatch.workflows.freshness import follow_on, hidden_by_mistakes, with_earlier_ids
from dispatch.workflows.overruling.reported import OverruleOptions, with_overrules

LONGEST_DELAY = 12 * 60  # minutes


@dataclass(frozen=True, kw_only=True)
class ReplanOptions(OverruleOptions):
    """What the dispatcher asks of a replan. Vehicles and requests are named as they were typed.

    Attributes:
        version: The version to start from, if not the latest.
        if_version: The version that must still be the latest, or else nothing is changed.
        now: The time of day in minutes, if not the clock's.
        clock: The office's time, if not the present.
        out_of_service: Vehicles that have broken down.
        in_service: Vehicles that are mended.
        late: Vehicles that are behind the plan, each with the minutes.
        notes: What the plan must also say.
    """

    version: int | None = None
    if_version: int | None = None
    now: int | None = None
    clock: datetime.datetime | None = None
    out_of_service: Sequence[str] = ()
    in_service: Sequence[str] = ()
    late: Sequence[tuple[str, int]] = ()
    notes: Sequence[str] = ()

    @property
    def vehicles(self) -> list[str]:
        """The vehicles that it reports as broken, mended or late."""
        return [*self.out_of_service, *self.in_service, *(name for name, _ in self.late)]

    @property
    def is_emergency(self) -> bool:
        """Whether it reports on a vehicle or a party, which no fault in the input may prevent."""
        return bool(self.vehicles or self.parties or self.driver)

    def moment(self, context: Context, date: datetime.date) -> datetime.datetime:
        """Return the office's time as of which that date is replanned."""
        if self.now is None or not FIRST_DATE <= date <= LAST_DATE:
            return self.clock or context.settings.local(utc_now())
        midnight = datetime.datetime.combine(date, datetime.time())
        return midnight + datetime.timedelta(minutes=self.now)


def revise(
    archive: Archive, asked: ReplanOptions, day: Day, start: Plan, held: Plan | None
) -> Plan:
    """Return the plan `start`, revised for the day as it now stands.

    Its changes are listed against `held`, the plan that people have, or else against `start`.
    """
    context = archive.context
    if context.settings.strict and not asked.is_emergency:
        require_no_rejected_rows(day.rejected)
    events = _checked_events(context, asked, start, day)
    if day.rejected and context.actor != "scheduler" and not asked.is_emergency:
        _check_mistakes_hide_nothing(archive, start, day, events.now)
    day = follow_on(archive, start, day, events.now)
    events = with_overrules(events, asked, start, day)
    return _replanned(context, day, events, start, held, force=asked.force)


def with_standing_overrules(context: Context, fresh: Plan, day: Day, earlier: Plan) -> Plan:
    """Return a fresh plan of a day, revised to keep the moves, and the drivers named before it."""
    standing = earlier.overrules
    drivers = tuple(each for each in standing.driver_changes if not each.time)
    kept = Overrules(moves=standing.moves, driver_changes=drivers)
    if kept == Overrules():
        return fresh
    start = replace(fresh, revision=Revision(now=0, overrules=kept))
    return replace(_replanned(context, day, Events(0), start, None), search=fresh.search)


def _replanned(
    context: Context, day: Day, events: Events, start: Plan, held: Plan | None, force: bool = False
) -> Plan:
    # Imported late: these are slow to load, and `plan_date` needs this module in any case.
    from dispatch.io.reports.text.overrules import overrule_notes
    from dispatch.planning.replanning.overrules.checking import replan_checked
    from dispatch.planning.replanning.replanner import Replanner
    from dispatch.planning.verify.wall_clock import verify_wall_clock
    from dispatch.workflows.overruling.objections import refusal
    from dispatch.workflows.travelling import DayTravel

    # The office's own limits on the search are for the night, when nobody is waiting.
    unset = {"time_limit", "iterations"} - context.overridden
    no_limits = dict.fromkeys(() if context.actor == "scheduler" else unset)
    settings = context.with_settings(algorithm="hybrid", options={}, **no_limits).settings
    source, real = DayTravel.for_revision(start, day, context), RealMinutes(day.clock_change)
    told, earlier, current, reported = real.from_wall((held, start, day, events))

    def replan(events: Events) -> Plan:
        replanner = Replanner(earlier, current, events, source.travel, settings.change_cost)
        return replanner.replan(
            settings.search_options, context.monitor, told, is_slight=reported.are_only_moves
        )

    checked = replan_checked(replan, earlier, reported, source.travel, force=force)
    plan = real.to_wall(checked.plan)
    if checked.objection:
        raise refusal(real.to_wall(checked.objection), plan, events.overrules.moves)
    verify_wall_clock(plan, source.travel)
    if real.differ:
        instead_of = DayState(earlier, current, reported)
        plan = _with_notes_of(plan, DayState(start, day, events), instead_of)
    notes = *overrule_notes(plan, events.overrules, checked.lapsed), *plan.day.notes
    return source.record_in(replace(plan, day=replace(plan.day, notes=notes)), with_paths=True)


def _with_notes_of(plan: Plan, wall: DayState, instead_of: DayState) -> Plan:
    """Return the plan with its notes on edits worded again, as their times were real minutes."""
    others = (note for note in plan.day.notes if note not in instead_of.day.notes)
    return replace(plan, day=replace(plan.day, notes=(*wall.day.notes, *others)))


def _checked_events(context: Context, asked: ReplanOptions, start: Plan, day: Day) -> Events:
    now = minute_of_day(context, asked.now, day, asked.clock)
    if now is None:
        message = "{date} is over; give --now to replan it as of some time."
        raise DispatchError(message, date=day.date)
    now, change = RealMinutes(day.clock_change).existing(now), day.clock_change
    then = start.revision.now if start.revision else 0
    if change and change.at + change.minutes <= now < then < change.at:
        now = change.at - 1  # it is the repeated hour, in which the plan's time stands still
    if now < then:
        raise DispatchError(
            "Version {version} is as of {then}, which is after {now}. "
            "Give a later --now; or, if that was a slip, an earlier --version to start from.",
            version=start.version,
            then=cell_clock(then),
            now=cell_clock(now),
        )
    ids_of = partial(resolve_vehicle_ids, days=[start.day, day])
    broken, mended = ids_of(asked.out_of_service), ids_of(asked.in_service)
    if both := [id for id in broken if id in mended]:
        raise DispatchError("{id} cannot be both out of service and in service.", id=both[0])
    late = {id: minutes for names, minutes in asked.late for id in ids_of([names])}
    return Events(now, broken, mended, late)


def _check_mistakes_hide_nothing(archive: Archive, start: Plan, day: Day, now: int) -> None:
    """Refuse to take a row with a new mistake for a cancellation, or for a vehicle that is gone."""
    day = with_earlier_ids(archive, start, day, now)
    rows, ids = hidden_by_mistakes(archive, start, day, now)
    if ids:
        message = "The plan is unchanged, as {ids} may be in a row that cannot be read:\n  {rows}"
        causes = join_texts(map(describe_rejection, rows), "\n  ")
        raise DispatchError(message, ids=listed(ids), rows=causes)
