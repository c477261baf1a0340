"""Asks an office's own Nominatim or Photon, and judges its replies as an extract's data is."""

import contextlib
import sqlite3
from collections.abc import Sequence
from typing import Any, Literal
from urllib.parse import urlencode

import shapely
from shapely.errors import ShapelyError

from dispatch.model import Place
from dispatch.travel.addresses.features import (
    House,
    Landmark,
    Locality,
    Location,
    MapData,
    PostalTags,
    StreetPiece,
    is_landmark,
)
from dispatch.travel.addresses.gazetteer import Gazetteer, write_gazetteer
from dispatch.travel.addresses.geocoder import SourceFailedError
from dispatch.travel.addresses.lookup import look_up
from dispatch.travel.addresses.parsing import likeliest_reading, read_address, without_units
from dispatch.travel.globe import Point
from dispatch.travel.web import JsonServer, RefusalError, ServerError

_MOST_RESULTS = 50  # that either server gives
_QUERIES = {
    "nominatim": "/search?format=geocodejson&addressdetails=1&polygon_geojson=1&",
    "photon": "/api?",
}


class AddressServer:
    """A source of addresses. Either server offers its best guess, so none is taken on trust."""

    def __init__(self, kind: Literal["nominatim", "photon"], address: str, timeout: float) -> None:
        self._server, self._query = JsonServer(address, timeout), _QUERIES[kind]
        self._lists_all_pieces = True
        self.version = self._server.address

    def look_up(self, text: str) -> Location:
        """Return where an address is. Raises `NotLocatedError`, or `SourceFailedError`."""
        data = MapData()
        try:
            for query in _queries(text):
                data.extend(self._search(query))
        except ServerError as error:
            raise SourceFailedError(error.args[0]) from error
        finally:
            self._server.close()
        with contextlib.closing(sqlite3.connect(":memory:")) as db:
            write_gazetteer(db, data)
            return look_up(text, Gazetteer(db))

    def covers(self, point: Point) -> bool:
        """Return True, as a server does not say what it covers."""
        return True

    def check_covers(self, places: Sequence[Place]) -> None:
        """Do nothing, for the same reason."""

    def _search(self, query: str) -> MapData:
        asked = {"q": query, "limit": _MOST_RESULTS}
        asked |= {"dedupe": 0} if self._lists_all_pieces else {}
        try:
            return self._server.ask(self._query + urlencode(asked), self._parse)
        except RefusalError:
            if not self._lists_all_pieces:
                raise
            self._lists_all_pieces = False  # Photon refuses "dedupe" before version 1.0
            return self._search(query)

    def _parse(self, reply: Any) -> MapData:
        data, results = MapData(), reply["features"]
        is_partial = len(results) >= _MOST_RESULTS or not self._lists_all_pieces
        for result in results:
            _add_result(data, result, is_partial)
        return data


def _queries(text: str) -> list[str]:
    """Return the text; then without a flat, which Nominatim stumbles on; then its street alone.

    A server that has the house does not say that another town has the street too.
    """
    if not (reading := likeliest_reading(read_address(text))):
        return []
    name, rest = " ".join(reading.name), [" ".join(without_units(e)) for e in reading.after]
    streets = [f"{name} {reading.number.value}", name] if reading.number else [name]
    cleaned = (", ".join(filter(None, [street, *rest])) for street in streets)
    return list(dict.fromkeys([text, *cleaned]))


def _add_result(data: MapData, result: Any, is_partial: bool) -> None:
    given = result["properties"].get("geocoding", result["properties"])
    texts = {key: value for key, value in given.items() if isinstance(value, str) and value}
    point, line = _geometry(result["geometry"], given.get("extent"))
    tags = PostalTags(*(texts.get(key, "") for key in ("city", "district", "postcode", "state")))
    name = texts.get("name")
    if "street" in texts and "housenumber" in texts:
        data.houses.append(House(texts["street"], texts["housenumber"], point, tags))
    if name and texts.get("type") == "street" and line:
        data.pieces.append(StreetPiece((name,), line, tags, is_partial))
    elif name and is_landmark({texts.get("osm_key", ""): texts.get("osm_value", "")}):
        data.landmarks.append(Landmark((name,), point, tags))
    regions = (texts[key] for key in ("county", "state", "country") if key in texts)
    data.localities += [Locality((each,), "region", point) for each in regions]
    if "locality" in texts:
        data.localities.append(Locality((texts["locality"],), "district", point))


def _geometry(geometry: Any, extent: Any) -> tuple[Point, list[Point]]:
    """Return a result's point, and its line. Photon gives only a box, in place of the line."""
    try:
        shape = shapely.geometry.shape(geometry)
        east, north = shape.representative_point().coords[0]
    except ShapelyError as error:
        raise ValueError("no geometry") from error
    if not (abs(north) <= 90 and abs(east) <= 180):
        raise ValueError("not on the globe")
    line = [(y, x) for x, y in shapely.get_coordinates(shape).tolist()]
    if extent:
        west, top, right, south = map(float, extent)
        line = [(top, west), (north, east), (south, right)]
    return (north, east), line if len(set(line)) > 1 else []
