"""The Jinja templates, with the scripts and styles that pages inline."""

import jinja2
from markupsafe import Markup

from dispatch.clock import report_clock
from dispatch.shipped import shipped

_FOLDER = shipped("templates")


def render(name: str, **values: object) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["clock"] = report_clock
    return environment.get_template(name).render(values, inline=_inline)


def _inline(name: str) -> Markup:
    """Unlike Jinja's `include`, this does not read the file as a template."""
    return Markup((_FOLDER / name).read_text(encoding="utf-8"))
