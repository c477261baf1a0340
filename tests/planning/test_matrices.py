"""A day's matrices take most of its memory, so the search and the trials share one copy."""

from dataclasses import replace

import numpy as np

from dispatch.model import Rules
from dispatch.optimizer.kernel.data import pack
from dispatch.planning.refusals.trials import InsertionTrials
from dispatch.planning.search.problem import build_problem
from dispatch.planning.workload import whole_day
from tests.support.builders import TRAVEL, day, request

WORK = whole_day(day([request("R1", back="11:40", wait=True)]), Rules(), TRAVEL)


def test_the_search_reads_the_problems_own_matrices():
    problem = build_problem(WORK)
    assert np.shares_memory(pack(problem).arcs, problem.distance)


def test_a_matrix_that_was_replaced_is_packed_anew():
    problem = build_problem(WORK)
    arcs = pack(replace(problem, duration=problem.duration.T)).arcs
    assert (arcs["duration"] == problem.duration.T).all()
    assert (arcs["duration"] != problem.duration).any()


def test_relaxed_trials_share_both_directions():
    trials = InsertionTrials(WORK, [])
    longer = [replace(duty, until=duty.until + 1) for duty in WORK.duties]
    relaxed = trials.relaxed(lambda work: replace(work, duties=longer))
    one, other = trials._inserter._data, relaxed._inserter._data
    assert one is not other
    assert one.arcs is other.arcs
    assert one.arcs_into is other.arcs_into
