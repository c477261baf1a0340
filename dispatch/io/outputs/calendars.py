"""An iCalendar file for each vehicle that is used, with an event for each leg."""

import datetime
import uuid
import zoneinfo

from icalendar import Calendar, Event

from dispatch.clock import utc_now
from dispatch.io.outputs.itinerary import Carriage, carriages
from dispatch.io.outputs.names import safe_names
from dispatch.io.outputs.phrases import party, people
from dispatch.io.outputs.travel_phrases import server_alert
from dispatch.model import Plan
from dispatch.wording import printable

# Calendars know an event by the id made from this, so it must never change.
_NAMESPACE = uuid.UUID("6f0f4d0e-5d0b-4b53-9a52-0c1d7a3e8b21")


def calendars(plan: Plan, timezone: str | None) -> dict[str, bytes]:
    """By file name."""
    ids = [vehicle.id for vehicle in plan.day.vehicles]
    names = dict(zip(ids, safe_names(ids), strict=True))
    books = {route.vehicle.id: _calendar(route.vehicle.id) for route in plan.routes}
    legs = [leg for each in carriages(plan).values() for leg in each.values()]
    for leg in sorted(legs, key=lambda leg: leg.pickup.time):
        books[leg.vehicle.id].add_component(_event(leg, plan, timezone))
    return {f"{names[id]}.ics": book.to_ical() for id, book in books.items()}


def _calendar(vehicle: str) -> Calendar:
    book = Calendar()
    book.add("prodid", "-//Dispatch//Plan//EN")
    book.add("version", "2.0")
    book.add("x-wr-calname", printable(vehicle))
    return book


def _event(leg: Carriage, plan: Plan, timezone: str | None) -> Event:
    request, start, end = leg.pickup.request, leg.pickup.place, leg.dropoff.place
    about = [
        *server_alert(plan.travel),
        party(request),
        people(request.passengers),
        request.phone,
        request.purpose,
    ]
    # The vehicle and the times are left out, so that a new plan moves the event and adds none.
    identity = ascii((plan.day.date.isoformat(), request.id, leg.pickup.leg))
    event = Event()
    event.add("uid", str(uuid.uuid5(_NAMESPACE, identity)))
    event.add("sequence", (plan.version or 1) - 1)
    event.add("dtstamp", utc_now())
    event.add("dtstart", _moment(plan.day.date, leg.pickup.time, timezone))
    event.add("dtend", _moment(plan.day.date, max(leg.dropoff.time, leg.pickup.time + 1), timezone))
    event.add("summary", printable(f"{leg.vehicle.id}: {request.id}, {start.name} → {end.name}"))
    event.add("location", printable(", ".join(filter(None, [start.name, start.address]))))
    event.add("geo", (start.latitude, start.longitude))
    event.add("description", "\n".join(map(printable, filter(None, about))))
    return event


def _moment(date: datetime.date, minutes: int, timezone: str | None) -> datetime.datetime:
    """Without a zone it floats, and shows as written on any device."""
    wall = datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(minutes=minutes)
    if timezone is None:
        return wall
    return wall.replace(tzinfo=zoneinfo.ZoneInfo(timezone)).astimezone(datetime.UTC)
