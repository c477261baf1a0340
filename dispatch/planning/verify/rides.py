"""Pairs a plan's pickups with their drop-offs."""

from typing import NamedTuple

from dispatch.model import Flag, FlagKind, LegKind, Plan, Request, Route, Stop
from dispatch.planning.verify.finding import Finding


class Carriage(NamedTuple):
    """A leg's time in one vehicle. A leg has several only after a breakdown."""

    route: Route
    pickup: Stop
    dropoff: Stop

    def finding(
        self, fault: str, kind: FlagKind | None = None, minutes: int = 0, leg: LegKind | None = None
    ) -> Finding:
        """Return a finding about this ride, with a flag if a `kind` is given."""
        id, leg, vehicle = self.pickup.request.id, leg or self.pickup.leg, self.route.vehicle.id
        stop = self.pickup if kind in ("late_pickup", "other_vehicle") else self.dropoff
        flag = kind and Flag(
            kind=kind,
            vehicle=vehicle,
            request=id,
            leg=leg,
            time=stop.time,
            minutes=minutes,
            place=stop.place.name,
        )
        return Finding(f"{vehicle}: {id} {leg} {fault}", flag)

    @property
    def has_begun(self) -> bool:
        """Whether the pickup was made, or was under way, when the plan was."""
        return self.pickup in self.route.entries[: self.route.settled]

    @property
    def is_off_at(self) -> int:
        """The time by which the party has got off."""
        return self.dropoff.time + self.dropoff.minutes


def rides_by_request(plan: Plan) -> dict[Request, list[Carriage]]:
    """Return each request's rides, in the order in which they are made."""
    found: list[Carriage] = []
    for route in plan.routes:
        aboard: dict[str, Stop] = {}
        for stop in route.stops:
            if stop.action == "pickup":
                aboard[stop.leg_id] = stop
            elif pickup := aboard.pop(stop.leg_id, None):
                found.append(Carriage(route, pickup, stop))
    found.sort(
        key=lambda r: (r.pickup.leg, r.pickup.is_transfer, not r.dropoff.is_transfer, r.pickup.time)
    )
    rides: dict[Request, list[Carriage]] = {}
    for ride in found:
        rides.setdefault(ride.pickup.request, []).append(ride)
    return rides
