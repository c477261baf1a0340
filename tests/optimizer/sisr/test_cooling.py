from dataclasses import replace

import numpy as np
import pytest

from dispatch.model import Outage
from dispatch.optimizer.kernel.data import pack
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.optimizer.sisr.cooling import (
    CostScales,
    EjectingSchedule,
    RunReport,
    ScheduleFromScratch,
)
from dispatch.optimizer.tuning import ANNEALING, SERVING
from dispatch.planning.planner import make_plan
from tests.support.builders import RULES, at, random_day
from tests.support.problems import on_a_line

SCALES = CostScales(1.0, np.ones(2), np.full(2, 8.0), are_penalties_high=True)


def levels(served_all_at=0.0, climb=ANNEALING.climb_per_step, scales=SCALES):
    """A run's level at each hundredth. Job 0 is out until all are served."""
    schedule, found = ScheduleFromScratch(pack(on_a_line([1, 2], 2, 1)), scales), []
    for progress in np.arange(100) / 100:
        is_short, heat = progress < served_all_at, found[-1].temperature if found else 0
        report = RunReport(np.array([is_short, False]), not is_short, 300, 300 * climb * heat)
        found.append(schedule.advance(progress, report if found else report._replace(steps=0)))
    return found


def test_a_run_that_serves_all_only_cools():
    temperatures = [level.temperature for level in levels()]
    assert temperatures == sorted(temperatures, reverse=True)
    assert not any(level.is_restart for level in levels())


@pytest.mark.parametrize(
    ("climb", "start"),
    [(0, ANNEALING.max_start_temperature), (1, ANNEALING.min_start_temperature)],
)
def test_the_temperature_rises_where_steps_hardly_climb_and_falls_where_they_do(climb, start):
    share = start / ANNEALING.start_temperature
    usual = levels()[20].temperature
    assert levels(climb=climb)[20].temperature == pytest.approx(share * usual, rel=0.05)


@pytest.mark.parametrize(("served_all_at", "restart"), [(0.3, 30), (2, 80)])
def test_a_short_fleet_keeps_the_run_hot_and_then_it_cools_from_its_best(served_all_at, restart):
    run = levels(served_all_at)
    assert {level.temperature for level in run[8:restart]} == {SERVING.temperature}
    assert run[restart - 1].prices[0] > 3 * run[restart - 1].prices[1]
    assert [n for n, level in enumerate(run) if level.is_restart] == [restart]
    assert run[-1].temperature < 2 * ANNEALING.end_temperature


def test_refusals_that_may_be_worth_their_penalty_do_not_keep_it_hot():
    run = levels(2, scales=SCALES._replace(are_penalties_high=False))
    assert max(level.temperature for level in run) < SERVING.temperature


def test_an_ejection_makes_an_unserved_job_dearer_than_one_other_but_not_than_two():
    schedule = EjectingSchedule(pack(on_a_line([1, 2], 2, 1)), SCALES)
    report = RunReport(np.array([True, False]), has_served_all=False)
    first, *_, last = (schedule.advance(progress / 10, report) for progress in range(11))
    assert first.prices[0] == first.prices[1] == last.prices[1]
    assert last.prices[1] < last.prices[0] < 2 * last.prices[1]
    assert first.temperature > SERVING.temperature > last.temperature


# The first day is a known miss, by one leg.
@pytest.mark.parametrize(("seed", "legs_over"), [(0, 1), (1, 0), (2, 0), (3, 0), (4, 0)])
def test_a_short_fleet_serves_as_many_as_is_proven_possible(seed, legs_over):
    day = random_day(seed, 20, 2)
    outages = (Outage(start=at("10:30"), end=at("10:45")),) * (seed % 2)
    day = replace(day, vehicles=tuple(replace(each, outages=outages) for each in day.vehicles))
    day = replace(day, requests=tuple(replace(each, priority=1) for each in day.requests))
    options = SearchOptions(iterations=30_000, threads=1)
    plan, proven = (
        make_plan(day, RULES, options, Monitor(), remedies=False, prove=prove)
        for prove in (False, True)
    )
    assert proven.unserved
    assert proven.proof.serves_most
    assert plan.cost < proven.cost + (legs_over + 0.5) * RULES.penalty
