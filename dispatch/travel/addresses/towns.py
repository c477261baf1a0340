"""Reads the town, district and postcode of an address, and keeps the candidates that fit them."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from dispatch.travel.addresses import words as vocabulary
from dispatch.travel.addresses.features import Feature
from dispatch.travel.addresses.gazetteer import Gazetteer, KnownLocality
from dispatch.travel.addresses.names import name_readings
from dispatch.travel.addresses.parsing import AddressReading, Words, without_units
from dispatch.travel.globe import metres_between

_DISTRICT_REACH = 3_000  # metres; people often name the district next to theirs
_STATE_LETTERS = 2
_POSTAL_TOWN, _POSTAL_REGION = 5, 2  # the letters of a postcode that name each


class Whereabouts(NamedTuple):
    """What an address says besides its street and number.

    Attributes:
        unknown: The parts that the map does not know, any of which may be a town that it lacks.
        begins_unknown: Whether the part right after the name is among them.
    """

    towns: list[KnownLocality]
    districts: list[KnownLocality]
    postcode: str
    unknown: list[Words]
    begins_unknown: bool


def whereabouts(reading: AddressReading, gazetteer: Gazetteer) -> Whereabouts:
    """Return what the other parts of a reading name."""
    named: list[KnownLocality] = []
    unknown = []
    for part in reading.after:
        if (found := _localities(without_units(part), gazetteer)) is None:
            unknown.append(without_units(part))
        # In "Albany, New York" the last is the state, though the map has a town of that name.
        elif not (unknown and part is reading.after[-1] and _is_just_a_region(part, found)):
            named += found
    for part in reading.aside:
        named += _localities(without_units(part), gazetteer) or []
    return Whereabouts(
        towns=[each for each in named if "town" in each.ranks],
        districts=[each for each in named if each.ranks.isdisjoint(("town", "region"))],
        postcode=reading.postcode,
        unknown=unknown,
        begins_unknown=bool(unknown) and unknown[0] == without_units(reading.after[0]),
    )


def within(where: Whereabouts, features: Sequence[Feature], *, has_towns: bool) -> list[Feature]:
    """Return the features that are where the address says.

    A town that fits settles it. Without one, nothing else in the address may be amiss.
    """
    if where.towns:
        town = where.towns[0]
        features = [each for each in features if _is_in(town, each)]
        features = _preferring(features, lambda each: each.town in town.names)
    by_postcode = [each for each in features if _has_postcode(each, where.postcode, _POSTAL_TOWN)]
    if not where.towns and not by_postcode:
        if where.unknown and has_towns:
            return []
        features = [
            each
            for each in features
            if all(_is_near(district, each) for district in where.districts)
            if not (where.postcode and each.postcodes)
            or _has_postcode(each, where.postcode, _POSTAL_REGION)
        ]
    return list(by_postcode or features)


def in_district(where: Whereabouts, features: Sequence[Feature]) -> list[Feature]:
    """Return those that are in the address's district, or near it; or else all."""
    for district, fits in product(where.districts, (_is_near, _is_in)):
        features = _preferring(features, partial(fits, district))
    return list(features)


def _localities(words: Words, gazetteer: Gazetteer) -> list[KnownLocality] | None:
    """Return the localities that the words consist of, or None if some word belongs to none."""
    if not words:
        return []
    for end in range(len(words), 0, -1):
        found = gazetteer.locality(name_readings(words[:end])[0].whole)
        if found and (others := _localities(words[end:], gazetteer)) is not None:
            return [found, *others]
    is_state = len(words[0]) <= _STATE_LETTERS and words[0] not in vocabulary.PARTICLES
    if words[0] in vocabulary.COUNTRIES or (is_state and {*words[1:]} <= vocabulary.COUNTRIES):
        return _localities(words[1:], gazetteer)
    return None


def _is_just_a_region(part: Words, found: list[KnownLocality]) -> bool:
    has_state = len(without_units(part)) > 1 and len(without_units(part)[-1]) <= _STATE_LETTERS
    return len(found) == 1 and "region" in found[0].ranks and not has_state


def _has_postcode(feature: Feature, postcode: str, letters: int) -> bool:
    return bool(postcode) and any(
        each[:letters] == postcode[:letters] for each in feature.postcodes
    )


def _is_in(locality: KnownLocality, feature: Feature) -> bool:
    return not locality.names.isdisjoint(feature.areas)


def _is_near(district: KnownLocality, feature: Feature) -> bool:
    points = [feature.point, *(line[0] for line in feature.lines)]
    return _is_in(district, feature) or any(
        metres_between(each, at) < _DISTRICT_REACH for at in district.points for each in points
    )


def _preferring(features: Sequence[Feature], fits: Callable[[Feature], bool]) -> list[Feature]:
    return list(filter(fits, features)) or list(features)
