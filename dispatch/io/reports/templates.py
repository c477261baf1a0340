"""The Jinja templates, with the scripts and styles that pages inline."""

import functools
import re

import jinja2
from markupsafe import Markup

from dispatch.clock import report_clock
from dispatch.io.cells.phones import phone_pieces
from dispatch.resources import resource_folder
from dispatch.text.habits import current_habits, distance_symbol, km_per_unit, local_distance
from dispatch.text.language import current_language, local_date, local_number
from dispatch.text.message import tr, trn

_FOLDER = resource_folder("templates")
_SOURCE_MAP = re.compile(r"^//# sourceMappingURL=.*", re.MULTILINE)  # pages hold no source maps


def render(name: str, /, **values: object) -> bytes:
    """Return a template rendered in the language and the habits in force, as UTF-8."""
    template = _environment().get_template(name)
    page = template.render(values, language=current_language(), habits=current_habits())
    return page.encode(errors="replace")


@functools.cache
def _environment() -> jinja2.Environment:
    """Return the environment that all threads share. Nothing in it may depend on the language."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        clock=report_clock,
        number=local_number,
        date=local_date,
        distance=local_distance,
        in_local_unit=lambda km: km / km_per_unit(),
        phone_links=_phone_links,
        whole_phones=_whole_phones,
        css_string=_css_string,
    )
    environment.globals.update(inline=inline, tr=tr, trn=trn, distance_symbol=distance_symbol)
    return environment


def _phone_links(cell: str) -> Markup:
    """Return a phone cell with a link for each of its numbers."""
    link = Markup('<a class="phone" href="tel:{}">{}</a>')
    pieces = phone_pieces(cell)
    return Markup().join(link.format(number, text) if number else text for text, number in pieces)


def _whole_phones(sentence: str) -> Markup:
    """Return a sentence in which no line breaks within what may be a phone number."""
    whole = Markup('<span class="phone">{}</span>')
    pieces = phone_pieces(sentence, with_extensions=False)
    return Markup().join(whole.format(text) if number else text for text, number in pieces)


def _css_string(text: str) -> Markup:
    """Return a text in quotes, with nothing in it that could end the string or the style sheet."""
    return Markup('"{}"'.format(re.sub(r"[^\w ,:]", lambda char: f"\\{ord(char[0]):06x} ", text)))


@functools.cache
def inline(name: str) -> Markup:
    """Return a file's text as it is. Jinja's `include` would read it as a template."""
    return Markup(_SOURCE_MAP.sub("", (_FOLDER / name).read_text(encoding="utf-8")))
