"""The workbook's sheet Assignments."""

from dataclasses import replace
from itertools import zip_longest

from openpyxl import Workbook

from dispatch.io.reports.itinerary import ServedLeg
from dispatch.io.reports.text.constraints import request_constraints
from dispatch.io.reports.text.margins import margin_warning
from dispatch.io.reports.text.parties import PartyRemarks
from dispatch.io.reports.text.phrases import describe_share
from dispatch.io.reports.workbook.sheet_writer import CellRow, Time, Value, add_table
from dispatch.model import Plan, Request
from dispatch.text.message import tr

WIDEST_NAME = 24


def add_assignments(workbook: Workbook, plan: Plan) -> None:
    """Add the sheet with a row for each served request, and for each part of a split party."""
    parties = PartyRemarks(plan)
    requests = sorted(plan.day.requests, key=lambda request: request.asked_time)
    texts = {"notes": tr("Notes"), "department": tr("Department"), "email": tr("Email")}
    filled = [name for name in texts if any(getattr(each, name) for each in requests)]
    rows: list[CellRow] = []
    still_open = set()
    for request in requests:
        legs, (leaves, returns) = parties.served.get(request.id, {}), asked_times(request)
        for out, back in zip_longest(legs.get("outbound", ()), legs.get("return", ())):
            if request.will_call:
                still_open.add(len(rows))
            ride: ServedLeg = out or back
            rows.append(
                [
                    *request_cells(request.only(ride.pickup.part)),
                    *(leaves, *_leg_cells(out), returns, *_leg_cells(back)),
                    _remarks(request, ride, parties, plan),
                    *(getattr(request, name) for name in filled),
                ]
            )
    headings = [
        *request_headings(),
        *(tr("Asked departure"), tr("Outbound pickup"), tr("Outbound arrival")),
        *(tr("Outbound vehicle"), tr("Outbound driver")),
        *(tr("Asked return"), tr("Return pickup"), tr("Return arrival")),
        *(tr("Return vehicle"), tr("Return driver")),
        *(tr("Purpose"), *(texts[name] for name in filled)),
    ]
    add_table(workbook, tr("Assignments"), headings, rows, WIDEST_NAME, alerts=still_open)


def request_headings() -> list[str]:
    """Return the headings of `request_cells`."""
    return [tr("Request"), tr("Who"), tr("People"), tr("From"), tr("To")]


def request_cells(request: Request) -> CellRow:
    """Return the cells that say who goes where."""
    who = "\n".join(filter(None, [request.requester, request.names]))
    return [request.id, who, request.passengers, request.origin.name, request.destination.name]


def asked_times(request: Request) -> tuple[Value, Value]:
    """Return the cells of the departure and the return that were asked for."""
    leaves, returns = (None if t is None else Time(t) for t in (request.depart, request.return_at))
    return leaves, returns or (tr("will call") if request.will_call else None)


def _leg_cells(leg: ServedLeg | None) -> CellRow:
    if leg is None:
        return [None] * 4
    ids = " → ".join(each.id for each in leg.vehicles)
    return [Time(leg.pickup.time), Time(leg.dropoff.time), ids, leg.vehicle.driver]


def _remarks(request: Request, ride: ServedLeg, parties: PartyRemarks, plan: Plan) -> str:
    remarks = [
        request.purpose,
        tr("OPEN RETURN: see Summary") if request.will_call else "",
        describe_share(ride.pickup.passengers, request) if ride.pickup.part else "",
        parties.journey_leg(request),
        request_constraints(replace(ride.pickup.party, will_call=False)),
        margin_warning(ride.dropoff, plan.rules),
    ]
    return "\n".join(filter(None, remarks))
