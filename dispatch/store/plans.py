"""Versions of plans. Each keeps the day that it was made for, so later edits do not touch it."""

import dataclasses
import datetime
from collections.abc import Iterator, Sequence

from pydantic import TypeAdapter
from sqlalchemy.orm import defer
from sqlmodel import Session, col, select

from dispatch.clock import clock, minutes_of, utc_now
from dispatch.io.outputs.refusals import describe_reason, describe_remedies
from dispatch.model import (
    Day,
    DispatchError,
    Plan,
    Request,
    Route,
    Rules,
    SearchRecord,
    Stop,
    TravelRecord,
    Unserved,
)
from dispatch.store.columns import storable
from dispatch.store.tables import Assignment, Run, StoredPlan, StoredRoute, StoredUnserved

_DAY, _RULES, _UNSERVED = TypeAdapter(Day), TypeAdapter(Rules), TypeAdapter(Unserved)
_SEARCH, _TRAVEL = TypeAdapter(SearchRecord), TypeAdapter(TravelRecord)
_WITHOUT_SNAPSHOTS = select(StoredPlan).options(defer(StoredPlan.snapshot))  # type: ignore[arg-type]


def latest_plan(session: Session, date: datetime.date) -> StoredPlan | None:
    query = _WITHOUT_SNAPSHOTS.where(StoredPlan.date == date)
    return session.exec(query.order_by(col(StoredPlan.version).desc()).limit(1)).first()


def list_plans(session: Session, first: datetime.date, last: datetime.date) -> Sequence[StoredPlan]:
    query = _WITHOUT_SNAPSHOTS.where(col(StoredPlan.date).between(first, last))
    return session.exec(query.order_by("date", "version")).all()


def find_plan(session: Session, date: datetime.date, version: int | None = None) -> StoredPlan:
    versions = {plan.version: plan for plan in list_plans(session, date, date)}
    if not versions:
        raise DispatchError(f"The store has no plan for {date}; dispatch history lists its plans.")
    if version is not None and version not in versions:
        raise DispatchError(f"{date} has no version {version}; its latest is {max(versions)}.")
    return versions[version or max(versions)]


def save_plan(session: Session, plan: Plan, made_by: str, run: Run) -> StoredPlan:
    day = dataclasses.replace(plan.day, notes=tuple(map(storable, plan.day.notes)))
    stored = StoredPlan(
        date=day.date,
        version=plan.version or 1,
        made_at=utc_now(),
        made_by=made_by,
        run=run.number,
        requests=len(day.requests),
        served=len(day.requests) - len(plan.unserved),
        vehicles_used=len(plan.routes),
        distance_km=plan.distance_km,
        cost=plan.cost,
        separate_km=plan.separate_km,
        rules=vars(plan.rules),
        travel=vars(plan.travel),
        snapshot=_DAY.dump_python(day, mode="json"),
        **vars(plan.search),
    )
    session.add(stored)
    session.flush()
    for route in plan.routes:
        session.add(_stored_route(stored.number, route))
        session.add_all(_assignments(stored.number, route))
    session.add_all(
        StoredUnserved(
            plan=stored.number,
            request=entry.request.id,
            reason=entry.reason,
            message=describe_reason(entry, plan),
            remedies="\n".join(describe_remedies(entry, plan)),
            details=_UNSERVED.dump_python(entry, mode="json", exclude={"request", "reason"}),
        )
        for entry in plan.unserved
    )
    return stored


def load_plan(session: Session, stored: StoredPlan) -> Plan:
    day = _DAY.validate_python(stored.snapshot)
    refusals = session.exec(select(StoredUnserved).where(StoredUnserved.plan == stored.number))
    refused = {each.request: {"reason": each.reason, **(each.details or {})} for each in refusals}
    return Plan(
        day=day,
        rules=_RULES.validate_python(stored.rules),
        routes=_load_routes(session, stored.number, day),
        unserved=tuple(
            _UNSERVED.validate_python({"request": each, **refused[each.id]})
            for each in day.requests
            if each.id in refused
        ),
        distance_km=stored.distance_km,
        cost=stored.cost,
        separate_km=stored.separate_km,
        search=_SEARCH.validate_python({k: v for k, v in vars(stored).items() if v is not None}),
        travel=_TRAVEL.validate_python(stored.travel or {}),
        version=stored.version,
    )


def _stored_route(plan: int, route: Route) -> StoredRoute:
    return StoredRoute(
        plan=plan,
        vehicle=route.vehicle.id,
        driver=route.vehicle.driver,
        plate=route.vehicle.plate,
        leaves_base=clock(route.leaves_base),
        back_at_base=clock(route.back_at_base),
        paths=list(route.paths),
        distance_km=route.distance_km,
    )


def _assignments(plan: int, route: Route) -> Iterator[Assignment]:
    pickups: dict[tuple[str, str], int] = {}
    for number, stop in enumerate(route.stops, start=1):
        pickup = pickups.setdefault((stop.request.id, stop.leg), number)
        if stop.action == "dropoff":
            yield Assignment(
                plan=plan,
                request=stop.request.id,
                leg=stop.leg,
                vehicle=route.vehicle.id,
                pickup=clock(route.stops[pickup - 1].time),
                dropoff=clock(stop.time),
                pickup_stop=pickup,
                dropoff_stop=number,
                pickup_wait=route.stops[pickup - 1].wait,
                dropoff_wait=stop.wait,
            )


def _load_routes(session: Session, plan: int, day: Day) -> tuple[Route, ...]:
    requests = {request.id: request for request in day.requests}
    stops: dict[str, dict[int, Stop]] = {}
    for ride in session.exec(select(Assignment).where(Assignment.plan == plan)):
        stops.setdefault(ride.vehicle, {}).update(_stops(ride, requests[ride.request]))
    found = session.exec(select(StoredRoute).where(StoredRoute.plan == plan))
    routes = {route.vehicle: route for route in found}
    return tuple(
        Route(
            vehicle=vehicle,
            stops=tuple(stop for _, stop in sorted(stops[vehicle.id].items())),
            leaves_base=minutes_of(route.leaves_base),
            back_at_base=minutes_of(route.back_at_base),
            paths=tuple(route.paths or ()),
            distance_km=route.distance_km,
        )
        for vehicle in day.vehicles
        if (route := routes.get(vehicle.id))
    )


def _stops(ride: Assignment, request: Request) -> dict[int, Stop]:
    there, start, end = ride.leg == "outbound", request.origin, request.destination
    pickup = Stop(
        time=minutes_of(ride.pickup),
        place=start if there else end,
        action="pickup",
        request=request,
        leg="outbound" if there else "return",
        wait=ride.pickup_wait,
    )
    dropoff = dataclasses.replace(
        pickup,
        time=minutes_of(ride.dropoff),
        place=end if there else start,
        action="dropoff",
        wait=ride.dropoff_wait,
    )
    return {ride.pickup_stop: pickup, ride.dropoff_stop: dropoff}
