"""Gives a point to an address or a name that was typed in place of a listed place."""

from dispatch.io.cells.addresses import PlaceText
from dispatch.io.cells.text import Cell, CellError, folded, parse_text
from dispatch.io.records.places.address_book import AddressBook, moved_to
from dispatch.model import Place
from dispatch.text.message import tr
from dispatch.travel.addresses.features import Location, NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder


class TypedPlaces:
    """The typed places. Each has the typed text as its name, so that the driver reads just that.

    Attributes:
        found: Each by its folded name, whether it has been looked up now or is stored.
    """

    def __init__(self, geocoder: Geocoder | None) -> None:
        self.geocoder, self.found = geocoder, dict[str, Place]()
        self._settled: set[str] = set()

    def fall_back_on(self, earlier: "TypedPlaces") -> None:
        """Take over the earlier ones, and their geocoder if this has none."""
        self.geocoder, self.found = self.geocoder or earlier.geocoder, earlier.found | self.found

    def may_find(self, cell: Cell) -> bool:
        """Return whether the cell has been looked up, or can be."""
        return bool(self.geocoder or (self.found and folded(cell) in self.found))

    def find(self, cell: Cell, listed: AddressBook, *, allows_slip: bool) -> Place:
        """Return the cell's place, or raise `NotLocatedError`.

        Its point is that of a listed place at its address, or else the stored one, or the map's.
        """
        if (key := folded(cell)) in self._settled:
            return self.found[key]
        address, name = parse_text(cell), ""
        if isinstance(cell, PlaceText) and cell.streets:
            address, name = cell.streets[0], cell.name
        place = self.found.get(key)
        if twin := listed.place_at(address, self.geocoder):
            place = moved_to(place or Place(name=parse_text(cell), latitude=0, longitude=0), twin)
        elif not place:
            location = self.geocoder and self.geocoder.locate(address, name)
            if not location or (location.has_slip and not allows_slip):
                raise NotLocatedError(tr("the map has no such name"))
            place = place_at(location, parse_text(cell))
        self.found[key] = place
        self._settled.add(key)
        return place


def place_at(location: Location, name: str) -> Place:
    """Return a place at the result of a lookup."""
    north, east, precision = location[:3]
    return Place(name=name, latitude=north, longitude=east, precision=precision)


def not_located(cell: Cell, error: NotLocatedError) -> CellError:
    """Return the error for a cell that was looked up in vain."""
    return CellError(
        "{cell} cannot be placed: {cause}. Correct it, or give its coordinates among the places.",
        cell,
        cause=error.message,
    )


def is_typed(place: Place) -> bool:
    """Return whether a place is only the stored result for a typed text."""
    return bool(place.precision and not place.address and not place.aliases)
