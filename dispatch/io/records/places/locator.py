"""Gives a point to a listed place that has an address and no coordinates."""

from collections.abc import Sequence

from dispatch.io.cells.text import CellError, folded
from dispatch.io.records.places.address_book import AddressBook, moved_to
from dispatch.io.records.places.known import Places
from dispatch.io.records.places.typed import not_located, place_at
from dispatch.model import Place
from dispatch.text.habits import local_distance
from dispatch.travel.addresses.features import NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.addresses.sameness import is_address_of
from dispatch.travel.globe import km_between, point_of

_SAME_POINT_KM = 0.05


class AddressLocator:
    """Knows the `stored` places, and the `given` ones that are read beside those it locates."""

    def __init__(
        self, geocoder: Geocoder | None, stored: Places, given: Sequence[Place] = ()
    ) -> None:
        self._geocoder, self._stored = geocoder, stored
        names = {folded(each.name) for each in given}
        self._given = AddressBook(
            [*given, *(e for e in stored.given if folded(e.name) not in names)]
        )

    def locate(self, name: str, address: str) -> Place | None:
        """Return a place at the point, or None if nothing can look it up. Raises `CellError`.

        A stored place with given coordinates never moves, and a looked-up one only with its
        address, or with a correction of that.
        """
        stored = self._stored.called(name)
        has_stayed = bool(stored and self._is_at(stored, address))
        if stored and not stored.precision and (has_stayed or not stored.address):
            return stored
        try:
            found = self._find(name, address, stored if has_stayed else None)
        except NotLocatedError as error:
            raise not_located(address, error) from None
        if not found or not stored or stored.precision:
            return found
        if (km := km_between(stored, found)) > _SAME_POINT_KM:
            raise CellError(
                "{cell} is {distance} from the coordinates that were given for this place. Give "
                "new ones, or have it looked up: dispatch place add NAME --update --address TEXT "
                "--latitude - --longitude -",
                address,
                distance=local_distance(km),
            )
        return stored

    def _is_at(self, place: Place, address: str) -> bool:
        """Return whether an address is the place's own, in whatever spelling."""
        return is_address_of(address, place.address, point_of(place), self._geocoder)

    def _find(self, name: str, address: str, stored: Place | None) -> Place | None:
        if not (self._geocoder or stored):
            return None
        twin = self._given.place_at(address, self._geocoder)
        if twin and folded(twin.name) != folded(name):
            return moved_to(Place(name=name, latitude=0, longitude=0), twin)
        if stored or not self._geocoder:
            return stored
        return place_at(self._geocoder.locate(address, name), name)


NO_LOCATOR = AddressLocator(None, Places())
