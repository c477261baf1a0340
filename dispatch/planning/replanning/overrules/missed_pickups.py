"""Takes back a pickup that the plan has made, where the party was not there or was not ready."""

from dataclasses import replace

from dispatch.model import Halt, Route, Stop
from dispatch.planning.drives import Drives
from dispatch.planning.duties import Entry
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.progress import aboard
from dispatch.planning.routes import stops_and_halts, with_waits

_LONGEST_WAIT_WITH_RIDERS = 10  # minutes, after which the driver is taken to have gone on


def without_missed_pickups(route: Route, events: Events, drives: Drives) -> Route:
    """Return the route with a "call" halt in place of each such pickup, and without its drop-off.

    The vehicle still stands there, unless the plan has had it stop for somebody elsewhere since.
    """
    pickups = (each for each in route.stops if each.action == "pickup" and each.time <= events.now)
    if not (missed := {each.leg_id for each in pickups if _is_missed(each, events)}):
        return route
    entries: list[Entry] = []
    settled, last_call = route.settled, 0
    for position, entry in enumerate(route.entries):
        if isinstance(entry, Halt) or entry.leg_id not in missed:
            entries.append(entry)
        elif entry.action == "pickup":
            last_call = len(entries)
            entries.append(Halt(kind="call", time=entry.time, place=entry.place))
        elif position < route.settled:
            settled -= 1
    back = route.back_at_base
    if made := _made_if_standing(entries, last_call, events.now):
        leaves = events.now + 1
        entries = [*made[:-1], replace(made[-1], wait=leaves - made[-1].time)]
        back = leaves + drives.leaving(made[-1].place, route.end, leaves)
    else:
        waited = with_waits(entries, 0, (route.end, back), drives)
        entries = [replace(each, wait=max(each.wait, 0)) for each in waited]
    stops, halts = stops_and_halts(entries)
    settled = min(settled, len(entries))
    return replace(route, stops=stops, halts=halts, back_at_base=back, settled=settled)


def _is_missed(pickup: Stop, events: Events) -> bool:
    leg, reported = (pickup.request.id, pickup.leg), events.overrules
    ready = {(each.request, each.leg): each.time for each in reported.ready}
    ready |= {(id, "return"): time for id, time in events.ready.items()}
    is_no_show = any((each.request.id, each.leg) == leg for each in reported.no_shows)
    return is_no_show or pickup.time < ready.get(leg, 0)


def _made_if_standing(entries: list[Entry], call: int, now: int) -> list[Entry]:
    """Return the entries so far if the vehicle still stands at the one numbered `call`, or none."""
    halt, since = entries[call], enumerate(entries[call:], start=call)
    stops = {n: each for n, each in since if isinstance(each, Stop) and each.time <= now}
    made = entries[: max(stops, default=call) + 1]
    has_gone_on = aboard(made) and now - halt.time > _LONGEST_WAIT_WITH_RIDERS
    return [] if has_gone_on or any(each.place != halt.place for each in stops.values()) else made
