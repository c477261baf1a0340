"""Looks one address up in a gazetteer. Whatever is doubtful raises, with its candidates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dispatch.text.message import Message, join_texts, tr
from dispatch.text.wording import listed, quoted
from dispatch.travel.addresses.features import Feature, Location, NotLocatedError
from dispatch.travel.addresses.gazetteer import Gazetteer
from dispatch.travel.addresses.house_numbers import StreetNumbers
from dispatch.travel.addresses.names import SLIP, parse_name
from dispatch.travel.addresses.parsing import (
    AddressReading,
    has_house_number,
    likeliest_reading,
    read_address,
)
from dispatch.travel.addresses.towns import Whereabouts, in_district, whereabouts, within
from dispatch.travel.globe import metres_between

_ONE_TOWN = 3_000  # metres between the parts of a street, on a map that names no towns
_ONE_SITE = 400  # metres between the buildings of one named place
_MOST_CANDIDATES = 4


class _NameMatch(NamedTuple):
    """A reading, with the features that have its name and what each one's differences cost."""

    reading: AddressReading
    where: Whereabouts
    costs: list[tuple[int, Feature]]

    @property
    def order(self) -> tuple[int, int]:
        """The least is the best: in "Highway 12" the number belongs to the name."""
        return min(cost for cost, _ in self.costs), -len(self.reading.name)


def look_up(text: str, gazetteer: Gazetteer) -> Location:
    """Return where an address or a named place is, or raise `NotLocatedError`."""
    readings = read_address(text)
    for with_slips in (False, True):
        if matches := list(_matches(readings, gazetteer, with_slips)):
            best = min(matches, key=lambda each: each.order)
            return _locate(best, readings, gazetteer)
    raise NotLocatedError(_not_on_the_map(readings, gazetteer))


def _matches(
    readings: list[AddressReading], gazetteer: Gazetteer, with_slips: bool
) -> Iterator[_NameMatch]:
    for reading in readings:
        if not reading.number and any(map(has_house_number, (*reading.after, *reading.aside))):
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
    first, number, has_slip = features[0], match.reading.number, cost >= SLIP
    if not first.is_street:
        return Location(*first.point, "house", _label(first), has_slip)
    street = StreetNumbers(features)
    building = next(_buildings_on(street, readings, gazetteer), None)
    try:
        point, precision = street.locate(number)
    except NotLocatedError:
        if not building:
            raise
        point, precision = building.point, "street"
    if building and precision == "street":
        return Location(*building.point, "house", _label(building), has_slip)
    return Location(*point, precision, _label(first), has_slip)


def _choose(match: _NameMatch, gazetteer: Gazetteer) -> tuple[int, list[Feature]]:
    """Return the parts of the one street or named place that is meant, after their cost."""
    everywhere = list({id(each): each for _, each in match.costs}.values())
    features = within(match.where, everywhere, has_towns=gazetteer.has_towns)
    if not features:
        raise NotLocatedError(_elsewhere(match.where, everywhere), doubts_the_town=True)
    costs = [min(cost for cost, other in match.costs if other is each) for each in features]
    # Between two names that each need a letter mended, there is no telling.
    most = min(costs) if min(costs) < SLIP else min(costs) // SLIP * SLIP + SLIP - 1
    features = [each for each, cost in zip(features, costs, strict=True) if cost <= most]
    if len({each.is_street for each in features}) > 1:  # a square, and the station on it
        is_street = bool(match.reading.names[0].kind)
        features = [each for each in features if each.is_street == is_street]
    features = in_district(match.where, features)
    if not all(_is_part_of(features[0], each) for each in features):
        problem = tr("it may be {candidates}", candidates=_candidates(features))
        raise NotLocatedError(problem)
    return min(costs), features


def _is_part_of(one: Feature, other: Feature) -> bool:
    metres = metres_between(one.point, other.point)
    if not one.is_street:
        return metres < _ONE_SITE
    is_same_name = parse_name(one.name).whole == parse_name(other.name).whole
    return is_same_name and one.town == other.town and bool(one.town or metres < _ONE_TOWN)


def _buildings_on(
    street: StreetNumbers, readings: list[AddressReading], gazetteer: Gazetteer
) -> Iterator[Feature]:
    """Yield the named place that stands before an address, if the street has just one such."""
    for reading in (each for each in readings if not (each.number or each.is_cut or each.aside)):
        named = (each for _, each in gazetteer.named(reading.names[0], with_slips=False))
        found = [each for each in named if not each.is_street and street.passes(each.point)]
        if found and all(_is_part_of(found[0], each) for each in found):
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
    likeliest = likeliest_reading(readings)
    if names := likeliest and gazetteer.similar(likeliest.names[0]):
        similar = join_texts(map(quoted, names), tr(" or "))
        return tr("the map has no such name, but it has {names}", names=similar)
    return tr("the map has no such name")


def _candidates(features: Sequence[Feature]) -> Message:
    """List the features, with coordinates where their names and towns do not tell them apart."""
    labels = list(map(_label, features))
    described = [
        quoted(label) + " ({:.4f}, {:.4f})".format(*each.point) * (labels.count(label) > 1)
        for label, each in zip(labels, features, strict=True)
    ]
    return listed(sorted(described), _MOST_CANDIDATES, tr(" or "))


def _label(feature: Feature) -> str:
    return ", ".join(filter(None, [feature.name, feature.town]))
