"""Open returns, journeys, split parties and turns in a day that is under way."""

from dataclasses import replace

from dispatch.io.reports.text.notices import notices
from dispatch.model import Outage, Rules, RushHour, Turn
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.replanner import Replanner
from tests.support.builders import (
    COURT,
    RULES,
    SCHOOL,
    TRAVEL,
    at,
    courses,
    day,
    reasons,
    request,
    vehicle,
)

OPTIONS = SearchOptions(iterations=500, threads=1)
TURNS = (
    Turn(start=at("06:00"), end=at("12:00"), driver="Early"),
    Turn(start=at("12:00"), end=at("18:00"), driver="Late"),
)


def first_plan(booked, rules=RULES):
    return make_plan(booked, rules, OPTIONS, Monitor())


def replanned(plan, booked, now, **events):
    return Replanner(plan, booked, Events(at(now), **events), TRAVEL, 30).replan(OPTIONS, Monitor())


def flags(plan):
    return [(flag.kind, flag.request or flag.vehicle) for flag in plan.revision.flags]


def pickups(plan, leg):
    stops = ((r.vehicle.id, s) for r in plan.routes for s in r.stops)
    return sorted((id, s.passengers) for id, s in stops if (s.leg, s.action) == (leg, "pickup"))


def test_a_call_is_owed_after_the_shift_and_is_remembered():
    booked = day([request(will_call=True)])
    called = replanned(first_plan(booked), booked, "17:50", ready={"R1": at("17:50")})
    assert courses(called)["V1"].endswith("18:10 R1, 18:30 R1")
    assert flags(called) == [("overtime", "V1")]
    assert courses(replanned(called, booked, "18:00")) == courses(called)


def test_a_return_that_was_only_held_is_not_taken_as_made():
    booked = day([request(back="11:00", will_call=True)])
    plan = first_plan(booked)
    assert [stop.is_unconfirmed for stop in plan.routes[0].stops] == [False, False, True, True]
    later = replanned(plan, booked, "13:00")
    assert [stop.leg for stop in later.routes[0].stops] == ["outbound", "outbound"]
    assert (later.day.requests[0].will_call, later.revision.changes) == (True, ())
    for earlier in (plan, later):
        called = replanned(earlier, booked, "13:00", ready={"R1": at("13:30")})
        assert courses(called)["V1"].endswith("13:30 R1, 13:50 R1")
        assert [change.kind for change in called.revision.changes] == ["added"]


def test_the_rest_of_a_journey_is_owed_and_waits_for_a_late_leg():
    second = request("J2", "09:30", journey="J", origin=COURT, destination=SCHOOL)
    booked = day(
        [request("J1", journey="J", vehicle="V1"), second], [vehicle(), vehicle("V2", base=COURT)]
    )
    late = replanned(first_plan(booked), booked, "09:10", late={"V1": 60})
    times = {(s.request.id, s.action): s.time for r in late.routes for s in r.stops}
    assert times["J1", "dropoff"] == times["J2", "pickup"] == at("10:20")
    assert ("late_pickup", "J2") in flags(late)


def test_a_journey_without_a_vehicle_is_stranded_where_it_is():
    legs = [request(f"J{n}", f"{9 + 2 * n}:00", journey="J") for n in range(3)]
    booked = day([legs[0], replace(legs[1], origin=COURT, destination=SCHOOL), legs[2]])
    broken = replanned(first_plan(booked), booked, "10:00", out_of_service=["V1"])
    assert reasons(broken) == {"J1": "stranded", "J2": "journey"}
    assert [(flag.request, flag.place) for flag in broken.revision.flags] == [("J1", "Court")]


def test_a_party_that_loses_its_bus_comes_back_in_parts():
    fleet = [vehicle("Bus", seats=8), vehicle("V1"), vehicle("V2")]
    booked = day([request(back="15:00", passengers=7, split=True)], fleet)
    plan = first_plan(booked)
    broken = replanned(plan, booked, "12:00", out_of_service=["Bus"])
    assert pickups(broken, "outbound") == [("Bus", 7)]
    assert sorted(count for _, count in pickups(broken, "return")) == [3, 4]
    assert courses(replanned(broken, booked, "14:00")) == courses(broken)
    on_the_way = replanned(plan, booked, "09:10", out_of_service=["Bus"])
    assert sorted(count for _, count in pickups(on_the_way, "outbound")) == [3, 4, 7]
    assert on_the_way.unserved == ()


def test_a_part_that_was_stranded_before_it_set_out_is_not_forgotten():
    booked = day([request(passengers=7, split=True)], [vehicle()])
    plan = first_plan(booked, Rules(leave_tolerance=30))
    broken = replanned(plan, booked, "09:00", out_of_service=["V1"])
    assert reasons(broken) == {"R1": "stranded"}
    mended = replanned(broken, booked, "10:00", in_service=["V1"])
    stops = mended.routes[0].stops
    assert sum(s.passengers for s in stops if s.action == "dropoff" and not s.is_transfer) == 7


def test_a_turn_that_is_back_late_puts_off_the_next():
    booked = day([request(depart="11:15"), request("R2", "12:00")], [vehicle(turns=TURNS)])
    late = replanned(first_plan(booked), booked, "11:20", late={"V1": 15})
    first, second = late.routes
    assert first.back_at_base == second.leaves_base == at("12:10")


def test_only_the_driver_whose_turn_changed_is_told():
    booked = day([request(), request("R2", "14:00")], [vehicle(turns=TURNS)])
    fewer = replanned(first_plan(booked), replace(booked, requests=booked.requests[1:]), "07:00")
    assert [each.who for each in notices(fewer)][1:] == ["Driver of V1 · Early"]


CAR, VAN = vehicle("Car", driver="Quill", cost_per_km=0.5), vehicle("Van", seats=8, driver="Quill")


def test_a_driver_changes_vehicle_only_if_the_first_is_out_of_service_at_the_base():
    booked = day([request()], [CAR, VAN])
    plan = first_plan(booked)
    more = replace(booked, requests=(*booked.requests, request("R2", "14:00", passengers=6)))
    assert reasons(replanned(plan, more, "10:00")) == {"R2": "driver_busy"}
    assert reasons(replanned(plan, more, "10:00", out_of_service=["Car"])) == {}
    assert "R2" in reasons(replanned(plan, more, "09:25", out_of_service=["Car"]))


def test_a_driver_keeps_the_planned_vehicle_for_a_return_that_another_has_lost():
    trips = [request(back="15:00", vehicle="Bus"), request("R2", "11:00", vehicle="Van")]
    booked = day(trips, [vehicle("Bus"), CAR, VAN])
    broken = replanned(first_plan(booked), booked, "10:00", out_of_service=["Bus"])
    assert (pickups(broken, "return"), broken.unserved) == ([("Van", 1)], ())


def test_a_drivers_leave_that_begins_during_a_ride_is_no_breakdown():
    booked = day([request()])
    gone = vehicle(outages=(Outage(start=at("09:05"), cause="driver_away"),))
    plan = replanned(first_plan(booked), replace(booked, vehicles=(gone,)), "09:10")
    assert flags(plan) == [("late_for_outage", "V1")]


def test_room_for_an_open_return_is_given_up_rather_than_made_late():
    booked = day([request(back="11:00", will_call=True)])
    late = replanned(first_plan(booked), booked, "10:00", late={"V1": 120})
    assert (pickups(late, "return"), flags(late), late.revision.changes) == ([], [], ())


def test_a_party_that_rings_before_it_was_due_is_fetched_then():
    trip = request(depart=None, not_before=at("08:00"), arrive_by=at("11:00"), will_call=True)
    booked = day([trip], [vehicle(shift=("06:00", "09:00")), vehicle("V2", cost_per_km=9)])
    called = replanned(first_plan(booked), booked, "09:30", ready={"R1": at("10:00")})
    assert courses(called)["V2"] == "10:00 R1, 10:20 R1"


def test_a_range_that_is_cut_is_flagged_and_those_aboard_still_arrive():
    booked = day([request(destination=SCHOOL)])
    flat = replace(booked, vehicles=(vehicle(max_km=15),))
    assert flags(replanned(first_plan(booked), flat, "09:10")) == [("out_of_range", "V1")]


def test_a_return_is_not_timed_by_a_rush_hour_that_is_hours_away():
    evening = Rules(traffic=(RushHour(start=at("16:00"), end=at("19:00"), factor=3),))
    booked = day([request(back="11:00")])
    late = replanned(first_plan(booked, evening), booked, "10:50", late={"V1": 50})
    assert courses(late)["V1"].endswith("11:40 R1, 12:00 R1")
