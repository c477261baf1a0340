"""Finds places far from all the others, which is how swapped axes and lost minus signs show."""

import dataclasses
from collections.abc import Sequence
from statistics import median_low

from dispatch.io.cells.numbers import number_text
from dispatch.model import Place
from dispatch.text.habits import local_distance
from dispatch.text.message import tr
from dispatch.text.wording import quoted
from dispatch.travel.globe import km_between

_FEWEST_PLACES = 3
_LEAST_REACH_KM = 100
_TIMES_THE_USUAL = 8
_SAMPLE = 200
_MOST_WARNINGS = 20


def warn_of_outliers(places: Sequence[Place], others: Sequence[Place] = ()) -> list[str]:
    """Return a warning for each of `places` that is far from the rest and from `others`.

    Medians are used, so that a few wrong places cannot drag the centre along.
    """
    among = [*_sample(places), *_sample(others)]
    if len(among) < _FEWEST_PLACES or not places:
        return []
    latitudes, longitudes = [p.latitude for p in among], [p.longitude for p in among]
    centre = Place(name="", latitude=median_low(latitudes), longitude=median_low(longitudes))
    usual = median_low(km_between(centre, place) for place in among)
    reach = max(_LEAST_REACH_KM, _TIMES_THE_USUAL * usual)
    far = [place for place in places if km_between(centre, place) > reach]
    warnings: list[str] = [
        tr(
            "{place} is {distance} from the other places; {advice}",
            place=quoted(place.name),
            distance=local_distance(round(km_between(centre, place)), 0),
            advice=_likely_mistake(place, centre, reach),
        )
        for place in far[:_MOST_WARNINGS]
    ]
    if more := len(far) - len(warnings):
        warnings.append(tr("{count} more places are far from the others.", count=number_text(more)))
    return warnings


def _sample(places: Sequence[Place]) -> Sequence[Place]:
    return places[:: 1 + len(places) // _SAMPLE]


def _likely_mistake(place: Place, centre: Place, reach: float) -> str:
    north, east = place.latitude, place.longitude
    repairs = {
        (east, north): tr("are its latitude and longitude swapped?"),
        (-north, east): tr("has its latitude the wrong sign?"),
        (north, -east): tr("has its longitude the wrong sign?"),
        (-north, -east): tr("have its coordinates the wrong signs?"),
    }
    for (latitude, longitude), question in repairs.items():
        repaired = dataclasses.replace(place, latitude=latitude, longitude=longitude)
        if km_between(centre, repaired) <= reach:
            return question
    return tr("check its coordinates.")
