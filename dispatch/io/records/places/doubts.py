"""Finds what a table of requests leaves in doubt about its places."""

from collections.abc import Iterator
from itertools import islice

from dispatch.columns import ENDS
from dispatch.io.cells.addresses import PlaceText, house_number
from dispatch.io.cells.text import CellError, folded
from dispatch.io.headings.doubts import Doubt
from dispatch.io.headings.table import Table
from dispatch.io.records.places.known import Places
from dispatch.io.records.vehicle_lookup import VehicleLookup
from dispatch.model import Place
from dispatch.text.message import tr
from dispatch.text.wording import quoted

_MOST_ADDRESSES = 5  # with an alert each


def doubt_addresses(table: Table, places: Places) -> Iterator[Doubt]:
    """Doubt an address that is taken for a place with another house number, or in two towns."""
    spread = (end for end in ENDS if table.header.keys.get(end, [])[1:])
    cells = (cell for end in spread for cell in table.values(end) if isinstance(cell, PlaceText))
    towns: dict[Place, str] = {}
    doubtful: dict[Place, PlaceText] = {}
    for cell in (cell for cell in cells if cell.streets):
        try:
            place, town = places.listed_for(cell), folded(cell.city)
        except CellError:  # which rejects its row
            continue
        if place is None or places.knows(cell.streets[0]):
            continue
        own, listed_as = house_number(cell.streets[-1]), house_number(place.address)
        is_other_house = own and listed_as and own != listed_as and not places.by_address(cell)
        if is_other_house or (town and towns.setdefault(place, town) != town):
            doubtful.setdefault(place, cell)
    for place, cell in islice(doubtful.items(), _MOST_ADDRESSES):
        yield Doubt(
            tr(
                "In {sheet}, {address} is taken for the place {name}, but may be elsewhere. Add "
                "that address to the table of places, as a place of its own or as an alias.",
                sheet=table.sheet.label,
                address=quoted(cell.streets[0]),
                name=quoted(place.name),
            )
        )


def note_places(table: Table, places: Places, fleet: VehicleLookup) -> Iterator[str]:
    """Yield a note on where trips start, if no column says; and on names with several addresses."""
    sheet = table.sheet.label
    if "origin" in table.header.assumed and fleet.base:
        base = quoted(fleet.base.name)
        yield tr(
            "{sheet} has no column of origins, so trips start at {base}.", sheet=sheet, base=base
        )
    for end in (end for end in ("origin", "destination") if table.header.keys.get(end, [])[1:]):
        streets: dict[str, dict[str, PlaceText]] = {}
        for cell in table.values(end):
            if isinstance(cell, PlaceText) and cell.streets and places.knows(cell.name):
                streets.setdefault(cell.name, {})[folded(cell.streets[-1])] = cell
        for name, found in streets.items():
            by_street = [places.by_address(each) for each in found.values()]
            is_elsewhere = any(each and not places.is_near(each, name) for each in by_street)
            if is_elsewhere or (len(found) > 1 and None in by_street):
                yield tr(
                    "In {sheet}, {name} stands beside an address that may be elsewhere. An address "
                    "counts before the name, if the table of places has it.",
                    sheet=sheet,
                    name=quoted(name),
                )
