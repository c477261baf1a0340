"""The whole search, in each of its shapes, on problems that use everything the kernel offers."""

import dataclasses
import random

import pytest

from dispatch.optimizer.options import COMPONENTS, Monitor
from tests.support.problems import checked_cost, on_a_line, random_problem, with_every_rule
from tests.support.searches import BRED, SPLIT, search


@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.parametrize("rides", [True, False])
@pytest.mark.parametrize("shape", [BRED, SPLIT], ids=["bred", "split"])
def test_searching_keeps_every_rule_and_improves_on_the_first_plan(shape, rides, metric):
    problem = random_problem(random.Random(1), **shape, metric=metric, rides=rides, groups=True)
    first, searched = (search(problem, iterations=steps, threads=2) for steps in (0, 12_000))
    assert checked_cost(problem, searched.routes) < checked_cost(problem, first.routes)
    assert (first.iterations, searched.iterations) == (0, 12_000)


@pytest.mark.parametrize("seed", range(60))
def test_odd_little_problems_get_valid_plans(seed):
    dice = random.Random(seed)
    problem = random_problem(
        dice, dice.randint(1, 12), dice.randint(1, 4), metric=seed % 2, rides=seed % 3, groups=True
    )
    result = search(problem, iterations=dice.choice([1, 7, 3000]), threads=dice.randint(1, 5))
    assert checked_cost(problem, result.routes) <= sum(job.penalty for job in problem.jobs)


@pytest.mark.parametrize("priced", [True, False])
@pytest.mark.parametrize("metric", [True, False])
@pytest.mark.parametrize("shape", [BRED, SPLIT], ids=["bred", "split"])
def test_searching_keeps_every_further_rule(shape, metric, priced):
    dice = random.Random(6)
    problem = with_every_rule(random_problem(dice, **shape, metric=metric), dice, priced=priced)
    first, searched = (search(problem, iterations=steps, threads=2) for steps in (0, 8000))
    assert checked_cost(problem, searched.routes) < checked_cost(problem, first.routes)


@pytest.mark.parametrize("size", [3, 12, 60])
def test_a_group_is_served_whole_or_gives_way_to_one_that_pays_more(size):
    problem = on_a_line(range(1, 2 * size + 2), seats=size, vehicles=1)
    # The vehicle has room for one group, or else for the last job, which pays less than either.
    jobs = [
        job._replace(group=n % 2, penalty=1e5 + 1e4 * (n % 2)) for n, job in enumerate(problem.jobs)
    ]
    jobs[-1] = problem.jobs[-1]
    (route,) = search(dataclasses.replace(problem, jobs=jobs), iterations=5000, threads=1).routes
    assert sorted(route) == list(range(2, 4 * size, 4))


@pytest.mark.parametrize(("shape", "steps"), [(BRED, 200_000), (SPLIT, 9_000)])
def test_the_same_seed_steps_and_threads_give_the_same_plan(shape, steps):
    problem = random_problem(random.Random(2), **shape, groups=True)
    one, again = (search(problem, iterations=steps, threads=3, seed=5) for _ in range(2))
    assert one.routes == again.routes


@pytest.mark.parametrize("part", COMPONENTS)
def test_each_part_can_be_switched_off(part):
    problem = random_problem(random.Random(3), **(SPLIT if part == "splitting" else BRED))
    routes = search(problem, iterations=5000, threads=2, without=frozenset([part])).routes
    assert checked_cost(problem, routes) < checked_cost(problem, [[]] * len(routes))


@pytest.mark.parametrize("shape", [BRED, SPLIT], ids=["bred", "split"])
def test_stopping_ends_an_endless_search_with_a_valid_plan(shape):
    problem = random_problem(random.Random(4), **shape, groups=True)
    monitor = Monitor(on_progress=lambda progress: progress.fraction and monitor.stop.set())
    result = search(problem, monitor, iterations=10**12, threads=2)
    assert result.interrupted
    assert checked_cost(problem, result.routes) < checked_cost(problem, [[]] * shape["vehicles"])


def test_a_job_of_higher_priority_takes_the_last_seat():
    problem = on_a_line([1, 2, 30], seats=2, vehicles=1)
    jobs = [*problem.jobs[:2], problem.jobs[2]._replace(penalty=2e5)]
    (route,) = search(dataclasses.replace(problem, jobs=jobs)).routes
    assert 4 in route
