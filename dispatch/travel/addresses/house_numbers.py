"""A house number, as it is typed and as the map writes it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dispatch.travel.addresses.words import address_words

_HOUSE_NUMBER = re.compile(r"(\d{1,5})(?:[-/](\d{1,5}))*[a-z]?")
_LONGEST_RUN = 10  # of house numbers


class HouseNumber(NamedTuple):
    """A house's number: 12, and with its letter or range, as "12b"."""

    value: int
    label: str

    @classmethod
    def of(cls, words: Sequence[str], *, is_first: bool = False) -> "HouseNumber | None":
        """Return the number that the words begin with, if they do.

        Before its street, 2/15 and 4-900 have the flat first; after it, they have it last.
        """
        if not words or not (found := _HOUSE_NUMBER.fullmatch(words[0])):
            return None
        letter = "".join(each for each in words[1:2] if len(each) == 1 and each.isalpha())
        number = cls(int(found[1]), found[0] + letter)
        if is_first and found[2] and not number.run[1:]:
            return number._replace(value=int(found[2]))
        return number

    @property
    def run(self) -> range:
        """The houses that it stands for: 12-16 is three, while 12-140 is one."""
        ends = re.match(r"(\d+)-(\d+)", self.label)
        length = int(ends[2]) - int(ends[1]) if ends else 0
        length *= 0 < length <= _LONGEST_RUN
        return range(self.value, self.value + length + 1, 2 - length % 2)

    @property
    def in_block(self) -> int | None:
        """Its rank on a street that is numbered by block and house, as 12-30 is in Colombia."""
        parts = re.match(r"(\d+)[a-z]?-(\d+)", self.label)
        return parts and 100 * int(parts[1]) + min(int(parts[2]), 99)


def house_numbers_in(text: str) -> Iterator[HouseNumber]:
    """Yield the numbers that a house has, such as both of "12;14"."""
    first, *others = map(address_words, re.split("[;,]", text))
    for words in (first, *(each for each in others if len(each) == 1)):  # "12, 3rd floor" is one
        if number := HouseNumber.of(words):
            yield number
