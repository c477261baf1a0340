"""Takes the name of a street or a place apart, and says how far a typed one is from the map's."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from dispatch.travel.addresses import words as vocabulary
from dispatch.travel.addresses.slips import count_slips, edits, sound
from dispatch.travel.addresses.words import address_words

# What each difference costs. Of several names, the cheapest is meant.
SPELLING, NO_KIND, OMISSION, SLIP = 1, 1, 2, 4


class ParsedName(NamedTuple):
    """A name with its abbreviations spelt out, and without particles such as "of".

    Attributes:
        kind: Street, avenue and so on, or nothing.
        numbers: Those in the name, in digits.
        words: What is left, by which the name is known.
        whole: All the parts, in order and without spaces.
    """

    kind: str
    compass: frozenset[str]
    titles: frozenset[str]
    numbers: tuple[int, ...]
    words: tuple[str, ...]
    whole: str

    @property
    def core(self) -> str:
        """Its words by their sound; or for a name without any, such as 5th Avenue, its numbers."""
        return sound("".join(self.words)) or "".join(
            map(str, self.numbers or sorted(self.compass | self.titles))
        )

    @property
    def spellings(self) -> set[str]:
        """The texts under which it is indexed and looked up."""
        return {self.core, self.whole} - {""}

    @property
    def is_generic(self) -> bool:
        """Whether it only says what sort of place it is, as Hospital does."""
        return vocabulary.GENERIC.issuperset(self.words) and not (self.numbers or self.titles)


def parse_name(name: str) -> ParsedName:
    """Return the parts of a name on the map."""
    return name_readings(address_words(name))[0]


@lru_cache(maxsize=4096)
def name_readings(words: tuple[str, ...]) -> tuple[ParsedName, ...]:
    """Return what the words may mean. Without a kind of street, S may be South or São."""
    end = len(words) - (len(words) > 2 and _is_english_compass(words[-1]))
    if end > 1 and (kind := vocabulary.KINDS_AFTER.get(words[end - 1])):
        return (_parsed(kind, (*words[: end - 1], *words[end:]), is_english=True),)
    if len(words) > 1 and (kind := vocabulary.KINDS_BEFORE.get(words[0])):
        return (_parsed(kind, words[1:], is_english=False),)
    return tuple(dict.fromkeys(_parsed("", words, is_english=each) for each in (False, True)))


def difference(typed: ParsedName, mapped: ParsedName) -> int | None:
    """Return what the differences between two names cost, or None if they are two names."""
    if typed.numbers != mapped.numbers or _conflict(typed.kind, mapped.kind):
        return None
    if typed.whole == mapped.whole:
        return 0
    if _last_letter(typed) != _last_letter(mapped):  # Avenue A is not Avenue B
        return None
    if (cost := _cost_by_parts(typed, mapped)) is not None:
        return cost
    # A slip in "Street" or "Colonel" makes that word a part of the name.
    has_lost_a_part = (mapped.kind and not typed.kind) or typed.titles < mapped.titles
    is_slip = has_lost_a_part and typed.compass == mapped.compass
    is_slip = is_slip and edits(typed.whole, mapped.whole) == 1
    return SLIP if is_slip and mapped.core in sound(typed.whole) else None


def _cost_by_parts(typed: ParsedName, mapped: ParsedName) -> int | None:
    cost = NO_KIND * (typed.kind != mapped.kind)
    if cost and typed.kind and typed.kind not in vocabulary.UNWRITTEN_KINDS:
        return None
    if typed.compass != mapped.compass:
        if typed.compass or not (typed.words or typed.numbers):
            return None
        cost += OMISSION
    if typed.titles != mapped.titles:
        if typed.titles or len(mapped.words) < 2:
            return None
        cost += OMISSION
    if typed.core == mapped.core:
        return cost + SPELLING * (typed.words != mapped.words)
    slips = count_slips(typed.words, mapped.words) if cost < OMISSION else None
    return None if slips is None else cost + SLIP * slips


def _parsed(kind: str, words: Sequence[str], *, is_english: bool) -> ParsedName:
    parts = list(_parts([each for word in words for each in _apart(word)], is_english))
    of = {role: [text for each, text in parts if each == role] for role in "ctnw"}
    texts = [*sorted(of["c"]), *(text for role, text in parts if role != "c")]
    return ParsedName(
        kind=kind,
        compass=frozenset(of["c"]),
        titles=frozenset(of["t"]),
        numbers=tuple(map(int, of["n"])),
        words=tuple(of["w"]),
        whole="".join([*texts, kind] if is_english else [kind, *texts]),
    )


def _apart(word: str) -> tuple[str, ...]:
    """Part a number from its letter, as in Calle 10A."""
    return (word[:-1], word[-1]) if word[:-1].isdecimal() and word[-1].isalpha() else (word,)


def _parts(words: Sequence[str], is_english: bool) -> Iterator[tuple[str, str]]:
    """Yield each word with its role: c for compass, t for title, n for number, or w."""
    tens = 0
    for at, word in enumerate(words):
        before, after = "".join(words[at - 1 : at]), "".join(words[at + 1 : at + 2])
        if is_english and _is_english_compass(word) and not (before and after):
            yield "c", vocabulary.ENGLISH_COMPASS[word]
        elif number := _number(word, after):
            if number in (20, 30) and any(
                0 < _number(each, "") < 10 for each in words[at + 1 : at + 2 + (after in "ey")]
            ):
                tens = number
            else:
                yield "n", str(tens + number)
                tens = 0
        elif word in vocabulary.PARTICLES and after:
            continue
        elif word in vocabulary.COMPASS and before not in vocabulary.PARTICLES:  # Cruzeiro do Sul
            yield "c", vocabulary.COMPASS[word]
        elif word in vocabulary.TITLES and _may_be_title(word, before, after):
            yield "t", vocabulary.TITLES[word]
        elif word == "n" and after in ("s", "sra", "senhora"):
            yield "w", "nossa"
        elif word == "s" and before == "n":
            yield "w", "senhora"
        elif len(word) == 1 and (is_english or not after):
            yield "w", word
        else:
            yield "w", vocabulary.ABBREVIATIONS.get(word, word)


def _may_be_title(word: str, before: str, after: str) -> bool:
    """A title stands before a name, but for Junior. Within a name, d is the d' of "of"."""
    if vocabulary.TITLES[word] == "junior":
        return bool(before)
    return bool(after) and not (before and word == "d")


def _number(word: str, after: str) -> int:
    """Return the number that a word of a name stands for, or 0."""
    if (digits := (vocabulary.ORDINAL.fullmatch(word) or [word, word])[1]).isdecimal():
        return int(digits)
    if word == "dos" and after and after != "de":  # Portuguese for "of the"
        return 0
    is_initial = len(word) == 1 and after and after not in vocabulary.PARTICLES
    return 0 if is_initial else vocabulary.NUMBERS.get(word, 0)


def _is_english_compass(word: str) -> bool:
    return word in vocabulary.ENGLISH_COMPASS


def _last_letter(name: ParsedName) -> str:
    last = "".join(name.words[-1:])
    return last if len(last) == 1 or not last.isalpha() else ""


def _conflict(one: object, other: object) -> bool:
    return bool(one and other and one != other)
