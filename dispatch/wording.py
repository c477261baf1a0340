"""Pieces of the messages that users read."""

import difflib
from collections.abc import Iterable, Sequence

from dispatch.language import local_number, tr
from dispatch.model import DispatchError, RejectedRow

LONGEST_QUOTE = 60
MOST_LINES = 40


def quoted(value: object) -> str:
    """A user's value on one line, cut short if it would swamp the message."""
    text = " ".join(str(value).split())
    return f'"{text}"' if len(text) <= LONGEST_QUOTE else f'"{text[:LONGEST_QUOTE]}..."'


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    word = word.casefold()
    by_lower_case = {choice.casefold(): choice for choice in choices}
    # A name cut short comes first: "speed" means speed_kmh, though it is spelt more like "seed".
    longer = [choice for choice in by_lower_case if len(word) > 3 and word in choice]
    matches = longer or difflib.get_close_matches(word, by_lower_case, n=1, cutoff=0.65)
    return by_lower_case[min(matches, key=len)] if matches else None


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The end of a sentence about an unknown word: a suggestion, or else a full stop."""
    match = nearest(word, choices)
    return f"; did you mean {quoted(match)}?" if match else "."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def listed(items: Sequence[str], most: int = 5, separator: str = ", ") -> str:
    more = (
        tr(" and {count} more", count=local_number(len(items) - most)) if len(items) > most else ""
    )
    return separator.join(items[:most]) + more


def name_sheet(file: str, sheet: str) -> str:
    return tr("{file}, sheet {name}", file=file, name=sheet) if sheet else file


def describe_rejection(rejected: RejectedRow) -> str:
    sheet, heading = name_sheet(rejected.file, rejected.sheet), rejected.heading or rejected.column
    row = tr("{sheet}, row {number}", sheet=sheet, number=rejected.row)
    return tr("{row}, column {heading}: {cause}", row=row, heading=heading, cause=rejected.message)


def refuse_rejected(rejected: Sequence[RejectedRow]) -> None:
    if rejected:
        heading = f"{counted(len(rejected), 'row')} cannot be read, and strict is on:"
        raise DispatchError("\n  ".join([heading, *map(describe_rejection, rejected)]))


def figure_lines(figures: dict[str, str]) -> list[str]:
    width = max(9, *map(len, figures))
    return [f"  {name:<{width}} {value}" for name, value in figures.items()]


def section(title: str, lines: list[str]) -> list[str]:
    return ["", title, *(f"  {line}" for line in lines)] if lines else []


def first_lines(lines: list[str]) -> list[str]:
    more = tr("And {count} more.", count=local_number(len(lines) - MOST_LINES))
    return [*lines[:MOST_LINES], more] if lines[MOST_LINES:] else lines


def printable(line: str) -> str:
    """Control characters spelt out, so that a cell cannot steer a terminal or forge a log line."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
