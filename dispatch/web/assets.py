"""The styles and scripts that pages load. Each is some files of templates/, one after another."""

import functools
import hashlib
from pathlib import PurePath

from fastapi import Response

from dispatch.errors import NotFoundError
from dispatch.io.reports.templates import inline
from dispatch.resources import resource_folder
from dispatch.text.message import tr

OPEN_ASSETS = ("sign-in.css", "sign-in.js")

_BASE = ("desk/styles/base.css", "desk/styles/forms.css")
# Any other name is that of one file in desk/styles/ or desk/scripts/.
_BUNDLES = {
    "sign-in.css": _BASE,
    "desk.css": (*_BASE, "desk/styles/layout.css"),
    "map.css": ("leaflet/leaflet.css", "desk/styles/map.css"),
    "sheets.css": ("base.css", "run_sheet/sheet.css", "desk/styles/sheets.css"),
    "desk.js": (
        "map/elements.js",
        *(f"desk/scripts/{n}.js" for n in ("forms", "live", "complete", "words")),
    ),
    "map.js": (
        *("leaflet/LICENSE", "leaflet/leaflet.js", "protomaps-leaflet/LICENSE"),
        *("protomaps-leaflet/BUNDLED-LICENSES", "protomaps-leaflet/protomaps-leaflet.js"),
        *("map/own_streets.js", "map/streets.js", "desk/scripts/map.js"),
    ),
}
_KINDS = {".css": ("styles", "text/css"), ".js": ("scripts", "text/javascript")}


def asset_address(name: str) -> str:
    """Return an address that changes with the content, so that browsers can keep it."""
    return f"/{'sign-in' if name in OPEN_ASSETS else 'assets'}/{name}?v={_version(name)}"


def asset_response(name: str) -> Response:
    """Return a style sheet or a script."""
    if name not in _files():
        raise NotFoundError(tr("There is no such page."))
    headers = {"Cache-Control": "private, max-age=31536000, immutable"}
    return Response(_content(name), headers=headers, media_type=_KINDS[PurePath(name).suffix][1])


@functools.cache
def _files() -> dict[str, tuple[str, ...]]:
    templates = resource_folder("templates")
    found = (file for kind, _ in _KINDS.values() for file in (templates / "desk" / kind).iterdir())
    return {file.name: (file.relative_to(templates).as_posix(),) for file in found} | _BUNDLES


@functools.cache
def _content(name: str) -> bytes:
    texts = (
        f"/*\n{inline(file)}*/" if "LICENSE" in file else inline(file) for file in _files()[name]
    )
    return "\n".join(texts).encode()


@functools.cache
def _version(name: str) -> str:
    return hashlib.sha256(_content(name)).hexdigest()[:12]
