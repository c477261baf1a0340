"""Finds the phone numbers in a text, so that a page can link each and keep it on one line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_RUN = re.compile(r"[+(]{0,2}\d(?:[ \u00a0().+\u2013-]{0,4}\d)*", re.ASCII)
_GROUP = re.compile(r"[+(]*\d+(?:[().]+\d+)*", re.ASCII)  # a number may end after any of these
# These are counts of digits.
_FEWEST, _MOST, _MOST_WITH_COUNTRY = 7, 13, 15
_USUAL, _USUAL_WITH_COUNTRY = 9.5, 12
_SHORTEST_EXTENSION = 3
_USUAL_LAST_GROUP = 4
# How unusual it is for a number to end in a shorter group, which may be the next one's area code,
# or to be joined to the next by a dash alone.
_SHORT_END, _JOINED_END = 25, 40


class Piece(NamedTuple):
    """A part of a text, and what to dial if it is a phone number."""

    text: str
    number: str = ""


def phone_pieces(text: str, *, with_extensions: bool = True) -> list[Piece]:
    """Return a text cut into its phone numbers and what stands around them.

    A short number counts only if there is no full one, of which it would be the extension.
    """
    found = [span for run in _RUN.finditer(text) for span in _numbers(run)]
    lengths = {span: len(_digits(text[slice(*span)])) for span in found}
    has_full = any(length >= _FEWEST for length in lengths.values())
    fewest = _SHORTEST_EXTENSION if with_extensions and not has_full else _FEWEST
    pieces: list[Piece] = []
    done = 0
    for (start, end), length in lengths.items():
        if fewest <= length <= _MOST_WITH_COUNTRY:
            pieces += Piece(text[done:start]), Piece(text[start:end], _dialled(text[start:end]))
            done = end
    return [each for each in (*pieces, Piece(text[done:])) if each.text]


def _numbers(run: re.Match[str]) -> list[tuple[int, int]]:
    """Return the span of each number in a run of digits, spaces and dashes.

    A space may stand within a number or between two, so the cuts are those that give the most
    usual numbers.
    """
    groups = list(_GROUP.finditer(run.string, *run.span()))
    best: dict[int, tuple[float, list[tuple[int, int]]]] = {0: (0, [])}  # by the groups used
    for first, group in enumerate(groups):
        if first in best:
            doubt, spans = best[first]
            for last, more in _endings(groups, first):
                cut = doubt + more, [*spans, (group.start(), groups[last].end())]
                best[last + 1] = min(cut, best.get(last + 1, cut))
    return best[len(groups)][1] if len(groups) in best else [run.span()]


def _endings(groups: list[re.Match[str]], first: int) -> Iterator[tuple[int, float]]:
    """Yield each group at which a number may end, with how unusual that number would be."""
    has_country = groups[first][0].lstrip("(").startswith(("+", "00"))
    most, usual = (_MOST_WITH_COUNTRY, _USUAL_WITH_COUNTRY) if has_country else (_MOST, _USUAL)
    length = 0
    for index in range(first, len(groups)):
        length += (digits := len(_digits(groups[index][0])))
        if length > most or (index > first and "+" in groups[index][0]):
            return
        if length >= _FEWEST:
            is_short, is_joined = digits < _USUAL_LAST_GROUP, _is_joined(groups, index)
            yield index, (length - usual) ** 2 + _SHORT_END * is_short + _JOINED_END * is_joined


def _is_joined(groups: list[re.Match[str]], index: int) -> bool:
    """Return whether another group follows this one with no space between."""
    group, following = groups[index], groups[index + 1 : index + 2]
    return any(not re.search(r"\s", group.string[group.end() : e.start()]) for e in following)


def _digits(text: str) -> str:
    return re.sub(r"[^0-9]", "", text)


def _dialled(number: str) -> str:
    """Return a number as a tel: link takes it. In +44 (0)20, the 0 is not dialled."""
    if number.lstrip("(").startswith("+"):
        return "+" + _digits(number.replace("(0)", ""))
    return _digits(number)
