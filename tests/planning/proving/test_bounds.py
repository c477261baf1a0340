"""A bound is never above a valid plan's cost.

Each is found from the plan that serves nobody, as a better one would itself keep the bound down.
"""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from dispatch.model import Break
from dispatch.optimizer.bounds import branch_and_price, branching
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.assembly import assemble_plan
from dispatch.planning.planner import make_plan
from dispatch.planning.proving import prover
from dispatch.planning.verify import find_faults
from dispatch.planning.workload import whole_day
from dispatch.travel.matrix import MatrixTravel, points_of, unknown_figures
from dispatch.travel.source import UNREACHABLE, Drive, Matrices
from tests.planning.mixed.days import mixed_day, mixed_rules
from tests.support.builders import (
    COURT,
    OFFICE,
    RULES,
    SEARCH,
    TRAVEL,
    random_day,
    random_rules,
    request,
    vehicle,
)
from tests.support.builders import day as day_of
from tests.support.every_order import best_cost
from tests.support.every_timetable import best_score
from tests.support.priced_days import day_with_breaks, narrow_rules, with_prices, with_promises


def findings(day, rules, travel=TRAVEL):
    work = whole_day(day, rules, travel)
    nobody = assemble_plan(work, work.required_sequences(), SEARCH, remedies=False)
    return prover.bound_day(work, nobody, SearchOptions(), Monitor())


def searched(day, rules, travel=TRAVEL, steps=3000):
    options = SearchOptions(iterations=steps, threads=1)
    return make_plan(day, rules, options, Monitor(), travel, remedies=False)


def is_just_below(bound, cost):
    return cost - 0.01 <= bound <= cost


class OddRoads:
    """Each drive is stretched by its own factors, so that ways round are often shorter."""

    def __init__(self, seed):
        self.seed, self.between = seed, cache(self._between)

    def _between(self, here, there):
        chance, drive = random.Random(f"{self.seed} {here} {there}"), TRAVEL.between(here, there)
        if drive.minutes and chance.random() < 0.03:
            return Drive(0, UNREACHABLE, 0)
        km, minutes = (chance.choice([0.4, 1, 1, 2]) * each for each in (drive.km, drive.minutes))
        return Drive(km, round(minutes), 0)

    def matrices(self, places, into=None):
        result = into or Matrices.empty(len(places))
        result.km[:] = [[self.between(a, b).km for b in places] for a in places]
        result.minutes[:] = [[self.between(a, b).minutes for b in places] for a in places]
        return result


@pytest.mark.parametrize("seed", range(60))
def test_with_every_rule_it_is_not_above_the_cheapest_plan(seed):
    day, rules = mixed_day(seed, 2 + seed % 2, 1 + seed % 3, exact=True), mixed_rules(seed)
    travel = OddRoads(seed) if seed % 4 == 0 else TRAVEL
    assert findings(day, rules, travel).cost <= best_cost(day, rules, travel)


@pytest.mark.parametrize("seed", range(40))
def test_with_the_rules_that_it_models_it_is_the_cheapest_plan_s_cost(seed):
    day, rules = mixed_day(seed, 3, 1 + seed % 2, exact=True), mixed_rules(seed)
    fleet = (replace(v, turns=(), outages=(), driver="", pause=None) for v in day.vehicles)
    day = replace(day, vehicles=tuple(fleet))
    assert is_just_below(findings(day, rules).cost, best_cost(day, rules, TRAVEL))


@pytest.mark.parametrize("seed", range(50))
def test_with_prices_and_breaks_it_is_not_above_the_best_timetable(seed):
    day = day_with_breaks(seed, requests=2 + seed % 2, vehicles=1 + seed % 3 % 2)
    rules = with_prices(narrow_rules(seed), seed)
    bound, (cost, *_) = findings(day, rules).cost, best_score(day, rules, TRAVEL)
    assert bound <= cost
    if not any(each.pause for each in day.vehicles):
        assert is_just_below(bound, cost)


@pytest.mark.parametrize("seed", range(80))
def test_with_all_rules_and_prices_at_once_it_is_not_above_the_search_s_plan(seed):
    day = with_promises(mixed_day(seed, 3 + seed % 4, 1 + seed % 3), seed)
    rules = mixed_rules(seed, priced=seed % 5, traffic=seed % 4 > 1)
    travel = OddRoads(seed) if seed % 3 == 0 else TRAVEL
    plan, found = searched(day, rules, travel, steps=1000), findings(day, rules, travel)
    penalty = sum(e.request.priority * (2 - (e.request.return_at is None)) for e in plan.unserved)
    assert found.cost <= plan.cost
    assert found.penalty <= penalty * rules.penalty * (1 + 1e-12)


def test_branching_of_every_kind_closes_the_gap_on_days_too_large_for_brute_force(monkeypatch):
    decisions = set()

    def split_branch(branch, mix, groups):
        halves = branching.split_branch(branch, mix, groups)
        for half in halves:
            decisions.update(k for k, v in vars(half).items() if v is not vars(branch)[k])
        return halves

    monkeypatch.setattr(branch_and_price, "split_branch", split_branch)
    for seed in range(25):
        day, rules = random_day(seed, 9, 3 + seed % 4), replace(random_rules(seed), penalty=1e5)
        day = replace(day, requests=tuple(replace(each, priority=1) for each in day.requests))
        found, work = findings(day, rules), whole_day(day, rules, TRAVEL)
        best = assemble_plan(work, found.leads[-1], SEARCH, remedies=False)
        assert find_faults(best, TRAVEL) == []
        assert is_just_below(found.cost, best.cost), seed
        assert found.cost <= searched(day, rules, steps=10_000).cost, seed
    assert decisions == {"allowed", "required", "fewest", "most", "together", "apart"}


@pytest.mark.parametrize("seed", range(20))
def test_the_rough_bound_of_a_large_day_is_true_too(seed, monkeypatch):
    monkeypatch.setattr(prover, "MOST_LEGS", 0)
    day, rules = mixed_day(seed, 6, 3), replace(with_prices(RULES, seed), penalty=20)
    travel = OddRoads(seed) if seed % 2 else TRAVEL
    found = findings(day, rules, travel)
    assert found.is_too_large
    assert 0 < found.cost <= searched(day, rules, travel).cost


@pytest.mark.parametrize("seed", range(10))
def test_it_is_not_above_the_cheapest_plan_on_a_table_with_many_decimals(seed):
    day = random_day(seed, 2, 1)
    points = points_of(day.places)
    km, minutes = unknown_figures(len(points)), unknown_figures(len(points))
    if seed % 2:  # the other tables leave every drive to be estimated
        km[np.isnan(km)], minutes[np.isnan(minutes)] = 1.00004, 3
    travel = MatrixTravel(points, km, minutes, TRAVEL)
    cost = best_cost(day, RULES, travel)
    assert is_just_below(findings(day, RULES, travel).cost, cost)
    assert travel.matrices(day.places).km.ravel().tolist() == pytest.approx(
        [travel.between(a, b).km for a in day.places for b in day.places], rel=1e-7
    )


@pytest.mark.parametrize("boarding", [0, 8])
@pytest.mark.parametrize("pause", [None, Break(minutes=30, earliest=600, latest=640)])
def test_waiting_for_a_party_at_the_base_is_free_in_the_bound_too(boarding, pause):
    visit = request(back="12:00", origin=COURT, destination=OFFICE, wait=True)
    today = day_of([replace(visit, boarding_minutes=boarding)], [vehicle(pause=pause)])
    rules = replace(RULES, cost_per_hour=60)
    cost = 4 * (6 + 20 + boarding)  # four drives, and each end of both legs
    assert searched(today, rules).cost == pytest.approx(cost)
    assert is_just_below(findings(today, rules).cost, cost)
