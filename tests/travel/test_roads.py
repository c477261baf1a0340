"""Planning on a real OSRM."""

from pathlib import Path

import polyline
import pytest

from tests.support.office import REQUEST_HEADINGS
from tests.support.roads import OSRM, SPOTS, osrm, position, prepare

pytestmark = pytest.mark.skipif(not OSRM.exists(), reason="make test installs OSRM")


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return prepare(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="module")
def server(town):
    with osrm(town) as address:
        yield address


@pytest.fixture
def trips(office, plan):
    """Plans one-way trips, each written "TIME ORIGIN DESTINATION", and gives plan.json."""
    places = ("{},{},{}".format(name, *position(name)) for name in SPOTS)
    office.write("places", "name,latitude,longitude", *places)
    office.write("vehicles", "id,seats,base,fixed_cost", "V1,4,Office,50", "V2,4,Office,50")

    def run(written, *flags):
        rows = (
            "R{},2027-03-02,{},,{},{},4".format(number, *trip.split())
            for number, trip in enumerate(written, 1)
        )
        office.write("requests", REQUEST_HEADINGS, *rows)
        assert plan("--leave-tolerance", 0, "--iterations", 500, *flags).code == 0
        return office.plan_json()

    return run


def test_the_bridge_makes_a_second_vehicle_needed(trips, server):
    day = ["09:00 Office Clinic", "09:20 Office West"]
    assert len(trips(day)["routes"]) == 1
    on_roads = trips(day, "--travel", server)
    assert len(on_roads["routes"]) == 2
    assert on_roads["distance_km"] == pytest.approx(2 * 7 + 2 * 3, rel=0.01)
    assert (on_roads["travel"]["source"], on_roads["alerts"]) == ("server", [])


def test_a_wait_at_the_base_is_priced_and_drawn_by_road(trips, server):
    day = ["09:00 Office Clinic", "15:00 Clinic Office"]
    (route,) = trips(day, "--travel", server, "--cost-per-hour", 10)["routes"]
    assert [halt["kind"] for halt in route["halts"]] == ["base"]
    assert route["distance_km"] == pytest.approx(4 * 7, rel=0.01)
    home = polyline.decode(route["paths"][2])
    assert [*home[0], *home[-1]] == pytest.approx(
        [*position("Clinic"), *position("Office")], abs=1e-3
    )


def test_a_one_way_street_makes_the_way_back_longer(trips, server):
    def minutes(trip):
        on, off = trips([trip], "--travel", server)["routes"][0]["stops"]
        return int(off["time"][3:]) - int(on["time"][3:])

    assert minutes("09:00 Office Depot") + 2 < minutes("09:00 Depot Office")
    km = trips(["09:00 Office Depot"], "--travel", server)["distance_km"]
    assert km == pytest.approx(1 + 1 + 2**0.5, rel=0.01)


def test_the_map_follows_the_streets_even_when_written_again_without_the_server(
    trips, town, cli, db, office
):
    with osrm(town) as address:
        (route,) = trips(["09:00 Office Clinic"], "--travel", address)["routes"]
        cli("import", "input")
        cli("plan", "--date", office.date, "--travel", address)
    bridge = tuple(round(degrees, 5) for degrees in position("West"))
    assert route["paths"][0] == ""
    assert bridge in polyline.decode(route["paths"][1])
    (office.published / "map.html").unlink()
    assert f"the road server {address}" in cli("report", "--date", office.date).out
    assert str(list(bridge)) in (office.published / "map.html").read_text(encoding="utf-8")


def check_strays(made):
    assert [stop["request"] for route in made["routes"] for stop in route["stops"]].count("R1") == 2
    assert {each["request"]: each["reason"] for each in made["unserved"]} == {
        "R2": "unreachable",
        "R3": "unreachable",
    }
    assert "Abroad is off the road map" in made["unserved"][1]["message"]
    assert (made["alerts"], made["travel"]["estimated"]) == ([], 0)


STRAYS = ["09:00 Office Farm", "10:00 Office Island", "11:00 Abroad Office"]


def test_places_off_the_streets_are_named_and_spoil_only_their_own_trips(trips, server):
    cold, warm = (trips(STRAYS, "--travel", server) for _ in range(2))
    check_strays(cold)
    assert cold == warm
    assert cold["travel"]["moved"]["Farm"] == pytest.approx(800, abs=20)
    assert any(note.startswith("Farm is 80") or "Farm is 79" in note for note in cold["notes"])


def test_an_island_is_not_moved_to_the_mainland(trips, tmp_path):
    """As on any real map, where the mainland is a large part and the island a small one."""
    with osrm(prepare(tmp_path, "--small-component-size", "4")) as address:
        for _ in ("cold", "warm"):
            check_strays(trips(STRAYS, "--travel", address))


def test_a_strict_server_gives_the_same_plan(trips, server, town):
    usual = trips([*STRAYS, "12:00 Depot Clinic"], "--travel", server)
    limits = "--max-table-size", "3", "--max-viaroute-size", "3", "--default-radius", "4000"
    with osrm(town, *limits) as address:
        made = trips([*STRAYS, "12:00 Depot Clinic"], "--travel", address)
    check_strays(made)
    assert made["routes"] == usual["routes"]
    assert Path("cache/roads-1.db").exists()
