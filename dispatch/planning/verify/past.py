"""Checks that a revised plan keeps what has happened, and adds nothing to the past."""

from collections.abc import Iterator

from dispatch.clock import clock
from dispatch.model import Halt, Plan, Revision, Stop
from dispatch.planning.verify.exact_drives import ExactDrives


def past_faults(plan: Plan, earlier: Plan | None, drives: ExactDrives) -> Iterator[str]:
    """Yield a sentence for each drive that begins in the past, and each altered history."""
    if not plan.revision:
        return
    now = plan.revision.now
    for route in plan.routes:
        for entry, here in list(zip(route.entries, route.places, strict=False))[route.settled :]:
            if drives.departure(here, entry.place, entry.time) < now:
                yield f"{route.vehicle.id}: sets off for {entry.place.name} before {clock(now)}"
    settled = {route.duty_id: route.entries[: route.settled] for route in plan.routes}
    for route in earlier.routes if earlier else ():
        made = [stop for stop in route.stops if stop.time <= now and not stop.is_unconfirmed]
        missed = {stop.leg_id for stop in made if _was_missed(stop, plan.revision)}
        done = [_facts(stop) for stop in made if stop.leg_id not in missed]
        kept = [_facts(e) for e in settled.get(route.duty_id, []) if not isinstance(e, Halt)]
        if kept[: len(done)] != done or any(time < now for time, *_ in kept[len(done) :]):
            yield f"{route.vehicle.id}: has other stops before {clock(now)} than it made"


def _was_missed(stop: Stop, revision: Revision) -> bool:
    """Return whether it is a pickup for which the party was not there, or was not yet ready."""
    id, overrules = stop.request.id, revision.overrules
    ready = overrules.ready_at(id, stop.leg) or 0
    if stop.leg == "return":
        ready = dict(revision.called_in).get(id, ready)
    is_no_show = any((each.request.id, each.leg) == (id, stop.leg) for each in overrules.no_shows)
    return stop.action == "pickup" and (is_no_show or stop.time < ready)


def _facts(stop: Stop) -> tuple[int, object, str, str]:
    return stop.time, stop.place, stop.action, stop.leg_id
