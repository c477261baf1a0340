"""`dispatch replay --trade-off`."""

import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from dispatch.errors import StoppedError
from dispatch.io.reports.trade_off import TradeOffRow, point_labels
from dispatch.optimizer.options import Monitor
from dispatch.workflows.context import open_context
from dispatch.workflows.dates import Period
from dispatch.workflows.studies.prices import trade_off_prices
from dispatch.workflows.studies.replaying import ReplayOptions, replay_period
from tests.support.databases import on_sqlite
from tests.support.roads import StandIn

SEARCH = "--iterations=100", "--threads=1"


@pytest.fixture
def trade_off(cli):
    return lambda *flags: cli("replay", "--trade-off", "--out=replay.xlsx", *SEARCH, *flags)


def sheet(name="Trade-off"):
    return list(openpyxl.load_workbook("replay.xlsx")[name].values)[1:]


def with_costs(day, *costs):
    """The day with a vehicle for each cost_per_km and cost_per_hour."""
    fleet = (replace(day.vehicles[0], cost_per_km=km, cost_per_hour=hour) for km, hour in costs)
    return [replace(day, vehicles=tuple(fleet))]


def test_a_higher_price_buys_hours_with_kilometres(trade_off, cli):
    run = trade_off("--input=input", "--cost-per-hour=7.5", "--rider-cost-per-hour=3")
    prices, km, hours, _, vehicle_days, served, marks = zip(*sheet(), strict=True)
    assert prices == (0, 2, 5, 7.5, 10, 20, 50, 100)
    assert marks == (*[None] * 3, "your setting", *[None] * 4)
    assert (set(vehicle_days), set(served)) == ({1}, {2})
    # Not waiting at the Fórum for the return takes two more drives of 5 km.
    assert (km[0], km[-1]) == pytest.approx((19.9, 29.8), abs=0.1)
    assert (list(km), list(hours)) == (sorted(km), sorted(hours, reverse=True))
    assert hours[0] > hours[-1] + 1
    assert re.search(rf"7\.5 +{km[3]:.1f} +{hours[3]:.1f} +0\.0 +1 +2  your setting\n", run.out)
    assert "At every price, rider_cost_per_hour stays at 3." in run.out
    assert run.out.endswith("replay.xlsx\n  replay-trade-off.png\n")
    assert Path("replay-trade-off.png").read_bytes().startswith(b"\x89PNG")

    cli("replay", "--input=input", "--cost-per-hour=50", "--out=replay.xlsx", *SEARCH)
    assert sheet("Days")[0][-4:-2] == (km[6], hours[6])


@pytest.mark.parametrize(
    ("costs", "prices"),
    [
        ([(0.45, None)], [0, 1, 2, 5, 10, 20, 50]),
        ([(0.01, None)], [0, 0.02, 0.05, 0.1, 0.2, 0.5, 1]),
        ([(180, None), (200, None), (9, None)], [0, 500, 1000, 2000, 5000, 10_000, 20_000]),
        ([(1, None), (90, 5), (90, 0)], [0, 2, 5, 10, 20, 50, 100]),
        ([(0, None)], [0, 2, 5, 10, 20, 50, 100]),
        ([], [0, 2, 5, 10, 20, 50, 100]),
        ([(10**6, None)], [0, 10_000, 20_000, 50_000, 100_000, 200_000, 500_000]),
    ],
)
def test_the_prices_are_round_and_suit_the_fleet(office, costs, prices):
    assert trade_off_prices(with_costs(office.read(), *costs), 0) == prices


def test_a_vehicle_keeps_its_own_price(trade_off, office):
    office.write("vehicles", "id,seats,base,cost_per_hour", "V1,4,Sede,0")
    assert trade_off("--input=input").error.startswith("Every vehicle has a cost_per_hour of its")
    assert not Path("replay.xlsx").exists()
    office.add("vehicles", "", "V2,4,Maranguape,")  # too far away to be used
    assert "V1 keeps its own cost_per_hour." in trade_off("--input=input").out
    assert [round(row[1], 1) for row in sheet()] == [19.9] * 7


@on_sqlite
def test_it_reads_the_store_and_keeps_no_plan(trade_off, cli, store):
    assert trade_off("--language=pt-BR", "--cost-per-hour=2.5").out.count(" 2,5 ") == 1
    assert cli("history").out == "No plans.\n"


def test_the_curve_is_the_changed_fleets_and_each_days_roads_are_fetched_once(
    trade_off, office, monkeypatch
):
    monkeypatch.setenv("DISPATCH_TRAVEL_CACHE_DAYS", "0")
    office.add("requests", "R3,2027-03-03,09:00,,Sede,Maranguape,6")
    roads = StandIn()
    with roads.running() as address:
        flags = "--add-vehicle=6", "--size-fleet", "--travel", address
        assert trade_off("--input=input", *flags).code == 0
    assert len(roads.paths) == 2
    assert [row[5] for row in sheet()] == [3] * 7
    assert ("Served", 3, 2) in sheet("Summary")
    assert [row[:3] for row in sheet("Fleet size")] == [(1, "+1", 3), (2, "V1", 3)]


def test_progress_spans_all_the_prices_and_a_stop_gives_no_result(office):
    def run(monitor):
        context = open_context(Path(), {"input": ["input"], "iterations": 100, "threads": 1})
        asked = ReplayOptions(period=Period(), trade_off=True)
        replay_period(replace(context, monitor=monitor), asked)

    heard = []
    run(Monitor(on_progress=lambda progress: heard.append(progress.fraction)))
    assert heard == sorted(heard)
    assert heard[0] <= 1 / 7 < 6 / 7 <= heard[-1] <= 1
    monitor = Monitor(on_progress=lambda progress: progress.fraction > 0.5 and monitor.stop.set())
    with pytest.raises(StoppedError):
        run(monitor)


def test_close_points_share_a_label_and_one_that_serves_fewer_is_starred():
    figures = [(0, 100, 40, 9), (0.5, 150, 20, 9), (10, 200, 10, 9), (1000, 201, 9.9, 8)]
    rows = [TradeOffRow(price, km, hours, 0, 1, served) for price, km, hours, served in figures]
    labels = [("0", 40, 100), ("0.5", 20, 150), ("10 / 1,000*", 10, 200)]
    assert point_labels(rows) == [(*label, (1, 1)) for label in labels]


def test_a_label_moves_aside_for_its_neighbours():
    figures = [(0, 100, 33), (0.25, 100, 31.6), (2, 100, 31.6), (10, 196, 13), (20, 200, 13)]
    rows = [TradeOffRow(price, km, hours, 0, 1, 9) for price, km, hours in figures]
    sides = {label.text: label.side for label in point_labels(rows)}
    assert sides == {"0": (1, 1), "0.25 / 2": (-1, -1), "10": (1, 0), "20": (1, 1)}
