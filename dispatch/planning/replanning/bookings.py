"""Applies the edits to a day's requests, as far as they do not come too late."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

from dispatch.clock import MINUTES_PER_DAY, clock, report_clock
from dispatch.model import Request, Stop
from dispatch.planning.replanning.progress import RECENT_MINUTES
from dispatch.same_trip import (
    fields_with_effect,
    has_other_times,
    is_called_alike,
    needs_replanning,
    outbound_needs_replanning,
)
from dispatch.text.message import tr


def current_requests(
    current: Sequence[Request], done: Sequence[Stop], now: int = 0
) -> tuple[dict[str, Request], list[str]]:
    """Return the requests to plan by id, and notes on the edits that come too late.

    A party with a stop in `done` has set out. It stays in the plan even if it is cancelled, and
    only its contact details and a return that has not begun can still be edited.
    """
    requests, notes = {each.id: each for each in current}, list[str]()
    for last in {stop.request.id: stop for stop in latest_stops(done)}.values():
        old, new = last.request, requests.get(last.request.id)
        new = new and _with_corrected_home(old, new)
        editable = fields_with_effect("contact", *(() if last.leg == "return" else ("return",)))
        requests[old.id] = kept = replace(old, **{f: getattr(new or old, f) for f in editable})
        if new and needs_replanning(kept, new):
            notes.append(_describe_late_edit(kept, new, done, now))
        elif new or last.leg == "return":
            continue
        elif last.is_transfer and last.action == "dropoff" and not last.part:
            one_way = replace(old, depart=old.asked_time, arrive_by=None, return_at=None)
            one_way = replace(one_way, will_call=False, return_to=None, return_vehicle="")
            requests[old.id] = replace(one_way, destination=old.origin)
            note = tr("{id} was cancelled after a breakdown, and ends where it began.", id=old.id)
            notes.append(note)
        elif old.return_at is not None or old.will_call:
            note = tr(
                "{id} was cancelled after it had set out, so it stays in the plan. "
                "If it needs no ride back, restore its row without the return, "
                "or run dispatch request cancel --only-return.",
                id=old.id,
            )
            notes.append(note)
        notes += _hints(kept, new, [each for each in done if each.leg_id == last.leg_id], now)
    return requests, notes


def _with_corrected_home(old: Request, new: Request) -> Request:
    """Return the edit of a party that has set out, with a corrected origin only for its return.

    It is at the pickup that a driver finds a wrong point.
    """
    if new.origin == old.origin or not is_called_alike(new.origin, old.origin):
        return new
    has_return = new.return_at is not None or new.will_call
    return replace(new, origin=old.origin, return_to=new.ends("return")[1] if has_return else None)


def _hints(kept: Request, new: Request | None, stops: Sequence[Stop], now: int) -> list[str]:
    """Return the flag for a party that is cancelled or put off just after its planned pickup."""
    pickup, leg = stops[0], stops[0].leg
    if pickup.time < now - RECENT_MINUTES or any(each.is_transfer for each in stops):
        return []
    if not new:
        flag = f"--no-show {shlex.quote(kept.id)}"
    elif has_other_times(kept, new, leg):
        time = new.asked_time if leg == "outbound" else new.return_at
        ready = f"{kept.id}:{leg}={clock(max(time or 0, now))}"
        flag = (
            f"--no-show {shlex.quote(kept.id)}" if time is None else f"--ready {shlex.quote(ready)}"
        )
    else:
        return []
    return [tr("If {id} was not picked up after all, replan with {flag}.", id=kept.id, flag=flag)]


def latest_stops(done: Sequence[Stop]) -> list[Stop]:
    """Return the last stop of each party, or of each part of one. The latest come last."""
    in_order = sorted(done, key=lambda stop: (stop.leg, stop.time, _order_within_minute(stop)))
    last = set({(stop.request.id, stop.part): n for n, stop in enumerate(in_order)}.values())
    return [stop for n, stop in enumerate(in_order) if n in last]


def _order_within_minute(stop: Stop) -> int:
    """Rank a leg's stops: it boards, leaves a broken vehicle, boards another, and arrives."""
    if stop.is_transfer:
        return 1 if stop.action == "dropoff" else 2
    return 0 if stop.action == "pickup" else 3


def _describe_late_edit(kept: Request, new: Request, done: Sequence[Stop], now: int) -> str:
    """Return a note on an ignored edit, with a command that tries the edited leg as a new trip."""
    leg, wanted, origin, destination = "outbound", new.asked_time, new.origin, new.destination
    if not outbound_needs_replanning(kept, new):
        leg, wanted, origin, destination = "return", new.return_at or 0, *new.ends("return")
    command = ["dispatch", "fit", "--date", str(new.date), "--from", origin.name]
    command += ["--to", destination.name, "--passengers", str(new.passengers)]
    command += ["--depart", clock(min(max(wanted, now), MINUTES_PER_DAY - 1))]
    command += ["--needs", ",".join(new.needs)] if new.needs else []
    name = new.names or new.requester
    return tr(
        "{who} was picked up at {time}, so the edit to that ride came too late and is ignored. "
        "To try it as a new trip, run this, with the same --input if you gave one: {command}",
        who=f"{name} ({new.id})" if name else new.id,
        time=report_clock(min(s.time for s in done if (s.request.id, s.leg) == (new.id, leg))),
        command=shlex.join(command),
    )
