"""Routes the committed legs alone, as little late as they can be."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from dispatch.model import Plan, Route
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.legs import Leg
from dispatch.planning.replanning.progress import last_stops
from dispatch.planning.replanning.relaxation import (
    is_only_held,
    lateness_steps,
    relax_duties,
    relax_leg,
    tighten_legs,
)
from dispatch.planning.routes import timed_routes
from dispatch.planning.search.choices import search_choices
from dispatch.planning.search.shared_limits import driver_pairs, restricted
from dispatch.planning.workload import Workload

_STEPS, _STEPS_PER_LEG = 500, 30


def route_committed(
    work: Workload, earlier: Plan, options: SearchOptions, monitor: Monitor
) -> tuple[Workload, Sequence[Route]]:
    """Return the workload of committed legs as it was relaxed, and its least late routes."""
    quiet, tried = replace(monitor, on_progress=Monitor().on_progress), []
    # A driver with two vehicles keeps the planned one, as the other requests may depend on it.
    fleets = dict.fromkeys([_unused_second_vehicles(work, earlier), frozenset()])
    for unused, lateness in product(fleets, lateness_steps(work.drives)):
        start = _relaxed(_with_drivers(work, unused, has_driver=False), lateness)
        relaxed, routes = _in_stages(start, lateness, earlier, options, quiet)
        delivered = {leg.id for leg in tighten_legs(relaxed.legs, routes)}
        missed = [leg for leg in work.legs if leg.id not in delivered and not is_only_held(leg)]
        penalties = sorted((leg.penalty for leg in missed), reverse=True)
        tried.append((penalties, _with_drivers(relaxed, unused, has_driver=True), routes))
        if not missed:
            break
    _, relaxed, routes = min(tried, key=lambda each: each[0])
    return relaxed, routes


def _unused_second_vehicles(work: Workload, earlier: Plan) -> frozenset[str]:
    """Return the ids of the duties whose drivers the earlier plan gives another that still runs."""
    used = {route.duty_id for route in earlier.routes}
    pairs = (each for pair in driver_pairs(work) for each in (pair, pair[::-1]))
    return frozenset(
        duty.id
        for duty, other in pairs
        if duty.id not in used and other.id in used and not other.is_out_for_the_day
    )


def _with_drivers(work: Workload, ids: frozenset[str], *, has_driver: bool) -> Workload:
    return restricted(
        work, [[replace(e, has_driver=has_driver)] for e in work.duties if e.id in ids]
    )


def as_planned(work: Workload, routes: Sequence[Route]) -> Workload:
    """Return the workload of committed legs, relaxed as far as these routes need."""
    pickups, dropoffs = last_stops(routes, "pickup"), last_stops(routes, "dropoff")
    planned = [leg for leg in work.legs if leg.id in dropoffs]
    late = [dropoffs[leg.id][1].time - leg.latest_dropoff for leg in planned]
    late += [
        pickups[leg.id][1].time - leg.latest_pickup for leg in planned if leg.state != "aboard"
    ]
    steps = lateness_steps(work.drives)
    return _relaxed(work, next((each for each in steps if each >= max(late, default=0)), steps[-1]))


def _relaxed(work: Workload, lateness: int) -> Workload:
    legs = [relax_leg(leg, lateness, work.now, work.drives) for leg in work.legs]
    work = replace(work, legs=legs)
    return replace(work, duties=relax_duties(work))


def _in_stages(
    work: Workload, lateness: int, earlier: Plan, options: SearchOptions, monitor: Monitor
) -> tuple[Workload, Sequence[Route]]:
    """Route the legs in stages, as each can be timed only after those that it follows."""
    legs, awaited = {leg.id: leg for leg in work.legs}, {id for e in work.legs for id in e.follows}
    stage = {id: _without_previous_pickup(leg) for id, leg in legs.items() if not leg.follows}
    routes: Sequence[Route] = earlier.routes
    while True:
        found, routes = _least_late(
            replace(work, legs=list(stage.values())), routes, earlier, options, monitor
        )
        arriving = {
            leg.id: leg for leg in tighten_legs([*stage.values()], routes) if leg.id in awaited
        }
        ready = {
            id: relax_leg(_after_arrival(leg, arriving), lateness, work.now, work.drives)
            for id, leg in legs.items()
            if id not in stage and all(each in arriving for each in leg.follows)
        }
        if not ready:
            return replace(found, legs=[leg for id, leg in legs.items() if id in stage]), routes
        legs |= ready
        stage |= arriving | {id: _without_previous_pickup(leg) for id, leg in ready.items()}
        stage = {id: stage[id] for id in legs if id in stage}  # a waited return follows its way out


def _least_late(
    work: Workload, start: Sequence[Route], earlier: Plan, options: SearchOptions, monitor: Monitor
) -> tuple[Workload, Sequence[Route]]:
    options = replace(options, iterations=_STEPS + _STEPS_PER_LEG * len(work.legs), time_limit=None)
    starts = [work.sequences_from(start), work.sequences_from(earlier.routes)]
    work, sequences, _ = search_choices(work, options, monitor, starts)
    return work, timed_routes(work, sequences)


def _without_previous_pickup(leg: Leg) -> Leg:
    return replace(leg, previous=leg.previous._replace(pickup=None)) if leg.previous else leg


def _after_arrival(leg: Leg, arriving: Mapping[str, Leg]) -> Leg:
    """Return the leg, put off until the party is off those that it follows."""
    off = (arriving[id].latest_dropoff + arriving[id].boarding for id in leg.follows)
    ready = max([leg.earliest_pickup, *off])
    return replace(leg, earliest_pickup=ready, wanted_pickup=max(leg.wanted_pickup, ready))
