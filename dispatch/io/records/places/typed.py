"""Gives a point to an address or a name that was typed in place of a listed place."""

from collections.abc import Iterable
from dataclasses import replace

from dispatch.io.cells.addresses import PlaceText
from dispatch.io.cells.text import Cell, CellError, folded, parse_text
from dispatch.model import Place
from dispatch.text.message import tr
from dispatch.travel.addresses.features import Location, NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.addresses.sameness import adds_a_town, is_same_address, numbers_in
from dispatch.travel.globe import km_between

_ONE_TOWN_KM = 2


class TypedPlaces:
    """The typed places. Each has the typed text as its name, so that the driver reads just that.

    Attributes:
        found: Each by its folded name, whether it has been looked up now or is stored.
    """

    def __init__(self, geocoder: Geocoder | None) -> None:
        self.geocoder, self.found = geocoder, dict[str, Place]()
        self._listed: list[Place] = []
        self._by_number: dict[str, list[tuple[str, Place]]] | None = None
        self._settled: set[str] = set()

    def note_listed(self, places: Iterable[Place]) -> None:
        """Take note of listed places, whose addresses then count in any spelling."""
        self._listed += places
        self._by_number = None

    def fall_back_on(self, earlier: "TypedPlaces") -> None:
        """Take over the earlier ones, and their geocoder if this has none."""
        self.geocoder, self.found = self.geocoder or earlier.geocoder, earlier.found | self.found
        own = {folded(each.name) for each in self._listed}
        self.note_listed([each for each in earlier._listed if folded(each.name) not in own])

    def may_find(self, cell: Cell) -> bool:
        """Return whether the cell has been looked up, or can be."""
        return bool(self.geocoder or (self.found and folded(cell) in self.found))

    def find(self, cell: Cell, *, allows_slip: bool) -> Place:
        """Return the cell's place, or raise `NotLocatedError`.

        A listed place at its address gives the point, so one correction holds for every spelling.
        """
        if (key := folded(cell)) not in self._settled:
            place = self._at_listed_place(cell) or self._looked_up(cell, allows_slip)
            self.found[key] = place
            self._settled.add(key)
        return self.found[key]

    def _at_listed_place(self, cell: Cell) -> Place | None:
        address = _address_and_name(cell)[0]
        candidates = (each for n in numbers_in(address) for each in self._with_number(n))
        twins = {place: text for text, place in candidates if is_same_address(address, text)}
        # Coordinates that were given count before those that were looked up.
        twin = min(twins, key=lambda each: bool(each.precision), default=None)
        if not twin or any(km_between(twin, each) > _ONE_TOWN_KM for each in twins):
            return None
        if adds_a_town(address, twins[twin]) and self._is_elsewhere(cell, twin):
            return None
        name = self.found[key].name if (key := folded(cell)) in self.found else parse_text(cell)
        return replace(twin, name=name, address="", aliases=(), precision=twin.precision or "house")

    def _is_elsewhere(self, cell: Cell, twin: Place) -> bool:
        """Return whether the map puts the cell in another town, or cannot tell."""
        try:
            return km_between(self._looked_up(cell, allows_slip=True), twin) > _ONE_TOWN_KM
        except NotLocatedError as error:
            return error.doubts_the_town

    def _looked_up(self, cell: Cell, allows_slip: bool) -> Place:
        if place := self.found.get(folded(cell)):
            return place
        location = self.geocoder.locate(*_address_and_name(cell)) if self.geocoder else None
        if not location or (location.has_slip and not allows_slip):
            raise NotLocatedError(tr("the map has no such name"))
        return place_at(location, parse_text(cell))

    def _with_number(self, digits: str) -> list[tuple[str, Place]]:
        if self._by_number is None:
            self._by_number = {}
            for place in self._listed:
                for text in (place.address or place.name, *place.aliases):
                    for number in numbers_in(text):
                        self._by_number.setdefault(number, []).append((text, place))
        return self._by_number.get(digits, [])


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


def _address_and_name(cell: Cell) -> tuple[str, str]:
    if isinstance(cell, PlaceText) and cell.streets:
        return cell.streets[0], cell.name
    return parse_text(cell), ""
