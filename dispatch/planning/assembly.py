"""Turns the optimizer's stop sequences into a plan with times, reasons and totals."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dispatch.costs import cost_parts
from dispatch.model import Place, Plan, Request, Route, SearchRecord, Unserved
from dispatch.planning.notes import plan_notes
from dispatch.planning.routes import timed_routes
from dispatch.planning.workload import Sequences, Workload
from dispatch.travel.source import Travel


def assemble_plan(
    work: Workload,
    sequences: Sequences,
    search: SearchRecord,
    *,
    remedies: bool = True,
    excluded: Sequence[Unserved] = (),
) -> Plan:
    """Return the plan in which each duty makes its sequence of stops.

    Each request that is left out gets a reason and, with `remedies`, the changes that would serve
    it. `excluded` are further unserved requests, whose legs are not in the workload.
    """
    day, rules, routes = work.day, work.rules, timed_routes(work, sequences)
    missed = {legs[0].request.id for legs in work.left_out(sequences)}
    # A margin that the plan has given up must not make its route invalid in a trial.
    dropoffs = {stop.leg_id: stop.time for route in routes for stop in route.stops}
    work = replace(work, legs=[leg.content_with(dropoffs.get(leg.id, 0)) for leg in work.legs])
    refused = _explain([r for r in day.requests if r.id in missed], work, routes, remedies)
    unserved = {entry.request.id: entry for entry in (*refused, *excluded)}
    served = [request for request in day.requests if request.id not in unserved]
    bases = list(dict.fromkeys(vehicle.base for vehicle in day.vehicles))
    return Plan(
        day=replace(day, notes=tuple(dict.fromkeys([*day.notes, *plan_notes(day, routes)]))),
        rules=rules,
        routes=routes,
        unserved=tuple(unserved[each.id] for each in day.requests if each.id in unserved),
        distance_km=float(sum(route.distance_km for route in routes)),
        cost=sum(cost_parts(routes, unserved.values(), rules)),
        search=search,
        separate_km=float(sum(_separate_km(request, bases, work.travel) for request in served)),
    )


def _explain(
    refused: list[Request], work: Workload, routes: Sequence[Route], remedies: bool
) -> tuple[Unserved, ...]:
    if not refused:
        return ()

    # Imported late, so that a day without requests does not wait for numba.
    from dispatch.planning.refusals.reasons import explain
    from dispatch.planning.refusals.trials import InsertionTrials

    trials = InsertionTrials(work, routes)
    return tuple(explain(request, trials, remedies=remedies) for request in refused)


def _separate_km(request: Request, bases: list[Place], travel: Travel) -> float:
    """Return the distance of a car for this request alone, from the best base and back."""
    trip = [request.origin, request.destination]
    if request.return_at is not None:
        trip.append(request.ends("return")[1])
    ways = ((travel.between(b, trip[0]), travel.between(trip[-1], b)) for b in bases)
    empty = min((out.km + back.km for out, back in ways if out.exists and back.exists), default=0)
    return empty + sum(travel.between(here, there).km for here, there in pairwise(trip))
