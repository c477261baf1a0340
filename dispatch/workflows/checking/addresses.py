"""Writes the map of the addresses that were looked up, under the output folder."""

import contextlib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from dispatch.columns import PLACE_COLUMNS
from dispatch.errors import DispatchError
from dispatch.io.reports.saving import write_new
from dispatch.model.place import Place, Precision
from dispatch.text.wording import describe_rejection
from dispatch.travel.addresses.geocoder import Geocoder
from dispatch.travel.globe import point_of
from dispatch.workflows.checking.reading import CheckResult
from dispatch.workflows.checking.unknown_places import check_out_is_no_input
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.maps import ADDRESSES_PAGE, open_extract


class AddressesToLookOver(NamedTuple):
    """How many places were found with each precision; and their map, or why there is none."""

    counts: Counter[Precision | None]
    written: Path | None = None
    failure: str = ""


@workflow
def map_addresses(context: Context, result: CheckResult) -> AddressesToLookOver:
    """Write the map of what an input and its store have had looked up, or delete an old one."""
    settings, places = context.settings, result.input.places
    if not (geocoder := places.typed.geocoder):
        return AddressesToLookOver(Counter())
    looked_up = places.looked_up
    counts, file = Counter(each.precision for each in looked_up), settings.out / ADDRESSES_PAGE
    rejected = (e for e in result.findings.rejected if e.column in (*PLACE_COLUMNS, "address"))
    unplaced = list({each.message: describe_rejection(each) for each in rejected}.values())
    if not counts and not unplaced:
        with contextlib.suppress(OSError):
            file.unlink()
        return AddressesToLookOver(counts)
    from dispatch.io.reports.map.addresses import addresses_page  # jinja2 is slow to load

    try:
        check_out_is_no_input(settings)
        page = addresses_page(
            {each: _found_as(each, geocoder) for each in looked_up},
            unplaced,
            around=[point_of(each.base) for each in result.input.vehicles],
            digest=open_extract(context).digest if settings.travel_is_extract else "",
            presentation=settings.presentation,
            has_store=bool(settings.db or result.stored),
        )
        write_new(file, page)
    except DispatchError as error:
        return AddressesToLookOver(counts, failure=error.message)
    return AddressesToLookOver(counts, file)


def _found_as(place: Place, geocoder: Geocoder) -> str:
    location = geocoder.result_at(point_of(place))
    return location.found_as if location else ""
