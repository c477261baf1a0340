"""Joins what has happened of the previous plan with the current requests and fleet."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from operator import attrgetter

from dispatch.model import (
    Break,
    Day,
    DriverChange,
    Halt,
    LegKind,
    Overrules,
    Plan,
    Request,
    Stop,
    Vehicle,
)
from dispatch.planning.drives import Drives, drives_on
from dispatch.planning.duties import Duty, Entry, is_idle_halt, shift_duty
from dispatch.planning.journeys import journey_of, legs_in_order
from dispatch.planning.replanning.bookings import current_requests, latest_stops
from dispatch.planning.replanning.events import (
    FIXED_ONCE_LEFT,
    Events,
    breaks_down,
    current_vehicle,
)
from dispatch.planning.replanning.open_returns import as_driven, with_calls, without_past_estimate
from dispatch.planning.replanning.overrules import standing
from dispatch.planning.replanning.overrules.drivers import drivers_in_force, with_drivers
from dispatch.planning.replanning.overrules.missed_pickups import without_missed_pickups
from dispatch.planning.replanning.progress import RouteProgress, route_progress, stops_of
from dispatch.planning.replanning.resplitting import lineage
from dispatch.same_trip import needs_replanning, outbound_needs_replanning
from dispatch.text.message import tr
from dispatch.travel.great_circle import GreatCircle

_fixed_once_left = attrgetter(*FIXED_ONCE_LEFT)


class DayState:
    """The state of a day at the moment of a replan.

    Attributes:
        earlier: The plan that is taken to have been followed until `now`.
        day: The current requests and fleet, without the edits that come too late.
        duties: What is left of each duty, with its history.
        delays: The time until which each delayed vehicle is held up, by its id.
        called_in: The time at which each party with an open return is ready, by its request's id.
        overrules: Those in force. The `day` has their drivers, and lacks their no-shows.
    """

    def __init__(
        self, earlier: Plan, current: Day, events: Events, drives: Drives | None = None
    ) -> None:
        """`drives` may be left out by a caller that wants only the `day`."""
        rules = earlier.rules
        drives = drives or drives_on(
            current, rules, GreatCircle(rules.speed_kmh, rules.stop_minutes)
        )
        self.earlier, self.now, self._events = earlier, events.now, events
        driven = (as_driven(route, events.now, drives) for route in earlier.routes)
        self._routes = {
            each.duty_id: without_missed_pickups(each, events, drives) for each in driven if each
        }
        self._progress: dict[str, RouteProgress] = {}  # by duty id
        self._notes: list[str] = []
        self._drivers: list[DriverChange] = []
        fleet = tuple(self._fleet(current.vehicles))
        shifts = [shift_duty(turn, drives) for each in fleet for turn in each.in_turns()]

        done = stops_of(entry for each in self._progress.values() for entry in each.done)
        self._set_out = {stop.request.id for stop in done}
        calls = dict(earlier.revision.called_in if earlier.revision else ()) | dict(events.ready)
        no_shows = standing.no_shows_in_force(earlier, events, current.requests)

        def as_reported(requests: Iterable[Request]) -> list[Request]:
            return standing.without_no_shows(with_calls(requests, calls), no_shows)

        requests, notes = current_requests(as_reported(current.requests), done, self.now)
        self._requests = {
            each.id: without_past_estimate(each, self.now, self._set_out)
            for each in as_reported(requests.values())
        }
        self.overrules = Overrules(
            moves=tuple(standing.moves_in_force(earlier, events, self._requests)),
            ready=tuple(standing.ready_in_force(earlier, events, self._requests)),
            no_shows=tuple(no_shows),
            driver_changes=tuple(sorted(self._drivers, key=attrgetter("time"))),
        )
        returns = {id: each.return_at for id, each in self._requests.items()}
        self.called_in = {id: time for id, time in calls.items() if returns.get(id) == time}
        # These parties left a broken vehicle at their destination, so nobody need fetch them.
        self._ended_at_breakdown = {
            stop.leg_id: stop
            for stop in latest_stops(done)
            if stop.is_transfer and stop.action == "dropoff" and stop.leg == "outbound"
            if stop.place == self._requests[stop.request.id].destination
        }
        self._arrivals = [
            stop
            for each in self._progress.values()
            for stop in stops_of([*each.done, *each.approaching])
            if stop.action == "dropoff" and not stop.is_transfer
        ]
        self.delays = self._delays(shifts)
        self.duties = list(map(self._rest_of, shifts))
        self.day = replace(
            current,
            requests=tuple(self._requests.values()),
            vehicles=fleet,
            notes=(*self._notes, *notes, *current.notes),
            passed=tuple(dict.fromkeys(e.place for duty in self.duties for e in duty.history)),
        )

    def _fleet(self, current: Sequence[Vehicle]) -> Iterator[Vehicle]:
        """Yield each vehicle that exists or has left, and record the progress of its duties."""
        events, news = self._events, {each.id: each for each in current}
        olds = {each.id: each for each in self.earlier.day.vehicles}
        for id, old in (news | olds).items():
            routes = (self._routes.get(turn.duty_id) for turn in old.in_turns())
            progress = [route_progress(each, events.now, events.late.get(id, 0)) for each in routes]
            started = max((n for n, each in enumerate(progress, start=1) if any(each)), default=0)
            if not (new := news.get(id)) and not started:
                continue
            vehicle = current_vehicle(old, new, events, started)
            self._drivers += (drivers := drivers_in_force(self.earlier, events, vehicle))
            vehicle = with_drivers(vehicle, drivers)
            is_broken = breaks_down(old, vehicle, events)
            for number, turn in enumerate(vehicle.in_turns()):
                own = progress[number] if number < started else RouteProgress([], [])
                self._progress[turn.duty_id] = own.broken_down(events.now) if is_broken else own
            if new and started and _fixed_once_left(new) != _fixed_once_left(old):
                note = tr("{id} has left, so it keeps its base, seats and features today.", id=id)
                self._notes.append(note)
            yield vehicle

    def _delays(self, duties: list[Duty]) -> dict[str, int]:
        """Return until when each standing vehicle is held up. A moving one arrives late instead."""
        delays = dict(self.earlier.revision.delays if self.earlier.revision else ())
        moving = {duty.vehicle.id for duty in duties if self._progress[duty.id].approaching}
        delays |= {
            id: self.now + late for id, late in self._events.late.items() if id not in moving
        }
        ids = (duty.vehicle.id for duty in duties)
        return {id: delays[id] for id in ids if delays.get(id, 0) > self.now}

    def _is_still_wanted(self, vehicle: Vehicle, pickup: Stop) -> bool:
        """Return whether a pickup that a vehicle is driving to can still be made as planned."""
        old, new = pickup.request, self._requests.get(pickup.request.id)
        if pickup.is_transfer:
            return pickup.leg_id not in self._ended_at_breakdown
        if new is None or not self._has_come_so_far(new, pickup):
            return False
        if self.overrules.vehicle_of(new.id, pickup.leg) not in ("", vehicle.id):
            return False
        if (self.overrules.ready_at(new.id, pickup.leg) or 0) > pickup.time:
            return False
        if pickup.leg == "outbound":
            return not outbound_needs_replanning(old, new)
        has_arrived = any(
            (each.part.number if each.part else 0) in lineage(pickup.part)
            for each in self._off_by(new, "outbound", pickup)
        )
        return old.id in self._set_out and has_arrived and not needs_replanning(old, new)

    def _has_come_so_far(self, request: Request, pickup: Stop) -> bool:
        """Return whether the party is off the previous leg of its journey by this pickup."""
        legs = legs_in_order(journey_of(request, self._requests.values()))
        earlier = (one for one, following in pairwise(legs) if following == (request, pickup.leg))
        return not request.journey or all(
            sum(stop.passengers for stop in self._off_by(each, kind, pickup)) == each.passengers
            for each, kind in earlier
        )

    def _off_by(self, request: Request, kind: LegKind, pickup: Stop) -> list[Stop]:
        """Return a leg's arrivals that are over by the time of a pickup."""
        stops = (
            each for each in self._arrivals if (each.request.id, each.leg) == (request.id, kind)
        )
        return [stop for stop in stops if stop.time + stop.minutes <= pickup.time]

    def _with_current_request(self, entry: Entry) -> Entry:
        if isinstance(entry, Halt):
            return entry
        id = entry.request.id
        is_transfer = entry.is_transfer and entry is not self._ended_at_breakdown.get(entry.leg_id)
        return replace(entry, request=self._requests[id], is_transfer=is_transfer)

    def _rest_of(self, duty: Duty) -> Duty:
        """Return the part of a duty that is still to be planned."""
        free = max(self.now, self.delays.get(duty.vehicle.id, 0))
        settled = self._progress[duty.id].settled(partial(self._is_still_wanted, duty.vehicle))
        if not (history := tuple(map(self._with_current_request, settled))):
            return replace(duty, free_from=max(duty.free_from, free), not_before=free)
        last, left = history[-1], self._routes[duty.id].leaves_base
        free = max(free, last.time + last.minutes)
        return replace(
            duty,
            start_place=last.place,
            free_from=free,
            not_before=free,
            until=min(duty.until, left + (duty.max_duration or duty.until)),
            max_duration=None,
            pause=None if not duty.pause or _is_taken(duty.pause, left, history) else duty.pause,
            left_base=left,
            history=history,
        )


def _is_taken(pause: Break, left_base: int, history: Sequence[Entry]) -> bool:
    """Return whether the driver has had the break, either as a halt or while idle."""
    idle = [(0, left_base), *((e.time, e.time + e.wait) for e in history[:-1] if is_idle_halt(e))]
    if any(max(start, pause.earliest) + pause.minutes <= end for start, end in idle):
        return True
    return any(isinstance(entry, Halt) and entry.minutes >= pause.minutes for entry in history)
