"""Tells a slip of the pen from another name. Many streets differ by a letter: Itapema, Itapeva."""

import re
from collections.abc import Sequence
from itertools import pairwise

_LETTERS_FOR_A_SWAP, _LETTERS_FOR_A_SLIP, _LETTERS_FOR_ANY_SLIP, _LETTERS_FOR_TWO = 4, 5, 9, 15
_SAME_SOUND = {"ph": "f", "th": "t", "z": "s", "y": "i"}
_SOUND = re.compile("|".join(_SAME_SOUND))
_DOUBLED = re.compile(r"(\D)\1")
_VOWELS = set("aeiou")
# Keys that are side by side, and then letters that sound alike.
_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm", "kcs", "gj", "vw")
_CONFUSED = {frozenset(pair) for row in _ROWS for pair in pairwise(row)}


def count_slips(typed: Sequence[str], mapped: Sequence[str]) -> int | None:
    """Return how many letters are wrong, missing or swapped, or None if it is another name."""
    one, other = "".join(typed), "".join(mapped)
    slips = _edits_by_sound(one, other)
    if slips > 1 + (len(other) >= _LETTERS_FOR_TWO):
        return None
    if len(typed) != len(mapped):  # a space is missing, or one too many
        has_initials = min(map(len, (*typed, *mapped))) == 1 and len(other) < _LETTERS_FOR_ANY_SLIP
        return slips if not has_initials and _is_slip(one, other, len(other)) else None
    pairs = zip(typed, mapped, strict=True)
    return slips if all(_is_slip(*pair, len(other)) for pair in pairs) else None


def sound(text: str) -> str:
    """Return one spelling for Sousa and Souza, or for Teles and Telles."""
    return _DOUBLED.sub(r"\1", _SOUND.sub(lambda found: _SAME_SOUND[found[0]], text))


def edits(one: str, other: str) -> int:
    """Return how many letters must be added, dropped, replaced or swapped."""
    from rapidfuzz.distance import OSA  # names are parsed without the extra that brings it

    return OSA.distance(one, other)


def _is_slip(typed: str, mapped: str, letters_in_name: int) -> bool:
    if sound(typed) == sound(mapped):
        return True
    if _edits_by_sound(typed, mapped) > 1:
        return len(mapped) >= _LETTERS_FOR_TWO
    if _has_other_ending(typed, mapped):
        return False
    if sorted(typed) == sorted(mapped):
        return letters_in_name >= _LETTERS_FOR_A_SWAP
    if len(mapped) >= _LETTERS_FOR_ANY_SLIP:
        return True
    if letters_in_name < _LETTERS_FOR_A_SLIP or typed[0] != mapped[0]:
        return False
    one, other = (typed, mapped) if edits(typed, mapped) == 1 else (sound(typed), sound(mapped))
    if len(one) != len(other):
        return True
    letters = next({a, b} for a, b in zip(one, other, strict=True) if a != b)
    return letters <= _VOWELS or letters in _CONFUSED


def _has_other_ending(one: str, other: str) -> bool:
    """Mario is not Maria, nor Paraí Pará."""
    last = {one[-1], other[-1]}
    if one[:-1] == other[:-1]:
        return last == {"a", "o"}
    return last <= _VOWELS and (one == other[:-1] or other == one[:-1])


def _edits_by_sound(one: str, other: str) -> int:
    """Spelling by ear counts for nothing, in words that begin alike."""
    as_written = edits(one, other)
    return min(as_written, edits(sound(one), sound(other))) if one[:1] == other[:1] else as_written
