"""The route kernel against Bellman-Ford, on small random problems."""

import itertools
import math
import random
from collections import Counter
from dataclasses import replace

import pytest

from dispatch.optimizer.kernel.data import pack
from dispatch.optimizer.kernel.individual import flatten
from dispatch.optimizer.problem import BreakWindow, Capacity, Job, Occupancy, StopSpec, VehicleSpec
from tests.support.problems import (
    is_valid,
    on_a_line,
    random_problem,
    route_cost,
    time_bounds,
    with_every_rule,
)
from tests.support.searches import loaded_worker


def worker_with(problem, stops):
    """The first vehicle is given this route, and keeps what it accepts of it."""
    return loaded_worker(pack(problem), flatten([stops]))


def random_route(problem, dice):
    """Pickups come before their drop-offs, and stops lean towards the order of their windows."""
    times = {}
    for index, job in enumerate(problem.jobs):
        times[2 * index] = job.first.opens + dice.uniform(0, 30)
        if job.occupancy == Occupancy.OUTAGE:
            times[2 * index], times[2 * index + 1] = job.first.closes, job.first.closes + 1e-9
        elif job.second:
            times[2 * index + 1] = times[2 * index] + dice.uniform(0.1, 30)
    return sorted(times, key=times.get)


@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.parametrize("rides", [True, False])
def test_a_route_is_accepted_exactly_when_bellman_ford_finds_times_for_it(metric, rides):
    seen = Counter()
    for seed in range(1200):
        dice = random.Random(seed)
        problem = random_problem(dice, dice.randint(1, 5), 1, metric=metric, rides=rides)
        stops = random_route(problem, dice)
        kept = worker_with(problem, stops).current()
        valid = is_valid(problem, 0, stops)
        assert (kept["stop"].tolist() == stops) == valid, seed
        assert is_valid(problem, 0, kept["stop"].tolist()), seed
        seen[valid] += 1
        if valid:
            earliest, latest = time_bounds(problem, 0, stops)
            assert (kept["earliest"].tolist(), kept["latest"].tolist()) == (earliest, latest), seed
            seen["a pickup is put off"] += rides and is_delayed(problem, kept)
    assert min(seen[True], seen[False]) > 200
    assert seen["a pickup is put off"] > 20 or not rides


@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.parametrize("priced", [True, False])
def test_a_route_is_accepted_exactly_when_it_keeps_every_further_rule(metric, priced):
    seen = Counter()
    for seed in range(1500):
        dice = random.Random(seed)
        problem = random_problem(dice, dice.randint(1, 3), 1, metric=metric)
        problem = with_every_rule(problem, dice, priced=priced)
        stops = random_route(problem, dice)
        kept = worker_with(problem, stops).current()["stop"].tolist()
        valid = is_valid(problem, 0, stops)
        assert (kept == stops) == valid, seed
        assert is_valid(problem, 0, kept), seed
        seen[valid] += 1
        for rule, lifted in () if valid else with_each_rule_lifted(problem):
            seen[rule] += is_valid(lifted, 0, stops)
    assert len(seen) == 6
    assert min(seen.values()) > 10, seen


def with_each_rule_lifted(problem):
    (vehicle,) = problem.vehicles
    for rule in ("capacities", "max_distance", "pause"):
        lifted = vehicle._replace(**{rule: vehicle._field_defaults[rule]})
        yield rule, replace(problem, vehicles=[lifted])
    yield (
        "share_group",
        replace(problem, jobs=[job._replace(share_group=0) for job in problem.jobs]),
    )


@pytest.mark.parametrize("priced", [True, False])
def test_a_break_fits_exactly_when_the_drives_that_it_moves_do(priced):
    seen = Counter()
    for seed in range(1200):
        dice = random.Random(seed)
        problem = with_every_rule(random_problem(dice, dice.randint(1, 2), 1), dice, priced=priced)
        opens, finish = dice.randint(20, 90), dice.randint(90, 150)
        steady = problem.vehicles[0]._replace(
            pause=BreakWindow(opens, opens + 35, 30), shift_end=finish, capacities=()
        )
        slow = steady._replace(pause=steady.pause._replace(drive_percent=dice.randint(101, 900)))
        stops, problem = random_route(problem, dice), replace(problem, vehicles=[slow])
        valid = is_valid(problem, 0, stops)
        assert (worker_with(problem, stops).current()["stop"].tolist() == stops) == valid, seed
        seen[valid, is_valid(replace(problem, vehicles=[steady]), 0, stops)] += 1
    assert min(seen[True, True], seen[False, True]) > 10, seen


@pytest.mark.parametrize(("end", "is_kept"), [(0, True), (2, True), (3, False)])
def test_an_outage_ends_a_day_only_if_the_day_ends_at_the_base(end, is_kept):
    # The places 0 and 2 are one point, which is the base.
    problem = on_a_line([5, 0, 1], seats=1, vehicles=1)
    ride = Job(StopSpec(0, 10, 10), StopSpec(1), 1, 1e5)
    outage = Job(StopSpec(0, closes=50), StopSpec(0, opens=90), 1, 1e9)
    outage = outage._replace(occupancy=Occupancy.OUTAGE, assigned_vehicle=0)
    vehicle = VehicleSpec(0, end, 1, max_duration=30, fixed_cost=7, base=0)
    problem = replace(problem, jobs=[ride, outage], vehicles=[vehicle])
    assert (len(worker_with(problem, [0, 1, 2, 3]).current()) == 4) == is_kept
    only_outage = replace(problem, vehicles=[vehicle._replace(max_distance=0)])
    assert worker_with(only_outage, [2, 3]).current()[["stop", "cost"]].tolist() == [(2, 0), (3, 0)]


def test_distances_that_are_rounded_down_do_not_hide_a_route_that_is_too_long():
    problem = on_a_line([1], seats=1, vehicles=1)
    problem.distance[0, 1] = problem.distance[1, 0] = 500.00001
    assert problem.distance.sum() == 1000
    for limit, stops in (1000, []), (1000.001, [0]):
        limited = replace(problem, vehicles=[VehicleSpec(0, 0, 1, max_distance=limit)])
        assert worker_with(limited, [0]).current()["stop"].tolist() == stops


@pytest.mark.parametrize(
    "capacities",
    [
        [Capacity(1, (1,))] * 5,
        [Capacity(2**14, (1,))],
        [Capacity(1, (-1,))],
        [Capacity(1, (1,) * 5)],
    ],
)
def test_capacities_that_do_not_fit_in_their_lanes_are_refused(capacities):
    vehicle = VehicleSpec(0, 0, 1, capacities=tuple(capacities))
    with pytest.raises(ValueError, match="up to 4"):
        pack(replace(on_a_line([1], seats=1, vehicles=1), vehicles=[vehicle]))


def is_delayed(problem, visits):
    """Whether some pickup is later than both its window and the drive to it demand."""
    for before, visit in itertools.pairwise(visits):
        service = problem.jobs[before["stop"] // 2][before["stop"] % 2].service
        arrival = before["earliest"] + service + problem.duration[before["place"], visit["place"]]
        opens = problem.jobs[visit["stop"] // 2].first.opens
        if visit["stop"] % 2 == 0 and visit["earliest"] > max(arrival, opens):
            return True
    return False


@pytest.mark.parametrize("kind", ["deliveries", "rides", "every rule"])
def test_a_job_is_inserted_at_the_cheapest_of_all_valid_positions(kind):
    seen, rides = Counter(), kind != "deliveries"
    for seed in range(1200 if kind == "every rule" else 600):
        dice = random.Random(seed)
        problem = random_problem(dice, dice.randint(2, 5), 1, rides=rides)
        problem = with_every_rule(problem, dice) if kind == "every rule" else problem
        stops = [stop for stop in random_route(problem, dice) if stop > 1]
        if not is_valid(problem, 0, stops):
            continue
        positions = itertools.combinations_with_replacement(range(len(stops) + 1), 2)
        routes = [[*stops[:i], 0, *stops[i:j], *[1] * rides, *stops[j:]] for i, j in positions]
        costs = [route_cost(problem, 0, route) for route in routes if is_valid(problem, 0, route)]
        worker = worker_with(problem, stops)
        worker.insert_unserved()
        found = worker.current()["stop"].tolist()
        cost = route_cost(problem, 0, found) if 0 in found else math.inf
        assert cost == pytest.approx(min(costs, default=math.inf)), seed
        seen[bool(costs)] += 1
    assert min(seen[True], seen[False]) > 30
