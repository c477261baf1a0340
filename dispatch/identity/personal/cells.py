"""Takes apart the cells that list names, phone numbers and e-mail addresses."""

import functools
import re
from collections.abc import Container, Iterable, Iterator

from dispatch.io.cells.phones import phone_pieces
from dispatch.people import BETWEEN_NAMES, Name, names_in

EMAIL = re.compile(r"(?<![\w.+'-])[\w.+'-]+@[\w-]+(?:\.[\w-]+)*")

_SEPARATOR = re.compile(f"({BETWEEN_NAMES.pattern})", re.IGNORECASE)
_REMARK = re.compile(r"\([^()]*\)")
_DIGIT_RUN = re.compile(r"\+?\(?\d+(?:(?:[ .\-\N{EN DASH}]|\) ?-?| ?\()\d+)*")
_DIGITS = re.compile(r"\d+")
_LOCAL_DIGITS = 7  # a shorter number is an extension, which has no area code
_PREFIX_DIGITS = 5  # of a country's code and an area's
_MOST_DIGITS = 13  # of one number


def name_key(text: str) -> Name:
    """Return the words of one person's name, without any remark in brackets."""
    return frozenset().union(*names_in(_REMARK.sub(" ", text)))


@functools.lru_cache(maxsize=65_536)
def spelt_names(cell: str) -> dict[Name, str]:
    """Return each name in a cell as it is spelt there, in order."""
    parts = (_REMARK.sub(" ", part).strip() for part in _SEPARATOR.split(cell)[::2])
    return {key: part for part in parts if (key := name_key(part))}


def without_names(cell: str, names: Container[Name]) -> str:
    """Return a cell without these names, and with the others as they were."""
    pieces = ["", *_SEPARATOR.split(cell)]
    pairs = list(zip(pieces[::2], pieces[1::2], strict=True))
    kept = [pair for pair in pairs if name_key(pair[1]) not in names]
    if len(kept) == len(pairs):
        return cell
    return (
        "".join(piece for pair in kept for piece in pair).removeprefix(kept[0][0]).strip()
        if kept
        else ""
    )


def emails_in(text: str) -> set[str]:
    """Return the e-mail addresses in a text, without case."""
    return set(EMAIL.findall(text.casefold())) if "@" in text else set()


@functools.lru_cache(maxsize=65_536)
def phones_in(cell: str) -> tuple[str, ...]:
    """Return the digits of each phone number in a cell."""
    return tuple(each.number.lstrip("+") for each in phone_pieces(cell) if each.number)


class PhoneSet:
    """Phone numbers, each of which is also found with or without its area and country codes."""

    def __init__(self, numbers: Iterable[str] = ()) -> None:
        self._by_ending: dict[str, set[str]] = {}
        for number in numbers:
            self._by_ending.setdefault(number[-_LOCAL_DIGITS:], set()).add(number.lstrip("0"))

    def __contains__(self, number: str) -> bool:
        own = number.lstrip("0")
        return any(
            abs(len(own) - len(other)) <= _PREFIX_DIGITS
            and (own.endswith(other) or other.endswith(own))
            for other in self._by_ending.get(number[-_LOCAL_DIGITS:], ())
        )

    def spans(self, text: str, fewest_digits: int = 1) -> Iterator[tuple[int, int]]:
        """Yield where each of the numbers stands in a text, however it is punctuated."""
        for run in _DIGIT_RUN.finditer(text) if self._by_ending else ():
            groups: list[re.Match[str]] = []
            for group in _DIGITS.finditer(text, *run.span()):
                groups = [*groups[-2 * _MOST_DIGITS :], group]
                first = self._start_among([each[0] for each in groups], fewest_digits)
                if first is not None:
                    start = groups[first].start()
                    has_sign = not _DIGITS.search(text, run.start(), start)  # "+" or "("
                    yield run.start() if has_sign else start - (text[start - 1] == "("), group.end()
                    groups = []

    def _start_among(self, groups: list[str], fewest_digits: int) -> int | None:
        """Return the group of digits that begins a number which ends with the last, if any.

        What stands before it must be long enough to be another number, and not an area code.
        """
        starts = [
            at
            for at in range(len(groups))
            if not 0 < len("".join(groups[:at])) < _LOCAL_DIGITS
            if len(number := "".join(groups[at:])) >= fewest_digits and number in self
        ]
        known = self._by_ending.get("".join(groups)[-_LOCAL_DIGITS:], ())
        exact = (at for at in starts if "".join(groups[at:]).lstrip("0") in known)
        return next(exact, starts[0]) if starts else None
