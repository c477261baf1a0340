"""Trial insertion keeps the rules that only its own jobs, or its spare vehicle, bring."""

import dataclasses
import random

import numpy as np
import pytest

from dispatch.optimizer.fitting import MOST_JOBS, TrialInserter
from dispatch.optimizer.kernel.individual import unflatten
from dispatch.optimizer.problem import NO_LIMIT, Capacity, Job, StopSpec, VehicleSpec
from tests.support.problems import (
    is_valid,
    on_a_line,
    random_job,
    random_problem,
    random_vehicle,
    with_every_rule,
    with_limits,
    with_party,
)
from tests.support.searches import search


@pytest.mark.parametrize("has_rules", [True, False])
def test_a_job_fits_exactly_when_some_position_keeps_every_rule(has_rules):
    outcomes = []
    for seed in range(40):
        dice = random.Random(seed)
        problem = random_problem(dice, 5, 2)
        problem = with_every_rule(problem, dice) if has_rules else problem
        routes = search(problem, iterations=0, threads=1).routes
        inserter, pickup = TrialInserter(problem, routes), 2 * len(problem.jobs)
        for _ in range(4):
            job = with_party(random_job(dice, ride=True), dice)
            spare = with_limits(random_vehicle(dice), dice, priced=False)
            jobs, fleet = [*problem.jobs, job], [*problem.vehicles, spare]
            whole = dataclasses.replace(problem, jobs=jobs, vehicles=fleet, allowed=None)
            for vehicle, stops in enumerate([*routes, []]):
                placement = inserter.fit([job], np.arange(3)[None] == vehicle, spare=spare)
                choices = [
                    [*stops[:i], pickup, *stops[i:j], pickup + 1, *stops[j:]]
                    for j in range(len(stops) + 1)
                    for i in range(j + 1)
                ]
                valid = [each for each in choices if is_valid(whole, vehicle, each)]
                assert bool(placement) == bool(valid), seed
                assert not placement or unflatten(placement.visits, 3)[vehicle] in valid, seed
                outcomes.append(bool(valid))
    assert 0.2 < np.mean(outcomes) < 0.8


@pytest.mark.parametrize(("places", "fits"), [(MOST_JOBS, True), (MOST_JOBS - 1, False)])
def test_the_parts_of_a_large_party_fill_the_spare_vehicle(places, fits):
    part = Job(StopSpec(1, 10, 10), StopSpec(2, 0, NO_LIMIT), 1, 1e5, amounts=(0, 1), group=0)
    problem = dataclasses.replace(
        on_a_line([1, 2], seats=1, vehicles=1), jobs=[part._replace(amounts=())]
    )
    spare = VehicleSpec(0, 0, 999, capacities=(Capacity(places, (0, 1)),))
    allowed = np.tile([False, True], (MOST_JOBS, 1))
    placement = TrialInserter(problem, [[0, 1]]).fit([part] * MOST_JOBS, allowed, spare=spare)
    assert bool(placement) == fits
