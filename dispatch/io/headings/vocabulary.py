"""Says which columns a heading may stand for, by `headings.toml` and the setting `[columns]`."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from dispatch.columns import ALL_SCHEMAS, COLUMNS, IGNORE, Schema
from dispatch.io.cells.distances import MILES
from dispatch.io.cells.text import Cell, words

_LONGEST_HEADING = 80
_REMARK = re.compile(r"\(.{0,240}\)|\[.{0,240}\]|[ _](?:in|em|en)[ _]\d{4}$", re.DOTALL)
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")

IN_KM = ("km", "max_km", "cost_per_km")  # the columns whose headings may say miles instead

Terms = frozenset[str]


class HeadingMatch(NamedTuple):
    """How well a heading fits a column. Of two that compete, the greater tuple wins.

    Attributes:
        configured: The settings name the heading for this column.
        strong: It fits one of the column's strong phrases, rather than a weak one.
        detailed: It has several terms: "No. of passengers" says more than "Passengers".
        exact: It is the column's own name.
    """

    configured: bool = False
    strong: bool = True
    detailed: bool = False
    exact: bool = False


class _ColumnPhrases(NamedTuple):
    strong: set[Terms]
    weak: set[Terms]
    optional: Terms


class _HeadingDictionary:
    """The contents of `headings.toml`."""

    def __init__(self) -> None:
        text = Path(__file__).with_name("headings.toml").read_text(encoding="utf-8")
        source = tomllib.loads(text)
        self._fillers = set(words(source["fillers"]))
        asking = source["question_words"].items()
        self._question_words = {word: subject for subject, text in asking for word in words(text)}
        self._question_fillers = re.compile(rf"\b(?:{'|'.join(source['question_fillers'])})\b")
        compounds = source["compounds"].items()
        self._compounds = {term: re.compile(rf"\b(?:{pattern})\b") for term, pattern in compounds}
        self._term_of: dict[str, str] = {}
        self.iberian: set[str] = set()
        for term, (english, iberian) in source["terms"].items():
            self._term_of |= dict.fromkeys(words(f"{term} {english} {iberian}"), term)
            self.iberian.update(words(iberian))
        self.departure_remarks = self.terms(source["departure_remarks"])
        self.phrases = {
            schema: {column: self._phrases(entry) for column, entry in source[schema.name].items()}
            for schema in ALL_SCHEMAS
        }
        self.known: Terms = frozenset()
        for entry in (each for columns in self.phrases.values() for each in columns.values()):
            self.known = self.known.union(*entry.strong, *entry.weak, entry.optional)

    def terms(self, heading: str) -> Terms:
        """Return the heading's words as standard terms, without fillers."""
        found = words(heading.replace("#", " number "))
        kept = [word for word in found if word not in self._fillers] or found
        for joined in ("".join(found), "".join(kept)):  # "pick-up", "requested by"
            if joined in self._term_of:
                return frozenset([self._term_of[joined]])
        text = " ".join(kept)
        for term, pattern in self._compounds.items():
            text = pattern.sub(term, text)
        return frozenset(self._term_of.get(word, word) for word in text.split())

    def subject_of(self, heading: str) -> str:
        """Return what a question asks for: "the date" for "What is the date?".

        It is empty for a question that yes or no answers, and for any other heading.
        """
        if "?" not in heading or self._question_words.keys().isdisjoint(found := words(heading)):
            return ""
        rest = self._question_fillers.sub(" ", " ".join(found)).split()
        return " ".join(self._question_words.get(word, word) for word in rest)

    def _phrases(self, entry: dict[str, str]) -> _ColumnPhrases:
        strong, weak = (
            {self.terms(phrase) for phrase in entry.get(kind, "").split(",") if phrase}
            for kind in ("strong", "weak")
        )
        return _ColumnPhrases(strong, weak, self.terms(entry.get("optional", "")))


_dictionary = cache(_HeadingDictionary)
_COLUMN_OF_KEY = {column.replace("_", ""): column for column in COLUMNS}


class Vocabulary:
    """The known headings: those of the setting `[columns]`, then the built-in ones."""

    def __init__(self, columns: Mapping[str, Sequence[str]]) -> None:
        self._configured: dict[str, list[str]] = {}
        for column, headings in columns.items():
            for heading in headings:
                self._configured.setdefault(_key(heading), []).append(column)

    def matches(self, heading: Cell, schema: Schema) -> dict[str, HeadingMatch]:
        """Return the schema's columns that a heading may stand for, and how well it fits each."""
        if not isinstance(heading, str) or len(heading) > 3 * _LONGEST_HEADING:
            return {}
        configured = self._configured.get(_key(heading), []) if self._configured else []
        own = {name: HeadingMatch(configured=True) for name in configured if name in schema.names}
        return own if own or IGNORE in configured else _built_in_matches(heading, schema)

    def ignores(self, heading: str) -> bool:
        """Return whether the settings say to ignore the column under this heading."""
        return IGNORE in self._configured.get(_key(heading), [])

    def is_heading(self, cell: Cell) -> bool:
        """Return whether the cell may head a column of any kind of table."""
        return any(self.matches(cell, schema) for schema in ALL_SCHEMAS)


def is_iberian(heading: Cell) -> bool:
    """Return whether the heading has a word of Portuguese or Spanish."""
    return not _dictionary().iberian.isdisjoint(words(_CAMEL_CASE.sub(" ", str(heading))))


def is_plain_time(heading: str) -> bool:
    """Return whether the heading is just Time, Horário or the like, without out or back."""
    dictionary, bare = _dictionary(), _REMARK.sub(" ", heading)
    return dictionary.terms(dictionary.subject_of(bare) or bare) - {"trip", "planned"} == {"time"}


def says_latest(heading: str) -> bool:
    """Return whether a remark makes the heading a latest time, as in Pickup time (latest)."""
    return _dictionary().terms(" ".join(_REMARK.findall(heading))) == {"before"}


def says_miles(heading: str) -> bool:
    """Return whether the heading names miles, as in Range (miles) or Cost per mile."""
    return any(re.fullmatch(MILES, word) for word in words(_CAMEL_CASE.sub(" ", heading)))


def _names_another_time(heading: str) -> bool:
    """Return whether a remark rules out the departure: Time (appointment), but not Time (hh:mm)."""
    dictionary, remark = _dictionary(), " ".join(_REMARK.findall(heading))
    said = {term for term in dictionary.terms(remark) if term.isalpha()}
    return is_plain_time(heading) and not said <= dictionary.departure_remarks


def _key(heading: str) -> str:
    return "".join(words(heading)) or heading.strip()


@lru_cache(maxsize=10_000)
def _built_in_matches(heading: str, schema: Schema) -> dict[str, HeadingMatch]:
    exact, term_sets = _term_sets(heading)
    for terms in term_sets:
        matches = {}
        for column, entry in _dictionary().phrases[schema].items():
            strong = column == exact or _fits(terms, entry.strong, entry.optional)
            if strong or _fits(terms, entry.weak, entry.optional):
                is_exact = column == exact
                detailed = len(terms) > 1 or (is_exact and "_" in column)
                if column in IN_KM and says_miles(heading):
                    strong = False  # beside the same in km, which needs no conversion
                matches[column] = HeadingMatch(strong=strong, detailed=detailed, exact=is_exact)
        if "depart" in matches and not matches["depart"].strong and _names_another_time(heading):
            return {}
        if matches:
            return matches
    return {}


@lru_cache(maxsize=10_000)
def _term_sets(heading: str) -> tuple[str | None, list[Terms]]:
    """Return the column whose own name the heading is, if any, and the ways to read it as terms.

    It is read as it stands, split at its capitals, without a year or a remark, and as a question.
    Most cells have an unknown word, and so no reading.
    """
    if len(heading.strip()) > _LONGEST_HEADING:
        return None, []
    exact, dictionary = _COLUMN_OF_KEY.get(_key(heading)), _dictionary()
    bare = _REMARK.sub(" ", heading)
    forms = heading, _CAMEL_CASE.sub(" ", heading), bare, dictionary.subject_of(bare) or bare
    term_sets = map(dictionary.terms, dict.fromkeys(forms))
    return exact, [terms for terms in term_sets if exact or terms <= dictionary.known]


def _fits(terms: Terms, phrases: set[Terms], optional: Terms) -> bool:
    return any(phrase <= terms <= phrase | optional for phrase in phrases)
