"""Each promise of a replan, on a small day."""

import shlex
from dataclasses import replace

import pytest

from dispatch.io.reports.text.notices import notices
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.model import Break, Outage
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.replanner import Replanner
from tests.support.builders import (
    COURT,
    OFFICE,
    SCHOOL,
    TRAVEL,
    at,
    courses,
    day,
    planned,
    reasons,
    request,
    vehicle,
)

VISIT = request("R1", "09:00", "11:00")
TWO = [vehicle(), vehicle("V2")]


def replanned(plan, now, requests=None, vehicles=None, change_cost=30, **events):
    current = day(
        plan.day.requests if requests is None else requests, vehicles or plan.day.vehicles
    )
    replanner = Replanner(plan, current, Events(at(now), **events), TRAVEL, change_cost)
    return replanner.replan(SearchOptions(iterations=1000, threads=1), Monitor())


def visit(fleet=None, **fields):
    return planned(day([replace(VISIT, **fields)], fleet), "R1 R1 R1 R1")


def flags(plan):
    return [(flag.kind, flag.request or flag.vehicle, flag.minutes) for flag in plan.revision.flags]


def changes(plan):
    return [(change.kind, change.request.id, change.leg) for change in plan.revision.changes]


@pytest.mark.parametrize("now", ["07:00", "09:00", "09:10", "10:00", "11:10", "15:00"])
def test_without_news_nothing_changes(now):
    before = visit(TWO)
    after = replanned(before, now)
    assert (courses(after), after.distance_km) == (courses(before), before.distance_km)
    assert (after.version, notices(after)) == (2, [])


def test_an_urgent_request_fills_a_wait():
    urgent = request("U", "10:00", origin=COURT, destination=SCHOOL)
    plan = replanned(visit(), "09:50", [VISIT, urgent])
    assert courses(plan) == {"V1": "09:00 R1, 09:20 R1, 10:00 U, 10:20 U, 11:00 R1, 11:20 R1"}
    assert (changes(plan), plan.revision.drivers) == ([("added", "U", "outbound")], ("V1",))


def test_no_vehicle_sets_off_in_the_past():
    urgent = request("U", "10:00", origin=COURT, destination=SCHOOL)
    idle = planned(day([]))
    assert courses(replanned(idle, "09:50", [urgent])) == {"V1": "10:10 U, 10:30 U"}
    assert reasons(replanned(idle, "10:16", [urgent])) == {"U": "too_late"}


def test_a_vehicle_that_is_back_at_its_base_can_go_out_again():
    plan = replanned(
        planned(day([request()]), "R1 R1"), "12:00", [request(), request("U", "13:00")]
    )
    assert courses(plan) == {"V1": "09:00 R1, 09:20 R1, 09:40 base Office, 13:00 U, 13:20 U"}


def test_a_vehicle_gets_to_a_pickup_that_is_called_off_on_its_way():
    before = planned(day([request(origin=SCHOOL)]), "R1 R1")
    plan = replanned(before, "08:40", [])
    assert courses(plan) == {"V1": "09:00 call School"}
    assert changes(plan) == [("cancelled", "R1", "outbound")]
    assert courses(replanned(before, "08:00", [])) == {}


def test_a_party_that_is_cancelled_after_leaving_is_brought_back():
    plan = replanned(visit(), "10:00", [])
    assert courses(plan) == courses(visit())
    assert "R1 was cancelled after it had set out" in plan.day.notes[0]


def test_a_party_that_needs_no_ride_back_frees_its_vehicle():
    plan = replanned(visit(), "10:00", [replace(VISIT, return_at=None)])
    assert (changes(plan), plan.routes[0].back_at_base) == ([("cancelled", "R1", "return")], 620)


def test_a_return_can_be_moved_after_its_party_has_left_but_nothing_else():
    plan = replanned(visit(), "10:00", [replace(VISIT, passengers=9, return_at=at("12:00"))])
    assert courses(plan) == {"V1": "09:00 R1, 09:20 R1, 12:00 R1, 12:20 R1"}
    assert changes(plan) == [("moved", "R1", "return")]
    assert plan.day.notes == (
        "R1 was picked up at 09:00, so the edit to that ride came too late and is ignored. "
        "To try it as a new trip, run this, with the same --input if you gave one: "
        "dispatch fit --date 2027-03-02 --from Office --to Court --passengers 9 --depart 10:00",
    )


def test_a_late_edit_of_a_return_names_the_person_and_offers_the_way_back():
    edited = replace(VISIT, names="Two nurses", needs=("cargo",), return_at=at("12:00"))
    before = visit([vehicle(features=("cargo",))], needs=("cargo",))
    note, hint = replanned(before, "11:10", [edited]).day.notes
    assert hint == "If R1 was not picked up after all, replan with --ready R1:return=12:00."
    assert note.startswith("Two nurses (R1) was picked up at 11:00, so")
    assert note.endswith("--from Court --to Office --passengers 1 --depart 12:00 --needs cargo")


def test_the_command_that_a_late_edit_offers_works(plan, cli, office, monkeypatch):
    monkeypatch.setenv("DISPATCH_INPUT", str(office.input))
    heading = "id,date,depart,origin,destination,passengers"
    office.add("vehicles", "V2,4,Sede")
    office.add("places", "Joana d'Arc,-3.75,-38.55")
    office.write("requests", heading, "R1,2027-03-02,09:00,Sede,Fórum,1")
    plan()
    office.write("requests", heading, "R1,2027-03-02,09:00,Sede,Joana d'Arc,1")
    cli("replan", "--date", office.date, "--input", office.input, "--now=09:05")
    (note,) = office.plan_json()["notes"]
    assert cli(*shlex.split(note.partition("one: dispatch ")[2])).out.startswith("Yes: ")


def test_a_party_that_gives_up_after_a_breakdown_is_not_driven_out():
    plan = replanned(
        replanned(visit(TWO), "09:10", late={"V2": 30}, out_of_service=["V1"]), "09:15", []
    )
    assert courses(plan) == {"V1": "09:00 R1, 09:10 R1, 09:10 breakdown Office"}
    assert plan.unserved == ()


def test_a_mended_vehicle_keeps_its_break_on_the_run_sheet():
    car = vehicle(pause=Break(minutes=30, earliest=at("10:15"), latest=at("11:00")))
    plan = replanned(
        replanned(visit([car]), "09:30", out_of_service=["V1"]), "09:45", in_service=["V1"]
    )
    assert "09:30 breakdown Court, 10:15 break Court, 11:00 R1" in courses(plan)["V1"]


def test_those_who_are_out_come_before_any_new_request():
    urgent = request("U", "11:20", origin=SCHOOL, destination=OFFICE, passengers=4, priority=1000)
    assert reasons(replanned(visit(), "10:00", [VISIT, urgent])) == {"U": "fleet_busy"}


def test_a_return_that_can_only_be_late_is_made_late_and_flagged():
    plan = replanned(visit(), "10:50", late={"V1": 60})
    assert courses(plan)["V1"].endswith("11:50 R1, 12:10 R1")
    assert flags(plan) == [("late_pickup", "R1", 20)]
    assert courses(replanned(plan, "11:00")) == courses(plan)


def test_another_vehicle_makes_the_return_if_it_can_be_on_time():
    plan = replanned(visit(TWO), "10:30", late={"V1": 90})
    assert (courses(plan)["V2"], flags(plan)) == ("11:00 R1, 11:20 R1", [])


def test_a_late_vehicle_keeps_its_party_and_misses_the_deadline_openly():
    plan = replanned(visit(TWO, arrive_by=at("09:25")), "09:10", late={"V1": 20})
    assert courses(plan)["V1"].startswith("09:00 R1, 09:40 R1")
    assert flags(plan) == [("late_arrival", "R1", 15)]


def test_no_party_is_fetched_for_its_return_before_it_has_arrived():
    plan = replanned(visit(TWO, return_at=at("09:40")), "09:10", late={"V1": 60})
    returns = [s for route in plan.routes for s in route.stops if s.leg == "return"]
    assert returns[0].time == at("10:20")


def test_the_passengers_of_a_broken_vehicle_are_told_first_and_fetched_from_its_last_stop():
    plan = replanned(visit(TWO), "11:10", out_of_service=["V1"])
    assert courses(plan) == {
        "V1": "09:00 R1, 09:20 R1, 11:00 R1, 11:10 R1, 11:10 breakdown Court",
        "V2": "11:30 R1, 11:50 R1",
    }
    assert notices(plan)[0].what == "V1 broke down. V2 fetches them from Court at 11:30."
    assert plan.distance_km == pytest.approx(18)


def test_a_party_that_nobody_can_fetch_is_flagged_until_a_vehicle_is_mended():
    plan = replanned(visit(), "10:00", out_of_service=["V1"])
    assert (flags(plan), reasons(plan)) == ([("stranded", "R1", 0)], {"R1": "stranded"})
    assert [each.who for each in notices(plan)] == ["R1 (1)", "Driver of V1"]
    plan = replanned(plan, "10:30")
    assert notices(plan)[0].what == "STRANDED at Court: no vehicle can fetch them."
    plan = replanned(plan, "11:15", in_service=["V1"])
    assert (flags(plan), courses(plan)["V1"][-18:]) == ([], "11:15 R1, 11:35 R1")


def test_a_rescue_keeps_the_partys_needs():
    lift = ("wheelchair",)
    before = visit([vehicle(features=lift), vehicle("V2")], needs=lift)
    assert reasons(replanned(before, "10:00", out_of_service=["V1"])) == {"R1": "stranded"}


def test_a_rescue_may_break_a_pin_and_a_shift_if_it_says_so():
    before = visit([vehicle(), vehicle("V2", shift=("06:00", "11:00"))], vehicle="V1")
    plan = replanned(before, "10:00", out_of_service=["V1"])
    assert flags(plan) == [("other_vehicle", "R1", 0), ("overtime", "V2", 20)]


def test_a_new_outage_that_covers_this_minute_is_a_breakdown_until_its_end():
    fleet = [vehicle(outages=(Outage(start=at("09:55"), end=at("11:10")),))]
    plan = replanned(visit(), "10:00", vehicles=fleet)
    assert courses(plan)["V1"].endswith("10:00 breakdown Court, 11:10 R1, 11:30 R1")


def test_a_break_and_an_outage_wait_for_those_aboard():
    pause = Break(minutes=30, earliest=at("09:20"), latest=at("09:50"))
    car = vehicle(pause=pause, outages=(Outage(start=at("10:10"), end=at("12:00")),))
    plan = replanned(planned(day([request()], [car]), "R1 R1"), "09:10", late={"V1": 25})
    assert flags(plan) == [("late_break", "V1", 25), ("late_for_outage", "V1", 25)]


def test_a_vehicle_that_waits_takes_no_urgent_request():
    before = planned(day([replace(VISIT, wait=True)]), "R1 R1")
    urgent = request("U", "10:00", origin=COURT, destination=SCHOOL, priority=9)
    assert reasons(replanned(before, "09:50", [*before.day.requests, urgent])) == {
        "U": "fleet_busy"
    }


@pytest.mark.parametrize(("priority", "refused"), [(1, {"U1", "U2"}), (2, {"R1"})])
def test_a_promise_gives_way_only_to_a_higher_priority(priority, refused):
    promised = request(passengers=4, destination=SCHOOL)
    urgent = [request(id, back="12:00", priority=priority) for id in ("U1", "U2")]
    plan = replanned(planned(day([promised]), "R1 R1"), "08:00", [promised, *urgent])
    assert set(reasons(plan)) == refused
    assert (("dropped", "R1", "outbound") in changes(plan)) == (priority == 2)


@pytest.mark.parametrize(("change_cost", "vehicles"), [(30, 2), (5, 1)])
def test_a_promised_vehicle_changes_only_for_a_saving_above_its_cost(change_cost, vehicles):
    before = planned(day([request("R1"), request("R2")], TWO), "R1 R1", "R2 R2")
    assert len(replanned(before, "08:00", change_cost=change_cost).routes) == vehicles


def test_a_promised_time_moves_only_as_far_as_it_must():
    urgent = request("U", "08:20", origin=OFFICE, passengers=4)
    plan = replanned(planned(day([request()]), "R1 R1"), "08:25", [request(), urgent])
    assert courses(plan) == {"V1": "08:25 U, 08:45 U, 09:05 R1, 09:25 R1"}


def test_a_break_between_two_tours_is_on_the_run_sheet():
    car = vehicle(pause=Break(minutes=60, earliest=at("12:00"), latest=at("14:00")))
    later = [request(), request("U", "16:00")]
    plan = replanned(planned(day([request()], [car]), "R1 R1"), "11:00", later)
    for each in (plan, replanned(plan, "12:30"), replanned(plan, "15:00")):
        assert "12:00 break Office, 16:00 U" in courses(each)["V1"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"passengers": 6}, "has 6 seats"), ({"needs": ("cargo",)}, "with enough seats has cargo")],
)
def test_a_stranding_has_a_cause_and_a_way_out(fields, cause):
    fleet = [replace(vehicle(), seats=8, features=("cargo",)), vehicle("V2")]
    plan = replanned(visit(fleet, **fields), "10:00", out_of_service=["V1"])
    told = describe_reason(plan.unserved[0], plan)
    assert f"None in service {cause}. Add a vehicle to the fleet, and replan. Or empty" in told


def test_a_party_that_would_arrive_after_its_visit_is_asked():
    plan = replanned(visit(), "09:10", late={"V1": 120})
    assert "Reaches Court at 11:20, when its visit is over" in notices(plan)[0].what


def test_an_outage_that_begins_as_a_vehicle_sets_down_at_its_base_may_cover_its_break():
    lunch = Break(minutes=30, earliest=at("09:20"), latest=at("09:50"))
    trips = [request("R1", origin=COURT, destination=OFFICE), request("R2", "11:00")]
    plan = planned(day(trips, [vehicle(pause=lunch)]), "R1 R1 R2 R2")
    workshop = Outage(start=at("09:20"), end=at("10:00"))
    revised = replanned(plan, "09:10", vehicles=[vehicle(pause=lunch, outages=(workshop,))])
    assert courses(revised)["V1"].endswith("11:00 R2, 11:20 R2")


def test_an_outage_holds_when_it_begins_during_a_break_that_is_under_way():
    coffee = Break(minutes=30, earliest=at("08:15"), latest=at("08:45"))
    fleet = [vehicle(pause=coffee, outages=(Outage(start=at("08:40"), end=at("09:10")),))]
    revised = replanned(planned(day([], fleet)), "08:30", [request("R1", "09:00")])
    assert courses(revised) == {"V1": "09:10 R1, 09:30 R1"}
