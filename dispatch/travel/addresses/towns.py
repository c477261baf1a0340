"""Reads the town, district and postcode of an address, and keeps the candidates that fit them."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from dispatch.travel.addresses import words as vocabulary
from dispatch.travel.addresses.features import Feature
from dispatch.travel.addresses.gazetteer import POSTAL_TOWN, STATE_LETTERS, Gazetteer, KnownLocality
from dispatch.travel.addresses.names import name_readings
from dispatch.travel.addresses.parsing import AddressReading, Words, without_units
from dispatch.travel.globe import metres_between

_DISTRICT_REACH = 3_000  # metres; people often name the district next to theirs
_POSTAL_REGION = 2  # the letters of a postcode that say which region it is


class Whereabouts(NamedTuple):
    """What an address says besides its street and number.

    Attributes:
        unknown: The parts that the map does not know, any of which may be a town that it lacks.
        postal_area: Where the map has its postcode.
        is_other_state: Whether it ends in a state that the map's addresses never give.
        begins_unknown: Whether the part right after the name is among them.
    """

    towns: list[KnownLocality]
    districts: list[KnownLocality]
    postcode: str
    postal_area: KnownLocality | None
    is_other_state: bool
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
    for part in (*reading.before, *reading.brackets):
        named += _localities(without_units(part), gazetteer) or []
    return Whereabouts(
        towns=[each for each in named if "town" in each.ranks],
        districts=[each for each in named if each.ranks.isdisjoint(("town", "region"))],
        postcode=reading.postcode,
        postal_area=gazetteer.postcode(reading.postcode),
        is_other_state=gazetteer.has_states and _ends_in_other_state(reading, gazetteer),
        unknown=unknown,
        begins_unknown=bool(unknown) and unknown[0] == without_units(reading.after[0]),
    )


def within(where: Whereabouts, features: Sequence[Feature], *, has_towns: bool) -> list[Feature]:
    """Return the features that are where the address says.

    Its state and its postcode must fit. So must all the rest, unless its town or postcode does.
    """
    if where.is_other_state:
        return []
    features = [each for each in features if _may_have_postcode(each, where)]
    if where.towns:
        town = where.towns[0]
        features = [each for each in features if _is_in(town, each)]
        features = _preferring(features, lambda each: each.town in town.names)
    by_postcode = [each for each in features if _has_postcode(each, where.postcode, POSTAL_TOWN)]
    if where.towns or by_postcode:
        return by_postcode or list(features)
    if where.unknown and has_towns:
        return []
    return [each for each in features if all(_is_near(at, each) for at in where.districts)]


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
    is_state = len(words[0]) <= STATE_LETTERS and words[0] not in vocabulary.PARTICLES
    if words[0] in vocabulary.COUNTRIES or (is_state and {*words[1:]} <= vocabulary.COUNTRIES):
        return _localities(words[1:], gazetteer)
    return None


def _is_just_a_region(part: Words, found: list[KnownLocality]) -> bool:
    has_state = len(without_units(part)) > 1 and len(without_units(part)[-1]) <= STATE_LETTERS
    return len(found) == 1 and "region" in found[0].ranks and not has_state


def _ends_in_other_state(reading: AddressReading, gazetteer: Gazetteer) -> bool:
    words = (word for part in reading.after for word in without_units(part))
    last = "".join([each for each in words if each not in vocabulary.COUNTRIES][-1:])
    return len(last) == STATE_LETTERS and not gazetteer.locality(name_readings((last,))[0].whole)


def _may_have_postcode(feature: Feature, where: Whereabouts) -> bool:
    """A street may run into the next postcode, but not into a far one, or another region's."""
    if not where.postcode or _has_postcode(feature, where.postcode, POSTAL_TOWN):
        return True
    if where.postal_area:
        return _is_near(where.postal_area, feature)
    return not feature.postcodes or _has_postcode(feature, where.postcode, _POSTAL_REGION)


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
