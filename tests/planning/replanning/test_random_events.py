"""Random days with random events. The checks here share nothing with `verify`, which sets flags."""

import random
from collections import defaultdict
from dataclasses import replace

import pytest

from dispatch.io.reports.calendars import calendars
from dispatch.io.reports.map.page import map_page
from dispatch.io.reports.plan_json import plan_json
from dispatch.io.reports.presentation import Presentation
from dispatch.io.reports.published_plans import plan_file, published_plan
from dispatch.io.reports.text.summary import summarize
from dispatch.io.reports.workbook.plan_workbook import workbook
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.replanner import Replanner
from tests.support.builders import RULES, TRAVEL, at, random_rules
from tests.support.every_order import limits_of
from tests.support.priced_days import with_own_prices, with_prices, with_promises
from tests.support.real_days import happenings, real_day


def played(seed):
    """Each plan, with the one before it and the events in between."""
    chance, now = random.Random(seed), at("07:50")
    day = real_day(seed, requests=chance.choice([4, 10]), vehicles=chance.choice([1, 2, 4]))
    options = SearchOptions(iterations=300, threads=1, seed=seed)
    rules = random_rules(seed) if seed % 3 == 0 else RULES
    if seed % 2:
        day = with_promises(with_own_prices(day, seed), seed)
        rules = replace(with_prices(rules, seed), arrive_margin=10)
    plan = make_plan(day, rules, options, Monitor())
    for _ in range(4):
        now += chance.choice([0, 3, 20, 40, 70])
        day, events = happenings(day, now, chance)
        earlier, plan = plan, Replanner(plan, day, events, TRAVEL, 30).replan(options, Monitor())
        yield earlier, events, plan


def facts(stop):
    return stop.time, stop.place, stop.action, stop.request.id, stop.leg


def check_the_past(earlier, events, plan):
    stops = {route.vehicle.id: list(map(facts, route.stops)) for route in plan.routes}
    for route in earlier.routes:
        done = [facts(stop) for stop in route.stops if stop.time <= events.now]
        assert stops.get(route.vehicle.id, [])[: len(done)] == done
    known = {facts(stop) for route in earlier.routes for stop in route.stops}
    assert all(stop in known or stop[0] >= events.now for each in stops.values() for stop in each)


def check_the_parties(plan):
    flags = {(flag.kind, flag.request) for flag in plan.revision.flags}
    made = defaultdict(list)
    for route in plan.routes:
        for stop in route.stops:
            made[stop.request].append((stop, route.vehicle))
            assert set(stop.request.needs) <= set(route.vehicle.features)
            assert not stop.is_transfer or ("broken_down", stop.request.id) in flags
            is_as_pinned = stop.request.vehicle in ("", route.vehicle.id)
            assert is_as_pinned or ("other_vehicle", stop.request.id) in flags
    for request, stops in made.items():
        times = {(stop.leg, stop.action): stop.time for stop, _ in stops if not stop.is_transfer}
        legs = limits_of(request, plan.rules, TRAVEL.between)
        for name, (on, off) in zip(["outbound", "return"], legs, strict=False):
            if (name, "dropoff") not in times:
                assert ("stranded", request.id) in flags
                continue
            pickup, dropoff = times[name, "pickup"], times[name, "dropoff"]
            assert on.opens <= pickup <= on.closes or ("late_pickup", request.id) in flags
            is_in_time = dropoff <= min(off.closes, pickup + off.longest)
            assert is_in_time or ("late_arrival", request.id) in flags
    assert {e.request for e in plan.unserved} | set(made) == set(plan.day.requests)


def check_the_vehicles(plan):
    flags = {(flag.kind, flag.vehicle) for flag in plan.revision.flags}
    for route in plan.routes:
        vehicle, driving, aboard = route.vehicle, set(), 0
        times = [*(entry.time for entry in route.entries), route.back_at_base]
        for here, there, due in zip(route.places, route.places[1:], times, strict=False):
            driving.update(range(due - TRAVEL.between(here, there).minutes, due))
        for stop in route.stops:
            aboard += stop.request.passengers * (1 if stop.action == "pickup" else -1)
            assert 0 <= aboard <= vehicle.seats
        latest = min(vehicle.shift_end, route.leaves_base + (vehicle.longest_day or 10_000))
        assert route.back_at_base <= latest or ("overtime", vehicle.id) in flags
        if any(not driving.isdisjoint(range(each.start, each.end)) for each in vehicle.outages):
            assert ("late_for_outage", vehicle.id) in flags
        if (pause := vehicle.pause) and ("late_break", vehicle.id) not in flags:
            starts = range(pause.earliest, pause.latest - pause.minutes + 1)
            assert any(driving.isdisjoint(range(start, start + pause.minutes)) for start in starts)


def check_the_changes(earlier, plan):
    def pickups(plan):
        stops = ((route.vehicle.id, stop) for route in plan.routes for stop in route.stops)
        return {(s.request.id, id, s.time) for id, s in stops if s.action == "pickup"}

    told = {each.request.id for each in plan.revision.changes}
    assert {id for id, *_ in pickups(earlier) ^ pickups(plan)} <= told


@pytest.mark.parametrize("seed", range(40))
def test_the_past_stays_and_nothing_goes_wrong_in_silence(seed):
    for earlier, events, plan in played(seed):
        check_the_past(earlier, events, plan)
        check_the_parties(plan)
        check_the_vehicles(plan)
        check_the_changes(earlier, plan)


@pytest.mark.parametrize("seed", range(40, 48))
def test_every_plan_can_be_reported_and_read_back(seed, tmp_path):
    *_, (_, _, plan) = played(seed)
    assert "Changes" in summarize(plan, [])
    assert all([workbook(plan), map_page(plan, Presentation())])
    assert len(calendars(plan, None)) == len(plan.routes)
    file = plan_file(tmp_path, plan.day.date)
    file.parent.mkdir()
    file.write_bytes(plan_json(plan))
    back = published_plan(tmp_path, plan.day.date)
    assert [replace(r, distance_km=0) for r in back.routes] == [
        replace(r, distance_km=0) for r in plan.routes
    ]
    assert (set(back.day.requests), back.day.vehicles) == (
        set(plan.day.requests),
        plan.day.vehicles,
    )
    assert back.revision.delays == plan.revision.delays


@pytest.mark.parametrize("seed", range(49, 79, 2))
def test_a_priced_plan_with_no_news_is_left_as_it_is(seed):
    (plan, events, _), *_ = played(seed)
    options = SearchOptions(iterations=300, threads=1)
    quiet = Replanner(plan, plan.day, Events(events.now), TRAVEL, 10_000)
    revised = quiet.replan(options, Monitor())
    assert [each for each in revised.revision.changes if each.kind != "added"] == []
    assert revised.cost <= plan.cost + 1e-6
