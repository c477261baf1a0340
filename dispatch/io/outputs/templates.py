"""The Jinja templates, with the scripts and styles that pages inline."""

from pathlib import Path

import jinja2
from markupsafe import Markup

from dispatch.clock import report_clock

_PACKAGE = Path(__file__).resolve().parents[2]


def render(name: str, **values: object) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_folder()),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["clock"] = report_clock
    return environment.get_template(name).render(values, inline=_inline)


def _inline(name: str) -> Markup:
    """Unlike Jinja's `include`, this does not read the file as a template."""
    return Markup((_folder() / name).read_text(encoding="utf-8"))


def _folder() -> Path:
    """A wheel has the templates inside the package; a checkout has them beside it."""
    installed = _PACKAGE / "templates"
    return installed if installed.is_dir() else _PACKAGE.parent / "templates"
