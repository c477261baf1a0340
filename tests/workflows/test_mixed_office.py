"""One office that uses most of the columns, from its sheets to a changed day."""

import pytest

import dispatch

REQUESTS = """\
id,date,depart,return,origin,destination,passengers,wheelchair,journey,return to,split,notes
W1,2027-03-02,08:30,will call,Sede,Fórum,2,yes,,,,Side door
G1,2027-03-02,10:30,,Sede,Fórum,9,,,,yes,
J1,2027-03-02,14:00,,Sede,Fórum,1,,Audit,,,
J2,2027-03-02,15:00,17:30,Fórum,Maranguape,1,,Audit,Sede,,
"""
VEHICLES = """\
id,seats,base,shift,driver,wheelchair places
Van,6,Sede,06:00-13:00,Early,1
Van,6,Sede,13:00-21:00,Late,1
Car,4,Sede,06:00-12:00,Relief,
"""
SETTINGS = """\
wheelchair_minutes = 5
[traffic]
"07:00-09:30" = 2
"""


@pytest.fixture
def mixed(office):
    office.write("requests", REQUESTS)
    office.write("vehicles", VEHICLES)
    (office.input.parent / "dispatch.toml").write_text(SETTINGS)
    return office


def rides(document):
    return [
        (route["vehicle"], route.get("turn", 0), stop["request"], stop["leg"], stop["time"])
        for route in document["routes"]
        for stop in route["stops"]
        if stop["action"] == "dropoff"
    ]


def test_python_gives_turns_parts_and_boarding(mixed):
    plan = dispatch.plan_day(mixed.date, mixed.input, iterations=500, threads=1)
    assert [(r.vehicle.id, r.vehicle.turn, r.vehicle.driver) for r in plan.routes] == [
        ("Van", 1, "Early"),
        ("Van", 2, "Late"),
        ("Car", 0, "Relief"),
    ]
    pickup, dropoff = plan.routes[0].stops[:2]
    assert (pickup.request.wheelchairs, pickup.request.will_call, pickup.minutes) == (1, True, 5)
    assert dropoff.time - pickup.time == 5 + 2 * 17
    parts = (stop for route in plan.routes for stop in route.stops if stop.part)
    assert {(stop.part.number, stop.passengers) for stop in parts} == {(1, 6), (2, 3)}
    assert plan.routes[1].stops[-1].place.name == "Sede"


def test_the_store_plans_as_the_sheets_do_and_takes_the_call(mixed, cli):
    flags = "--date", str(mixed.date), "--iterations", "500", "--threads", "1"
    assert cli("plan", "--input", "input", *flags).code == 0
    from_sheets = rides(mixed.plan_json())
    assert cli("import", "input").code == 0
    assert "W1 (2) will ring from Fórum" in cli("plan", *flags).out
    assert rides(mixed.plan_json()) == from_sheets

    called = cli("replan", *flags, "--now", "12:50", "--ready", "W1=13:20")
    assert "will ring" not in called.out
    assert set(rides(mixed.plan_json())) - set(from_sheets) == {("Van", 2, "W1", "return", "13:42")}
