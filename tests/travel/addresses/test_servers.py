"""An office's own server of addresses, as a stand-in that answers in each one's form."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.support.office import REQUEST_HEADINGS
from tests.support.servers import web_server
from tests.travel.towns import at, spot

pytestmark = pytest.mark.usefixtures("short_searches")

RESULTS = [
    ({"type": "house", "street": "Main Street", "housenumber": "20"}, [(200, 20)], "Springfield"),
    ({"type": "street", "name": "Main Street"}, [(0, 0), (1000, 0)], "Springfield"),
    ({"type": "street", "name": "Oak Avenue"}, [(0, 0), (0, 600)], "Springfield"),
    ({"type": "street", "name": "Long Road"}, [(1000, 0), (1000, 3000)], "Springfield"),
    ({"type": "house", "street": "Church Lane", "housenumber": "3"}, [(510, -100)], "Springfield"),
    ({"type": "street", "name": "Church Lane"}, [(8000, 0), (8000, 300)], "Shelbyville"),
    ({"name": "Riverside Clinic", "osm_key": "amenity"}, [(800, 320)], "Springfield"),
]


class Geocoding:
    """It answers every query with all that it has, as the worst of guessers would."""

    def __init__(self, kind):
        self.kind, self.queries, self.is_down, self.is_old = kind, [], False, False

    def answer(self, path):
        parts = urlsplit(path)
        self.queries.append(query := parse_qs(parts.query))
        if self.is_down or parts.path != {"nominatim": "/search", "photon": "/api"}[self.kind]:
            return 503, b""
        if self.is_old and "dedupe" in query:
            return 400, b'{"message": "Unknown query parameter \'dedupe\'."}'
        return 200, json.dumps({"features": [self._feature(*each) for each in RESULTS]}).encode()

    def _feature(self, properties, spots, city):
        points, properties = [at(*each)[::-1] for each in spots], properties | {"city": city}
        if self.kind == "nominatim":
            kind, coordinates = ("LineString", points) if points[1:] else ("Point", points[0])
            geometry = {"type": kind, "coordinates": coordinates}
            return {"properties": {"geocoding": properties}, "geometry": geometry}
        (west, south), (east, north) = points[0], points[-1]
        middle = {"type": "Point", "coordinates": [(west + east) / 2, (south + north) / 2]}
        extent = {"extent": [west, north, east, south]} if points[1:] else {}
        return {"properties": properties | extent, "geometry": middle}


@pytest.fixture(params=["nominatim", "photon"])
def server(request, office, monkeypatch):
    office.write("places", "name,latitude,longitude", "Sede,{},{}".format(*at(0, 0)))
    stand_in = Geocoding(request.param)
    with web_server(stand_in.answer) as address:
        monkeypatch.setenv(f"DISPATCH_{request.param.upper()}", address)
        yield stand_in


def book(office, *destinations):
    rows = (f'R{n},2027-03-02,{8 + n}:00,,Sede,"{each}",1' for n, each in enumerate(destinations))
    office.write("requests", REQUEST_HEADINGS, *rows)


def placed(office):
    places = office.plan_json()["snapshot"]["places"]
    return {e["name"]: (*spot(e["latitude"], e["longitude"]), e.get("precision")) for e in places}


def test_its_replies_are_judged_and_kept(server, office, plan):
    doubtful = "3 Church Lane", "5 Long Road", "9 Elm Street", "20 Main St, Ogdenville"
    book(office, "20 Main St, Apt 4", "7 Oak Ave", "Riverside Clinic", *doubtful)
    assert plan().code == 0
    assert placed(office) == {
        "Sede": (0, 0, None),
        "20 Main St, Apt 4": (200, 20, "house"),
        "7 Oak Ave": (0, 300, "street"),
        "Riverside Clinic": (800, 320, "house"),
    }
    assert len(office.plan_json()["rejected"]) == len(doubtful)
    assert "Sede" not in str(server.queries)
    book(office, "20 Main St, Apt 4")
    server.queries.clear()
    assert (plan().code, server.queries) == (0, [])


def test_a_server_that_lists_one_piece_of_a_street_gives_only_houses(server, office, plan):
    server.is_old = True
    book(office, "20 Main St", "7 Oak Ave")
    assert 'only a part of "Oak Avenue" is known' in plan().out
    assert placed(office).keys() == {"Sede", "20 Main St"}


def test_rows_that_met_a_failure_are_read_again(server, office, cli, monkeypatch):
    monkeypatch.setattr("dispatch.travel.web._PAUSES", (0,))
    office.input.with_name("dispatch.toml").write_text('input = "input"\ndb = "dispatch.db"')
    book(office, "20 Main St", "7 Oak Ave", "Sede")
    server.is_down = True
    assert "the server of addresses failed" in cli("plan", "--date", office.date).out
    assert len(server.queries) == 1
    server.is_down = False
    assert "Served    3 of 3" in cli("plan", "--date", office.date).out


@pytest.mark.parametrize(
    "address", ["https://nominatim.openstreetmap.org", "https://Photon.Komoot.io/api"]
)
def test_the_public_servers_are_refused_as_settings(address):
    from pydantic import ValidationError

    from dispatch.settings import Settings

    with pytest.raises(ValidationError, match="should be the office's own server"):
        Settings(nominatim=address)
