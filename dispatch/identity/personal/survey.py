"""Collects what all the records, logs and plans say of people."""

import contextlib
import datetime
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from dispatch.columns import CANCELLED, ENDS
from dispatch.identity.personal.cells import emails_in, phones_in, spelt_names
from dispatch.identity.personal.mentions import GONE, Terms
from dispatch.identity.personal.places import PlaceKey, PlaceReference, PlaceSurvey
from dispatch.io.cells.text import CellError, folded, parse_text
from dispatch.io.cells.turns import split_turns
from dispatch.io.records.places.known import alias_entries
from dispatch.people import driver_key

Cells = Mapping[str, Any]  # of a row by SQL column, or of a request or a vehicle in a plan

UNDATED = datetime.date.max  # of a spreadsheet's row, and of a vehicle that is in the fleet


class Booker(NamedTuple):
    """Who one version of a request is for. A series has its first date."""

    date: datetime.date
    id: str
    names: str
    requester: str
    phone: str
    email: str

    @classmethod
    def of(cls, cells: Cells) -> "Booker":
        """Return that of a request."""
        texts = (_text(cells, name) for name in cls._fields[1:])
        return cls(as_date(cells.get("date")), *texts)


class Booking(NamedTuple):
    """One version of a request, wherever it was found.

    Attributes:
        last_date: The last on which it may be driven.
        remarks: Its notes and purpose.
        labels: Its other texts, which seldom name anybody.
        doorsteps: Those of its `places` that may be the party's home.
    """

    who: Booker
    last_date: datetime.date
    is_single: bool
    remarks: tuple[str, ...]
    labels: tuple[str, ...]
    places: tuple[PlaceKey, ...]
    doorsteps: tuple[PlaceKey, ...]


class Survey:
    """Everything that may be personal, from the store, the output folder and the spreadsheets.

    Attributes:
        current: The versions of requests that no later one has replaced.
        stored_places: The places that the store lists, or once did.
        drivers: Each driver cell, with the last date for which it holds.
        leaves: Each driver cell with the reason for an absence, and the date on which that ends.
        texts: The lines of logs, and the notes and messages of plans.
    """

    def __init__(self) -> None:
        self.bookings: set[Booking] = set()
        self.current: set[Booker] = set()
        self.places = PlaceSurvey()
        self.stored_places: set[PlaceKey] = set()
        self.bases: set[PlaceKey] = set()
        self.departments: set[str] = set()
        self.drivers: dict[str, datetime.date] = {}
        self.leaves: set[tuple[str, str, datetime.date]] = set()
        self.texts: set[str] = set()

    def add_listed_place(self, cells: Cells, present_name: str = "") -> None:
        """Add a row of a table of places. Those come before all else."""
        place, aliases = PlaceReference.of(cells), alias_entries(cells.get("aliases"))
        aliases += map(str.strip, aliases[0].split(",")) if len(aliases) == 1 else []
        address = parse_text(cells.get("address"))
        self.places.add_listed(present_name or place.name, place, address, filter(None, aliases))

    def add_request(self, cells: Cells, *, is_current: bool = False) -> None:
        """Add a version of a request, whose places are names or else whole."""
        who = Booker.of(cells)
        keys = {end: self._add_place(cells, end) for end in (*ENDS, "return_to")}
        places = {end: key for end, key in keys.items() if key not in ("", folded(GONE))}
        is_round = cells.get("return_at") is not None or cells.get("will_call")
        remarks, labels = (
            tuple(text for name in names if (text := _text(cells, name)))
            for names in (("notes", "purpose"), ("journey", "share_group", "outcome", "department"))
        )
        doorsteps = tuple(k for end, k in places.items() if end != "destination" or not is_round)
        is_single, last = str(cells.get("passengers")) == "1", last_date_of_request(cells)
        self.bookings.add(
            Booking(who, last, is_single, remarks, labels, tuple(places.values()), doorsteps)
        )
        self.departments.add(str(cells.get("department") or ""))
        if is_current:
            self.current.add(who)

    def add_vehicle(self, cells: Cells, date: datetime.date) -> None:
        """Add a vehicle as it was until a date."""
        self.bases |= {self._add_place(cells, name) for name in ("base", "end_place")}
        self.add_driver(cells.get("driver"), date)
        for outage in cells.get("outages", ()):
            if outage.get("cause") == "driver_away" and outage.get("reason"):
                self.leaves.add((cells.get("driver", ""), outage["reason"], date))
        if turns := cells.get("other_turns"):
            with contextlib.suppress(CellError):
                for turn in split_turns(turns):
                    self.add_driver(turn["driver"], date)

    def add_outage(self, cells: Cells) -> None:
        """Add a row of outages."""
        driver, reason, date = cells.get("driver"), cells.get("reason"), last_date_of_outage(cells)
        self.add_driver(driver, date)
        self.texts.add(reason or "")
        if driver and reason:
            self.leaves.add((driver, reason, date))

    def add_driver(self, cell: object, date: datetime.date) -> None:
        """Add a driver cell, if it names somebody."""
        if cell and date > self.drivers.get(str(cell), datetime.date.min):
            self.drivers[str(cell)] = date

    def driver_names(self) -> list[tuple[str, datetime.date]]:
        """Return each name in the driver cells, with its last date. "TBD" is no name."""
        return [
            (name, date)
            for cell, date in sorted(self.drivers.items())
            for name in spelt_names(cell).values()
            if driver_key(name)
        ]

    def corrections_of(self, homes: set[PlaceKey]) -> set[PlaceKey]:
        """Return the places that no trip names, and that give their points to these homes alone."""
        facts = self.places.facts
        used = {key for each in self.bookings for key in each.places} | self.bases
        points = {point for key in homes for point in facts[key].positions}
        points -= {point for key in used - homes for point in facts[key].positions}
        return {key for key in facts.keys() - used if not points.isdisjoint(facts[key].positions)}

    def terms_of(self, bookings: Iterable[Booking], places: Iterable[PlaceKey] = ()) -> Terms:
        """Return the people and the remarks of some requests, and the texts of some places."""
        terms, cells = Terms(), set[tuple[str, ...]]()
        for booking in bookings:
            cells.add(booking.who[2:])
            terms.quotations.update(booking.remarks)
        for names, requester, phone, email in cells:
            for cell in (names, requester):
                terms.phrases |= dict.fromkeys(spelt_names(cell).values(), GONE)
            terms.phones.update(phones_in(phone))
            terms.emails |= emails_in(email) | emails_in(phone)
            terms.quotations |= {names, requester, phone, email} - {""}
        for facts in (self.places.facts[key] for key in places):
            new = stand_in.name if (stand_in := facts.stand_in()) else GONE
            degrees = [each for position in facts.positions for each in position]
            terms.phrases |= dict.fromkeys(facts.texts, new)
            terms.quotations |= {*facts.addresses, *map(str, degrees)} - {""}
            terms.degrees.update(degrees)
        return terms

    def _add_place(self, cells: Cells, name: str) -> PlaceKey:
        if isinstance(whole := cells.get(name), Mapping):
            return self.places.add(PlaceReference.of(whole), whole.get("address", ""))
        return self.places.add(PlaceReference.of(cells, name, f"{name}_"))


def _text(cells: Cells, name: str) -> str:
    text = str(cells.get(name) or "")
    return "" if text == GONE else text


def as_date(value: object) -> datetime.date:
    """Return a date, which the log and JSON hold as text. One that is missing is `UNDATED`."""
    if isinstance(value, datetime.date):
        return value
    try:
        return datetime.date.fromisoformat(str(value))
    except ValueError:
        return UNDATED


def last_date_of_request(cells: Cells) -> datetime.date:
    """Return a request's date, or the last of a series that is booked."""
    is_series = cells.get("repeat") and cells.get("status") != CANCELLED
    return as_date(cells.get("until" if is_series else "date"))


def last_date_of_outage(cells: Cells) -> datetime.date:
    """Return the date on which an outage ends, or its last repeat begins."""
    if cells.get("repeat"):
        return as_date(cells.get("repeat_until"))
    return as_date(cells.get("last_date") or cells.get("date"))
