"""Lists the ways in which a typed address can be read. The map then says which one holds."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dispatch.travel.addresses import words as vocabulary
from dispatch.travel.addresses.house_numbers import HouseNumber
from dispatch.travel.addresses.names import ParsedName, name_readings
from dispatch.travel.addresses.words import address_words, plain

Words = tuple[str, ...]

_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_SEPARATOR = re.compile(r"[,;|:\n]|\s-|-\s|\u2014|(?<=[^\W\d]{2})\s*[-/]\s*(?=[a-z]{2}\s*(?:,|$))")
_POSTCODE = re.compile(
    r"\b(?:\d{2}\.?\d{3}-?\d{3}|\d{5}-\d{4}|\d{4}-\d{3}|0\d{4}"
    r"|[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d)\b"
)
_NO_NUMBER = re.compile(r"\b(?:s\s*/\s*n[o°]?|s[ie][nm] numero)(?!\w)")
_MOST_WORDS = 40


class AddressReading(NamedTuple):
    """One way to read an address.

    Attributes:
        name: The words of the street or the named place.
        after: The parts that follow it and its number. They may name a town.
        before: The parts before it. They count only if the map knows them, as do `brackets`.
        is_cut: Whether the name ends in the middle of a part, so that `after` may belong to it.
    """

    name: Words
    number: HouseNumber | None
    after: tuple[Words, ...]
    before: tuple[Words, ...]
    brackets: tuple[Words, ...] = ()
    postcode: str = ""
    is_cut: bool = False

    @property
    def names(self) -> tuple[ParsedName, ...]:
        """What its name may mean."""
        return name_readings(self.name)

    @property
    def is_at_the_start(self) -> bool:
        """Whether nothing but a flat stands before its name."""
        return not any(map(without_units, self.before))


def read_address(text: str) -> list[AddressReading]:
    """Return the readings of a text: those with a house number, and then those without."""
    text = plain(text)
    brackets = tuple(map(address_words, _BRACKETS.findall(text)))
    text = _NO_NUMBER.sub(",", _BRACKETS.sub(" ", text))
    postcode = postcode_key("".join(_POSTCODE.findall(text)[:1]))
    parts = [*filter(None, map(address_words, _SEPARATOR.split(_POSTCODE.sub(",", text))))]
    if sum(map(len, parts)) > _MOST_WORDS:
        return []
    readings = [*_with_numbers(parts), *_without_numbers(parts)]
    return [
        each._replace(brackets=brackets, postcode=postcode or _bare_postcode(each))
        for each in readings
        if any(name.core for name in each.names)
    ]


def likeliest_reading(readings: Sequence[AddressReading]) -> AddressReading | None:
    """Return the first reading that has a kind of street, or else the first."""
    whole = (each for each in readings if not each.is_cut)
    return max(whole, key=lambda each: bool(each.names[0].kind), default=None)


def names_a_street(text: str) -> bool:
    """Return whether a text has a house number, and a word such as Street."""
    return any(each.number and each.names[0].kind for each in read_address(text))


def postcode_key(text: str) -> str:
    """Return a postcode without its spaces and signs."""
    return "".join(filter(str.isalnum, text.casefold()))


def has_house_number(part: Words) -> bool:
    """Return whether a part has a number that is not a flat's, and not a five-digit postcode."""
    numbers = (
        HouseNumber.of(part[at:]) for at in range(len(part)) if not _follows_a_unit(part, at)
    )
    return any(each and each.value < 10_000 for each in numbers)


def without_units(words: Words) -> Words:
    """Return the words but for those that name a flat, as "apt 4" does, or say what is near."""

    def is_value(at: int) -> bool:
        return 0 <= at < len(words) and (len(words[at]) == 1 or not words[at].isalpha())

    def is_unit(at: int) -> bool:
        if words[at] in vocabulary.UNITS or words[at] in vocabulary.NUMBER_SIGNS:
            return is_value(at + 1) or is_value(at - 1)
        following = "".join(words[at + 1 : at + 2])
        if vocabulary.ORDINAL.fullmatch(words[at]) and following in vocabulary.KINDS_AFTER:
            return False  # 5th St
        return is_value(at) or words[at] in vocabulary.REMARKS

    end = next((at for at, word in enumerate(words) if word in vocabulary.DIRECTIONS), len(words))
    return tuple(word for at, word in enumerate(words[:end]) if not is_unit(at))


def _with_numbers(parts: list[Words]) -> Iterator[AddressReading]:
    for index, part in enumerate(parts):
        for at in range(len(part)):
            if not HouseNumber.of(part[at:]) or _follows_a_unit(part, at):
                continue
            start = at - (at > 0 and part[at - 1] in vocabulary.NUMBER_SIGNS)
            earlier, later = parts[:index], parts[index + 1 :]
            found = [
                *_number_first(earlier, part[:start], part[at:], later),
                *_number_last(earlier, part[:start], part[at:], later),
            ]
            # After a house number, a town and its postcode must not pass for another street.
            yield from (
                each
                for each in found
                if each.names[0].kind or not any(map(has_house_number, each.before))
            )


def _number_first(
    earlier: list[Words], before: Words, words: Words, later: list[Words]
) -> Iterator[AddressReading]:
    """Read "12 Main St", "12 B Main St", "Flat 2 12 Main St" and "12, Main St"."""
    is_letter = len(words) > 2 and len(words[1]) == 1
    has_letter = is_letter and words[1] not in vocabulary.ENGLISH_COMPASS
    for length in (1, 2) if has_letter else (1,):
        if not (parts := [*filter(None, [words[length:], *later])]):
            continue
        for each in _cuts(parts[0], tuple(parts[1:]), (*earlier, before)):
            if each.names[0].kind or not without_units(before):
                yield each._replace(number=HouseNumber.of(words[:length], is_first=True))


def _number_last(
    earlier: list[Words], before: Words, words: Words, later: list[Words]
) -> Iterator[AddressReading]:
    """Read "Rua Augusta 12", "Rua Augusta, 12" and "Rua Augusta - pista local, 12"."""
    parts = [*earlier, *filter(None, [before])]
    # In "Calle 10 # 5-30 Sur", the last word belongs to the street.
    compass = tuple(each for each in words[1:2] if each in vocabulary.COMPASS)
    after = words[1 + len(compass) :], *later
    for index in range(len(parts) - 1, max(len(parts) - (2 if before else 3), -1), -1):
        part = parts[index]
        # "City Clinic Rua Augusta" has its street in the middle.
        inner = (at for at in range(1, len(part) - 1) if part[at] in vocabulary.KINDS_BEFORE)
        for at in (0,) if name_readings(part)[0].kind else (0, *inner):
            others = (*parts[:index], part[:at], *parts[index + 1 :])
            yield AddressReading(part[at:] + compass, HouseNumber.of(words), after, others)


def _without_numbers(parts: list[Words]) -> Iterator[AddressReading]:
    """Read as a name the first part that is no flat, and any later one with a kind of street."""
    for index, part in enumerate(parts):
        for each in _cuts(part, tuple(parts[index + 1 :]), tuple(parts[:index])):
            if each.is_at_the_start or each.names[0].kind:
                yield each


def _cuts(
    part: Words, after: tuple[Words, ...], before: tuple[Words, ...]
) -> Iterator[AddressReading]:
    """Yield a part as a name, and then each of its beginnings, as a town may follow unmarked."""
    yield AddressReading(part, None, after, before)
    for end in range(len(part) - 1, 0, -1):
        following = part[end]
        if following not in vocabulary.ENGLISH_COMPASS and following not in vocabulary.KINDS_AFTER:
            yield AddressReading(part[:end], None, (part[end:], *after), before, is_cut=True)


def _bare_postcode(reading: AddressReading) -> str:
    """Return any four or five digits after the address that are not a flat's."""
    numbers = (
        w for part in reading.after for at, w in enumerate(part) if not _follows_a_unit(part, at)
    )
    return next((each for each in numbers if each.isdecimal() and len(each) in (4, 5)), "")


def _follows_a_unit(part: Words, at: int) -> bool:
    before = [word for word in part[:at] if word not in vocabulary.NUMBER_SIGNS]
    return bool(before) and before[-1] in vocabulary.UNITS
