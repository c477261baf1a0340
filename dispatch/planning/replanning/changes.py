"""Compares a revised plan with the previous one, to say who must be told what."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from dispatch.model import Change, Halt, LegKind, Plan, Request, Revision, Ride, Route, Vehicle
from dispatch.people import is_other_party
from dispatch.planning.replanning.progress import last_stops
from dispatch.same_trip import is_called_alike, needs_replanning

_Fleet = dict[tuple[str, int], Vehicle]  # by id and turn

_KINDS = ("dropped", "refused", "moved", "added", "cancelled")  # the worst news first


def with_changes_since(earlier: Plan, plan: Plan) -> Plan:
    """Return the plan with a list of who must be told what, if they hold the `earlier` one."""
    revision = plan.revision or Revision(now=0)
    changes = tuple(sorted(_changes(earlier, plan, revision.now), key=_urgency))
    changed = _changed_duties(earlier, plan, revision.now)
    drivers = tuple(dict.fromkeys(each.id for each in changed))
    turns = tuple((each.id, each.turn) for each in changed if each.turn)
    return replace(plan, revision=replace(revision, changes=changes, drivers=drivers, turns=turns))


def _changed_duties(earlier: Plan, plan: Plan, now: int) -> list[Vehicle]:
    """Return the vehicles, each in one turn, whose remaining run sheets have changed."""
    old, new = ({r.duty_id: _remaining(r, now) for r in p.routes} for p in (earlier, plan))
    vehicles = {route.duty_id: route.vehicle for route in (*earlier.routes, *plan.routes)}
    return [vehicles[id] for id in new | old if old.get(id, set()) != new.get(id, set())]


def _changes(earlier: Plan, plan: Plan, now: int) -> Iterator[Change]:
    olds, news = ({r.id: r for r in each.day.requests} for each in (earlier, plan))
    old_rides, new_rides = _rides(earlier), _rides(plan)
    was_refused, refused = ({e.request.id for e in each.unserved} for each in (earlier, plan))
    fleets = [{(v.id, v.turn): v for v in each.day.turns} for each in (earlier, plan)]
    for id, request in (olds | news).items():
        old, befores, afters = olds.get(id), old_rides.get(id, {}), new_rides.get(id, {})
        first = next(iter(befores.values()), None)
        if old and first and first.pickup >= now and is_other_party(old, request):
            yield Change(kind="cancelled", request=old, leg="outbound", before=first)
            old, befores = None, {}
        is_still_held = request.will_call and any(leg == "return" for leg, _ in afters)
        if old and old.will_call and not is_still_held:
            befores = {
                key: ride for key, ride in befores.items() if ride.leg != "return"
            }  # only held
        is_edited = old is None or needs_replanning(old, request)
        change, legs = partial(Change, request=request), {ride.leg for ride in afters.values()}
        if lost := next((ride for ride in befores.values() if ride.leg not in legs), None):
            is_dropped = id in refused and (lost.leg == "outbound" or request.return_at is not None)
            yield change(kind="dropped" if is_dropped else "cancelled", leg=lost.leg, before=lost)
        elif id in refused and (is_edited or id not in was_refused) and not (befores or afters):
            yield change(kind="refused", leg="outbound")
        elif old and befores and _has_lost_open_return(old, request, plan):
            yield change(kind="cancelled", leg="return")  # it had no ride that the party knew of
        for (leg, part), after in afters.items():
            # A party that is split anew is compared with the first ride that it had.
            before = befores.get((leg, part)) or next(
                (r for r in befores.values() if r.leg == leg), None
            )
            if not before:
                yield change(kind="added", leg=leg, after=after)
            # Past rides differ only when a replan is undone, and nobody need be told.
            elif max(before.pickup, after.pickup) >= now:
                crew = _new_driver_and_plate(before, after, *fleets)
                is_rerouted = old is not None and not all(
                    map(is_called_alike, old.ends(leg), request.ends(leg))
                )
                if replace(before, turn=after.turn) != after or is_rerouted or crew:
                    yield change(kind="moved", leg=leg, before=before, after=after, **crew)


def _has_lost_open_return(old: Request, request: Request, plan: Plan) -> bool:
    """Return whether an edit has left a party that was to ring without any return."""
    if not old.will_call or request.will_call or request.return_at is not None:
        return False
    return all(each.request.id != request.id for each in plan.overrules.no_shows)


def _new_driver_and_plate(
    before: Ride, after: Ride, old_fleet: _Fleet, fleet: _Fleet
) -> dict[str, Any]:
    """Return what is new about a vehicle that keeps a leg, which the party looks out for."""
    if not after.vehicle or before.vehicle != after.vehicle:
        return {}
    old, new = vars(old_fleet[after.vehicle, before.turn]), vars(fleet[after.vehicle, after.turn])
    return {name: new[name] for name in ("driver", "plate") if old[name] != new[name]}


def _rides(plan: Plan) -> dict[str, dict[tuple[LegKind, int], Ride]]:
    """Return each request's rides, by leg and by the number of the part, outbound first."""
    rides: dict[str, dict[tuple[LegKind, int], Ride]] = {}
    for route, stop in sorted(last_stops(plan.routes, "pickup").values(), key=lambda e: e[1].leg):
        id, turn = route.vehicle.id, route.vehicle.turn
        ride = Ride(
            leg=stop.leg, vehicle=id, turn=turn, pickup=stop.time, passengers=stop.passengers
        )
        rides.setdefault(stop.request.id, {})[stop.leg, stop.part.number if stop.part else 0] = ride
    return rides


def _urgency(change: Change) -> tuple[object, ...]:
    times = [ride.pickup for ride in (change.before, change.after) if ride]
    earliest = min(times, default=change.request.asked_time)
    return _KINDS.index(change.kind), earliest, change.request.id


def _remaining(route: Route, now: int) -> set[object]:
    """Return the route's entries from `now` on, as a set: their order at one place is no change."""
    entries: set[object] = {
        (each.time, each.place, each.kind)
        if isinstance(each, Halt)
        else (
            each.time,
            each.place,
            each.action,
            each.request.id,
            each.passengers,
            each.is_unconfirmed,
        )
        for each in route.entries
        if each.time >= now and not (isinstance(each, Halt) and each.kind == "base")
    }
    return entries and entries | {(route.vehicle.driver, route.vehicle.plate)}
