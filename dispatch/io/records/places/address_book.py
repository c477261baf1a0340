"""Finds the listed place at an address, so that one correction holds for all its spellings."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace

from dispatch.io.cells.addresses import streets_in
from dispatch.io.cells.text import folded
from dispatch.model import Place
from dispatch.text.habits import local_distance
from dispatch.text.message import tr
from dispatch.text.wording import listed, quoted
from dispatch.travel.addresses.features import Location, NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.addresses.sameness import is_address_of, search_keys
from dispatch.travel.globe import km_between, metres_between, point_of

_ONE_HOUSE_KM = 0.3
_CORRECTED_KM = {"house": 1, "between": 1.5, "street": 1.5}  # the most that a result is likely off


class AddressBook:
    """Some places, by their addresses, names and aliases."""

    def __init__(self, places: Iterable[Place]) -> None:
        self._by_key: dict[str, list[tuple[str, Place]]] = {}
        for place in places:
            for text in filter(None, (place.address, place.name, *place.aliases)):
                for key in search_keys(text):
                    self._by_key.setdefault(key, []).append((text, place))

    def place_at(self, address: str, geocoder: Geocoder | None) -> Place | None:
        """Return the place at an address, if any. Raise `NotLocatedError` if that is doubtful."""
        keys = sorted(search_keys(address) | search_keys(address[:1]))
        found = [
            (text, place)
            for text, place in dict.fromkeys(e for key in keys for e in self._by_key.get(key, ()))
            if _is_short_for(address, place.address)
            or is_address_of(address, text, point_of(place), geocoder)
        ]
        # Coordinates that were given count first, and of those the very same spelling.
        found = [each for each in found if not each[1].precision] or found
        found = [each for each in found if folded(each[0]) == folded(address)] or found
        places = list(dict.fromkeys(place for _, place in found))
        if any(km_between(places[0], each) > _ONE_HOUSE_KM for each in places):
            names = listed([quoted(each.name) for each in places], separator=tr(" or "))
            raise NotLocatedError(tr("it may be {candidates}", candidates=names))
        if found and geocoder and found[0][0] == places[0].address:
            _check_on_the_map(places[0], geocoder.result(address))
        return next(iter(places), None)

    def corrections(self, places: Iterable[Place], geocoder: Geocoder | None) -> Iterator[Place]:
        """Yield those of the places that the book has at another point, moved to that."""
        for place in places:
            with contextlib.suppress(NotLocatedError):
                twin = self.place_at(place.address or place.name, geocoder)
                if twin and folded(twin.name) != folded(place.name) and km_between(twin, place):
                    yield moved_to(place, twin)


def moved_to(place: Place, other: Place) -> Place:
    """Return a looked-up place at the point of another at its address."""
    precision = other.precision or "house"
    return replace(place, latitude=other.latitude, longitude=other.longitude, precision=precision)


def _is_short_for(address: str, listed: str) -> bool:
    """Return whether an address is a listed one without its town, which holds with no map too."""
    return folded(address) in map(folded, streets_in(listed))


def _check_on_the_map(place: Place, result: Location | NotLocatedError) -> None:
    """Raise if a place is far from its address, as when its coordinates are of an earlier one."""
    if not isinstance(result, Location):
        return
    km = metres_between(result[:2], point_of(place)) / 1000
    if km > _CORRECTED_KM[result.precision]:
        problem = tr(
            "it is the address of {place}, whose coordinates are {distance} from it on the map",
            place=quoted(place.name),
            distance=local_distance(km),
        )
        raise NotLocatedError(problem)
