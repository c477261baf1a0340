"""Random days of every rule, in which a dispatcher overrules at random beside other events.

Set DAYS to play more days than CI does.
"""

import os
import random
from collections import Counter

import pytest

from dispatch.clock import clock
from dispatch.errors import DispatchError
from dispatch.io.reports.plan_json import plan_json
from dispatch.io.reports.published_plans import plan_file, published_plan
from dispatch.io.reports.text.overrules import overrule_notes
from dispatch.io.reports.text.summary import summarize
from dispatch.planning.replanning.events import Events
from dispatch.planning.replanning.overrules.checking import replan_checked
from dispatch.workflows.overruling.objections import refusal
from dispatch.workflows.overruling.reported import OverruleOptions, with_overrules
from tests.planning.mixed.days import mixed_day, mixed_happenings
from tests.planning.mixed.test_random_days import (
    check_that_nobody_is_lost,
    check_the_driving,
    no_remedies,  # noqa: F401
    replanned,
    rules_of,
    searched,
)
from tests.support.builders import TRAVEL, at

pytestmark = pytest.mark.usefixtures("no_remedies")

ONCE_WRONG = 13, 14, 35, 88, 253, 500, 617


def random_options(plan, now, chance):
    """Mostly about a party whose pickup is near, as that is where the plan may be wrong."""
    pickups = [s for route in plan.routes for s in route.stops if s.action == "pickup"]
    near = [stop.request.id for stop in pickups if abs(stop.time - now) <= 20]
    id = chance.choice(
        near if near and chance.random() < 0.6 else [r.id for r in plan.day.requests]
    )
    name = id + chance.choice(["", "", "", ":outbound", ":return"])
    vehicle = chance.choice(plan.day.vehicles).id
    moved = [each.request for each in plan.revision.overrules.moves] if plan.revision else []
    return chance.choice(
        [
            *[OverruleOptions(move=[f"{name}={vehicle}"], force=force) for force in (False, True)],
            OverruleOptions(ready=[f"{name}={clock(now + chance.choice([0, 10, 45]))}"]),
            OverruleOptions(ready=[name], move=[f"{name}={vehicle}"], force=True),
            OverruleOptions(no_show=[name]),
            OverruleOptions(driver=[f"{vehicle}={chance.choice(['Early', 'Late', 'Spare'])}"]),
            OverruleOptions(release=moved[:1]),
        ]
    )


def played(seed):
    """Each accepted step: the plan before, what was asked, the events, and the checked result."""
    chance, now = random.Random(f"overrules {seed}"), at("07:50")
    day = mixed_day(seed, chance.choice([4, 9]), chance.choice([1, 2, 4]))
    plan = searched(day, rules_of(seed))
    for _ in range(7):
        now += chance.choice([0, 3, 10, 20, 40])
        current, events = day, Events(now)
        if chance.random() < 0.3:
            current, events = mixed_happenings(day, plan, now, chance)
        if not (plan.day.requests and plan.day.vehicles):
            return
        asked = random_options(plan, now, chance)
        try:
            events = with_overrules(events, asked, plan, current)
        except DispatchError:
            continue

        def replan(events, plan=plan, current=current):
            return replanned(plan, current, events)

        checked = replan_checked(replan, plan, events, TRAVEL, force=asked.force)
        if checked.objection:
            error = refusal(checked.objection, checked.plan, events.overrules.moves)
            assert error.can_be_forced == ("--force, which accepts" in str(error))
            assert not (asked.force and error.can_be_forced)
            continue
        yield plan, asked, events, checked
        plan, day = checked.plan, current


def pickups_of(plan, id, leg):
    stops = ((route, stop) for route in plan.routes for stop in route.stops)
    own = ((r, s) for r, s in stops if (s.request.id, s.leg, s.action) == (id, leg, "pickup"))
    return [(route.vehicle.id, stop.time) for route, stop in own if not stop.is_transfer]


def check_the_overrules(earlier, events, checked):
    plan, now = checked.plan, events.now
    standing = earlier.revision.overrules.moves if earlier.revision else ()
    new = {(each.request, each.leg) for each in events.overrules.moves}
    gone = *events.released, *checked.lapsed
    kept = [each for each in standing if each not in gone and (each.request, each.leg) not in new]
    for move in (*kept, *events.overrules.moves):
        rides = pickups_of(plan, move.request, move.leg)
        assert {id for id, time in rides if time > now} <= {move.vehicle}
    for ready in events.overrules.ready:
        assert all(time >= ready.time for _, time in pickups_of(plan, ready.request, ready.leg))
    for no_show in plan.revision.overrules.no_shows:
        assert not pickups_of(plan, no_show.request.id, no_show.leg)
        assert not pickups_of(plan, no_show.request.id, "return")
    for change in events.overrules.driver_changes:
        turn = next(e for e in plan.day.turns if (e.id, e.turn) == (change.vehicle, change.turn))
        assert turn.driver == change.driver


def check_the_others_past(earlier, events, plan):
    named = {each.request.id for each in events.overrules.no_shows} | events.overrules.requests

    def made(plan):
        stops = ((route.vehicle.id, stop) for route in plan.routes for stop in route.stops)
        past = ((id, s) for id, s in stops if s.time < events.now and not s.is_unconfirmed)
        return {(id, s.time, s.leg_id, s.action) for id, s in past if s.request.id not in named}

    assert made(plan) == made(earlier)


@pytest.mark.parametrize("seed", [*range(int(os.environ.get("DAYS", "12"))), *ONCE_WRONG])
def test_overrules_are_obeyed_and_lose_nobody(seed, tmp_path):
    for earlier, _, events, checked in played(seed):
        plan = checked.plan
        check_the_driving(plan)
        check_that_nobody_is_lost(plan)
        check_the_overrules(earlier, events, checked)
        check_the_others_past(earlier, events, plan)
        notes = overrule_notes(plan, events.overrules, checked.lapsed)
        assert all(note.endswith(".") for note in notes)
        assert "Changes" in summarize(plan, [])
        file = plan_file(tmp_path, plan.day.date)
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(plan_json(plan))
        back = published_plan(tmp_path, plan.day.date)
        assert back.revision.overrules == plan.revision.overrules


def test_the_random_days_reach_every_kind_of_overrule():
    counts = Counter()
    for *_, events, checked in (step for seed in range(8) for step in played(seed)):
        counts.update(name for name, each in vars(events.overrules).items() if each)
        halts = (halt for route in checked.plan.routes for halt in route.halts)
        counts["pickups taken back"] += any(halt.kind == "call" for halt in halts)
    assert len(+counts) == 5
