"""Words a message for somebody at the desk, who has no terminal and may not read English.

Errors are English only, and many messages name a command or a flag. The TOML files here word them
anew; an entry in the catalogues would change what the commands print.

A `[[message]]` has a `code` and a template for each language, which may leave out any of the code's
values. A language that it lacks has the catalogue's wording. Its `without_hints` has the templates
that name nothing but what the reader gave. A `[[vocabulary]]` words the values that are plain
English, such as the names of columns, in the `placeholders` of those messages.
"""

import contextlib
import datetime
import functools
import string
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dispatch.text.language import current_language, local_date, local_number
from dispatch.text.message import Message, in_current_habits, tr

Wording = Mapping[str, Any]  # a text for each language, and any `without_hints`

# What `str.format` raises for a template that does not fit its values.
_MISFITS = (LookupError, ValueError, TypeError, AttributeError)


def worded(text: str, *, without_hints: bool = False) -> str:
    """Return a text as the desk says it, in the language and habits now in force.

    `without_hints` leaves out suggestions and lists of known names, which may be other people's.
    The result is plain text, and plain text stays as it is.
    """
    if not isinstance(text, Message):
        return str(in_current_habits(text))
    values = {name: _value(name, value, without_hints) for name, value in text.values.items()}
    wording, language = wordings().get(text.code, {}), current_language()
    if without_hints:
        wording = {**wording, **wording.get("without_hints", {})}
    if language in wording:
        with contextlib.suppress(*_MISFITS):
            words = {name: _word(name, value) for name, value in values.items()}
            return _LocalFormatter().vformat(wording[language], (), words)
    with contextlib.suppress(*_MISFITS):
        return str(Message(text.code, values, text.plural))
    return str(text)


def column_label(column: str) -> str:
    """Return what the desk calls a column, in the language in force."""
    return str(_word("column", column))


@functools.cache
def wordings() -> dict[str, Wording]:
    """Return the desk's wordings, by their codes."""
    return {entry["code"]: entry for entry in entries("message")}


def entries(kind: str) -> list[dict[str, Any]]:
    """Return each "message" or each "vocabulary" in the files."""
    files = sorted(Path(__file__).parent.glob("*.toml"))
    tables = (tomllib.loads(file.read_text(encoding="utf-8")) for file in files)
    return [entry for table in tables for entry in table.get(kind, [])]


@functools.cache
def _vocabulary() -> dict[tuple[str, str], Wording]:
    return {
        (name, word): wording
        for entry in entries("vocabulary")
        for name in entry["placeholders"]
        for word, wording in entry["words"].items()
    }


def _value(name: str, value: object, without_hints: bool) -> object:
    if name == "date" or isinstance(value, datetime.date):
        with contextlib.suppress(ValueError):  # a stored message has its dates as text
            return local_date(datetime.date.fromisoformat(str(value)), tr("yyyy-MM-dd"))
    return worded(value, without_hints=without_hints) if isinstance(value, str) else value


def _word(name: str, value: object) -> object:
    key = str(value).replace("-", "_")  # a flag is its column with hyphens
    return _vocabulary().get((name, key), {}).get(current_language(), value)


class _LocalFormatter(string.Formatter):
    """Writes `{limit:,}` with the separators of the language in force."""

    def format_field(self, value: Any, format_spec: str) -> str:
        """Return one value as text."""
        return local_number(value) if format_spec == "," else format(value, format_spec)
