"""Pieces that many messages share: quotations, lists, suggestions and sections."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from dispatch.model import Day, RejectedRow
from dispatch.text.language import local_number
from dispatch.text.message import (
    Message,
    in_current_habits,
    in_standard_habits,
    join_texts,
    tr,
    trn,
)

LONGEST_QUOTE = 60
MOST_LINES = 40
MOST_ALERTS = 5  # at the top of a report, where more would push the plan off the screen
COMPARED_LETTERS = 80  # of a mistyped word, as difflib takes quadratic time


def quoted(value: object) -> str:
    """Return a user's value in quotation marks, on one line, cut short if it is very long."""
    text = " ".join(str(value).split())
    return f'"{text}"' if len(text) <= LONGEST_QUOTE else f'"{text[:LONGEST_QUOTE]}..."'


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice that `word` is most likely a misspelling of, if any is close."""
    word = word[:COMPARED_LETTERS].casefold()
    by_lower_case = {choice.casefold(): choice for choice in choices}
    # A name cut short comes first: "speed" means speed_kmh, though it is spelt more like "seed".
    longer = [choice for choice in by_lower_case if len(word) > 3 and word in choice]
    matches = longer or difflib.get_close_matches(word, by_lower_case, n=1, cutoff=0.65)
    return by_lower_case[min(matches, key=len)] if matches else None


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return the end of an English sentence about an unknown word: a suggestion, or a full stop."""
    match = nearest(word, choices)
    # Not the catalogues' code, which would put a translated ending on an English sentence.
    return Message("; did you mean {match}?", {"match": quoted(match)}) if match else "."


def counted(number: int, noun: str) -> str:
    """Return a number with an English noun, such as "1 row" or "2 rows"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def count_rows(counts: Mapping[str, int]) -> str:
    """Return how many rows some tables have, such as "2 requests, 1 vehicle"."""
    return ", ".join(counted(count, table.removesuffix("s")) for table, count in counts.items())


def listed(items: Sequence[str], most: int = 5, separator: str = ", ") -> Message:
    """Return the first few items, followed by how many more there are."""
    more = tr(" and {count} more", count=local_number(len(items) - most)) if items[most:] else ""
    return join_texts([join_texts(items[:most], separator), more])


def name_sheet(file: str, sheet: str) -> str:
    """Return a file's name, followed by the sheet's if it is a workbook."""
    return tr("{file}, sheet {name}", file=file, name=sheet) if sheet else file


def describe_rejection(rejected: RejectedRow) -> Message:
    """Return where a rejected row stands, and why it was rejected."""
    sheet, heading = name_sheet(rejected.file, rejected.sheet), rejected.heading or rejected.column
    row = tr("{sheet}, row {number}", sheet=sheet, number=rejected.row)
    return tr("{row}, column {heading}: {cause}", row=row, heading=heading, cause=rejected.message)


def with_standard_messages(day: Day) -> Day:
    """Return the day with its notes, alerts and rejected rows in km and HH:MM, as stored."""
    rejected = (replace(row, message=in_standard_habits(row.message)) for row in day.rejected)
    notes, alerts = (tuple(map(in_standard_habits, each)) for each in (day.notes, day.alerts))
    return replace(day, notes=notes, alerts=alerts, rejected=tuple(rejected))


def figure_lines(figures: dict[str, str]) -> list[str]:
    """Return a line for each name and value, with the values aligned."""
    width = max(9, *map(len, figures))
    return [f"  {name:<{width}} {value}" for name, value in figures.items()]


def section(title: str, lines: Sequence[str]) -> list[str]:
    """Return an empty line, the title and the indented lines; or nothing, if there are none.

    Messages take the habits in force, so that one report can be both shown and logged.
    """
    return ["", title, *(f"  {in_current_habits(line)}" for line in lines)] if lines else []


def first_lines(lines: Sequence[str]) -> list[str]:
    """Return as many lines as fit on a screen, followed by how many more there are."""
    more = tr("And {count} more.", count=local_number(len(lines) - MOST_LINES))
    return [*lines[:MOST_LINES], more] if lines[MOST_LINES:] else list(lines)


def count_alerts(alerts: Sequence[str]) -> Message:
    """Return how many alerts there are, such as "2 alerts"."""
    return trn("{count} alert", "{count} alerts", len(alerts))


def alert_lines(
    alerts: Sequence[str], most: int = MOST_ALERTS, *, has_files: bool = False
) -> list[str]:
    """Return the first few alerts and an empty line, to begin a report; or nothing."""
    lines: list[str] = [tr("Alert: {text}", text=in_current_habits(each)) for each in alerts[:most]]
    if alerts[most:]:
        count = local_number(len(alerts) - most)
        in_files = tr("And {count} more, in the workbook and the map.", count=count)
        lines.append(in_files if has_files else tr("And {count} more.", count=count))
    return [*lines, ""] if lines else []


def printable(line: str) -> str:
    """Spell out control characters, so that a cell cannot steer a terminal or forge a log line."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
