"""Works out how far a route has got, assuming that it was driven as planned."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from dispatch.model import Halt, Route, Stop
from dispatch.planning.duties import Entry, is_idle_halt

RECENT_MINUTES = 20  # for which a pickup can be taken back, even if its ride is over by the plan


class RouteProgress(NamedTuple):
    """The entries of a route that can no longer be planned differently.

    Attributes:
        done: The entries whose time has come.
        approaching: The entries at the place that the vehicle is driving to, if it is driving.
    """

    done: list[Entry]
    approaching: list[Entry]

    def broken_down(self, now: int) -> "RouteProgress":
        """Return the progress after a breakdown, with everybody off at the last known place."""
        if not self.done or is_idle_halt(last := self.done[-1]):
            return RouteProgress(self.done, [])
        last = replace(last, wait=min(last.wait, now - last.time))
        last = replace(last, minutes=min(last.minutes, now - last.time))
        dropoffs = [
            replace(stop, action="dropoff", time=now, place=last.place, is_transfer=True)
            for stop in (replace(each, wait=0, minutes=0) for each in aboard(self.done).values())
        ]
        halt = Halt(kind="breakdown", time=now, place=last.place)
        return RouteProgress([*self.done[:-1], last, *dropoffs, halt], [])

    def settled(self, is_still_wanted: Callable[[Stop], bool]) -> list[Entry]:
        """Return the entries done and approaching, without pickups that are no longer wanted.

        If that leaves nothing to do where the vehicle is going, a "call" halt takes it there.
        """
        entries = list(self.done)
        for entry in self.approaching:
            if (
                isinstance(entry, Halt)
                or entry.leg_id in aboard(entries)
                or (entry.action == "pickup" and is_still_wanted(entry))
            ):
                entries.append(entry)
        if self.approaching and entries == self.done:
            call = self.approaching[0]
            entries.append(Halt(kind="call", time=call.time, place=call.place))
        return entries


def route_progress(route: Route | None, now: int, late: int) -> RouteProgress:
    """Return a route's progress at `now`. A vehicle that is driving arrives `late` minutes late."""
    if route is None:
        return RouteProgress([], [])
    entries = route.entries
    if not is_idle_halt(entries[-1]):
        entries.append(Halt(kind="base", time=route.back_at_base, place=route.end))
    done = [entry for entry in entries if entry.time <= now]
    ahead = entries[len(done) :]
    leaves = done[-1].time + done[-1].wait if done else route.leaves_base
    if not ahead or (leaves > now and len(done) >= route.settled):
        return RouteProgress(done, [])
    approaching = ahead[:1]
    for entry in ahead[1:]:
        is_break = isinstance(entry, Halt) and entry.kind == "break"
        if is_break or (entry.time, entry.place) != (ahead[0].time, ahead[0].place):
            break
        approaching.append(entry)
    return RouteProgress(done, [replace(entry, time=entry.time + late) for entry in approaching])


def stops_of(entries: Iterable[Entry]) -> list[Stop]:
    """Return the stops among the entries, without the halts."""
    return [entry for entry in entries if isinstance(entry, Stop)]


def aboard(entries: Iterable[Entry]) -> dict[str, Stop]:
    """Return, by leg id, the pickup of each leg that is still aboard after the entries."""
    pickups: dict[str, Stop] = {}
    for stop in stops_of(entries):
        if stop.action == "pickup":
            pickups[stop.leg_id] = stop
        else:
            del pickups[stop.leg_id]
    return pickups


def last_stops(routes: Iterable[Route], action: str) -> dict[str, tuple[Route, Stop]]:
    """Return, by leg id, each leg's last pickup or last drop-off, with its route.

    A leg has more than one of each only if it changes vehicles after a breakdown.
    """
    found = [(route, stop) for route in routes for stop in route.stops if stop.action == action]
    found.sort(key=lambda each: (each[1].time, each[1].is_transfer == (action == "pickup")))
    return {stop.leg_id: (route, stop) for route, stop in found}
