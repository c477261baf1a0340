from dispatch.model import Rules
from dispatch.planning.search.problem import build_problem
from dispatch.planning.workload import whole_day
from tests.support.builders import COURT, OFFICE, RULES, SCHOOL, TRAVEL, at, day, request, vehicle


def limits(leg):
    return leg.earliest_pickup, leg.latest_pickup, leg.latest_dropoff


def request_legs(request, rules):
    return whole_day(day([request]), rules, TRAVEL).legs


def test_a_round_trip_is_two_legs():
    out, back = request_legs(request(back="10:01"), RULES)
    assert limits(out) == (at("08:45"), at("09:15"), at("09:40"))
    assert limits(back) == (at("10:01"), at("10:31"), at("11:21"))
    assert (back.origin, back.destination) == (COURT, OFFICE)


def test_a_one_way_trip_has_no_deadline_but_its_ride_limit():
    (out,) = request_legs(request(), RULES)
    assert out.ride_limit == 50
    assert out.latest_dropoff == at("09:15") + 50


def test_a_return_asked_for_before_the_arrival_waits_for_it():
    out, back = request_legs(request(back="09:05"), RULES)
    assert out.latest_dropoff == back.earliest_pickup == at("09:20")


def test_the_longest_ride_caps_the_detour():
    (out,) = request_legs(request(), Rules(max_detour=180))
    assert out.ride_limit == 180


def test_a_window_never_opens_on_the_day_before():
    (out,) = request_legs(request(depart="00:05"), RULES)
    assert out.earliest_pickup == 0


def test_the_problem_pairs_legs_and_weighs_penalties():
    requests = [request("R1"), request("R2", back="11:00", priority=2, passengers=3)]
    jobs = build_problem(whole_day(day(requests), RULES, TRAVEL)).jobs
    assert [job.group for job in jobs] == [-1, 0, 0]
    assert [job.penalty for job in jobs] == [100_000, 200_000, 200_000]
    assert [job.load for job in jobs] == [1, 3, 3]


def test_the_order_of_the_rows_does_not_change_the_problem():
    requests = [request("R1", depart="14:00"), request("R2", back="11:00"), request("R3")]
    one, other = (
        build_problem(whole_day(day(each), RULES, TRAVEL)) for each in (requests, requests[::-1])
    )
    assert one.jobs == other.jobs


def test_the_problem_has_each_place_in_use_once():
    fleet = [vehicle(base=SCHOOL, cost_per_km=2, fixed_cost=7)]
    problem = build_problem(whole_day(day([request("R1"), request("R2")], fleet), RULES, TRAVEL))
    (car,), job = problem.vehicles, problem.jobs[0]
    assert problem.duration.shape == (3, 3)
    assert problem.duration[car.start, job.first.place] == 38
    assert problem.duration[job.first.place, job.second.place] == 20
    assert (car.distance_cost, car.fixed_cost) == (2, 7)
