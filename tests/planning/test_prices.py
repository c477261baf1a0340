"""The price of time: worked examples, then each part against an exact method."""

import random
from dataclasses import replace

import numpy as np
import pytest

from dispatch.costs import cost_parts
from dispatch.model import Break, Outage, Rules
from dispatch.optimizer.kernel.data import pack
from dispatch.optimizer.kernel.individual import flatten
from dispatch.optimizer.options import ALGORITHMS, Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from dispatch.planning.routes import timed_routes
from dispatch.planning.search.problem import build_problem
from dispatch.planning.search.searching import search
from dispatch.planning.verify import find_faults
from dispatch.planning.workload import whole_day
from dispatch.travel.matrix import MatrixTravel, points_of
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
    planned,
    random_rules,
    request,
    vehicle,
)
from tests.support.every_order import limits_of
from tests.support.every_timetable import Routes, best_score
from tests.support.priced_days import (
    day_with_breaks,
    narrow_rules,
    with_own_prices,
    with_prices,
    with_promises,
)
from tests.support.real_days import real_day
from tests.support.searches import loaded_worker

PRICED = Rules(cost_per_hour=10, rider_cost_per_hour=10)
LUNCH = Break(minutes=60, earliest=at("12:00"), latest=at("13:00"))


def searched(day, rules, travel=TRAVEL, steps=2000, **options):
    options = SearchOptions(iterations=steps, threads=1, **options)
    return make_plan(day, rules, options, Monitor(), travel)


def visit(back, rules=PRICED, depart="09:00", **fields):
    plan = planned(
        day([request("R1", depart, back)], [vehicle(**fields)]), "R1 R1 R1 R1", rules=rules
    )
    assert find_faults(plan, TRAVEL) == []
    return plan


def test_a_long_wait_is_spent_at_the_base_and_its_kilometres_count():
    plan = visit("15:00")
    assert courses(plan) == {"V1": "09:00 R1, 09:20 R1, 09:40 base Office, 15:00 R1, 15:20 R1"}
    assert (plan.routes[0].minutes_out, plan.routes[0].halts[0].wait) == (80, 300)
    assert (plan.distance_km, plan.cost) == pytest.approx((24, 24 + 80 / 6))


def test_a_short_wait_is_spent_on_the_spot_and_made_as_short_as_the_window_allows():
    plan = visit("10:30")
    assert courses(plan) == {"V1": "09:15 R1, 09:35 R1, 10:30 R1, 10:50 R1"}
    assert plan.cost == pytest.approx(12 + 95 / 6)


def test_without_a_price_the_vehicle_stays_and_its_hours_are_still_counted():
    (route,) = visit("15:00", RULES).routes
    assert (route.halts, route.minutes_out) == ((), 380)


@pytest.mark.parametrize(("own", "setting", "halts"), [(0, 10, 0), (10, 0, 1)])
def test_a_vehicles_own_price_overrides_the_setting(own, setting, halts):
    assert (
        len(visit("15:00", Rules(cost_per_hour=setting), cost_per_hour=own).routes[0].halts)
        == halts
    )


def test_a_break_is_taken_at_the_base_during_a_long_wait():
    assert (
        "09:40 base Office, 12:00 break Office, 15:00 R1"
        in courses(visit("15:00", pause=LUNCH))["V1"]
    )


def test_a_break_that_is_due_at_once_is_taken_first_and_is_not_time_out():
    plan = visit("17:00", Rules(cost_per_hour=10, leave_tolerance=0), "11:35", pause=LUNCH)
    assert "11:55 R1, 12:00 break Court, 13:20 base Office, 17:00 R1" in courses(plan)["V1"]
    assert plan.routes[0].minutes_out == 85


def test_an_outage_is_not_time_out():
    workshop = Outage(start=at("10:00"), end=at("14:00"))
    plan = searched(day([request(back="15:00")], [vehicle(outages=(workshop,))]), PRICED)
    assert plan.routes[0].minutes_out == 80


def test_a_vehicle_that_must_wait_for_its_party_stays_however_long():
    plan = searched(day([request(back="15:00", wait=True)]), PRICED)
    assert (plan.routes[0].halts, plan.routes[0].minutes_out) == ((), 365)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_gives_a_plan_at_its_true_priced_cost(algorithm):
    plan = searched(day([request(back="15:00")]), PRICED, steps=5, algorithm=algorithm)
    assert plan.cost == pytest.approx(24 + 80 / 6)


def test_a_rider_is_not_carried_past_their_door_to_save_a_few_metres():
    near, far = place("Near", 3, 0.3), place("Far", 6)
    requests = [
        request("A", destination=near),
        request("B", "09:20", origin=far, destination=OFFICE),
        request("C", destination=place("Beyond", 5, -1), passengers=3),
    ]
    shortest, priced = (
        searched(day(requests, [vehicle(seats=8)]), each) for each in (RULES, PRICED)
    )
    assert shortest.distance_km < priced.distance_km
    assert priced.routes[0].rider_minutes < shortest.routes[0].rider_minutes


@pytest.mark.parametrize("larger", ["A", "B"])
@pytest.mark.parametrize("seed", [1, 2])
def test_of_two_equally_short_loops_the_larger_party_is_set_down_first(larger, seed):
    ends = {"A": place("A", 3, 2), "B": place("B", 3, -2)}
    requests = [
        request(id, destination=to, passengers=1 + 2 * (id == larger)) for id, to in ends.items()
    ]
    assert searched(day(requests), RULES, seed=seed).routes[0].stops[2].request.id == larger


def test_a_way_round_that_beats_the_direct_drive_is_no_negative_detour():
    trips = [request("R1", destination=SCHOOL), request("R2")]
    minutes = np.array([[0, 10, 28], [10, 0, 10], [28, 10, 0]], np.float32)
    table = MatrixTravel(points_of([OFFICE, COURT, SCHOOL]), minutes / 3, minutes, TRAVEL)
    (route,) = searched(day(trips), PRICED, table).routes
    assert (route.stops[-1].time - route.stops[0].time, route.rider_minutes) == (24, 0)


def test_the_parts_of_the_cost_add_up():
    requests = [
        request("R1", destination=SCHOOL, passengers=2),
        request("R2", destination=COURT),
        request("R3", passengers=9),
    ]
    fleet = [vehicle(cost_per_km=2, fixed_cost=7)]
    plan = planned(
        day(requests, fleet), "R1 R2 R2 R1", rules=replace(PRICED, rider_cost_per_hour=30)
    )
    assert cost_parts(plan.routes, plan.unserved, plan.rules) == pytest.approx((48, 7, 13, 2, 1e5))
    assert plan.cost == pytest.approx(100_070)


@pytest.mark.parametrize("figure", ["minutes_out", "rider_minutes"])
def test_verify_catches_a_wrong_figure_of_time(figure):
    plan = visit("15:00")
    (fault,) = find_faults(replace(plan, routes=(replace(plan.routes[0], **{figure: 7}),)), TRAVEL)
    assert fault.endswith("not 7")


@pytest.mark.parametrize("seed", range(48))
def test_a_tiny_day_gets_the_least_cost_then_vehicles_then_time_aboard(seed):
    tiny, rules = (
        day_with_breaks(seed, requests=2 + seed % 2, vehicles=1 + seed % 3 % 2),
        narrow_rules(seed),
    )
    rules = with_prices(rules, seed) if seed % 4 else rules
    plan = searched(tiny, rules, seed=seed)
    score = plan.cost, len(plan.routes), sum(route.rider_minutes for route in plan.routes)
    assert score == pytest.approx(best_score(tiny, rules, TRAVEL), abs=1e-4)


def careless_routes(day, rules, seed, travel=TRAVEL):
    """Valid stop orders that were chosen without prices, and so have every kind of wait."""
    free = replace(day, vehicles=tuple(replace(each, cost_per_hour=0) for each in day.vehicles))
    work = whole_day(free, replace(rules, rider_cost_per_hour=0, penalty=1e5), travel)
    return search(work, SearchOptions(iterations=1, threads=1, seed=seed), Monitor())[0]


@pytest.mark.parametrize("seed", range(40))
def test_no_other_times_or_returns_to_the_base_are_cheaper(seed):
    busy, rules = (
        day_with_breaks(seed, requests=8, vehicles=2),
        with_prices(narrow_rules(seed), seed),
    )
    for route in timed_routes(whole_day(busy, rules, TRAVEL), careless_routes(busy, rules, seed)):
        limits = {each: limits_of(each, rules, TRAVEL.between) for each in busy.requests}
        order = [limits[stop.request][stop.leg == "return"] for stop in route.stops]
        legs = list(dict.fromkeys(order))
        cost, _, aboard = Routes(route.vehicle, legs, rules, TRAVEL.between).best(legs, order)
        assert (sum(cost_parts([route], [], rules)), route.rider_minutes) == pytest.approx(
            (cost, aboard)
        )


def winding_roads(day, seed):
    """Drives that differ by direction, and of which none is longer than a way round."""
    chance, points = random.Random(seed), points_of(day.places)
    figures = []
    for longest in (9, 25):
        matrix = np.array(
            [[chance.uniform(1, longest) for _ in points] for _ in points], np.float32
        )
        np.fill_diagonal(matrix, 0)
        for via in range(len(points)):
            matrix = np.minimum(matrix, matrix[:, [via]] + matrix[[via]])
        figures.append(matrix)
    return MatrixTravel(points, *figures, TRAVEL)


@pytest.mark.parametrize("seed", range(80))
def test_the_kernel_prices_a_route_as_the_timetable_does(seed):
    busy = with_promises(with_own_prices(real_day(seed, requests=14, vehicles=3), seed), seed)
    rules, travel = (
        with_prices(random_rules(seed), seed),
        winding_roads(busy, seed) if seed % 2 else TRAVEL,
    )
    work, sequences = whole_day(busy, rules, travel), careless_routes(busy, rules, seed, travel)
    kernel = loaded_worker(pack(build_problem(work)), flatten(sequences)).current()["cost"].sum()
    timed = sum(cost_parts(timed_routes(work, sequences), [], rules))
    assert kernel == pytest.approx(timed, abs=0.01)  # the tie-breaks are in the kernel's only
