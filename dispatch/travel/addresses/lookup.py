"""Looks one address up in a gazetteer. Whatever is doubtful raises, with its candidates."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from dispatch.text.message import Message, join_texts, tr
from dispatch.text.wording import listed, quoted
from dispatch.travel.addresses.features import Feature, Location, NotLocatedError
from dispatch.travel.addresses.gazetteer import Gazetteer
from dispatch.travel.addresses.names import SLIP, parse_name
from dispatch.travel.addresses.parsing import (
    AddressReading,
    has_house_number,
    likeliest_reading,
    read_address,
)
from dispatch.travel.addresses.street_numbers import StreetNumbers
from dispatch.travel.addresses.towns import Whereabouts, in_district, whereabouts, within
from dispatch.travel.globe import metres_between

_LONGEST_GAP = 1_000  # metres between the parts of one street
_ONE_SITE = 400  # metres between the buildings of one named place
_MOST_CANDIDATES = 4


class _NameMatch(NamedTuple):
    """A reading, with the features that have its name and what each one's differences cost."""

    reading: AddressReading
    where: Whereabouts
    costs: list[tuple[int, Feature]]

    @property
    def order(self) -> tuple[int, int, int]:
        """The least is the best.

        In "Nelson Court, London Road" the second is the street, and in "Highway 12" the number
        belongs to the name.
        """
        unexplained = 0 if self.reading.number else len(self.where.unknown)
        return min(cost for cost, _ in self.costs), unexplained, -len(self.reading.name)


def look_up(text: str, gazetteer: Gazetteer) -> Location:
    """Return where an address or a named place is, or raise `NotLocatedError`."""
    readings = read_address(text)
    if gazetteer.is_locality(parse_name(text).whole):  # though its station has the same name
        raise NotLocatedError(tr("it is a whole town or district"))
    for with_slips in (False, True):
        if matches := list(_matches(readings, gazetteer, with_slips)):
            best = min(matches, key=lambda each: each.order)
            return _locate(best, readings, gazetteer)
    raise NotLocatedError(_not_on_the_map(readings, gazetteer))


def _matches(
    readings: list[AddressReading], gazetteer: Gazetteer, with_slips: bool
) -> Iterator[_NameMatch]:
    for reading in readings:
        if not reading.number and any(map(has_house_number, (*reading.after, *reading.before))):
            continue
        where = whereabouts(reading, gazetteer)
        if reading.is_cut and where.begins_unknown:
            continue
        costs = [
            (cost, feature)
            for name in reading.names
            for cost, feature in gazetteer.named(name, with_slips=with_slips)
            if _may_be_meant(feature, reading, cost)
        ]
        if costs:
            yield _NameMatch(reading, where, costs)


def _may_be_meant(feature: Feature, reading: AddressReading, cost: int) -> bool:
    """With neither a number nor a kind of street, "Maria Silva" is no street, but a person."""
    if not feature.is_street:
        return not reading.number
    return bool(reading.number or reading.names[0].kind or not cost)


def _locate(match: _NameMatch, readings: list[AddressReading], gazetteer: Gazetteer) -> Location:
    cost, features = _choose(match, gazetteer)
    number, has_slip = match.reading.number, cost >= SLIP
    if not features[0].is_street:
        return _at_landmark(features[0], has_slip)
    street = StreetNumbers(features)
    building = next(_buildings_on(street, readings, gazetteer), None)
    try:
        point, precision = street.locate(number)
    except NotLocatedError as error:
        if building:
            return _at_landmark(building, has_slip)
        error.subject = street.subject(number)
        raise
    if building and precision == "street":
        return _at_landmark(building, has_slip)
    return Location(*point, precision, _label(features[0]), street.subject(number), has_slip)


def _at_landmark(landmark: Feature, has_slip: bool) -> Location:
    return Location(*landmark.point, "house", _label(landmark), str(landmark.point), has_slip)


def _choose(match: _NameMatch, gazetteer: Gazetteer) -> tuple[int, list[Feature]]:
    """Return the parts of the one street or named place that is meant, after their cost."""
    everywhere = list({id(each): each for _, each in match.costs}.values())
    features = within(match.where, everywhere, has_towns=gazetteer.has_towns)
    if not features:
        raise NotLocatedError(_elsewhere(match.where, everywhere), doubts_the_town=True)
    costs = [min(cost for cost, other in match.costs if other is each) for each in features]
    features = _rivals(features, costs)
    if len({each.is_street for each in features}) > 1:  # a square, and the station on it
        is_street = bool(match.reading.names[0].kind)
        features = [each for each in features if each.is_street == is_street]
    features = in_district(match.where, _without_strays(features, match.reading))
    if not _are_one(features):
        problem = tr("it may be {candidates}", candidates=_candidates(features))
        raise NotLocatedError(problem, doubts_the_town=True)
    return min(costs), features


def _rivals(features: list[Feature], costs: list[int]) -> list[Feature]:
    """Return the features that fit best, and those of other towns that need no more slips.

    One town's Main Street is no likelier than the next one's North Main Street.
    """
    least = min(costs)
    towns = {each.town for each, cost in zip(features, costs, strict=True) if cost == least}
    return [
        each
        for each, cost in zip(features, costs, strict=True)
        if cost == least
        or (cost // SLIP == least // SLIP and (least >= SLIP or each.town not in towns))
    ]


def _without_strays(features: list[Feature], reading: AddressReading) -> list[Feature]:
    """Leave out houses that stand far from the street that they name, unless one is asked for."""
    towns = {each.town for each in features if each.lines}
    label = reading.number.label if reading.number else ""
    return [
        each
        for each in features
        if each.lines or each.town not in towns or label in (n.casefold() for n, _ in each.houses)
    ]


def _are_one(features: Sequence[Feature]) -> bool:
    """Return whether they are parts of one street, as on two sides of a park, or of one site."""
    if len({(each.town, parse_name(each.name).whole) for each in features if each.is_street}) > 1:
        return False
    joined, left = [features[0]], list(features[1:])
    for feature in joined:  # which grows
        near = [each for each in left if _is_beside(feature, each)]
        left = [each for each in left if each not in near]
        joined += near
    return not left


def _is_beside(one: Feature, other: Feature) -> bool:
    ends = ([f.point, *(line[at] for line in f.lines for at in (0, -1))] for f in (one, other))
    limit = _LONGEST_GAP if one.is_street else _ONE_SITE
    return any(metres_between(*pair) < limit for pair in product(*ends))


def _buildings_on(
    street: StreetNumbers, readings: list[AddressReading], gazetteer: Gazetteer
) -> Iterator[Feature]:
    """Yield the named place that stands before an address, if the street has just one such."""
    at_the_start = (each for each in readings if each.is_at_the_start)
    for reading in (each for each in at_the_start if not (each.number or each.is_cut)):
        named = (each for _, each in gazetteer.named(reading.names[0], with_slips=False))
        found = [each for each in named if not each.is_street and street.passes(each.point)]
        if found and _are_one(found):
            yield found[0]


def _elsewhere(where: Whereabouts, features: Sequence[Feature]) -> Message:
    candidates = _candidates(features)
    if where.unknown and not where.towns:
        return tr(
            "the map has {candidates}, but no town or district {name}",
            candidates=candidates,
            name=quoted(" ".join(where.unknown[0])),
        )
    return tr("the map has it only elsewhere: {candidates}", candidates=candidates)


def _not_on_the_map(readings: list[AddressReading], gazetteer: Gazetteer) -> Message:
    """Name the map's town, as the whole map may be another city's."""
    likeliest, problem = likeliest_reading(readings), tr("the map has no such name")
    if gazetteer.main_town:
        problem = tr("the map around {town} has no such name", town=gazetteer.main_town)
    if names := likeliest and gazetteer.similar(likeliest.names[0]):
        similar = join_texts(map(quoted, names), tr(" or "))
        return tr("{problem}, but it has {names}", problem=problem, names=similar)
    return problem


def _candidates(features: Sequence[Feature]) -> Message:
    """List the features, with districts or coordinates where their towns do not tell them apart."""
    plain = list(map(_label, features))
    labels = [
        _label(each, with_district=plain.count(label) > 1)
        for label, each in zip(plain, features, strict=True)
    ]
    described = [
        quoted(label) + " ({:.4f}, {:.4f})".format(*each.point) * (labels.count(label) > 1)
        for label, each in zip(labels, features, strict=True)
    ]
    return listed(sorted(described), _MOST_CANDIDATES, tr(" or "))


def _label(feature: Feature, *, with_district: bool = False) -> str:
    return ", ".join(filter(None, [feature.name, feature.district * with_district, feature.town]))
