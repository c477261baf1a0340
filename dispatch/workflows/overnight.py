"""Says which plan a replan is meant for, in the hours when last night's may still be running."""

import contextlib
import datetime
from dataclasses import replace

from dispatch.clock import MINUTES_PER_DAY, utc_now
from dispatch.errors import DispatchError
from dispatch.model import Plan
from dispatch.planning.fleet_scenarios import resolve_vehicle_ids
from dispatch.planning.replanning.progress import RECENT_MINUTES
from dispatch.text.message import tr
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import minutes_since_midnight
from dispatch.workflows.open_returns import requests_as_booked, waiting_parties
from dispatch.workflows.overruling.drivers import split_driver
from dispatch.workflows.overruling.named_legs import parse_named_leg
from dispatch.workflows.planning import open_archive
from dispatch.workflows.replanning import ReplanOptions


@workflow
def day_under_way(context: Context, asked: ReplanOptions) -> tuple[datetime.date, ReplanOptions]:
    """Return the date of a replan that names none, and its options with a note on the other date.

    It is yesterday while that plan has vehicles out, unless the replan reports only on others. It
    is also yesterday if a party that is named has not finished then, and has not set out today.
    """
    now = context.settings.local(utc_now())
    today, yesterday = now.date(), now.date() - datetime.timedelta(days=1)
    minute = minutes_since_midnight(now, yesterday)
    if asked.now is not None:
        minute = asked.now % MINUTES_PER_DAY + MINUTES_PER_DAY
    plan = _latest_plan(context, yesterday)
    out = {route.vehicle.id for route in plan.routes if route.back_at_base > minute} if plan else ()
    names_party = bool(plan and _unfinished_since(asked, plan, minute))
    if names_party and (
        todays := _latest_plan(context, today)
    ):  # a series has one id on both dates
        time = minute - MINUTES_PER_DAY
        names_party = all(time < pickup for pickup in _unfinished_since(asked, todays, time))
    if not plan or not (out or names_party or _has_waiting_party(plan, minute)):
        return today, asked
    if (
        asked.is_emergency
        and not names_party
        and not _names_any(asked, plan, {*out} | _broken(plan))
    ):
        note = tr("The plan of {date} is still under way, and is unchanged.", date=yesterday)
        return today, replace(asked, notes=[note])
    note = tr(
        "This is last night's plan, which is still under way. To change today's as well, "
        "run the same command with --date {date}.",
        date=today,
    )
    notes = [note] if asked.vehicles or not asked.is_emergency else []  # overrules are for one date
    return yesterday, replace(asked, now=None if asked.now is None else minute, notes=notes)


def _latest_plan(context: Context, date: datetime.date) -> Plan | None:
    with contextlib.suppress(DispatchError):  # the replan itself will say what is wrong
        return open_archive(context, date).load_unless_damaged()
    return None


def _has_waiting_party(plan: Plan, minute: int) -> bool:
    """Return whether a party is stranded or has yet to ring, and some shift has not ended."""
    is_on_shift = any(each.shift_end > minute for each in plan.day.vehicles)
    has_stranded = any(each.reason == "stranded" for each in plan.unserved)
    return is_on_shift and (has_stranded or bool(waiting_parties(plan, minute)))


def _unfinished_since(asked: ReplanOptions, plan: Plan, minute: int) -> list[int]:
    """Return the first pickup of each party that is named, and whose trip is not long over."""
    waiting, stops = waiting_parties(plan, minute), [s for r in plan.routes for s in r.stops]
    pickups = []
    for text in asked.parties:
        with contextlib.suppress(DispatchError):
            id = parse_named_leg(text, requests_as_booked(plan), plan.day.date).request.id
            times = [stop.time for stop in stops if stop.request.id == id]
            if times and (id in waiting or minute <= max(times) + RECENT_MINUTES):
                pickups.append(min(times))
    return pickups


def _broken(plan: Plan) -> set[str]:
    return {route.vehicle.id for route in plan.routes if route.ends_in_breakdown}


def _names_any(asked: ReplanOptions, plan: Plan, ids: set[str]) -> bool:
    with contextlib.suppress(DispatchError):  # a vehicle that only today's plan knows
        named = resolve_vehicle_ids(asked.vehicles, days=[plan.day])
        return not ids.isdisjoint([*named, *(split_driver(e, plan.day)[0] for e in asked.driver)])
    return False
