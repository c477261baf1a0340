"""The workbook's sheets Summary and Rules."""

from collections.abc import Iterator, Sequence

from openpyxl import Workbook

from dispatch.clock import MINUTES_PER_DAY, cell_clock
from dispatch.io.cells.weekdays import write_weekdays
from dispatch.io.reports.itinerary import (
    PlaceVisit,
    route_visits,
    served_legs,
    time_segments,
    time_totals,
    vehicles_used,
)
from dispatch.io.reports.text.constraints import unavailable_vehicles
from dispatch.io.reports.text.costs import named_cost_parts, price_advice
from dispatch.io.reports.text.margins import describe_tight_arrival, tight_arrivals
from dispatch.io.reports.text.open_returns import describe_open_return, open_returns
from dispatch.io.reports.text.phrases import (
    alerts,
    distance_heading,
    plan_notes,
    plan_title,
    road_alerts,
)
from dispatch.io.reports.text.proofs import proof_figures
from dispatch.io.reports.text.travel import describe_travel_source
from dispatch.io.reports.wall_clock import minutes_between
from dispatch.io.reports.workbook import sheet_writer
from dispatch.io.reports.workbook.sheet_writer import (
    CellRow,
    SheetWriter,
    distance_cell,
    one_decimal,
)
from dispatch.model import Plan, RushHour, Vehicle
from dispatch.text.habits import uses_miles
from dispatch.text.language import local_number
from dispatch.text.message import tr, trn
from dispatch.text.wording import MOST_ALERTS, listed

_MOST_IDS = 20


def add_summary(workbook: Workbook, plan: Plan) -> None:
    """Add the sheet with a plan's totals and whatever needs attention."""
    sheet = SheetWriter(workbook, tr("Summary"), widths=[42, 80], frozen=1)
    sheet.add([plan_title(plan)], "banner")
    for alert in road_alerts(plan):
        sheet.add([tr("Warning"), alert], "alert")
    add_alerts(sheet, plan.day.alerts)
    for row in _total_rows(plan):
        sheet.add(row, ["entry", "strong"])
    sheet.add([])
    sheet.add([tr("Needs attention"), None], "heading")
    attention, notes = list(_attention_rows(plan)), [*price_advice(plan), *plan_notes(plan)]
    for row in attention:
        sheet.add(row, ["alert", "entry"])
    if not attention and not notes and not alerts(plan):
        sheet.add([tr("Nothing"), None])
    for note in notes:
        sheet.add([tr("Note"), note])


def add_alerts(sheet: SheetWriter, alerts: Sequence[str]) -> None:
    """Add the first few alerts. The sheet Summary has the others among what needs attention."""
    for alert in alerts[:MOST_ALERTS]:
        sheet.add_across(tr("Alert: {text}", text=alert), "alert")
    if more := len(alerts[MOST_ALERTS:]):
        text = tr("And {count} more, at the foot of the sheet Summary.", count=local_number(more))
        sheet.add_across(text, "alert")


def add_rules(workbook: Workbook, plan: Plan) -> None:
    """Add the sheet with the rules and search settings that the plan was made under."""
    meanings = {
        "speed_kmh": tr("Speed along the straight line, in km/h"),
        "stop_minutes": tr("Minutes added to each drive"),
        "leave_tolerance": tr("Minutes that a departure may move, either way"),
        "return_wait": tr("Minutes that a party may wait for its return"),
        "max_detour": tr("Minutes that sharing may add to a ride"),
        "max_ride": tr("Minutes that any ride may last"),
        "penalty": tr("Cost of an unserved leg"),
        "cost_per_hour": tr("Cost of an hour that a vehicle is out, unless it has its own"),
        "rider_cost_per_hour": tr("Cost of an hour that a rider is aboard beyond the direct drive"),
        "arrive_margin": tr("Minutes before its deadline that a party should arrive"),
        "wheelchair_minutes": tr("Minutes for each wheelchair or stretcher to get on or off"),
        "split_parties": tr("Whether a party may ride in several vehicles, unless its row says"),
        "traffic": tr("How many times as long a drive takes in each rush hour"),
        "algorithm": tr("The search"),
        "seed": tr("Its seed"),
        "threads": tr("Its threads"),
        "iterations": tr("The steps that it took"),
    }
    values = vars(plan.rules) | vars(plan.search)
    values["split_parties"] = tr("yes") if plan.rules.split_parties else tr("no")
    values["traffic"] = "\n".join(map(_rush_hour, plan.rules.traffic))
    rows = [(name, values[name], meaning) for name, meaning in meanings.items()]
    rows += [(name, value, tr("Its option")) for name, value in plan.search.options.items()]
    sheet_writer.add_table(workbook, tr("Rules"), [tr("Setting"), tr("Value"), tr("Meaning")], rows)


def _rush_hour(period: RushHour) -> str:
    """Return a rush hour much as the settings have it."""
    days = write_weekdays(period.weekdays) if len(period.weekdays) < 7 else ""
    hours = f"{cell_clock(period.start)}-{cell_clock(period.end % MINUTES_PER_DAY)}"
    return f"{days} {hours} = {period.factor:g}".strip()


def _total_rows(plan: Plan) -> Iterator[CellRow]:
    day, served = plan.day, served_legs(plan).values()
    rides = (  # each runs from the end of boarding
        minutes_between(ride.pickup.time, ride.dropoff.time, day.clock_change) - ride.pickup.minutes
        for legs in served
        for parts in legs.values()
        for ride in parts
    )
    yield tr("Date"), day.date
    yield tr("Requests"), len(day.requests)
    yield tr("Served"), len(served)
    yield tr("Unserved"), len(plan.unserved)
    yield tr("Cancelled"), day.cancelled
    yield distance_heading(), distance_cell(plan.distance_km)
    if plan.separate_km is not None:
        label = tr("Km saved against a car for each request")
        if uses_miles():
            label = tr("Miles saved against a car for each request")
        yield label, distance_cell(plan.separate_km - plan.distance_km)
    if totals := time_totals(plan.routes):
        yield tr("Hours out"), one_decimal(totals.minutes_out / 60)
        yield tr("Riders' extra minutes"), totals.rider_minutes
    yield tr("Vehicles used"), vehicles_used(plan)
    yield tr("Vehicles in the fleet"), len(day.vehicles)
    yield (
        tr("Seat use while driving"),
        sheet_writer.FormattedNumber(round(_seat_use(plan), 4), "0%"),
    )
    yield tr("Longest ride (min)"), max(rides, default=0)
    yield tr("Cost, with penalties"), one_decimal(plan.cost)
    for name, part in named_cost_parts(plan):
        yield tr("Cost: {part}", part=name), one_decimal(part)
    yield from proof_figures(plan)
    yield tr("Travel"), describe_travel_source(plan)
    for id, period in unavailable_vehicles(plan):
        yield tr("Not available"), f"{id}: {period}"


def _seat_use(plan: Plan) -> float:
    """Return the share of seats and places that are taken, over all minutes of driving."""
    taken = offered = 0
    for route in plan.routes:
        vehicle, visits = route.vehicle, route_visits(route, plan.day.clock_change)
        for start, end, kind, visit_index in time_segments(visits):
            if kind in ("carrying", "empty"):
                minutes = minutes_between(start, end, plan.day.clock_change)
                taken += minutes * _room_taken(visits[visit_index], vehicle)
                offered += minutes * vehicle.room
    return taken / offered if offered else 0


def _room_taken(visit: PlaceVisit, vehicle: Vehicle) -> int:
    """Return the riders aboard, each in a seat or a place, plus the seats that are folded away."""
    if not vehicle.wheelchair_places:
        return visit.passengers
    wheelchairs = sum(stop.party.wheelchairs for stop in visit.aboard)
    return visit.passengers + wheelchairs * vehicle.seats_per_wheelchair


def _attention_rows(plan: Plan) -> Iterator[CellRow]:
    if count := len(plan.revision.flags if plan.revision else ()):
        broken = trn("{count} rule cannot be kept", "{count} rules cannot be kept", count)
        yield broken, tr("See Changes.")
    if ids := [entry.request.id for entry in plan.unserved]:
        yield (
            trn("{count} request is unserved", "{count} requests are unserved", len(ids)),
            tr("{ids}. The sheet Unserved has reasons and remedies.", ids=listed(ids, _MOST_IDS)),
        )
    if count := len(plan.day.rejected):
        yield (
            trn("{count} row could not be read", "{count} rows could not be read", count),
            tr("Someone may be waiting for a trip that is not planned. See Rejected rows."),
        )
    for entry in open_returns(plan):
        yield tr("Open return"), describe_open_return(entry)
    for arrival in tight_arrivals(plan):
        yield tr("Tight arrival"), describe_tight_arrival(arrival)
    for alert in plan.day.alerts[MOST_ALERTS:]:
        yield tr("Alert"), alert
