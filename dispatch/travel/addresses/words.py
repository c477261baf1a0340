"""Splits an address into words, and holds the vocabulary of `words.toml`."""

import re
import tomllib
import unicodedata
from pathlib import Path

VOCABULARY_TEXT = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th)")

_VOCABULARY = tomllib.loads(VOCABULARY_TEXT)
_UNWRITTEN = re.compile("[\u0300-\u036f'\u2018\u2019`]|(?<=\\d)\\.(?=\\d{3}\\b)")
# 7 1/2 and 10 bis are houses of their own, as 12b is.
_HALF, _BIS = re.compile(r"(?<=\d)(?: 1/2\b| ?\u00bd)"), re.compile(r"(?i)(?<=\d) ?bis\b")
_ORDINAL_SIGN = re.compile(r"(?<=\d)\.?[ºª°]")
_WORD = re.compile(r"\d+(?:[-/]\d+)*(?:(?:st|nd|rd|th|[a-z])\b)?|\b[a-mo-z]\d+\b|[^\W\d_]+")


def plain(text: str) -> str:
    """Return a text without case, accents or apostrophes, and with 2º as an ordinal."""
    text = (
        _ORDINAL_SIGN.sub("th ", _BIS.sub("b", _HALF.sub("h", text)))
        .replace("\u00b4", "'")
        .replace("\u2013", "-")
    )
    return _UNWRITTEN.sub("", unicodedata.normalize("NFKD", text)).casefold()


def address_words(text: str) -> tuple[str, ...]:
    """Return the words of a text. A number keeps its letter or its range, as 12b and 12-14."""
    return tuple(_WORD.findall(plain(text).replace("#", " no ")))


def _word_set(name: str) -> frozenset[str]:
    return frozenset(_VOCABULARY[name].split())


def _meanings(name: str) -> dict[str, str]:
    return {word: key for key, text in _VOCABULARY[name].items() for word in (key, *text.split())}


PARTICLES, NUMBER_SIGNS, UNITS = map(_word_set, ("particles", "number_signs", "units"))
REMARKS, COUNTRIES, GENERIC = map(_word_set, ("remarks", "countries", "generic"))
DIRECTIONS, UNWRITTEN_KINDS = map(_word_set, ("directions", "unwritten_kinds"))
KINDS_BEFORE, KINDS_AFTER = map(_meanings, ("kinds_before", "kinds_after"))
COMPASS, ENGLISH_COMPASS = map(_meanings, ("compass", "english_compass"))
TITLES, ABBREVIATIONS = map(_meanings, ("titles", "abbreviations"))
NUMBERS: dict[str, int] = _VOCABULARY["numbers"]["others"] | {
    word: number
    for line in _VOCABULARY["numbers"]["from_one"]
    for number, word in enumerate(line.split(), 1)
}
