"""Says whether two texts are one address, without a map."""

import re

from dispatch.travel.addresses import words as vocabulary
from dispatch.travel.addresses.names import name_readings
from dispatch.travel.addresses.parsing import AddressReading, read_address, without_units

_DIGITS = re.compile(r"\d+")


def numbers_in(text: str) -> set[str]:
    """Return the runs of digits in a text. Two spellings of one house share at least one."""
    return set(_DIGITS.findall(text))


def is_same_address(one: str, other: str) -> bool:
    """Return whether both give one house of one street, and do not name two towns."""
    return any(
        a.number == b.number
        and _is_same_street(a, b)
        and (_adds_no_town(a, b) or _adds_no_town(b, a))
        for a in _readings(one)
        for b in _readings(other)
    )


def adds_a_town(one: str, other: str) -> bool:
    """Return whether the first text says more of where its house is than the second does."""
    return not any(_adds_no_town(a, b) for a in _readings(one)[:1] for b in _readings(other)[:1])


def _readings(text: str) -> list[AddressReading]:
    """Return those with a number, or else the text as a name. A kind of street comes first."""
    readings = [each for each in read_address(text) if each.names[0].kind or not each.is_cut]
    numbered = [each for each in readings if each.number] or readings[:1]
    return sorted(numbered, key=lambda each: not each.names[0].kind)


def _is_same_street(one: AddressReading, other: AddressReading) -> bool:
    return any(a.whole == b.whole for a in one.names for b in other.names)


def _adds_no_town(one: AddressReading, other: AddressReading) -> bool:
    return _town_words(one) <= _town_words(other)


def _town_words(reading: AddressReading) -> set[str]:
    parts = (name_readings(without_units(part))[0].words for part in reading.after)
    words = {word for part in parts for word in part if len(word) > 2}
    return (words | {reading.postcode}) - vocabulary.COUNTRIES - {""}
