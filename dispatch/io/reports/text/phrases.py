"""Titles, labels and lists of notes that several reports share."""

from collections.abc import Iterable

from dispatch.clock import report_clock
from dispatch.io.reports.text.travel import describe_fallbacks, place_warnings
from dispatch.model import Part, Place, Plan, Request, Vehicle
from dispatch.text.habits import distance_symbol, km_per_unit, local_distance
from dispatch.text.language import local_date, local_number
from dispatch.text.message import tr, trn


def plan_title(plan: Plan, date_pattern: str = "full") -> str:
    """Return a plan's title: its date by a CLDR pattern, its version, and the time of a replan."""
    title = tr("Plan for {date}", date=local_date(plan.day.date, date_pattern))
    if plan.version:
        title = tr("{plan}, version {number}", plan=title, number=plan.version)
    if plan.revision and plan.revision.now:
        title = tr("{plan}, as of {time}", plan=title, time=report_clock(plan.revision.now))
    return title


def alerts(plan: Plan) -> list[str]:
    """Return all that stands at the top of the dispatcher's reports."""
    return [*road_alerts(plan), *plan.day.alerts]


def road_alerts(plan: Plan) -> list[str]:
    """Return the warning that drivers get too: that the road server failed."""
    if not (cause := plan.travel.failure):
        return []
    alert = tr("The road server failed ({cause}), so times may be wrong", cause=cause)
    fallbacks = "; ".join(describe_fallbacks(plan.travel))
    return [f"{alert}: {fallbacks}." if fallbacks else f"{alert}."]


def plan_notes(plan: Plan) -> list[str]:
    """Return the notes on the search, on the places and on the input."""
    notes = [*place_warnings(plan.travel), *plan.day.notes]
    if plan.search.interrupted:
        notes.insert(0, tr("The search was interrupted: this is its best plan so far."))
    return notes


def stage_lines(stages: Iterable[tuple[str, int, float]]) -> list[str]:
    """Return an aligned line for each stage of a search, with the least cost so far."""
    lines = []
    for stage, number, cost in stages:
        names = {
            "first_orders": tr("First orders"),
            "crossover": tr("Crossover, round {number}", number=number),
            "mutation": tr("Mutation, round {number}", number=number),
        }
        lines.append(f"{names[stage]:<22}{local_number(cost, 1):>12}")
    return lines


def describe_address(place: Place) -> str:
    """Return what stands under a place's name: its address, and if its point is not the house."""
    doubt = ""
    if place.precision == "street":
        doubt = tr("the map has only the street")
    elif place.precision == "between":
        doubt = tr("approximate spot")
    return " · ".join(filter(None, [place.address, doubt]))


def describe_people(count: int) -> str:
    """Return a head count, such as "2 people"."""
    return trn("{count} person", "{count} people", count)


def describe_lifted(party: Request) -> str:
    """Return how many of a party travel in wheelchairs and on stretchers, or an empty text."""
    counts = []
    if party.wheelchairs:
        counts.append(trn("{count} wheelchair", "{count} wheelchairs", party.wheelchairs))
    if party.stretchers:
        counts.append(trn("{count} stretcher", "{count} stretchers", party.stretchers))
    return ", ".join(counts)


def describe_share(passengers: int, request: Request) -> str:
    """Return the head count of one part of a split party, such as "15 of 23"."""
    return tr("{part} of {whole}", part=passengers, whole=request.passengers)


def request_label(request: Request, part: Part | None = None) -> str:
    """Return the id, name and head count by which a driver looks for a party, or a part of it."""
    label = " · ".join(filter(None, [request.id, request.names or request.requester]))
    return f"{label} ({describe_share(part.passengers, request) if part else request.passengers})"


def describe_vehicle(vehicle: Vehicle) -> str:
    """Return a vehicle's turn, driver, plate, seats and places on one line."""
    parts = [vehicle.driver, vehicle.plate, trn("{count} seat", "{count} seats", vehicle.seats)]
    if vehicle.turn:
        parts.insert(0, tr("turn {number}", number=vehicle.turn))
    if count := vehicle.wheelchair_places:
        parts.append(trn("{count} wheelchair place", "{count} wheelchair places", count))
    if count := vehicle.stretcher_places:
        parts.append(trn("{count} stretcher place", "{count} stretcher places", count))
    return " · ".join(filter(None, parts))


def turn_label(vehicle: Vehicle) -> str:
    """Return a vehicle's id where there is little room, with any turn as in "V1/2"."""
    return id_with_turn(vehicle.id, vehicle.turn)


def id_with_turn(id: str, turn: int) -> str:
    """Return "V1/2" for a turn, and the id alone for a whole day."""
    return f"{id}/{turn}" if turn else id


def format_range(km: float) -> str:
    """Return a vehicle's range, with a decimal only if it has one in the office's unit."""
    return local_distance(km, int(round(km / km_per_unit(), 2) % 1 > 0))


def distance_heading() -> str:
    """Return the heading of a column of distances, with the office's unit."""
    return tr("Distance ({unit})", unit=distance_symbol())


def format_duration(minutes: int) -> str:
    """Return a duration such as "45 min" or "1 h 05"."""
    hours, remainder = divmod(minutes, 60)
    return f"{hours} h {remainder:02}" if hours else f"{remainder} min"
