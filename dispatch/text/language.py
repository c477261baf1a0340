"""The language in force, with its catalogue and its forms of dates and numbers."""

import contextlib
import datetime
import functools
import gettext
import io
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

ENGLISH = "en"
LANGUAGES = {ENGLISH: "en_GB", "pt-BR": "pt_BR"}  # with the locale whose forms it takes
CATALOGUES = Path(__file__).with_name("catalogues")

_language = ContextVar("language", default=ENGLISH)


@contextlib.contextmanager
def use_language(language: str) -> Iterator[None]:
    """Put a language in force within the block, for this thread alone."""
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def current_language() -> str:
    """Return the language in force, as a key of `LANGUAGES`."""
    return _language.get()


def local_number(value: float, decimals: int = 0) -> str:
    """Return the number with the separators of the language in force."""
    if current_language() == ENGLISH:
        return f"{value:,.{decimals}f}"
    from babel.numbers import format_decimal

    pattern = f"#,##0.{'0' * decimals}".rstrip(".")
    return format_decimal(value, pattern, locale=LANGUAGES[current_language()])


def local_date(date: datetime.date, pattern: str = "full") -> str:
    """Return the date in the language in force, by a CLDR pattern."""
    from babel.dates import format_date

    return format_date(date, pattern, locale=LANGUAGES[current_language()])


@functools.cache
def catalogue(language: str) -> gettext.NullTranslations:
    """Return a language's translations, compiled here so that no binary copy can go stale."""
    if language == ENGLISH:
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    # Each file has the messages of one subject, and the same header.
    files = sorted((CATALOGUES / LANGUAGES[language]).glob("*.po"))
    whole, *others = (read_po(io.BytesIO(file.read_bytes())) for file in files)
    for message in (message for other in others for message in other if message.id):
        whole[message.id] = message
    compiled = io.BytesIO()
    write_mo(compiled, whole)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
