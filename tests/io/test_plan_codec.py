"""A plan comes back through the codec, from plan.json and from the store alike."""

import json
from dataclasses import MISSING, fields, replace

import pytest

from dispatch.io.plan_codec import decode, decode_day, encode, encode_day
from dispatch.io.reports.plan_json import plan_from_json, plan_json
from dispatch.model import Break, ClockChange, Day, Outage, Request, Turn, Vehicle
from dispatch.store.plans import find_plan, load_plan, recent_km, save_plan
from dispatch.store.runs import new_run
from dispatch.store.upgrade import open_store
from tests.support.builders import (
    COURT,
    DATE,
    SCHOOL,
    awkward_plan,
    day,
    full_plan,
    request,
    vehicle,
)
from tests.support.mixed_plan import mixed_plan
from tests.support.plans import revised_plan


def replan_with_known_requests():
    """Unlike the store, plan.json can hold stops only of requests that are in the day."""
    plan = revised_plan()
    requests = (*plan.day.requests, plan.routes[0].stops[0].request)
    return replace(plan, day=replace(plan.day, requests=requests))


def through_the_store(plan, db):
    with (store := open_store(db.url)).writing() as session:
        save_plan(session, plan, "person", new_run("plan"))
    with store.reading() as session:
        return load_plan(session, find_plan(session, DATE))


def through_a_file(plan):
    return plan_from_json(json.loads(plan_json(plan)), DATE)


def what_a_replan_needs(plan):
    revision = plan.revision and replace(plan.revision, changes=(), flags=(), drivers=())
    routes = [replace(each, distance_km=round(each.distance_km, 3)) for each in plan.routes]
    unserved = [replace(each, remedies=()) for each in plan.unserved]
    return replace(plan.day, notes=()), plan.rules, routes, unserved, revision, plan.version


@pytest.mark.parametrize(
    "make_plan",
    [full_plan, replan_with_known_requests, mixed_plan, lambda: awkward_plan('A/B "ç"')],
)
def test_a_plan_comes_back_from_the_store_and_from_a_file(db, make_plan):
    plan = replace(make_plan(), version=3)
    stored = through_the_store(plan, db)
    assert stored == plan
    assert json.loads(plan_json(stored)) == json.loads(plan_json(plan))
    assert what_a_replan_needs(through_a_file(stored)) == what_a_replan_needs(plan)


def test_sql_gives_each_turn_its_driver_and_each_part_its_passengers(db):
    through_the_store(mixed_plan(), db)
    columns = "request, leg, vehicle, turn, driver, part, passengers, unconfirmed"
    asked = f"SELECT {columns} FROM current_assignments WHERE request IN ('BIG', 'EST')"
    assert db.sql(f"{asked} ORDER BY pickup, part") == [
        ("BIG", "outbound", "BUS", 1, "Early", 1, 15, 0),
        ("BIG", "outbound", "VAN", 0, "Day", 2, 8, 0),
        ("EST", "outbound", "BUS", 1, "Early", 0, 1, 0),
        ("EST", "return", "BUS", 2, "Late", 0, 1, 1),
    ]
    assert db.column("SELECT vehicles_used FROM plans") == [2]
    with open_store(db.url).reading() as session:
        assert recent_km(session, DATE, DATE) == {"BUS": 66, "VAN": 48}


def test_a_clock_change_is_kept_for_later_reports(db):
    plan = mixed_plan()
    plan = replace(plan, day=replace(plan.day, clock_change=ClockChange(at=120, minutes=60)))
    for loaded in (through_the_store(plan, db), through_a_file(plan)):
        assert loaded.day.clock_change == plan.day.clock_change


def with_no_defaults(record, **values):
    """Return the record with each optional field changed, so that one left out would be missed."""
    samples = {str: "text", bool: True, tuple: ("text",)}
    optional = [each for each in fields(record) if each.compare and each.default is not MISSING]
    changes = {each.name: samples.get(type(each.default), 700) for each in optional}
    return replace(record, **changes | values)


def test_every_field_of_a_request_and_a_vehicle_is_in_both_forms_of_a_day():
    pause, outage = Break(minutes=30, earliest=660, latest=840), Outage(start=60, reason="Tyres")
    turn = with_no_defaults(Turn(start=0, end=900), pause=pause, weekdays=(0,), gap=(60, 300))
    own = {"pause": pause, "outages": (outage,), "end_place": COURT, "turns": (turn,)}
    own["gap"] = turn.gap
    trip = with_no_defaults(request(), return_to=SCHOOL, split=False)
    whole = day([trip], [with_no_defaults(vehicle(), **own)])
    compact, full = (json.loads(json.dumps(form(whole))) for form in (encode_day, encode))
    assert decode_day(compact, DATE) == decode(Day, full) == whole
    for table, kind in (("requests", Request), ("vehicles", Vehicle)):
        assert set(compact[table][0]) == {f.name for f in fields(kind) if f.compare} - {"date"}
