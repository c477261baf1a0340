"""Each special rule, on a day where it changes the plan."""

from dataclasses import replace

import pytest

from dispatch.io.reports.text.remedies import describe_remedies
from dispatch.model import Break, Outage
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.optimizer.published.search import WARM_UP_OPTIONS
from dispatch.planning.planner import make_plan
from tests.support.builders import (
    COURT,
    OFFICE,
    RULES,
    SCHOOL,
    at,
    courses,
    day,
    reasons,
    request,
    vehicle,
)
from tests.support.real_days import real_day

LUNCH = Break(minutes=60, earliest=at("12:00"), latest=at("13:00"))


def plan_of(requests, *vehicles):
    options = SearchOptions(iterations=500, threads=1)
    return make_plan(day(requests, vehicles or None), RULES, options, Monitor())


def outage(start, end):
    return (Outage(start=at(start), end=at(end)),)


def test_a_vehicle_out_of_service_all_day_leaves_the_work_to_a_dearer_one():
    fleet = vehicle(outages=(Outage(),)), vehicle("V2", cost_per_km=3)
    assert courses(plan_of([request()], *fleet)) == {"V2": "09:00 R1, 09:20 R1"}


def test_a_vehicle_goes_to_its_base_for_an_outage_and_works_again_after_it():
    plan = plan_of([request(back="12:00")], vehicle(outages=outage("10:00", "11:50")))
    assert courses(plan) == {"V1": "09:00 R1, 09:20 R1, 09:40 base Office, 12:10 R1, 12:30 R1"}
    assert plan.distance_km == pytest.approx(24)


def test_an_outage_alone_calls_out_no_vehicle():
    fleet = vehicle(outages=outage("10:00", "11:00"), fixed_cost=50), vehicle("V2")
    assert list(courses(plan_of([request()], *fleet))) == ["V2"]


def test_a_break_is_taken_where_the_vehicle_stands():
    plan = plan_of([request("R1", "11:00", "12:45")], vehicle(pause=LUNCH))
    assert courses(plan) == {"V1": "11:00 R1, 11:20 R1, 12:00 break Court, 13:00 R1, 13:20 R1"}
    assert plan.distance_km == pytest.approx(12)


def test_a_break_is_taken_at_the_next_pickup_if_only_that_leaves_time():
    requests = [request("R1", "11:00"), request("R2", "12:45", origin=SCHOOL)]
    assert "12:00 break School, 13:00 R2" in courses(plan_of(requests, vehicle(pause=LUNCH)))["V1"]


def test_a_driver_who_is_back_early_has_the_break_off_duty():
    assert courses(plan_of([request()], vehicle(pause=LUNCH))) == {"V1": "09:00 R1, 09:20 R1"}


def test_a_longest_day_calls_out_a_second_vehicle():
    requests = [request("R1", "07:00"), request("R2", "16:00")]
    assert len(plan_of(requests, vehicle(), vehicle("V2")).routes) == 1
    assert len(plan_of(requests, *(vehicle(id, longest_day=480) for id in "AB")).routes) == 2


def test_a_need_calls_out_the_vehicle_that_has_it():
    van = vehicle("Van", features=("cargo", "wheelchair"), cost_per_km=3)
    assert list(courses(plan_of([request(needs=("wheelchair",))], vehicle(), van))) == ["Van"]


def test_a_deadline_is_worked_backwards():
    plan = plan_of([request(depart=None, arrive_by=at("09:00"))])
    assert courses(plan) == {"V1": "08:40 R1, 09:00 R1"}


def test_a_deadline_brings_a_departure_forward():
    assert courses(plan_of([request(arrive_by=at("09:10"))])) == {"V1": "08:50 R1, 09:10 R1"}


def test_a_pin_overrides_the_cost():
    plan = plan_of([request(back="11:00", vehicle="V2")], vehicle(), vehicle("V2", fixed_cost=99))
    assert list(courses(plan)) == ["V2"]


@pytest.mark.parametrize(("wait", "vehicles"), [(False, 1), (True, 2)])
def test_a_vehicle_that_waits_does_nothing_else(wait, vehicles):
    requests = [request("R1", back="12:00", wait=wait), request("R2", "10:00")]
    plan = plan_of(requests, vehicle(), vehicle("V2"))
    assert (len(plan.routes), plan.unserved) == (vehicles, ())


def test_a_driver_who_waits_takes_the_break_there():
    plan = plan_of([request("R1", "11:00", "14:00", wait=True)], vehicle(pause=LUNCH))
    assert courses(plan) == {"V1": "11:00 R1, 11:20 R1, 12:00 break Court, 14:00 R1, 14:20 R1"}


@pytest.mark.parametrize(("alone", "km"), [(False, 12), (True, 24)])
def test_a_party_that_rides_alone_shares_with_nobody(alone, km):
    plan = plan_of([request("R1", alone=alone), request("R2")], vehicle(), vehicle("V2"))
    assert plan.distance_km == pytest.approx(km)


def test_the_longest_route_goes_to_the_like_vehicle_that_has_driven_least():
    requests = [request("Far", destination=SCHOOL, passengers=4), request("Near", passengers=4)]
    fleet = [vehicle(f"V{n}", recent_km=km) for n, km in enumerate([300, 200, 100], start=1)]
    plan = plan_of(requests, *fleet, vehicle("Dear", cost_per_km=2))
    assert {route.vehicle.id: route.stops[0].request.id for route in plan.routes} == {
        "V3": "Far",
        "V2": "Near",
    }


def test_a_pinned_route_is_not_rotated():
    plan = plan_of([request(vehicle="V1")], vehicle(recent_km=500), vehicle("V2"))
    assert list(courses(plan)) == ["V1"]


BUSY = request("Busy", passengers=3, priority=9)
FULL = replace(BUSY, passengers=4, vehicle="V1")
LIFT = ("wheelchair",)
REFUSALS = [
    ("out_of_service", [request()], [vehicle(outages=outage("08:00", "12:00"))]),
    ("outside_shifts", [request()], [vehicle(outages=(Outage(cause="day_off"),))]),
    ("driver_break", [request(depart="12:20")], [vehicle(pause=LUNCH)]),
    ("longest_day", [request(back="15:00")], [vehicle(longest_day=240)]),
    ("needs_not_met", [request(needs=LIFT)], [vehicle()]),
    ("needs_not_met", [request(needs=LIFT), FULL], [vehicle(features=LIFT), vehicle("V2")]),
    ("cannot_arrive_in_time", [request(arrive_by=at("09:00"))], [vehicle()]),
    (
        "cannot_arrive_in_time",
        [request(arrive_by=at("09:20"))],
        [vehicle(shift=("09:05", "18:00"))],
    ),
    ("pinned_vehicle", [request(vehicle="V1"), FULL], [vehicle(), vehicle("V2")]),
    ("pinned_vehicle", [request(vehicle="V2", passengers=3)], [vehicle(), vehicle("V2", seats=2)]),
    ("wait", [request(back="12:00", wait=True), replace(BUSY, depart=at("10:00"))], [vehicle()]),
    ("alone", [request(alone=True), BUSY], [vehicle()]),
    ("fleet_busy", [request(alone=True, passengers=4), FULL], [vehicle(), vehicle("V2", seats=2)]),
]


@pytest.mark.parametrize(("reason", "requests", "fleet"), REFUSALS, ids=[r[0] for r in REFUSALS])
def test_each_rule_has_its_own_reason(reason, requests, fleet):
    assert reasons(plan_of(requests, *fleet)) == {"R1": reason}


@pytest.mark.parametrize(
    ("requests", "car", "remedy"),
    [
        ([request(alone=True), BUSY], vehicle(), "Let it share (V1 at 09:00)."),
        (
            [request(needs=LIFT)],
            vehicle(),
            "Add a vehicle of 1 seat at Office, from 09:00 to 09:40, with wheelchair "
            "(the new vehicle at 09:00).",
        ),
        (
            [request(depart=None, arrive_by=at("06:10"))],
            vehicle(),
            "Arrive by 06:20 instead of 06:10 (V1 at 06:00).",
        ),
        (
            [request(arrive_by=at("09:00"))],
            vehicle(),
            "Leave at 08:55 instead of 09:00 (V1 at 08:40).",
        ),
    ],
)
def test_a_rule_has_its_remedy(requests, car, remedy):
    plan = plan_of(requests, car)
    assert remedy in describe_remedies(plan.unserved[0], plan)


def test_no_shift_is_extended_into_an_outage():
    trip = request(depart="17:50", origin=OFFICE, destination=COURT)
    for outages, is_offered in [((), True), (outage("18:00", "20:00"), False)]:
        (entry,) = plan_of([trip], vehicle(outages=outages)).unserved
        assert any(remedy.kind == "extend_shift" for remedy in entry.remedies) == is_offered


@pytest.mark.parametrize("algorithm", WARM_UP_OPTIONS)
def test_the_published_algorithms_keep_the_rules(algorithm):
    options = SearchOptions(algorithm=algorithm, options=WARM_UP_OPTIONS[algorithm])
    days = [real_day(seed, requests=8, vehicles=3) for seed in range(25)]
    # Each plan is verified as it is made.
    plans = [make_plan(each, RULES, options, Monitor(), remedies=False) for each in days]
    assert {halt.kind for p in plans for r in p.routes for halt in r.halts} == {"break", "base"}
