"""Says whether two texts are one address: by their words, and where need be by the map."""

import re
from functools import lru_cache
from itertools import product

from dispatch.travel.addresses import words as vocabulary
from dispatch.travel.addresses.features import Location, NotLocatedError
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.addresses.names import ParsedName, difference, name_readings
from dispatch.travel.addresses.parsing import AddressReading, read_address, without_units
from dispatch.travel.addresses.words import address_words, plain
from dispatch.travel.globe import Point, metres_between

_ONE_TOWN = 2_000  # metres, beyond which a point is not a correction of another

_DIGITS = re.compile(r"\d+")


def search_keys(text: str) -> set[str]:
    """Return its numbers, or else its first letter. Two spellings of one house share a key."""
    return set(_DIGITS.findall(text)) or {plain(text[:1])}


def is_same_address(one: str, other: str) -> bool:
    """Return whether both give one house of one street, and do not name two towns.

    Without a number, both must be bare names: "Home (Ana)" is not "Home (Bo)", and two
    houses on a street without numbers are not one.
    """
    return any(
        a.number == b.number
        and (a.number or (_is_a_bare_name(a) and _is_a_bare_name(b)))
        and any(x.whole == y.whole for x, y in product(a.names, b.names))
        and (_town_words(a) <= _town_words(b) or _town_words(b) <= _town_words(a))
        for a, b in product(_readings(one), _readings(other))
    )


def is_address_of(typed: str, listed: str, point: Point, geocoder: Geocoder | None) -> bool:
    """Return whether a typed text is the address or the name of a place at this point.

    The map decides if it is spelt otherwise, or only one of them names a town.
    """
    if address_words(typed) == address_words(listed):
        return True
    is_same = is_same_address(typed, listed)
    if is_same and _town_words(_readings(typed)[0]) == _town_words(_readings(listed)[0]):
        return True
    if not geocoder or not (is_same or _are_alike(typed, listed)):
        return is_same
    result = geocoder.result(typed)
    if result.subject and result.subject == geocoder.result(listed).subject:
        return True
    return is_same and _may_be_at(result, point, has_number=bool(_readings(typed)[0].number))


def _may_be_at(result: Location | NotLocatedError, point: Point, *, has_number: bool) -> bool:
    if isinstance(result, Location):
        return metres_between(result[:2], point) < _ONE_TOWN
    if points := [at for part in result.streets for line in part.lines for at in line]:
        return min(metres_between(each, point) for each in points) < _ONE_TOWN
    return has_number and not result.doubts_the_town


def _is_a_bare_name(reading: AddressReading) -> bool:
    return not any((*reading.before, *reading.after, *reading.brackets, reading.names[0].kind))


def _are_alike(typed: str, listed: str) -> bool:
    """A correction of 12 holds for a 12b that the map lacks, but not the other way round."""
    return any(
        (a.number == b.number or (a.number and b.number and b.number.label == str(a.number.value)))
        and any(difference(*pair) is not None for pair in _both_ways(a, b))
        for a, b in product(_readings(typed), _readings(listed))
    )


def _both_ways(one: AddressReading, other: AddressReading) -> list[tuple[ParsedName, ParsedName]]:
    return [*product(one.names, other.names), *product(other.names, one.names)]


@lru_cache(maxsize=4096)
def _readings(text: str) -> list[AddressReading]:
    """Return those with a number, or else the text as a name. A kind of street comes first."""
    readings = [each for each in read_address(text) if each.names[0].kind or not each.is_cut]
    numbered = [each for each in readings if each.number] or readings[:1]
    return sorted(numbered, key=lambda each: not each.names[0].kind)


def _town_words(reading: AddressReading) -> set[str]:
    parts = (
        name_readings(without_units(part))[0].words for part in (*reading.after, *reading.brackets)
    )
    words = {word for part in parts for word in part if len(word) > 2}
    return (words | {reading.postcode}) - vocabulary.COUNTRIES - {""}
