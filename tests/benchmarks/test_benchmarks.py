import itertools
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks import paratransit, sets, short_fleets, synthetic
from benchmarks.__main__ import main
from benchmarks.peers.translation import narrowed_stops, whole_requests
from benchmarks.plot import mean_gaps
from benchmarks.runs import Outcome, Point, Run
from benchmarks.sets import Case
from benchmarks.solvers import ABLATIONS
from benchmarks.tables import quality_table, threads_table
from benchmarks.tasks import DayTask, InstanceTask
from tests.support.instances import SOLOMON

RUN = Run(set="x", case=Case("a", "", best=100), solver="dispatch", seed=1, seconds=10, threads=2)


def rows(table):
    header, _, *body = (line.strip("| ").split(" | ") for line in table.splitlines())
    return [dict(zip(header, line, strict=True)) for line in body]


@pytest.fixture
def bench(tmp_path, capsys):
    folder = tmp_path / "benchmarks" / "solomon"
    folder.mkdir(parents=True)
    (folder / "T1.txt").write_text(SOLOMON)
    (folder / "best-known.csv").write_text("instance,cost\nT1,20\nabsent,1\n")

    def run(*arguments, limit=("--seconds", "0.05")):
        results = str(tmp_path / "runs.jsonl")
        assert main([str(tmp_path), *arguments, *limit, "--results", results]) == 0
        return capsys.readouterr()

    return run


@pytest.fixture
def day(tmp_path):
    synthetic.write_day(tmp_path, 20)
    return DayTask(tmp_path, synthetic.DATE)


def test_a_set_is_run_and_then_resumed_even_after_a_torn_line(bench, tmp_path):
    command = ("solomon", "--only", "T*", "--solvers", "dispatch")
    (row,) = rows(bench(*command).out)
    assert (row["Mean gap"], row["Distance"], row["At best"]) == ("14.00%", "22.8", "0")

    with (tmp_path / "runs.jsonl").open("a") as file:
        file.write('\n{"run": "solo')
    resumed = bench(*command, next(iter(ABLATIONS)))
    assert "1 to run, 1 kept" in resumed.err
    assert bench(*command, next(iter(ABLATIONS))).out == resumed.out


def test_sizes_are_generated_and_compared_with_the_smallest(bench, monkeypatch):
    monkeypatch.setattr(sets, "SIZES", (6, 12))
    # Counted in steps, since a busy machine may take none within a short limit.
    monkeypatch.setitem(sets.SETS, "sizes", replace(sets.SETS["sizes"], seconds=None))
    small, large = rows(bench("sizes", limit=()).out.split("\n\n")[1])
    assert (small["Requests"], small["Pace"], large["Requests"]) == ("6", "1.00", "12")


def test_the_judge_refuses_routes_that_break_a_rule(day, tmp_path):
    problem = day.problem()
    idle = [[] for _ in problem.vehicles]
    assert day.judge(idle) == (0, len(problem.jobs))
    pairs = enumerate(itertools.pairwise(problem.jobs))
    outbound = next(n for n, (job, back) in pairs if job.group == back.group >= 0 and job.load == 1)
    half = [[2 * outbound, 2 * outbound + 1], *idle[1:]]
    with pytest.raises(RuntimeError, match="needs the legs"):
        day.judge(half)
    assert whole_requests(problem, half) == idle

    Path(tmp_path, "tiny").write_text(SOLOMON)
    with pytest.raises(RuntimeError, match="misses a time window"):
        InstanceTask(tmp_path / "tiny").judge([[2, 0], [4]])


def test_narrowed_windows_keep_every_ride_limit(day):
    problem = day.problem()
    stops = narrowed_stops(problem)
    for job, pickup, dropoff in zip(problem.jobs, stops[::2], stops[1::2], strict=True):
        assert job.first.opens <= pickup.opens <= pickup.closes <= job.first.closes
        assert dropoff.closes <= min(job.second.closes, pickup.opens + job.ride_limit)


def test_a_short_plan_that_serves_fewer_does_not_lower_the_gap():
    outcomes = [Outcome(distance=102), Outcome(distance=50, unserved=4), Outcome(fault="overran")]
    (row,) = rows(quality_table([(RUN, outcome) for outcome in outcomes], each=False))
    assert row["Runs"] == "3 (1 overran)"
    assert row["Mean gap"] == "2.00% (1 of 3)"
    assert (row["Unserved (worst)"], row["At best"]) == ("2.0 (4)", "0")


def test_pace_is_steps_per_second_over_that_of_one_thread():
    first_plan = [Point(0.5, 100, 0)]
    one = replace(RUN, threads=1), Outcome(steps=100, seconds=1.5, trace=first_plan)
    two = RUN, Outcome(steps=360, seconds=2.5, trace=first_plan)
    (row,) = rows(threads_table([one, two]))
    assert row["Pace on 2"] == "1.80"


def test_a_curve_starts_when_every_run_serves_everyone():
    early = Outcome(seconds=10, trace=[Point(0, 110, 0), Point(5, 100, 0)])
    late = Outcome(seconds=10, trace=[Point(0, 90, 1), Point(2, 120, 0)])
    curve = mean_gaps([(RUN, early), (RUN, late)])
    assert curve[0] == pytest.approx((2, 15), abs=0.1)
    assert curve[-1] == pytest.approx((10, 10))


def test_the_paratransit_day_is_timed_against_its_plain_twin_and_a_long_run(capsys):
    paratransit.main(["--requests=8", "--steps=200", "--rounds=1", "--seconds=0.01"])
    steps, (long,) = map(rows, capsys.readouterr().out.strip().split("\n\n"))
    assert [row["Day"] for row in steps] == ["Paratransit", "Plain", "Plain, with prices"]
    assert steps[0]["Paratransit, against it"] == "1.00"
    assert float(long["Cost in 10 times as long"]) > 0


def test_short_fleets_are_reported_seed_by_seed(capsys, monkeypatch):
    monkeypatch.setattr(short_fleets, "_DAYS", [(12, 1, False)])
    short_fleets.main(["--seconds=0.01"])
    (day,) = rows(capsys.readouterr().out.strip())
    counts = [int(each) for each in day["Legs unserved, by seed"].split(",")]
    assert len(counts) == 5
    assert all(0 < each < 24 for each in counts)
