from dataclasses import replace

import pytest

from dispatch.model import Break, Flag, Halt, Outage, Revision, Rules, Unserved
from dispatch.planning.verify import InvalidPlanError, find_faults, verify
from tests.support.builders import SCHOOL, TRAVEL, at, day, full_plan, planned, request, vehicle

# Its first route: R1 and R2 board at 09:00, R1 gets off at 09:20 and R2 at 09:40, and R1 goes back
# from 11:00 to 11:20.
PLAN = full_plan()
ROUTE = PLAN.routes[0]
STOPS = ROUTE.stops


def with_route(plan=PLAN, **changes):
    return replace(plan, routes=(replace(plan.routes[0], **changes), *plan.routes[1:]))


def with_stop(index, plan=PLAN, **changes):
    stops = list(plan.routes[0].stops)
    stops[index] = replace(stops[index], **changes)
    return with_route(plan, stops=tuple(stops))


def with_vehicle(**changes):
    return with_route(vehicle=replace(ROUTE.vehicle, **changes))


def with_first_request(**changes):
    old, new = STOPS[0].request, replace(STOPS[0].request, **changes)
    stops = tuple(replace(stop, request=new) if stop.request == old else stop for stop in STOPS)
    requests = tuple(new if each == old else each for each in PLAN.day.requests)
    return with_route(replace(PLAN, day=replace(PLAN.day, requests=requests)), stops=stops)


def with_break(time, after, place):
    pause = Break(minutes=10, earliest=at("09:00"), latest=at("10:00"))
    halt = Halt(kind="break", time=at(time), place=place, after=after, minutes=10)
    return with_route(with_vehicle(pause=pause), halts=(halt,))


def with_unserved(*requests):
    return replace(PLAN, unserved=tuple(Unserved(request=r, reason="fleet_busy") for r in requests))


FAULTS = [
    ("is not in the day's fleet", with_route(vehicle=vehicle("V9"))),
    ("has 2 routes", replace(PLAN, routes=(ROUTE, *PLAN.routes))),
    ("route without stops", with_route(stops=())),
    ("before its shift", with_vehicle(shift_start=at("09:01"))),
    ("after its shift", with_vehicle(shift_end=at("11:19"))),
    ("more passengers than seats", with_vehicle(seats=2)),
    ("cannot reach Court by 09:19", with_stop(2, time=at("09:19"))),
    ("cannot reach Office by 09:00", with_route(leaves_base=at("09:01"))),
    ("cannot reach Office by 11:19", with_route(back_at_base=at("11:19"))),
    ("outbound is picked up outside its window", with_stop(0, time=at("08:44"))),
    ("outbound is picked up outside its window", with_stop(0, time=at("09:16"))),
    ("return is picked up outside its window", with_stop(4, time=at("10:59"))),
    ("return is picked up outside its window", with_stop(4, time=at("11:31"))),
    ("less than half of the visit", with_stop(2, time=at("10:11"))),
    ("detour of more than 1 minutes", replace(PLAN, rules=Rules(max_detour=1))),
    ("rides for more than 39 minutes", replace(PLAN, rules=Rules(max_ride=39))),
    ("must go from Office to Court", with_stop(2, place=SCHOOL)),
    ("must go from Court to Office", with_stop(4, place=SCHOOL)),
    ("never dropped off", with_route(stops=STOPS[:5])),
    ("without being aboard", with_route(stops=(*STOPS[:4], STOPS[5], STOPS[4]))),
    ("is given ['outbound']", with_route(stops=STOPS[:4])),
    ("is given ['outbound', 'return', 'return']", with_route(stops=STOPS + STOPS[4:])),
    ("R4: is not carried", with_unserved()),
    ("R4: is not carried", with_unserved(*[PLAN.unserved[0].request] * 2)),
    ("R1: is carried, yet listed", with_unserved(STOPS[0].request)),
    ("R9: is not among", with_unserved(request("R9"))),
    ("arrives after 09:19", with_first_request(arrive_by=at("09:19"))),
    ("outside its window", with_first_request(depart=None, arrive_by=at("09:51"))),
    ("lacks cargo for R1", with_first_request(needs=("cargo",))),
    ("is pinned to V2", with_first_request(vehicle="V2")),
    ("is not waited for", with_first_request(wait=True)),
    ("must ride alone", with_first_request(alone=True)),
    ("more than its longest day", with_vehicle(longest_day=139)),
    ("out of service from 10:00", with_vehicle(outages=(Outage(start=600, end=610),))),
    ("no break within", with_vehicle(pause=Break(minutes=10, earliest=540, latest=600))),
    ("no break within", with_break("09:51", 4, SCHOOL)),
    ("break with people aboard", with_break("09:20", 3, STOPS[2].place)),
    ("is put out on the way", with_stop(2, is_transfer=True)),
    ("sets off for Office before 10:00", replace(PLAN, revision=Revision(now=600))),
    ("drives 24.000 km", with_route(distance_km=23.99)),
    ("the distance is 36.000 km", replace(PLAN, distance_km=35.99)),
    ("the cost is 100036.000", replace(PLAN, cost=100_035.99)),
]


@pytest.mark.parametrize(("words", "plan"), FAULTS, ids=[words for words, _ in FAULTS])
def test_each_kind_of_fault_is_caught(words, plan):
    with pytest.raises(InvalidPlanError) as error:
        verify(plan, TRAVEL)
    assert words in str(error.value)


def test_a_plan_right_on_its_limits_passes():
    limits = Rules(leave_tolerance=0, return_wait=0, max_detour=2, max_ride=40)
    assert find_faults(replace(PLAN, rules=limits), TRAVEL) == []


def test_a_pickup_on_the_day_before_is_caught():
    plan = planned(day([request(depart="00:05")], [vehicle(shift=("00:00", "08:00"))]), "R1 R1")
    assert "outside its window" in " ".join(find_faults(with_stop(0, plan, time=-1), TRAVEL))


def test_the_cost_counts_prices_priorities_and_both_legs():
    requests = [request("R1"), request("R2", back="12:00", passengers=9, priority=1.5)]
    plan = planned(day(requests, [vehicle(cost_per_km=2, fixed_cost=7)]), "R1 R1")
    assert plan.cost == pytest.approx(12 * 2 + 7 + 2 * 150_000, abs=1e-6)
    assert find_faults(plan, TRAVEL) == []


def test_a_flag_excuses_only_a_party_that_has_set_out():
    flag = Flag(kind="late_arrival", vehicle="V1", request="R1", leg="outbound")
    late = with_first_request(arrive_by=at("09:19"))
    under_way, flagged = with_route(late, settled=3), Revision(now=at("08:00"), flags=(flag,))
    assert find_faults(replace(under_way, revision=flagged), TRAVEL) == []
    for plan in (replace(late, revision=flagged), replace(under_way, revision=Revision(now=480))):
        assert find_faults(plan, TRAVEL) == ["V1: R1 outbound arrives after 09:19"]


def test_a_changed_past_is_caught():
    revised = replace(with_route(settled=4), revision=Revision(now=at("10:00")))
    assert find_faults(revised, TRAVEL, PLAN) == []
    faults = find_faults(with_stop(3, revised, time=at("09:41")), TRAVEL, PLAN)
    assert "V1: has other stops before 10:00 than it made" in faults
