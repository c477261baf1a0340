"""Lays a plan out by vehicle and time. A script turns the minutes into pixels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

from dispatch.io.reports.itinerary import ServedLeg, plan_rides, route_visits, time_segments
from dispatch.io.reports.map.data import COLOURS
from dispatch.model import Plan, Route, Vehicle
from dispatch.model.submission import Submission

_LABEL_MINUTES = 62  # the least that a trip takes up, so that its name can be read


class TripBar(NamedTuple):
    """A ride in its lane of a row. `marks` are its states, such as "done" or "late"."""

    ride: ServedLeg
    lane: int
    room: int  # the minutes until the next in its lane
    marks: list[str]


class VehicleRow(NamedTuple):
    """A vehicle in one turn. Each of its `periods` has a kind, a start and an end."""

    vehicle: Vehicle
    route: Route | None
    colour: str
    bars: list[TripBar]
    periods: list[tuple[str, int, int]]

    @property
    def lanes(self) -> int:
        """The number of its lanes."""
        return 1 + max((each.lane for each in self.bars), default=0)

    def is_free(self, start: int, end: int) -> bool:
        """Return whether it is on shift and at its base for all of a period."""
        busy = (kind != "shift" and a < end and start < b for kind, a, b in self.periods)
        return self.vehicle.shift_start <= start and end <= self.vehicle.shift_end and not any(busy)


class Timeline(NamedTuple):
    """The rows, those at work first, and the whole hours that they span."""

    rows: list[VehicleRow]
    start: int
    end: int


def duty_colours(plan: Plan) -> dict[str, str]:
    """Return a colour for each duty, which stays the same from one version to the next."""
    return dict(zip((each.duty_id for each in plan.day.turns), cycle(COLOURS), strict=False))


def lay_out(plan: Plan, reports: Sequence[Submission]) -> Timeline:
    """Return the timeline of a plan, with what its drivers have reported."""
    routes, colours = {each.duty_id: each for each in plan.routes}, duty_colours(plan)
    times = [time for each in plan.routes for time in (each.leaves_base, each.back_at_base)]
    times = times or [8 * 60, 17 * 60]
    start, end = min(times) // 60 * 60, (max(times) + _LABEL_MINUTES) // 60 * 60 + 60
    rides, marks = defaultdict(list), _marks(plan, reports)
    for ride in plan_rides(plan):
        rides[ride.vehicle.duty_id].append(ride)
    vehicles = {each.duty_id: each for each in (*plan.day.turns, *(r.vehicle for r in plan.routes))}
    rows = []
    for id, vehicle in vehicles.items():
        whole = _periods(vehicle, routes.get(id), plan)
        periods = [
            (kind, max(a, start), min(b, end)) for kind, a, b in whole if a < end and b > start
        ]
        bars = _bars(rides[id], marks, end)
        rows.append(VehicleRow(vehicle, routes.get(id), colours.get(id, "#222222"), bars, periods))
    at_work = {each.vehicle.id for each in plan.routes}
    return Timeline(sorted(rows, key=lambda row: row.vehicle.id not in at_work), start, end)


def _marks(plan: Plan, reports: Sequence[Submission]) -> dict[tuple[str, str | None], list[str]]:
    marks = defaultdict[tuple[str, str | None], list[str]](list)
    for each in reports:
        if each.kind == "done":
            marks[each.request, each.leg].append("done" if each.action == "dropoff" else "aboard")
        elif each.kind == "no-show" and each.state != "accepted":
            marks[each.request, each.leg].append("no-show")
    for flag in plan.revision.flags if plan.revision else ():
        if flag.kind in ("late_pickup", "late_arrival"):
            marks[flag.request, flag.leg].append("late")
    for move in plan.overrules.moves:
        marks[move.request, move.leg].append("moved")
    return marks


def _bars(
    rides: list[ServedLeg], marks: dict[tuple[str, str | None], list[str]], end: int
) -> list[TripBar]:
    bars: list[TripBar] = []
    last_in_lane: dict[int, int] = {}  # as an index of `bars`
    for ride in rides:
        at = ride.pickup.time
        free = (lane for lane, index in last_in_lane.items() if _taken_until(bars[index]) <= at)
        lane = next(free, len(last_in_lane))
        if (before := last_in_lane.get(lane)) is not None:
            bars[before] = bars[before]._replace(room=at - bars[before].ride.pickup.time)
        own = set(marks[ride.pickup.request.id, ride.pickup.leg])
        own -= {"aboard"} if "done" in own else set()
        own |= {"held"} if ride.pickup.is_unconfirmed else set()
        last_in_lane[lane] = len(bars)
        bars.append(TripBar(ride, lane, end - at, sorted(own)))
    return bars


def _taken_until(bar: TripBar) -> int:
    return max(bar.ride.dropoff.time, bar.ride.pickup.time + _LABEL_MINUTES)


def _periods(vehicle: Vehicle, route: Route | None, plan: Plan) -> Iterator[tuple[str, int, int]]:
    yield "shift", vehicle.shift_start, vehicle.shift_end
    yield from (("outage", each.start, each.end) for each in vehicle.outages)
    visits = route_visits(route, plan.day.clock_change) if route else []
    out_since = None
    for start, end, kind, index in time_segments(visits):
        if kind == "resting":
            yield "break", start, end
        is_parked = kind in ("waiting", "resting") and visits[index].is_at_base
        if is_parked and out_since is not None:
            yield "out", out_since, start
        out_since = None if is_parked else start if out_since is None else out_since
    if route and out_since is not None:
        yield "out", out_since, route.back_at_base
