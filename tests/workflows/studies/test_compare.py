import csv
from pathlib import Path

import pytest

from dispatch.io.reports.comparison import Attempt, Score, comparison_rows
from dispatch.workflows.context import open_context
from dispatch.workflows.studies.comparing import CompareOptions, compare_algorithms
from tests.support.instances import SOLOMON
from tests.support.office import REQUEST_HEADINGS


def runs(file):
    return list(csv.DictReader(Path(file).read_text().splitlines()))


def test_a_day_gets_a_table_a_plot_and_every_run_but_no_plan(cli, office, plan):
    chosen = "--algorithm", "stds,hybrid", "--seeds", 2, "--iterations", 200
    run = cli("compare", "--date", office.date, "--input", office.input, *chosen)
    assert run.code == 0
    assert Path("out/compare-2027-03-02.png").read_bytes().startswith(b"\x89PNG")
    assert not office.published.exists()
    table = runs("out/compare-2027-03-02.csv")
    assert [(row["algorithm"], row["seed"]) for row in table] == [
        *[("stds", "1"), ("stds", "2"), ("hybrid", "1"), ("hybrid", "2")]
    ]
    plan("--algorithm", "stds")
    assert float(table[0]["cost"]) == office.plan_json()["cost"]
    assert f"{office.plan_json()['cost']:.1f}" in run.out


def test_each_option_goes_to_the_algorithms_that_have_it(cli):
    Path("tiny").write_text(SOLOMON)
    chosen = "--algorithm", "aag1", "--algorithm", "stds", "--option", "patience=2"
    run = cli("compare", "tiny", *chosen, "--seeds", "4,9", "--out", "a.svg")
    assert (run.code, "Hours out" in run.out) == (0, False)
    assert [(row["seed"], row["cost"]) for row in runs("a.csv")[:2]] == [
        ("4", "22.8"),
        ("9", "22.8"),
    ]
    assert "aag1" in Path("a.svg").read_text()


def test_a_day_may_come_from_the_store(cli, store, office):
    assert cli("compare", "--date", office.date, "--algorithm", "stds").code == 0
    assert cli("history").out == "No plans.\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "Give either an instance file, or a day with --date."),
        (["--date", "2027-03-03"], "There are no requests on 2027-03-03."),
        (["--date", "2027-03-02", "--algorithm", "sarai"], 'did you mean "sa-rai"?'),
        (["--date", "2027-03-02", "--seeds", "0"], "should be 1 to 1,000, or a list like 1,2,3."),
    ],
)
def test_mistakes_are_refused(cli, flags, message):
    assert cli("compare", "--input", "input", *flags).error.endswith(message)


def test_the_table_replaces_only_an_earlier_one(cli, office):
    run = "compare", "--date", office.date, "--input=input", "--algorithm=stds", "--seeds=1"
    bookings = Path("input/requests.csv").read_bytes()
    assert "would be overwritten" in cli(*run, "--out=input/requests.png").error
    assert Path("input/requests.csv").read_bytes() == bookings
    Path("out").mkdir()
    released = b"algorithm,seed,cost,distance,unserved,vehicles,seconds\r\nstds,1,9,9,0,1,0.1\r\n"
    Path("out/compare-2027-03-02.csv").write_bytes(released)
    assert [cli(*run).code for _ in range(2)] == [0, 0]


def test_a_cost_with_some_unserved_is_marked(cli, office):
    office.add("requests", "R3,2027-03-02,09:00,,Sede,Fórum,9")
    out = cli("compare", "--date", office.date, "--input=input", "--algorithm=stds").out
    assert out.count("*") == 3


def test_a_priced_day_shows_hours_and_costs_them(cli, office):
    rows = "A,2027-03-02,08:30,Sede,Fórum,2", "B,2027-03-02,08:30,Sede,Maranguape,2"
    office.write("requests", "id,date,not_before,origin,destination,passengers", *rows)
    prices = "--cost-per-hour=30", "--rider-cost-per-hour=6"
    chosen = "--algorithm=stds", "--seeds=1", "--out=a.svg"
    out = cli("compare", "--date", office.date, "--input=input", *chosen, *prices).out
    (row,) = runs("a.csv")
    km, hours, extra = (float(row[name]) for name in ("distance", "hours_out", "rider_hours"))
    assert extra > 0
    assert float(row["cost"]) == pytest.approx(km + 30 * hours + 6 * extra, abs=0.03)
    assert "Distance  Hours out  Riders' extra hours" in out
    assert out.splitlines()[2].split()[5:8] == [f"{each:.1f}" for each in (km, hours, extra)]


def test_a_curve_ends_at_its_plans_cost_whatever_the_search_makes_of_priorities(office):
    rows = "A,2027-03-02,08:30,,Sede,Fórum,4,1", "B,2027-03-02,08:30,,Maranguape,Fórum,4,2"
    office.write("requests", f"{REQUEST_HEADINGS},priority", *rows)
    context = open_context(Path(), {"input": ["input"], "iterations": 100, "threads": 1})
    asked = CompareOptions(subject=office.date, algorithms=["hybrid", "stds"], seeds=[1])
    for attempt in compare_algorithms(context, asked, print).attempts:
        assert attempt.score.unserved == 1
        assert attempt.curve[-1][1] == pytest.approx(attempt.score.cost, abs=0.01)


def order_and_gaps(**scores):
    attempts = [Attempt(name, 1, score, []) for name, score in scores.items()]
    return [(row[0], row[4]) for row in comparison_rows(attempts)[1:]]


def test_a_day_is_ranked_by_its_whole_cost_and_penalties_do_not_hide_a_gap():
    assert order_and_gaps(
        refuses_the_urgent=Score(500_050, 40, 1, 1, 0, hours_out=1, penalties=500_000),
        shortest=Score(200_150, 50, 2, 1, 0, hours_out=10, penalties=200_000),
        cheapest=Score(200_100, 80, 2, 1, 0, hours_out=2, penalties=200_000),
    ) == [("cheapest", "0.0%"), ("shortest", "50.0%"), ("refuses_the_urgent", "-")]


def test_an_instance_is_ranked_by_what_is_served_first():
    scores = {"short": Score(10, 10, 1, 1, 0), "complete": Score(90, 90, 0, 1, 0)}
    assert order_and_gaps(**scores) == [("complete", "0.0%"), ("short", "-")]
