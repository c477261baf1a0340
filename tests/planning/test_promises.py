"""Margins, earliest pickups, essential requests, and ties between priorities."""

from dataclasses import replace

import pytest

from dispatch.clock import clock
from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedies, describe_rides
from dispatch.model import ESSENTIAL, Break, Rules
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.fitting import fit_request
from dispatch.planning.replanning.replanner import Replanner
from dispatch.planning.verify import find_faults
from tests.support.builders import (
    COURT,
    OFFICE,
    RULES,
    SCHOOL,
    TRAVEL,
    at,
    courses,
    day,
    place,
    reasons,
    request,
    vehicle,
)

MARGIN = Rules(arrive_margin=10)
RECOMMENDED = replace(MARGIN, cost_per_hour=10, rider_cost_per_hour=10)
OPTIONS = SearchOptions(iterations=2000, threads=1)


def searched(requests, rules=RULES, fleet=None):
    return make_plan(day(requests, fleet), rules, OPTIONS, Monitor())


def replanned(plan, now, *added, **events):
    current = day([*plan.day.requests, *added], plan.day.vehicles)
    return Replanner(plan, current, Events(at(now), **events), TRAVEL, 30).replan(
        OPTIONS, Monitor()
    )


def appointment(id="R1", by="10:00", **fields):
    return request(id, fields.pop("depart", None), arrive_by=at(by), **fields)


def arrivals(plan):
    stops = (stop for route in plan.routes for stop in route.stops if stop.leg == "outbound")
    return {stop.request.id: clock(stop.time) for stop in stops}


@pytest.mark.parametrize("rules", [MARGIN, RECOMMENDED])
@pytest.mark.parametrize("fields", [{}, {"back": "10:30"}, {"back": "10:30", "wait": True}])
def test_a_party_is_set_down_with_its_margin(rules, fields):
    assert arrivals(searched([appointment(**fields)], rules)) == {"R1": "09:50"}


def test_a_margin_is_worth_a_second_vehicle():
    requests = [
        request("R0", "09:10", origin=COURT, destination=OFFICE, passengers=4),
        appointment(by="09:52", passengers=4),
    ]
    fleet = [
        vehicle(shift=("08:35", "18:00"), fixed_cost=50),
        vehicle("V2", ("08:35", "18:00"), fixed_cost=50),
    ]
    exact = Rules(leave_tolerance=0)
    plans = [searched(requests, replace(exact, arrive_margin=each), fleet) for each in (0, 10)]
    assert [(len(plan.routes), arrivals(plan)["R1"]) for plan in plans] == [
        (1, "09:52"),
        (2, "09:42"),
    ]


def test_a_departure_that_leaves_less_keeps_what_it_can_of_the_margin():
    assert arrivals(searched([appointment(depart="09:50")], MARGIN)) == {"R1": "09:55"}


@pytest.mark.parametrize("rules", [MARGIN, RECOMMENDED, replace(MARGIN, penalty=200)])
@pytest.mark.parametrize("fields", [{}, {"back": "11:00", "wait": True}])
def test_a_party_that_only_its_margin_would_refuse_is_served_without_it(rules, fields):
    requests = [appointment(**fields), appointment("R2", "15:00")]
    plan = searched(requests, rules, [vehicle(shift=("09:36", "18:00"))])
    assert arrivals(plan) == {"R1": "09:56", "R2": "14:50"}


def test_one_partys_margin_does_not_refuse_another():
    early = request("R0", "09:15", origin=COURT, destination=OFFICE, passengers=4)
    fleet = [vehicle(base=COURT, shift=("09:15", "18:00"))]
    plan = searched([replace(early, priority=0.5), appointment(passengers=4)], MARGIN, fleet)
    assert arrivals(plan) == {"R0": "09:35", "R1": "09:55"}
    assert replanned(plan, "08:00").revision.changes == ()


def test_a_delay_takes_a_margin_rather_than_the_trip():
    plan = replanned(searched([appointment()], RECOMMENDED), "09:20", late={"V1": 15})
    assert arrivals(plan) == {"R1": "09:55"}


@pytest.mark.parametrize(
    ("now", "answer"),
    [("08:00", "V1 at 09:30"), ("09:37", "V1 at 09:37, with only 3 min to spare")],
)
def test_fit_keeps_the_margin_where_it_can_and_says_so_where_it_cannot(now, answer):
    plan = searched([request("R0", "15:00")], MARGIN)
    assert describe_rides(fit_request(plan, appointment(), at(now), TRAVEL, 30)) == answer


def test_one_lost_margin_does_not_put_the_others_up_for_sale():
    def both_ways(hour, pin):
        there = appointment(
            f"A{hour}", f"{hour}:30", not_before=at(f"{hour}:00"), passengers=4, vehicle=pin
        )
        return there, replace(
            there, id=f"B{hour}", origin=COURT, destination=OFFICE, arrive_by=at(f"{hour}:45")
        )

    fleet = [vehicle(id, fixed_cost=5000) for id in ("V1", "V2")]
    plan = searched([*both_ways("08", ""), *both_ways("14", "V1")], MARGIN, fleet)
    assert (arrivals(plan)["B08"], arrivals(plan)["B14"]) == ("08:35", "14:40")


def test_a_replan_puts_off_a_promised_pickup_rather_than_park_its_party():
    plan = replanned(
        searched([request("A", destination=SCHOOL)]),
        "07:00",
        request("B", "09:30", destination=SCHOOL),
    )
    assert [clock(stop.time) for stop in plan.routes[0].stops[:2]] == ["09:15", "09:15"]


def test_a_replan_would_rather_send_an_idle_vehicle_than_put_off_a_promised_pickup():
    first = searched([request("A", destination=SCHOOL)], fleet=[vehicle(), vehicle("V2")])
    (change,) = replanned(
        first, "07:00", request("B", "09:30", destination=SCHOOL)
    ).revision.changes
    assert (change.request.id, change.after.pickup) == ("B", at("09:30"))


@pytest.mark.parametrize(("back", "arrival"), [(None, "09:40"), ("09:30", "09:50")])
def test_a_vehicle_with_nothing_more_to_do_is_back_when_it_got_to_its_base(back, arrival):
    fleet = [vehicle(pause=Break(minutes=45, earliest=at("11:00"), latest=at("14:00")))]
    first = request(back=back)
    plan = searched([first, request("R2", "15:00")], replace(RECOMMENDED, leave_tolerance=0), fleet)
    revised = Replanner(plan, day([first], fleet), Events(at("11:05")), TRAVEL, 30).replan(
        OPTIONS, Monitor()
    )
    assert (clock(revised.routes[0].back_at_base), revised.routes[0].halts) == (arrival, ())


@pytest.mark.parametrize("back", ["11:30", "16:00"])
def test_fit_quotes_the_times_and_kilometres_that_a_replan_then_gives(back):
    plan, new = searched([request("R0", "07:00")], RECOMMENDED), request("R1", "10:00", back)
    answer, revised = fit_request(plan, new, at("06:00"), TRAVEL, 30), replanned(plan, "06:00", new)
    assert list(answer.rides) == [change.after for change in revised.revision.changes]
    assert answer.extra_km == pytest.approx(revised.distance_km - plan.distance_km)


def test_a_vehicle_whose_party_stays_longer_is_sent_back_to_the_base():
    plan = searched([request(back="10:30")], RECOMMENDED)
    later = day([request(back="16:00")])
    revised = Replanner(plan, later, Events(at("10:00")), TRAVEL, 30).replan(OPTIONS, Monitor())
    assert courses(revised) == {"V1": "09:15 R1, 09:35 R1, 10:20 base Office, 16:00 R1, 16:20 R1"}


def test_nobody_is_fetched_before_their_earliest_time_whatever_the_tolerance():
    first = request("R1", "09:00", passengers=4)
    second = request("R2", "09:15", destination=SCHOOL, passengers=4)
    assert courses(searched([first, second]))["V1"].startswith("08:50 R1")
    plan = searched([replace(first, not_before=at("09:00"), priority=0.5), second])
    assert reasons(plan) == {"R1": "not_before"}


def test_an_earliest_time_alone_keeps_the_windows_width_on_the_late_side():
    there = request("A", None, not_before=at("15:00"), destination=SCHOOL, passengers=4)
    back = request(
        "B", None, not_before=at("15:10"), origin=SCHOOL, destination=OFFICE, passengers=4
    )
    assert courses(searched([there, back]))["V1"] == "15:00 A, 15:38 A, 15:38 B, 16:16 B"


def test_with_a_deadline_the_earliest_time_opens_the_window():
    trips = [appointment(id, "12:00", not_before=at("10:00"), passengers=4) for id in "ABC"]
    assert sorted(arrivals(searched(trips)).values()) == ["10:40", "11:20", "12:00"]


def test_an_earliest_time_past_the_window_is_explained_and_remedied():
    plan = searched([request(not_before=at("10:00"))])
    (entry,) = plan.unserved
    assert (
        describe_reason(entry, plan) == "No vehicle can leave as asked without coming before 10:00."
    )
    assert describe_remedies(entry, plan)[0] == "Leave at 09:45 instead of 09:00 (V1 at 10:00)."


def test_a_remedy_moves_an_earliest_time_that_stands_alone():
    plan = searched([request(depart=None, not_before=at("05:00"))])
    assert (
        describe_remedies(plan.unserved[0], plan)[0]
        == "Be ready from 05:30 instead of 05:00 (V1 at 06:00)."
    )


def test_verify_catches_a_pickup_before_the_earliest_time():
    plan, strict = searched([request()]), request(not_before=at("09:05"))
    stops = tuple(replace(stop, request=strict) for stop in plan.routes[0].stops)
    plan = replace(plan, day=day([strict]), routes=(replace(plan.routes[0], stops=stops),))
    assert find_faults(plan, TRAVEL) == [
        "V1: R1 outbound is picked up outside its window, at 09:00"
    ]


def far_trip(priority):
    return request("F", origin=OFFICE, destination=place("Far", -35), priority=priority)


def crowd(count, priority, back="10:00"):
    return [request(f"N{number}", back=back, priority=priority) for number in range(count)]


@pytest.mark.parametrize("rules", [RULES, RECOMMENDED, Rules(penalty=0)])
def test_an_essential_request_outweighs_any_number_of_others(rules):
    plan = searched([far_trip(ESSENTIAL), *crowd(12, 1000)], rules, [vehicle(seats=13)])
    assert "F" not in reasons(plan)
    assert len(plan.unserved) == 12


def test_a_new_essential_request_takes_the_place_of_any_number_of_promised_ones():
    plan = searched(crowd(12, 1000), fleet=[vehicle(seats=13)])
    assert len(replanned(plan, "07:00", far_trip(ESSENTIAL)).unserved) == 12


@pytest.mark.parametrize("rules", [RULES, RECOMMENDED])
@pytest.mark.parametrize(
    ("high", "others", "is_served"),
    [
        (4, crowd(2, 1), True),
        (4, crowd(1, 2), True),
        (2, crowd(2, 0.5), True),
        (3.9, crowd(2, 1), False),
        (1000, crowd(2, 250), True),
        (4, [*crowd(2, 1), request("L", priority=0.5)], False),
    ],
)
def test_the_higher_priority_is_served_where_penalties_tie_and_only_there(
    rules, high, others, is_served
):
    plan = searched([far_trip(high), *others], rules)
    assert ("F" not in reasons(plan)) == is_served


def test_ties_are_settled_by_priority_all_over_a_larger_day():
    def at_hour(each, hour):
        back = each.return_at and each.return_at + 60 * hour
        return replace(each, id=f"{each.id}@{hour}", depart=each.depart + 60 * hour, return_at=back)

    requests = [at_hour(each, hour) for hour in (0, 5, 10) for each in (far_trip(4), *crowd(2, 1))]
    plan = searched(requests, fleet=[vehicle(shift=("06:00", "23:59"))])
    assert {id[0] for id in reasons(plan)} == {"N"}
