"""OSRM's services. Nothing in a reply is passed on before it is checked."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import polyline

from dispatch.travel.measured import Figures, Point
from dispatch.travel.web import Server

# Between two places on one spot of a street, OSRM may give a little less than nothing.
_LEAST_FIGURE = -5
_MOST_FIGURE = 1e8


class Block(NamedTuple):
    metres: Figures
    seconds: Figures
    moved: list[float]  # metres to the street, for each source and then each destination


def ask_table(server: Server, sources: Sequence[Point], destinations: Sequence[Point]) -> Block:
    shape, numbers = (len(sources), len(destinations)), range(len(sources) + len(destinations))

    def read(reply: Any) -> Block:
        metres, seconds = _figures(reply["distances"], shape), _figures(reply["durations"], shape)
        seconds[np.isnan(metres)], seconds[np.isinf(metres)] = np.nan, np.inf
        moved = _moved(reply["sources"], shape[0]) + _moved(reply["destinations"], shape[1])
        return Block(metres, seconds, moved)

    return server.ask(
        f"/table/v1/driving/{_written([*sources, *destinations])}"
        f"?sources={';'.join(map(str, numbers[: shape[0]]))}"
        f"&destinations={';'.join(map(str, numbers[shape[0] :]))}"
        "&annotations=duration,distance&generate_hints=false",
        read,
    )


def ask_nearest(server: Server, point: Point) -> float:
    """Metres to any street, even one that is cut off from the rest."""
    path = f"/nearest/v1/driving/{_written([point])}"
    return server.ask(path, lambda reply: _moved(reply["waypoints"], 1)[0])


def ask_paths(server: Server, points: Sequence[Point]) -> list[str]:
    """An encoded polyline for each drive. A vehicle may turn at a stop, as it may in the table."""

    def read(reply: Any) -> list[str]:
        legs = reply["routes"][0]["legs"]
        if len(legs) != len(points) - 1:
            raise ValueError("a drive is missing")
        return list(map(_path, legs))

    options = "steps=true&overview=false&continue_straight=false&generate_hints=false"
    return server.ask(f"/route/v1/driving/{_written(points)}?{options}", read)


def _written(points: Sequence[Point]) -> str:
    return ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in points)


def _figures(rows: Any, shape: tuple[int, int]) -> Figures:
    """A null is no way. A figure that cannot be true is not known."""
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


def _moved(waypoints: Any, count: int) -> list[float]:
    moved = [float(each["distance"]) for each in waypoints]
    if len(moved) != count or not all(0 <= metres < math.inf for metres in moved):
        raise ValueError("a waypoint is missing")
    return moved


def _path(leg: Any) -> str:
    points = [each for step in leg["steps"] for each in polyline.decode(step["geometry"])]
    if not points or any(abs(north) > 90 or abs(east) > 180 for north, east in points):
        raise ValueError("not on the globe")
    return str(
        polyline.encode([b for a, b in zip([None, *points], points, strict=False) if a != b])
    )
