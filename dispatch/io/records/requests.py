"""Turns records into requests, without knowing their file or row."""

import dataclasses
import datetime
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from dispatch.columns import (
    COUNTED_NEEDS,
    ENDS,
    OUTBOUND_TIMES,
    REQUESTS,
    THE_BASE,
    TIMES,
    position_columns,
)
from dispatch.errors import DispatchError, FieldsError
from dispatch.io.cells.features import Needs, count_riders, parse_needs
from dispatch.io.cells.numbers import (
    parse_boarding_length,
    parse_count,
    parse_priority,
    parse_ride_length,
)
from dispatch.io.cells.open_returns import parse_round_trip, says_as_outbound, split_will_call
from dispatch.io.cells.parties import (
    MOST_PEOPLE,
    count_listed_names,
    parse_companions,
    parse_label,
    parse_riders,
)
from dispatch.io.cells.request_status import (
    STATUS_PARSERS,
    says_refused,
    says_row_cancelled,
    says_served,
)
from dispatch.io.cells.text import Cell, folded, parse_text
from dispatch.io.cells.times import detect_styles
from dispatch.io.cells.yes_no import is_null, parse_yes_or_no, says_any
from dispatch.io.files.limits import MAX_CELL_CHARACTERS
from dispatch.io.headings.formats import Formats
from dispatch.io.headings.header import Header
from dispatch.io.headings.vocabulary import has_term, has_word
from dispatch.io.records import fields
from dispatch.io.records.fields import Record, RecordError
from dispatch.io.records.parties.contradictions import check_party
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.rows import to_position
from dispatch.io.records.repeats import to_repeat
from dispatch.io.records.request_times import settle_times
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.model import ANY_VEHICLE, Place, Request
from dispatch.text.message import tr

_BESIDES_DEPART = frozenset(REQUESTS.required) - {"depart"}
_CELLS_REMEMBERED = 2048  # of each column: enough for every minute of a day
_STATUSES = fields.checked(STATUS_PARSERS, required=())
_DEFAULTS = {each.name: each.default for each in dataclasses.fields(Request)} | {"id": ""}


def check_status(record: Record) -> None:
    """Raise a `RecordError` if it cannot be told whether the record is cancelled."""
    if "status" in record or "cancelled" in record:
        try:
            fields.parse_checked(record, _STATUSES)
        except RecordError:
            if not says_row_cancelled(record):  # by its outcome
                raise


class RequestReader:
    """Reads the records of one table. A cell that recurs in a column is parsed once."""

    def __init__(
        self, header: Header, places: Places, formats: Formats, fleet: VehicleLookup
    ) -> None:
        self._places, self._formats, self._fleet = places, formats, fleet
        columns = {*header.keys, *header.assumed}
        self._times = [column for column in OUTBOUND_TIMES if column in columns] or ["depart"]
        self._with_position = [end for end in ENDS if not columns.isdisjoint(position_columns(end))]
        self._is_counted = "passengers" in header.keys
        self._is_total = self._is_counted and has_word(header.heading("passengers"), "totals")
        wanted = {*columns, *_BESIDES_DEPART, self._times[0]}
        parsers = {c: parse for c, parse in self._all_parsers(header).items() if c in wanted}
        remember = lru_cache(_CELLS_REMEMBERED, typed=True)
        self._parsers = {
            column: remember(parse) if self._may_remember(header, column) else parse
            for column, parse in fields.checked(parsers, _BESIDES_DEPART).items()
        }
        first = self._times[0]
        self._without_time = self._parsers | fields.checked({first: parsers[first]}, [first])

    def _may_remember(self, header: Header, column: str) -> bool:
        """Without places each name is counted, and an address is more than its text."""
        is_one_cell = header.keys.get(column, [column]) == [column]
        return REQUESTS.kinds[column] != "place" or (is_one_cell and bool(self._places.listed))

    def read(self, record: Record, date: datetime.date) -> Request:
        """Return the record's request, or raise `RecordError`. Its id may be empty."""
        will_call, estimate = split_will_call(record.get("return"))
        record = {**record, "return": estimate} if will_call else record
        values = self._parse(record)
        settle_times(values, date)
        is_round_trip = values.pop("round_trip", False) and values["return_at"] is None
        values["will_call"] = will_call or is_round_trip or values.get("will_call", False)
        if values["return_at"] is None and not values["will_call"]:
            # A sheet may have these filled in all the way down.
            for column, idle in (("return_to", values["origin"]), ("return_vehicle", ANY_VEHICLE)):
                if column in values and values[column] == idle:
                    del values[column]
        self._settle_party(values, record)
        if "outcome" not in values and _is_over(status := record.get("status")):
            values["outcome"] = parse_text(status)
        values["date"], values["repeat"] = date, to_repeat(record, date, self._formats)
        request = _new_request(values)
        check_party(request, record)
        return request

    def _parse(self, record: Record) -> dict[str, Any]:
        lacks_time = all(map(is_null, map(record.get, self._times)))
        parsers, placed = self._without_time if lacks_time else self._parsers, {}
        for end in self._with_position:  # coordinates stand in for a place's name
            if position := to_position(record, *position_columns(end)):
                if position == (0, 0):
                    problem = tr("The coordinates are 0, 0, which programs write for no place.")
                    column = next(each for each in position_columns(end) if each in record)
                    raise RecordError({column: problem})
                placed[end] = self._places.at(position, record.get(end))
        skipped = [*placed, *self._not_binding(record)]
        if skipped:
            parsers = {column: parse for column, parse in parsers.items() if column not in skipped}
        return fields.parse_checked(record, parsers) | placed

    def _not_binding(self, record: Record) -> list[str]:
        """Return the columns of a record that ask for nothing, whatever they name."""
        columns = []
        # Beside a trip that is over, they say which vehicle drove, not which one must.
        if ("vehicle" in record or "return_vehicle" in record) and (
            _is_over(record.get("status")) or _is_over(record.get("outcome"))
        ):
            columns += REQUESTS.by_kind["vehicle"]
        if (back_to := record.get("return_to")) and not self._places.knows(back_to):
            is_origin = says_as_outbound(back_to) or folded(back_to) == folded(record.get("origin"))
            columns += ["return_to"] * is_origin
        return columns

    def _settle_party(self, values: dict[str, Any], record: Record) -> None:
        """Add the needs to the counts of riders, the remarks to the notes, and the companions."""
        all_needs: list[Needs] = [
            values.pop(name) for name in ("needs", "mobility") if name in values
        ]
        if all_needs:
            values["needs"] = tuple(sorted({name for each in all_needs for name in each.features}))
            for feature, column in COUNTED_NEEDS.items():
                count = max(each.features.get(feature, 0) for each in all_needs)
                values[column] = values.get(column) or count
            remarks = (remark for each in all_needs for remark in each.remarks)
            values["notes"] = "; ".join(
                filter(None, dict.fromkeys([*remarks, values.get("notes")]))
            )
        if not self._is_counted:
            carried = values.get("wheelchairs", 0) + values.get("stretchers", 0)
            listed = count_riders(record.get("mobility")) if all_needs else 0
            named = count_listed_names(values.get("names")) - values.get("companions", 0)
            values["passengers"] = min(max(carried, listed, named, 1), MOST_PEOPLE)
        if companions := values.pop("companions", 0):
            party = values["passengers"]
            values["passengers"] = (
                max(party, 1 + companions) if self._is_total else party + companions
            )
            if values["passengers"] > MOST_PEOPLE:
                problem = tr("A party may have {limit} people at most.", limit=MOST_PEOPLE)
                raise RecordError({"companions": problem})

    def _all_parsers(self, header: Header) -> fields.Parsers:
        formats = self._formats
        needs = partial(parse_needs, fleet=self._fleet.features)
        by_kind: fields.ParsersByKind = {
            "start_time": formats.start,
            "end_time": formats.end,
            "return_time": formats.return_,
            "date": formats.date,
            "place": self._place,
            "count": partial(parse_count, high=MOST_PEOPLE),
            "priority": parse_priority,
            "id": parse_text,
            "text": parse_text,
            "features": partial(needs, is_free_text=has_free_text_needs(header)),
            "yes_no": parse_yes_or_no,
            "yes_no_or_unset": parse_yes_or_no,
            "label": parse_label,
            "riders": parse_riders,
            "boarding_length": parse_boarding_length,
            "ride_length": parse_ride_length,
        }
        return {
            **fields.column_parsers(REQUESTS, by_kind),
            "mobility": partial(needs, is_free_text=True),
            "companions": parse_companions,
            "round_trip": parse_round_trip,
            "vehicle": self._vehicle,
            "return_vehicle": self._return_vehicle,
        }

    def _place(self, cell: Cell) -> Place:
        if cell is THE_BASE and self._fleet.base:
            return self._fleet.base
        return self._places.find(cell)

    def _vehicle(self, cell: Cell) -> str:
        """Return the id of the vehicle that must take the request, or "" for any."""
        return "" if says_any(cell) and not self._fleet.knows(cell) else self._fleet.find(cell)

    def _return_vehicle(self, cell: Cell) -> str:
        """Return the id of the vehicle for the return, `ANY_VEHICLE`, or "" if `vehicle` holds."""
        if says_as_outbound(cell) and not self._fleet.knows(cell):
            return ""
        return self._vehicle(cell) or ANY_VEHICLE


def _new_request(values: dict[str, Any]) -> Request:
    """Do as `Request(**values)` does, which sets each field by a call and so slows a long file."""
    request = object.__new__(Request)
    vars(request).update(_DEFAULTS, **values)
    request.__post_init__()
    return request


def has_free_text_needs(header: Header) -> bool:
    """Return whether the needs are of the rider, as Special needs are, and not of the vehicle."""
    return has_term(header.heading("needs"), "special")


def _is_over(cell: Cell) -> bool:
    return cell is not None and (says_served(cell) is not None or says_refused(cell))


def read_flags(
    values: Mapping[str, object],
    date: datetime.date,
    places: Places,
    vehicle_lookup: VehicleLookup,
    locale: str | None = None,
) -> Request:
    """Return the request that a command's flags describe. Its id is empty if none is given.

    `values` holds the flags by the names of their columns.
    """
    record = {column: None if value is None else str(value) for column, value in values.items()}
    if all(is_null(record.get(column)) for column in OUTBOUND_TIMES):
        raise DispatchError("The trip has no time: give --depart, --arrive-by or --not-before.")
    if long := [name for name, text in record.items() if len(text or "") > MAX_CELL_CHARACTERS]:
        problem = tr("Use up to {count} characters.", count=MAX_CELL_CHARACTERS)
        raise FieldsError(dict.fromkeys(long, problem))
    styles = detect_styles(map(record.get, TIMES))
    formats = dataclasses.replace(Formats.of_locale(locale), styles=styles)
    columns = {
        name: index for index, name in enumerate({"depart": None, "passengers": None} | record)
    }
    header = Header(schema=REQUESTS, columns=columns, headings=list(columns))
    with fields.naming_flags():
        return RequestReader(header, places, formats, vehicle_lookup).read(record, date)
