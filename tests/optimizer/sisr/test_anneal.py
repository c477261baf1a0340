import random
from dataclasses import replace

import numpy as np
import pytest

from dispatch.optimizer.kernel.data import pack
from dispatch.optimizer.kernel.individual import NO_VISITS, unflatten
from dispatch.optimizer.problem import SoftWindow
from dispatch.optimizer.sisr.cooling import AnnealingLevel
from tests.support.problems import is_valid, on_a_line, random_problem, with_every_rule
from tests.support.searches import deliveries, loaded_worker


@pytest.mark.parametrize("swaps_tails", [True, False])
def test_annealing_regroups_deliveries_that_are_on_the_wrong_side(swaps_tails):
    data = pack(on_a_line([8, 9, -8, -9], seats=2, vehicles=2))
    crossed = deliveries(data, [[0, 2], [1, 3]])
    worker = loaded_worker(data, crossed.visits, swaps_tails)
    worker.anneal(np.array([0, 2, 4, 6]), 200, AnnealingLevel(1.0, data.jobs["penalty"], 1.0))
    assert [crossed.cost, worker.best().cost] == pytest.approx([68, 36], abs=1e-3)


@pytest.mark.parametrize("priced", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_annealing_leaves_valid_routes_at_their_exact_costs(seed, priced):
    dice = random.Random(seed)
    problem = with_every_rule(random_problem(dice, 24, 6), dice, priced=priced)
    data = pack(problem)
    worker = loaded_worker(data, NO_VISITS)
    worker.insert_unserved()
    for _ in range(20):
        visits = worker.current()
        routes = unflatten(visits, len(problem.vehicles))
        assert all(is_valid(problem, vehicle, route) for vehicle, route in enumerate(routes))
        assert visits["cost"] == pytest.approx(loaded_worker(data, visits).current()["cost"])
        worker.anneal(np.arange(48), 50, AnnealingLevel(5.0, np.full(len(data.jobs), 50.0), 0.5))


@pytest.mark.parametrize("seed", range(20))
def test_no_slot_that_is_skipped_for_a_break_would_be_cheaper(seed):
    dice = random.Random(seed)
    problem = replace(with_every_rule(random_problem(dice, 24, 9), dice, priced=True), rider_cost=0)
    worker = loaded_worker(pack(problem), NO_VISITS)
    worker.insert_unserved()
    # With any fee, even one that is never paid, every slot is priced.
    fleet = [each._replace(soft_end=SoftWindow(fee=1)) for each in problem.vehicles]
    thorough = loaded_worker(pack(replace(problem, vehicles=fleet)), worker.current())
    assert worker.current()["cost"] == pytest.approx(thorough.current()["cost"], abs=1e-3)
