"""What a replan has changed on one run sheet. It names no party that the sheet does not carry."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dispatch.clock import report_clock
from dispatch.io.reports.text.notices import describe_flag
from dispatch.io.reports.text.phrases import request_label
from dispatch.model import Change, Plan, Revision, Ride, Route, Stop, Vehicle
from dispatch.text.message import tr


class Pickup(NamedTuple):
    """A pickup that a run sheet has listed, by its request's id."""

    time: int
    request: str
    leg: str


class SheetChanges:
    """The changes for one vehicle or turn, which has no `route` if it is left without trips.

    `listed` are pickups that its driver has been shown. They are needed since a plan reports a
    cancelled request once, though its return may have been another vehicle's.
    """

    def __init__(
        self, plan: Plan, vehicle: Vehicle, route: Route | None, listed: Iterable[Pickup] = ()
    ) -> None:
        self._plan, self._vehicle, self._route, self._listed = plan, vehicle, route, listed
        self._revision = plan.revision or Revision(now=0)
        self._stops = route.stops if route else ()
        self._changes = {
            Pickup(ride.pickup, change.request.id, change.leg): change
            for change in self._revision.changes
            if (ride := change.after) and self._is_own(ride) and ride.pickup >= self._revision.now
            if ride != change.before or (change.driver is None and change.plate is None)
        }

    def mark(self, stop: Stop) -> str:
        """Return the words that stand beside a pickup that is new or changed, or else nothing."""
        change = self._changes.get(Pickup(stop.time, stop.request.id, stop.leg))
        if not change or stop.action != "pickup":
            return ""
        if not (before := self._own_before(change)):
            return tr("NEW")
        was = tr("CHANGED, was {time}", time=report_clock(before.pickup))
        return tr("CHANGED") if before.pickup == stop.time else was

    def lines(self) -> list[str]:
        """Return its flags, and a line each on the pickups that are gone, new and changed."""
        lines = [*self._flags(), *self._pickup_lines()]
        revision, vehicle = self._revision, self._vehicle
        turns = [turn for id, turn in revision.turns if id == vehicle.id] or [vehicle.turn]
        if not lines and self._route and vehicle.id in revision.drivers and vehicle.turn in turns:
            return [tr("This run sheet has changed. Check the times of its stops.")]
        return lines

    def _is_own(self, ride: Ride) -> bool:
        return (ride.vehicle, ride.turn) == (self._vehicle.id, self._vehicle.turn)

    def _own_before(self, change: Change) -> Ride | None:
        return change.before if change.before and self._is_own(change.before) else None

    def _removed(self) -> list[Pickup]:
        revision = self._revision
        known = [each for each in self._listed if each.time >= revision.now] + [
            Pickup(before.pickup, each.request.id, each.leg)
            for each in revision.changes
            if (before := self._own_before(each))
        ]
        shown = {(stop.request.id, stop.leg) for stop in self._stops}
        past = (each for each in revision.overrules.no_shows if each.time <= revision.now)
        shown |= {(each.request.id, each.leg) for each in past}
        return list({each[1:]: each for each in known if each[1:] not in shown}.values())

    def _pickup_lines(self) -> Iterator[str]:
        made = {Pickup(stop.time, stop.request.id, stop.leg) for stop in self._stops}
        marked = made & self._changes.keys()
        changed = {each for each in marked if self._own_before(self._changes[each])}
        if removed := self._removed():
            yield tr("Do not fetch: {pickups}.", pickups=_listed(removed))
        if new := marked - changed:
            yield tr("New: {pickups}.", pickups=_listed(new))
        if changed:
            yield tr("Changed: {pickups}.", pickups=_listed(changed))

    def _flags(self) -> Iterator[str]:
        """Yield what the driver cannot read from the stops: a breakdown, overtime and the like."""
        if not (route := self._route):
            return
        riders = {stop.request.id: stop.request for stop in self._stops}
        for flag in self._revision.flags:
            is_due = max(route.leaves_base, self._revision.now) <= flag.time <= route.back_at_base
            if flag.vehicle != self._vehicle.id or not is_due:
                continue
            if not flag.request:
                yield describe_flag(flag, self._plan)
            elif flag.request in riders and flag.kind in ("broken_down", "stranded"):
                yield f"{request_label(riders[flag.request])}: {describe_flag(flag, self._plan)}"


def _listed(pickups: Iterable[Pickup]) -> str:
    return ", ".join(
        tr("{id} at {time}", id=id, time=report_clock(time)) for time, id, _ in sorted(pickups)
    )
