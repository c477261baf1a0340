"""Calls OSRM's table, nearest and route services, and validates their replies."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import polyline

from dispatch.travel.globe import Point
from dispatch.travel.matrix import Figures
from dispatch.travel.web import JsonServer

# Between two places that snap to one point of a street, OSRM may give a small negative figure.
_LEAST_FIGURE = -5
_MOST_FIGURE = 1e8


class TableBlock(NamedTuple):
    """The table service's answer for some sources and destinations."""

    metres: Figures
    seconds: Figures
    snap_metres: list[float]  # to the nearest street, for each source and then each destination


def ask_table(
    server: JsonServer, sources: Sequence[Point], destinations: Sequence[Point]
) -> TableBlock:
    """Return the distance and the time from each source to each destination."""
    shape, numbers = (len(sources), len(destinations)), range(len(sources) + len(destinations))

    def parse(reply: Any) -> TableBlock:
        metres, seconds = _figures(reply["distances"], shape), _figures(reply["durations"], shape)
        seconds[np.isnan(metres)], seconds[np.isinf(metres)] = np.nan, np.inf
        snaps = _snap_metres(reply["sources"], shape[0])
        return TableBlock(metres, seconds, snaps + _snap_metres(reply["destinations"], shape[1]))

    return server.ask(
        f"/table/v1/driving/{_coordinates([*sources, *destinations])}"
        f"?sources={';'.join(map(str, numbers[: shape[0]]))}"
        f"&destinations={';'.join(map(str, numbers[shape[0] :]))}"
        "&annotations=duration,distance&generate_hints=false",
        parse,
    )


def ask_nearest(server: JsonServer, point: Point) -> float:
    """Return the metres to the nearest street, even one that is cut off from the rest."""
    path = f"/nearest/v1/driving/{_coordinates([point])}"
    return server.ask(path, lambda reply: _snap_metres(reply["waypoints"], 1)[0])


def ask_paths(server: JsonServer, points: Sequence[Point]) -> list[str]:
    """Return an encoded polyline for each drive between consecutive points.

    A vehicle may turn round at a stop, as it may in the table.
    """

    def parse(reply: Any) -> list[str]:
        legs = reply["routes"][0]["legs"]
        if len(legs) != len(points) - 1:
            raise ValueError("a drive is missing")
        return list(map(_path, legs))

    options = "steps=true&overview=false&continue_straight=false&generate_hints=false"
    return server.ask(f"/route/v1/driving/{_coordinates(points)}?{options}", parse)


def _coordinates(points: Sequence[Point]) -> str:
    return ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in points)


def _figures(rows: Any, shape: tuple[int, int]) -> Figures:
    """Return a reply's matrix, with infinity for null (no road) and NaN for an absurd figure."""
    if not {type(cell) for row in rows for cell in row} <= {int, float, type(None)}:
        raise ValueError("not a number")
    figures = np.array(rows, np.float64)
    if figures.shape != shape:
        raise ValueError("a figure is missing")
    is_null = np.isnan(figures)
    if is_null.sum() != sum(row.count(None) for row in rows):
        raise ValueError("not a number")
    figures[(figures < _LEAST_FIGURE) | (figures > _MOST_FIGURE)] = np.nan
    figures[is_null] = np.inf
    return np.maximum(figures, 0).astype(np.float32)


def _snap_metres(waypoints: Any, count: int) -> list[float]:
    snap_metres = [float(each["distance"]) for each in waypoints]
    if len(snap_metres) != count or not all(0 <= metres < math.inf for metres in snap_metres):
        raise ValueError("a waypoint is missing")
    return snap_metres


def _path(leg: Any) -> str:
    """Return the steps of one drive as a single polyline, without repeated points."""
    points = [each for step in leg["steps"] for each in polyline.decode(step["geometry"])]
    if not points or any(abs(north) > 90 or abs(east) > 180 for north, east in points):
        raise ValueError("not on the globe")
    return str(polyline.encode([point for point, _ in groupby(points)]))
