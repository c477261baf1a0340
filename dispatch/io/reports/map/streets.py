"""Says where a page's streets come from: its own data, a server of tiles, or both."""

from collections.abc import Iterable

from dispatch.io.reports.presentation import NO_TILES, Presentation
from dispatch.text.message import tr
from dispatch.travel.extract.extract import index_file
from dispatch.travel.extract.streets import streets_around
from dispatch.travel.globe import Point

# With the script that draws them, the streets add at most 1.5 MB to a page.
MOST_STREET_BYTES = 1_480_000


def street_data(
    points: Iterable[Point], digest: str, presentation: Presentation
) -> dict[str, object]:
    """Return what the script's `addStreets` takes, for a page that shows these points.

    A page carries the streets of the extract with this digest, if the cache still has them. It then
    asks for no tiles, unless the office has named a server of its own.
    """
    streets = []
    if digest and presentation.maps_folder:
        file = index_file(presentation.maps_folder, digest)
        streets = streets_around(file, points, MOST_STREET_BYTES)
    has_default_tiles = presentation.tiles == Presentation.tiles
    is_off = presentation.tiles == NO_TILES or (has_default_tiles and bool(streets))
    return {
        "streets": streets,
        "tiles": None if is_off else presentation.tiles,
        "credit": presentation.tiles_credit,
        "noStreets": {
            "offline": tr("Streets are missing because this device is offline."),
            "unreachable": tr("Streets are missing because their server cannot be reached."),
            "switchedOff": tr("Streets are switched off in the settings."),
        },
    }
