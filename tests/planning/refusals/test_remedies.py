import random
from dataclasses import replace

import pytest

from dispatch.io.reports.text.refusals import describe_reason
from dispatch.io.reports.text.remedies import describe_remedies
from dispatch.model import Rules
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.planner import make_plan
from tests.support.brute_force import fits_into
from tests.support.builders import (
    RULES,
    TRAVEL,
    day,
    place,
    planned,
    random_day,
    random_rules,
    request,
    vehicle,
)


def told(requests, *orders, vehicles=None, rules=RULES):
    plan = planned(day(requests, vehicles), *orders, rules=rules)
    (entry,) = plan.unserved
    return [describe_reason(entry, plan), *describe_remedies(entry, plan)]


def applied(remedy, asked, plan):
    """The requests, the fleet by id, and the rules, as a dispatcher would change them."""
    times = {"depart": remedy.depart, "return_at": remedy.return_at}
    moved = replace(asked, **{name: time for name, time in times.items() if time is not None})
    sizes = remedy.parties or [asked.passengers]
    parts = [replace(moved, id=f"{asked.id}/{n}", passengers=size) for n, size in enumerate(sizes)]
    fleet = {each.id: each for each in plan.day.vehicles} | {None: remedy.vehicle}
    for shift in remedy.shifts:
        hours = {"shift_start": shift.start, "shift_end": shift.end}
        fleet[shift.vehicle] = replace(fleet[shift.vehicle], **hours)
    return parts, fleet, replace(plan.rules, max_ride=remedy.max_ride or plan.rules.max_ride)


def test_a_busy_fleet_offers_the_nearest_times_and_then_a_vehicle():
    # The car can be back from R1 at 09:25, or must be back for it by 09:15.
    assert told([request("R1", passengers=4), request("R2")], "R1 R1") == [
        "The fleet is busy: no vehicle has room for the outbound leg, "
        "leaving between 08:45 and 09:15.",
        "Leave at 09:10 instead of 09:00 (V1 at 09:25).",
        "Leave at 08:50 instead of 09:00 (V1 at 08:35).",
        "Add a vehicle of 1 seat at Office, from 09:00 to 09:40 (the new vehicle at 09:00).",
    ]


def test_only_the_leg_that_is_blocked_is_moved():
    requests = [
        request("R1", "12:00", destination=place("Far", 0, 24)),
        request("R2", "08:00", "12:00"),
    ]
    reason, first, *_, last = told(requests, "R1 R1", rules=Rules(max_detour=0))
    assert "the return leg, leaving between 12:00 and 12:30." in reason
    assert first == "Return at 11:55 instead of 12:00 (V1 at 08:00; back: V1 at 11:55)."
    assert last.startswith("Add a vehicle of 1 seat at Office, from 11:40 to 12:20")


def test_a_large_party_is_split():
    fleet = [vehicle("Car"), vehicle("Van", seats=8)]
    assert told([request(passengers=12)], vehicles=fleet) == [
        "No vehicle has enough seats: the party is 12, and the largest has 8.",
        "Split into 8 + 4 (Van at 09:00 + Car at 09:00).",
        "Add a vehicle of 12 seats at Office, from 09:00 to 09:40 (the new vehicle at 09:00).",
    ]


def test_the_shift_that_needs_least_is_extended():
    fleet = [vehicle("V1", shift=("06:00", "17:00")), vehicle("V2")]
    assert any(
        each.startswith("Extend V2's shift to 18:20 (")
        for each in told([request(depart="15:00", back="18:00")], vehicles=fleet)
    )


def test_a_shift_may_have_to_start_earlier_and_end_later():
    assert (
        "Start V1's shift at 05:45, and extend V1's shift to 18:20 "
        "(V1 at 05:45; back: V1 at 18:00)."
    ) in told([request(depart="05:30", back="18:00")])


def test_a_long_trip_needs_the_limit_raised_whatever_else_it_needs():
    far = place("Far", 60)
    assert told([request(destination=far)]) == [
        "Even driven directly the trip takes 182 minutes; the ride limit is 180.",
        "Raise the ride limit to 182 minutes (V1 at 09:00).",
    ]
    _, *remedies = told([request(depart="15:00", destination=far)])
    assert all(each.startswith("Raise the ride limit to 182 minutes, and ") for each in remedies)


def test_a_trip_that_fits_says_what_it_would_take():
    remedies = told([request()], rules=Rules(penalty=11))[1:]
    assert remedies == ["Serve it as asked, for 12.0 km more (V1 at 09:00)."]


@pytest.mark.parametrize("seed", range(60))
def test_every_remedy_fits_when_it_is_applied(seed):
    crowded = random_day(seed, requests=9, vehicles=random.Random(seed).randint(1, 3))
    oversized = replace(crowded.requests[0], id="Big", passengers=9 + seed % 4)
    crowded = replace(crowded, requests=(*crowded.requests, oversized))
    options = SearchOptions(iterations=300, threads=1, seed=seed)
    plan = make_plan(crowded, random_rules(seed), options, Monitor())
    assert plan.unserved
    for entry in plan.unserved:
        assert entry.remedies
        for remedy in entry.remedies:
            parts, fleet, rules = applied(remedy, entry.request, plan)
            assert sum(part.passengers for part in parts) == entry.request.passengers
            vehicles = [fleet[ride.vehicle] for ride in remedy.rides]
            assert fits_into(plan, parts, vehicles, rules, TRAVEL), (entry, remedy)
