"""The five published algorithms: their papers' worked examples, and whole searches."""

import dataclasses
import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest

from dispatch.optimizer.budget import Budget
from dispatch.optimizer.compiling import announcing
from dispatch.optimizer.kernel.data import pack
from dispatch.optimizer.kernel.individual import FLAT_VISIT, flatten
from dispatch.optimizer.kernel.neighbours import find_neighbours
from dispatch.optimizer.options import ALGORITHMS, Monitor, SearchOptions
from dispatch.optimizer.problem import Job, Problem, StopSpec, VehicleSpec
from dispatch.optimizer.published import aag1, coevolution, giant_tour, permutations, sa_rai, stds
from dispatch.optimizer.published.construction import SeedCriteria
from dispatch.optimizer.published.parameters import (
    PARAMETERS,
    CoevolutionParameters,
    GiantTourParameters,
)
from dispatch.optimizer.published.penalised_cost import Penalties, penalised_cost
from dispatch.optimizer.published.run import AlgorithmRun
from dispatch.planning.planner import make_plan
from tests.support.builders import random_day, random_rules
from tests.support.instances import MULTI_DEPOT, SOLOMON
from tests.support.paths import ROOT
from tests.support.problems import (
    checked_cost,
    is_valid,
    random_problem,
    route_cost,
    with_every_rule,
)
from tests.support.searches import search

PUBLISHED = ALGORITHMS[1:]
BRIEF = {
    "stds": {},
    "aag1": {"population": 6, "patience": 10, "crossover": 0.3},
    "sa-rai": {"cooling": 0.9},
    "giant-tour": {"population": 8, "generations": 4, "interchange": 1, "elite": 0.2},
    "coevolution": {"generations": 20, "population": 8, "transfer_every": 5, "migration_every": 5},
}
MOTHER, FATHER = np.array([1, 2, 3, 4, 5, 6]), np.array([1, 6, 2, 5, 3, 4])


def plane(customers, seats=9, vehicles=2, depots=(0,)):
    """Customer `n` is job `n - 1`, at a point written as a complex number."""
    points = np.array([*depots, *customers], complex)
    apart = abs(points[:, None] - points)
    jobs = [Job(StopSpec(place), None, 1, 1e5) for place in range(len(depots), len(points))]
    fleet = [
        VehicleSpec(depot, depot, seats) for depot in range(len(depots)) for _ in range(vehicles)
    ]
    return Problem(jobs, fleet, apart.astype("f4"), np.ceil(apart).astype("i4"), positions=points)


def new_run(problem, seed=1):
    data, options, monitor = pack(problem), SearchOptions(seed=seed), Monitor()
    budget = Budget(options, len(problem.jobs), monitor.stop)
    return AlgorithmRun(data, find_neighbours(data), problem.positions, options, budget, monitor)


def visits_of(*routes):
    return flatten([[2 * (customer - 1) for customer in route] for route in routes])


def routes_of(run):
    by_vehicle = itertools.groupby(run.save()[["vehicle", "stop"]].tolist(), lambda visit: visit[0])
    return sorted([stop // 2 + 1 for _, stop in visits] for _, visits in by_vehicle)


def listed(orders):
    return [order.tolist() for order in orders]


def test_stds_starts_from_ten_orders_with_the_alternation_of_its_figure_22():
    first = listed(stds.first_orders(np.arange(1, 11)))
    assert first[:3] == [[*range(1, 11)], [*range(10, 0, -1)], [1, 10, 2, 9, 3, 8, 4, 7, 5, 6]]
    assert len(set(map(tuple, first))) == 10
    assert all(sorted(order) == first[0] for order in first)


def test_stds_one_point_crossover_gives_the_four_children_of_its_figure_23():
    assert listed(stds.cross("one-point", MOTHER, FATHER, None)) == [
        [1, 2, 3, 6, 5, 4],
        [1, 6, 2, 3, 4, 5],
        [1, 2, 3, 4, 5, 6],
        [1, 2, 6, 5, 3, 4],
    ]


def test_stds_two_point_crossover_keeps_each_third_of_each_parent():
    assert listed(stds.cross("two-point", MOTHER, FATHER, None)) == [
        [1, 2, 6, 5, 3, 4],
        [1, 6, 2, 3, 4, 5],
        [1, 6, 3, 4, 2, 5],
        [1, 3, 2, 5, 4, 6],
        [1, 2, 3, 4, 5, 6],
        [1, 2, 5, 6, 3, 4],
    ]


def test_partially_mapped_crossover_puts_displaced_genes_where_the_repeats_were():
    pmx = permutations.partially_mapped_crossover
    assert pmx(MOTHER, FATHER, slice(2, 4)).tolist() == [1, 6, 3, 4, 2, 5]
    assert pmx(FATHER, MOTHER, slice(2, 4)).tolist() == [1, 3, 2, 5, 4, 6]


def test_stds_mutation_tries_all_24_orders_of_four_genes():
    mutants = listed(permutations.rearrangements(MOTHER, [0, 2, 3, 5]))
    assert len(set(map(tuple, mutants))) == 24
    assert {(mutant[1], mutant[4]) for mutant in mutants} == {(2, 5)}


def test_stds_fills_the_vehicles_in_the_order_of_the_chromosome():
    run = new_run(plane([1, 2, 3], seats=2, vehicles=3))
    run.load()
    stds.allocate(run.state, np.arange(3), np.array([2, 0, 1]))
    assert run.state.solution.vehicle_of.tolist() == [2, 2, 0]


def test_stds_stops_at_the_first_round_that_brings_nothing():
    result = search(random_problem(random.Random(3), 30, 8), algorithm="stds")
    rounds = [(name, n) for n in range(1, len(result.stages)) for name in ("crossover", "mutation")]
    assert [stage[:2] for stage in result.stages] == [
        ("first_orders", 0),
        *rounds[: len(result.stages) - 1],
    ]
    costs = [stage.cost for stage in result.stages]
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-3] == costs[-1]


def test_aag1_opens_routes_by_its_formula_10():
    criteria = SeedCriteria(
        distance=np.array([10.0]), deadline=np.array([100.0]), angle=np.array([0.25])
    )
    assert criteria.seed_costs(0.7, 0.1, 0.2) == pytest.approx(-7 + 10 + 0.5)


def test_aag1_crossover_gives_back_a_parent_when_all_routes_of_the_other_overlap():
    mother, father = [[1, 2, 3], [4, 5, 6, 7]], [[1, 4, 5], [2, 3, 6, 7]]
    run = new_run(plane(range(1, 8), vehicles=4))
    for one, other in [(mother, father), (father, mother)]:
        aag1.cross_routes(run.state, visits_of(*one), visits_of(*other), np.zeros(14, FLAT_VISIT))
        assert routes_of(run) == one


def test_aag1_crossover_joins_routes_of_both_parents_that_do_not_overlap():
    mother, father = [[1, 2], [3, 4]], [[2, 1], [4, 3]]
    run, children = new_run(plane(range(1, 5), vehicles=4)), []
    for _ in range(20):
        aag1.cross_routes(
            run.state, visits_of(*mother), visits_of(*father), np.zeros(8, FLAT_VISIT)
        )
        children.append(routes_of(run))
    assert [[1, 2], [4, 3]] in children


def test_aag1_exchange_moves_customer_2_between_1_and_3_as_in_its_figure_4():
    run = new_run(plane([5 + 5j, 9, 5 - 5j, -9 + 1j, -9 - 1j], seats=3))
    run.load(visits_of([1, 3], [2, 4, 5]))
    aag1.exchange(run.state, 1, np.array([2, 4, 5]) - 1, False)
    assert routes_of(run) == [[1, 2, 3], [4, 5]]


def test_aag1_cut_moves_the_branch_3_4_as_in_its_figure_6():
    run = new_run(plane([5 + 5j, 5 - 5j, 9 + 2j, 9 - 2j, -9 + 1j, -9 - 1j], seats=4))
    run.load(visits_of([1, 2], [3, 4, 6, 5]))
    aag1.cut(run.state, 1, np.array([3, 4]) - 1)
    assert routes_of(run) == [[1, 3, 4, 2], [6, 5]]


def test_aag1_roulette_keeps_the_best_and_favours_the_cheap():
    costs = np.tile([30.0, 10.0, 20.0], 500)
    couples = aag1.roulette(costs, np.random.default_rng(1))
    assert couples[0].tolist() == [1, 1]
    assert np.bincount(couples.ravel() % 3) / 3000 == pytest.approx([0, 2 / 3, 1 / 3], abs=0.03)


@pytest.mark.parametrize(
    ("move", "arguments", "expected"),
    [
        (sa_rai.try_move, (2 - 1, 1, 0, 0), [[1, 3, 5], [2, 6, 4, 7]]),
        (sa_rai.try_move, (3 - 1, 0, 3, 0), [[1, 2, 5, 3], [6, 4, 7]]),
        (sa_rai.try_swap, (1 - 1, 5 - 1), [[5, 3, 2, 1], [6, 4, 7]]),
        (sa_rai.try_swap, (3 - 1, 4 - 1), [[1, 4, 2, 5], [6, 3, 7]]),
    ],
)
def test_sa_rai_moves_on_the_list_of_its_figure_1(move, arguments, expected):
    problem = plane([1j, 2, 3j, 4, 5j, 6, 7j], seats=200)
    run, before = new_run(problem), [[0, 4, 2, 8], [10, 6, 12]]
    lists = sa_rai.new_lists(run, before, Penalties(1.0, 1.0))
    change = move(run.state, lists, *arguments)
    sa_rai.move_to_neighbour(lists)
    after = [lists.stops[vehicle, : lists.sizes[vehicle]].tolist() for vehicle in (0, 1)]
    assert [[stop // 2 + 1 for stop in route] for route in after] == expected
    old, new = (sum(route_cost(problem, 0, route) for route in each) for each in (before, after))
    assert change == pytest.approx(new - old)


def test_sa_rai_penalises_overload_and_lateness_by_its_formula_12():
    problem = plane([3, 5], seats=1)
    jobs = [problem.jobs[0], problem.jobs[1]._replace(first=StopSpec(2, closes=3))]
    run = new_run(dataclasses.replace(problem, jobs=jobs))
    cost = penalised_cost(run.state, 0, np.array([0, 2]), Penalties(overload=50.0, lateness=1000.0))
    assert cost == pytest.approx(10 + 1 * 50 + 2 * 1000)


def test_sa_rai_reheats_down_to_100_by_its_formula_13():
    assert sa_rai.start_temperatures(1e6, 2, 100) == pytest.approx([1e6, 1e4, 100])


@pytest.mark.parametrize("seed", range(8))
def test_the_giant_tour_is_split_as_well_as_by_trying_every_cut(seed):
    dice = random.Random(seed)
    problem = random_problem(dice, 7, 1, rides=False)
    problem = dataclasses.replace(problem, vehicles=[VehicleSpec(0, 0, 6)] * 7, allowed=None)
    run = new_run(problem)
    tour = dice.sample(run.jobs.tolist(), len(run.jobs))
    best = math.inf
    for cuts in itertools.product([False, True], repeat=len(tour) - 1):
        ends = [0, *(n + 1 for n, is_cut in enumerate(cuts) if is_cut), len(tour)]
        routes = [[2 * job for job in tour[a:b]] for a, b in itertools.pairwise(ends)]
        if all(is_valid(problem, 0, route) for route in routes):
            best = min(best, sum(200 + 0.2 * route_cost(problem, 0, route) for route in routes))
    member = giant_tour.TourOperators(run, GiantTourParameters()).evaluate(np.array(tour))
    assert member.fitness == pytest.approx(best)


def test_the_heuristic_crossover_follows_the_nearer_successor():
    data = pack(plane([1, 2, 3, 4]))
    child = giant_tour.heuristic_crossover(data, np.array([0, 1, 3, 2]), np.array([0, 3, 1, 2]), 0)
    assert child.tolist() == [0, 1, 2, 3]


def test_lambda_interchange_swaps_two_customers_that_are_each_on_the_wrong_side():
    run = new_run(plane([5, 6, -5, -6], seats=2))
    run.load(visits_of([1, 3], [2, 4]))
    assert giant_tour.interchange(run.state, 0, 1, 2, 0.0)
    assert sorted(map(sorted, routes_of(run))) == [[1, 2], [3, 4]]
    assert not giant_tour.interchange(run.state, 0, 1, 2, 0.0)


def test_coevolution_gives_customers_to_the_nearest_depot():
    run = new_run(plane([1, 2, 98, 99], vehicles=1, depots=(0, 100)))
    assert coevolution.assign(run).tolist() == [0, 0, 1, 1]


def test_coevolution_transfers_a_customer_whose_neighbours_ride_in_another_vehicle():
    run = new_run(plane([10, 11, 12, 13, -10, -11, -12, -13]))
    owners = np.array([0, 0, 0, 1, 1, 1, 1, 1])
    assert coevolution.transfers(run, owners, border=3, several=True) == [(3, 0)]


def test_coevolution_s_repair_serves_those_that_its_routes_are_too_long_for():
    rings = [radius * np.exp(1j * np.pi * n / 6) for radius in (10, 20, 30) for n in range(12)]
    problem = plane(rings, seats=20, vehicles=6)
    fleet = [each._replace(max_duration=90) for each in problem.vehicles]
    problem, brief = dataclasses.replace(problem, vehicles=fleet), BRIEF["coevolution"]
    paper_s, ours = (
        search(problem, algorithm="coevolution", options=brief | more).routes
        for more in ({"repairs": 0}, {})
    )
    assert checked_cost(problem, ours) < 1e5 < checked_cost(problem, paper_s)


def test_aag1_builds_a_new_population_whenever_it_stalls_within_a_limit(monkeypatch):
    problem, built, initialise = plane([1, 2j, 3]), [], aag1._initialise
    search(problem, algorithm="aag1", iterations=1)
    monkeypatch.setattr(aag1, "_initialise", lambda *given: built.append(1) or initialise(*given))
    options = {"population": 4, "restart": 5, "patience": 50}
    search(problem, algorithm="aag1", options=options)
    assert len(built) == 1
    search(problem, algorithm="aag1", options=options, iterations=200)
    assert len(built) > 5


def test_sa_rai_anneals_again_while_a_time_limit_lasts():
    problem, options = plane([1, 2j, 3]), {"cooling": 0.5}
    once = search(problem, algorithm="sa-rai", options=options)
    again = search(problem, algorithm="sa-rai", options=options, time_limit=60, iterations=20_000)
    assert once.iterations < 2_000 < 20_000 <= again.iterations


def test_a_species_keeps_its_orders_when_it_loses_or_gains_a_gene():
    run = new_run(plane(range(1, 7)))
    species = coevolution.Species(
        run, 0, np.arange(5), CoevolutionParameters(population=9, islands=2)
    )
    before = species.genes.reshape(-1, 5).tolist()
    species.remove_job(2)
    species.add_job(5)
    after = species.genes.reshape(-1, 5).tolist()
    assert [[g for g in one if g != 5] for one in after] == [
        [g for g in one if g != 2] for one in before
    ]
    assert len({one.index(5) for one in after}) > 2


def test_each_island_sends_its_best_to_the_next_in_the_ring():
    run = new_run(plane([1j, 2, 3j, 4, 5j, 6, 7j]))
    species = coevolution.Species(
        run, 0, np.arange(7), CoevolutionParameters(population=2, islands=3)
    )
    species.evolve(0)
    before = species.genes.tolist()
    species.migrate()
    for island, members in enumerate(species.genes.tolist()):
        assert [one in before[island - 1] for one in members].count(True) == 1


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_every_result_keeps_the_rules_of_odd_problems_and_compiles_nothing_more(algorithm):
    search(plane([1]), algorithm=algorithm, options=BRIEF[algorithm])
    with announcing(lambda: pytest.fail("compiled")):
        for seed in range(48):
            dice = random.Random(seed)
            shape = dice.randint(1, 14), dice.randint(1, 4)
            problem = random_problem(dice, *shape, metric=seed % 2, rides=seed % 3, groups=True)
            if seed >= 24 and seed % 3:
                problem = with_every_rule(problem, dice, priced=seed % 4 > 1)
            elif seed >= 24:
                fleet = [each._replace(max_distance=5.1) for each in problem.vehicles]
                problem = dataclasses.replace(problem, vehicles=fleet)
            result = search(problem, algorithm=algorithm, options=BRIEF[algorithm], seed=seed)
            assert checked_cost(problem, result.routes) <= sum(job.penalty for job in problem.jobs)


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_every_plan_of_a_day_is_verified_and_repeats(algorithm):
    options = SearchOptions(algorithm=algorithm, options=BRIEF[algorithm])
    plans = [
        [make_plan(random_day(seed, 9, 3), random_rules(seed), options, Monitor()) for _ in "12"]
        for seed in range(8)
    ]
    assert all(one.routes == again.routes for one, again in plans)
    assert any(one.routes for one, _ in plans)


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_a_search_that_is_stopped_at_once_has_a_plan(algorithm):
    problem, monitor = random_problem(random.Random(4), 30, 4, groups=True), Monitor()
    monitor.stop.set()
    result = search(problem, monitor, algorithm=algorithm)
    assert checked_cost(problem, result.routes) < checked_cost(problem, [[]] * 4)


@pytest.mark.parametrize("seed", range(10))
def test_the_default_is_never_worse_than_the_dissertation_however_short(seed):
    problem = random_problem(random.Random(seed), 20, 5, groups=True)
    ours, theirs = search(problem, iterations=1), search(problem, algorithm="stds")
    assert checked_cost(problem, ours.routes) <= checked_cost(problem, theirs.routes) + 1e-3


@pytest.mark.parametrize("algorithm", PUBLISHED)
@pytest.mark.parametrize("instance", [SOLOMON, MULTI_DEPOT], ids=["solomon", "multi-depot"])
def test_each_solves_an_instance_from_the_command_line(cli, algorithm, instance):
    Path("tiny").write_text(instance)
    options = [f"--option={name}={value}" for name, value in BRIEF[algorithm].items()]
    run = cli("solve", "tiny", "--algorithm", algorithm, *options)
    assert (run.code, "1 thread" in run.out) == (0, True)


def test_options_and_stages_are_reported_and_stored(cli, store, office):
    flags = "--algorithm", "stds", "--option", "crossover=pmx"
    made = cli("plan", "--date", office.date, *flags).out
    document = office.plan_json()
    assert "Best cost after each stage\n  First orders" in made
    assert document["search"]["options"] == {"crossover": "pmx"}
    assert document["search"]["stages"][-1]["cost"] == pytest.approx(document["cost"], abs=0.01)
    assert cli("report", "--date", office.date).out == made
    assert office.plan_json() == document


def test_a_flag_overrides_one_option_of_the_settings_and_keeps_the_rest(plan, office):
    Path("dispatch.toml").write_text("[options.aag1]\npopulation = 4\npatience = 9\n")
    assert plan("--algorithm", "aag1", "--option", "patience=2").code == 0
    assert office.plan_json()["search"]["options"] == {"population": 4, "patience": 2}
    assert plan().code == 0


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("populaton=5", '"populaton" is not an option; did you mean "population"?'),
        ("population", 'The option "population" should be written name=value.'),
        ("reheats=1", "reheats is an option of sa-rai, not of aag1."),
        ("alpha=x", 'The option alpha of aag1 is "x", but should be a valid number.'),
        ("plain_share=0.9", "The options of aag1 do not agree: plain_share and varied_share"),
    ],
)
def test_a_wrong_option_is_refused(plan, option, message):
    assert plan("--algorithm", "aag1", "--option", option).error.startswith(message)


def test_every_option_is_documented():
    page = (ROOT / "docs" / "algorithms.md").read_text(encoding="utf-8")
    names = {name for each in PARAMETERS.values() for name in each.model_fields}
    assert [name for name in names if f"`{name}`" not in page] == []
