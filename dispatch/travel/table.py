"""Makes a source of travel from an office's own table of drives."""

from collections.abc import Mapping, Sequence

import numpy as np

from dispatch.model import TravelRecord
from dispatch.travel.globe import Point
from dispatch.travel.great_circle import GreatCircle
from dispatch.travel.matrix import MatrixTravel, unknown_figures


def from_table(
    points: Sequence[Point],
    drives: Mapping[tuple[Point, Point], tuple[float, float]],
    name: str,
    fallback: GreatCircle,
) -> tuple[MatrixTravel, TravelRecord]:
    """Return the travel that a table gives, and a record of how its gaps were filled.

    `drives` has the kilometres and the minutes of each listed pair. A pair that is not listed takes
    the figures of the opposite direction, or else those of `fallback`.
    """
    numbers = {each: index for index, each in enumerate(points)}
    km, minutes = unknown_figures(len(points)), unknown_figures(len(points))
    for (origin, destination), figures in drives.items():
        if origin != destination:
            pair = numbers[origin], numbers[destination]
            km[pair], minutes[pair] = figures
    only_back = np.isnan(minutes) & ~np.isnan(minutes.T)
    km[only_back], minutes[only_back] = km.T[only_back], minutes.T[only_back]
    travel = MatrixTravel(points, km, minutes, fallback)
    return travel, TravelRecord(
        source="table",
        name=name,
        pairs=len(points) * (len(points) - 1),
        reversed=int(only_back.sum()),
        estimated=travel.estimated,
    )
