import csv
import json
from pathlib import Path

import pytest

import dispatch
from dispatch.resources import DEMO_INPUT
from tests.support.paths import DATA


def read_csv(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


REQUESTS = read_csv(DEMO_INPUT / "requests.csv")
BEST = {row["date"]: row for row in read_csv(DATA / "stds-best-known.csv")}


@pytest.mark.parametrize("date", sorted({row["date"] for row in REQUESTS}))
def test_everyone_is_served_at_the_best_known_distance(cli, date):
    assert cli("plan", "--date", date, "--input", DEMO_INPUT, "--threads", 2).code == 0
    plan = json.loads(Path("out", date, "plan.json").read_text(encoding="utf-8"))
    served = {stop["request"] for route in plan["routes"] for stop in route["stops"]}
    assert served == {row["id"] for row in REQUESTS if row["date"] == date}
    assert plan["distance_km"] <= float(BEST[date]["km"]) + 0.001


@pytest.mark.parametrize("date", BEST)
def test_at_the_recommended_prices_the_cost_is_the_best_known(office, date):
    prices = {"cost_per_hour": 10, "rider_cost_per_hour": 10}
    plan = dispatch.plan_day(date, DEMO_INPUT, threads=2, iterations=10_000, **prices)
    assert plan.cost == pytest.approx(float(BEST[date]["priced_cost"]), rel=0.003)
