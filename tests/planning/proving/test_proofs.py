"""What `dispatch plan --prove` says and keeps."""

import threading
from dataclasses import replace

import openpyxl
import pytest

import dispatch
from dispatch.io.reports.text.proofs import proof_figures
from dispatch.model import Proof
from dispatch.optimizer.bounds import labels
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning import planner
from dispatch.planning.planner import make_plan
from dispatch.planning.proving import prover
from dispatch.resources import DEMO_INPUT
from tests.support.builders import RULES, day, planned, random_day, request

CLASH = "R3,2027-03-02,08:30,,Maranguape,Sede,4"


def words(plan):
    return dict(proof_figures(plan)).get("Proof")


def proven(day, monitor=None, **options):
    options = SearchOptions(threads=1, **({"iterations": 2000} | options))
    return make_plan(day, RULES, options, monitor or Monitor(), prove=True)


def test_a_small_day_is_proven_best_in_the_summary_the_workbook_and_the_json(plan, office):
    assert "proven best" in plan("--prove").out
    kept = office.plan_json()
    assert kept["cost"] - 0.002 <= kept["bound"] <= kept["cost"]
    assert kept["proof"] == {"is_best": True, "serves_most": True, "is_too_large": False}
    sheet = openpyxl.load_workbook(office.published / "plan.xlsx")["Summary"]
    assert ("Proof", "proven best") in sheet.values


def test_a_refusal_is_shown_to_be_necessary(plan, office, monkeypatch):
    office.add("requests", CLASH)
    monkeypatch.setenv("DISPATCH_PROVE", "true")
    assert "no plan serves more; proven best" in plan().out
    assert "nenhum plano atende mais" in plan("--language", "pt-BR").out
    assert "Proof" not in plan("--no-prove").out
    assert (office.plan_json()["bound"], office.plan_json()["proof"]) == (None, None)


def test_a_replan_does_not_inherit_the_proof(plan, cli, office):
    plan("--prove")
    office.add("requests", CLASH)
    assert "Proof" not in cli("replan", "--date", "2027-03-02", "--input", "input").out
    assert office.plan_json()["bound"] is None


def test_the_store_keeps_the_proof(store, cli, office):
    cli("import", "input")
    cli("plan", "--date", "2027-03-02", "--prove")
    written = office.plan_json()
    (office.published / "plan.json").unlink()
    assert "proven best" in cli("report", "--date", "2027-03-02").out
    assert office.plan_json() == written
    assert store.column("SELECT bound FROM plans") == [pytest.approx(written["bound"], abs=1e-3)]


@pytest.mark.parametrize(("date", "km"), [("2010-03-25", 107.120), ("2010-03-26", 142.810)])
def test_a_real_day_s_best_plan_is_found_however_short_the_search(date, km, office):
    unproven = dispatch.plan_day(date, DEMO_INPUT, iterations=1, algorithm="stds")
    plan = dispatch.plan_day(date, DEMO_INPUT, iterations=1, algorithm="stds", prove=True)
    assert unproven.cost > km + 1
    assert (plan.cost, plan.bound) == pytest.approx((km, km), abs=1e-3)
    assert plan.proof.is_best


def test_a_day_without_requests_or_vehicles_needs_no_search():
    assert words(proven(day([]))) is None
    assert words(proven(day([request()], []))) == "no plan serves more; proven best"


@pytest.mark.parametrize("limit", ["legs", "memory", "time"])
def test_a_day_that_is_too_large_says_so_and_gets_a_rough_bound(limit, monkeypatch):
    busy = random_day(1, 12, 12)
    if limit == "legs":
        monkeypatch.setattr(prover, "MOST_LEGS", 5)
    if limit == "memory":
        monkeypatch.setattr(labels, "BOUNDING", replace(labels.BOUNDING, max_labels=150))
    plan = proven(busy, time_limit=1e-6 if limit == "time" else None)
    assert 0 < plan.bound < plan.cost
    assert "the day is too large to prove, but no plan costs less than" in words(plan)


def test_stopping_during_the_proof_keeps_the_plan_and_claims_nothing(monkeypatch):
    stop, find_bound = threading.Event(), prover._find_bound
    monkeypatch.setattr(prover, "_find_bound", lambda *given: stop.set() or find_bound(*given))
    plan = proven(random_day(1, 8, 8), Monitor(stop=stop))
    assert plan.routes
    assert plan.search.interrupted
    assert (plan.proof.is_best, plan.proof.is_too_large) == (False, False)


@pytest.mark.parametrize(
    ("orders", "bound", "serves_most", "expected"),
    [
        (["R1 R1 R2 R2"], 23.95, True, "within 0.3% of the best"),
        (["R1 R1"], 100_010, True, "no plan serves more; within 20.0% of the best"),
        (["R1 R1"], 23.99, False, "a plan that serves more is not ruled out; no plan costs less "
                                  "than 23.9"),
    ],
)  # fmt: skip
def test_a_gap_is_rounded_up_and_leaves_out_the_penalties(orders, bound, serves_most, expected):
    plan = planned(day([request("R1"), request("R2", "14:00")]), *orders)
    proof = Proof(is_best=False, serves_most=serves_most, is_too_large=False)
    assert words(replace(plan, bound=bound, proof=proof)) == expected


@pytest.mark.parametrize(("passengers", "steps"), [(4, [50]), (5, [50, 500])])
def test_a_refusal_gets_a_longer_search_before_the_proof(passengers, steps, monkeypatch):
    asked, search = [], planner.search_choices
    monkeypatch.setattr(prover, "default_steps", lambda legs: 50)
    monkeypatch.setattr(planner, "search_choices", lambda *a: asked.append(a[1]) or search(*a))
    trips = [request("R1"), request("R2", "14:00", passengers=passengers)]
    assert proven(day(trips), iterations=None, time_limit=600).proof.is_best
    assert [each.iterations for each in asked if each.iterations in (50, 500)] == steps
