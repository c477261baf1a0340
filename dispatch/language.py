"""The language of reports, with its forms of dates and numbers. English needs no catalogue."""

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

_spoken = ContextVar("language", default=ENGLISH)


@contextlib.contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)


def spoken() -> str:
    return _spoken.get()


def tr(message: str, /, **values: object) -> str:
    """The message must be a literal, for the catalogues' test to find it."""
    return _catalogue(spoken()).gettext(message).format(**values)


def trn(one: str, many: str, count: int, /, **values: object) -> str:
    message = _catalogue(spoken()).ngettext(one, many, count)
    return message.format(count=local_number(count), **values)


def local_number(value: float, decimals: int = 0) -> str:
    if spoken() == ENGLISH:
        return f"{value:,.{decimals}f}"
    from babel.numbers import format_decimal

    pattern = f"#,##0.{'0' * decimals}".rstrip(".")
    return format_decimal(value, pattern, locale=LANGUAGES[spoken()])


def local_date(date: datetime.date, pattern: str = "full") -> str:
    """`pattern` is one of CLDR's."""
    from babel.dates import format_date

    return format_date(date, pattern, locale=LANGUAGES[spoken()])


@functools.cache
def _catalogue(language: str) -> gettext.NullTranslations:
    """Compiled on the spot, so that no binary copy can go stale."""
    if language == ENGLISH:
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with (CATALOGUES / f"{LANGUAGES[language]}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
