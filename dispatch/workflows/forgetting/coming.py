"""Finds the trips still to come that a forgetting touches, and those that stand in its way."""

import datetime
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from dispatch.clock import clock, report_clock
from dispatch.columns import BOOKED, ENDS, OUTBOUND_TIMES
from dispatch.identity.personal.erasure import Erasure
from dispatch.identity.personal.places import PlaceReference
from dispatch.identity.personal.survey import last_date_of_request
from dispatch.model import Place, Plan, Request
from dispatch.store.rows import Values
from dispatch.text.message import Message
from dispatch.workflows.dates import end_of_day, minutes_since_midnight
from dispatch.workflows.open_returns import waiting_parties


class ComingTrip(NamedTuple):
    """A request that is still to be driven.

    Attributes:
        is_series: Whether it repeats from that date on.
        needs_home: Whether it would go to a stand-in, and so keeps anything from being forgotten.
        is_booked: Whether the store has it booked. If not, only a plan still has it.
    """

    date: datetime.date
    id: str
    is_series: bool
    needs_home: bool
    is_booked: bool

    @property
    def remedy(self) -> Message:
        """What to do if it needs a home."""
        replan = "dispatch replan --date {date}"
        if self.is_series:
            code = (
                "{id} repeats, and goes to or from the home. End it: dispatch request cancel {id}"
            )
        elif self.is_booked:
            code = "{id} on {date} goes to or from the home. Wait until it is over, or run: "
            code += "dispatch request cancel {id} --date {date}"
        else:
            code = "{id} is in the plan of {date}, to or from the home. Wait until it is over; "
            code += f"or, once it is cancelled, run: {replan}"
        return Message(code, self._asdict())


def coming_trips(
    erasure: Erasure, rows: Iterable[Values], plans: list[Plan], now: datetime.datetime
) -> list[ComingTrip]:
    """Return those that change, among the store's booked `rows` and the dates' latest `plans`."""
    planned = {(plan.day.date, each.id) for plan in plans for each in plan.day.requests}
    found = {(e.date, e.id): e for plan in plans for e in _planned_trips(erasure, plan, now)}
    for row in rows:
        key, edit = (row["date"], row["id"]), erasure.request_row(row)
        is_ahead = key in found or (key not in planned and _is_ahead(row, now))
        is_series = bool(row["repeat"]) and last_date_of_request(row) > now.date()
        if edit and row["status"] == BOOKED and (is_series or is_ahead):
            needs_home = not edit.keys().isdisjoint([*ENDS, "return_to"])
            found[key] = ComingTrip(*key, is_series, needs_home, is_booked=True)
    return sorted(found.values())


def vehicles_at_homes(erasure: Erasure, plan: Plan, now: datetime.datetime) -> Iterator[Message]:
    """Yield a sentence for each vehicle whose next drive a replan would time from a stand-in."""
    minute, date = minutes_since_midnight(now, plan.day.date), plan.day.date
    for route in plan.routes:
        times = [*(each.time for each in route.entries), route.back_at_base]
        for entry, (time, next_time) in zip(route.entries, pairwise(times), strict=True):
            if time <= minute < next_time and _is_home(erasure, entry.place, date):
                code = (
                    "{vehicle} was last at the home, on {date}. Wait until {time}, its next stop."
                )
                values = {
                    "vehicle": route.vehicle.id,
                    "date": date,
                    "time": report_clock(next_time),
                }
                yield Message(code, values)


def is_under_way(plan: Plan, now: datetime.datetime) -> bool:
    """Return whether a plan may still be replanned by the clock."""
    return minutes_since_midnight(now, plan.day.date) < end_of_day(plan.day)


def has_stops_ahead(plan: Plan, now: datetime.datetime) -> bool:
    """Return whether a plan has anybody still to fetch or set down."""
    minute = minutes_since_midnight(now, plan.day.date)
    return any(stop.time > minute for route in plan.routes for stop in route.stops)


def _planned_trips(erasure: Erasure, plan: Plan, now: datetime.datetime) -> Iterator[ComingTrip]:
    minute, date = minutes_since_midnight(now, plan.day.date), plan.day.date
    ahead = {stop.request.id for each in plan.routes for stop in each.stops if stop.time > minute}
    ahead.update(waiting_parties(plan, minute))
    for entry in plan.unserved:
        if entry.reason == "stranded" or entry.request.asked_time > minute:
            ahead.add(entry.request.id)
    for request in (each for each in plan.day.requests if each.id in ahead):
        needs_home = any(_is_home(erasure, place, date) for place in _places(request))
        if needs_home or erasure.request_texts(vars(request)):
            yield ComingTrip(date, request.id, False, needs_home, is_booked=False)


def _places(request: Request) -> tuple[Place, ...]:
    return request.origin, *request.ends("return")


def _is_home(erasure: Erasure, place: Place, date: datetime.date) -> bool:
    return bool(erasure.stand_in(PlaceReference.of(vars(place)), date))


def _is_ahead(row: Values, now: datetime.datetime) -> bool:
    time = clock(60 * now.hour + now.minute)
    latest = max(str(row[name] or "") for name in (*OUTBOUND_TIMES, "return_at"))
    return (last_date_of_request(row), latest) > (now.date(), time)
