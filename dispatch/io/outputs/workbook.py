"""plan.xlsx: the plan for dispatchers and drivers."""

import io
from dataclasses import asdict

from openpyxl import Workbook

from dispatch.io.outputs.phrases import ACTIONS, REASONS, notes
from dispatch.io.outputs.sheet import Row, Time, Value, add_sheet
from dispatch.model import Plan, Request, Route, Stop

_REQUEST_HEADINGS = ["Request", "Requester", "Passengers", "From", "To"]


def workbook(plan: Plan) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "Dispatch"
    _add_summary(book, plan)
    _add_assignments(book, plan)
    _add_stops(book, plan)
    _add_unserved(book, plan)
    _add_rejected(book, plan)
    version = f", version {plan.version}" if plan.version else ""
    for sheet in book.worksheets:  # a printed page must say which plan it is of
        sheet.oddHeader.left.text = f"&[Tab], {plan.day.date}{version}"  # type: ignore[union-attr]
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _add_summary(book: Workbook, plan: Plan) -> None:
    day, search = plan.day, plan.search
    results: list[Row] = [
        ("Date", day.date),
        *([("Version", plan.version)] if plan.version else []),
        ("Requests", len(day.requests)),
        ("Served", len(day.requests) - len(plan.unserved)),
        ("Unserved", len(plan.unserved)),
        ("Cancelled", day.cancelled),
        ("Rejected rows", len(day.rejected)),
        ("Distance (km)", round(plan.distance_km, 2)),
        ("Vehicles used", len(plan.routes)),
        ("Vehicles in the fleet", len(day.vehicles)),
        ("Cost", round(plan.cost, 2)),
        *(("Note", note) for note in notes(plan)),
    ]
    settings: list[Row] = [
        *asdict(plan.rules).items(),
        ("algorithm", search.algorithm),
        ("seed", str(search.seed)),  # a number cell keeps only 15 digits
        ("threads", search.threads),
        ("iterations", search.iterations),
    ]
    add_sheet(book, "Summary", ["Item", "Value"], [results, settings], filters=False)


def _add_assignments(book: Workbook, plan: Plan) -> None:
    # A leg's pickup comes before its drop-off, so each list ends up as vehicle, pickup, drop-off.
    rides: dict[tuple[str, str], list[Value]] = {}
    for route in plan.routes:
        for stop in route.stops:
            ride = rides.setdefault((stop.request.id, stop.leg), [route.vehicle.id])
            ride.append(Time(stop.time))
    rows = [
        [
            *_request_cells(request),
            Time(request.depart),
            *rides[request.id, "outbound"],
            _asked_return(request),
            *rides.get((request.id, "return"), [None, None, None]),
            request.purpose,
        ]
        for request in sorted(plan.day.requests, key=lambda request: request.depart)
        if (request.id, "outbound") in rides
    ]
    outbound = ["Asked departure", "Outbound vehicle", "Outbound pickup", "Outbound arrival"]
    back = ["Asked return", "Return vehicle", "Return pickup", "Return arrival"]
    headings = [*_REQUEST_HEADINGS, *outbound, *back, "Purpose"]
    add_sheet(book, "Assignments", headings, [[row] for row in rows])


def _add_stops(book: Workbook, plan: Plan) -> None:
    where = ["Vehicle", "Driver", "Stop", "Time", "Action", "Place", "Address"]
    who = ["Request", "Leg", "Passengers", "Names", "Phone", "Aboard"]
    add_sheet(book, "Stops", where + who, [_route_rows(route) for route in plan.routes])


def _route_rows(route: Route) -> list[Row]:
    vehicle, base = route.vehicle, route.vehicle.base

    def at_base(time: int, action: str) -> Row:
        nobody = [None, None, None, None, None, 0]
        return [
            vehicle.id,
            vehicle.driver,
            None,
            Time(time),
            action,
            base.name,
            base.address,
            *nobody,
        ]

    rows = [at_base(route.leaves_base, "Leave base")]
    aboard = 0
    for number, stop in enumerate(route.stops, start=1):
        aboard += stop.request.passengers if stop.action == "pickup" else -stop.request.passengers
        rows.append([vehicle.id, vehicle.driver, number, *_stop_cells(stop), aboard])
    return [*rows, at_base(route.back_at_base, "Back at base")]


def _stop_cells(stop: Stop) -> Row:
    request = stop.request
    where: Row = [Time(stop.time), ACTIONS[stop.action], stop.place.name, stop.place.address]
    names = request.names or request.requester
    return [*where, request.id, stop.leg, request.passengers, names, request.phone]


def _add_unserved(book: Workbook, plan: Plan) -> None:
    rows = [
        [
            *_request_cells(entry.request),
            Time(entry.request.depart),
            _asked_return(entry.request),
            entry.request.phone,
            REASONS[entry.reason],
            entry.reason,
        ]
        for entry in plan.unserved
    ]
    headings = [*_REQUEST_HEADINGS, "Asked departure", "Asked return", "Phone", "Reason", "Code"]
    add_sheet(book, "Unserved", headings, [[row] for row in rows])


def _add_rejected(book: Workbook, plan: Plan) -> None:
    rows: list[Row] = [
        (row.file, row.sheet, row.row, row.heading or row.column, row.message)
        for row in plan.day.rejected
    ]
    headings = ["File", "Sheet", "Row", "Column", "Cause"]
    add_sheet(book, "Rejected rows", headings, [[row] for row in rows])


def _request_cells(request: Request) -> Row:
    places = request.origin.name, request.destination.name
    return [request.id, request.requester, request.passengers, *places]


def _asked_return(request: Request) -> Time | None:
    return None if request.return_at is None else Time(request.return_at)
