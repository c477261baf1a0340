"""The legs that are left to the parties that have set out. Any of them may be late."""

import math
from collections.abc import Iterator
from dataclasses import replace

from dispatch.model import END_OF_PLAN, Request, Stop
from dispatch.planning.duties import Duty
from dispatch.planning.legs import Leg, Party, request_legs
from dispatch.planning.replanning.progress import aboard, last_stops, party, stops_of
from dispatch.planning.replanning.situation import Situation
from dispatch.travel.source import Travel

# Above any lateness. A party at the roadside comes before one that is indoors.
_RETURN, _TRANSFER = 1e8, 2e8


class Debts:
    def __init__(self, situation: Situation, travel: Travel) -> None:
        self._situation, self._travel, self._rules = situation, travel, situation.earlier.rules
        self._carriers = {each: duty for duty in situation.duties for each in aboard(duty.past)}
        self._stops: dict[Party, list[tuple[Stop, Duty]]] = {}
        for duty in situation.duties:
            for stop in stops_of(duty.past):
                self._stops.setdefault(party(stop), []).append((stop, duty))
        self.set_out = {id for id, _ in self._stops}

    def legs(self) -> list[Leg]:
        """Those aboard are in the order in which they were to be dropped off."""
        planned = last_stops(self._situation.earlier.routes, "dropoff")
        due = {each: stop.time for each, (_, stop) in planned.items()}
        requests = (each for each in self._situation.day.requests if each.id in self.set_out)
        parties = [legs for legs in map(self._legs, requests) if legs]
        parties.sort(key=lambda legs: (due.get(legs[0].party, 0), legs[0].request.id))
        return [leg for legs in parties for leg in legs]

    def _legs(self, request: Request) -> list[Leg]:
        legs = list(self._undelivered(request))
        has_return = legs and legs[-1].kind == "return" and legs[-1].party not in self._stops
        if not (request.wait and has_return and (duty := self._attending(request))):
            return legs
        direct, id = legs[-1].direct_minutes, duty.vehicle.id
        back = replace(legs[-1], waits=True, ride_limit=direct, only=id, penalty=math.inf)
        return (
            [replace(legs[0], waits=True), back] if legs[1:] else [replace(back, state="attended")]
        )

    def _undelivered(self, request: Request) -> Iterator[Leg]:
        arrival = max(stop.time for stop, _ in self._stops[request.id, "outbound"])
        for whole in request_legs(replace(request, wait=False), self._rules, self._travel):
            stops = [stop for stop, _ in self._stops.get(whole.party, [])]
            if any(stop.action == "dropoff" and not stop.is_transfer for stop in stops):
                continue
            limit = max(whole.ride_limit, whole.direct_minutes)
            deadline = min([whole.latest_dropoff, *(stop.time + limit for stop in stops)])
            leg = replace(
                whole,
                request=request,
                earliest_pickup=max(whole.earliest_pickup, arrival),
                latest_dropoff=deadline,
                ride_limit=limit,
                penalty=_RETURN,
                only="",
                is_owed=True,
                slack=END_OF_PLAN,
            )
            if duty := self._carriers.get(leg.party):
                yield replace(leg, state="aboard", only=duty.vehicle.id, penalty=math.inf)
            else:
                yield self._fetched(leg, stops) if stops else leg

    def _fetched(self, leg: Leg, stops: list[Stop]) -> Leg:
        """From where a vehicle broke down, as soon as can be."""
        put_out = (stop for stop in stops if stop.action == "dropoff")
        place, now = max(put_out, key=lambda stop: stop.time).place, self._situation.now
        direct = self._travel.between(place, leg.destination).minutes
        return replace(
            leg,
            origin=place,
            wanted_pickup=now,
            earliest_pickup=now,
            latest_pickup=now,
            direct_minutes=direct,
            ride_limit=direct + self._rules.max_detour,
            penalty=_TRANSFER,
            is_transfer=True,
        )

    def _attending(self, request: Request) -> Duty | None:
        """The vehicle that has done nothing else since it picked the party up."""
        stop, duty = max(reversed(self._stops[request.id, "outbound"]), key=lambda e: e[0].time)
        is_its_last = stops_of(duty.past)[-1] == stop and not duty.is_resting
        is_with_it = stop.action == "pickup" or duty.place == request.destination
        others = set(aboard(duty.past)) - {party(stop)}
        return duty if is_its_last and is_with_it and not others and not stop.is_transfer else None
