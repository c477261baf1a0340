"""Opens the extract and the source of addresses that the settings name."""

from pathlib import Path
from typing import TYPE_CHECKING

from dispatch.settings import Settings
from dispatch.travel.addresses.geocoder import AddressSource, Geocoder
from dispatch.workflows.context import Context

if TYPE_CHECKING:
    from dispatch.travel.addresses.kept import KeptResults
    from dispatch.travel.extract.extract import Extract

ADDRESSES_PAGE = "addresses.html"  # in the output folder


def open_extract(context: Context) -> "Extract":
    """Return the extract that `travel` names. Nothing is read or built until it is needed."""
    from dispatch.travel.extract.building import BuildWatch
    from dispatch.travel.extract.extract import Extract  # numpy is slow to load

    settings = context.settings
    watch = BuildWatch(on_step=context.on_build_step, stop=context.monitor.stop)
    return Extract(Path(settings.travel), settings.map_box, settings.maps_folder, watch)


def open_geocoder(context: Context) -> Geocoder | None:
    """Return the office's geocoder for one command, or None if it looks up no addresses."""
    if not context.settings.looks_up_addresses:
        return None
    return Geocoder(_server(context.settings) or open_extract(context), kept_results(context))


def kept_results(context: Context) -> "KeptResults":
    """Return the results of the office's lookups."""
    from dispatch.travel.addresses.kept import KeptResults

    return KeptResults(context.settings.cache_folder / "addresses-1.db", context.folder)


def _server(settings: Settings) -> AddressSource | None:
    if not (address := settings.nominatim or settings.photon):
        return None
    from dispatch.travel.extract.installing import require_maps_extra

    require_maps_extra("A server of addresses")
    # Imported late: nothing that can reach a network is loaded unless a server is named.
    from dispatch.travel.addresses.servers import AddressServer

    return AddressServer(
        "nominatim" if settings.nominatim else "photon", address, settings.travel_timeout
    )
