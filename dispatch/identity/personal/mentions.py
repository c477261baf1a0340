"""Finds people and their homes in free text, such as a log or somebody else's notes."""

import functools
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from dispatch.identity.personal.cells import EMAIL, PhoneSet
from dispatch.io.cells.text import folded
from dispatch.text.wording import quoted

GONE = "[…]"  # in place of what has been removed
QUOTATION = re.compile(r'"[^"\n]*"')

_TOKEN = re.compile(r"[\w\u0300-\u036f]+|[,;/&|()\n]|(?<!\w)-(?=\d)")
_DEGREES = re.compile(r"(?<![\d.])-?\d{1,3}\.\d{4,}")
_DECIMALS = 5
_FEWEST_DIGITS = 6  # or an extension would be found in times and figures

_fold = functools.lru_cache(maxsize=65_536)(lambda token: folded(token) or token)


@dataclass
class Terms:
    """What to look for in a text.

    Attributes:
        phrases: Names and addresses, each with what takes its place.
        quotations: Texts too common to look for, unless a message quotes them whole.
        degrees: Latitudes and longitudes.
    """

    phrases: dict[str, str] = field(default_factory=dict)
    phones: set[str] = field(default_factory=set)
    emails: set[str] = field(default_factory=set)
    quotations: set[str] = field(default_factory=set)
    degrees: set[float] = field(default_factory=set)

    def without(self, other: "Terms") -> "Terms":
        """Return those that `other` lacks."""
        phrases, phones = set(map(_key, other.phrases)), PhoneSet(other.phones)
        return Terms(
            {text: new for text, new in self.phrases.items() if _key(text) not in phrases},
            {number for number in self.phones if number not in phones},
            self.emails - other.emails,
            self.quotations - other.quotations,
            self.degrees - other.degrees,
        )


class Redactor:
    """Replaces terms in a text, without regard to case, accents and a phone's punctuation.

    A term within a longer phrase of `kept` stays, as "Ana" does in "Ana Maria".
    """

    def __init__(self, terms: Terms, kept: Iterable[str] = ()) -> None:
        self._phrases: dict[tuple[str, ...], str | None] = dict.fromkeys(map(_key, kept))
        self._spellings = set(terms.phrases)
        for text, new in terms.phrases.items():
            if any(map(str.isalpha, text)) or _DEGREES.search(text):
                self._phrases |= dict.fromkeys([_key(text), _key(text.replace(",", " "))], new)
        self._lengths: dict[str, set[int]] = {}
        for key in filter(None, self._phrases):
            self._lengths.setdefault(key[0], set()).add(len(key))
        self._phones, self._emails = PhoneSet(terms.phones), terms.emails
        self._degrees = {round(each, _DECIMALS) for each in terms.degrees}
        self._quotations = set(map(quoted, terms.quotations))
        self._nested = [each for each in self._quotations if not QUOTATION.fullmatch(each)]

    def redact(self, text: str) -> str:
        """Return the text without the terms."""
        if '"' in text:
            for each in self._nested:
                text = text.replace(each, GONE)
            text = QUOTATION.sub(lambda it: GONE if it[0] in self._quotations else it[0], text)
        text = self._without_emails(text, GONE)
        text = _replaced(text, dict(self._phrases_in(text)))
        text = _replaced(text, dict.fromkeys(self._phones.spans(text, _FEWEST_DIGITS), GONE))
        return _DEGREES.sub(self._unless_a_coordinate, text) if self._degrees else text

    def finds(self, text: str) -> bool:
        """Return whether the text has any of the terms."""
        return self.redact(text) != text

    def without_contacts(self, cell: str) -> str:
        """Return a cell of phone numbers or e-mail addresses with only the others."""
        rest = self._without_emails(cell, "")
        rest = _replaced(rest, dict.fromkeys(self._phones.spans(rest), ""))
        if rest != cell:
            rest = rest.strip(" ,;/|-") if re.search(r"[\d@]", rest) else ""
        return self.redact(rest)

    def _without_emails(self, text: str, new: str) -> str:
        if "@" not in text:
            return text
        return EMAIL.sub(lambda it: new if it[0].casefold() in self._emails else it[0], text)

    def _unless_a_coordinate(self, number: re.Match[str]) -> str:
        return GONE if round(float(number[0]), _DECIMALS) in self._degrees else number[0]

    def _phrases_in(self, text: str) -> Iterator[tuple[tuple[int, int], str]]:
        words = _key(text)
        if self._lengths.keys().isdisjoint(words):
            return
        tokens, free_from = list(_TOKEN.finditer(text)), 0
        for at, word in enumerate(words):
            lengths = sorted(self._lengths.get(word, ()), reverse=True) if at >= free_from else ()
            key = next((k for n in lengths if (k := words[at : at + n]) in self._phrases), None)
            if key:
                free_from, new = at + len(key), self._phrases[key]
                if new is not None and (len(key) > 1 or self._is_a_name(tokens[at])):
                    yield (tokens[at].start(), tokens[free_from - 1].end()), new

    def _is_a_name(self, word: re.Match[str]) -> bool:
        """Return whether one word is no common word, as "will" is, and begins no longer name."""
        following = word.string[word.end() : word.end() + 3]
        is_continued = following[:1] == " " and following[1:].isalpha() and following[1:].istitle()
        return (not word[0].islower() or word[0] in self._spellings) and not is_continued


def _key(text: str) -> tuple[str, ...]:
    return tuple(map(_fold, _TOKEN.findall(text)))


def _replaced(text: str, spans: Mapping[tuple[int, int], str]) -> str:
    pieces, done = [], 0
    for (start, end), new in spans.items():
        pieces += [text[done:start], new]
        done = end
    return "".join([*pieces, text[done:]])
