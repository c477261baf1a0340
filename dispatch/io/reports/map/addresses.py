"""addresses.html: the places that were looked up, for someone to look over and correct."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence

from dispatch.io.reports.map.streets import street_data
from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.templates import render
from dispatch.model import Place
from dispatch.text.habits import uses_miles
from dispatch.travel.globe import Point, point_of

_TITLES = {
    "street": "On the street only",
    "between": "Between known numbers",
    "house": "At the house",
}


def addresses_page(
    found_as: Mapping[Place, str],
    unplaced: Sequence[str],
    *,
    around: Sequence[Point],
    digest: str,
    presentation: Presentation,
    has_store: bool,
) -> bytes:
    """Return the page, with the least precise places first.

    `found_as` has what the map calls each place. `around` is shown if there is none.
    """
    by_name = sorted(found_as.items(), key=lambda entry: entry[0].name.casefold())
    groups = [
        (precision, title, [entry for entry in by_name if entry[0].precision == precision])
        for precision, title in _TITLES.items()
    ]
    places = [place for _, _, entries in groups for place, _ in entries]
    points = [point_of(each) for each in places]
    data = street_data(points or around, digest, presentation) | {
        "places": [
            {"name": each.name, "at": at, "precision": each.precision}
            | {"correction": _command(each) if has_store else _row(each)}
            for each, at in zip(places, points, strict=True)
        ],
        "position": "--latitude LAT --longitude LON" if has_store else "LAT,LON",
        "around": around,
        "miles": uses_miles(),
    }
    values = {"groups": groups, "unplaced": unplaced, "has_store": has_store}
    return render("addresses/page.html.jinja", **values, data=data)


def _command(place: Place) -> tuple[str, str]:
    """Return the texts before and after the new position. The place may not be stored yet."""
    address = f" --address={_shell_word(place.address)}" if place.address else ""
    return "dispatch place add --update ", f"{address} -- {_shell_word(place.name)}"


def _shell_word(text: str) -> str:
    if os.name != "nt":
        return shlex.quote(text)
    # Within double quotes, the shells of Windows would still act on these.
    return '"{}"'.format(re.sub('["$`%\u201c\u201d]', " ", text))


def _row(place: Place) -> tuple[str, str]:
    name, address = ('"{}"'.format(e.replace('"', '""')) for e in (place.name, place.address))
    return f"{name},", f",{address}"
