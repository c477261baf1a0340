"""What a driver is told of a party, where it gets on and where it gets off."""

from dispatch.clock import report_clock
from dispatch.io.reports.itinerary import ServedLeg, served_legs
from dispatch.io.reports.text.constraints import request_constraints
from dispatch.io.reports.text.margins import margin_warning
from dispatch.io.reports.text.phrases import describe_lifted
from dispatch.model import Plan, Request, Stop
from dispatch.text.message import tr


class PartyRemarks:
    """The remarks beside a party's name, which run sheets, the map and calendars share."""

    def __init__(self, plan: Plan) -> None:
        self.served, self._rules = served_legs(plan), plan.rules
        self._journeys: dict[str, list[Request]] = {}
        for request in sorted(
            filter(lambda each: each.journey, plan.day.requests), key=self._start
        ):
            self._journeys.setdefault(request.journey.casefold(), []).append(request)

    def warnings(self, stop: Stop) -> list[str]:
        """Return what the driver must not miss at a stop."""
        unconfirmed = tr("NOT CONFIRMED")
        if stop.action == "pickup":
            unconfirmed = tr("NOT CONFIRMED: fetch only if it is called in")
        lifted = describe_lifted(stop.party)
        remarks = [
            unconfirmed if stop.is_unconfirmed else "",
            lifted and tr("LIFT: {riders}", riders=lifted),
            margin_warning(stop, self._rules),
        ]
        return list(filter(None, remarks))

    def details(self, stop: Stop) -> list[str]:
        """Return a pickup's rules and notes, or what follows a drop-off for its party."""
        request = stop.request
        if stop.action == "dropoff":
            return [] if stop.is_transfer else list(filter(None, self._what_follows(stop)))
        notes = request.notes and tr("Note: {text}", text=request.notes)
        remarks = self.journey_leg(request), request_constraints(stop.party, stop.leg), notes
        return list(filter(None, remarks))

    def journey_leg(self, request: Request) -> str:
        """Return a request's place in its journey, or an empty text if it has none."""
        if request.id not in (ids := [each.id for each in self._journey(request)]):
            return ""
        values = {"name": request.journey, "number": ids.index(request.id) + 1, "count": len(ids)}
        return tr("journey {name}, leg {number} of {count}", **values)

    def _what_follows(self, dropoff: Stop) -> list[str]:
        request = dropoff.request
        if dropoff.leg == "outbound":
            rides = self.served.get(request.id, {}).get("return", [])
            own = describe_pickups(
                [each for each in rides if each.pickup.part == dropoff.part] or rides
            )
            if request.will_call:
                held = own and tr("held: {rides}", rides=own)
                return [tr("OPEN RETURN: the party will ring"), held]
            if own:
                return [tr("return: {rides}", rides=own)]
        others = (each for each in self._journey(request) if each.id != request.id)
        later = (each for each in others if self._start(each) >= dropoff.time)
        following = next((each for each in later if each.id in self.served), None)
        if not following:
            return []
        return [
            tr("next leg: {rides}", rides=describe_pickups(self.served[following.id]["outbound"]))
        ]

    def _journey(self, request: Request) -> list[Request]:
        return self._journeys.get(request.journey.casefold(), [])

    def _start(self, request: Request) -> int:
        rides = self.served.get(request.id, {}).get("outbound", [])
        return min((each.pickup.time for each in rides), default=request.asked_time)


def describe_pickups(rides: list[ServedLeg]) -> str:
    """Return the vehicles that fetch a party and when, such as "V1 at 09:00 + V2 at 09:10"."""
    return " + ".join(
        tr("{vehicle} at {time}", vehicle=each.vehicles[0].id, time=report_clock(each.pickup.time))
        for each in rides
    )
