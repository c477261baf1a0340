"""One date's `Day` from the three tables, with every row that could not be read."""

import datetime
from pathlib import Path

from dispatch.io.tables.files import read_sheets
from dispatch.io.tables.header import Row, Table, read_table
from dispatch.io.tables.places import Places
from dispatch.io.tables.records import RecordError, request_date, to_place, to_request, to_vehicle
from dispatch.io.tables.schema import PLACES, REQUESTS, VEHICLES
from dispatch.model import Day, DispatchError, RejectedRow, Request, Vehicle
from dispatch.wording import describe_rejection, quoted


def read_day(path: Path, date: datetime.date) -> Day:
    """Read a folder of CSV files or a workbook. Mistakes in other dates' requests do not count."""
    tables = {schema: read_table(sheet, schema) for schema, sheet in read_sheets(path).items()}
    places, bad_places = _read_places(tables[PLACES])
    vehicles, bad_vehicles = _read_vehicles(tables[VEHICLES], places)
    if not vehicles:
        raise _empty_fleet(tables[VEHICLES], bad_vehicles, bad_places)
    requests, bad_requests = _read_requests(tables[REQUESTS], places, date)
    notes = [note for table in tables.values() for note in table.notes]
    if not requests and not bad_requests:
        notes.insert(0, _note_empty_day(tables[REQUESTS], date))
    return Day(
        date=date,
        requests=tuple(requests),
        vehicles=tuple(vehicles),
        rejected=(*bad_requests, *bad_vehicles, *bad_places),
        notes=tuple(notes),
    )


def _read_places(table: Table) -> tuple[Places, list[RejectedRow]]:
    places = Places()
    rejected: list[RejectedRow] = []
    for row in table.rows:
        try:
            _check_width(table, row)
            place = to_place(row.cells)
            if not places.add(place):
                raise RecordError(
                    "name", f"{quoted(place.name)} is listed twice, with different coordinates."
                )
        except RecordError as error:
            places.distrust(row.cells.get("name"))
            rejected.append(_rejection(table, row, error))
    return places, rejected


def _read_vehicles(table: Table, places: Places) -> tuple[list[Vehicle], list[RejectedRow]]:
    vehicles: list[Vehicle] = []
    rejected: list[RejectedRow] = []
    row_of_id: dict[str, int] = {}
    for row in table.rows:
        try:
            _check_width(table, row)
            vehicle = to_vehicle(row.cells, places)
            _claim_id(vehicle.id, row, row_of_id)
            vehicles.append(vehicle)
        except RecordError as error:
            rejected.append(_rejection(table, row, error))
    return vehicles, rejected


def _read_requests(
    table: Table, places: Places, date: datetime.date
) -> tuple[list[Request], list[RejectedRow]]:
    requests: list[Request] = []
    rejected: list[RejectedRow] = []
    row_of_id: dict[str, int] = {}
    for row in table.rows:
        try:
            if request_date(row.cells) != date:
                continue
            _check_width(table, row)
            request = to_request(row.cells, places, default_id=f"row {row.number}")
            _claim_id(request.id, row, row_of_id)
            requests.append(request)
        except RecordError as error:
            rejected.append(_rejection(table, row, error))
    return requests, rejected


def _note_empty_day(table: Table, date: datetime.date) -> str:
    """An empty plan usually means a mistyped date or last month's file."""
    note = f"{table.sheet.label} has no requests for {date}"
    dates = [request_date(row.cells) for row in table.rows]
    return f"{note}; its dates run from {min(dates)} to {max(dates)}." if dates else f"{note}."


def _check_width(table: Table, row: Row) -> None:
    if row.overflows:
        raise RecordError(
            table.last_column,
            "The row has more cells than the header; "
            "put quotation marks around a value that holds the separator.",
        )


def _claim_id(id: str, row: Row, row_of_id: dict[str, int]) -> None:
    first = row_of_id.setdefault(id, row.number)
    if first != row.number:
        raise RecordError("id", f"{quoted(id)} is already the id of row {first}.")


def _rejection(table: Table, row: Row, error: RecordError) -> RejectedRow:
    return RejectedRow(
        file=table.sheet.file,
        sheet=table.sheet.name,
        row=row.number,
        column=error.column,
        message=str(error),
    )


def _empty_fleet(
    table: Table, bad_vehicles: list[RejectedRow], bad_places: list[RejectedRow]
) -> DispatchError:
    if not bad_vehicles:
        return DispatchError(f"{table.sheet.label} lists no vehicles.")
    # A base that could not be read takes its vehicles with it, so that may be the real cause.
    causes = bad_vehicles[:1] + (bad_places[:1] if bad_vehicles[0].column == "base" else [])
    return DispatchError(f"No vehicle can be used: {' '.join(map(describe_rejection, causes))}")
