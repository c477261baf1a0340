"""Random days that mix every rule. The checks here share nothing with `verify`."""

import random
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedies
from dispatch.model import ANY_VEHICLE, Remedy, RushHour, Stop
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.fitting import fit_request
from dispatch.planning.replanning.replanner import Replanner
from dispatch.travel.source import Drive
from tests.planning.mixed.days import mixed_day, mixed_happenings, mixed_rules
from tests.support.builders import TRAVEL, at
from tests.support.every_order import best_cost, has_room


def searched(day, rules, steps=300, **more):
    return make_plan(day, rules, SearchOptions(iterations=steps, threads=1), Monitor(), **more)


def replanned(plan, day, events, change_cost=30):
    options = SearchOptions(iterations=300, threads=1)
    return Replanner(plan, day, events, TRAVEL, change_cost).replan(options, Monitor())


def rules_of(seed):
    return mixed_rules(seed, priced=seed % 2, traffic=seed % 4 > 1)


@pytest.fixture
def no_remedies(monkeypatch):
    """They take most of the time, and have a test of their own."""
    monkeypatch.setattr("dispatch.planning.refusals.reasons.find_remedies", lambda *_: ())


@pytest.mark.parametrize("seed", range(80))
def test_a_tiny_day_gets_the_cheapest_plan(seed):
    day, rules = mixed_day(seed, 2 + seed % 2, 1 + seed % 3, exact=True), mixed_rules(seed)
    plan = searched(day, rules, 3000, remedies=False)
    assert plan.cost == pytest.approx(best_cost(day, rules, TRAVEL), abs=1e-4)


class TwiceAsSlow:
    def between(self, here, there):
        drive = TRAVEL.between(here, there)
        return Drive(drive.km, 2 * drive.minutes, 0)


@pytest.mark.parametrize("seed", range(80, 110))
def test_a_rush_hour_that_lasts_all_day_is_a_slower_road(seed):
    day, rules = mixed_day(seed, 2, 1 + seed % 3, exact=True), mixed_rules(seed)
    fleet = (
        replace(v, pause=None, turns=tuple(replace(each, pause=None) for each in v.turns))
        for v in day.vehicles
    )
    day = replace(day, vehicles=tuple(fleet))  # a drive to a break is given more than it takes
    slow = replace(rules, traffic=(RushHour(start=0, end=24 * 60, factor=2),))
    plan = searched(day, slow, 3000, remedies=False)
    assert plan.cost == pytest.approx(best_cost(day, rules, TwiceAsSlow()), abs=1e-4)


def arrival(rules, here, there, time):
    """Drive minute by minute."""
    left = Fraction(TRAVEL.between(here, there).minutes)
    while left > 0:
        factors = (each.factor for each in rules.traffic if each.start <= time < each.end)
        left, time = left - 1 / Fraction(str(max(factors, default=1))), time + 1
    return time


def check_the_driving(plan):
    for route in plan.routes:
        times = [route.leaves_base, *(each.time for each in route.entries), route.back_at_base]
        stays = [0, *(each.minutes for each in route.entries)]
        drives = list(zip(pairwise(route.places), pairwise(times), stays, strict=False))
        for (here, there), (time, due), stay in drives[route.settled + bool(route.settled) :]:
            assert arrival(plan.rules, here, there, time + stay) <= due
        aboard = {}
        for stop in route.stops:
            if not aboard.pop(stop.leg_id, None):
                aboard[stop.leg_id] = stop.party
            assert has_room(route.vehicle, aboard.values())
            assert len({each.share_group for each in aboard.values()}) < 2
        assert not aboard
    for one, following in pairwise(plan.routes):
        assert one.vehicle.id != following.vehicle.id or one.back_at_base <= following.leaves_base


def check_that_nobody_is_lost(plan):
    arrived = defaultdict(int)
    for route in plan.routes:
        for stop in route.stops:
            if stop.action == "dropoff" and not stop.is_transfer:
                arrived[stop.request.id, stop.leg] += stop.passengers
    refused = {entry.request.id: entry.reason for entry in plan.unserved}
    for request in plan.day.requests:
        out, back = arrived[request.id, "outbound"], arrived[request.id, "return"]
        if request.id not in refused:
            assert out == request.passengers
            assert back == out * (request.return_at is not None) or request.will_call
        elif refused[request.id] != "stranded":
            assert out == back == 0


@pytest.mark.parametrize("seed", [*range(20), 71, 92, 315, 338])
def test_a_day_of_events_can_be_driven_and_loses_nobody(seed, no_remedies):
    chance, now = random.Random(seed), at("07:50")
    day = mixed_day(seed, chance.choice([4, 9]), chance.choice([1, 2, 4]))
    plans = [searched(day, rules_of(seed))]
    for _ in range(4):
        now += chance.choice([0, 3, 20, 40, 70])
        day, events = mixed_happenings(day, plans[-1], now, chance)
        plans.append(replanned(plans[-1], day, events))
    for plan in plans:
        check_the_driving(plan)
        check_that_nobody_is_lost(plan)
        assert all(describe_reason(entry, plan).endswith(".") for entry in plan.unserved)


@pytest.mark.parametrize("seed", range(200, 232))
def test_a_plan_with_no_news_is_left_as_it_is(seed, no_remedies):
    day = mixed_day(seed, 8, 3)
    day = replace(day, requests=tuple(replace(each, will_call=False) for each in day.requests))
    plan = searched(day, rules_of(seed))
    revised = replanned(plan, day, Events(at("07:45") + seed % 8 * 20), change_cost=10_000)
    assert [each for each in revised.revision.changes if each.kind != "added"] == []
    assert revised.revision.flags == ()


def applied(remedy, request):
    """Return the request as a remedy changes it, or None if that changes more than its row."""
    if remedy.kind not in ("change_time", "lift_rule") or remedy.max_ride:
        return None
    names = "depart", "arrive_by", "not_before", "return_at"
    changes = {name: time for name in names if (time := getattr(remedy, name)) is not None}
    empty = {"return_vehicle": ANY_VEHICLE, "max_ride": None, "wait": False, "alone": False}
    lifted = {remedy.lifted: empty.get(remedy.lifted, "")} if remedy.lifted else {}
    return replace(request, **changes, **lifted)


@pytest.mark.parametrize("seed", range(300, 308))
def test_a_remedy_that_is_followed_gets_the_request_served(seed):
    day = mixed_day(seed, 5, 2)
    plan = searched(day, replace(rules_of(seed), penalty=100_000))
    for entry in plan.unserved:
        assert len(describe_remedies(entry, plan)) == len(entry.remedies)
        for changed in filter(None, (applied(each, entry.request) for each in entry.remedies)):
            served = {s.request for r in plan.routes for s in r.entries if isinstance(s, Stop)}
            journey = {r for r in day.requests if r.journey and r.journey == changed.journey}
            others = tuple(each for each in served | journey if each.id != changed.id)
            revised = replanned(plan, replace(day, requests=(*others, changed)), Events(0))
            assert revised.unserved == ()
            without = replace(plan, day=replace(day, requests=others))
            assert isinstance(fit_request(without, changed, 0, TRAVEL, 30), Remedy)
