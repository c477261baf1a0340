"""Parses how something repeats, from words in English, Portuguese or Spanish."""

import datetime
import re
from dataclasses import replace

from dispatch.io.cells.repeats.rrules import LONGEST_INTERVAL, is_rrule, parse_rrule
from dispatch.io.cells.text import Cell, CellError, can_parse, folded, phrase, words
from dispatch.io.cells.weekdays import parse_weekdays
from dispatch.io.cells.yes_no import is_null, says_no
from dispatch.model import Repeat

_LONGEST_TEXT = 200
_ONCE = {"once", "one off", "unica", "unico", "uma vez", "una vez", "nao repete", "avulso"}


def _numbered(names: dict[int, str]) -> dict[str, int]:
    return {word: number for number, text in names.items() for word in text.split()}


_COUNTS = _numbered({
    1: "one uma um una un", 2: "two other second 2nd duas dois dos", 3: "three third 3rd tres",
    4: "four fourth 4th quatro cuatro", 5: "five cinco", 6: "six seis", 8: "eight oito ocho",
    12: "twelve doze doce", 14: "fourteen catorze quatorze catorce", 15: "quinze quince",
})  # fmt: skip
_ORDINALS = _numbered({
    1: "first 1st primeira primeiro primer primero primera 1a 1o 1er",
    2: "second 2nd segunda segundo 2a 2o 2do",
    3: "third 3rd terceira terceiro tercer tercero tercera 3a 3o 3er",
    4: "fourth 4th quarta quarto cuarto cuarta 4a 4o 4to",
    5: "fifth 5th quinta quinto 5a 5o 5to",
    -1: "last ultima ultimo",
})  # fmt: skip

_EVERY = r"(?:every|each|a cada|cada|tod[ao]s?(?: [ao]s| l[ao]s)?)"
_ONE_TIME = r"(?:once|(?:uma|una|1) ?(?:vez|x)) (?:an?|per|por|ao|al|a la|n[ao])"
_ONCE_IN = rf"(?:(?:{_ONE_TIME}|{_EVERY}) )"
_COUNT = rf"(?P<count>\d{{1,3}}|{'|'.join(_COUNTS)})"
_UNIT = r"(?P<unit>weeks?|semanas?|months?|mes(?:es)?|days|dias)"
# Each way to say how often, with its unit and its interval where the words do not hold them.
_FREQUENCIES = [
    (re.compile(rf"\b(?:{pattern})\b", re.ASCII), unit, interval)
    for pattern, unit, interval in (
        (rf"(?:(?:of|de|once) )?{_EVERY} {_COUNT} {_UNIT}", "", 0),
        (rf"de {_COUNT} e[mn] (?P=count) {_UNIT}", "", 0),
        (rf"{_COUNT}[ -]weekly", "week", 0),
        (rf"{_ONCE_IN}?(?:fortnight(?:ly)?|quin[zc]ena(?:l(?:mente)?)?)", "week", 2),
        (r"every other|alternat(?:e|ing)(?: weeks?)?|(?:semanas )?altern(?:ad)?[ao]s", "week", 2),
        (r"(?:semana|(?P<day>[a-z]+)) sim?,? (?:semana|(?P=day)) (?:nao|no)", "week", 2),
        (r"bimestral(?:mente)?", "month", 2),
        (r"quarterly|trimestral(?:mente)?", "month", 3),
        (rf"monthly|mensu?al(?:mente)?|{_ONCE_IN}?(?:month|mes(?:es)?)", "month", 1),
        (rf"weekly|semanal(?:mente)?|{_ONCE_IN}(?:week|semanas?)", "week", 1),
    )
]  # fmt: skip
_TWICE_OR_EVERY_OTHER = re.compile(
    r"\b(?:bi|semi)[ -]?(?:weekly|monthly|s?semanal|mensu?al)|\btwice\b|\b(?:vezes|veces)\b"
)
_EVERY_NTH = re.compile(
    rf"{_EVERY} (?:second|third|fourth|fifth|segundo|tercer|cuarto|[2-5]\w\w) \S+"
)
_DAY_NUMBER = re.compile(r"(0?[1-9]|[12]\d|3[01])(st|nd|rd|th|o)?", re.ASCII)
_LIST_SEPARATOR = re.compile(r"[,;/&+]| (?:and|e|y) ")
_DAY_WORDS = {"day", "days", "dia", "dias"}
_FILLERS = {
    *("on", "the", "of", "in", "and", "every", "each", "feira", "feiras", "e", "y", "de", "do"),
    *("del", "o", "a", "os", "as", "el", "los", "no", "na", "nos", "nas", "cada", "todo", "toda"),
    *("todos", "todas", "month", "mes"),
}


def says_repeat(cell: Cell) -> bool:
    """Return whether a repeat cell says anything but once, no or nothing."""
    return not (is_null(cell) or says_no(cell) or phrase(cell) in _ONCE)


def parse_repeat(cell: Cell, start: datetime.date) -> Repeat:
    """Parse weekdays, a phrase such as "every other Tuesday", or an RRULE.

    What the cell leaves unsaid, such as the day of "monthly", is that of the first date, `start`.
    """
    if is_rrule(cell):
        return parse_rrule(cell, start)
    if can_parse(parse_weekdays, cell):
        return Repeat(weekdays=parse_weekdays(cell))
    if len(text := folded(cell)) > _LONGEST_TEXT:
        raise _not_a_repeat(cell)
    if _TWICE_OR_EVERY_OTHER.search(text):
        raise CellError(
            "{cell} does not say which days; write them, like Mon, Thu, or every 2 weeks, "
            "or monthly on the 1st and 15th.",
            cell,
        )
    unit, interval, rest = _frequency(text, cell)
    if not unit and _EVERY_NTH.fullmatch(text):
        raise CellError(
            "{cell} may count weeks, or weekdays of the month; "
            "write it like every 2 weeks on Tue, or like 2nd Tue of the month.",
            cell,
        )
    repeat = _weekly(rest, start) if unit == "week" else _monthly(rest, start, is_sure=bool(unit))
    if repeat is None or not 1 <= interval <= LONGEST_INTERVAL:
        raise _not_a_repeat(cell)
    return replace(repeat, interval=interval)


def _frequency(text: str, cell: Cell) -> tuple[str, int, str]:
    """Return "week", "month" or "", how many of them lie between dates, and the other words."""
    for pattern, unit, interval in _FREQUENCIES:
        if not (found := pattern.search(text)):
            continue
        named = found.groupdict()
        rest = f"{text[: found.start()]} {named.get('day') or ''} {text[found.end() :]}"
        if count := named.get("count"):
            interval = _COUNTS.get(count) or int(count)
        if unit:
            return unit, interval, rest
        if named["unit"] in ("days", "dias"):
            days = 14 if (interval, named["unit"]) == (15, "dias") else interval  # an idiom
            if days % 7:
                raise _not_a_repeat(cell)
            return "week", days // 7, rest
        return "month" if named["unit"].startswith("m") else "week", interval, rest
    return "", 1, text


def _weekly(text: str, start: datetime.date) -> Repeat | None:
    if not words(text):
        return Repeat(weekdays=(start.weekday(),))
    names = re.sub(r"^\W*(?:as|aos|el)\b", "", text)  # or "as" would begin a range
    return Repeat(weekdays=parse_weekdays(names)) if can_parse(parse_weekdays, names) else None


def _monthly(text: str, start: datetime.date, *, is_sure: bool) -> Repeat | None:
    """Parse days of the month. Unless the cell `is_sure` to be monthly, a bare number is none."""
    if re.search(r"\d\w{0,2} ?[-/.] ?\d|\d\w{0,2} a ", text):  # a range, or a date
        return None
    found = [word for word in words(text) if word not in _FILLERS]
    if not found:
        return Repeat(month_days=(start.day,)) if is_sure else None
    if weekdays := _month_weekdays(text):
        return Repeat(month_weekdays=weekdays)
    days = {_month_day(word) for word in found if word not in _DAY_WORDS}
    is_bare = all(word.isdigit() or (word.isalpha() and word in _ORDINALS) for word in found)
    if not days or 0 in days or (is_bare and not is_sure):
        return None
    return Repeat(month_days=tuple(sorted(days)))


def _month_day(word: str) -> int:
    """Return the day of the month that a word names, -1 for the last, or 0 for none."""
    if number := _DAY_NUMBER.fullmatch(word):
        return int(number[1])
    return 0 if _is_weekday(word) else _ORDINALS.get(word, 0)


def _month_weekdays(text: str) -> tuple[tuple[int, int], ...]:
    """Parse a list such as "1st and 3rd Mon, last Fri". Return nothing if it is not one.

    In Portuguese, segunda, quarta and quinta are both ordinals and weekdays, so only a word's
    place tells which: the weekday comes straight after its ordinal.
    """
    pairs: set[tuple[int, int]] = set()
    waiting: list[int] = []
    for item in _LIST_SEPARATOR.split(text):
        if not (found := [word for word in words(item) if word not in _FILLERS]):
            continue
        ordinal, *weekday = found
        if ordinal not in _ORDINALS or weekday[1:] or not all(map(_is_weekday, weekday)):
            return ()
        waiting.append(_ORDINALS[ordinal])
        if weekday:
            pairs.update((nth, parse_weekdays(weekday[0])[0]) for nth in waiting)
            waiting = []
    return () if waiting else tuple(sorted(pairs))


def _is_weekday(word: str) -> bool:
    return can_parse(parse_weekdays, word) and len(parse_weekdays(word)) == 1


def _not_a_repeat(cell: Cell) -> CellError:
    return CellError(
        "{cell} is not a repeat like Mon-Fri, every other Tue, monthly on the 15th "
        "or first Mon of the month.",
        cell,
    )
