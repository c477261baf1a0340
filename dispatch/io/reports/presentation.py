"""The settings that reports need beside the plan. This module is light to import."""

from dataclasses import dataclass
from pathlib import Path

NO_TILES = "none"


@dataclass(frozen=True, kw_only=True)
class Presentation:
    """How maps and calendars are shown."""

    # This server needs no key and no Referer, so it serves a page that is opened as a file.
    tiles: str = "https://tiles.openfreemap.org/planet"
    tiles_credit: str | None = None
    timezone: str | None = None  # of the calendars; None for this computer's
    maps_folder: Path | None = None  # where the streets of a plan's extract may be found
