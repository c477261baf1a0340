import json

import pytest

TRIP = {"date": "2027-03-02", "origin": "Sede", "destination": "Fórum", "depart": "15:30"}
R1 = "/api/v1/requests/2027-03-02/R1"


@pytest.fixture
def api(desk):
    return desk.client("program", "intranet")


def test_the_description_has_these_routes_and_no_others(api):
    description = api.get("/api/v1/openapi.json").json()
    paths = {
        path.removeprefix("/api/v1"): sorted(each) for path, each in description["paths"].items()
    }
    assert paths == {
        "/requests": ["get", "post"],
        "/requests/{date}/{id}": ["delete", "get", "patch"],
        "/fit": ["post"],
        "/plans": ["get"],
        "/plans/{date}": ["get", "post"],
    }
    assert description["security"] == [{"token": []}]
    assert "return" in description["components"]["schemas"]["NewRequest"]["properties"]


def test_a_request_is_booked_once_read_edited_and_cancelled(api, sql):
    body = TRIP | {"id": "X/1", "passengers": 2, "return": "will call", "alone": True}
    first, again = (
        api.post("/api/v1/requests", json=body, headers={"Idempotency-Key": "7"}) for _ in range(2)
    )
    assert (first.status_code, first.json()) == (201, again.json())
    address = "/api/v1/requests/2027-03-02/X/1"
    assert api.get(address).json() == first.json()["request"]
    cells = {"passengers": "2", "return": "will call", "alone": "yes", "phone": None, "edit": 1}
    assert cells.items() <= first.json()["request"].items()
    edited = api.patch(address, json={"return": None, "date": "2027-03-03"}).json()["request"]
    assert (edited["return"], edited["date"], edited["depart"]) == (None, "2027-03-03", "15:30")
    assert api.delete(address.replace("-02", "-03")).json()["request"]["status"] == "cancelled"
    listed = api.get("/api/v1/requests?from=2027-03-01&to=2027-03-31").json()
    assert [each["id"] for each in listed] == ["R1", "R2", "X/1"]
    assert sql.column("SELECT DISTINCT made_by FROM changes WHERE name = 'X/1'") == ["intranet"]


def test_one_date_of_a_series_or_all_are_changed(api):
    body = TRIP | {"id": "S", "passengers": 1, "repeat": "daily"}
    assert api.post("/api/v1/requests", json=body).json()["request"]["repeat"] == "Mon-Sun"
    on = "/api/v1/requests/2027-03-0{}/S".format
    assert api.delete(on(3)).json()["request"]["status"] == "cancelled"
    assert api.patch(on(4) + "?all_dates=true", json={"passengers": 2}).status_code == 200
    assert [api.get(on(n)).json()["status"] for n in (3, 4)] == ["cancelled", "booked"]
    assert api.get(on(5)).json()["passengers"] == "2"


@pytest.mark.parametrize(
    ("method", "address", "body", "status", "fields"),
    [
        ("POST", "/api/v1/requests", TRIP | {"depart": "soon"}, 422, ["depart", "passengers"]),
        ("POST", "/api/v1/requests", TRIP | {"colour": "red"}, 422, ["colour"]),
        ("POST", "/api/v1/requests", TRIP | {"names": ["a"]}, 422, ["names"]),
        (
            "POST",
            "/api/v1/fit",
            {"date": "2027-03-02", "depart": "9:00"},
            422,
            ["destination", "origin"],
        ),
        ("POST", "/api/v1/requests", TRIP | {"date": 0}, 422, ["date"]),
        ("PATCH", R1, {"notes": "x" * 40_000}, 422, ["notes"]),
        ("PATCH", R1 + "?if_edit=2", {"passengers": 1}, 409, []),
        ("DELETE", R1 + "?if_edit=2", None, 409, []),
        ("GET", R1 + "0", None, 404, []),
        ("GET", "/api/v1/plans/2027-03-02", None, 404, []),
        ("GET", "/api/v1/requests?from=2020-01-01&to=2027-01-01", None, 422, []),
        ("GET", "/api/v1/nothing", None, 404, []),
    ],
)
def test_a_failure_has_a_status_a_message_and_its_fields(
    api, sql, method, address, body, status, fields
):
    before, reply = sql.dump(), api.request(method, address, json=body)
    assert (reply.status_code, sorted(reply.json()["fields"])) == (status, fields)
    assert reply.json()["message"]
    assert sql.dump() == before


def test_a_plan_is_made_tried_and_brought_up_to_date(api, office):
    plan = api.post("/api/v1/plans/2027-03-02")
    assert plan.json() == json.loads((office.published / "plan.json").read_bytes())
    yes, no = (
        api.post("/api/v1/fit", json=TRIP | {"depart": at}).json() for at in ("15:30", "17:55")
    )
    assert (yes["fits"], yes["rides"][0]["leg"]) == (True, "outbound")
    assert (no["fits"], no["reason"]) == (False, "outside_shifts")
    body = TRIP | {"passengers": 1} | no["remedies"][0]["changes"]
    assert api.post("/api/v1/requests", json=body).json()["outdated_plans"] == ["2027-03-02"]
    assert api.post("/api/v1/plans/2027-03-02").json()["unserved"] == []
    versions = api.get("/api/v1/plans?from=2027-03-02&to=2027-03-02").json()
    assert [(each["version"], each["served"]) for each in versions] == [(1, 2), (2, 3)]
    assert api.get("/api/v1/plans/2027-03-02?version=1").json() == plan.json()
