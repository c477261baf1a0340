"""Reads the fleet from all the tables of vehicles."""

from collections.abc import Mapping
from dataclasses import astuple

from dispatch.columns import OUTAGES, REQUESTS, SERVICE_COLUMNS, VEHICLES
from dispatch.io.files.limits import MAX_VEHICLES
from dispatch.io.headings.date_order import DateOrderChoice, choose_date_orders
from dispatch.io.headings.discovery import Discovery
from dispatch.io.headings.formats import Formats
from dispatch.io.headings.table import Row, Table, rows_of
from dispatch.io.records.findings import Findings
from dispatch.io.records.fleet.hours import note_odd_hours
from dispatch.io.records.fleet.merging import VehicleRows, check_fits, merged
from dispatch.io.records.fleet.vehicles import to_vehicle
from dispatch.io.records.places.known import Places
from dispatch.io.records.stray_separators import check_not_shifted
from dispatch.model import Vehicle
from dispatch.text.message import Message, join_texts
from dispatch.text.wording import describe_rejection

_MAY_HOLD_DATES = {*SERVICE_COLUMNS, *VEHICLES.by_kind["date"]}


def fleet_date_orders(found: Discovery, locale: str | None) -> dict[Table, DateOrderChoice]:
    """Return the order of the dates in each table of vehicles that may hold any.

    It is decided apart, so that the fleet's dates have no say in how the requests' are read.
    """
    tables = [t for t in found.complete(VEHICLES) if t.header.columns.keys() & _MAY_HOLD_DATES]
    if not tables:
        return {}
    orders = choose_date_orders(
        [*found.complete(REQUESTS), *found.complete(OUTAGES), *tables], locale
    )
    return {table: orders[table] for table in tables}


def read_vehicles(
    tables: list[Table], places: Places, orders: Mapping[Table, DateOrderChoice]
) -> tuple[dict[Vehicle, Row], Findings]:
    """Return the vehicles, each with its first row.

    Each week's workbook may repeat the fleet, so the same vehicle in two tables is one.
    """
    fleet: dict[str, VehicleRows] = {}
    findings = Findings()
    for table in tables:
        choice = orders.get(table, DateOrderChoice())
        findings.note(choice.warning)
        formats = Formats.of_table(table, choice.order)
        for id, rows in _rows_by_id(table, places, formats, findings).items():
            if id not in fleet:
                fleet[id] = rows
            elif astuple(merged(rows)) != astuple(merged(fleet[id])):
                for vehicle, row in rows:
                    with findings.rejecting(row):
                        _add(fleet, vehicle, row)
        if len(fleet) > MAX_VEHICLES:
            code = "The fleet has more than {limit:,} vehicles."
            findings.errors.append(Message(code, {"limit": MAX_VEHICLES}))
            break
    vehicles = {merged(rows): rows[0][1] for rows in fleet.values()}
    findings.note(*(note for each in vehicles for note in note_odd_hours(each)))
    return vehicles, findings


def _rows_by_id(
    table: Table, places: Places, formats: Formats, findings: Findings
) -> dict[str, VehicleRows]:
    fleet: dict[str, VehicleRows] = {}
    for row in rows_of([table]):
        with findings.rejecting(row):
            check_not_shifted(row)
            _add(fleet, to_vehicle(row.record, places, formats), row)
            findings.note_errors_in_text(row, row.record)
        if len(fleet) > MAX_VEHICLES:
            break
    return fleet


def _add(fleet: dict[str, VehicleRows], vehicle: Vehicle, row: Row) -> None:
    if earlier := fleet.get(vehicle.id, ()):
        check_fits(earlier, vehicle, row)
    fleet[vehicle.id] = [*earlier, (vehicle, row)]


def describe_empty_fleet(table: Table, of_vehicles: Findings, of_places: Findings) -> str:
    """Return the error for a table of vehicles that gave none that can be used."""
    if not of_vehicles.rejected:
        return Message("{sheet} lists no vehicles.", {"sheet": table.sheet.label})
    # A base that could not be read takes its vehicles with it, so that may be the real cause.
    first = of_vehicles.rejected[0]
    rows = [first, *(of_places.rejected[:1] if first.column == "base" else [])]
    causes = join_texts(map(describe_rejection, rows), " ")
    return Message("No vehicle can be used: {causes}", {"causes": causes})
