"""Each rule of parties, vehicles and traffic, on a day that can be worked out by hand."""

from dataclasses import replace

import pytest

from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedies
from dispatch.model import Outage, Rules, RushHour, Turn
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from dispatch.planning.verify import find_faults
from dispatch.travel.traffic import traffic_on
from tests.support.builders import (
    COURT,
    OFFICE,
    RULES,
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

RUSH = Rules(traffic=(RushHour(start=at("07:00"), end=at("09:00"), factor=2),))
TURNS = (
    Turn(start=at("06:00"), end=at("12:00"), driver="Early"),
    Turn(start=at("12:00"), end=at("18:00"), driver="Late"),
)
PUNCTUAL = Rules(leave_tolerance=0)


def searched(requests, vehicles=None, rules=RULES, algorithm="hybrid"):
    options = SearchOptions(iterations=1000, threads=1, algorithm=algorithm)
    return make_plan(day(requests, vehicles), rules, options, Monitor())


def parts(plan):
    pickups = ((r, s) for r in plan.routes for s in r.stops if s.action == "pickup")
    return sorted((s.leg, r.vehicle.id, s.passengers, s.party.wheelchairs) for r, s in pickups)


@pytest.mark.parametrize(
    ("fields", "served"),
    [
        ({"wheelchair_places": 2}, 3),
        ({"wheelchair_places": 1}, 2),
        ({"wheelchair_places": 2, "seats_per_wheelchair": 1}, 2),
        ({"features": ("wheelchair",)}, 2),
    ],
    ids=["places beside the seats", "one place", "folding seats", "no count"],
)
def test_wheelchairs_take_places_and_fold_seats_away(fields, served):
    requests = [request("W1", wheelchairs=1), request("W2", wheelchairs=1), request(passengers=3)]
    plan = searched(requests, [vehicle(seats=4, **fields)], PUNCTUAL)
    assert len(requests) - len(plan.unserved) == served


def test_a_note_asks_for_the_count_only_when_two_wheelchairs_ride_together():
    fleet = [vehicle(features=("wheelchair",))]
    assert searched([request(wheelchairs=1)], fleet).day.notes == ()
    (note,) = searched([request(passengers=2, wheelchairs=2)], fleet).day.notes
    assert note.startswith("V1 is given 2 wheelchairs at once.")


def test_boarding_is_spent_at_both_ends_and_is_no_part_of_the_ride():
    trip = request(wheelchairs=1, boarding_minutes=3, max_ride=20)
    plan = searched([trip], [vehicle(wheelchair_places=1)], Rules(wheelchair_minutes=5))
    (route,) = plan.routes
    assert courses(plan) == {"V1": "09:00 R1, 09:28 R1"}
    assert (route.back_at_base, route.minutes_out, route.rider_minutes) == (at("09:56"), 56, 0)


def test_a_journey_waits_for_its_previous_leg_even_in_another_vehicle():
    legs = [
        request("J1", "09:00", journey="J", vehicle="V1"),
        request("J2", "09:10", journey="j", vehicle="V2", origin=COURT, destination=SCHOOL),
    ]
    plan = searched(legs, [vehicle(), vehicle("V2")])
    first, second = plan.routes
    assert first.stops[-1].time <= second.stops[0].time


def test_a_journey_may_have_a_leg_within_a_round_trip():
    inner = request("J2", "11:00", "12:00", journey="J", origin=COURT, destination=SCHOOL)
    plan = searched([request("J1", back="15:00", journey="J"), inner])
    assert [stop.request.id for stop in plan.routes[0].stops[::2]] == ["J1", "J2", "J2", "J1"]


@pytest.mark.parametrize("algorithm", ["hybrid", "stds"])
def test_a_journey_is_refused_whole_and_names_the_leg_at_fault(algorithm):
    legs = [
        request(f"J{n}", time, journey="J") for n, time in enumerate(["09:00", "11:00", "19:00"])
    ]
    plan = searched(legs, algorithm=algorithm)
    assert reasons(plan) == {"J0": "journey", "J1": "journey", "J2": "outside_shifts"}
    assert describe_reason(plan.unserved[0], plan).endswith("and J2 cannot be served.")
    assert "Serve it apart from the journey J (V1 at 09:00)." in describe_remedies(
        plan.unserved[0], plan
    )


def test_a_return_goes_elsewhere_in_any_vehicle():
    trip = request(back="15:00", return_to=SCHOOL, vehicle="V1", return_vehicle="any")
    plan = searched([trip], [vehicle(shift=("06:00", "12:00")), vehicle("V2")])
    assert (plan.routes[1].vehicle.id, plan.routes[1].stops[-1].place) == ("V2", SCHOOL)


def test_a_party_is_split_only_as_far_as_it_must():
    fleet = [vehicle("Car"), vehicle("Van", seats=8), vehicle("Bus", seats=15)]
    assert parts(searched([request(passengers=15, split=True)], fleet)) == [
        ("outbound", "Bus", 15, 0)
    ]
    plan = searched([request(passengers=23)], fleet, Rules(split_parties=True))
    assert parts(plan) == [("outbound", "Bus", 15, 0), ("outbound", "Van", 8, 0)]
    plan = searched([request(passengers=23, split=False)], fleet, Rules(split_parties=True))
    assert reasons(plan) == {"R1": "not_enough_seats"}


def test_a_party_is_split_when_the_large_vehicle_is_taken():
    fleet = [vehicle("Bus", seats=8), vehicle("V1"), vehicle("V2")]
    plan = searched(
        [request(passengers=7, split=True), request("R2", passengers=8)], fleet, PUNCTUAL
    )
    assert sorted(count for _, _, count, _ in parts(plan)) == [3, 4, 8]


def test_the_wheelchairs_of_a_split_party_go_where_the_places_are():
    fleet = [vehicle("Car"), vehicle("Van", seats=2, wheelchair_places=2)]
    plan = searched([request(passengers=8, wheelchairs=2, split=True)], fleet, PUNCTUAL)
    assert parts(plan) == [("outbound", "Car", 4, 0), ("outbound", "Van", 4, 2)]


def test_turns_have_their_own_routes_and_pay_the_fixed_cost_once():
    fleet = [vehicle(turns=TURNS, fixed_cost=50), vehicle("V2", ("12:00", "18:00"), fixed_cost=40)]
    plan = searched([request(), request("R2", "14:00")], fleet)
    assert [route.vehicle.driver for route in plan.routes] == ["Early", "Late"]
    assert plan.cost == pytest.approx(50 + 24)


def test_no_ride_spans_a_change_of_turn():
    plan = searched([request(depart="11:50")], [vehicle(turns=TURNS)], PUNCTUAL)
    assert reasons(plan) == {"R1": "outside_shifts"}


def test_the_range_is_shared_by_the_turns():
    requests = [request(destination=SCHOOL), request("R2", "14:00", priority=2)]
    assert reasons(searched(requests, [vehicle(turns=TURNS, max_km=36)])) == {}
    assert reasons(searched(requests, [vehicle(turns=TURNS, max_km=30)])) == {"R1": "max_km"}


def test_a_vehicle_that_is_added_as_it_is_worded_serves_the_party():
    trip = request(passengers=3, wheelchairs=1)
    plan = searched([trip])
    assert describe_remedies(plan.unserved[0], plan)[0].startswith("Add a vehicle of 3 seats")
    assert searched([trip], [vehicle(seats=3, features=("wheelchair",))]).unserved == ()


def test_a_remedy_gives_the_range_that_would_do():
    plan = searched([request(), request("R2", "14:00")], [vehicle(turns=TURNS, max_km=20)])
    (remedy,) = (each for each in plan.unserved[0].remedies if each.kind == "raise_range")
    assert remedy.max_km == (("V1", 24),)


def test_leave_is_not_blamed_for_a_trip_in_the_gap_before_it():
    gap = Outage(start=at("10:00"), end=at("14:00"), cause="shift_gap")
    car = vehicle(outages=(gap, Outage(start=at("14:00"), cause="driver_away")))
    assert reasons(searched([request(depart="11:00")], [car])) == {"R1": "outside_shifts"}


def test_a_vehicle_does_not_go_back_to_wait_beyond_its_range():
    trip, rules = [request(back="15:00")], Rules(cost_per_hour=10)
    assert searched(trip, [vehicle(max_km=24)], rules).distance_km == pytest.approx(24)
    assert searched(trip, [vehicle(max_km=23)], rules).distance_km == pytest.approx(12)


def test_a_day_ends_at_the_end_place_unless_an_outage_keeps_the_vehicle_in():
    car = vehicle(end_place=SCHOOL)
    (route,) = searched([request()], [car, replace(car, id="Idle", fixed_cost=1)]).routes
    assert (route.end, route.back_at_base) == (SCHOOL, at("09:40"))
    (route,) = searched([request()], [replace(car, outages=(Outage(start=at("16:00")),))]).routes
    assert route.end == OFFICE


def test_one_driver_gets_the_vehicle_that_serves_more():
    fleet = [
        vehicle("Car", driver="N. Quill", cost_per_km=0.5),
        vehicle("Van", seats=8, driver="n quill"),
    ]
    requests = [request("R1"), request("R2", "11:00"), request("R3", "14:00", passengers=6)]
    plan = searched(requests, fleet)
    assert (list(courses(plan)), plan.unserved) == (["Van"], ())
    assert "so the plan uses only Van" in plan.day.notes[0]


def test_a_name_on_three_vehicles_is_only_noted():
    fleet = [vehicle(f"V{n}", driver="Agency") for n in range(3)]
    plan = searched([request(f"R{n}", passengers=4) for n in range(3)], fleet, PUNCTUAL)
    assert len(plan.routes) == 3
    assert plan.day.notes[0].startswith("Agency is the driver of V0, V1, V2")


@pytest.mark.parametrize(
    ("leaves", "minutes"), [("08:00", 40), ("08:50", 25), ("09:00", 20), ("06:50", 30)]
)
def test_a_drive_is_slowed_for_its_time_in_the_rush_hour(leaves, minutes):
    assert traffic_on(day([]), RUSH).leaving(20, at(leaves)) == minutes
    plan = searched([request(depart=leaves)], rules=replace(RUSH, leave_tolerance=0))
    assert plan.routes[0].stops[1].time == at(leaves) + minutes


def test_a_rush_hour_holds_on_its_own_weekdays_and_past_midnight():
    night = RushHour(start=at("22:00"), end=at("26:00"), factor=3, weekdays=(0,))
    traffic = traffic_on(day([]), Rules(traffic=(night,)))  # a Tuesday
    assert [traffic.leaving(10, at(time)) for time in ("01:00", "23:00")] == [30, 10]


def away(cause):
    return [vehicle(outages=(Outage(start=0, end=at("10:00"), cause=cause),))]


@pytest.mark.parametrize(
    ("reason", "trip", "fleet", "rules"),
    [
        (
            "not_enough_places",
            request(passengers=3, wheelchairs=3),
            [vehicle(wheelchair_places=2)],
            RULES,
        ),
        ("ride_too_long", request(max_ride=15), None, RULES),
        ("boarding_time", request(depart="17:30", boarding_minutes=8), None, RULES),
        ("rush_hour", request(depart="08:00", arrive_by=at("08:20")), None, RUSH),
        (
            "end_place",
            request(depart="17:10", origin=COURT, destination=OFFICE),
            [vehicle(end_place=SCHOOL)],
            PUNCTUAL,
        ),
        ("max_km", request(), [vehicle(max_km=10)], RULES),
        ("driver_away", request(), away("driver_away"), RULES),
        ("still_out", request(), away("still_out"), RULES),
    ],
)
def test_a_refusal_names_its_cause_and_has_a_remedy(reason, trip, fleet, rules):
    (entry,) = searched([trip], fleet, rules).unserved
    assert entry.reason == reason
    assert entry.remedies


@pytest.mark.parametrize(
    ("reason", "first", "second", "fleet"),
    [
        ("share_group", {}, {"share_group": "Juniors"}, [vehicle()]),
        (
            "not_enough_places",
            {"wheelchairs": 1},
            {"wheelchairs": 1},
            [vehicle(wheelchair_places=1)],
        ),
        (
            "driver_busy",
            {"passengers": 4},
            {},
            [vehicle(driver="Quill"), vehicle("V2", driver="Quill")],
        ),
    ],
)
def test_a_refusal_names_the_rule_that_keeps_it_from_sharing(reason, first, second, fleet):
    both = day([request("R1", **first), request("R2", **second)], fleet)
    assert reasons(planned(both, "R1 R1", rules=PUNCTUAL)) == {"R2": reason}


def with_rules(plan, trips=(), car=(), rules=None):
    """The same stops, for requests and vehicles that have stricter rules."""
    requests = {r.id: replace(r, **dict(trips).get(r.id, {})) for r in plan.day.requests}
    fleet = {each.id: replace(each, **dict(car)) for each in plan.day.vehicles}
    routes = (
        replace(
            route,
            vehicle=fleet[route.vehicle.id],
            stops=tuple(replace(stop, request=requests[stop.request.id]) for stop in route.stops),
        )
        for route in plan.routes
    )
    changed = day(requests.values(), fleet.values())
    return replace(plan, day=changed, routes=tuple(routes), rules=rules or plan.rules)


LIFTED = {"R1": {"wheelchairs": 1}, "R2": {"wheelchairs": 1}}


@pytest.mark.parametrize(
    ("stricter", "fault"),
    [
        ({"trips": LIFTED, "car": {"wheelchair_places": 1}}, "more wheelchairs than places"),
        (
            {"trips": LIFTED, "car": {"wheelchair_places": 2, "seats_per_wheelchair": 3}},
            "than seats",
        ),
        ({"trips": {"R1": {"stretchers": 1}}, "car": {"stretcher_places": 0}}, "more stretchers"),
        ({"trips": {"R1": {"share_group": "a"}}}, "mixes groups"),
        ({"trips": {"R1": {"boarding_minutes": 4}}}, "time to get on and off"),
        ({"trips": {"R1": {"max_ride": 19}}}, "rides for more than 19 minutes"),
        ({"trips": {"R3": {"return_to": SCHOOL}}}, "must go from Court to School"),
        ({"trips": {"R3": {"return_vehicle": "V1"}}}, "R3 return is pinned to V1"),
        ({"trips": {"R1": {"journey": "J"}, "R2": {"journey": "j"}}}, "before the last leg"),
        ({"car": {"max_km": 11}}, "its range is 11"),
        ({"car": {"end_place": SCHOOL}}, "cannot reach School"),
        ({"car": {"driver": "Quill"}}, "drives both V1 and V2"),
        (
            {"rules": Rules(traffic=(RushHour(start=0, end=at("12:00"), factor=1.1),))},
            "cannot reach Court",
        ),
    ],
)
def test_the_verifier_finds_each_rule_broken(stricter, fault):
    requests = [request("R1"), request("R2"), request("R3", "13:00", "14:00")]
    plan = planned(day(requests, [vehicle(), vehicle("V2")]), "R1 R2 R1 R2", "R3 R3 R3 R3")
    assert find_faults(with_rules(plan), TRAVEL) == []
    assert any(fault in each for each in find_faults(with_rules(plan, **stricter), TRAVEL))


def test_the_verifier_finds_half_a_journey_half_a_party_and_overlapping_turns():
    fleet = [vehicle(), vehicle("V2")]
    half = planned(day([request("R1"), request("R2", "14:00")], fleet), "R1 R1")
    tied = with_rules(half, {"R1": {"journey": "J"}, "R2": {"journey": "J"}})
    assert "the journey j is served without R2" in find_faults(tied, TRAVEL)

    split = searched([request(passengers=6, split=True)], fleet, PUNCTUAL)
    assert "R1: is not carried as one whole party" in find_faults(
        replace(split, routes=split.routes[:1]), TRAVEL
    )
    assert "R1: is split, and must ride together" in find_faults(
        with_rules(split, {"R1": {"split": False}}), TRAVEL
    )

    turns = searched([request(), request("R2", "12:15")], [vehicle(turns=TURNS)])
    late = replace(
        turns, routes=(replace(turns.routes[0], back_at_base=at("13:00")), turns.routes[1])
    )
    assert "V1: begins a turn before it is back from the one before" in find_faults(late, TRAVEL)
