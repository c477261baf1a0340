"""Finds the committed legs: those that remain for the parties that have set out or are overruled.

A committed leg may be late, at a price, and is served even if the rest of its request cannot be.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import get_args

from dispatch.model import LegKind, Part, Request, Stop, make_leg_id
from dispatch.planning.drives import Drives
from dispatch.planning.duties import Duty
from dispatch.planning.journeys import journeys, legs_in_order
from dispatch.planning.legs import Leg
from dispatch.planning.parts import Parts, parts_in
from dispatch.planning.replanning.day_state import DayState
from dispatch.planning.replanning.progress import aboard, last_stops, stops_of
from dispatch.planning.replanning.relaxation import is_only_held
from dispatch.planning.replanning.resplitting import lineage, present_parts, split_again
from dispatch.planning.replanning.stability import kept_splits
from dispatch.planning.search.deadlines import LATE_FEE
from dispatch.planning.windows import legs_of, ready_from

_LegsBefore = Mapping[tuple[str, LegKind], list[Leg]]  # by request id and leg

# Both exceed the price of any lateness. A party at the roadside comes before one that is indoors.
_RETURN_PENALTY, _TRANSFER_PENALTY = 1e8, 2e8
_HELD_PENALTY = LATE_FEE / 2  # below that of any lateness or overtime


class CommittedLegs:
    """Works out the committed legs from the stops that each duty has made.

    Attributes:
        requests: Those whose parties have set out or are just being fetched, those with a move or a
            ready time, and the rest of their journeys, by id.
        skipped: The requests that come before a part of their journey that has set out.
    """

    def __init__(self, state: DayState, drives: Drives) -> None:
        self._state, self._drives, self._rules = state, drives, state.earlier.rules
        self._carriers = {id: duty for duty in state.duties for id in aboard(duty.history)}
        self._made: dict[str, list[tuple[Stop, Duty]]] = {}  # by leg id
        for duty in state.duties:
            for stop in stops_of(duty.history):
                self._made.setdefault(stop.leg_id, []).append((stop, duty))
        begun = {(stop.request.id, stop.leg) for (stop, _), *_ in self._made.values()}
        set_out = {id for id, _ in begun}
        owed = set_out | state.overrules.requests
        self.requests = {each.id: each for each in state.day.requests if each.id in owed}
        self.skipped: list[Request] = []
        for journey in journeys(state.day.requests):
            legs = legs_in_order(journey)
            last = max(
                (n for n, (e, kind) in enumerate(legs, 1) if (e.id, kind) in begun), default=0
            )
            if any(each.id in owed for each in journey):
                passed = {each.id for each, _ in legs[:last]} - set_out
                self.skipped += (each for each in journey if each.id in passed)
                self.requests |= {each.id: each for each in journey if each.id not in passed}
        for each in self.skipped:
            self.requests.pop(each.id, None)
        self._splits = self._find_splits(set_out)

    def legs(self) -> list[Leg]:
        """Return the committed legs, with the parties in the order of their planned drop-offs."""
        planned = last_stops(self._state.earlier.routes, "dropoff")
        due = {id: stop.time for id, (_, stop) in planned.items()}
        # A party may have been taken over from the vehicle that was to wait for it.
        requests = [replace(each, wait=False) for each in self.requests.values()]
        by_party: dict[object, list[Leg]] = {}
        by_kind: dict[tuple[str, LegKind], list[Leg]] = {}
        for leg in legs_of(requests, self._rules, self._drives, self._splits):
            own = self._as_reported(replace(leg, request=self.requests[leg.request.id]))
            by_party.setdefault((leg.request.id, leg.part), []).append(own)
            by_kind.setdefault((leg.request.id, leg.kind), []).append(own)
        earlier = {
            (following.id, kind): by_kind[one.id, its_kind]
            for journey in journeys(requests)
            for (one, its_kind), (following, kind) in pairwise(legs_in_order(journey))
        }
        parties = [legs for each in by_party.values() if (legs := self._left_of(each, earlier))]
        parties.sort(key=lambda legs: (due.get(legs[0].id, 0), legs[0].id))
        return [leg for legs in parties for leg in legs]

    def _find_splits(self, set_out: set[str]) -> dict[str, Parts]:
        """Return each party's parts: as they were planned, but small enough for what still runs."""
        earlier, splits = self._state.earlier, {}
        planned, kept = parts_in(earlier.routes), kept_splits(self.requests.values(), earlier)
        for id, each in self.requests.items():
            parts = present_parts(each, planned.get(id, ())) if id in set_out else kept.get(id, ())
            is_whole = id not in set_out and self._is_moved_whole(each)
            splits[id] = () if is_whole else self._resplit(each, parts)
        return splits

    def _is_moved_whole(self, request: Request) -> bool:
        legs = get_args(LegKind)[: 1 if request.return_at is None else 2]
        return all(self._state.overrules.vehicle_of(request.id, leg) for leg in legs)

    def _resplit(self, request: Request, parts: Parts) -> Parts:
        """Return the parts, with any that no running vehicle can take split again."""
        if not self._rules.may_split(request):
            return parts

        def is_waiting(part: Part | None) -> bool:
            made = (
                self._stops_of(request, "outbound", part),
                self._stops_of(request, "return", part),
            )
            is_home = _has_arrived(made[request.return_at is not None])
            return not is_home and self._carriers.keys().isdisjoint(
                s.leg_id for each in made for s in each
            )

        def has_stops(part: Part) -> bool:
            ids = (make_leg_id(request.id, kind, part.number) for kind in get_args(LegKind))
            return any(id in self._made for id in ids)

        fleet = [duty.vehicle for duty in self._state.duties if not duty.is_out_for_the_day]
        one_each = list({vehicle.id: vehicle for vehicle in fleet}.values())
        return split_again(request, parts, one_each, is_waiting, has_stops)

    def _as_reported(self, leg: Leg) -> Leg:
        """Return the leg from when its party is ready, even if it was due at another time."""
        if (ready := self._state.overrules.ready_at(leg.request.id, leg.kind)) is not None:
            return ready_from(leg, ready, self._rules, self._drives)
        ready = self._state.called_in.get(leg.request.id) if leg.kind == "return" else None
        if ready is None or ready >= leg.earliest_pickup:
            return leg
        sooner = replace(leg, earliest_pickup=ready, wanted_pickup=ready)
        return sooner.in_traffic(self._drives)

    def _left_of(self, booked: list[Leg], earlier: _LegsBefore) -> list[Leg]:
        """Return a party's committed legs, bound to the vehicle that waits for it, if any.

        `earlier` holds the legs that come just before each one of a journey.
        """
        legs = list(self._unfinished(booked, earlier))
        has_return = legs and legs[-1].kind == "return" and not self._stops(legs[-1])
        if not (booked[0].request.wait and has_return):
            return legs
        first, back = legs[0], replace(legs[-1], waits=True, ride_limit=legs[-1].direct_minutes)
        if not self._stops(booked[0]):
            waited = replace(first, waits=True, ride_limit=first.direct_minutes)
            return [waited, replace(back, group=first.group, follows=first.follows)]
        if booked[0].id not in self._made or not (duty := self._waiting_duty(booked[0])):
            return legs
        if back.pinned_vehicle not in ("", duty.vehicle.id):
            return legs
        back = replace(back, assigned_duty=duty.id, penalty=math.inf, group=first.group, follows=())
        return (
            [replace(back, state="waited_for")]
            if len(legs) == 1
            else [replace(first, waits=True), back]
        )

    def _unfinished(self, booked: list[Leg], earlier: _LegsBefore) -> Iterator[Leg]:
        """Yield what is left of each booked leg that has not reached its destination."""
        moved_to = self._state.overrules.vehicle_of
        for number, whole in enumerate(booked):
            if _has_arrived(self._stops(whole)):
                continue
            stops = self._stops(whole)
            before = [*booked[:number], *earlier.get((whole.request.id, whole.kind), [])]
            past = (stop for leg in (*before, whole) for stop in self._stops(leg))
            limit = max(whole.ride_limit, whole.direct_minutes)
            leg = replace(
                whole,
                group=whole.id,
                earliest_pickup=max([whole.earliest_pickup, *(s.time + s.minutes for s in past)]),
                latest_dropoff=min(
                    [whole.latest_dropoff, *(stop.time + stop.minutes + limit for stop in stops)]
                ),
                ride_limit=limit,
                penalty=_HELD_PENALTY if is_only_held(whole) else _RETURN_PENALTY,
                pinned_vehicle="" if stops else moved_to(whole.request.id, whole.kind),
                is_committed=True,
                follows=()
                if stops
                else tuple(e.id for e in before if not _has_arrived(self._stops(e))),
            )
            if duty := self._carriers.get(leg.id):
                yield replace(leg, state="aboard", assigned_duty=duty.id, penalty=math.inf)
            else:
                yield self._from_breakdown(leg, stops) if stops else leg

    def _stops(self, leg: Leg) -> list[Stop]:
        return self._stops_of(leg.request, leg.kind, leg.part)

    def _stops_of(self, request: Request, kind: LegKind, part: Part | None) -> list[Stop]:
        """Return the stops that a part's people have made on a leg, in it or in a larger part."""
        ids = (make_leg_id(request.id, kind, number) for number in lineage(part))
        return [stop for id in ids for stop, _ in self._made.get(id, [])]

    def _from_breakdown(self, leg: Leg, stops: list[Stop]) -> Leg:
        """Return the rest of the leg, from where its vehicle broke down, as soon as possible."""
        dropoffs = (stop for stop in stops if stop.action == "dropoff")
        place, now = max(dropoffs, key=lambda stop: stop.time).place, self._state.now
        direct = self._drives.leaving(place, leg.destination, now + leg.boarding)
        return replace(
            leg,
            origin=place,
            wanted_pickup=now,
            earliest_pickup=now,
            latest_pickup=now,
            direct_minutes=direct,
            ride_limit=direct + self._rules.max_detour,
            penalty=_TRANSFER_PENALTY,
            is_transfer=True,
        )

    def _waiting_duty(self, outbound: Leg) -> Duty | None:
        """Return the duty that has done nothing else since it picked the party up, if any."""
        stop, duty = max(reversed(self._made[outbound.id]), key=lambda each: each[0].time)
        is_its_last = stops_of(duty.history)[-1] == stop and not duty.is_idle
        is_with_it = stop.action == "pickup" or duty.start_place == outbound.destination
        others = set(aboard(duty.history)) - {outbound.id}
        return duty if is_its_last and is_with_it and not others and not stop.is_transfer else None


def _has_arrived(stops: list[Stop]) -> bool:
    return any(each.action == "dropoff" and not each.is_transfer for each in stops)
