"""Looks up the places that requests and vehicles refer to by name."""

import re
from collections import Counter
from collections.abc import Iterable

from dispatch.io.cells.addresses import PlaceText, house_number, streets_in
from dispatch.io.cells.coordinates import Position, find_position
from dispatch.io.cells.text import Cell, CellError, folded, parse_text
from dispatch.io.files.limits import MAX_NAME_CHARACTERS
from dispatch.io.records.places.address_book import AddressBook
from dispatch.io.records.places.typed import TypedPlaces, is_typed, not_located
from dispatch.io.records.suggestions import ambiguous_name, suggested_names, unknown_name
from dispatch.model import Place
from dispatch.text.message import tr
from dispatch.text.wording import quoted
from dispatch.travel.addresses.features import NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.addresses.parsing import names_a_street
from dispatch.travel.globe import point_of

_MOST_COMPARISONS = 200_000  # in all, or many unknown names against many places would take hours
_SAME_POSITION = 1e-3  # degrees, about 100 m


class Places:
    """The known places, found by name, alias or address, ignoring case, accents and spacing.

    An unknown name is never guessed. With a `geocoder` it is looked up.

    Attributes:
        listed: The places that were added, in order, but for those that are `typed`.
        typed: The addresses and names that have been looked up.
        aliases: Each listed place's other names, as they were written.
        first_unresolved: The first name that was asked for while there is no table of places.
        unknown: How often each name or address was asked for in vain.
    """

    def __init__(self, has_table: bool = True, geocoder: Geocoder | None = None) -> None:
        self.listed: list[Place] = []
        self.typed = TypedPlaces(geocoder)
        self.aliases: dict[Place, list[str]] = {}
        self.first_unresolved: str | None = None
        self.unknown: Counter[str] = Counter()
        self._has_table = has_table
        self._by_name: dict[str, list[Place]] = {}
        self._by_alias: dict[str, list[Place]] = {}
        self._by_street: dict[str, list[Place]] = {}
        self._rejected: set[str] = set()
        self._suggestions: dict[str, list[str]] = {}
        self._comparisons = 0
        self._address_book: AddressBook | None = None
        self._rejected_earlier: set[str] = set()

    @property
    def has_any(self) -> bool:
        """Whether any place has been added, or has had its row rejected."""
        return bool(self._by_name or self.typed.found or self._rejected or self._rejected_earlier)

    @property
    def given(self) -> list[Place]:
        """The places whose coordinates were given, with those that it falls back on."""
        return [each for each in self._all_listed if not each.precision]

    @property
    def looked_up(self) -> list[Place]:
        """The places that have no given coordinates: the listed ones, and then the typed ones."""
        typed = (each for key, each in self.typed.found.items() if not self._named(key))
        return [*(each for each in self._all_listed if each.precision), *typed]

    @property
    def _all_listed(self) -> list[Place]:
        return [each for namesakes in self._by_name.values() for each in namesakes]

    def add(self, place: Place, aliases: Cell = None) -> bool:
        """Add a place, and return False if its name already stands for somewhere else."""
        if is_typed(place):
            self.typed.found[folded(place.name)] = place
            return True
        namesakes = self._by_name.setdefault(folded(place.name), [])
        first = next((each for each in namesakes if _spelt_alike(each.name, place.name)), place)
        if first is place:
            namesakes.append(place)
            self.listed.append(place)
            self._address_book = None
            for street in filter(None, [place.address, *streets_in(place.address)]):
                self._by_street.setdefault(folded(street), []).append(place)
        self.aliases.setdefault(first, []).extend(alias_entries(aliases))
        for alias in _split_aliases(aliases):
            self._by_alias.setdefault(alias, []).append(first)
        return point_of(first) == point_of(place)

    def fall_back_on(self, earlier: "Places") -> None:
        """Let the earlier places be found too, without listing them. This one's names win."""
        self._by_alias = {
            alias: kept
            for alias, places in earlier._by_alias.items()
            if (kept := [place for place in places if folded(place.name) not in self._by_name])
        } | self._by_alias
        self._by_name = earlier._by_name | self._by_name
        self._by_street = earlier._by_street | self._by_street
        self.typed.fall_back_on(earlier.typed)
        self._address_book = None
        self._rejected_earlier = earlier._rejected | earlier._rejected_earlier

    def mark_rejected(self, name: Cell, aliases: Cell = None) -> None:
        """Refuse a name whose row was rejected, even if another row gives it too."""
        self._rejected.update([folded(name), *_split_aliases(aliases) - self._by_name.keys()])

    def lists(self, place: Place) -> bool:
        """Return whether this very place can be found by its name."""
        key = folded(place.name)
        return place in self._by_name.get(key, ()) or place == self.typed.found.get(key)

    def called(self, name: Cell) -> Place | None:
        """Return the listed or typed place that has this name, and not just this alias."""
        key = folded(name)
        return next(iter(self._by_name.get(key, ())), None) or self.typed.found.get(key)

    def knows(self, cell: Cell) -> bool:
        """Return whether the cell is the name or the alias of a place."""
        return bool(self._named(folded(cell)))

    def find(self, cell: Cell) -> Place:
        """Return the place with this name, or else alias, address or coordinates."""
        if place := self.listed_for(cell):
            return place
        if position := find_position(cell):
            return self.at(position)
        written = short = parse_text(cell)
        if isinstance(cell, PlaceText) and cell.streets:
            # The address alone is the more useful to list, as other names may stand beside it.
            written, short = cell.streets[0], cell.name or cell.streets[-1]
        if place := self._look_up(cell, written, short):
            return place
        self.unknown[written] += 1
        if not self._has_table:  # one error says so, and the rows' other cells are still checked
            self.first_unresolved = self.first_unresolved or written
            return Place(name=written, latitude=0, longitude=0)
        problem = tr("{cell} is not a known place", cell=quoted(cell))
        if not self._suggest(short) and not self.typed.geocoder and names_a_street(written):
            raise CellError(
                "{cell} is not a known place. To look addresses up, set travel to an "
                "OpenStreetMap extract.",
                cell,
            )
        raise unknown_name(problem, self._suggest(short))

    def listed_for(self, cell: Cell) -> Place | None:
        """Return the `known` place, unless the cell is an address that can be a typed place.

        The driver then reads it as it was typed, and it stays where it is if that place moves.
        """
        place = self.known(cell)
        if not place or not self.typed.may_find(cell) or self.knows(cell):
            return place
        return place if isinstance(cell, PlaceText) and self.knows(cell.name) else None

    def corrected_by(self, places: Iterable[Place]) -> list[Place]:
        """Return the looked-up places that have the address of one of these, at its point."""
        return list(AddressBook(places).corrections(self.looked_up, self.typed.geocoder))

    def by_address(self, cell: Cell) -> Place | None:
        """Return the one place that is listed under the cell's address, if any."""
        for street in (cell, *streets_in(cell)):
            key = folded(street)
            found = self._by_name.get(key) or self._by_alias.get(key) or self._by_street.get(key)
            if not found or key in self._rejected:
                continue
            if all(_is_at(each, point_of(found[0])) for each in found):
                return found[0]
        return None

    def is_near(self, place: Place, name: str) -> bool:
        """Return whether a place of this name or alias is where the given one is."""
        return any(_is_at(each, point_of(place)) for each in self._named(folded(name)))

    def at(self, position: Position, cell: Cell = None) -> Place:
        """Return the place at a request's coordinates, which count for more than its name."""
        latitude, longitude = position
        written, name = f"{latitude:.5f}, {longitude:.5f}", parse_text(cell)
        parts = [cell.name, *cell.streets] if isinstance(cell, PlaceText) else []
        for known in (each for text in (name, *parts) for each in self._named(folded(text))):
            if _is_at(known, position):
                return known
        if namesakes := self._named(folded(name)):
            name = f"{namesakes[-1].name} ({written})"
        return Place(name=name or written, latitude=latitude, longitude=longitude)

    def _look_up(self, cell: Cell, written: str, short: str) -> Place | None:
        """Return the cell as a typed place, or None if it is more likely a misspelt listed one."""
        if not self.typed.may_find(cell) or len(parse_text(cell)) > MAX_NAME_CHARACTERS:
            return None
        if folded(cell) in self._rejected_earlier:  # the map may have another place of its name
            raise _has_rejected_row(cell)
        self._address_book = self._address_book or AddressBook(self._all_listed)
        may_be_listed = not house_number(written) and bool(self._suggest(short))
        try:
            return self.typed.find(cell, self._address_book, allows_slip=not may_be_listed)
        except NotLocatedError as error:
            if may_be_listed and not error.streets and not error.doubts_the_town:
                return None
            self.unknown[written] += 1
            raise not_located(cell, error) from None

    def _named(self, key: str) -> list[Place]:
        return self._by_name.get(key) or self._by_alias.get(key, [])

    def known(self, cell: Cell) -> Place | None:
        """Return the listed place that the cell names. Its address counts before its name."""
        if (key := folded(cell)) in self._rejected:
            raise _has_rejected_row(cell)
        if found := self._named(key):
            return _one_of(found, cell)
        by_address = self.by_address(cell)
        name = cell.name if isinstance(cell, PlaceText) else ""
        if name and (not by_address or self.is_near(by_address, name)):
            return self.known(name)
        return by_address

    def _suggest(self, name: str) -> list[str]:
        key = folded(name)
        if key not in self._suggestions and self._comparisons < _MOST_COMPARISONS:
            known = {text: each[0].name for text, each in (self._by_alias | self._by_name).items()}
            self._comparisons += len(known)
            self._suggestions[key] = suggested_names(key, known)
        return self._suggestions.get(key, [])


def _has_rejected_row(cell: Cell) -> CellError:
    return CellError("The place {cell} has a rejected row in the places table.", cell)


def _one_of(places: list[Place], cell: Cell) -> Place:
    """Return the one of these namesakes that the cell means; accents may tell them apart."""
    if len(places) == 1:
        return places[0]
    places = [place for place in places if _spelt_alike(place.name, parse_text(cell))] or places
    if len(set(map(point_of, places))) > 1:
        raise ambiguous_name(cell, [place.name for place in places])
    return places[0]


def _split_aliases(cell: Cell) -> set[str]:
    """Return the folded aliases. Commas part them only if `alias_entries` finds just one."""
    entries = alias_entries(cell)
    if len(entries) == 1:
        entries += entries[0].split(",")
    return set(map(folded, entries)) - {""}


def alias_entries(cell: Cell) -> list[str]:
    """Split a cell of aliases at semicolons, bars and line breaks."""
    parts = re.split(r"[;|\r\n]", cell if isinstance(cell, str) else parse_text(cell))
    return [entry for entry in map(parse_text, parts) if entry]


def _is_at(place: Place, position: Position) -> bool:
    degrees = abs(place.latitude - position[0]), abs(place.longitude - position[1])
    return max(degrees) < _SAME_POSITION


def _spelt_alike(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()
