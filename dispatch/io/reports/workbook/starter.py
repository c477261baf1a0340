"""A starter workbook: example rows, and validation that catches slips as they are typed.

A column of dispatch/columns.py that has a flag appears in it without an edit here: at the end of
its sheet, with the cells of its kind and its flag's help as the hint.
"""

import datetime
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from dispatch.columns import OUTAGES, PLACES, REQUESTS, VEHICLES, Schema
from dispatch.io.reports.saving import check_new_workbook, write_new
from dispatch.io.reports.workbook import sheet_writer
from dispatch.text.habits import local_times

_LAST_ROW = 10_000
_PLACE_NAMES = "PlaceNames"
_LEFT = Alignment(horizontal="left")


class _CellType(NamedTuple):
    """How a column's cells look, and what Excel lets a user type into them.

    `rule` is Excel's type of validation, followed by its two bounds or by its list.
    """

    width: int
    number_format: str = "@"
    rule: tuple[str, ...] = ()
    error: str = ""
    is_strict: bool = True


_SHORT_TEXT, _DAYS, _TEXT = _CellType(14), _CellType(18), _CellType(26)
_DATE = _CellType(13, "yyyy-mm-dd", ("date", "36526", "73050"), "Type a date.")  # 2000 to 2099
_TIME_FORMAT = "hh:mm"  # which stands for that of the office's clock
_TIME = _CellType(12, _TIME_FORMAT, ("time", "0", "0.99999"), "Type a time like 08:30.")
_FEATURES = '"wheelchair,cargo,four-wheel drive"'
_TYPES_BY_KIND = {
    **dict.fromkeys(["start_time", "end_time", "moment"], _TIME),
    "return_time": _TIME._replace(error="Type a time like 08:30, or will call.", is_strict=False),
    "riders": _CellType(13, "0", ("whole", "0", "999"), "Type how many, from 0."),
    "boarding_length": _CellType(18, "0", ("whole", "0", "240"), "Type minutes, up to 240."),
    "ride_length": _CellType(12, "0", ("whole", "5", "1440"), "Type minutes, from 5."),
    "yes_no_or_unset": _CellType(8, "@", ("list", '"yes,no"'), "Type yes or no."),
    "label": _SHORT_TEXT,
    "date": _DATE,
    "count": _CellType(13, "0", ("whole", "1", "999"), "Type a whole number, from 1."),
    "place": _CellType(24, "@", ("list", _PLACE_NAMES), "That name is not on the Places sheet."),
    "features": _CellType(18, "@", ("list", _FEATURES), "Spell it alike on both sheets."),
    "money": _CellType(15, "0.00", ("decimal", "0", "1000000"), "Type a cost, from 0."),
    "break_length": _CellType(15, "0", ("whole", "5", "480"), "Type minutes, from 5."),
}
_TYPES_BY_NAME = {  # of columns whose kind does not settle it; any other holds text
    **dict.fromkeys(["date", "until", "last_date", "repeat_until"], _DATE),
    **dict.fromkeys(["id", "vehicle", "plate", "phone"], _SHORT_TEXT),
    **dict.fromkeys(["repeat", "weekdays"], _DAYS),
    **dict.fromkeys(
        ["wheelchair_places", "stretcher_places", "seats_per_wheelchair"],
        _CellType(21, "0", ("whole", "0", "99"), "Type a whole number, from 0."),
    ),
    "max_km": _CellType(10, "0", ("decimal", "1", "10000"), "Type kilometres, from 1."),
    "address": _CellType(40),
    "status": _CellType(12, "@", ("list", '"Booked,Cancelled"'), "Only Cancelled has an effect."),
    "latitude": _CellType(13, "0.00000", ("decimal", "-90", "90"), "Type degrees, from -90 to 90."),
    "longitude": _CellType(
        13, "0.00000", ("decimal", "-180", "180"), "Type degrees, from -180 to 180."
    ),
}
_HEADINGS = {(REQUESTS, "until"): "Repeat until", (VEHICLES, "id"): "Vehicle"}  # else the name
_LEFT_OUT = {  # since a new office seldom needs them
    REQUESTS: {"id", "priority", "vehicle", "wait", "alone", "except"},
    VEHICLES: {"cost_per_km", "fixed_cost", "longest_day", "shift_gap", "other_turns"},
    OUTAGES: {"except"},
}
# Each sheet's first columns in order, with the hint that shows when the heading is selected.
_REQUEST_HINTS = {
    "date": "The day of departure.",
    "depart": "When the party wants to leave.",
    "return": "When it wants to start back, or will call. Empty for a one-way trip.",
    **dict.fromkeys(["origin", "destination"], "From the Places sheet."),
    "passengers": "How many travel together.",
    "requester": "Optional.",
    "names": "Optional: who the driver should look for.",
    **dict.fromkeys(["phone", "purpose"], "Optional."),
    "status": "Cancelled keeps the row out of the plan.",
    "arrive_by": "Optional: the latest arrival. Depart may then be empty.",
    "not_before": "Optional: the earliest pickup. Depart may then be empty.",
    "needs": "Optional: what the vehicle must have, parted by commas.",
    "repeat": "Optional: daily; Mon, Wed; every other Tue; monthly; first Mon of the month.",
    "until": "Optional: the last date. Empty for no end.",
    "wheelchairs": "Optional: how many of the passengers travel in one.",
    "stretchers": "Optional: how many of the passengers travel on one.",
    "boarding_minutes": "Optional: extra time to get on, and again to get off.",
    "max_ride": "Optional: the most minutes that it may ride at a time.",
    "journey": "Optional: rows of one date with the same name here are served together, in turn.",
    "return_to": "Where the return ends. The origin if empty.",
    "return_vehicle": "Optional: the only vehicle that may bring it back.",
    "share_group": "Optional: it rides only with parties of the same group.",
    "split": "Whether it may ride in several vehicles. The setting's if empty.",
    "notes": "Optional, for the driver.",
    "department": "Optional, for the usage report.",
    "email": "Optional, for telling the requester.",
}
_VEHICLE_HINTS = {
    "id": "A short name of its own.",
    "seats": "Not counting the driver.",
    "base": "Where it starts and ends the day.",
    "shift_start": "06:00 if empty.",
    "shift_end": "18:00 if empty.",
    **dict.fromkeys(["driver", "plate"], "Optional."),
    "features": "Optional: what it has, parted by commas.",
    "weekdays": "Every day if empty. Or Mon-Fri, or Mon-Thu; Fri 07:00-13:00.",
    "break_minutes": "Optional: the length of the driver's break.",
    "break_from": "When the break may begin.",
    "break_until": "When it must be over.",
    "cost_per_hour": "Optional: the cost of each hour that it is out. The setting's if empty.",
}
_OUTAGE_HINTS = {
    "vehicle": "Its name or plate. This sheet may stay empty.",
    "date": "The first day out of service.",
    "from": "The start of that day if empty.",
    "last_date": "The same day if empty.",
    "until": "The end of the last day if empty.",
    "reason": "Optional, for the reports.",
}
_PLACE_HINTS = {
    "name": "Leave no empty rows, so that the drop-down lists hold every place.",
    "latitude": "South is negative.",
    "longitude": "West is negative.",
    "address": "Optional, for the driver.",
    "aliases": "Optional: other names for it, parted by semicolons.",
}


def write_starter(path: Path) -> None:
    """Write the starter workbook, with example requests for tomorrow. The file must not exist."""
    check_new_workbook(path)
    write_new(path, _starter_workbook(datetime.date.today() + datetime.timedelta(days=1)))


def _starter_workbook(date: datetime.date) -> bytes:
    time = datetime.time
    blank = None, None  # Names and Phone
    requests = [
        (date, time(8, 30), time(11), "Office", "Court", 2, "Legal", *blank, "Example: hearing"),
        (date, time(9), time(12), "Office", "Shelter", 5, "Welfare", *blank, "Example: visit"),
        (date, time(14), None, "Office", "Airport", 1, "Finance", *blank, "Example: one way"),
    ]
    shift = time(7), time(18)
    vehicles = [("Car 1", 4, "Office", *shift), ("Van 1", 8, "Office", *shift)]
    places = [
        ("Office", -3.7487, -38.5157, None, "HQ; Head office"),
        ("Court", -3.773, -38.478),
        ("Shelter", -3.7745, -38.5724),
        ("Airport", -3.7763, -38.5326),
    ]
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Dispatch"
    names = f"OFFSET(Places!$A$2,0,0,MAX(1,COUNTA(Places!$A$2:$A${_LAST_ROW})),1)"
    workbook.defined_names[_PLACE_NAMES] = DefinedName(_PLACE_NAMES, attr_text=names)
    _fill_sheet(workbook.create_sheet("Requests"), REQUESTS, _REQUEST_HINTS, requests)
    _fill_sheet(workbook.create_sheet("Vehicles"), VEHICLES, _VEHICLE_HINTS, vehicles)
    _fill_sheet(workbook.create_sheet("Places"), PLACES, _PLACE_HINTS, places)
    _fill_sheet(workbook.create_sheet("Out of service"), OUTAGES, _OUTAGE_HINTS, [])
    return sheet_writer.workbook_bytes(workbook)


def _fill_sheet(sheet: Any, schema: Schema, hints: dict[str, str], rows: list[Any]) -> None:
    kinds = {each.name: each.kind for each in schema.columns}
    others = kinds.keys() - hints.keys() - _LEFT_OUT.get(schema, set())
    hints = hints | {c.name: c.flag[1] for c in schema.columns if c.flag and c.name in others}
    headings = [_HEADINGS.get((schema, n), n.replace("_", " ").capitalize()) for n in hints]
    for row in [headings, *rows]:
        sheet.append(row)
    sheet.freeze_panes = "A2"
    sheet_writer.print_one_page_wide(sheet)
    for (name, hint), (heading, *examples) in zip(hints.items(), sheet.columns, strict=True):
        cell_type = _TYPES_BY_KIND.get(kinds[name]) or _TYPES_BY_NAME.get(name, _TEXT)
        if cell_type.number_format == _TIME_FORMAT:
            cell_type = cell_type._replace(number_format=sheet_writer.time_format())
        letter = heading.column_letter
        heading.font, heading.fill = sheet_writer.HEADING_FONT, sheet_writer.HEADING_FILL
        sheet.column_dimensions[letter].width = cell_type.width
        for styled in (sheet.column_dimensions[letter], *examples):
            styled.number_format, styled.alignment = cell_type.number_format, _LEFT
        prompt = DataValidation(
            promptTitle=heading.value, prompt=str(local_times(hint)), showInputMessage=True
        )
        prompt.add(heading)
        sheet.add_data_validation(prompt)
        if cell_type.rule:
            sheet.add_data_validation(_validation(cell_type, f"{letter}2:{letter}{_LAST_ROW}"))


def _validation(cell_type: _CellType, cells: str) -> DataValidation:
    rule: Any = dict(zip(("type", "formula1", "formula2"), cell_type.rule, strict=False))
    is_list = rule["type"] == "list"
    return DataValidation(
        **rule,
        sqref=cells,
        allow_blank=not is_list,  # or Excel checks nothing against a named list that has a blank
        showErrorMessage=True,
        error=str(local_times(cell_type.error)),
        # A list only warns, as an alias or coordinates may name a place.
        errorStyle="stop" if cell_type.is_strict and not is_list else "warning",
    )
