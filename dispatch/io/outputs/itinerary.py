"""A route as its driver lives it: calls at places, and the time between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from dispatch.model import LegKind, Place, Plan, Request, Route, Stop, Vehicle


@dataclass(frozen=True, kw_only=True)
class Call:
    """The stops made at one place and time. Leaving the base and coming back have no number."""

    number: int | None = None
    time: int
    place: Place
    off: tuple[Request, ...] = ()
    on: tuple[Request, ...] = ()
    aboard: tuple[Request, ...] = ()  # on leaving
    wait: int = 0
    drive: int | None = None  # which of the route's paths leads here

    @property
    def people(self) -> int:
        return sum(request.passengers for request in self.aboard)

    @property
    def leaves(self) -> int:
        return self.time + self.wait


class Stretch(NamedTuple):
    start: int
    end: int
    kind: Literal["carrying", "empty", "waiting"]
    after: Call


class Carriage(NamedTuple):
    """One leg, as planned."""

    vehicle: Vehicle
    pickup: Stop
    dropoff: Stop


def calls(route: Route) -> list[Call]:
    found = [Call(time=route.leaves_base, place=route.vehicle.base)]
    aboard: list[Request] = []
    drive = 0
    for (time, place), together in groupby(route.stops, lambda stop: (stop.time, stop.place)):
        stops = list(together)
        off = tuple(stop.request for stop in stops if stop.action == "dropoff")
        on = tuple(stop.request for stop in stops if stop.action == "pickup")
        aboard += on
        for request in off:
            aboard.remove(request)
        found.append(
            Call(
                number=len(found),
                time=time,
                place=place,
                off=off,
                on=on,
                aboard=tuple(aboard),
                wait=stops[-1].wait,
                drive=drive,
            )
        )
        drive += len(stops)
    return [*found, Call(time=route.back_at_base, place=route.vehicle.base, drive=drive)]


def stretches(route_calls: list[Call]) -> Iterator[Stretch]:
    for call, following in pairwise(route_calls):
        if call.wait:
            yield Stretch(call.time, call.leaves, "waiting", call)
        if call.leaves < following.time:
            yield Stretch(call.leaves, following.time, "carrying" if call.aboard else "empty", call)


def carriages(plan: Plan) -> dict[str, dict[LegKind, Carriage]]:
    """By the id of each served request, the outbound leg first."""
    pickups: dict[tuple[str, LegKind], Stop] = {}
    found: dict[str, dict[LegKind, Carriage]] = {}
    for route in plan.routes:
        for stop in route.stops:
            pickup = pickups.setdefault((stop.request.id, stop.leg), stop)
            if stop.action == "dropoff":
                legs = found.setdefault(stop.request.id, {})
                legs[stop.leg] = Carriage(route.vehicle, pickup, stop)
    return {id: dict(sorted(legs.items())) for id, legs in found.items()}
